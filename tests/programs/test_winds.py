"""What a run records of its wind, and what the analysis and the report make of it."""

import csv
import re

import numpy as np
import pytest

from drivers import KPC2_MYR, MSUN, column, grid, refusal, run, snapshots

PHASES = {"cool": (0, 2e4), "mixed": (2e4, 2e5), "tepid": (2e5, 5e5), "hot": (5e5, np.inf)}
WINDY = ("--resolution", 16, "--width", 256, "--height", 1280, "--surface-density", 3,
         "--field-beta", "none", "--self-gravity", "false", "--star-formation", "false",
         "--type2-rate", 300, "--flux-heights", "250,480",
         "--phases", "Cool, 2e4, mixed, 2e5, tepid, 5e5, hot")


@pytest.fixture(scope="module")
def windy(tmp_path_factory):
    folder = tmp_path_factory.mktemp("windy") / "run"
    run(*WINDY, "--until", 10, "--history-every", 0.1, "--snapshot-every", 5, "--out", folder,
        program="galaxy")
    return folder


def test_each_planes_fluxes_are_those_of_the_snapshot(windy):
    gas = grid(snapshots(windy)[-1])
    side = np.sign(np.arange(80) - 39.5)[:, None, None]
    outward = gas["density"] * gas["velocity_z"] * side * 1e5 * KPC2_MYR / MSUN
    for phase, (low, high) in PHASES.items():
        chosen = (gas["temperature"] >= low) & (gas["temperature"] < high)
        assert chosen.any()
        for way, flux in (("outward", outward), ("inward", -outward)):
            for name, fraction in (("mass", 1), ("metals", gas["metals_fraction"])):
                found = column(windy / "averages.csv", f"{phase}_{way}_{name}_flux_msun_kpc2_myr")
                assert found[-80:] == pytest.approx(
                    np.mean(chosen * fraction * np.maximum(flux, 0), axis=(1, 2)), rel=1e-5)


@pytest.mark.parametrize("name", ["mass_through_{}pc_msun", "energy_through_{}pc_erg"])
def test_outward_less_inward_is_what_the_scheme_moved(windy, name):
    def total(prefix, height):
        return column(windy / "history.csv", prefix + name.format(height))[-1]

    moved = total("", 480) - total("", -480)
    assert total("outward_", 480) - total("inward_", 480) == pytest.approx(moved, rel=0.05)
    assert sum(total(f"{phase}_outward_", 480) for phase in PHASES) == pytest.approx(
        total("outward_", 480))


def test_the_columns_keep_their_names_when_the_cell_changes(windy, out):
    run(*WINDY, "--resolution", 32, "--max-steps", 1, "--out", out, program="galaxy")
    for table in ("history.csv", "averages.csv"):
        fine, coarse = ((folder / table).read_text().partition("\n")[0] for folder in (windy, out))
        assert fine == coarse


@pytest.mark.parametrize("phases", ["hot", "500,5e5", "cold,500", "cold,5e5,warm,500,hot",
                                    "cold,500,cold", "cold,500K,warm", "cold;500;warm",
                                    "all,500,hot", "cold,2.7,hot",
                                    "cold,nan,hot", "=a(),500,hot"])
def test_bad_phases_are_refused(phases):
    assert "--phases" in refusal("--dry-run", "--phases", phases)


def test_the_distribution_adds_up_to_the_outward_flux(windy, out):
    run(snapshots(windy)[-1], "--wind-heights", 250, "--out", out, program="analyse")
    table, averages = out / "wind_distribution.csv", windy / "averages.csv"
    planes = (column(averages, "time_myr") == 10) & (abs(column(averages, "z_pc")) == 248)
    for name in ("mass_flux_msun_kpc2_myr", "energy_flux_erg_kpc2_myr"):
        assert column(table, name).sum() == pytest.approx(
            column(averages, f"outward_{name}")[planes].sum(), rel=1e-4)
    assert "640 pc" in refusal(windy, "--wind-heights", 700, "--out", out / "no", program="analyse")


def test_the_report_gives_the_loading_factors_and_the_resolved_fraction(windy, out):
    run(windy, "--no-renderings", "--out", out, program="report")
    page = (out / "index.html").read_text(encoding="utf-8")
    rows = [[re.sub("<.*?>", "", cell) for cell in re.findall("<t[dh].*?</t[dh]>", row)]
            for row in re.findall("<tr.*?</tr>", page, re.DOTALL)]

    def gained(name):
        values = column(windy / "history.csv", name)
        return values[100] - values[50]

    row, = (row[2:] for row in rows if row[:2] == ["480", "hot"] and len(row) == 8)
    scales = {"mass_through_480pc_msun": 100, "momentum_through_480pc_msun_km_s": 1.25e5,
              "energy_through_480pc_erg": 1e51, "metals_through_480pc_msun": 2}
    for cell, (name, scale) in zip(row, scales.items()):
        assert float(cell.split(" ± ")[0]) == pytest.approx(
            gained(f"hot_outward_{name}") / (scale * gained("supernovae")), rel=0.02), name

    with open(windy / "supernovae.csv", newline="") as table:
        late = [int(each["resolved"]) for each in csv.DictReader(table)
                if float(each["time_myr"]) >= 5 and each["resolved"]]
    assert [float(row[1]) for row in rows if row[0] == "Resolved [%]"] == pytest.approx(
        [100 * np.mean(late)], rel=0.01)
    assert (out / "figures/wind_distribution.png").exists()
