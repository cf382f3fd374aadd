"""ismbox-import on made-up data of other codes, and snapshots in yt."""

import itertools
import json
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import read_rows
from pytest import approx
from reference import BOLTZMANN, KPC, PROTON_MASS

yt = pytest.importorskip("yt")
yt.set_log_level("critical")

RELEASED = Path(__file__).parents[1] / "data" / "version1" / "snapshot_00001.h5"
# A unit of pressure is 1e-14 dyn/cm², and one of time 97.78 Myr.
UNITS = ("--length-unit", "100 pc", "--density-unit", "1e-24 g/cm**3", "--velocity-unit", "km/s")
KNOWN = (*UNITS, "--mean-molecular-weight", 1.3, "--shear-rate", 0)
FIELD = np.array([1.0, -2.0, 3.0])  # Its pressure is B²/2.
GAUSS = np.sqrt(4 * np.pi * 1e-14)


def write_blocks(path, time=0.1, conserved=False):
    """A box of 2 × 2 × 4 in the layout of Athena++, with one of its blocks refined. The density and
    the pressure are linear, so their mean over any cell is their value at its centre."""
    blocks = [(0, place) for place in itertools.product((0, 1), (0, 1), range(4)) if any(place)]
    blocks += [(1, place) for place in itertools.product((0, 1), repeat=3)]
    faces = np.array([[(np.linspace(0, 1, 5) + n) / 2**level - half
                       for n, half in zip(place, (1, 1, 2))] for level, place in blocks])
    centres = (faces[..., 1:] + faces[..., :-1]) / 2
    z, y, x = np.array([np.meshgrid(*each[::-1], indexing="ij") for each in centres]).swapaxes(0, 1)
    rho, p, one = 10 + x + 2 * y + 3 * z, 50 + x, np.ones_like(x)
    u = [4 * one, -2.5 * x, 7 * one]
    gas = {"rho": rho, "press": p, "vel1": u[0], "vel2": u[1], "vel3": u[2], "r0": one / 4}
    if conserved:
        gas = {"dens": rho, "Etot": 1.5 * p + (rho * np.square(u).sum(0) + FIELD @ FIELD) / 2,
               **{f"mom{n + 1}": rho * u[n] for n in range(3)}}
    with h5py.File(path, "w") as file:
        file["gas"], file["B"] = list(gas.values()), [each * one for each in FIELD]
        file["Levels"], file["LogicalLocations"] = zip(*blocks)
        for axis, half in enumerate((1, 1, 2)):
            file[f"x{axis + 1}f"] = faces[:, axis]
            file.attrs[f"RootGridX{axis + 1}"] = [-half, half, 1.0]
        file.attrs.update(
            RootGridSize=[8, 8, 16], MeshBlockSize=[4, 4, 4], NumMeshBlocks=len(blocks), MaxLevel=1,
            Time=time, Coordinates=np.bytes_("cartesian"), DatasetNames=np.array([b"gas", b"B"]),
            NumVariables=[len(gas), 3], VariableNames=np.array([*gas, "Bcc1", "Bcc2", "Bcc3"], "S"))
    return path


def read(path):
    with h5py.File(path) as file:
        return ({name: field[()] for name, field in file["data/grid_0000000000"].items()},
                {**file["ismbox"].attrs, **file["simulation_parameters"].attrs})


@pytest.fixture
def importer(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "examples" / "import")
    from ismbox_import import command
    return lambda *arguments: command.main([*map(str, arguments)], Path())


@pytest.mark.parametrize("conserved", [False, True])
def test_refined_blocks_become_one_grid(importer, tmp_path, conserved):
    blocks = write_blocks(tmp_path / "a.athdf", conserved=conserved)
    assert importer(blocks, *KNOWN, "--resolution", 25, "--out", tmp_path / "out") == 0
    gas, facts = read(tmp_path / "out" / "snapshot_00000.h5")
    z, y, x = (np.indices((16, 8, 8)).T + 0.5 - [8, 4, 4]).T / 4
    rho = 10 + x + 2 * y + 3 * z
    assert gas["density"] * 1e24 == approx(rho, rel=1e-7)
    assert gas["temperature"] == approx((50 + x) / rho * 1e10 * 1.3 * PROTON_MASS / BOLTZMANN)
    assert gas["velocity_z"] == approx(7 + 0 * z)
    assert gas["magnetic_field_y"] / GAUSS == approx(-2 + 0 * z)
    assert facts["current_time"] == approx(9.777922)
    assert facts["domain_right_edge"] == approx([100, 100, 200])


@pytest.mark.parametrize("resolution, shape",
                         [([], (32, 16, 16)), (["--resolution", 40], (10, 5, 5))])
def test_resampling_conserves_mass_and_momentum(importer, tmp_path, resolution, shape):
    assert importer(write_blocks(tmp_path / "a.athdf"), *KNOWN, *resolution, "--out", tmp_path) == 0
    gas, _ = read(tmp_path / "snapshot_00000.h5")
    assert gas["density"].shape == shape
    assert gas["density"].mean() * 1e24 == approx(10, rel=1e-7)
    assert gas["pressure"].mean() * 1e14 == approx(50, rel=1e-7)
    # −2.5⟨x²⟩ over the centres of the cells, a sixteenth of which are half as wide.
    assert np.mean(gas["density"] * gas["velocity_y"]) * 1e24 == approx(
        -2.5 * (1 / 3 - (15 / 16 + 1 / 64) / 16 / 12), rel=1e-7)


def test_imported_data_are_analysed_with_their_shear_field_and_tracer(programs, tmp_path):
    files = [write_blocks(tmp_path / f"{name}.athdf", time)
             for name, time in (("a", 0.2), ("b", 0.1))]
    out = tmp_path / "run"
    programs.run("import", *files, *KNOWN, "--shear-rate", -25, "--velocity-includes-shear", "true",
                 "--tracer", "metals=r0", "--disc-acceleration", 0, "--disc-height", 1,
                 "--halo-acceleration", 1e-9, "--halo-height", 1000, "--resolution", 25,
                 "--out", out)
    gas, facts = read(out / "snapshot_00000.h5")
    assert abs(gas["velocity_y"]).max() < 1e-6
    assert facts["shear_offset_pc"] == approx(150)  # −2.5 × 2 × 0.1 of 100 pc, in a period of 200.

    programs.run("analyse", out, "--ionised-above", 0, "--out", tmp_path)
    result = json.loads((tmp_path / "analysis.json").read_text())
    assert result["e_magnetic"] == approx(7e-14 * KPC**3 / 1e51)
    assert result["midplane_support_dyn_cm2"] * 1e14 == approx(50 + 10 * 49 + 7 - 9)
    # ρ g z²/2 up to 200 pc, less half of the weight of the cell next to the mid-plane.
    assert result["midplane_weight_dyn_cm2"] / (1e-23 * 1e-12 * KPC / 1e3) == approx(
        200**2 / 2 - 12.5 * 25 / 2)
    row, *_ = read_rows(tmp_path / "fluxes.csv", phase="all")
    assert float(row["metals_flux_msun_kpc2_myr"]) == approx(
        float(row["mass_flux_msun_kpc2_myr"]) / 4)
    power = [float(row["power"])
             for row in read_rows(tmp_path / "spectra.csv", quantity="magnetic_field_ug")]
    assert power[0] == approx(sum(power)) == 14 * (GAUSS * 1e6) ** 2
    with h5py.File(tmp_path / "maps.h5") as maps:
        assert maps["along_z/rotation_measure_rad_m2"][()].mean() == approx(
            0.812 * 0.86 * 1e-23 / PROTON_MASS * 3 * GAUSS * 1e6 * 400, rel=1e-3)

    cells = yt.load(str(out / "snapshot_00000.h5")).all_data()
    assert cells["gas", "magnetic_field_z"].to("gauss").d / GAUSS == approx(3)
    assert cells["gas", "pressure"].to("dyn/cm**2").d.mean() * 1e14 == approx(50)


def test_a_file_that_holds_its_units_and_mu_needs_no_flag_for_them(importer, tmp_path):
    rho, temperature = 1e-24 * (1 + np.random.default_rng(1).random((2, 4, 6, 8)))
    temperature *= 1e28
    fields = {"density": (rho, "g/cm**3"), "temperature": (temperature, "K"),
              "pressure": (rho * BOLTZMANN * temperature / (2.3 * PROTON_MASS), "dyn/cm**2"),
              **{f"velocity_{axis}": (0 * rho + 3, "km/s") for axis in "xyz"}}
    data = yt.load_uniform_grid(fields, rho.shape, "kpc", np.array([[0, 0.4], [0, 0.6], [1, 1.8]]))
    saved = data.covering_grid(0, data.domain_left_edge, rho.shape).save_as_dataset(
        str(tmp_path / "cube.h5"), [("gas", name) for name in fields])
    assert importer(saved, "--shear-rate", 0, "--out", tmp_path) == 0
    gas, facts = read(tmp_path / "snapshot_00000.h5")
    assert facts["mean_molecular_weight"] == approx(2.3)
    assert gas["temperature"] == approx(temperature.T)
    assert facts["domain_right_edge"] == approx([200, 300, 400])


def test_particles_are_laid_on_the_grid(importer, tmp_path, monkeypatch):
    places = (np.indices((12, 12, 12)).reshape(3, -1) + 0.5) * 10
    one = np.ones(places.shape[1])
    fields = {"particle_mass": (1e-24 * (KPC / 100)**3 * one, "g"),
              "density": (1e-24 * one, "g/cm**3"),
              "smoothing_length": (30 * one, "pc"), "temperature": (5e3 * one, "K")}
    for axis, place in zip("xyz", places):
        fields |= {f"particle_position_{axis}": (place, "pc"),
                   f"particle_velocity_{axis}": (2 * one, "km/s")}
    data = yt.load_particles(fields, "pc", np.array([[0, 120.0]] * 3))
    monkeypatch.setattr(yt, "load", lambda path: data)
    assert importer(tmp_path, *KNOWN[len(UNITS):], "--resolution", 30, "--out", tmp_path) == 0
    gas, _ = read(tmp_path / "snapshot_00000.h5")
    for name, value in (("density", 1e-24), ("temperature", 5e3), ("velocity_x", 2)):
        assert gas[name] / value == approx(1, rel=1e-2)


def test_a_released_snapshot_gains_its_pressure(importer, tmp_path):
    from ismbox_import import load

    old, old_facts = read(RELEASED)
    pressure = old["density"].astype(float) * BOLTZMANN * old["temperature"] / (0.62 * PROTON_MASS)
    assert importer(RELEASED, "--out", tmp_path) == 0
    new, facts = read(tmp_path / "snapshot_00000.h5")
    assert new["pressure"] / pressure == approx(1)
    assert new["velocity_y"] == approx(old["velocity_y"])
    for name in ("shear_offset_pc", "current_time", "gamma", "periodic_z", "cooling"):
        assert facts[name] == old_facts[name]
    for path in (RELEASED, tmp_path / "snapshot_00000.h5"):
        cells = load(path).index.grids[0]
        sound = np.sqrt(5 / 3 * pressure / old["density"])
        speed = 1e5 * np.linalg.norm([old[f"velocity_{axis}"] for axis in "xyz"], axis=0)
        assert cells["gas", "thermal_energy_density"].to("erg/cm**3").d.T / pressure == approx(1.5)
        assert cells["gas", "mach_number"].d.T == approx(speed / sound, rel=1e-5)


def test_yt_alone_finds_the_pressure_of_a_run(box_run):
    path = max(box_run.glob("snapshot_*.h5"))
    gas, _ = read(path)
    pressure = gas["density"] * BOLTZMANN * gas["temperature"] / (0.62 * PROTON_MASS)
    cells = yt.load(str(path)).index.grids[0]
    assert cells["gas", "pressure"].to("dyn/cm**2").d.T / pressure == approx(1)
    assert cells["gas", "specific_thermal_energy"].to("erg/g").d.T == approx(
        1.5 * pressure / gas["density"])
    with h5py.File(path) as file:
        assert file["gridded_data_format"].attrs["format_version"] == 1
        assert {*file["field_types"], "magnetic_unit"} < set(file["dataset_units"])


def test_what_is_missing_or_wrong_is_refused(importer, tmp_path, capsys):
    def refusal(*arguments, out=tmp_path / "out"):
        before = sorted(out.glob("*"))
        assert importer(*arguments, "--out", out) == 1
        assert sorted(out.glob("*")) == before
        message, = capsys.readouterr().err.splitlines()
        return message

    blocks = write_blocks(tmp_path / "a.athdf")
    bare = refusal(blocks)
    assert all(flag in bare
               for flag in ("--length-unit", "--mean-molecular-weight", "--shear-rate"))
    assert "--velocity-includes-shear" in refusal(blocks, *KNOWN, "--shear-rate", -25)
    assert "must be a length" in refusal(blocks, *KNOWN, "--length-unit", "3")
    assert "units take three flags" in refusal(blocks, *KNOWN, "--time-unit", "Myr")
    assert "it has Bcc1" in refusal(blocks, *KNOWN, "--tracer", "dye=r1")
    assert "more than a side" in refusal(blocks, *KNOWN, "--resolution", 300)
    assert "both of 9.77792 Myr" in refusal(blocks, blocks, *KNOWN)
    assert "yt cannot read" in refusal(__file__)
    assert "does not exist" in refusal(tmp_path / "missing")
    with h5py.File(write_blocks(tmp_path / "b.athdf", 0.2), "r+") as file:
        file["gas"][0, 0, 0, 0, 0] = -1
    assert "b.athdf: the density is -1e-24 at (-93.75, -93.75, -93.75) pc" in refusal(
        blocks, tmp_path / "b.athdf", *KNOWN)

    shutil.copy(RELEASED, tmp_path)
    assert "would be lost" in refusal(blocks, *KNOWN, "--overwrite", out=tmp_path)
    assert importer(RELEASED, "--out", tmp_path / "out") == 0
    assert "--overwrite" in refusal(blocks, *KNOWN)
    assert importer(blocks, *KNOWN, "--overwrite", "--out", tmp_path / "out") == 0
