"""ismbox-analyse on real snapshots against NumPy and SciPy, and on bad input."""

import fcntl
import json
import os
import resource
import shutil
import signal

import h5py
import numpy as np
import pytest
from conftest import read_rows
from pytest import approx
from reference import BOLTZMANN, KPC, MASS_FLUX, PROTON_MASS, Snapshot
from scipy import stats

PHASES = ("cold", "warm", "hot")


def column(rows, name):
    return np.array([float(row[name] or "nan") for row in rows])


def read_json(folder):
    return json.loads((folder / "analysis.json").read_text(), parse_constant=pytest.fail)


@pytest.fixture(scope="module")
def last(box_run):
    return max(box_run.glob("snapshot_*.h5"))


@pytest.fixture(scope="module")
def gas(last):
    snapshot = Snapshot(last)
    assert 0.05 < snapshot.offset / snapshot.spacing % 1 < 0.95
    assert all(snapshot.phase(phase).sum() > 10 for phase in PHASES)
    return snapshot


@pytest.fixture(scope="module")
def tables(programs, last, tmp_path_factory):
    out = tmp_path_factory.mktemp("analysis")
    programs.run("analyse", last, "--out", out)
    return out


def test_the_table_of_models(tables, gas, box_run):
    result = read_json(tables)
    assert result["u0_rms_km_s"] == approx(np.sqrt(np.mean(gas.u0**2)) / 1e5, rel=1e-5)
    assert result["e_thermal"] == approx(1.5 * gas.pressure.mean() * KPC**3 / 1e51)
    assert result["e_kinetic"] == approx(np.mean(gas.rho * np.sum(gas.u**2, 0)) / 2e51 * KPC**3)
    assert result["max_density_cm3"] == approx(gas.n.max())
    assert result["initial_density_cm3"] == approx(3e-24 / PROTON_MASS)
    summary = json.loads((box_run / "summary.json").read_text())
    for key in ("u_rms_km_s", "e_thermal", "e_kinetic", *(f"{p}_fraction" for p in PHASES)):
        assert result[key] == approx(summary[key])


@pytest.mark.parametrize("phase", PHASES)
def test_filling_factors_and_lognormal_fits(tables, gas, phase):
    result, chosen = read_json(tables)[phase], gas.phase(phase)
    n = gas.n[chosen]
    s, _, scale = stats.lognorm.fit(n, floc=0)
    expected = {"f_V": chosen.mean(), "f_M": n.sum() / gas.n.sum(),
                "phi": n.mean()**2 / np.mean(n**2), "mu_n": np.log(scale), "s_n": s,
                "Phi": np.mean(gas.n * chosen)**2 / np.mean((gas.n * chosen)**2)}
    assert {key: result[key] for key in expected} == approx(expected)
    # D is measured at the edges of narrow bins, each of which may hold a few cells.
    distance = stats.kstest(np.log(n), stats.norm(np.log(scale), s).cdf).statistic
    assert distance - 0.0008 / s <= result["ks_distance"] <= distance + 1e-6
    row, = read_rows(tables / "filling.csv", range=phase, region="whole")
    assert float(row["f_V_lognormal"]) == approx(expected["Phi"] * np.exp(s**2))


@pytest.mark.parametrize("quantity, field", [
    ("density_cm3", "n"), ("temperature_k", "temperature"), ("mach_number", "mach"),
    ("thermal_pressure_dyn_cm2", "pressure"), ("total_pressure_dyn_cm2", "total_pressure")])
def test_distributions(tables, gas, quantity, field):
    for phase, region, chosen in (("warm", "disc", gas.phase("warm") & gas.within(200)),
                                  ("warm", "halo", gas.phase("warm") & ~gas.within(200)),
                                  ("hot", "whole", gas.phase("hot")),
                                  ("all", "midplane", gas.within(20))):
        rows = read_rows(tables / "distributions.csv", quantity=quantity, phase=phase,
                         region=region)
        edges = [*column(rows, "log10_low"), float(rows[-1]["log10_high"])]
        values = np.log10(getattr(gas, field)[chosen])
        for name, weights in (("volume", np.ones(len(values))), ("mass", gas.rho[chosen])):
            expected = np.histogram(values, edges, weights=weights / weights.sum())[0]
            # u₀ agrees to 1e-5, so a cell at a bin's edge may fall on its other side.
            slack = weights.max() / weights.sum() * (field in ("mach", "total_pressure"))
            assert column(rows, f"{name}_per_dex") / 20 == approx(expected, abs=1e-9 + 1.01 * slack)


def test_joint_distribution_and_cooling_times(tables, gas):
    rows = read_rows(tables / "joint_distribution.csv")
    bins, counts = np.unique(np.floor(20 * np.log10([gas.temperature.ravel(), gas.n.ravel()])),
                             axis=1, return_counts=True)
    assert column(rows, "log10_density_cm3") == approx((bins[1] + 0.5) / 20)
    assert column(rows, "volume_per_dex2") == approx(400 * counts / gas.n.size)
    row, = read_rows(tables / "cooling_curves.csv", temperature_k="1000")
    rate = 1.18e20 * 1000**0.56
    assert float(row["lambda_erg_cm3_g2_s"]) == approx(rate)
    assert float(row["density_cooling_in_1e6yr_cm3"]) == approx(
        1.5 * BOLTZMANN * 1000 / (0.62 * PROTON_MASS**2 * rate * 3.15576e13))


def test_profiles(tables, gas):
    rows = read_rows(tables / "profiles.csv", phase="all")
    planes = {"axis": (1, 2)}
    assert column(rows, "z_pc") == approx(gas.z)
    assert column(rows, "density_std_cm3") == approx(gas.n.std(**planes))
    assert column(rows, "turbulent_pressure_dyn_cm2") == approx(
        np.mean(gas.rho * gas.u0**2 / 3, **planes), rel=1e-4, abs=0)
    assert column(rows, "mass_flux_msun_kpc2_yr") == approx(
        np.mean(gas.rho * gas.u[2], **planes) / MASS_FLUX)
    band = (gas.temperature >= 5e3) & (gas.temperature < 5e4)
    assert column(read_rows(tables / "filling_profiles.csv", range="band_4"), "f_M") == approx(
        np.sum(gas.n * band, **planes) / gas.n.sum(**planes))

    warm = gas.phase("warm")
    rows = read_rows(tables / "vertical_velocity.csv", phase="warm", z_pc="16")
    velocities = gas.u[2][gas.z == 16][warm[gas.z == 16]] / 1e5
    low, high = column(rows, "low_km_s"), column(rows, "high_km_s")
    counts = np.sum((velocities[:, None] >= low) & (velocities[:, None] < high), axis=0)
    assert counts.sum() == len(velocities) > 0
    assert column(rows, "probability_per_pc_km_s") == approx(
        counts / warm.sum() / 32 / (high - low))


@pytest.mark.parametrize("axis, height", [(0, 0), (1, -100), (2, 200)])
def test_structure_functions(programs, last, tmp_path, axis, height):
    # A shift by part of a cell is ambiguous for the shortest wave, so compare at whole cells.
    copy = shutil.copy(last, tmp_path)
    with h5py.File(copy, "r+") as file:
        file["ismbox"].attrs["shear_offset_pc"] = 5 * 32.0
    programs.run("analyse", copy, "--heights", "0,-100,200", "--out", tmp_path)
    separation, expected = Snapshot(copy).structure_function(axis, height)
    key = {"z_pc": str(height), "component": "u_" + "xyz"[axis]}
    rows = read_rows(tmp_path / "structure_functions.csv", **key)
    assert column(rows, "structure_function_km2_s2") == approx(expected)
    row, = read_rows(tmp_path / "correlations.csv", **key)
    correlation = 1 - expected / expected.max()
    assert float(row["l0_pc"]) == approx(
        np.sum((correlation[1:] + correlation[:-1]) / 2 * np.diff(separation)))


def test_a_window_of_a_run(programs, box_run, tmp_path):
    programs.run("analyse", box_run, "--since", 15, "--until", 30, "--cold-warm", 300,
                 "--out", tmp_path)
    result = read_json(tmp_path)
    snapshots = [Snapshot(box_run / f"snapshot_0000{n}.h5") for n in (1, 2)]
    speeds = [np.sqrt(3 * np.mean(each.u**2)) / 1e5 for each in snapshots]
    assert result["times_myr"] == approx([15, 30])
    assert result["u_rms_km_s"] == approx(np.mean(speeds))
    assert result["scatter"]["u_rms_km_s"] == approx(np.std(speeds, ddof=1))
    assert result["cold"]["f_V"] == approx(np.mean([each.temperature < 300 for each in snapshots]))
    explosions = read_rows(box_run / "supernovae.csv")
    radii = column(explosions, "radius_pc")[abs(column(explosions, "time_myr") - 22.5) <= 7.5]
    assert result["supernovae"]["count"] == len(radii) > 0
    assert result["supernovae"]["radius_pc"]["mean"] == approx(radii.mean())


@pytest.mark.parametrize("flags, times", [((), [30, 45]), (("--until", 40), [15, 30]),
                                          (("--since", 0), [0, 15, 30, 45])])
def test_a_folder_is_analysed_over_its_later_half(programs, box_run, tmp_path, flags, times):
    programs.run("analyse", box_run, *flags, "--out", tmp_path)
    assert read_json(tmp_path)["times_myr"] == approx(times)


def test_snapshots_that_are_named_all_count_and_a_remnant_has_its_last(programs, box_run, tmp_path):
    programs.run("analyse", *box_run.glob("snapshot_*[01].h5"), "--out", tmp_path)
    assert read_json(tmp_path)["times_myr"] == approx([0, 15])
    programs.run("remnant", "--scheme", "fv", "--resolution", 16, "--until", 0.2,
                 "--snapshot-every", 0.05, "--out", tmp_path / "remnant")
    programs.run("analyse", tmp_path / "remnant", "--out", tmp_path)
    assert read_json(tmp_path)["times_myr"] == approx([0.2])


@pytest.mark.parametrize("name", ["field.csv", "views.h5", "model.csv", "analysis.json"])
@pytest.mark.parametrize("analysed", [False, True])
def test_a_file_of_the_users_is_never_lost(programs, last, tables, tmp_path, name, analysed):
    if analysed:
        shutil.copytree(tables, tmp_path, dirs_exist_ok=True)
    (tmp_path / name).write_text("mine")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    done = programs.attempt("analyse", last, "--out", tmp_path)
    assert done.returncode == 1 and f"{name}: would be lost" in done.stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize("listed", [True, False])
def test_an_earlier_analysis_is_replaced_whole(programs, last, tmp_path, listed):
    programs.run("analyse", last, "--views", "--out", tmp_path)
    if not listed:  # As release 0.3 left it.
        (tmp_path / ".ismbox-analyse.json").unlink()
    (tmp_path / "field.csv").write_text("mine")
    os.utime(tmp_path / "field.csv", (0, (tmp_path / "analysis.json").stat().st_mtime + 1))
    assert "field.csv: would be lost" in programs.attempt("analyse", last, "--out", tmp_path).stderr
    (tmp_path / "field.csv").rename(tmp_path / "mine.csv")
    programs.run("analyse", last, "--out", tmp_path)
    assert not (tmp_path / "views.h5").exists() and (tmp_path / "mine.csv").exists()


def test_balance_outflows_spectra_and_maps(programs, box_run, tmp_path):
    programs.run("analyse", box_run, "--since", 30, "--out", tmp_path)
    both = [Snapshot(box_run / f"snapshot_0000{n}.h5") for n in (2, 3)]
    z, planes = both[0].z, (0, 2, 3)
    rho, u, pressure = (np.array([getattr(each, name) for each in both])
                        for name in ("rho", "u", "pressure"))

    rows = read_rows(tmp_path / "balance.csv", phase="all")
    assert column(rows, "support_dyn_cm2") / np.mean(pressure + rho * u[:, 2]**2,
                                                     planes) == approx(1)
    load = (rho.mean(planes) * (4.4e-9 * z / np.hypot(200, z) + 1.7e-12 * z) * 0.032 * KPC)[z > 0]
    assert column(rows, "weight_dyn_cm2")[z > 0] / (np.cumsum(load[::-1])[::-1] - load / 2) == (
        approx(1))

    hot = np.array([each.phase("hot") for each in both])
    flux = np.mean(rho * u[:, 2] * hot, planes) / MASS_FLUX * 1e6
    rate = np.sum(column(read_rows(box_run / "supernovae.csv"), "time_myr") >= 30) / (15 * 0.512**2)
    assert column(read_rows(tmp_path / "outflows.csv", phase="hot"), "mass_loading") == approx(
        (flux - flux[::-1])[z > 0] / (100 * rate))

    rows = read_rows(tmp_path / "spectra.csv", quantity="velocity_km_s")
    assert column(rows, "power").sum() == approx(3 * np.mean(u**2) / 1e10)
    with h5py.File(tmp_path / "maps.h5") as maps:
        assert maps["along_x/hot_column_density_cm2"][()] == approx(
            np.sum(both[1].n * hot[1], 2) * 0.032 * KPC)


def test_no_lock_is_needed_and_notes_are_passed_over(programs, box_run, tmp_path):
    run = shutil.copytree(box_run, tmp_path / "run",
                          ignore=shutil.ignore_patterns("*0[012].h5", "slices"))
    for name in ("supernovae.csv", "history.csv"):
        header, first, *rest = (run / name).read_text().splitlines()
        edited = ["My run", header + ",note", first + ",the first", "resumed here", "# 1,2", *rest]
        (run / name).write_text("\r".join(edited).replace(",", ";").replace(".", ","))
    with open(run / "snapshot_00003.h5") as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        programs.run("analyse", run, "--since", 0, "--out", tmp_path)
        # The report reads the folder's files before it finds that no snapshot is so late.
        assert "no snapshot lies" in programs.refusal("report", run, "--since", 99,
                                                      out=tmp_path / "out")
    assert read_json(tmp_path)["supernovae"]["count"] == len(read_rows(box_run / "supernovae.csv"))
    (run / "bad.csv").write_text("time_myr,z_pc,radius_pc,energy_erg\n1,0,9,1e51\n#REF!,0,9,1e51\n")
    assert "bad.csv:3" in programs.refusal("analyse", run, "--supernovae", run / "bad.csv",
                                           out=tmp_path / "out")


def test_a_full_disk_leaves_no_part_of_a_file(programs, last, tmp_path):
    arguments = (last, "--views", "--bins-per-decade", 2, "--out", tmp_path)
    programs.run("analyse", *arguments)
    whole = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    room = len(whole.pop("views.h5")) - 1

    def limit_files():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    done = programs.attempt("analyse", *arguments, preexec_fn=limit_files)
    assert done.returncode == 1
    assert "cannot write" in done.stderr and "views.h5" in done.stderr
    later = {"analysis.json", "wind_distribution.csv"}
    assert {path.name for path in tmp_path.iterdir()} == set(whole) - later
    programs.run("analyse", *arguments)


def test_an_empty_phase_is_empty_and_not_nan(programs, other_run, tmp_path):
    programs.run("analyse", other_run, "--warm-hot", 1e12, "--out", tmp_path)
    hot = read_json(tmp_path)["hot"]
    assert (hot["empty"], hot["f_V"], hot["phi"], hot["mu_n"]) == (True, 0, None, None)
    for path in tmp_path.glob("*.csv"):
        cells = {cell for row in read_rows(path) for cell in row.values()}
        assert not cells & {"nan", "-nan", "inf", "-inf"}


def test_files_that_are_no_snapshots_or_do_not_belong_together(programs, box_run, other_run, last,
                                                               tmp_path):
    def refusal(*arguments):
        return programs.refusal("analyse", *arguments, out=tmp_path / "out")

    def changed(change):
        copy = shutil.copy(last, tmp_path / "changed.h5")
        with h5py.File(copy, "r+") as file:
            change(file)
        return copy

    def spoil(file):
        file["data/grid_0000000000/temperature"][3, 2, 1] = np.nan

    def setting(name, value):
        return changed(lambda file: file["ismbox"].attrs.create(name, value))

    (tmp_path / "cut.h5").write_bytes(last.read_bytes()[:20000])
    assert "cut.h5 cannot be read" in refusal(tmp_path / "cut.h5")
    assert "history.csv cannot be read" in refusal(box_run / "history.csv")
    assert "No such file" in refusal(tmp_path / "missing.h5")
    assert "checkpoint.h5: is not a snapshot" in refusal(box_run / "checkpoint.h5")
    assert "holds no snapshot" in refusal(tmp_path)
    assert "not an ismbox snapshot" in refusal(changed(lambda file: file.pop("ismbox")))
    assert "needs a newer ismbox" in refusal(setting("format_version", 2))
    assert "changed.h5: temperature is not a finite number in cell (1, 2, 3)" in refusal(
        changed(spoil))
    for name in ("a,b", 'a"\nb', "mass"):
        assert "needs a name of letters" in refusal(changed(
            lambda file: file["data/grid_0000000000"].move("ejecta_fraction", f"{name}_fraction")))
    assert "do not belong together: one has the cooling" in refusal(box_run, other_run)
    assert "different runs" in refusal(last, setting("run_id", "another"))
    assert "count twice" in refusal(last, last)
    assert "they are from 0 Myr to 45 Myr" in refusal(box_run, "--since", 50)
    assert "--heights has 900 pc" in refusal(last, "--heights", "0,900")
    assert "must lie above" in refusal(last, "--cold-warm", 1e6)
    assert "--smoothing-length" in refusal(last, "--smoothing-length", "wide")
    assert "is not a folder" in programs.refusal("analyse", last, out=tmp_path / "cut.h5" / "out")
