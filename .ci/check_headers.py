"""Usage: check_headers.py BUILD JOBS [HEADER...]

Compiles the public headers with strict warnings as errors: each alone under Clang, to find missing
includes; all together under GCC; and all together with libc++, which Macs use. Unless headers are
named, the last has a driver and the analysis too, so that their templates are compiled.
"""

import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from compiling import HEADERS, ROOT, empty_folder, project_flags, run, unit_text
from preludes import choose_preludes

# Clang reports the deprecated call inside libstdc++ 12's own stable_sort.
CLANG = ["clang++-19", "-fpch-instantiate-templates", "-Wno-deprecated-declarations"]
LIBCXX = ["clang++-19", "-stdlib=libc++"]
WARNINGS = """-Werror -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
    -Wold-style-cast -Wnon-virtual-dtor -Woverloaded-virtual -Wcast-qual -Wformat=2
    -Wimplicit-fallthrough -Wundef""".split()
PROGRAMS = [ROOT / "examples" / name for name in ("custom.cpp", "analyse.cpp")]


def main(build: Path, jobs: int, headers: list[Path], programs: list[Path]) -> bool:
    flags = project_flags(build) + WARNINGS
    work = empty_folder(build / "headers")
    needs = choose_preludes(headers)
    preludes = {names: work / f"prelude_{number}.hpp"
                for number, names in enumerate(set(needs.values())) if names}
    for names, prelude in preludes.items():
        prelude.write_text("".join(f"#include <{name}>\n" for name in sorted(names)))

    def check(what: str, name: str, text: str, *compiler: object) -> tuple[bool, str]:
        source = work / f"{name}.cpp"
        source.write_text(text)
        passed, output = run(*compiler, *flags, "-fsyntax-only", source)
        return passed, "" if passed else f"{what}:\n{output}"

    def check_alone(header: Path) -> tuple[bool, str]:
        prelude = ["-include", preludes[needs[header]]] if needs[header] else []
        twice = 2 * f'#include "{header}"\n'  # To try its guard.
        return check(f"{header} fails alone", str(headers.index(header)), twice, *CLANG, *prelude)

    with ThreadPoolExecutor(jobs) as pool:
        together = [
            pool.submit(check, "With libc++", "libcxx", unit_text(headers + programs), *LIBCXX),
            pool.submit(check, "Under GCC", "gcc", unit_text(headers), "g++")]
        results = list(pool.map(
            lambda prelude: run(*CLANG, *flags, "-xc++-header", prelude, "-o", f"{prelude}.pch"),
            preludes.values()))
        results += [*pool.map(check_alone, headers), *(job.result() for job in together)]
    shutil.rmtree(work)
    failures = [output for passed, output in results if not passed]
    print(*failures, f"{len(headers)} headers, {len(failures)} failures", sep="\n")
    return not failures


if __name__ == "__main__":
    chosen = [Path(name).resolve() for name in sys.argv[3:]]
    sys.exit(0 if main(Path(sys.argv[1]).resolve(), int(sys.argv[2]), chosen or HEADERS,
                       [] if chosen else PROGRAMS) else 1)
