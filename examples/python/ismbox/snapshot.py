"""A snapshot's file, of any release."""

from __future__ import annotations

import contextlib
import dataclasses
import os
from pathlib import Path
from typing import Any, Iterator

import h5py
import numpy as np

from .errors import InputError, unknown_name
from .gas import DERIVED_UNITS, REAL_GAS_X, Gas, Ionisation
from .hints import Array, Quantity
from .layout import CLUSTERS, FORMAT_VERSION, GRID
from .plain_table import PlainTable
from .settings import setting_values
from .table import Table
from .units import with_unit


def decoded(value: Any) -> Any:
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return value.item() if isinstance(value, np.generic) else value


class Snapshot:
    """`snapshot["density"]` reads a field as an array with its unit, indexed [z, y, x].

    The origin is the centre of the box, and velocities exclude the background shear.
    """

    def __init__(self, path: str | os.PathLike[str], ionisation: Ionisation = Ionisation()) -> None:
        self.path = Path(path)
        self.ionisation = ionisation
        with self._open() as file:
            if "ismbox" not in file:
                raise InputError(f"{path} is not a snapshot of ismbox; ismbox-import converts "
                                 "other codes' output")
            own = file["ismbox"]
            self.attributes: dict[str, Any] = {name: decoded(value)
                                               for name, value in own.attrs.items()}
            if (kind := self.attributes["kind"]) != "snapshot":
                raise InputError(f"{path} is not a snapshot, but of the kind {kind!r}")
            if (version := self.attributes["format_version"]) > FORMAT_VERSION:
                raise InputError(f"{path} has format {version}, which needs a newer ismbox")
            self.gamma = float(self.attributes["gamma"])
            self._mu = float(self.attributes["mean_molecular_weight"])
            if "real_gas" in self.attributes:
                self.ionisation = dataclasses.replace(ionisation, hydrogen_fraction=REAL_GAS_X)
            self.settings_text: str = decoded(own["settings"][()]) if "settings" in own else ""
            box = file["simulation_parameters"].attrs
            self.time_myr = float(box["current_time"])
            nx, ny, nz = map(int, box["domain_dimensions"])
            self.shape = nz, ny, nx
            self.spacing_pc = float(box["domain_right_edge"][0] - box["domain_left_edge"][0]) / nx
            # specific_energy is there for yt. Our name for it is specific_thermal_energy.
            self._units = {name: decoded(file["field_types"][name].attrs["field_units"])
                           for name in file[GRID] if name != "specific_energy"}

    @contextlib.contextmanager
    def _open(self) -> Iterator[h5py.File]:
        if not self.path.is_file():
            raise InputError(f"{self.path} " + ("is a folder, which open_run takes"
                                                if self.path.is_dir() else "does not exist"))
        try:
            with h5py.File(self.path, "r") as file:
                yield file
        except (OSError, KeyError) as error:
            advice = ("set HDF5_USE_FILE_LOCKING=FALSE before Python starts"
                      if "lock file" in str(error) or "lock the file" in str(error)
                      else "it may be damaged or incomplete")
            raise InputError(f"{self.path} cannot be read; {advice} ({error})") from error

    def __repr__(self) -> str:
        return f"<Snapshot {self.path} at {self.time_myr:g} Myr, of the shape {self.shape}>"

    @property
    def time(self) -> Quantity:
        return with_unit(self.time_myr, "Myr")

    @property
    def spacing(self) -> Quantity:
        """The side of a cell."""
        return with_unit(self.spacing_pc, "pc")

    def _centres(self, axis: int) -> Quantity:
        cells = self.shape[axis]
        return with_unit((np.arange(cells) - (cells - 1) / 2) * self.spacing_pc, "pc")

    @property
    def x(self) -> Quantity:
        """The centres of the cells along x, and likewise `y` and `z`."""
        return self._centres(2)

    @property
    def y(self) -> Quantity:
        return self._centres(1)

    @property
    def z(self) -> Quantity:
        return self._centres(0)

    @property
    def settings(self) -> dict[str, Any]:
        return setting_values(self.settings_text, self.path)

    @property
    def clusters(self) -> Table:
        """The star clusters as they are at this time."""
        return self.particles(CLUSTERS)

    def particles(self, name: str) -> Table:
        """The set of particles of this name. It has no rows if the snapshot lacks it."""
        with self._open() as file:
            columns = {column: np.array(values, float)
                       for column, values in file.get(f"particles/{name}", {}).items()}
        return Table(PlainTable(self.path, columns))

    def keys(self) -> list[str]:
        """The names of the stored fields, and then of those that follow from them."""
        return list(self._units | DERIVED_UNITS)

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def __contains__(self, name: str) -> bool:
        return name in self.keys()

    def __getitem__(self, name: str) -> Quantity:
        return self.read(name)

    def read(self, name: str, part: Any = ...) -> Quantity:
        """A field in double precision. Only `part` of it is read, such as `numpy.s_[:, 0]`."""
        if not isinstance(name, str):
            raise TypeError(f"a snapshot takes a field's name, such as 'density', but not {name!r}")
        if name not in self:
            raise unknown_name(self.path, "field", name, self)
        if name in self._units:
            return self._stored(name, part)

        def stored(each: str, unit: str) -> Array:
            if each not in self._units:
                raise InputError(f"{self.path} has no field {each}, which {name} needs")
            return np.asarray(self._stored(each, part).to_value(unit))

        gas = Gas(stored, self._units, self.gamma, self._mu, self.ionisation)
        return with_unit(getattr(gas, name)(), DERIVED_UNITS[name])

    def _stored(self, name: str, part: Any) -> Quantity:
        from unyt.exceptions import UnitParseError

        with self._open() as file:
            values = np.asarray(file[GRID][name][part], float)
        try:
            return with_unit(values[()], self._units[name])
        except UnitParseError as error:
            raise InputError(f"{self.path}: the field {name} has the unit {self._units[name]!r}, "
                             "which unyt does not know") from error

    def to_yt(self, **options: Any) -> Any:
        """A dataset of yt whose fields agree with these. It takes the options of `yt.load`."""
        try:
            from .in_yt import IsmboxDataset
        except ModuleNotFoundError as error:
            raise ModuleNotFoundError(f"to_yt needs {error.name}; install it, or ismbox with its "
                                      "extra [yt]", name=error.name) from error
        return IsmboxDataset(os.path.abspath(self.path), gamma=self.gamma, mu=self._mu,
                             ionisation=self.ionisation, **options)


def open_snapshot(path: str | os.PathLike[str], ionisation: Ionisation = Ionisation()) -> Snapshot:
    """Reads no field yet. Raises InputError if `path` is not a snapshot."""
    return Snapshot(path, ionisation)
