"""The fluxes and the frames that a run records."""

import os
import shutil

import h5py
import numpy as np
import pytest

from drivers import (BOLTZMANN, KPC2_MYR, MSUN, PC, PROTON, SMALL, column, fields, refusal, run,
                     snapshots)

FILMED = (*SMALL, "--scheme", "fv", "--injection", "paper", "--type2-rate", 100,
          "--slices-every", 0.25)


def frames(folder):
    """The pictures of each frame, by its file's name."""
    found = {}
    for path in sorted(folder.glob("slices/*.h5")):
        with h5py.File(path) as file:
            found[path.name] = {f"{group}/{name}": picture[()].tobytes()
                                for group in file for name, picture in file[group].items()}
    return found


@pytest.fixture(scope="module")
def filmed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("filmed") / "run"
    run(*FILMED, "--until", 2, "--checkpoint-every", 1, "--out", folder)
    return folder


def test_the_fluxes_are_those_of_the_snapshot(filmed):
    gas = fields(snapshots(filmed)[-1])
    rho, u = gas["density"], 1e5 * np.array([gas[f"velocity_{axis}"] for axis in "xyz"])
    pressure = rho * BOLTZMANN * gas["temperature"] / (0.62 * PROTON)
    fluxes = {"mass_flux_msun": rho * u[2] / MSUN,
              "momentum_flux_msun_km_s": (rho * u[2] ** 2 + pressure) / (MSUN * 1e5),
              "energy_flux_erg": (rho * (u**2).sum(0) / 2 + 2.5 * pressure) * u[2]}
    phase = np.digitize(gas["temperature"], [500, 5e5])
    assert (phase == 2).any()
    last = column(filmed / "averages.csv", "time_myr") == 2
    for name, flux in fluxes.items():
        for prefix, chosen in (("", 1), ("cold_", phase == 0), ("warm_", phase == 1),
                               ("hot_", phase == 2)):
            assert column(filmed / "averages.csv",
                          f"{prefix}{name}_kpc2_myr")[last] == pytest.approx(
                np.mean(flux * chosen, axis=(1, 2)) * KPC2_MYR, rel=1e-6)


def test_a_frame_shows_the_snapshot(filmed):
    gas = fields(snapshots(filmed)[-1])
    n = gas["density"] / PROTON
    electrons = 0.86 * n * (gas["temperature"] >= 1e4)
    with h5py.File(max(filmed.glob("slices/*"))) as frame:
        assert frame.attrs["time_myr"] == pytest.approx(2)
        for name, expected in (("xz/density_cm3", n[:, 5]),
                               ("xy/temperature_k", gas["temperature"][5]),
                               ("xy/velocity_z_km_s", gas["velocity_z"][5]),
                               ("along_y/column_density_cm2", 32 * PC * n.sum(1)),
                               ("along_z/column_density_cm2", 32 * PC * n.sum(0)),
                               ("along_y/emission_measure_pc_cm6", 32 * (electrons**2).sum(1)),
                               ("along_z/emission_measure_pc_cm6", 32 * (electrons**2).sum(0))):
            assert frame[name][()] == pytest.approx(expected, rel=2e-7), name
    assert len(frames(filmed)) == 9


def test_frames_do_not_change_the_run(filmed, out):
    run(*FILMED[:-2], "--until", 2, "--out", out)
    assert (out / "history.csv").read_text() == (filmed / "history.csv").read_text()
    assert not (out / "slices").exists()
    assert "--slices-every" in refusal(*SMALL, "--slices-every", 0, "--out", out / "other")


def test_frames_across_a_restart(filmed, out):
    shutil.copytree(filmed, out)
    (out / "checkpoint.previous.h5").replace(out / "checkpoint.h5")
    (out / "slices" / "notes.txt").write_text("mine")
    run("--resume", "--until", 1.5, "--out", out)
    assert (len(frames(out)), len(list(out.glob("slices/*.superseded")))) == (7, 2)
    run("--resume", "--until", 2, "--threads", 2, "--out", out)
    assert frames(out) == frames(filmed)
    assert not list(out.glob("slices/*.superseded"))
    run(*SMALL, "--max-steps", 0, "--overwrite", "--out", out)
    assert os.listdir(out / "slices") == ["notes.txt"]


@pytest.mark.skipif("ISMBOX_MPIEXEC" not in os.environ, reason="the programs have no MPI")
def test_frames_and_fluxes_on_several_ranks(filmed, out):
    from test_mpi import mpi_run

    mpi_run(6, *FILMED, "--until", 2, "--out", out)
    assert frames(out) == frames(filmed)
    assert (out / "averages.csv").read_text() == (filmed / "averages.csv").read_text()


@pytest.mark.parametrize("scheme", ["fv", "fd"])
def test_gauges_at_the_ends_match_the_ledger(out, scheme):
    run(*SMALL, "--scheme", scheme, "--type2-rate", 100, "--flux-heights", "64,80,176",
        "--until", 2, "--out", out)
    for name in ("mass_{}_msun", "energy_{}_erg"):
        bottom, top, ledger = (column(out / "history.csv", name.format(account))[-1]
                               for account in ("through_-176pc", "through_176pc", "boundary"))
        assert ledger != 0
        assert bottom - top == pytest.approx(ledger, rel=1e-10)
    # The columns are named as asked, though 64 pc is half way between two faces.
    assert all(column(out / "history.csv", f"mass_through_{z}pc_msun")[-1] for z in (-64, 64))
    for side in ("", "-"):  # The two sides must choose alike: the face at 80 pc.
        asked, face = (column(out / "history.csv", f"mass_through_{side}{z}pc_msun")
                       for z in (64, 80))
        assert list(asked) == list(face)
    assert "--flux-heights" in refusal(*SMALL, "--flux-heights", 900, "--out", out / "other")


def test_the_ejecta_are_in_every_record(out):
    run(*FILMED, "--ejecta-tracer", "true", "--until", 1, "--out", out)
    with h5py.File(snapshots(out)[-1]) as file, h5py.File(max(out.glob("slices/*"))) as frame:
        share, rho, u = (file["data/grid_0000000000"][name][()]
                         for name in ("ejecta_fraction", "density", "velocity_z"))
        assert frame["xy/ejecta_fraction"][()] == pytest.approx(share[5])
    mass = np.sum(share * rho) * (32 * PC) ** 3 / MSUN
    assert mass == pytest.approx(column(out / "history.csv", "ejecta_msun")[-1]) and mass > 4
    assert column(out / "averages.csv", "ejecta_flux_msun_kpc2_myr")[-11:] == pytest.approx(
        np.mean(share * rho * u, axis=(1, 2)) * 1e5 * KPC2_MYR / MSUN)
