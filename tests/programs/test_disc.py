"""The medium that the defaults give."""

import h5py
import numpy as np
import pytest

from drivers import BOLTZMANN, DATA, PC, PROTON, ROOT, SMALL, column, run, settings, snapshots

# Means from 30 to 70 Myr in Athena++, on the same model and supernovae, and how far ours may lie
# from each. docs/validation.md has the method.
ATHENA = {"thermal": (9.6, 0.15), "kinetic": (8.0, 0.15), "sigma_z": (9.5, 0.15),
          "height": (177, 0.15), "u_rms": (76, 0.3), "hot": (0.28, 0.3), "cold": (0.059, 0.3)}


def measure(snapshot):
    with h5py.File(snapshot) as file:
        grid = file["data/grid_0000000000"]
        density, pressure = grid["density"][:], grid["pressure"][:]
        u = np.array([grid[f"velocity_{axis}"][:] for axis in "xyz"])
    z = 16 * (np.arange(len(density)) + 0.5 - len(density) / 2)
    disc = (pressure * 0.62 * PROTON / (density * BOLTZMANN))[abs(z) < 200]
    squared, unit = (u**2).sum(0), (1e3 * PC) ** 3 / 1e51
    return {"thermal": 1.5 * pressure.mean() * unit,
            "kinetic": 0.5e10 * (density * squared).mean() * unit,
            "sigma_z": np.sqrt(np.cov(u[2].ravel(), aweights=density.ravel(), ddof=0)),
            "height": np.sqrt(np.average(z**2, weights=density.sum((1, 2)))),
            "u_rms": np.sqrt(squared.mean()),
            "hot": (disc >= 5e5).mean(), "cold": (disc < 500).mean()}


def test_the_default_disc_is_that_of_athena(out):
    run("--resolution", 16, "--width", 256, "--midplane-density", 3.5e-24, "--angular-velocity", 0,
        "--shear-rate", 0, "--conductive-length", 0, "--until", 70, "--snapshot-every", 1,
        "--supernova-list", DATA / "disc_supernovae.csv", "--out", out)
    series = [measure(snapshot) for snapshot in snapshots(out)[30:]]
    assert len(series) == 41
    for name, (expected, share) in ATHENA.items():
        assert np.mean([row[name] for row in series]) == pytest.approx(expected, rel=share), name


@pytest.mark.parametrize("flags, scheme", [
    ((), "fv"), (("--numerics", "authors-2012"), "fd"), (("--shock-viscosity", 2), "fd"),
    (("--courant-number", 0.5), "fv"), (("--shock-viscosity", 2, "--scheme", "fv"), "fv")])
def test_a_flag_of_fd_selects_it_and_the_same_command_resumes(out, flags, scheme):
    run(*SMALL, *flags, "--max-steps", 1, "--out", out)
    assert settings(out)["scheme"] == scheme
    run(*SMALL, *flags, "--max-steps", 2, "--resume", "--out", out)


def test_a_flag_of_fd_leaves_the_scheme_of_a_parent_alone(finished, out):
    done = run("--from", finished / "checkpoint.h5", "--shock-viscosity", 2, "--max-steps", 0,
               "--out", out)
    assert settings(out)["scheme"] == "fv" and "has no effect" in done.stderr


def test_fd_says_when_its_cells_are_too_coarse_for_supernovae():
    def warns(*flags):
        return "too coarse for supernovae" in run("--dry-run", "--width", 128, *flags).stderr

    assert warns("--scheme", "fd", "--resolution", 8)
    assert not warns("--scheme", "fd", "--resolution", 4)
    assert not warns("--resolution", 8)
    assert not warns("--scheme", "fd", "--resolution", 8, "--type1-rate", 0, "--type2-rate", 0)


@pytest.mark.parametrize("flags, rejects", [
    ((), False), (("--injection", "paper"), True), (("--site-max-density", 3e-24), True),
    (("--injection", "paper", "--site-max-density", "inf"), False),
    (("--numerics", "authors-2012"), True)])
def test_dense_sites_are_rejected_only_for_the_papers_injection_or_on_request(out, flags, rejects):
    run(*SMALL, "--midplane-density", 8e-24, "--type2-height", 150, "--height", 704, *flags,
        "--until", 1, "--out", out)
    heights = abs(column(out / "supernovae.csv", "z_pc"))
    assert len(heights) > 5
    assert (heights.min() > 50) == rejects


@pytest.mark.parametrize("model", ["wswa", "wswah", "wswb", "rbn"])
def test_the_papers_files_name_its_scheme_and_rules(model):
    printed = run("--config", ROOT / "examples" / f"{model}.toml", "--width", 64, "--dry-run",
                  program=model[:3]).stdout
    for line in ('scheme = "fd"', 'injection = "paper"', "site-max-density = 3.34524384e-24"):
        assert line in printed
