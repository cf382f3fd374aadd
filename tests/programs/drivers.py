"""Runs the simulating programs as users do. ISMBOX_BIN names their folder."""

import csv
import json
import os
import subprocess
import time
import tomllib
from pathlib import Path

import h5py
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "tests" / "data"
FIELDS = ("density", "velocity_x", "velocity_y", "velocity_z", "temperature")
TABLES = ("history.csv", "supernovae.csv", "averages.csv", "retries.csv", "cuts.csv")

PC = 3.0856775814913673e18
MSUN = 1.98841e33
PROTON = 1.67262192e-24
BOLTZMANN = 1.380649e-16
G = 6.6743e-8
KPC2_MYR = (1e3 * PC) ** 2 * 3.15576e13

# 13 x 10 x 11 cells, which few counts of ranks divide. Supernovae come often, and the shear moves
# the edges by several cells in each Myr.
SMALL = ("--resolution", 32, "--width", 416, "--length", 320, "--height", 352,
         "--shear-rate", -300, "--angular-velocity", 300, "--type2-rate", 90,
         "--history-every", 0.125, "--snapshot-every", 0.25)

ENVIRONMENT = {**os.environ, "OMP_NUM_THREADS": "1", "OMP_WAIT_POLICY": "passive"}


def command(*flags, program="wsw"):
    own = os.environ.get(f"ISMBOX_{program.upper()}")  # A driver that only the tests build.
    return [own or str(Path(os.environ["ISMBOX_BIN"]) / f"ismbox-{program}"), *map(str, flags)]


def attempt(*flags, program="wsw", **options):
    return subprocess.run(command(*flags, program=program), capture_output=True, encoding="utf-8",
                          env=ENVIRONMENT, timeout=300, **options)


def run(*flags, program="wsw", **options):
    done = attempt(*flags, program=program, **options)
    assert done.returncode == 0, done.stderr
    return done


def refusal(*flags, program="wsw", **options):
    """The one line with which the program fails."""
    done = attempt(*flags, program=program, **options)
    assert done.returncode == 1, done.stdout + done.stderr
    assert len(done.stderr.splitlines()) == 1, done.stderr
    return done.stderr


def start(*flags, program="wsw", variables=None, **options):
    return subprocess.Popen(command(*flags, program=program), encoding="utf-8",
                            env={**ENVIRONMENT, **(variables or {})}, stdout=subprocess.PIPE,
                            stderr=subprocess.PIPE, **options)


def wait_for(path, process):
    deadline = time.monotonic() + 120
    while not path.exists():
        assert process.poll() is None or path.exists(), process.communicate()
        assert time.monotonic() < deadline
        time.sleep(0.001)


def summary(folder):
    return json.loads((folder / "summary.json").read_text())


def settings(folder):
    return tomllib.loads((folder / "config.toml").read_text())


def column(path, name, kind=float):
    with open(path, newline="") as table:
        return np.array([kind(row[name]) for row in csv.DictReader(table)])


def snapshots(folder):
    return sorted(folder.glob("snapshot_*.h5"))


def fields(snapshot):
    with h5py.File(snapshot) as file:
        return {name: file["data/grid_0000000000"][name][:] for name in FIELDS}


def grid(snapshot):
    """Every field of a snapshot, in double precision."""
    with h5py.File(snapshot) as file:
        return {name: values[:].astype(float)
                for name, values in file["data/grid_0000000000"].items()}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def assert_same_results(first, second):
    """Every table, snapshot and checkpoint, to the bit."""
    def results(folder):
        return {path.name for path in folder.iterdir()
                if not path.match("checkpoint.*.h5") and not path.match("*.csv.superseded")}

    assert results(first) == results(second)
    for name in TABLES:
        if (first / name).exists():
            assert (first / name).read_text() == (second / name).read_text(), name
    for path in snapshots(first):
        theirs = fields(second / path.name)
        for name, values in fields(path).items():
            assert values.tobytes() == theirs[name].tobytes(), (path.name, name)
    with h5py.File(first / "checkpoint.h5") as one, h5py.File(second / "checkpoint.h5") as other:
        for name, values in one["fields"].items():
            assert values[:].tobytes() == other["fields"][name][:].tobytes(), name
        assert saved_state(one) == saved_state(other)
        for name, value in one["ismbox"].attrs.items():
            assert name == "header_checksum" or value == other["ismbox"].attrs[name], name


def saved_state(checkpoint):
    return {name.removeprefix("saved."): list(values)
            for name, values in checkpoint["ismbox"].items() if name.startswith("saved.")}


def totals(snapshot):
    """Mass, the three momenta and energy in cgs, with the sums of their moduli."""
    gas = {name: values.astype(float) for name, values in fields(snapshot).items()}
    with h5py.File(snapshot) as file:
        grid = file["simulation_parameters"].attrs
        volume = np.prod(2 * PC * grid["domain_right_edge"] / grid["domain_dimensions"])
    mass = gas["density"] * volume
    velocities = [1e5 * gas[f"velocity_{axis}"] for axis in "xyz"]
    energy = mass * (1.5 * BOLTZMANN * gas["temperature"] / (0.62 * PROTON)
                     + 0.5 * sum(u**2 for u in velocities))
    parts = [mass, *(mass * u for u in velocities), energy]
    return np.array([part.sum() for part in parts]), np.array([abs(part).sum() for part in parts])
