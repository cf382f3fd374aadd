"""Snapshots through their real readers."""

import json
import shutil
import subprocess
import sys
from importlib.util import find_spec

import h5py
import numpy as np
import pytest

from drivers import (DATA, FIELDS, MSUN, PROTON, SMALL, column, fields, run, snapshots, totals)

SITE = (96, -64, 32)  # A corner of the grid, which differs along each axis.


@pytest.fixture(scope="module", params=["double", "single"])
def blast(request, tmp_path_factory):
    """A box of 14 x 10 x 12 cells, just after one explosion."""
    folder = tmp_path_factory.mktemp("blast") / "a run & <more>"
    listed = folder.parent / "list.csv"
    listed.write_text("time_myr,x_pc,y_pc,z_pc\n0.25,{},{},{}\n".format(*SITE))
    run(*SMALL, "--width", 448, "--height", 384, "--supernova-list", listed, "--until", 0.25,
        "--injection", "paper", "--precision", request.param, "--out", folder)
    return folder


def check_blast(folder, centres, gas):
    """`centres` is 3 x n in pc, and `gas` holds n values of each field."""
    assert centres.min(axis=1) == pytest.approx([-208, -144, -176])
    assert centres.max(axis=1) == pytest.approx([208, 144, 176])
    offsets = centres - np.array(SITE)[:, None]
    assert abs(offsets[:, gas["temperature"].argmax()]) == pytest.approx([16, 16, 16])
    central = (abs(offsets) < 17).all(axis=0)
    for axis, offset in zip("xyz", offsets):
        assert (gas[f"velocity_{axis}"] * np.sign(offset))[central].min() > 10
    mass = gas["density"].sum(dtype=float) * (32 * 3.0856775814913673e18)**3 / MSUN
    assert mass == pytest.approx(column(folder / "history.csv", "mass_msun")[-1], rel=1e-6)


def test_yt_reads_positions_units_and_mass(blast):
    import yt
    yt.set_log_level("error")
    data = yt.load(str(snapshots(blast)[-1]))
    assert float(data.current_time.to("Myr")) == pytest.approx(0.25)
    cells = data.all_data()
    units = ("g/cm**3", "km/s", "km/s", "km/s", "K")
    check_blast(blast, np.array([cells["index", axis].to("pc") for axis in "xyz"]),
                {name: cells["gas", name].to(unit).d for name, unit in zip(FIELDS, units)})
    assert float(cells["gas", "mass"].to("g").d.sum()) == pytest.approx(
        totals(snapshots(blast)[-1])[0][0], rel=1e-6)


READ_XDMF = """
import json, sys
from vtkmodules.vtkIOXdmf2 import vtkXdmfReader
reader = vtkXdmfReader()
reader.SetFileName(sys.argv[1])
reader.Update()
grid = reader.GetOutputDataObject(0)
cells = range(grid.GetNumberOfCells())
arrays = {name: grid.GetCellData().GetArray(name) for name in sys.argv[2:]}
print(json.dumps({"bounds": [grid.GetCell(n).GetBounds() for n in cells],
                  **{name: [a.GetValue(n) for n in cells] for name, a in arrays.items()}}))
"""


@pytest.mark.skipif(not find_spec("paraview"), reason="python3-paraview is not installed")
def test_paraview_reads_positions_and_mass(blast):
    path = snapshots(blast)[-1].with_suffix(".xdmf")
    done = subprocess.run([sys.executable, "-c", READ_XDMF, path, *FIELDS], capture_output=True,
                          text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    read = {name: np.array(values) for name, values in json.loads(done.stdout).items()}
    check_blast(blast, read["bounds"].reshape(-1, 3, 2).mean(axis=2).T, read)


def test_a_snapshot_records_its_run(finished):
    with h5py.File(snapshots(finished)[-1]) as file:
        record = file["ismbox"]
        assert record["settings"][()].decode() == (finished / "config.toml").read_text()
        assert record.attrs["library_version"].decode() in run("--version").stdout
        assert list(record["cooling_table"][0]) == [10, 3.7e16, 2.12]
        # S L_x t, with 1 km/s = 1.02271 pc/Myr.
        assert record.attrs["shear_offset_pc"] == pytest.approx(-0.3 * 416 * 1.022712 % 320, 1e-6)


def test_the_averages_and_the_history_are_those_of_the_snapshot(finished):
    gas = fields(snapshots(finished)[-1])
    averages = finished / "averages.csv"
    last = column(averages, "time_myr") == 1
    assert list(column(averages, "z_pc")[last]) == list(range(-160, 161, 32))
    for name, values in (("density_cm3", gas["density"] / PROTON),
                         ("temperature_k", gas["temperature"]),
                         ("velocity_z_km_s", gas["velocity_z"])):
        assert column(averages, name)[last] == pytest.approx(values.mean(axis=(1, 2)), rel=1e-7)
    energy = column(finished / "history.csv", "energy_erg")[-1]
    assert totals(snapshots(finished)[-1])[0][4] == pytest.approx(energy, rel=1e-12)


def test_the_layout_of_version_1_still_holds(finished):
    def layout(path):
        with h5py.File(path) as file:
            names = []
            file.visit(names.append)
            return {(name, key) for name in names for key in ("", *file[name].attrs)}

    assert layout(DATA / "version1" / "snapshot_00001.h5") <= layout(snapshots(finished)[0])


def test_the_checkpoint_of_version_1_still_resumes(out):
    out.mkdir()
    shutil.copy(DATA / "version1" / "checkpoint.h5", out)
    run("--from", out / "checkpoint.h5", "--max-steps", 0, "--out", out.parent / "copy")
    stored = fields(DATA / "version1" / "snapshot_00001.h5")
    for name, values in fields(snapshots(out.parent / "copy")[0]).items():
        assert np.allclose(values, stored[name], rtol=1e-5, atol=0), name

    run("--resume", "--until", 2, "--out", out)
    assert column(out / "history.csv", "time_myr")[-1] == 2
    assert abs(column(out / "history.csv", "mass_residual_msun")[-1]) < 1
