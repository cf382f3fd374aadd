"""What the checks of headers and clang-tidy share."""

import json
import re
import shlex
import shutil
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HEADERS = sorted((ROOT / "include").rglob("*.hpp"))
DIRECTIVE = re.compile(r"^#\s*(?:include|if|elif|else|endif).*", re.MULTILINE)
# What would have another meaning inside a namespace of ours.
NEEDS_GLOBAL_SCOPE = re.compile(
    r"^(namespace \w.*{|template <>|#define CATCH_CONFIG|\S.* operator new\()", re.MULTILINE)


def project_flags(build: Path) -> list[str]:
    """The include folders and macros of all targets together, so that any file compiles."""
    flags: dict[str, list[str]] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        for word, following in zip(words, words[1:]):
            if word == "-isystem":
                flags.setdefault(following, [word, following])
            elif word.startswith(("-I", "-D")):
                flags.setdefault(word.split("=")[0], [word])
    for hides_code in ("-DNDEBUG", "-DISMBOX_SHARED_ENGINES"):
        flags.pop(hides_code, None)
    return ["-std=c++20", "-fopenmp", *(word for flag in flags.values() for word in flag)]


def unit_text(files: list[Path]) -> str:
    """All the includes come first, so that their guards keep them out of the namespaces."""
    top, wrapped, unwrapped = [], [], []
    for number, file in enumerate(files):
        text = file.read_text()
        include = f'#include "{file}"'
        if file.suffix == ".hpp" or len(files) == 1:
            top.append(include)
        elif NEEDS_GLOBAL_SCOPE.search(text):
            unwrapped.append(include)
        else:
            for directive in DIRECTIVE.findall(text):
                local = re.search(r'include "(.+)"', directive)
                beside = file.parent / local[1] if local else None
                top.append(f'#include "{beside}"' if beside and beside.is_file() else directive)
            wrapped.append(f"namespace file_{number} {{\n{include}\n}}")
    # The files themselves are checked; this list of them is not.
    return "\n".join(["// NOLINTBEGIN", *top, *wrapped, *unwrapped, "// NOLINTEND", ""])


def empty_folder(folder: Path) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    return folder


def run(*command: object) -> tuple[bool, str]:
    """Whether the command succeeded, and all that it printed."""
    result = subprocess.run([str(word) for word in command], stdout=subprocess.PIPE,
                            stderr=subprocess.STDOUT, text=True, errors="replace")
    return result.returncode == 0, result.stdout
