"""What the report needs of averages.csv, which can take gigabytes."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ismbox.csv_reader import read_table
from ismbox.hints import Array
from ismbox.plain_table import Planes

MOST_TIMES = 800  # Of a picture, which has about as many pixels.
HEIGHTS_PC = (200, 500, 1000)
MASS, MOMENTUM, ENERGY = FLUXES = ("mass_flux_msun_kpc2_myr", "momentum_flux_msun_km_s_kpc2_myr",
                                   "energy_flux_erg_kpc2_myr")
MEAN_FIELDS, RMS_FIELD = ("mean_field_x_ug", "mean_field_y_ug"), "rms_field_ug"
PICTURED = ("velocity_z_km_s", "temperature_k", "density_cm3", MASS, ENERGY, *MEAN_FIELDS,
            RMS_FIELD)


def outward(name: str, upper: Array, lower: Array) -> Array:
    """What leaves through a plane and its mirror image together."""
    return upper + lower if name.endswith(MOMENTUM) else upper - lower


def is_used(name: str) -> bool:
    """The wind's own fluxes are taken from the history, which counts them at every step."""
    return name in PICTURED or "_flux_" in name and "outward_" not in name and "inward_" not in name


def binned(grid: Array, starts: Array) -> Array:
    """The means of the values that exist, in runs of rows."""
    known = np.isfinite(grid)
    counts = np.add.reduceat(known, starts, dtype=np.float32)
    sums = np.add.reduceat(np.where(known, grid, 0), starts)
    return sums / np.where(counts > 0, counts, np.nan)


class Averages:
    """Rows from before a column was recorded are NaN."""

    def __init__(self, path: Path, window: tuple[float, float]) -> None:
        table = read_table(path, "f")
        planes = Planes(table)
        self.times, self.heights = planes.times, planes.heights
        self.pictures: dict[str, Array] = {}  # Indexed (time, height).
        self.outflow_profiles: dict[str, Array] = {}  # Over the window, at each height above zero.
        self.outflows: dict[tuple[str, float], Array] = {}  # At each time, for HEIGHTS_PC.
        if not len(table):
            return
        starts = np.arange(0, len(self.times), -(-len(self.times) // MOST_TIMES))
        self.picture_times = binned(self.times, starts)
        inside = (self.times >= window[0] - 1e-9) & (self.times <= window[1] + 1e-9)
        upper = self.heights > 0
        for name in [name for name in table.columns if is_used(name)]:
            grid = planes.grid(table[name])
            del table.columns[name]
            if name in PICTURED and np.isfinite(grid).any():
                self.pictures[name] = binned(grid, starts)
            if "_flux_" in name and np.isfinite(grid[inside]).any():
                mean = binned(grid[inside].astype(float), np.array([0]))[0]
                self.outflow_profiles[name] = outward(name, mean, mean[::-1])[upper]
                for height in HEIGHTS_PC:
                    if height <= self.heights[-1]:
                        self.outflows[name, height] = outward(
                            name, self.at(grid, height), self.at(grid, -height))

    def at(self, grid: Array, height: float) -> Array:
        position = np.interp(height, self.heights, np.arange(len(self.heights)))
        below = min(int(position), len(self.heights) - 2)
        share = position - below
        return (1 - share) * grid[:, below].astype(float) + share * grid[:, below + 1]
