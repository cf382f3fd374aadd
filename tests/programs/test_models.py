"""Other media, boundaries and tracers, and a driver with additions of its own."""

import h5py
import numpy as np
import pytest

from drivers import (MSUN, PC, ROOT, SMALL, assert_same_results, column, fields, refusal, run,
                     settings, snapshots, start, summary, wait_for)

CUBE = ("--medium", "uniform", "--resolution", 32, "--width", 256)
SCHEMES = pytest.mark.parametrize("scheme", ["fd", "fv"])


def field(snapshot, name):
    with h5py.File(snapshot) as file:
        return file["data/grid_0000000000"][name][:]


@SCHEMES
def test_a_uniform_medium_without_supernovae_stays_as_it_is(out, scheme):
    done = run(*CUBE, "--density", 2e-25, "--supernova-rate", 0, "--scheme", scheme, "--until", 20,
               "--out", out)
    first, last = (fields(snapshots(out)[n]) for n in (0, -1))
    assert done.stderr == "" and last["density"].shape == (8, 8, 8)
    assert last["density"] == pytest.approx(2e-25, rel=1e-12, abs=0)
    assert last["temperature"] == pytest.approx(first["temperature"][0, 0, 0], rel=1e-6)
    assert max(abs(last[f"velocity_{axis}"]).max() for axis in "xyz") < 1e-10
    assert settings(out)["shear-rate"] == settings(out)["angular-velocity"] == 0


def test_supernovae_fill_a_uniform_medium_at_their_rate(out):
    run(*CUBE, "--density", 1e-23, "--temperature", 300, "--supernova-rate", 30000,
        "--supernova-energy", 1e48, "--scheme", "fv", "--until", 1, "--out", out)
    assert fields(snapshots(out)[0])["temperature"] == pytest.approx(300)
    count, expected = summary(out)["supernovae"], 30000 * 0.256**3
    assert abs(count - expected) < 3 * expected**0.5 and summary(out)["skipped_supernovae"] == 0
    for axis in "xyz":
        # Sites move to the nearest corner of a cell. χ² with 7 degrees passes 24.3 once in 1000.
        corners = np.round(column(out / "supernovae.csv", f"{axis}_pc") / 32).astype(int) % 8
        assert ((np.bincount(corners, minlength=8) - count / 8)**2 / (count / 8)).sum() < 24.3
    assert not column(out / "history.csv", "mass_boundary_msun").any()
    assert not column(out / "history.csv", "energy_gravity_erg").any()


def test_a_uniform_medium_resumes_repeats_and_passes_on_its_rotation(finished, tmp_path, out):
    flags = (*CUBE, "--shear-rate", -25, "--angular-velocity", 25, "--supernova-rate", 500)
    run(*flags, "--until", 1, "--out", tmp_path / "whole")
    run(*flags, "--until", 0.5, "--out", out)
    run(*flags, "--until", 1, "--resume", "--out", out)
    run("--config", out / "config.toml", "--medium", "uniform", "--out", tmp_path / "again")
    for folder in (out, tmp_path / "again"):
        assert_same_results(tmp_path / "whole", folder)
    run("--from", out / "checkpoint.h5", "--medium", "uniform", "--resolution", 16,
        "--max-steps", 1, "--out", tmp_path / "fine")
    assert settings(tmp_path / "fine")["shear-rate"] == -25
    assert "top and bottom" in refusal("--from", finished / "checkpoint.h5", "--medium", "uniform",
                                       "--vertical-boundary", "periodic", "--out", tmp_path / "no")
    assert "must be periodic" in refusal(*CUBE, "--vertical-boundary", "open", "--dry-run")


def test_the_config_of_a_disc_gives_way_to_a_uniform_medium(tmp_path, out):
    run("--resolution", 32, "--width", 256, "--until", 0, "--out", tmp_path / "disc")
    flags = ("--config", tmp_path / "disc" / "config.toml", "--medium", "uniform", "--out", out)
    run(*flags)
    run(*flags, "--resume", "--until", 0.1)
    assert summary(out)["cells"] == 8**3 and settings(out)["shear-rate"] == 0


@SCHEMES
@pytest.mark.parametrize("kind", ["diode", "reflecting", "periodic"])
def test_what_each_top_and_bottom_lets_through(out, scheme, kind):
    run(*SMALL, "--vertical-boundary", kind, "--scheme", scheme, "--until", 4, "--out", out)
    history = out / "history.csv"
    gained = column(history, "mass_boundary_msun") / column(history, "mass_msun")[0]
    assert abs(summary(out)["mass_residual"]) < 1e-13
    if kind == "diode":
        assert (np.diff(gained) <= 0).all() and gained[-1] < -1e-6
    else:
        assert abs(gained).max() < 1e-14


def test_the_surface_density_is_that_of_the_gas(tmp_path, out):
    flags = (*SMALL, "--surface-density", 7, "--until", 0, "--overwrite", "--out", out)
    run(*flags)
    assert column(out / "history.csv", "mass_msun")[0] == pytest.approx(7 * 416 * 320, rel=1e-11)
    density = settings(out)["midplane-density"]
    run("--config", out / "config.toml", "--out", tmp_path / "again")
    assert_same_results(out, tmp_path / "again")
    run("--config", out / "config.toml", "--midplane-density", 1e-24, "--out", tmp_path / "thin")
    assert settings(tmp_path / "thin")["surface-density"] == "none"
    assert column(tmp_path / "thin" / "history.csv", "mass_msun")[0] == pytest.approx(
        7 * 416 * 320 * 1e-24 / density, rel=1e-11)
    assert "exclude each other" in refusal(*flags, "--midplane-density", 1e-24)
    assert "--halo-density alone" in refusal(*flags, "--surface-density", 1e-6)


@SCHEMES
def test_the_ejecta_are_all_found_after_a_restart_and_a_remap(tmp_path, out, scheme):
    flags = (*SMALL, "--ejecta-tracer", "true", "--vertical-boundary", "reflecting",
             "--scheme", scheme)
    run(*flags, "--until", 1, "--out", tmp_path / "whole")
    run(*flags, "--until", 0.5, "--out", out)
    assert "--ejecta-tracer is true" in refusal("--resume", "--ejecta-tracer", "false",
                                                "--out", out)
    run("--resume", "--until", 1, "--out", out)
    assert_same_results(tmp_path / "whole", out)
    ejecta = 4 * column(out / "history.csv", "supernovae")
    assert column(out / "history.csv", "ejecta_msun") == pytest.approx(ejecta, rel=1e-9)
    last = snapshots(out)[-1]
    mass = field(last, "density") * (32 * PC)**3 / MSUN
    assert (mass * field(last, "ejecta_fraction")).sum() == pytest.approx(ejecta[-1], rel=1e-4)

    source = ("--from", out / "checkpoint.h5", "--max-steps", 0, "--overwrite")
    run(*source, "--resolution", 32 / 3, "--out", tmp_path / "new")
    assert column(tmp_path / "new" / "history.csv", "ejecta_msun") == pytest.approx(ejecta[-1],
                                                                                    rel=1e-9)
    assert "ejecta of --from is left behind" in run(*source, "--ejecta-tracer", "false",
                                                    "--out", tmp_path / "new").stderr


CLUSTERED = ("--resolution", 32, "--width", 256, "--height", 256, "--scheme", "fv",
             "--vertical-boundary", "reflecting", "--type2-rate", 150, "--cluster-size", 4,
             "--history-every", 0.25, "--until", 1)


def test_a_driver_with_its_own_supernovae_and_flag_is_killed_and_resumed(finished, tmp_path, out):
    def driver(*flags):
        return run(*flags, program="clustered")

    whole = tmp_path / "whole"
    driver(*CLUSTERED, "--out", whole)
    with start(*CLUSTERED, "--until", 1e4, "--checkpoint-every", 0.1, "--max-steps",
               summary(whole)["steps"] - 1, "--out", out, program="clustered") as process:
        wait_for(out / "checkpoint.previous.h5", process)
        process.kill()
    assert "--cluster-size is 4" in refusal("--resume", "--cluster-size", 5, "--out", out,
                                            program="clustered")
    driver("--resume", "--until", 1, "--max-steps", "none", "--out", out)
    assert_same_results(whole, out)

    x = column(out / "supernovae.csv", "x_pc")
    assert np.ptp(x[:4]) < 20 and np.ptp(x[4:8]) < 20 and np.ptp(x[:8]) > 20
    history = out / "history.csv"
    assert column(history, "metals_msun")[-1] == pytest.approx(0.4 * len(x), rel=1e-9)
    heat = 1e-3 * 3.15576e13 * MSUN * column(history, "mass_msun")[0]
    assert column(history, "energy_cosmic_rays_erg")[-1] == pytest.approx(heat, rel=1e-3)
    assert abs(summary(out)["energy_residual"]) < 1e-10

    driver("--from", out / "checkpoint.h5", "--max-steps", 0, "--out", tmp_path / "child")
    assert settings(tmp_path / "child")["cluster-size"] == 4
    run("--from", out / "checkpoint.h5", "--max-steps", 0, "--out", tmp_path / "plain")
    assert "--cluster-size must" in refusal("--cluster-size", 0, "--dry-run", program="clustered")
    assert "supernovae of its own" in refusal("--supernova-list", finished / "supernovae.csv",
                                              "--dry-run", program="clustered")


def test_the_authors_numerics_override_a_config_file_and_can_be_left(out, tmp_path):
    flags = (*SMALL, "--config", ROOT / "examples" / "wswb.toml", "--numerics", "authors-2012",
             "--out", out)
    done = run(*flags, "--until", 0.5)
    assert "changes cooling-suppression from 0.01 to 2.25" in done.stderr
    assert settings(out)["cooling-suppression"] == 2.25 and settings(out)["injection"] == "paper"
    run(*flags, "--until", 1, "--resume")
    assert column(out / "history.csv", "energy_omitted_terms_erg")[-1] < 0

    child = tmp_path / "child"
    run("--from", out / "checkpoint.h5", "--numerics", "standard", "--until", 1.1, "--out", child)
    assert settings(child)["cooling-suppression"] == 0.01 and settings(child)["injection"] == "auto"


def test_a_flag_without_its_value_is_named(out):
    assert "--ejecta-tracer needs a value" in refusal("--ejecta-tracer", "--until", 1, "--out", out)
