"""Usage: check_kernels.py BUILD

Prints the registers and the spills of each kernel that nvcc has compiled in BUILD, and fails if one
is empty or has lost a call.

nvcc refuses a call of the host's code from a kernel, unless it lies within a constexpr function.
Then it says nothing, and drops that branch. Only without optimisation is the call still to be seen,
as one through a null pointer.
"""

import re
import shutil
import sys
from pathlib import Path

from compiling import ROOT, project_flags, run

KERNEL = re.compile(r"^(?:\.visible )?\.entry (\w+)\(.*?^}", re.MULTILINE | re.DOTALL)
USAGE = re.compile(r"entry function '(\w+)'.*?(\d+) bytes stack frame, (\d+) bytes spill stores"
                   r".*?Used (\d+) registers", re.DOTALL)
WRITES = re.compile(r"\b(?:st|atom|red)\.global")
NULL_CALL = re.compile(r"mov\.u64\s+(%rd\d+), 0;[^}]*?\scall (?:\(retval0\), )?\s*\1,")
# In the standard library's assertions, __builtin_unreachable looks like a lost call.
ASSERTION = re.compile(r"\scall\s*%rd\d+,\s*\(\s*\)")
# The one kernel that is meant to be empty. It shows whether a GPU has code.
PROBE = "5Probe"
# A fault of each kind, which this must find.
FAULTY = """
int host_only(int);
constexpr int through(int n) { return n > 0 ? host_only(n) : 0; }
__global__ void partial(int* out) { out[0] = through(out[1]); }
__global__ void empty(int*) {}
"""


def empty_kernels(ptx: str) -> list[str]:
    return [kernel[1] for kernel in KERNEL.finditer(ptx)
            if not WRITES.search(kernel[0]) and PROBE not in kernel[1]]


def lost_calls(ptx: str) -> list[str]:
    """The functions that have one."""
    parts = re.split(r"^(?=\S*\s*\.(?:func|entry)\b)", ptx, flags=re.MULTILINE)
    named = [(re.findall(r"(\w+)\(", part)[0], part) for part in parts if NULL_CALL.search(part)]
    return [name for name, part in named
            if not re.match("_ZN?K?St", name) or NULL_CALL.search(ASSERTION.sub("", part))]


def readable(symbol: str) -> str:
    name = run("c++filt", symbol)[1].split("(")[0]
    name = re.sub(r"(\w+::)+|void |run_kernel|EachCell|RowMethod|MonotonisedCentral|Lane", "", name)
    return " ".join(re.findall(r"\w+", name))


def check_usage(ptx: Path, ptxas: Path) -> bool:
    text = ptx.read_text()
    target = re.findall(r"^\.target (\w+)", text, re.MULTILINE)[0]
    passed, output = run(ptxas, "-v", f"-arch={target}", ptx, "-o", ptx.with_suffix(".checked"))
    usage = USAGE.findall(output)
    print(f"{ptx.name}, for {target}: registers, and bytes of stack and of spills")
    for symbol, stack, spills, registers in usage:
        print(f"{registers:>5}{stack:>5}{spills:>5}  {readable(symbol)}")
    empty = empty_kernels(text)
    for symbol in empty:
        print(f"{readable(symbol)} writes nothing")
    return passed and bool(usage) and not empty


def main(build: Path) -> bool:
    cache = (build / "CMakeCache.txt").read_text()
    if "ISMBOX_WITH_CUDA:BOOL=ON" not in cache:
        print("This build has no CUDA.")
        return shutil.which("nvcc") is None
    nvcc = Path(re.findall(r"^CUDAToolkit_NVCC_EXECUTABLE:\w+=(.*)", cache, re.MULTILINE)[0])
    # The standard library reports a failed assertion by a call of the host's code.
    flags = [flag for flag in project_flags(build)
             if flag not in ("-fopenmp", "-D_GLIBCXX_ASSERTIONS")]

    def compiled(source: Path, *options: str) -> str:
        result = build / "trial.ptx"
        passed, output = run(nvcc, *flags, "-DNDEBUG", "-arch=sm_90", "--expt-relaxed-constexpr",
                             *options, "-ptx", source, "-o", result)
        if not passed:
            sys.exit(output)
        return result.read_text()

    faulty = build / "faulty.cu"
    faulty.write_text(FAULTY)
    plain = ("-Xcicc", "-O0")
    if (len(empty_kernels(compiled(faulty))), len(lost_calls(compiled(faulty, *plain)))) != (1, 1):
        print("With this nvcc, the check misses the faults that it is there for.")
        return False
    lost = [symbol for source in sorted((ROOT / "examples" / "engines").glob("*.cu"))
            for symbol in lost_calls(compiled(source, *plain))]
    for symbol in lost:
        print(f"{readable(symbol)} calls the host's code")
    files = sorted((build / "kernels").glob("*.ptx"))
    ptxas = nvcc.resolve().with_name("ptxas")
    return all([bool(files), not lost, *(check_usage(ptx, ptxas) for ptx in files)])


if __name__ == "__main__":
    sys.exit(0 if main(Path(sys.argv[1]).resolve()) else 1)
