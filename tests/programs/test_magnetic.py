"""ismbox-mhd: its flags, its files, and its field through restarts and remaps."""

import os
import re

import h5py
import numpy as np
import pytest
from pytest import approx

from drivers import (MSUN, PC, SMALL, assert_same_results, column, refusal, run, settings,
                     snapshots, summary)
from test_mpi import mpi_run

MYR = 3.15576e13
FIELD = ("--field-x", 0.5, "--field-z", -0.3, "--field-beta", 4, "--field-noise", 1)
PERIODIC = ("--vertical-boundary", "periodic")
ROUNDING = {"double": 1e-12, "single": 1e-4}


def mhd(*flags):
    return run(*flags, program="mhd")


def on(ranks, *flags):
    """A build without MPI has only one."""
    return mpi_run(ranks, *flags, program="mhd") if "ISMBOX_MPIEXEC" in os.environ else mhd(*flags)


def dataset(snapshot, name):
    with h5py.File(snapshot) as file:
        return file["data/grid_0000000000"][name][:].astype(float)


def field(snapshot):
    """In µG, indexed (component, z, y, x)."""
    return 1e6 * np.array([dataset(snapshot, f"magnetic_field_{axis}") for axis in "xyz"])


def rms(values):
    return np.sqrt(3 * np.mean(values**2))


def net(values):
    return values.mean(axis=(1, 2, 3))


@pytest.fixture(scope="module", params=[("fv", "double"), ("fd", "double"),
                                        ("fv", "single", *PERIODIC),
                                        ("fd", "single", "--field-boundary", "vertical")],
                ids=lambda case: "-".join(case[:2]))
def stirred(request, tmp_path_factory):
    """It ends at a shear offset of two and a half cells."""
    scheme, precision, *ends = request.param
    folder = tmp_path_factory.mktemp("stirred") / "run"
    mhd(*SMALL, *FIELD, *ends, "--scheme", scheme, "--precision", precision, "--until", 0.625,
        "--resistivity", 0.002, "--ejecta-tracer", "true", "--out", folder)
    assert summary(folder)["supernovae"] > 0
    return folder


def test_the_tables_agree_with_the_snapshot(stirred):
    b = field(snapshots(stirred)[-1])
    result = summary(stirred)
    assert result["e_magnetic"] == approx(
        (1e-6 * rms(b))**2 / (8 * np.pi) * (1e3 * PC)**3 / 1e51, rel=1e-6)
    assert 0 < result["max_divergence"] < ROUNDING[settings(stirred)["precision"]]
    history, averages = stirred / "history.csv", stirred / "averages.csv"
    assert column(history, "e_magnetic_1e51erg_kpc3")[-1] == approx(result["e_magnetic"])
    assert column(history, "rms_field_ug")[-1] == approx(rms(b))
    assert column(history, "mean_field_z_ug") == approx(-0.3, rel=1e-5)
    planes = b.shape[1]
    assert column(averages, "rms_field_ug")[-planes:] == approx([*map(rms, b.swapaxes(0, 1))])
    snapshot = snapshots(stirred)[-1]
    stress = (dataset(snapshot, "density") * (1e5 * dataset(snapshot, "velocity_z"))**2
              + dataset(snapshot, "pressure") + 1e-12 * ((b**2).sum(0) - 2 * b[2]**2) / (8 * np.pi))
    assert column(averages, "momentum_flux_msun_km_s_kpc2_myr")[-planes:] == approx(
        stress.mean(axis=(1, 2)) * (1e3 * PC)**2 * MYR / (MSUN * 1e5), rel=1e-5)
    for axis, part in zip("xyz", b):
        name = f"mean_field_{axis}_ug"
        assert column(history, name)[-1] == approx(part.mean(), abs=1e-6)
        assert column(averages, name)[-planes:] == approx(part.mean(axis=(1, 2)), abs=1e-6)


def test_restarts_threads_and_ranks_give_the_same_bits(stirred, tmp_path, out):
    on(4, "--config", stirred / "config.toml", "--until", 0.25, "--out", out)
    mhd("--resume", "--until", 0.625, "--threads", 3, "--out", out)
    assert_same_results(stirred, out)
    flags = ("--from", stirred / "checkpoint.h5", "--resolution", 16, "--max-steps", 1)
    mhd(*flags, "--out", tmp_path / "whole")
    on(6, *flags, "--out", tmp_path / "divided")
    assert_same_results(tmp_path / "whole", tmp_path / "divided")


@pytest.mark.parametrize("scheme", ["fv", "fd"])
def test_local_steps_and_stars_give_the_same_bits_too(tmp_path, out, scheme):
    """Six ranks divide this box along both x and z."""
    flags = ("--resolution", 32, "--width", 512, "--length", 256, "--height", 1024, *FIELD,
             "--scheme", scheme, "--resistivity", 1e-3, "--type1-rate", 20, "--type1-height", 100,
             "--self-gravity", "true", "--star-formation", "true", "--snapshot-every", 1)
    mhd(*flags, "--until", 2, "--out", tmp_path / "whole")
    on(6, *flags, "--until", 1, "--out", out)
    on(4, "--resume", "--until", 2, "--out", out)
    assert_same_results(tmp_path / "whole", out)
    mhd(*flags, "--until", 2, "--local-steps", "false", "--out", tmp_path / "even")
    assert summary(out)["steps"] < 0.7 * summary(tmp_path / "even")["steps"]
    assert dataset(snapshots(out)[-1], "gravitational_potential").any()


@pytest.mark.parametrize("scheme", ["fv", "fd"])
def test_a_remap_keeps_the_field_and_its_flux_without_divergence(stirred, tmp_path, scheme):
    before = field(snapshots(stirred)[-1])
    tolerance = ROUNDING[settings(stirred)["precision"]] / 10 * rms(before)
    parent = stirred
    for name, resolution in (("fine", 32 / 3), ("uneven", 16), ("back", 32)):
        mhd("--from", parent / "checkpoint.h5", "--scheme", scheme, "--precision", "double",
            "--resolution", resolution, "--max-steps", 0, "--out", tmp_path / name)
        parent = tmp_path / name
        after = field(snapshots(parent)[0])
        assert summary(parent)["max_divergence"] < ROUNDING["double"]
        assert net(after) == approx(net(before), abs=tolerance)
        assert rms(after) == approx(rms(before), rel=0.05)
    assert rms(after - before) < 0.1 * rms(before - net(before)[:, None, None, None])


@pytest.mark.parametrize("scheme", ["fv", "fd"])
def test_reflecting_ends_keep_the_net_flux_on_any_ranks(tmp_path, out, scheme):
    flags = (*SMALL, "--vertical-boundary", "reflecting", "--field-y", 2, "--field-noise", 1,
             "--scheme", scheme, "--resistivity", 0.002)
    mhd(*flags, "--until", 0.5, "--out", tmp_path / "whole")
    on(6, *flags, "--until", 0.25, "--out", out)
    on(4, "--resume", "--until", 0.5, "--out", out)
    assert_same_results(tmp_path / "whole", out)
    assert not column(out / "history.csv", "energy_poynting_flux_erg").any()

    still = ("--angular-velocity", 0, "--shear-rate", 0, "--until", 3, "--out", tmp_path / "still")
    mhd(*flags, *still)
    flux = column(tmp_path / "still" / "history.csv", "mean_field_y_ug")
    assert flux == approx(flux[0], rel=1e-11)


def test_a_remap_says_how_much_it_changed_the_fields_energy(stirred, out):
    other = {"fv": "fd", "fd": "fv"}[settings(stirred)["scheme"]]
    done = mhd("--from", stirred / "checkpoint.h5", "--scheme", other, "--max-steps", 0,
               "--out", out)
    change = 100 * (summary(out)["e_magnetic"] / summary(stirred)["e_magnetic"] - 1)
    verb, said = re.search(r"(\w+) the magnetic energy by ([\d.]+)%", done.stdout).groups()
    assert float(said) * {"raised": 1, "lowered": -1}[verb] == approx(change, rel=0.05)


def test_the_same_grid_and_scheme_keep_the_very_field(stirred, out):
    flags = ("--from", stirred / "checkpoint.h5", *FIELD, "--scale-density", 2, "--out", out)
    done = mhd(*flags, "--max-steps", 1)
    assert "--field-noise has no effect, as the field comes from --from" in done.stderr
    assert np.array_equal(field(snapshots(out)[0]), field(snapshots(stirred)[-1]))
    assert settings(out)["resistivity"] == 0.002
    mhd(*flags, "--resume", "--max-steps", 2)
    assert summary(out)["steps"] == 2


def test_a_program_without_a_field_refuses_one(stirred, out):
    assert "a magnetic field, which ismbox-wsw cannot" in refusal(
        "--from", stirred / "checkpoint.h5", "--out", out)
    assert not out.exists()


@pytest.mark.parametrize("scheme", ["fv", "fd"])
def test_a_field_is_added_to_a_run_without_one(tmp_path, out, scheme):
    run(*SMALL, "--until", 0.3, "--out", tmp_path / "plain", program="rbn")
    assert "e_magnetic" not in summary(tmp_path / "plain")
    mhd("--from", tmp_path / "plain" / "checkpoint.h5", "--scheme", scheme, "--field-y", 2,
        "--field-noise", 0.5, "--resolution", 16, "--max-steps", 1, "--out", out)
    assert settings(out)["cooling"] == "rbn"
    random = field(snapshots(out)[0]) - np.array([0, 2, 0])[:, None, None, None]
    assert rms(random) == approx(0.5, rel=1e-10)
    # A potential that broke at the sliding edge would leave a sheet of strong field there.
    assert rms(random[..., [0, -1]]) == approx(0.5, rel=0.15)
    assert "--field-y is 2 in the run to resume" in refusal(
        "--resume", "--field-y", 3, "--out", out, program="mhd")


def test_noise_follows_the_seed_and_its_scale(tmp_path):
    def noise(name, *flags):
        mhd("--medium", "uniform", "--width", 256, "--resolution", 8, "--field-noise", 1e-3,
            "--field-noise-scale", 64, "--until", 0, *flags, "--out", tmp_path / name)
        return field(snapshots(tmp_path / name)[0])

    first = noise("first")
    assert rms(first) == approx(1e-3, rel=1e-10) and abs(net(first)).max() < 1e-15
    assert [part.std() for part in first] == approx([1e-3 / 3**0.5] * 3, rel=0.25)
    assert rms(noise("seed", "--seed", 2) - first) > 1e-3
    finer = noise("finer", "--resolution", 4, "--scheme", "fv")
    assert rms(finer.reshape(3, 32, 2, 32, 2, 32, 2).mean(axis=(2, 4, 6)) - first) < 2e-5


@pytest.mark.parametrize("scheme, error, ends", [("fv", 1e-10, 0), ("fd", 1e-3, 3)])
def test_beta_holds_at_every_height_and_thickens_the_disc(out, scheme, error, ends):
    """The stencil of fd meets the boundary's rule in the last three planes."""
    mhd("--resolution", 16, "--width", 128, "--height", 1024, "--field-beta", 2,
        "--surface-density", 10, "--scheme", scheme, "--until", 0, "--out", out)
    (snapshot,) = snapshots(out)
    b = 1e-6 * field(snapshot)
    assert not b[0].any() and not b[2].any()
    beta = dataset(snapshot, "pressure") / (b[1]**2 / (8 * np.pi))
    assert beta[ends:len(beta) - ends] == approx(2, rel=error)
    assert settings(out)["dispersion-squared"] == approx(1.5 * 66.7)
    assert column(out / "history.csv", "mass_msun")[0] == approx(10 * 128**2)


def test_resistivity_is_in_kpc_km_s(tmp_path):
    """Each mode of a weak field in gas at rest decays as exp(−ηk²t)."""
    mhd("--medium", "uniform", "--width", 256, "--resolution", 16, "--supernova-rate", 0,
        "--cooling", "none", "--temperature", 100, "--field-noise", 1e-6, "--resistivity", 0.1,
        "--until", 5, "--out", tmp_path)
    first, last = (np.fft.fftn(field(path)[2])[0, 0, 1] for path in snapshots(tmp_path))
    assert abs(last / first) == approx(
        np.exp(-0.1 * 1e3 * PC * 1e5 * (2 * np.pi / (256 * PC))**2 * 5 * MYR), rel=2e-3)


@pytest.mark.parametrize("medium", ["disc", "uniform"])
def test_gas_without_cooling_starts_warm(out, medium):
    mhd("--medium", medium, "--cooling", "none", "--resolution", 32, "--width", 288,
        "--height", 288, "--until", 0, "--out", out)
    assert dataset(snapshots(out)[0], "temperature")[4] == approx(1e4)


def test_the_alfven_limit_is_booked_and_reported(out):
    done = mhd(*SMALL, "--scheme", "fv", "--field-y", 10, "--max-alfven-speed", 20,
               "--until", 0.125, "--out", out)
    assert "--max-alfven-speed has added" in done.stderr
    mass = column(out / "history.csv", "mass_msun")
    assert column(out / "history.csv", "mass_alfven_limit_msun")[-1] == approx(
        mass[-1] - mass[0], rel=0.02)


def test_yt_reads_the_field_with_its_units(out):
    yt = pytest.importorskip("yt")
    mhd(*SMALL, "--field-x", 3, "--field-z", 4, "--until", 0, "--out", out)
    cells = yt.load(str(snapshots(out)[0])).all_data()
    assert cells["gas", "magnetic_field_strength"].to("uG").d == approx(5)
    assert cells["gas", "magnetic_pressure"].to("dyn/cm**2").d * 1e12 == approx(25 / (8 * np.pi))
    assert "magnetic_field_z" in (out / "snapshot_00000.xdmf").read_text()


@pytest.mark.parametrize("flag, value", [
    ("field-x", "nan"), ("field-z", -2e6), ("field-beta", 0), ("field-noise", -1),
    ("field-noise-scale", 8), ("resistivity", -1), ("max-alfven-speed", 0),
    ("field-boundary", "open"), ("hyper-resistivity", -1), ("resistivity", 1e26)])
def test_a_bad_value_is_refused_by_name(out, flag, value):
    assert f"--{flag} " in refusal(*SMALL, f"--{flag}", value, "--out", out, program="mhd")
    assert not out.exists()


def test_gas_and_field_that_nothing_damps_get_a_warning():
    def warnings(*flags):
        return mhd(*SMALL, "--dry-run", "--type1-rate", 0, "--type2-rate", 0,
                   "--hyper-resistivity", 1, *flags).stderr

    inviscid = ("--viscous-length", 0, "--conductive-length", 0)
    assert "little damps noise" in warnings(*inviscid)
    assert "--hyper-resistivity has no effect with no viscosity" in warnings(*inviscid)
    assert "little damps noise" not in warnings(*inviscid, "--scheme", "fv")
    assert warnings(*inviscid, "--hyper-diffusion", 0.5) == warnings() == ""


def test_a_program_without_a_field_names_the_one_that_has_it(out):
    assert "use ismbox-mhd" in refusal(*SMALL, "--field-y", 3, "--out", out)
