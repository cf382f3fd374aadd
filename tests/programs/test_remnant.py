"""What ismbox-remnant measures and writes. The schemes' accuracy is tested with the library."""

import tomllib

import numpy as np
import pytest

from drivers import MSUN, PC, PROTON, column, fields, run, snapshots


def remnant(out, *flags):
    return run(*flags, "--out", out, program="remnant")


def test_an_adiabatic_remnant_beside_sedov_taylor(out):
    done = remnant(out, "--cooling", "none", "--scheme", "fv", "--until", 0.25,
                   "--history-every", 0.05)
    assert done.stderr == ""
    assert tomllib.loads((out / "config.toml").read_text())["temperature"] == 1e4
    end = {name: column(out / "history.csv", name)[-1] for name in (
        "radius_pc", "radius_sedov_pc", "shell_speed_km_s", "speed_sedov_km_s",
        "kinetic_energy_erg", "thermal_energy_erg", "momentum_msun_km_s", "energy_heating_erg",
        "energy_cooling_erg")}
    age = 0.25 * 3.15576e13
    radius = (2.025 * 1e51 / 1e-24 * age**2)**0.2
    assert end["radius_sedov_pc"] == pytest.approx(radius / PC, rel=1e-3)
    assert end["speed_sedov_km_s"] == pytest.approx(0.4e-5 * radius / age, rel=1e-3)
    assert end["radius_pc"] == pytest.approx(radius / PC, abs=4)  # One cell.
    assert end["shell_speed_km_s"] == pytest.approx(end["speed_sedov_km_s"], rel=0.15)
    assert end["kinetic_energy_erg"] + end["thermal_energy_erg"] == pytest.approx(1e51, rel=1e-9)
    assert end["energy_heating_erg"] == end["energy_cooling_erg"] == 0

    gas = fields(snapshots(out)[-1])
    count = len(gas["density"])
    z, y, x = np.indices(gas["density"].shape) - (count - 1) / 2
    outward = (x * gas["velocity_x"] + y * gas["velocity_y"] + z * gas["velocity_z"]) / np.sqrt(
        x**2 + y**2 + z**2)
    momentum = (gas["density"] * outward).sum() * (4 * PC)**3 / MSUN
    assert end["momentum_msun_km_s"] == pytest.approx(momentum, rel=1e-10)


def test_the_cuts_run_from_the_cavity_to_gas_in_equilibrium(out):
    remnant(out, "--density", 3e-24, "--resolution", 8, "--width", 224, "--until", 0.25,
            "--scheme", "fd")
    assert round(tomllib.loads((out / "config.toml").read_text())["temperature"]) == 776
    last = column(out / "cuts.csv", "time_myr") == 0.25
    radius, density, viscosity, cooling = (column(out / "cuts.csv", name)[last] for name in (
        "radius_pc", "density_cm3", "shock_viscosity_km_s_kpc", "net_cooling_erg_g_s"))
    shell = column(out / "history.csv", "radius_pc")[-1]
    assert abs(radius[density.argmax()] - shell) < 4
    assert abs(radius[viscosity.argmax()] - shell) < 24
    assert density[0] < 0.5 * density[-1] and density[-1] == pytest.approx(3e-24 / PROTON, 1e-3)
    assert abs(cooling[-1]) < 1e-4 < 0.0147 < cooling.max()


def test_a_shell_near_the_edge_is_reported(out):
    done = remnant(out, "--scheme", "fv", "--resolution", 8, "--width", 128, "--until", 0.5)
    assert done.stderr.count("nears the edge") == 1


@pytest.mark.parametrize("flags", [("--density", 1e-26), ("--density", 1e-25, "--cooling", "rbn"),
                                   ("--until", 2), ("--cooling", "none")])
def test_the_default_width_fits_the_remnant(out, flags):
    assert remnant(out, "--scheme", "fv", "--resolution", 16, "--history-every", 0.1,
                   *flags).stderr == ""
