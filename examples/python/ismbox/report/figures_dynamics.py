"""Outflows, vertical balance and spectra."""

from __future__ import annotations

import itertools
import math

import numpy as np
from matplotlib.colors import SymLogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from ismbox.hints import Array

from . import outflows, style
from .averages import ENERGY, MASS, MOMENTUM
from .runs import Run

PER_AREA = r" kpc$^{-2}$ Myr$^{-1}$]"
FLUX_LABELS = {MASS: r"Mass [M$_\odot$" + PER_AREA,
               MOMENTUM: r"Momentum [M$_\odot$ km s$^{-1}$" + PER_AREA,
               ENERGY: "Energy [erg" + PER_AREA}
DEPTH = "$|z|$ [kpc]"
SUPPORTS = {"thermal_pressure": ("thermal", "#E69F00"),
            "turbulent_pressure": ("turbulent", "#56B4E9"),
            "magnetic_pressure": ("magnetic", "#CC79A7"), "support": ("all support", "#000000")}
SPECTRA = {"velocity_km_s": r"$E_u$ [km$^2$ s$^{-2}$ pc]", "density_cm3": r"$E_n$ [cm$^{-6}$ pc]",
           "magnetic_field_ug": r"$E_B$ [$\mu$G$^2$ pc]"}
PARTS = {"power": "#000000", "solenoidal": "#0072B2", "compressive": "#D55E00"}
OTHER_PHASES = ("#56B4E9", "#E69F00", "#CC79A7", "#999999", "#882255", "#999933")
OUTFLOW_KEY_LINE = 4  # Its dashes must show on both sides of a marker.
INFLOW = {"linestyle": "", "markersize": 2.5, "alpha": 0.7, "markeredgewidth": 0}


def phase_looks(runs: list[Run]) -> dict[str, style.Style]:
    """Of the phases that the runs chose, and of all the gas."""
    names = dict.fromkeys(name for run in runs for name in outflows.phases(run))
    spare = itertools.cycle(OTHER_PHASES)
    return {**{name: {"color": style.PHASE_COLOURS.get(name) or next(spare)} for name in names},
            "all": {"color": "k"}}


def plot_outflow(axes: style.Axes, runs: list[Run], flux: str, units: list[float]) -> None:
    for run, unit in zip(runs, units):
        for phase, look in phase_looks(runs).items():
            if phase not in (*outflows.phases(run), "all"):
                continue
            heights, values = outflows.profile(run, flux, phase)
            values = values / unit
            axes.plot(heights / 1e3, np.where(values > 0, values, np.nan), **look,
                      **style.dashes(run))
            if (values < 0).any():
                axes.plot(heights / 1e3, np.where(values < 0, -values, np.nan), **look,
                          **style.marker(run), **INFLOW)
    style.use_log_scale(axes, 4, "nothing flows")
    axes.set_xlim(0, max(run.size[2] for run in runs) / 2e3)


def outflow_key(runs: list[Run]) -> dict[str, style.Style]:
    """Phases have patches of colour, so that none is taken for the line of a run."""
    patch = {"linewidth": 7, "solid_capstyle": "butt"}
    key = {phase: look | patch for phase, look in phase_looks(runs).items()}
    return key | style.run_key(
        runs, lambda run: style.dashes(run) | style.marker(run) | {"markersize": 3.5})


def loading(runs: list[Run]) -> Figure:
    """What leaves through both sides of the disc, by phase, and below it the loading factors, where
    the supernova rate is known. Points mark a net inflow. The means are over the history's times
    where averages.csv has the fluxes, and else over the snapshots."""
    driven = [run for run in runs if outflows.driving(run)[MASS] > 0]
    figure, panels = style.panels(1 + bool(driven), 3, 5.4 if driven else 3, sharex=True)
    for axes, (flux, label) in zip(panels, FLUX_LABELS.items()):
        plot_outflow(axes, runs, flux, [1] * len(runs))
        axes.set_ylabel(label, fontsize=9)
    for axes, flux, symbol in zip(panels[3:], FLUX_LABELS, "MpE"):
        plot_outflow(axes, driven, flux, [outflows.driving(run)[flux] for run in driven])
        axes.set_ylabel(rf"$\eta_{symbol}$")
    for axes in panels[-3:]:
        axes.set_xlabel(DEPTH)
    style.legend(figure, outflow_key(runs), OUTFLOW_KEY_LINE)
    return figure


def tracer_outflows(runs: list[Run]) -> Figure:
    """The mass of each tracer that leaves on both sides of the disc. Points mark a net inflow."""
    names = list(dict.fromkeys(name for run in runs for name in run.analysis["tracers"]))
    columns = min(3, len(names))
    rows = -(-len(names) // columns)
    figure, panels = style.panels(rows, columns, 2.8 * rows, max(style.COLUMN_WIDTH, 2.4 * columns))
    for axes, name in zip(panels, names):
        plot_outflow(axes, runs, f"{name}_flux_msun_kpc2_myr", [1] * len(runs))
        axes.set(xlabel=DEPTH, ylabel=FLUX_LABELS[MASS])
        style.title(axes, style.plain(name))
    for axes in panels[len(names):]:
        axes.remove()
    style.legend(figure, outflow_key(runs), OUTFLOW_KEY_LINE)
    return figure


def bursts(run: Run) -> Figure:
    """The flux of mass and of energy away from the mid-plane, against height and time. Red gas
    leaves, and blue gas falls back."""
    assert run.averages is not None
    averages = run.averages
    figure, panels = style.panels(2, 1, 4.6, sharex=True)
    for axes, flux in zip(panels, (MASS, ENERGY)):
        values = averages.pictures[flux].T * np.sign(averages.heights)[:, None]
        top = 10.0 ** math.ceil(math.log10(style.limits(abs(values), 1)[1]))
        mesh = axes.pcolormesh(style.edges(averages.picture_times),
                               style.edges(averages.heights) / 1e3,
                               values, cmap="RdBu_r", rasterized=True,
                               norm=SymLogNorm(top / 100, vmin=-top, vmax=top))
        bar = figure.colorbar(mesh, ax=axes, pad=0.015, aspect=12,
                              ticks=top * np.array([-1, -0.1, -0.01, 0, 0.01, 0.1, 1]))
        bar.minorticks_off()
        bar.set_label(FLUX_LABELS[flux], fontsize=9)
        axes.set_ylabel(style.HEIGHT)
    panels[-1].set_xlabel(style.TIME)
    return figure


def carried_out(run: Run) -> Figure:
    """The mass and energy that have left through both sides of the disc, counted at every step: at
    the ends of the box, and at any --flux-heights."""
    figure, panels = style.panels(1, 2, 2.8)
    key = {}
    for number, (height, totals) in enumerate(reversed(dict(outflows.accumulated(run)).items())):
        look = key[f"|z| = {height:g} pc"] = {
            "color": style.RUN_COLOURS[number % len(style.RUN_COLOURS)]}
        for axes, flux, unit in zip(panels, (MASS, ENERGY), (1e6, 1e51)):
            axes.plot(run.history["time_myr"], totals[flux] / unit, **look)
    panels[0].set(xlabel=style.TIME, ylabel=r"Mass [M$_\odot$ pc$^{-2}$]")
    panels[1].set(xlabel=style.TIME, ylabel=r"Energy [$10^{51}$ erg kpc$^{-2}$]")
    style.legend(figure, key)
    return figure


def wind_distribution(run: Run) -> Figure:
    """Which gas carries the outward mass, above, and the energy, below: by its outward speed and
    its isothermal sound speed, over the snapshots. Gas under the dotted line is supersonic."""
    table = run.table("wind_distribution")
    heights = table.distinct("z_pc")[:4]
    figure, panels = style.panels(2, len(heights), 4.4, max(style.COLUMN_WIDTH, 1.8 * len(heights)),
                                  sharex=True, sharey=True)
    centres = np.arange(0.05, 3.5, 0.1)
    for axes, (flux, height) in zip(panels, itertools.product((MASS, ENERGY), heights)):
        rows = table.where(z_pc=height)
        speeds = rows["log10_outward_speed_km_s"], rows["log10_sound_speed_km_s"]
        shown = np.maximum(*speeds) < 3.5
        density = style.log10(rows[flux] / abs(rows[flux]).sum() / 0.1 ** 2)
        grid = style.to_grid(speeds[0][shown], speeds[1][shown], density[shown], centres, centres)
        mesh = axes.pcolormesh(style.edges(centres), style.edges(centres), grid, cmap="magma_r",
                               vmin=-3, vmax=1, rasterized=True)
        axes.plot([0, 3.5], [0, 3.5], color=style.GREY, linestyle=":", linewidth=0.8)
        axes.set(xlim=(0, 3.5), ylim=(0, 3.5))
        style.title(axes, f"{flux.partition('_')[0]}, {height / 1e3:g} kpc")
    for axes in panels[len(heights):]:
        axes.set_xlabel(r"$\log_{10} v_\mathrm{out}$ [km s$^{-1}$]")
    for axes in panels[::len(heights)]:
        axes.set_ylabel(r"$\log_{10} \sqrt{p/\rho}$ [km s$^{-1}$]")
    figure.colorbar(mesh, ax=panels, label=r"$\log_{10}$ fraction per dex$^2$", pad=0.015,
                    aspect=30)
    return figure


def balance(runs: list[Run]) -> Figure:
    """What holds the gas up: the thermal pressure, the turbulent pressure ρu_z², and any magnetic
    pressure less its tension. The pale band is the weight of the gas above, plus the support at the
    end of the box; in a steady state all the support follows it. On the right is each phase's."""
    figure, (parts, phases) = style.panels(1, 2, 3, sharey=True)
    key: dict[str, style.Style] = {}
    band = {"color": "#999999", "linewidth": 4, "alpha": 0.4}
    for run in runs:
        table = run.table("balance")
        rows = table.where(phase="all")
        z, support = rows["z_pc"] / 1e3, rows["support_dyn_cm2"]
        if np.isfinite(rows["weight_dyn_cm2"]).any():
            load: Array = rows["weight_dyn_cm2"]
            parts.plot(z, load + np.where(z < 0, (support - load)[0], (support - load)[-1]), **band)
            key["weight"] = band
        for column, (name, shade) in SUPPORTS.items():
            if rows[f"{column}_dyn_cm2"].any():
                parts.plot(z, rows[f"{column}_dyn_cm2"], color=shade, **style.dashes(run))
                key[name] = {"color": shade}
        for phase, look in style.phase_key().items():
            values = table.where(phase=phase)["support_dyn_cm2"]
            phases.plot(z, np.where(values > 0, values, np.nan), **look, **style.dashes(run))
    style.use_log_scale(parts, 5)
    parts.set(xlabel=style.HEIGHT, ylabel=r"Pressure [dyn cm$^{-2}$]")
    phases.set(xlabel=style.HEIGHT)
    style.legend(figure, key | style.phase_key() | style.run_key(runs, style.dashes))
    return figure


def spectra(runs: list[Run]) -> Figure:
    """Power for each unit of wavenumber, in the modes of the sheared box, up to the shortest wave
    along an axis. The thin line falls as k to the power of −5/3."""
    shown = list(SPECTRA)[:2 + any(run.analysis["magnetised"] for run in runs)]
    figure, panels = style.panels(1, len(shown), 2.9)
    for axes, quantity in zip(panels, shown):
        for run in runs:
            rows = run.table("spectra").where(quantity=quantity)
            if len(rows) < 2:
                continue
            k = rows["wavenumber_per_pc"]
            whole = (k > 0) & (k <= 1.0001 * np.pi / run.analysis["resolution_pc"])
            for part, shade in list(PARTS.items())[:3 if quantity == "velocity_km_s" else 1]:
                axes.plot(k[whole], rows[part][whole] / k[1], color=shade, **style.dashes(run))
        if quantity == "velocity_km_s" and axes.lines and len(k := axes.lines[0].get_xdata()):
            guide = k ** (-5 / 3)
            axes.plot(k, 2 * guide * np.max(axes.lines[0].get_ydata() / guide), color=style.GREY,
                      linewidth=0.6)
        style.use_log_scale(axes, 8, "no waves")
        axes.set(xscale="log", xlabel=r"$k$ [pc$^{-1}$]", ylabel=SPECTRA[quantity])
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.tick_params(axis="x", which="minor", labelbottom=False)
    key = {name.replace("power", "all"): {"color": shade} for name, shade in PARTS.items()}
    style.legend(figure, key | style.run_key(runs, style.dashes))
    return figure
