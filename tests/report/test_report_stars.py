"""The analysis and the report of a disc with self-gravity and stars."""

import re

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
    assert cells[1:] == ["5.1", "2.35"]
    assert "Another model: its supernovae come from the stars" in page
    for name in ("star_formation", "regulation"):
        assert imread(tmp_path / "report" / "figures" / f"{name}.png")[..., :3].std() > 0.05
