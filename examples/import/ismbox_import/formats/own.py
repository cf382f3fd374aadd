"""The snapshots of any release of ismbox."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Iterator

import h5py
import numpy as np

from ismbox.snapshot import TRACER_NAME, TRACER_RULE, VELOCITY, Array

from ..output import Output, Piece, RunRecord, Unsuitable, box_pieces, even_faces
from ..units import MYR, PARSEC, Units
from .files import hdf5_holds, scalar

NAMES = {"density": "density", "velocity": "velocity_{x}", "temperature": "temperature",
         "magnetic_field": "magnetic_field_{x}"}
UNITS = Units(PARSEC, 1.0, MYR)
GRID = "data/grid_0000000000"


def recognises(path: Path) -> bool:
    return hdf5_holds(path, "ismbox")


def without_folders(value: str) -> str:
    """Users publish snapshots, and earlier releases recorded where their input files were."""
    return re.sub(r"""(?<![^"'])/(?:[^"\\]|\\.)*/|(?<![^"'])/""", "", value, count=1)


def read_record(file: h5py.File) -> RunRecord:
    own = file["ismbox"]
    text = bytes(own["settings"][()]).decode(errors="replace") if "settings" in own else ""
    settings = re.findall(r"""(?m)^([\w-]+) = ((?:"(?:[^"\\\n]|\\.)*"|'.*?'|[^#\n])*)""", text)
    tracers = [name.removesuffix("_fraction") for name in file[GRID] if name.endswith("_fraction")
               and "derived" not in file.get(f"field_types/{name}", own).attrs]
    for name in tracers:
        if not TRACER_NAME.fullmatch(name):
            raise Unsuitable(f"has the tracer {name!r}, but a tracer needs {TRACER_RULE}")
    return RunRecord(
        scalar(own.attrs["run_id"]), without_folders(scalar(own.attrs["cooling"])),
        own.attrs["viscous_length_pc"],
        {key: without_folders(value.strip()) for key, value in settings},
        {name: own[name][()] for name in ("cooling_table", "gravity_cm_s2") if name in own},
        tracers)


def read(path: Path) -> Output:
    with h5py.File(path, "r") as file:
        own = dict(file["ismbox"].attrs)
        if scalar(own["kind"]) != "snapshot":
            raise Unsuitable(f"is not a snapshot, but of the kind {scalar(own['kind'])!r}")
        if own["format_version"] > 1:
            raise Unsuitable(f"has format {own['format_version']}, which needs a newer ismbox")
        box, stored = dict(file["simulation_parameters"].attrs), list(file[GRID])
        record = read_record(file)
    left, right = box["domain_left_edge"], box["domain_right_edge"]

    def pieces() -> Iterator[Piece]:
        with h5py.File(path, "r") as file:
            def read_planes(name: str, planes: slice) -> Array:
                values = np.array(file[GRID][name][planes], float)
                return values * (1e5 / UNITS.velocity) if name in VELOCITY else values
            yield from box_pieces(even_faces(left, right, box["domain_dimensions"]), read_planes)

    return Output(left, right, box["current_time"], pieces, stored, NAMES, UNITS,
                  units_are_fixed=True, magnetic_scale=UNITS.pressure**-0.5, gamma=own["gamma"],
                  mu=own["mean_molecular_weight"], periodic_z=bool(own["periodic_z"]),
                  shear_offset=own["shear_offset_pc"], record=record)
