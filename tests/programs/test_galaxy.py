"""ismbox-galaxy and --cooling atomic, as users run them."""

import os
import re
import shutil

import numpy as np
import pytest

from drivers import (BOLTZMANN, G, MSUN, PC, ROOT, SMALL, assert_same_results, column, grid,
                     refusal, run, snapshots, summary)

HYDROGEN = 1.6735328e-24
# A heavy disc whose clusters explode within 6 Myr, in a box that few counts of ranks divide.
BUSY = ("--resolution", 32, "--width", 416, "--length", 320, "--height", 1120,
        "--surface-density", 200, "--angular-velocity", 300, "--metallicity", 0.3,
        "--star-efficiency", 0.05, "--star-cluster-mass", 3000, "--star-mass-per-supernova", 1000,
        "--type2-rate", 60, "--history-every", 0.5, "--snapshot-every", 3)
KINDS = {"gas": BUSY, "rays": (*BUSY, "--cosmic-rays", "true")}


def galaxy(*flags):
    return run(*flags, program="galaxy")


def derived(text):
    """The values that the rules gave, from a config file."""
    return {name: value if name in ("flux-heights", "star-heating") else float(value)
            for name, value in re.findall(r'^([\w-]+) = "auto" .*; here (\S+)', text, re.MULTILINE)}


def last(folder, name):
    return column(folder / "history.csv", name)[-1]


@pytest.fixture(scope="module")
def busy(tmp_path_factory):
    folder = tmp_path_factory.mktemp("busy")
    for kind, flags in KINDS.items():
        galaxy(*flags, "--until", 6, "--checkpoint-every", 3, "--out", folder / kind)
    return folder


def test_the_rules_follow_the_galaxy():
    sun = derived(galaxy("--dry-run").stdout)
    other = derived(galaxy("--dry-run", "--surface-density", 40, "--stellar-surface-density", 210,
                           "--stellar-height", 490, "--dark-matter-density", 0.03,
                           "--angular-velocity", 50, "--shear-parameter", 0.5).stdout)
    expected = {"disc-acceleration": 2 * np.pi * G * 210 * MSUN / PC**2, "disc-height": 490,
                "halo-acceleration": 4 * np.pi * G * 0.03 * MSUN / PC**3 * 1000 * PC,
                "shear-rate": -25, "type1-rate": 20, "type1-height": 650}
    assert {name: other[name] for name in expected} == pytest.approx(expected, rel=1e-4)
    for name in ("type2-rate", "fuv-field", "halo-density", "dispersion-squared"):
        assert other[name] > 1.5 * sun[name], name
    assert other["type2-height"] < sun["type2-height"]
    assert sun["flux-heights"] == "500,1000,2000,3000"


def test_a_flag_overrules_its_rule():
    done = galaxy("--dry-run", "--shear-rate", -7, "--shear-parameter", 0.5, "--fuv-field", 2)
    assert "shear-rate = -7 " in done.stdout and "does not set --shear-rate" in done.stderr
    assert derived(done.stdout)["star-heating"] == "false"


def test_a_saved_config_describes_another_galaxy_with_one_flag(busy):
    config = busy / "gas/config.toml"
    again = galaxy("--dry-run", "--config", config, "--stellar-surface-density", 84).stdout
    assert derived(again)["type1-rate"] == 2 * derived(config.read_text())["type1-rate"]


@pytest.mark.parametrize("config", sorted(ROOT.glob("examples/galaxies/*.toml")), ids=str)
def test_the_examples_start_with_their_gas_and_no_warning(config, out):
    assert not galaxy("--config", config, "--max-steps", 0, "--out", out).stderr
    asked = float(re.search(r"^surface-density = (\S+)", config.read_text(), re.MULTILINE)[1])
    found = grid(snapshots(out)[0])["density"].sum(0).mean() * 16 * PC**3 / MSUN
    assert found == pytest.approx(asked, rel=1e-3)


@pytest.mark.parametrize("flags, advice", [
    (("--surface-density", 1000, "--stellar-surface-density", 1e4), "--resolution"),
    (("--height", 1024), "--height"), (("--width", 256), "--width")])
def test_an_unfit_grid_gets_a_warning(flags, advice):
    value = re.search(f"choose a {advice} of (\\S+) pc", galaxy("--dry-run", *flags).stderr)[1]
    smaller = ("--width", 128, "--height", 1024) if advice == "--resolution" else ()
    kept = [word for pair in zip(flags[::2], flags[1::2]) if pair[0] != advice for word in pair]
    assert f"choose a {advice}" not in galaxy("--dry-run", *kept, *smaller, advice, value).stderr


def test_it_says_which_cell_a_wind_needs():
    assert "of 17 pc or less, which this run has" in galaxy("--dry-run").stdout
    assert "which this run lacks" in galaxy("--dry-run", "--resolution", 32).stdout


@pytest.mark.parametrize("flag, value", [
    ("metallicity", -1), ("metallicity", 100), ("fuv-field", -1), ("ionisation-rate", "nan"),
    ("ejecta-metals", 2), ("surface-density", 0), ("stellar-surface-density", 4.2e7),
    ("stellar-height", 0), ("dark-matter-density", 6.4e6), ("shear-parameter", "inf"),
    ("midplane-density", 1e-24), ("runaway-fraction", 20), ("cosmic-ray-fraction", 10),
    ("cosmic-ray-diffusivity", -1), ("cosmic-ray-stages", 0), ("shear-parameter", -1),
    ("angular-velocity", 9e-16), ("dark-matter-density", 4e-25), ("surface-density", 2e-3),
    ("stellar-height", 0.3), ("cosmic-ray-diffusivity", 100), ("ionisation-rate", 2)])
def test_a_bad_value_is_refused_by_name(flag, value, out):
    assert flag in refusal("--cosmic-rays", "true", f"--{flag}", value, "--max-steps", 0,
                           "--out", out, program="galaxy")
    assert not out.exists()


@pytest.mark.parametrize("kind", KINDS)
def test_every_file_has_the_true_temperature(busy, kind):
    folder = busy / kind
    gas = grid(snapshots(folder)[-1])
    particles = (1.1 + gas["electron_fraction"]) * gas["density"] / (1.4 * HYDROGEN)
    # T and x_e are interpolated in their tables apart.
    assert gas["pressure"] == pytest.approx(particles * BOLTZMANN * gas["temperature"], rel=2e-3)
    assert gas["electron_fraction"].min() < 0.01 and gas["electron_fraction"].max() > 1.19
    assert gas["specific_energy"] == pytest.approx(1.5 * gas["pressure"] / gas["density"], rel=1e-5)
    planes = slice(-len(gas["density"]), None)
    for name, values in (("temperature_k", gas["temperature"]),
                         ("cold_volume_fraction", gas["temperature"] < 500)):
        assert column(folder / "averages.csv", name)[planes] == pytest.approx(
            values.mean((1, 2)), rel=1e-5)


@pytest.mark.parametrize("kind", KINDS)
def test_stars_enrich_and_light_the_gas_and_the_ledger_closes(busy, kind):
    folder = busy / kind
    gas = grid(snapshots(folder)[-1])
    assert gas["metals_fraction"].min() == pytest.approx(0.3 * 0.0142, rel=1e-3)
    # Each supernova adds 10 Msun with a fifth of metals. Stars and the wind take a little away.
    excess = last(folder, "metals_msun") - 0.3 * 0.0142 * last(folder, "mass_msun")
    assert excess == pytest.approx(last(folder, "supernovae") * 10 * (0.2 - 0.3 * 0.0142), rel=0.05)
    assert np.sum(gas["metals_fraction"] * gas["density"]) * (32 * PC)**3 / MSUN == pytest.approx(
        last(folder, "metals_msun"), rel=1e-5)
    assert last(folder, "clusters") > 10 and np.ptp(column(folder / "history.csv", "fuv_field")) > 0
    assert abs(summary(folder)["energy_residual"]) < 1e-4
    assert summary(folder)["retries"] == 0


@pytest.mark.parametrize("kind", KINDS)
def test_a_restart_on_other_threads_gives_the_same_bits(busy, kind, out):
    shutil.copytree(busy / kind, out)
    (out / "checkpoint.previous.h5").replace(out / "checkpoint.h5")
    galaxy("--resume", "--threads", 2, "--out", out)
    assert_same_results(busy / kind, out)


@pytest.mark.skipif("ISMBOX_MPIEXEC" not in os.environ, reason="the programs have no MPI")
@pytest.mark.parametrize("kind, ranks", [("gas", 3), ("rays", 4)])
def test_several_ranks_give_the_same_bits(busy, kind, ranks, out):
    from test_mpi import mpi_run

    mpi_run(ranks, *KINDS[kind], "--until", 6, "--checkpoint-every", 3, "--out", out,
            program="galaxy")
    assert_same_results(busy / kind, out)


def test_cosmic_rays_escape_and_are_lost(busy):
    assert grid(snapshots(busy / "rays")[-1])["cosmic_ray_pressure"].min() >= 0
    for account in ("escape", "losses"):
        assert last(busy / "rays", f"energy_cosmic_ray_{account}_erg") < 0
    assert "cosmic" not in (busy / "gas/history.csv").read_text()
    assert "--scheme fv" in refusal("--dry-run", *KINDS["rays"], "--scheme", "fd", program="galaxy")


def test_from_adds_cosmic_rays_and_the_remap_keeps_them(busy, out):
    galaxy("--from", busy / "gas/checkpoint.h5", "--cosmic-rays", "true", "--until", 7,
           "--out", out / "added")
    first, *_, final = (grid(path)["cosmic_ray_pressure"] for path in snapshots(out / "added"))
    assert not first.any() and final.max() > 0
    assert "metals" not in galaxy("--dry-run", "--config", out / "added/config.toml").stderr
    assert "cosmic rays of --from" in galaxy("--dry-run", "--from", busy / "rays/checkpoint.h5",
                                             "--cosmic-rays", "false").stderr

    galaxy("--from", busy / "rays/checkpoint.h5", "--resolution", 16, "--until", 6.05,
           "--out", out / "finer")
    coarse, fine = grid(snapshots(busy / "rays")[-1]), grid(snapshots(out / "finer")[0])
    for conserved in (lambda gas: gas["cosmic_ray_pressure"] ** 0.75,
                      lambda gas: gas["metals_fraction"] * gas["density"]):
        assert conserved(fine).mean() == pytest.approx(conserved(coarse).mean(), rel=1e-5, abs=0)


@pytest.mark.parametrize("ends", ["open", "reflecting", "periodic"])
def test_cosmic_rays_without_a_field_leave_only_through_open_ends(ends, out):
    galaxy(*KINDS["rays"], "--field-beta", "none", "--vertical-boundary", ends, "--precision",
           "double", "--cosmic-ray-losses", "false", "--until", 2, "--out", out)
    escaped = last(out, "energy_cosmic_ray_escape_erg") / (1e50 * last(out, "supernovae"))
    assert escaped < -0.02 if ends == "open" else abs(escaped) < 1e-10
    assert abs(summary(out)["energy_residual"]) < 1e-10


def test_a_snapshot_of_real_gas_starts_a_run_with_its_own_state(busy, out):
    source = snapshots(busy / "gas")[-1]
    galaxy("--initial", source, "--max-steps", 0, "--out", out)
    before, after = grid(source), grid(snapshots(out)[0])
    for name in ("density", "metals_fraction"):
        assert after[name] == pytest.approx(before[name], rel=1e-5, abs=0), name
    assert after["pressure"] == pytest.approx(before["pressure"], rel=1e-3, abs=0)


@pytest.mark.parametrize("scheme", ["fv", "fd"])
def test_other_programs_take_real_gas(scheme, out):
    run(*SMALL, "--cooling", "atomic", "--metallicity", 0.1, "--scheme", scheme, "--until", 1,
        "--out", out, program="mhd")
    gas = grid(snapshots(out)[-1])
    assert gas["metals_fraction"].min() == pytest.approx(0.1 * 0.0142, rel=0.05)
    assert last(out, "supernovae") > 3 and gas["electron_fraction"].min() < 0.1


def test_a_uniform_medium_starts_in_the_published_equilibrium(out):
    """TIGRESS-NCR's solver has 723 K at n_H = 10 cm⁻³, for Z = 0.1 and χ = 1."""
    galaxy("--medium", "uniform", "--width", 256, "--resolution", 32, "--density", 14 * HYDROGEN,
           "--metallicity", 0.1, "--fuv-field", 1, "--supernova-rate", 0, "--self-gravity", "false",
           "--star-formation", "false", "--until", 20, "--out", out)
    for path in snapshots(out):
        assert grid(path)["temperature"] == pytest.approx(723, rel=0.05)


def test_yt_has_the_true_temperature(busy):
    yt = pytest.importorskip("yt")
    path = snapshots(busy / "gas")[-1]
    cells, gas = yt.load(path).all_data(), grid(path)
    for name, unit in (("temperature", "K"), ("pressure", "dyn/cm**2")):
        assert np.sort(cells["gas", name].to_value(unit)) == pytest.approx(
            np.sort(gas[name].ravel()), rel=1e-5, abs=0)
