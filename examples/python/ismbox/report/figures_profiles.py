"""The gas against height."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from . import style
from .runs import Run

# Each band has the colour of its phase.
BANDS = {"T < 50 K": ("cold", "-"), "50 – 500 K": ("cold", "--"),
         "500 – 5000 K": ("warm", "-"), "5000 – 5×10⁴ K": ("warm", "--"),
         "5×10⁴ – 5×10⁵ K": ("warm", ":"), "5×10⁵ – 5×10⁶ K": ("hot", "-"),
         "T ≥ 5×10⁶ K": ("hot", "--")}


def filling_factors(runs: list[Run]) -> Figure:
    """The phase filling factor φ, which is 1 for homogeneous gas; the volume filling factor Φ,
    which observers derive; and the fractional volume, which is Φ/φ."""
    figure, panels = style.panels(1, 3, 2.6, sharey=True)
    for run in runs:
        table = run.table("filling_profiles")
        for phase, look in style.phase_key().items():
            rows = table.where(range=phase)
            for axes, column in zip(panels, ("phi", "Phi", "f_V")):
                axes.plot(rows["z_pc"] / 1e3, rows[column], **look, **style.dashes(run))
    for axes, label in zip(panels, (r"$\phi$", r"$\Phi$", "$f_V$")):
        axes.set(xlabel=style.HEIGHT, ylabel=label, ylim=(0, 1.02))
    style.legend(figure, style.phase_key() | style.run_key(runs, style.dashes))
    return figure


def temperature_bands(runs: list[Run]) -> Figure:
    """The shares of volume and of mass in seven bands of temperature."""
    figure, panels = style.panels(len(runs), 2, 0.4 + 2.3 * len(runs), sharex=True, sharey=True)
    key = {name: {"color": style.PHASE_COLOURS[phase], "linestyle": dashes}
           for name, (phase, dashes) in BANDS.items()}
    for row, run in enumerate(runs):
        table = run.table("filling_profiles")
        for axes, column in zip(panels[2 * row:], ("f_V", "f_M")):
            for band, look in enumerate(key.values(), start=1):
                rows = table.where(range=f"band_{band}")
                axes.plot(rows["z_pc"] / 1e3, rows[column], **look)
            axes.set(ylabel=f"${column}$", ylim=(0, 1.02))
            if len(runs) > 1:
                style.title(axes, style.label(run))
    for axes in panels[-2:]:
        axes.set_xlabel(style.HEIGHT)
    style.legend(figure, key)
    return figure


def profiles(runs: list[Run]) -> Figure:
    """Horizontal averages of density and of total, thermal and turbulent pressure. For a run
    alone, shading reaches one standard deviation within the plane to either side."""
    figure, panels = style.panels(2, 2, 4.8, sharex=True)
    unit = r" [dyn cm$^{-2}$]"
    columns = (("density", "_cm3", style.SYMBOLS["density_cm3"]),
               ("total_pressure", "_dyn_cm2", "Total, $P$" + unit),
               ("thermal_pressure", "_dyn_cm2", "Thermal, $p$" + unit),
               ("turbulent_pressure", "_dyn_cm2", "Turbulent, $p_0$" + unit))
    tables = [run.table("profiles").where(phase="all") for run in runs]
    for axes, (name, suffix, label) in zip(panels, columns):
        for run, rows in zip(runs, tables):
            z, mean, spread = rows["z_pc"] / 1e3, rows[name + suffix], rows[f"{name}_std{suffix}"]
            axes.plot(z, mean, **style.run_style(run))
            if len(runs) == 1:  # The spread often exceeds the mean, so bands would hide each other.
                axes.fill_between(z, np.maximum(mean - spread, mean / 1e9), mean + spread,
                                  alpha=0.1, linewidth=0, **style.colour(run))
        style.use_log_scale(axes, 8, "the gas is at rest")
        low, high = axes.get_ylim()
        axes.set(ylabel=label, ylim=(low / 2, high * 4))
    for axes in panels[2:]:
        axes.set_xlabel(style.HEIGHT)
    style.legend(figure, style.run_key(runs))
    return figure


def vertical_velocity(run: Run) -> Figure:
    """The probability of the vertical velocity against height in each phase, with the phase's
    mean as a line."""
    table, means = run.table("vertical_velocity"), run.table("profiles")
    heights = np.unique(means["z_pc"])
    figure, panels = style.panels(3, 1, 6.2, sharex=True)
    for axes, (phase, look) in zip(panels, style.phase_key().items()):
        axes.set(ylabel=style.SYMBOLS["velocity_z_km_s"])
        style.title(axes, phase)
        rows = table.where(phase=phase)
        if not len(rows):
            style.remark(axes, f"no {phase} gas")
            continue
        low, high = rows["low_km_s"], rows["high_km_s"]
        borders = np.unique(np.concatenate([low, high]))
        density = np.full((len(borders) - 1, len(heights)), np.nan)
        density[np.searchsorted(borders, low), np.searchsorted(heights, rows["z_pc"])] = (
            rows["probability_per_pc_km_s"])
        top = np.log10(np.nanmax(density))
        mesh = axes.pcolormesh(style.edges(heights) / 1e3, borders, np.log10(density),
                               cmap="Greys", vmin=top - 4, vmax=top + 0.7, rasterized=True)
        figure.colorbar(mesh, ax=axes, pad=0.015, aspect=12,
                        label=r"$\log_{10}\,\mathcal{P}$ [pc$^{-1}$ km$^{-1}$ s]")
        mean = means.where(phase=phase)
        axes.plot(mean["z_pc"] / 1e3, mean["velocity_z_km_s"], linewidth=1.8, **look)
        axes.axvline(0, color="k", linestyle=":", linewidth=0.7)
        seen = rows["probability_per_pc_km_s"] > 10 ** (top - 3)
        reach = 1.1 * max(-low[seen].min(), high[seen].max())
        axes.set_ylim(-reach, reach)
    panels[-1].set_xlabel(style.HEIGHT)
    return figure


def mass_flux(runs: list[Run]) -> Figure:
    """The net vertical flux of mass, and the flux of only the gas that moves away from the
    mid-plane, with what each phase carries."""
    figure, (net, outward) = style.panels(1, 2, 2.8)
    key = style.phase_key() | {"all": {"color": "k"}}
    for run in runs:
        table = run.table("profiles")
        for phase, look in key.items():
            rows = table.where(phase=phase)
            for axes, column in ((net, "mass_flux"), (outward, "outflow")):
                axes.plot(rows["z_pc"] / 1e3, rows[f"{column}_msun_kpc2_yr"], **look,
                          **style.dashes(run), linewidth=1)
    unit = r" [M$_\odot$ kpc$^{-2}$ yr$^{-1}$]"
    net.set(xlabel=style.HEIGHT, ylabel=r"$\langle\rho u_z\rangle$" + unit)
    net.ticklabel_format(axis="y", style="plain")  # A common factor would cover the letter.
    outward.set(xlabel=style.HEIGHT, ylabel="Outflow" + unit)
    style.use_log_scale(outward, 5, "no outflow")
    style.legend(figure, key | style.run_key(runs, style.dashes))
    return figure
