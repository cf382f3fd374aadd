"""The page's tables: each run's numbers, beside the paper's if it is a model of the paper's."""

from __future__ import annotations

import math
from typing import Iterator

import numpy as np

from . import (comparisons_dynamics as dynamics, comparisons_magnetism as magnetism,
               comparisons_stars, comparisons_summary, outflows, paper, study, winds)
from .cautions import is_papers_model
from .layout import NONE, Comparison, number, with_error
from .runs import Run
from .stars import forms_stars
from .style import PHASE_COLOURS

RUNS_IN_A_TABLE = 4  # More columns would push the paper's out of view.
MODEL_ROWS = {
    "resolution_pc": "Cell size Δ [pc]",
    "initial_density_cm3": "Initial mid-plane density [cm⁻³]",
    "supernova_rate": "Supernovae [kpc⁻² Myr⁻¹]",
    "crossing_times": "Time span [crossing times]",
    "viscosity_km_s_kpc": "Viscosity ⟨ν⟩ [km s⁻¹ kpc]",
    "sound_speed_km_s": "Sound speed [km s⁻¹]",
    "mesh_reynolds": "Mesh Reynolds number",
    "reynolds": "Reynolds number",
    "u_rms_km_s": "Rms velocity [km s⁻¹]",
    "u0_rms_km_s": "Rms random velocity [km s⁻¹]",
    "e_thermal": "Thermal energy [10⁵¹ erg kpc⁻³]",
    "e_kinetic": "Kinetic energy [10⁵¹ erg kpc⁻³]",
    "cold_fraction": "Cold share of the disc's volume",
    "warm_fraction": "Warm share of the disc's volume",
    "hot_fraction": "Hot share of the disc's volume",
    "outflow_msun_kpc2_yr": "Net outflow [M☉ kpc⁻² yr⁻¹]",
}
UNIFORM_LABELS = {
    "initial_density_cm3": "Initial density [cm⁻³]",
    "supernova_rate": "Supernovae [kpc⁻³ Myr⁻¹]",
    **{f"{phase}_fraction": f"{phase.capitalize()} share of the volume" for phase in PHASE_COLOURS},
}
REMNANT_ROWS = {
    "time_myr": "Time [Myr]", "radius_pc": "Radius [pc]",
    "radius_sedov_pc": "… by Sedov and Taylor", "radius_snowplough_pc": "… of the snowplough",
    "radius_cioffi_pc": "… by Cioffi et al.", "shell_speed_km_s": "Shell speed [km s⁻¹]",
    "momentum_msun_km_s": "Radial momentum [M☉ km s⁻¹]",
    "kinetic_energy_erg": "Kinetic energy [erg]",
}


def beside_paper(table: Comparison, runs: list[Run]) -> Comparison:
    """Keeps the paper's columns only for its own models."""
    names = [run.name for run in runs if is_papers_model(run)]
    if not names:
        return table.without_paper().without_blanks()
    if table.header[0] == "Run":
        for row in table.rows:
            if row[0] not in names:
                row[-table.paper_columns:] = [NONE] * table.paper_columns
    elif len(names) < len(runs):
        table.note += f" The paper's values apply only to {', '.join(names)}."
    return table


def models(runs: list[Run]) -> Comparison:
    def entry(run: Run, key: str) -> str:
        if key == "supernova_rate":
            return number(
                outflows.supernova_rate(run) / (run.size[2] / 1e3 if run.is_uniform else 1))
        return with_error(study.snapshot_mean(run, key))

    rows = [[label, *(entry(run, key) for run in runs),
             *map(number, paper.MODEL_TABLE.get(key, [None] * len(paper.MODELS)))]
            for key, label in MODEL_ROWS.items()]
    if runs[0].is_uniform:
        rows = [[UNIFORM_LABELS.get(key, row[0]), *row[1:]] for key, row in zip(MODEL_ROWS, rows)
                if key != "outflow_msun_kpc2_yr"]
    return Comparison("The periodic box" if runs[0].is_uniform else "Means over snapshots",
                      "The errors allow for correlation in time.",
                      ["", *(run.name for run in runs), *paper.MODELS], rows, len(paper.MODELS))


def phases(runs: list[Run]) -> Comparison:
    rows = []
    for run in runs:
        tables = [run.table(name) for name in ("filling", "phases", "scale_heights")]
        for phase in PHASE_COLOURS:
            filling = tables[0].where(range=phase, region="whole")
            gas = tables[1].where(phase=phase, region="whole")
            shares = [number(filling.first(key)) for key in ("f_V", "f_M", "phi", "Phi")]
            estimate = filling.first("f_V_lognormal")
            values = [*map(gas.first, ("density_cm3", "temperature_k", "u0_rms_km_s")),
                      None if run.is_uniform else
                      tables[2].where(phase=phase, quantity="density").first("rms_pc")]
            label = phase + " (empty)" * run.analysis[phase]["empty"]
            rows.append([run.name, label, *shares, "over 1" if estimate > 1 else number(estimate),
                         *map(number, values)])
    return Comparison("The phases", "Over the whole box. Φ is what an observer who takes a phase "
                      "to be homogeneous would give for its share of the volume. A lognormal "
                      "estimate far from the true share shows that the phase is not lognormal.",
                      ["Run", "Phase", "Volume", "Mass", "φ", "Φ", "Volume if lognormal",
                       "n [cm⁻³]", "T [K]", "u₀ [km s⁻¹]", "Rms height [pc]"], rows)


def lognormals(runs: list[Run]) -> Comparison:
    rows = []
    for run in runs:
        table, height = run.table("lognormal_fits"), run.analysis["disc_height_pc"]
        places = {"whole": "", "disc": f", |z| ≤ {height:g} pc", "halo": f", |z| > {height:g} pc"}
        wanted = {(phase, "whole"): (math.nan, math.nan) for phase in PHASE_COLOURS}
        for (phase, region), printed in (wanted if run.is_uniform else paper.LOGNORMALS).items():
            fit = table.where(phase=phase, region=region)
            values = [*map(fit.first, ("mu_n", "s_n", "ks_distance")), *printed]
            rows.append([run.name, phase + places[region], *map(number, values)])
    return Comparison("Lognormal fits", "The mean μ and deviation s of ln(n/cm⁻³), and the "
                      "Kolmogorov–Smirnov distance D. Neighbouring cells are correlated, so D has "
                      "no p-value.", ["Run", "Gas", "μ", "s", "D", "WSWa μ", "WSWa s"], rows, 2)


def correlations(runs: list[Run]) -> Comparison:
    rows = []
    for run in runs:
        table = run.table("correlations")
        for height in table.distinct("z_pc"):
            layer, printed = table.where(z_pc=height), paper.CORRELATIONS.get(height, ())
            triples = (layer["u_rms_km_s"], layer["l0_pc"], printed[:3], printed[3:])
            rows.append([run.name, "all" if run.analysis["layer_thickness_pc"] >= run.size[2]
                         else number(height),
                         *(", ".join(map(number, triple)) or "–" for triple in triples)])
    return Comparison("Correlations", "Each entry is for the x, y and z components.",
                      ["Run", "z [pc]", "Rms velocity [km s⁻¹]", "l₀ [pc]", "WSWa velocity",
                       "WSWa l₀"], rows, 2)


def modal_pressure(run: Run, phase: str) -> float:
    """The centre of the fullest bin of the total pressure, in dyn/cm²."""
    bins = run.table("distributions").where(quantity="total_pressure_dyn_cm2", phase=phase,
                                            region="whole")
    if not len(bins):
        return math.nan
    centres = (bins["log10_low"] + bins["log10_high"]) / 2
    return float(10 ** centres[np.argmax(bins["volume_per_dex"])])


def hot_outflow(run: Run) -> float:
    """The hot gas's mean speed away from the mid-plane, in km/s."""
    planes = run.table("profiles").where(phase="hot")
    height, speed = planes["z_pc"], planes["velocity_z_km_s"]
    low, high = paper.OUTFLOW_HEIGHTS_PC
    chosen = (abs(height) >= low) & (abs(height) <= high) & np.isfinite(speed)
    return float(np.mean((np.sign(height) * speed)[chosen])) if chosen.any() else math.nan


def mass_loss(run: Run) -> float:
    """From the ledger, which misses no burst between snapshots. In per cent per Gyr."""
    times, ends = run.history["time_myr"], [f(run.analysis["times_myr"]) for f in (min, max)]
    if not len(times) or ends[0] == ends[1] or ends[1] > times[-1] + 1e-6:
        return math.nan
    gained = np.interp(ends, times, run.history["mass_boundary_msun"])
    mass = np.interp(ends, times, run.history["mass_msun"]).mean()
    return float(100 * (gained[0] - gained[1]) / mass / ((ends[1] - ends[0]) / 1000))


def pressures_and_outflow(runs: list[Run]) -> Comparison:
    low, high = paper.OUTFLOW_HEIGHTS_PC
    rows = [(f"Modal total pressure, {phase} [dyn cm⁻²]",
             [*(modal_pressure(run, phase) for run in runs), printed])
            for phase, printed in paper.MODAL_PRESSURES.items()]
    rows += [("Hot outflow [km s⁻¹]", [*map(hot_outflow, runs), paper.HOT_OUTFLOW_KM_S]),
             ("Mass loss [% per Gyr]", [*map(mass_loss, runs), paper.MASS_LOSS_PERCENT_GYR])]
    return Comparison("Pressures and outflow", f"The outflow is the mean from |z| = {low} to "
                      f"{high} pc. The mass loss is the net flow through the top and bottom.",
                      ["", *(run.name for run in runs), "WSWa"],
                      [[label, *map(number, values)] for label, values in rows], 1)


def remnants(runs: list[Run]) -> Comparison:
    rows = [[label, *(number(run.history[key][-1] if key in run.history else None) for run in runs)]
            for key, label in REMNANT_ROWS.items()]
    return Comparison("The remnant at the end", "Beside the theories that the paper uses.",
                      ["", *(run.name for run in runs)], rows)


def groups(runs: list[Run]) -> list[list[Run]]:
    """As few and as even as fit the page."""
    count = -(-len(runs) // RUNS_IN_A_TABLE)
    return [runs[n * len(runs) // count:(n + 1) * len(runs) // count] for n in range(count)]


def box_comparisons(runs: list[Run], uniform: bool) -> Iterator[Comparison]:
    analysed = [run for run in runs if run.analysis]
    yield from (beside_paper(models(group), group) for group in groups(analysed))
    yield from map(dynamics.means_over_time, groups([run for run in runs if len(run.history) > 1]))
    yield from (dynamics.balance(group).without_blanks() for group in groups(analysed))
    yield from map(comparisons_stars.regulation, groups(list(filter(forms_stars, runs))))
    if runs and not uniform:
        yield from (dynamics.loading(runs).without_blanks(), winds.wind(runs))
    yield from map(winds.resolution, groups(runs))
    if analysed:
        yield from (phases(analysed), dynamics.motions(analysed).without_blanks(),
                    beside_paper(lognormals(analysed), analysed),
                    beside_paper(correlations(analysed), analysed))
    if magnetised := [run for run in analysed if run.has_analysed_field]:
        yield from map(magnetism.field, groups(magnetised))
        yield magnetism.field_by_phase(magnetised).without_blanks()
    if not uniform:
        yield from (beside_paper(pressures_and_outflow(group), group) for group in groups(analysed))


def summaries(runs: list[Run]) -> Iterator[Comparison]:
    """The tables with which the page opens."""
    yield from map(comparisons_summary.summary, groups([run for run in runs if not run.is_remnant]))
    yield from map(remnants, groups([run for run in runs if run.is_remnant]))


def comparisons(runs: list[Run]) -> Iterator[Comparison]:
    boxes = [run for run in runs if not run.is_remnant]
    single = [run for run in runs if run.is_remnant]
    for kind in (boxes, single):
        for group in groups(kind):
            yield dynamics.settings(group, study.differing_settings(kind))
    yield from box_comparisons([run for run in boxes if not run.is_uniform], False)
    for table in box_comparisons([run for run in boxes if run.is_uniform], True):
        yield table.without_blanks()
