"""The CSV tables of a run and of its analysis."""

from __future__ import annotations

import csv
from pathlib import Path
from typing import Any

import numpy as np

Array = Any  # A NumPy array, of any shape and type.


class ReportError(Exception):
    """Bad input. The message is written for the user."""


def require_size(path: Path, most_mib: int) -> None:
    if path.stat().st_size > most_mib << 20:
        raise ReportError(f"{path}: is larger than the limit of {most_mib} MiB for this kind of "
                          "file")


class Table:
    """Columns by name. An empty cell reads as NaN, which leaves a gap in a curve."""

    def __init__(self, path: Path, columns: dict[str, Array],
                 faults: dict[str, str] | None = None) -> None:
        self.path = path
        self.columns = columns
        self.faults = faults or {}  # Why a column cannot be used.

    @classmethod
    def read(cls, path: Path) -> Table:
        """One of the analysis's. A file that does not exist is a table without rows."""
        if not path.exists():
            return cls(path, {})
        lines = path.read_text(encoding="utf-8-sig", errors="replace").splitlines()
        try:
            header, *rows = list(csv.reader(lines)) or [[]]
        except csv.Error as error:
            raise ReportError(f"{path}: {error}") from error
        for line, row in enumerate(rows, start=2):
            if row and len(row) != len(header):
                raise ReportError(f"{path}:{line}: the row has {len(row)} columns, "
                                  f"but the header has {len(header)}")
        cells = zip(*filter(None, rows))
        return cls(path, {name: parse(column) for name, column in zip(header, cells)})

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def __getitem__(self, name: str) -> Array:
        if not self.columns:
            return np.empty(0)
        if name not in self.columns:
            raise ReportError(f"{self.path} has no column {name}")
        if name in self.faults:
            raise ReportError(self.faults[name])
        if self.columns[name].dtype.kind != "f":
            raise ReportError(f"{self.path}: the column {name} holds more than numbers")
        return self.columns[name]

    def where(self, **wanted: str | float) -> Table:
        if not self.columns:
            return self
        chosen = np.all([self.columns[name] == value for name, value in wanted.items()], axis=0)
        return Table(self.path, {name: cells[chosen] for name, cells in self.columns.items()})

    def first(self, name: str) -> float:
        return float(self[name][0]) if len(self) else np.nan

    def distinct(self, name: str) -> list[float]:
        """A column's values in the order in which they first appear."""
        return list(dict.fromkeys(self[name].tolist()))


def parse(cells: tuple[str, ...]) -> Array:
    try:
        return np.array([float(cell or "nan") for cell in cells])
    except ValueError:
        return np.array(cells)
