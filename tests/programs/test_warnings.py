"""What a run says of itself, and what it refuses before it starts."""

import subprocess

import pytest

from drivers import SMALL, attempt, command, refusal, run, settings

CUBE = ("--medium", "uniform", "--resolution", 32, "--width", 256)


@pytest.mark.parametrize("heights", [(), ("--flux-heights", "64,128")])
def test_the_mass_of_the_alfven_limit_is_reported(out, heights):
    done = run(*SMALL, *heights, "--field-y", 20, "--max-alfven-speed", 30, "--until", 0.125,
               "--out", out, program="mhd")
    assert "--max-alfven-speed has added" in done.stderr


@pytest.mark.parametrize("program", ["galaxy", "mhd", "remnant"])
def test_a_mass_fraction_given_as_the_metallicity_is_reported(program):
    flags = ("--dry-run", "--cooling", "atomic", "--metallicity")
    assert "tested from 0.03 to 3" in run(*flags, 0.014, program=program).stderr
    assert "tested from" not in run(*flags, 0.3, program=program).stderr


def test_a_run_that_loses_its_gas_says_so(out):
    done = run(*SMALL, "--type2-rate", 0, "--type1-rate", 0, "--midplane-temperature", 1e6,
               "--cooling", "none", "--vertical-boundary", "diode", "--until", 3, "--out", out,
               program="mhd")
    assert "of the initial gas has left" in done.stderr


def test_a_run_that_runs_away_says_so_once(out):
    done = run(*CUBE, "--density", 1e-26, "--supernova-rate", 50, "--until", 40, "--out", out)
    assert done.stderr.count("has run away") == 1


def test_many_cells_at_the_density_floor_are_reported(out):
    done = run(*SMALL, "--density-floor", 2e-24, "--until", 0.25, "--out", out)
    assert "of the cells are at --density-floor" in done.stderr


def test_a_sound_run_says_nothing(out):
    assert run(*SMALL, "--until", 1, "--out", out).stderr == ""


@pytest.mark.parametrize("heights", ["1,000", "500,1,000", "1,100", "5"])
def test_a_thousands_comma_is_no_list_of_heights(out, heights):
    assert "--flux-heights" in refusal(*SMALL, "--flux-heights", heights, "--out", out)
    assert not out.exists()


@pytest.mark.parametrize("flags", [
    ("--flux-heights", 900), ("--width", 128, "--star-formation", "true", "--type1-rate", 0,
                              "--type2-rate", 0, "--min-radius-cells", 3),
    ("--dispersion-squared", 0), ("--halo-density", 0, "--dispersion-squared", 1e-3)])
def test_a_dry_run_refuses_what_the_run_does(out, flags):
    assert refusal(*SMALL, *flags, "--dry-run") == refusal(*SMALL, *flags, "--out", out)


def test_a_dry_run_warns_beside_its_summary():
    text = subprocess.check_output(command(*SMALL, "--scheme", "fd", "--dry-run"),
                                   stderr=subprocess.STDOUT, encoding="utf-8")
    assert text.index("Time:") < text.index("too coarse") < text.index("# The settings")


def test_a_new_run_leaves_the_frames_of_another_alone(out):
    (out / "slices").mkdir(parents=True)
    frame = out / "slices" / "step_000000004.h5"
    frame.write_text("a frame")
    assert "--overwrite" in refusal(*SMALL, "--until", 0, "--out", out)
    assert frame.read_text() == "a frame"


@pytest.mark.parametrize("name, beside_a_run", [
    ("history.csv", False), ("summary.json", False), ("snapshot_00001.h5", False),
    ("star_clusters.csv", True)])
def test_even_overwrite_leaves_a_users_file_alone(out, name, beside_a_run):
    out.mkdir()
    if beside_a_run:
        run(*SMALL, "--until", 0, "--out", out)
    (out / name).write_text("precious")
    for flags in ((), ("--overwrite",)):
        assert name in refusal(*SMALL, "--until", 0, *flags, "--out", out)
    assert (out / name).read_text() == "precious"


def test_a_run_is_overwritten_even_without_its_config(out):
    run(*SMALL, "--star-formation", "true", "--until", 0, "--out", out)
    for name in ("config.toml", "summary.json"):
        (out / name).unlink()
    run(*SMALL, "--until", 0, "--overwrite", "--out", out)
    assert not (out / "star_clusters.csv").exists()


def test_loops_of_noise_that_do_not_fit_are_reported():
    done = run(*SMALL, "--field-noise", 1, "--field-noise-scale", 200, "--dry-run", program="mhd")
    assert "as 106.7 pc" in done.stderr


@pytest.mark.parametrize("saved", [(), ("--field-beta", 4)])
@pytest.mark.parametrize("beta, factor", [(1, 2), ("none", 1)])
def test_a_new_beta_thickens_the_disc_of_a_saved_config(tmp_path, saved, beta, factor):
    run(*SMALL, "--until", 0, "--out", tmp_path / "plain", program="mhd")
    run(*SMALL, *saved, "--until", 0, "--out", tmp_path / "first", program="mhd")
    again = ("--config", tmp_path / "first" / "config.toml", "--field-beta", beta,
             "--out", tmp_path / "second")
    run(*again, program="mhd")
    assert settings(tmp_path / "second")["dispersion-squared"] == pytest.approx(
        factor * settings(tmp_path / "plain")["dispersion-squared"])
    assert attempt(*again, "--resume", program="mhd").returncode == 0
