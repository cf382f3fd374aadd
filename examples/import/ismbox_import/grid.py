"""The uniform grid of cubic cells, and the sharing of any other cells among its own."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

Array = Any  # A NumPy array, of any shape and type.
ROUNDING = 1e-4  # Of a cell. Some codes store their coordinates in single precision.
PAIRS_AT_ONCE = 1 << 21


@dataclass(frozen=True)
class Grid:
    """In pc, in the coordinates of the data."""

    corner: Array
    cells: Array
    spacing: float

    @classmethod
    def within(cls, left: Array, right: Array, spacing: float) -> Grid:
        """As many whole cells as fit, about the centre."""
        cells = np.floor((right - left) / spacing * (1 + 1e-6) + ROUNDING).astype(np.int64)
        return cls((left + right - cells * spacing) / 2, cells, spacing)

    def deposit(self, sums: Array, centres: Array, widths: Array, values: Array) -> None:
        """Adds to each cell of `sums`, indexed (field, z, y, x), each box's `values`, indexed
        (field, box), times the share of the cell that the box fills. So totals are conserved."""
        low = (centres - widths / 2 - self.corner[:, None]) / self.spacing
        low, high = (np.clip(snapped(edge), 0, self.cells[:, None])
                     for edge in (low, low + widths / self.spacing))
        spans = (np.ceil(high) - np.floor(low)).astype(np.int64)
        pairs = np.cumsum(spans.prod(axis=0))
        cuts = np.searchsorted(pairs, np.arange(PAIRS_AT_ONCE, pairs[-1], PAIRS_AT_ONCE))
        for source in np.split(np.arange(len(pairs)), cuts):
            target, share = np.zeros_like(source), np.ones(len(source))
            for axis in (2, 1, 0):
                counts = spans[axis, source]
                step = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
                source, target, share = (np.repeat(each, counts)
                                         for each in (source, target, share))
                index = np.floor(low[axis, source]).astype(np.int64) + step
                start, end = low[axis, source], high[axis, source]
                share *= np.minimum(end, index + 1) - np.maximum(start, index)
                target = target * self.cells[axis] + index
            if len(target):
                first = target.min()
                for total, field in zip(sums.reshape(len(sums), -1), values):
                    part = np.bincount(target - first, share * field[source])
                    total[first:first + len(part)] += part


def snapped(edges: Array) -> Array:
    nearest = np.round(edges)
    return np.where(abs(edges - nearest) < ROUNDING, nearest, edges)
