"""What a run that forms stars comes to, and the same of published models."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .runs import Run
from .series import Estimate, mean_rate, time_mean
from .study import history_mean
from .tables import Array

THERMAL, TURBULENT = "midplane_thermal_pressure_k_cm3", "midplane_turbulent_pressure_k_cm3"
WEIGHT = "weight_k_cm3"
YIELD_KM_S = 2.086e-4  # Of 1 K/cm³ over 1 M☉/kpc²/yr.


class Published(NamedTuple):
    """Columns are in M☉/pc², rates in M☉/kpc²/yr and pressures in K/cm³."""

    column: float
    rate: float


# The paper's 25 Type II per kpc² and Myr at 94 M☉ each, in the gas of its model WSWa.
IMPOSED = Published(11.4, 2.35e-3)
# The means of the TIGRESS models (Kim & Ostriker 2017), as the manual of their package Twind lists
# them. Each has the stars and the rotation of its own radius in the Galaxy.
TIGRESS = {"R16": Published(2.5, 8e-5), "R8": Published(11, 5.1e-3), "R4": Published(29, 0.12)}
# R8's mid-plane, from their package PRFM.
TIGRESS_PRESSURES = {"thermal": 5.02e3, "turbulent": 5.71e3, "magnetic": 7.86e3}


def tigress_rate(pressure: Array) -> Array:
    """From the yield that Ostriker & Kim (2022) fit to all the models."""
    return pressure * YIELD_KM_S / (1030 * (pressure / 1e4) ** -0.212)


def forms_stars(run: Run) -> bool:
    return "stars_msun" in run.history and WEIGHT in run.history and run.area > 0


def rate(run: Run) -> Estimate:
    return mean_rate(run.history["time_myr"], run.history["stars_msun"],
                     run.window).over(run.area * 1e6)


def column(run: Run) -> Estimate:
    return history_mean(run, "mass_msun").over(run.area * 1e6)


def pressures(run: Run) -> Array:
    return run.history[THERMAL] + run.history[TURBULENT]


def pressure(run: Run) -> Estimate:
    return time_mean(run.history["time_myr"], pressures(run), run.window)


def smoothed(times: Array, values: Array, span: float = 10) -> Array:
    """The mean over the `span` in Myr about each time."""
    sums = np.concatenate([[0], np.cumsum(np.nan_to_num(values))])
    counts = np.concatenate([[0], np.cumsum(np.isfinite(values))])
    first = np.searchsorted(times, times - span / 2)
    last = np.searchsorted(times, times + span / 2, "right")
    known = counts[last] - counts[first]
    return (sums[last] - sums[first]) / np.where(known > 0, known, np.nan)
