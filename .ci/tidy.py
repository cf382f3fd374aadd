"""Usage: tidy.py BUILD JOBS [FILE...]

Runs clang-tidy on all C++ code. Nearly all of its time goes into other libraries' headers and the
solver's instantiations, so it is given a few large units that hold those once, with each source
file in a namespace of its own.
"""

import re
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from compiling import (HEADERS, NEEDS_GLOBAL_SCOPE, ROOT, empty_folder, project_flags, run,
                       unit_text)

CLASH = re.compile(r"^.*(?:\[clang-diagnostic-error\]|note: previous de).*\n", re.MULTILINE)
CONSUMER_MACROS = ["-DEXPECT_THREADS", "-DUSE_HDF5", "-DUSE_MPI", "-DUSE_TOML"]


def plan_units(files: list[Path]) -> list[list[Path]]:
    alone = [file for file in files
             if "\nint main(" in (text := file.read_text()) and NEEDS_GLOBAL_SCOPE.search(text)]
    tests = [file for file in files if file not in alone and ROOT / "tests" in file.parents]
    others = [file for file in files if file not in alone + tests]
    return [unit for unit in [others, tests, *([file] for file in alone)] if unit]


def split_off(unit: list[Path], errors: str) -> list[list[Path]]:
    """A unit for each folder of sources that the compiler's errors name, and one for the rest."""
    folders = {file.parent for file in unit if file.suffix == ".cpp"}
    named = sorted(folders & {Path(line.split(":")[0]).parent for line in errors.splitlines()})
    parts = [[file for file in unit if file.parent == folder] for folder in named]
    rest = [file for file in unit if file.parent not in named]
    return parts + [rest] if rest else parts


def main(build: Path, jobs: int, files: list[Path]) -> bool:
    flags = project_flags(build) + CONSUMER_MACROS
    work = empty_folder(build / "tidy")

    def tidy(unit: list[Path]) -> bool:
        name = f"{unit[0].relative_to(ROOT)} and {len(unit) - 1} more"
        source = work / (name.replace("/", "_") + ".cpp")
        source.write_text(unit_text(unit))
        start = time.monotonic()
        passed, output = run("clang-tidy-19", "--quiet", f"--config-file={ROOT}/.clang-tidy",
                             source, "--", *flags)
        print(f"{name}: {time.monotonic() - start:.0f} s", flush=True)
        clashes = "".join(CLASH.findall(output))
        parts = split_off(unit, clashes)
        if len(parts) > 1:
            print(f"These do not compile together, and are slower apart:\n{clashes}")
            return all([tidy(part) for part in parts])
        if not passed:
            print(output, flush=True)
        return passed

    with ThreadPoolExecutor(jobs) as pool:
        return all(list(pool.map(tidy, plan_units(files))))


if __name__ == "__main__":
    chosen = [Path(name).resolve() for name in sys.argv[3:]]
    every = HEADERS + [file for folder in ("examples", "benchmarks", "tests")
                       for file in sorted((ROOT / folder).rglob("*.[ch]pp"))]
    sys.exit(0 if main(Path(sys.argv[1]).resolve(), int(sys.argv[2]), chosen or every) else 1)
