"""ismbox-import on gas of particles, in the layout of Gadget, GIZMO and Arepo."""

import h5py
import numpy as np
import pytest
from importing import MU, NO_SHEAR, imported, refusal
from pytest import approx
from reference import BOLTZMANN, KPC, PROTON_MASS

pytest.importorskip("unyt")

PC, MASS = KPC / 1e3, 3e34
FLAGS = (*MU, *NO_SHEAR, "--resolution", 30)
GADGET_UNITS = dict(UnitLength_in_cm=PC, UnitMass_in_g=MASS, UnitVelocity_in_cm_per_s=1e6)


def lattice(*counts, spacing=12.0):
    """Of unit masses, so that the density is 1/spacing³."""
    places = (np.indices(counts).reshape(3, -1).T + 0.5) * spacing
    one = np.ones(len(places))
    return dict(Coordinates=places, Masses=one, Density=one / spacing**3, InternalEnergy=0.75 * one,
                Velocities=np.outer(one, [0.1, -0.2, 0.3]), ElectronAbundance=one)


def write(path, gas, header=(), parameters=GADGET_UNITS, config=()):
    with h5py.File(path, "w") as file:
        file.create_group("PartType0").update(gas)
        file.create_group("Header").attrs.update(dict(
            BoxSize=120.0, Time=10.0, Redshift=0.0, Omega0=0.0, HubbleParam=1.0,
            NumFilesPerSnapshot=1, MassTable=[1.0, 0, 0, 0, 0, 0]) | dict(header))
        file.create_group("Parameters").attrs.update(parameters)
        file.create_group("Config").attrs.update(config)
    return path


def assert_uniform(result, shape=(4, 4, 4)):
    assert result.gas["density"].shape == shape
    temperature = 0.5e12 * 1.3 * PROTON_MASS / BOLTZMANN
    for name, value in dict(density=MASS / (12 * PC) ** 3, velocity_x=1, velocity_y=-2,
                            velocity_z=3, temperature=temperature).items():
        assert abs(result.gas[name] / value - 1).max() < 1e-8, name


@pytest.mark.parametrize("options, flags", [
    ({}, ()), ({}, ("--periodic-z", "true")),
    (dict(parameters={}, header=dict(UnitLength_In_CGS=PC, UnitMass_In_CGS=MASS,
                                     UnitVelocity_In_CGS=1e6)), ()),
    (dict(parameters={}), ("--length-unit", "pc", "--mass-unit", f"{MASS} g",
                           "--velocity-unit", "10 km/s"))])
def test_a_lattice_is_uniform_in_the_units_of_its_file_or_flags(tmp_path, options, flags):
    result = imported(write(tmp_path / "a.hdf5", lattice(10, 10, 10), **options), *FLAGS, *flags)
    assert_uniform(result)
    assert result.facts["current_time"] == approx(0.9777922)
    assert result.facts["periodic_z"] == ("true" in flags)


def test_the_customary_units_are_taken_with_a_note(tmp_path):
    gas = lattice(10, 10, 10, spacing=0.012)
    gas["Masses"], gas["Density"] = gas["Masses"] / 1e8, gas["Density"] / 1e8
    path = write(tmp_path / "a.hdf5", gas | dict(InternalEnergy=np.full(1000, 75.0)),
                 dict(BoxSize=0.12), {})
    result = imported(path, *FLAGS)
    assert result.gas["density"].sum() * (30 * PC) ** 3 / 1.98841e33 == approx(1e5, rel=1e-5)
    assert "hold no units" in result.notes and "Units: 1000 pc, 1e+10 Msun" in result.printed


def clumpy_gas():
    """A jittered lattice, and as much mass again in a cloud that straddles a corner of the box."""
    random = np.random.default_rng(1)
    gas, cloud = lattice(10, 10, 10), lattice(10, 10, 10, spacing=1)
    cloud["Coordinates"] -= 4
    gas = {name: np.concatenate([gas[name], cloud[name]]) for name in gas}
    gas["Coordinates"] = (gas["Coordinates"] + random.uniform(-3, 3, (2000, 3))) % 120
    gas["Velocities"] += random.normal(0, 1, (2000, 3))
    gas["InternalEnergy"] = random.uniform(0.1, 2, 2000)
    return gas


@pytest.mark.parametrize("resolution", [120, 30, 5, 33])
@pytest.mark.parametrize("motion", ["drop", "heat"])
def test_mass_momentum_and_energy_are_kept(tmp_path, resolution, motion):
    particles = clumpy_gas()
    gas, facts, printed, _ = imported(write(tmp_path / "a.hdf5", particles), *FLAGS, "--resolution",
                                      resolution, "--unresolved-motion", motion)
    assert facts["domain_right_edge"] == approx([60] * 3)
    volume = (120 * PC) ** 3 / gas["density"].size
    mass, u = gas["density"] * volume / MASS, np.array([gas[f"velocity_{n}"] for n in "xyz"]) / 10
    assert mass.sum() == approx(2000, rel=1e-8)
    assert (mass * u).sum(axis=(1, 2, 3)) == approx(particles["Velocities"].sum(axis=0), rel=1e-8)
    kinetic, own_kinetic = (mass * u**2).sum() / 2, np.square(particles["Velocities"]).sum() / 2
    assert 1.5 * gas["pressure"].sum() * volume / (MASS * 1e12) == approx(
        particles["InternalEnergy"].sum() + (own_kinetic - kinetic) * (motion == "heat"), rel=1e-8)
    assert f"{kinetic / own_kinetic:.2%} of its kinetic energy" in printed


def test_a_cloud_wraps_where_the_box_is_periodic_and_is_mirrored_elsewhere(tmp_path):
    gas = lattice(10, 10, 10)
    gas["Masses"][0] += 216  # It is at (6, 6, 6), and its cloud reaches from −12 to 24.
    gas["Density"][0] *= 217
    result = imported(write(tmp_path / "a.hdf5", gas), *FLAGS, "--resolution", 12)
    excess = result.gas["density"] * (12 * PC) ** 3 / MASS - 1
    wrapped, mirrored = [4, 1, 0, 0, 0, 0, 0, 0, 0, 1], [5, 1, 0, 0, 0, 0, 0, 0, 0, 0]
    assert excess == approx(np.einsum("k,j,i", mirrored, wrapped, wrapped).T, abs=1e-5)


@pytest.mark.parametrize("options, flags", [
    (dict(config=dict(LONG_Z=4.0)), ()), (dict(header=dict(BoxSize=[120.0, 120, 480])), ()),
    (dict(header=dict(BoxSize=480.0), config=dict(LONG_X_BITS=2.0, LONG_Y_BITS=2.0)), ()),
    ({}, ("--box-size", 120, 120, 480))])
def test_a_tall_box_is_whole(tmp_path, options, flags):
    path = write(tmp_path / "a.hdf5", lattice(10, 10, 40), **options)
    assert_uniform(imported(path, *FLAGS, *flags), (16, 4, 4))


def test_a_snapshot_of_several_files_with_a_table_of_masses_and_a_field(tmp_path):
    gas = lattice(10, 10, 10)
    del gas["Masses"]
    gas["MagneticField"] = 10 * gas["Velocities"]
    paths = [write(tmp_path / f"snap_003.{n}.hdf5", {name: gas[name][n::2] for name in gas},
                   dict(NumFilesPerSnapshot=2)) for n in range(2)]
    assert "--magnetic-unit" in refusal(paths[1], *FLAGS)
    result = imported(paths[1], *FLAGS, "--magnetic-unit", "2 uG")
    assert_uniform(result)
    assert result.gas["magnetic_field_y"] * 1e6 == approx(np.full((4, 4, 4), -4))


@pytest.mark.parametrize("gas, header, flags, cause", [
    (lattice(10, 10, 40), {}, FLAGS, "outside its box"),
    (lattice(10, 10, 5), {}, FLAGS, "add up to 0.5 of its box"),
    (lattice(10, 10, 8), {}, (*FLAGS, "--resolution", 6), "no particle that reaches"),
    (lattice(10, 10, 12), {}, (*FLAGS, "--box-size", 120, 120, 144), "must divide each side"),
    (lattice(10, 10, 10), {}, MU + NO_SHEAR, "give --resolution"),
    (lattice(10, 10, 10), dict(Redshift=2.0), FLAGS, "cosmological"),
    (lattice(10, 10, 10), dict(HubbleParam=0.7), FLAGS, "does not hold its units"),
    (lattice(10, 10, 10) | dict(Density=np.zeros(1000)), {}, FLAGS, "positive mass and density")])
def test_what_cannot_be_deposited_rightly_is_refused(tmp_path, gas, header, flags, cause):
    assert cause in refusal(write(tmp_path / "a.hdf5", gas, header), *flags)
