"""A snapshot, laid out as the library's snapshot_layout.hpp does."""

from __future__ import annotations

import io
import json
import os
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from .grid import Array, Grid
from .loading import BOLTZMANN, PROTON_MASS
from .source import Source

PROGRAM = "ismbox-import"
UNITS = {"density": "g/cm**3", "velocity": "km/s", "temperature": "K", "pressure": "dyn/cm**2",
         "magnetic": "gauss"}


def describe(group: Any, **attributes: Any) -> None:
    for name, value in attributes.items():
        group.attrs[name] = np.bytes_(value.encode()) if isinstance(value, str) else value


def lay_out(file: h5py.File, source: Source, grid: Grid, identifier: str) -> None:
    describe(file.create_group("gridded_data_format"), format_version=1.0, data_software=PROGRAM)
    half = grid.cells * grid.spacing / 2
    describe(file.create_group("simulation_parameters"), refine_by=2, dimensionality=3,
             num_ghost_zones=0, cosmological_simulation=0, field_ordering=1,
             domain_dimensions=grid.cells, domain_left_edge=-half, domain_right_edge=half,
             current_time=source.time, unique_identifier=identifier, gamma=source.gamma,
             boundary_conditions=[0] * 4 + [0 if source.periodic_z else 2] * 2)
    for name, values in {"dimensions": [grid.cells], "left_index": [[0, 0, 0]], "level": [0],
                         "parent_id": [-1], "particle_count": [[0]]}.items():
        file[f"grid_{name}"] = np.array(values, np.int64)
    file.create_group("particle_types")


def add_fields(file: h5py.File, source: Source, fields: dict[str, Array], precision: Any) -> None:
    grid = file.create_group("data/grid_0000000000")
    units = {}
    for name, values in fields.items():
        grid.create_dataset(name, data=values, dtype=precision)
        units[name] = "dimensionless" if name.endswith("_fraction") else UNITS[name.split("_")[0]]
    grid["specific_energy"] = h5py.SoftLink("temperature")
    heat_capacity = BOLTZMANN / (source.mu * PROTON_MASS * (source.gamma - 1))
    units["specific_energy"] = f"{heat_capacity:.15g}*erg/g"
    for name, unit in units.items():
        describe(file.create_group(f"field_types/{name}"), field_name=name, field_units=unit,
                 staggering=0)
    units |= {"length_unit": "pc", "mass_unit": "Msun", "time_unit": "Myr", "velocity_unit": "km/s",
              "magnetic_unit": "gauss"}
    for name, unit in units.items():
        describe(file.create_dataset(f"dataset_units/{name}", data=1.0), unit=unit)


def add_record(file: h5py.File, source: Source, grid: Grid, run_id: str) -> None:
    """What a snapshot of ismbox knows of its run is kept."""
    record = file.create_group("ismbox")
    settings = {"imported-from": source.path.name, "resolution": grid.spacing,
                "gamma": source.gamma,
                "mean-molecular-weight": source.mu, **source.gravity()}
    if source.periodic_z and not source.gravity() and not source.own:
        settings["medium"] = "uniform"
    lines = [f"{key} = {json.dumps(value)}" for key, value in settings.items()]
    if source.own:
        with h5py.File(source.path, "r") as original:
            planes = len(original["data/grid_0000000000/density"])
            same_gravity = planes == grid.cells[2] and not source.gravity()
            for name in ["cooling_table"] + ["gravity_cm_s2"] * int(same_gravity):
                if name in original["ismbox"]:
                    record[name] = original["ismbox"][name][()]
            text = bytes(original["ismbox/settings"][()]).decode(errors="replace")
            lines += [line for line in text.splitlines() if line.split(" = ")[0] not in settings]
    record["settings"] = np.bytes_("\n".join([*lines, ""]).encode())
    describe(record, kind="snapshot", format_version=1, program=PROGRAM, run_id=run_id,
             cooling=source.own.get("cooling", "unknown"), gamma=source.gamma,
             mean_molecular_weight=source.mu, shear_offset_pc=source.shear_offset,
             periodic_z=int(source.periodic_z),
             viscous_length_pc=source.own.get("viscous_length_pc", 0.0))


def write_snapshot(path: Path, source: Source, grid: Grid, fields: dict[str, Array],
                   run_id: str) -> None:
    image = io.BytesIO()  # HDF5 does not recover from a full disk.
    with h5py.File(image, "w") as file:
        lay_out(file, source, grid, f"{run_id}-{source.time!r}")
        add_fields(file, source, fields,
                   np.float32 if source.options.precision == "single" else float)
        add_record(file, source, grid, run_id)
    try:
        with open(path, "wb") as target:
            target.write(image.getbuffer())
            target.flush()
            os.fsync(target.fileno())
    except OSError as error:
        raise OSError(f"cannot write {path}: {error.strerror}") from error
