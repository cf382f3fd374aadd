"""A run's outflows, from the best record that it has, and what drives them."""

from __future__ import annotations

import math
import re
from typing import Iterator, NamedTuple

import numpy as np

from ismbox.hints import Array

from .averages import ENERGY, HEIGHTS_PC, MASS, MOMENTUM
from .runs import Run
from .series import Estimate, mean_rate, time_mean

MASS_PER_SUPERNOVA = 100  # In M☉, for a run that forms no stars.
MOMENTUM_PER_SUPERNOVA = 1.25e5  # In M☉ km/s.


class Outflow(NamedTuple):
    """Through ±height together, for each kpc² and Myr."""

    height: float
    source: str
    fluxes: dict[str, Estimate]


def phases(run: Run) -> list[str]:
    """The names by which the run sorted its fluxes, from the coldest up."""
    names = run.setting("phases") or "cold,500,warm,5e5,hot"
    return [name.strip().lower() for name in names.split(",")[::2]]


def supernova_rate(run: Run) -> float:
    """As they exploded in the window, for each kpc² and Myr."""
    if "supernovae" not in run.history:
        return run.analysis.get("supernova_rate_kpc2_myr") or math.nan
    return mean_rate(run.history["time_myr"], run.history["supernovae"], run.window).mean / run.area


def mass_per_supernova(run: Run) -> float:
    """The stars that form for each, in M☉."""
    own = run.number_set("star-mass-per-supernova")
    forms_stars = run.setting("star-formation") == "true" and own > 0
    return run.analysis.get("mass_per_supernova_msun", own if forms_stars else MASS_PER_SUPERNOVA)


def driving(run: Run) -> dict[str, float]:
    """What divides each flux to give its loading factor. NaN without supernovae."""
    rate, power = supernova_rate(run), math.nan
    if "energy_supernovae_erg" in run.history:
        power = mean_rate(run.history["time_myr"], run.history["energy_supernovae_erg"],
                          run.window).mean / run.area
    elif rate > 0:
        power = rate * run.analysis["supernovae"]["energy_erg"]["mean"]
    rate, power = (each if each > 0 else math.nan for each in (rate, power))
    return {MASS: rate * mass_per_supernova(run),
            MOMENTUM: rate * MOMENTUM_PER_SUPERNOVA, ENERGY: power}


def accumulated(run: Run) -> Iterator[tuple[float, dict[str, Array]]]:
    """By height, the mass and energy that have left for each kpc², counted at every step."""
    history = run.history
    columns = {MASS: "mass_{}_msun", ENERGY: "energy_{}_erg"}
    found = (re.fullmatch(r"mass_through_([^-].*)pc_msun", name) for name in history.columns)
    for height in sorted((match[1] for match in found if match), key=float):
        if f"mass_through_-{height}pc_msun" in history:
            yield float(height), {
                flux: (history[name.format(f"through_{height}pc")]
                       - history[name.format(f"through_-{height}pc")]) / run.area
                for flux, name in columns.items()}
    if all(name.format("boundary") in history for name in columns.values()):
        causes = [cause for cause in ("boundary", "poynting_flux")
                  if columns[ENERGY].format(cause) in history]
        yield run.size[2] / 2, {flux: -sum(history[name.format(each)] for each in causes) / run.area
                                for flux, name in columns.items()}


def outflows(run: Run) -> list[Outflow]:
    counted = {height: Outflow(height, "every step",
                               {flux: mean_rate(run.history["time_myr"], total, run.window)
                                for flux, total in totals.items()})
               for height, totals in accumulated(run)}
    sampled = []
    for height in HEIGHTS_PC:
        if run.averages and (MASS, height) in run.averages.outflows:
            sampled.append(Outflow(height, "the history's times", {
                name: time_mean(run.averages.times, values, run.window)
                for (name, own), values in run.averages.outflows.items() if own == height}))
        elif len(heights := profile(run, MASS)[0]) and height <= heights[-1]:
            sampled.append(Outflow(height, "the snapshots", {
                name: Estimate(float(np.interp(height, *profile(run, name))))
                for name in (MASS, MOMENTUM, ENERGY)}))
    return sorted([*counted.values(), *sampled], key=lambda each: each.height)


def profile(run: Run, flux: str, phase: str = "all") -> tuple[Array, Array]:
    """Heights, and the mean outflow there: from averages.csv if it can, and else from snapshots."""
    name = flux if phase == "all" else f"{phase}_{flux}"
    if run.averages and name in run.averages.outflow_profiles:
        return run.averages.heights[run.averages.heights > 0], run.averages.outflow_profiles[name]
    rows = run.table("outflows").where(phase=phase)
    return (rows["z_pc"], rows[flux]) if flux in rows else (np.empty(0), np.empty(0))
