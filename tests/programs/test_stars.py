"""--self-gravity and --star-formation, as users run them."""

import os
import shutil

import h5py
import numpy as np
import pytest

from drivers import (BOLTZMANN, G, MSUN, PC, ROOT, SMALL, assert_same_results, column, fields,
                     refusal, run, snapshots, summary)
from test_settings import dry_settings

# So heavy a disc, and such eager stars, that their supernovae come within 6 Myr.
STARRY = ("--resolution", 32, "--width", 416, "--height", 352, "--shear-rate", -300,
          "--angular-velocity", 300, "--surface-density", 300, "--self-gravity", "true",
          "--star-formation", "true", "--star-heating", "true", "--star-efficiency", 0.05,
          "--star-cluster-mass", 3000, "--star-mass-per-supernova", 1000, "--star-fade", 3,
          "--snapshot-every", 3)
FV = (*STARRY, "--length", 320, "--scheme", "fv", "--precision", "single")
FD = (*STARRY, "--length", 288, "--scheme", "fd", "--vertical-boundary", "periodic")


@pytest.fixture(scope="module")
def starry(tmp_path_factory):
    folder = tmp_path_factory.mktemp("starry") / "run"
    run(*FV, "--until", 6, "--out", folder)
    return folder


def clusters(snapshot):
    with h5py.File(snapshot) as file:
        return {name: values[:] for name, values in file["particles/star_clusters"].items()}


def potential(snapshot):
    with h5py.File(snapshot) as file:
        return file["data/grid_0000000000/gravitational_potential"][:]


def assert_same_stars(first, second):
    assert_same_results(first, second)
    assert (first / "star_clusters.csv").read_text() == (second / "star_clusters.csv").read_text()
    for path in snapshots(first):
        np.testing.assert_equal(clusters(path), clusters(second / path.name))
        np.testing.assert_equal(potential(path), potential(second / path.name))


def test_the_table_the_history_and_the_snapshot_agree(starry):
    def last(name):
        return column(starry / "history.csv", name)[-1]

    births, now = starry / "star_clusters.csv", clusters(snapshots(starry)[-1])
    assert list(column(births, "cluster")) == list(now["cluster"])
    assert len(now["cluster"]) == last("clusters") > 20
    assert column(births, "mass_msun") == pytest.approx(now["birth_mass_msun"], rel=1e-13)
    assert column(births, "density_cm3").min() > 10
    assert last("stars_msun") == pytest.approx(now["birth_mass_msun"].sum(), rel=1e-12)
    assert last("stars_msun") == pytest.approx(-last("mass_star_formation_msun"), rel=1e-12)
    assert abs(summary(starry)["mass_residual"]) < 1e-6
    assert abs(now["x_pc"]).max() <= 208 and abs(now["y_pc"]).max() <= 160

    owners, times = (column(starry / "supernovae.csv", name) for name in ("cluster", "time_myr"))
    imposed = (owners == 0) & (column(starry / "supernovae.csv", "type") == 2)
    assert times[imposed].max(initial=0) < 3
    own = owners[owners > 0].astype(int)
    assert len(own) > 3
    assert list(np.bincount(own - 1, minlength=len(now["cluster"]))) == list(now["supernovae"])
    assert (times[owners > 0] - now["birth_time_myr"][own - 1]).min() > 3.4
    assert now["mass_msun"] == pytest.approx(now["birth_mass_msun"] - 4 * now["supernovae"])


def test_the_potential_is_that_of_the_gas_alone(starry):
    last = snapshots(starry)[-1]
    phi, density = 1e10 * potential(last).astype(float), fields(last)["density"].astype(float)
    assert clusters(last)["mass_msun"].sum() * MSUN > 1e-3 * density.sum() * (32 * PC) ** 3
    laplacian = sum(np.roll(phi, step, axis) - phi for axis in range(3) for step in (-1, 1))
    error = (laplacian / (32 * PC) ** 2 / (4 * np.pi * G) - density)[1:-1, :, 1:-1]
    assert abs(error).max() < 1e-5 * density.max()


def test_the_first_weight_is_that_of_a_slab(out):
    """Without the galaxy's gravity the gas is even, and weighs ½πGΣ² (1 − z²/h²) above z."""
    run(*SMALL[:8], "--self-gravity", "true", "--disc-acceleration", 0, "--halo-acceleration", 0,
        "--surface-density", 20, "--until", 0, "--out", out)
    expected = np.pi / 2 * G * (20 * MSUN / PC**2) ** 2 * (1 - 1 / 11**2)
    assert column(out / "history.csv", "weight_k_cm3") * BOLTZMANN == pytest.approx([expected])
    with h5py.File(snapshots(out)[0]) as file:
        top = file["ismbox/gravity_cm_s2"][-1]
    assert top == pytest.approx(-2 * np.pi * G * 20 * MSUN / PC**2 * 10 / 11, rel=1e-6, abs=0)


def test_a_resumed_run_has_the_same_stars(starry, out):
    run(*FV, "--until", 6, "--max-steps", summary(starry)["steps"] * 4 // 5, "--out", out)
    assert 0 < column(out / "history.csv", "clusters")[-1]
    # The first resumption is lost, so its rows must be cut.
    shutil.copy(out / "checkpoint.h5", out.parent / "kept.h5")
    run("--resume", "--max-steps", summary(starry)["steps"] - 1, "--threads", 2, "--out", out)
    shutil.copy(out.parent / "kept.h5", out / "checkpoint.h5")
    run("--resume", "--max-steps", 10**6, "--threads", 3, "--out", out)
    assert_same_stars(starry, out)


@pytest.mark.skipif("ISMBOX_MPIEXEC" not in os.environ, reason="needs MPI")
@pytest.mark.parametrize("program, ranks, flags", [("wsw", 4, FV), ("wsw", 3, FD),
                                                   ("mhd", 2, (*FV, "--field-beta", 3))])
def test_ranks_have_the_same_stars(tmp_path, program, ranks, flags):
    from test_mpi import mpi_run

    run(*flags, "--until", 4.5, "--out", tmp_path / "one", program=program)
    mpi_run(ranks, *flags, "--until", 4.5, "--out", tmp_path / "many", program=program)
    assert len(clusters(snapshots(tmp_path / "one")[-1])["cluster"]) > 5
    assert_same_stars(tmp_path / "one", tmp_path / "many")


def test_a_run_from_a_checkpoint_takes_the_clusters_along(starry, out):
    parent = ("--from", starry / "checkpoint.h5", "--until", 6.5)
    run(*parent, "--resolution", 16, "--star-efficiency", 0, "--out", out)
    np.testing.assert_equal(clusters(snapshots(out)[0]), clusters(snapshots(starry)[-1]))
    types, owners = (column(out / "supernovae.csv", name) for name in ("type", "cluster"))
    assert (types == 2).any() and (owners[types == 2] > 0).all()
    assert "clusters of --from are left behind" in run(
        *parent, "--star-formation", "false", "--dry-run").stderr


def test_damage_to_the_clusters_of_a_checkpoint_is_found(starry, tmp_path, out):
    copy = shutil.copy(starry / "checkpoint.h5", tmp_path)
    with h5py.File(copy, "r+") as file:
        assert len(file["ismbox"].attrs) < 100
        file["ismbox/saved.star_formation.state"][40] += 1
    assert "checksum" in refusal("--from", copy, "--until", 7, "--out", out)


def test_unresolved_collapse_and_idle_flags_are_reported(out):
    done = run(*SMALL[:8], "--surface-density", 300, "--self-gravity", "true", "--scheme", "fv",
               "--star-efficiency", 0.1, "--until", 0.5, "--out", out)
    assert "Jeans length of under four cells" in done.stderr
    assert "--star-efficiency has no effect without --star-formation" in done.stderr
    assert not (out / "star_clusters.csv").exists()
    assert "--star-density is in g/cm³" in refusal("--dry-run", "--star-density", 10)


def test_the_config_of_the_solar_neighbourhood_is_valid():
    settings = dry_settings("--config", ROOT / "examples" / "solar-neighbourhood.toml")
    assert settings["self-gravity"] and settings["star-formation"]
    assert (settings["resolution"], settings["width"], settings["until"]) == (8, 512, 300)
