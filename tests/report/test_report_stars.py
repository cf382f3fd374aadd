"""The analysis and the report of a disc with self-gravity and stars."""

import json
import re

import h5py
import numpy as np
import pytest
from conftest import read_rows
from matplotlib.image import imread


@pytest.fixture(scope="module")
def starry(programs, tmp_path_factory):
    return programs.small_box(
        "wsw", tmp_path_factory.mktemp("runs") / "starry", "--surface-density", 60, "--until", 12,
        "--snapshot-every", 6, "--self-gravity", "true", "--star-formation", "true",
        "--precision", "single")


def history(folder, name):
    return np.array([float(row[name]) for row in read_rows(folder / "history.csv")])


def test_each_snapshots_weight_includes_its_own_self_gravity(programs, starry, tmp_path):
    programs.run("analyse", starry, "--since", 0, "--out", tmp_path)
    found = [float(row["midplane_weight_dyn_cm2"]) / 1.380649e-16
             for row in read_rows(tmp_path / "snapshots.csv")]
    assert found == pytest.approx(history(starry, "weight_k_cm3")[::12], rel=1e-5)


def test_the_report_gives_the_rate_of_star_formation(programs, starry, tmp_path):
    folder = tmp_path / "history-alone"  # It then draws few figures.
    folder.mkdir()
    for name in ("history.csv", "config.toml"):
        (folder / name).write_bytes((starry / name).read_bytes())
    programs.run("report", folder, "--no-renderings", "--out", tmp_path / "report")
    page = (tmp_path / "report" / "index.html").read_text(encoding="utf-8")

    stars = history(starry, "stars_msun")
    cells = re.findall(r">([^<]+)</td>", re.search(r"Star formation \[.*?</tr>", page)[0])
    expected = (stars[24] - stars[12]) / 6e6 / 0.512**2 / 1e-3
    assert expected > 1 and float(cells[0].split(" ± ")[0]) == pytest.approx(expected, rel=5e-3)
    assert "WSWa" not in page and "cannot be compared" not in page
    assert "divide by 94 M☉ of stars" in page
    published = re.findall(r"Star formation \[.*?</tr>", page)[1]
    assert re.findall(r'"paper">([^<]+)', published) == ["5.1", "2.7"]
    for name in ("star_formation", "regulation"):
        assert imread(tmp_path / "report" / "figures" / f"{name}.png")[..., :3].std() > 0.05


def test_the_mass_loading_takes_the_runs_own_mass_of_stars(programs, starry, tmp_path):
    for flags, mass in (((), 94), (("--mass-per-supernova", 100), 100)):
        programs.run("analyse", starry, *flags, "--out", tmp_path)
        result = json.loads((tmp_path / "analysis.json").read_text())
        row = read_rows(tmp_path / "outflows.csv", phase="all")[3]
        assert float(row["mass_loading"]) == pytest.approx(
            float(row["mass_flux_msun_kpc2_myr"]) / (mass * result["supernova_rate_kpc2_myr"]))


def test_the_pressure_of_a_magnetised_disc_has_the_fields_support(programs, tmp_path):
    run = programs.small_box("mhd", tmp_path / "run", "--field-y", 5, "--field-z", 2, "--until", 4,
                             "--snapshot-every", 4, "--self-gravity", "true",
                             "--star-formation", "true")
    support = history(run, "midplane_magnetic_support_k_cm3") * 1.380649e-16
    assert support[0] * 1e12 == pytest.approx((25 - 4) / (8 * np.pi))
    with h5py.File(run / "snapshot_00001.h5") as file:
        gas = {name: values[15:17] for name, values in file["data/grid_0000000000"].items()}
    x, y, z = (gas[f"magnetic_field_{axis}"] for axis in "xyz")
    stress = (x**2 + y**2 - z**2) / (8 * np.pi)
    assert support[-1] / stress.mean() == pytest.approx(1)

    programs.run("report", run, "--since", 4, "--no-renderings", "--out", tmp_path)
    page = (tmp_path / "index.html").read_text(encoding="utf-8")

    def shown(label):
        cell = re.search(f"<td[^>]*>{label}[^<]*</td><td>([^<]*)", page)[1]
        return pytest.approx(float(cell) * 1e3 * 1.380649e-16, rel=5e-3, abs=0)

    turbulent = gas["density"] * (1e5 * gas["velocity_z"])**2
    assert np.mean(gas["pressure"] + turbulent + stress) == shown("Pressure")
    cool = gas["temperature"] < 2e4
    assert stress[cool].mean() == shown("Magnetic pressure of gas under")
    assert turbulent[cool].mean() == shown("Turbulent pressure of gas under")
