"""The main results of several runs, against what differs between them."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from . import study, style
from .runs import Run

ENERGY_UNIT = r" [$10^{51}$ erg kpc$^{-3}$]"
RESULTS = {"e_thermal": r"$e_\mathrm{th}$" + ENERGY_UNIT,
           "e_kinetic": r"$e_\mathrm{kin}$" + ENERGY_UNIT,
           "u_rms": r"$u_\mathrm{rms}$ [km s$^{-1}$]", "cold": "Cold $f_V$", "hot": "Hot $f_V$",
           "pressure": r"Support [$10^{-12}$ dyn cm$^{-2}$]",
           "weight": r"Weight [$10^{-12}$ dyn cm$^{-2}$]",
           "mass_loading": r"$\eta_M$ at the ends", "energy_loading": r"$\eta_E$ at the ends",
           "e_magnetic": "$e_B$" + ENERGY_UNIT, "magnetic_share": r"$e_B/e_\mathrm{kin}$",
           "beta": r"$\beta$"}
LOGARITHMIC = ("e_magnetic", "magnetic_share", "beta")  # A dynamo spans many decades.
MARKERS = "osD^vP"


def trends(runs: list[Run]) -> Figure:
    """The main results against the setting that varies, or by run if no number does. The support
    and the weight are the mid-plane's. Bars are the errors of the means over time. A line joins the
    runs only if nothing else differs but the seed."""
    results = [study.main_results(run) for run in runs]
    shown = [key for key in RESULTS if any(key in each for each in results)]
    figure, panels = style.panels(len(shown) // 3, 3, 0.3 + 2 * len(shown) / 3, sharex=True)
    setting = study.varied_setting(runs)
    x = np.array([run.number_set(setting) if setting else run.number + 1 for run in runs])
    joined = set(study.differing_settings(runs)) - {"seed"} == {setting}
    looks = [style.colour(run) | {"marker": MARKERS[run.number % len(MARKERS)], "linestyle": "",
                                  "markersize": 4.5} for run in runs]
    for axes, key in zip(panels, shown):
        unit = 1e-12 if key in ("pressure", "weight") else 1
        means = [each.get(key, study.Estimate()).over(unit) for each in results]
        if joined:
            axes.plot(np.sort(x), np.array([each.mean for each in means])[np.argsort(x)],
                      color=style.GREY, linewidth=0.6)
        for place, each, look in zip(x, means, looks):
            if np.isfinite(each.mean):
                axes.errorbar(place, each.mean, np.nan_to_num(each.error), capsize=2, **look)
        if key in LOGARITHMIC and any(each.mean > 0 for each in means):
            axes.set_yscale("log")
        if not any(np.isfinite(each.mean) for each in means):
            style.remark(axes, "not known")
        axes.set_ylabel(RESULTS[key], fontsize=9)
        axes.margins(0.12)
    if setting and x.min() > 0 and x.max() >= 4 * x.min():
        panels[0].set_xscale("log")
    values = np.unique(x)
    if len(values) <= 4 or not setting:
        panels[0].set_xticks(values, [f"{value:.3g}" for value in values], fontsize=9)
        panels[0].set_xticks([], minor=True)
    unit_name = runs[0].settings[setting].unit if setting else ""
    for axes in panels[-3:]:
        axes.set_xlabel(style.plain((setting or "Run") + f" [{unit_name}]" * bool(unit_name)))
    style.legend(figure, {style.label(run): look for run, look in zip(runs, looks)})
    return figure
