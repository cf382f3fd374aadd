"""The page's table of star formation."""

from __future__ import annotations

import math

from . import outflows, paper, stars
from .layout import Comparison, number, with_error
from .runs import Run
from .series import Estimate
from .study import history_mean, snapshot_mean

BOLTZMANN = 1.380649e-16
ROWS = {"column": "Gas [M☉ pc⁻²]", "rate": "Star formation [10⁻³ M☉ kpc⁻² yr⁻¹]",
        "depletion": "Depletion time [Gyr]", "supernovae": "Supernovae [kpc⁻² Myr⁻¹]",
        "thermal": "Thermal pressure [10³ K cm⁻³]", "turbulent": "Turbulent pressure [10³ K cm⁻³]",
        "magnetic": "Magnetic pressure [10³ K cm⁻³]", "weight": "Weight [10³ K cm⁻³]",
        "heating": "Heating over Γ₀", "cold_fraction": "Cold volume",
        "warm_fraction": "Warm volume", "hot_fraction": "Hot volume",
        "jeans_unresolved_mass_fraction": "Mass with a Jeans length under 4 cells"}
SHARES = [key for key in ROWS if key.endswith("_fraction")]


def results(run: Run) -> dict[str, Estimate]:
    column, rate = stars.column(run), stars.rate(run)
    columns = {"thermal": stars.THERMAL, "turbulent": stars.TURBULENT, "weight": stars.WEIGHT}
    return {"column": column, "rate": rate.over(1e-3),
            "depletion": Estimate(column.mean / rate.mean / 1e3 if rate.mean > 0 else math.nan),
            "supernovae": Estimate(outflows.supernova_rate(run)),
            "magnetic": snapshot_mean(run, "midplane_magnetic_pressure_dyn_cm2").over(
                1e3 * BOLTZMANN),
            "heating": history_mean(run, "heating_factor"),
            **{key: history_mean(run, name).over(1e3) for key, name in columns.items()},
            **{key: history_mean(run, key) for key in SHARES}}


def published(model: stars.Published) -> dict[str, float]:
    return {"column": model.column, "rate": model.rate / 1e-3,
            "depletion": model.column / model.rate / 1e3}


def regulation(runs: list[Run]) -> Comparison:
    tigress = published(stars.TIGRESS["R8"]) | {
        key: value / 1e3 for key, value in stars.TIGRESS_PRESSURES.items()}
    imposed = published(stars.IMPOSED) | {
        "supernovae": paper.MODEL_TABLE["supernova_rate"][0], "heating": 1,
        **{key: paper.MODEL_TABLE[key][0] for key in SHARES if key in paper.MODEL_TABLE}}
    own = [results(run) for run in runs]
    return Comparison(
        "Star formation", "Means over the history. Pressures are the mid-plane's, and the "
        "field's is from the snapshots. TIGRESS R8 is a magnetised model of the Sun's "
        "neighbourhood (Kim & Ostriker 2017). The paper forms no stars: its rate is that of its "
        "supernovae.",
        ["", *(run.name for run in runs), "TIGRESS R8", "WSWa"],
        [[label, *(with_error(each.get(key, Estimate())) for each in own),
          number(tigress.get(key)), number(imposed.get(key))] for key, label in ROWS.items()], 1)
