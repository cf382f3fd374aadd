"""Chooses precompiled headers for many files that are each compiled alone.

A file may use a prelude only if it includes all that the prelude does, so that none hides a missing
include.
"""

import re
from functools import cache
from itertools import combinations
from pathlib import Path

from compiling import ROOT

Names = frozenset[str]

INCLUDE = re.compile(r'^#include [<"](.+?)[>"]', re.MULTILINE)
SLOW_LIBRARY = re.compile(r"Eigen/|unsupported/|boost/|xsimd/|CLI/|nlohmann/|toml\+\+/")
MAKING_COST = 2  # Of a prelude, in compilations of what it holds.


@cache
def includes(header: Path) -> Names:
    """All that `header` includes, itself or through others of ours."""
    names = frozenset(INCLUDE.findall(header.read_text()))
    ours = [path for name in names if (path := ROOT / "include" / name).is_file()]
    return names.union(*map(includes, ours))


@cache
def cost(names: Names) -> int:
    """The time to compile them, roughly, in that of a standard header."""
    return sum(15 if SLOW_LIBRARY.match(name) else 1 for name in names)


def choose_preludes(headers: list[Path]) -> dict[Path, Names]:
    """Each header's prelude, perhaps empty. The one that saves most is added while any pays."""
    needs = {header: includes(header) for header in headers}
    pairs = combinations(set(needs.values()), 2)
    shared = sorted({one & other for one, other in pairs}, key=sorted)
    users = {names: [header for header in headers if names <= needs[header]] for names in shared}
    chosen: dict[Path, Names] = {header: frozenset() for header in headers}

    def saving(names: Names) -> int:
        gains = (max(0, cost(names) - cost(chosen[header])) for header in users[names])
        return sum(gains) - MAKING_COST * cost(names)

    while users and saving(best := max(users, key=saving)) > 0:
        chosen |= {header: best for header in users[best] if cost(best) > cost(chosen[header])}
    return chosen
