"""The page's tables of a wind: what the outflowing gas of each phase carries, and how well the
supernovae that drive it were resolved."""

from __future__ import annotations

import math
import re

import numpy as np

from ismbox.csv_reader import read_table

from . import outflows
from .averages import ENERGY, MASS, MOMENTUM
from .layout import Comparison, number, with_error
from .runs import Run
from .series import Estimate, estimate, mean_rate, resampled, time_mean

UNITS = {"mass": "msun", "momentum": "msun_km_s", "energy": "erg", "metals": "msun"}


def heights(run: Run) -> list[str]:
    """Those of the flux counters, as the columns spell them."""
    found = map(re.compile("outward_mass_through_(.+)pc_msun").fullmatch, run.history.columns)
    return sorted((match[1] for match in found if match), key=lambda z: float(z.replace("_", ".")))


def column(quantity: str, height: str, phase: str = "all", way: str = "outward") -> str:
    name = f"{way}_{quantity}_through_{height}pc_{UNITS[quantity]}"
    return name if phase == "all" else f"{phase}_{name}"


def flux(run: Run, name: str) -> Estimate:
    """For each kpc² and Myr."""
    if name not in run.history:
        return Estimate()
    return mean_rate(run.history["time_myr"], run.history[name], run.window).over(run.area)


def enrichment(run: Run, height: str, phase: str) -> Estimate:
    """The outflow's fraction of metals, over that of all the gas in the box."""
    history = run.history
    if column("metals", height, phase) not in history:
        return Estimate()
    mass, metals = (np.diff(resampled(history["time_myr"], history[column(each, height, phase)],
                                      run.window)[1]) for each in ("mass", "metals"))
    if not mass.sum() > 0:
        return Estimate()
    fraction = metals.sum() / mass.sum()
    # Bursts move both fluxes together, so the error is that of what the ratio leaves over.
    rest = estimate((metals - fraction * mass) / mass.mean())
    box = time_mean(history["time_myr"], history["metals_msun"] / history["mass_msun"], run.window)
    return Estimate(float(fraction), rest.error, rest.samples).over(box.mean or math.nan)


def loading_factors(run: Run, height: str, phase: str) -> list[Estimate]:
    """Of outward mass, momentum, energy and metals; the enrichment; and of inward mass."""
    driving = outflows.driving(run)
    metals = (outflows.supernova_rate(run) * run.number_set("ejecta-mass")
              * run.number_set("ejecta-metals"))
    scales = {"mass": driving[MASS], "momentum": driving[MOMENTUM], "energy": driving[ENERGY],
              "metals": metals if metals > 0 else math.nan}
    return [*(flux(run, column(each, height, phase)).over(scale) for each, scale in scales.items()),
            enrichment(run, height, phase),
            flux(run, column("mass", height, phase, "inward")).over(driving[MASS])]


def wind(runs: list[Run]) -> Comparison:
    rows = [[run.name, height.replace("_", "."), phase,
             *map(with_error, loading_factors(run, height, phase))]
            for run in runs for height in heights(run) for phase in (*outflows.phases(run), "all")]
    return Comparison(
        "The wind", "Only gas that moves away from the mid-plane counts, on both sides and at "
        "every step. The metals are over those in the supernovae's ejecta. The enrichment is the "
        "outflow's fraction of metals, over that of all the gas. The last column is the gas that "
        "falls back.",
        ["Run", "|z| [pc]", "Phase", "Mass loading", "Momentum loading", "Energy loading",
         "Metal loading", "Enrichment", "Inward mass loading"], rows).without_blanks()


def injection(run: Run) -> list[float]:
    """The window's supernovae, the percentage that were resolved, and that of their energy which
    was removed as they were put in."""
    table = read_table(run.folder / "supernovae.csv")
    if "resolved" not in table or "radiated_erg" not in table:
        return [math.nan] * 3
    times = table["time_myr"]
    rows = table.rows((times >= run.window[0]) & (times <= run.window[1])
                      & np.isfinite(table["resolved"]))
    if not len(rows):
        return [math.nan] * 3
    return [len(rows), 100 * rows["resolved"].mean(),
            100 * rows["radiated_erg"].sum() / rows["energy_erg"].sum()]


def resolution(runs: list[Run]) -> Comparison:
    labels = ("Supernovae", "Resolved [%]", "Energy removed at injection [%]")
    values = zip(*map(injection, runs))
    return Comparison(
        "How the supernovae were resolved", "An unresolved remnant gets its final momentum and "
        "little heat. That stirs the disc as it should, but drives no hot wind.",
        ["", *(run.name for run in runs)],
        [[label, *map(number, row)] for label, row in zip(labels, values)]).without_blanks()
