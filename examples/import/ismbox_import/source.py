"""One file of another code: what it says of itself, and what the flags must say for it."""

from __future__ import annotations

import argparse
import re
from pathlib import Path
from typing import Any, Callable

import h5py
import numpy as np
import yt
from unyt.exceptions import UnitConversionError

from .loading import BOLTZMANN, PROTON_MASS
from .options import GRAVITY, UNIT_EXAMPLES, Refusal

# yt makes up the units and the boundaries of these formats, as their files hold neither.
SILENT_FORMATS = ("athena", "athena_pp", "cholla")
# What codes call these, in small letters.
MU_KEYS = ("mu", "mean_molecular_weight", "meanmolecularweight", "eos_singlespeciesa")
GAMMA_KEYS = ("gamma", "hydro.gamma", "eos_gamma")
UNIT_DIMENSIONS = {"length": "cm", "mass": "g", "density": "g/cm**3", "time": "s",
                   "velocity": "cm/s"}
UNIT_FLAGS = "--length-unit, --mass-unit or --density-unit, and --time-unit or --velocity-unit"


def units_from_flags(options: argparse.Namespace) -> dict[str, tuple[float, str]] | None:
    cgs = {}
    for name, unit in UNIT_DIMENSIONS.items():
        if (text := vars(options)[f"{name}_unit"]) is not None:
            try:
                size, rest = re.findall(r"^\s*([\d.]+(?:[eE][-+]?\d+)?)?[\s*]*(.*)$", text)[0]
                cgs[name] = float(yt.YTQuantity(float(size or 1), rest).to(unit))
            except Exception:  # The parser of units raises many kinds.
                cgs[name] = 0
            if not 0 < cgs[name] < np.inf:
                raise Refusal(f"--{name}-unit must be a {name} with its unit, such as "
                              f"'{UNIT_EXAMPLES[name]}', but is {text!r}")
    if not cgs:
        return None
    if "length" not in cgs or ("mass" in cgs) == ("density" in cgs) or (
            ("time" in cgs) == ("velocity" in cgs)):
        raise Refusal(f"units take three flags: {UNIT_FLAGS}")
    length = cgs["length"]
    return {"length_unit": (length, "cm"),
            "mass_unit": (cgs.get("mass") or cgs["density"] * length**3, "g"),
            "time_unit": (cgs.get("time") or length / cgs["velocity"], "s")}


def hdf5_attributes(path: Path, group: str) -> dict[str, Any] | None:
    if not path.is_file() or not h5py.is_hdf5(path):
        return None
    with h5py.File(path, "r") as file:
        return dict(file[group].attrs) if group in file else None


class Source:
    def __init__(self, path: Path, data: Any, options: argparse.Namespace) -> None:
        """`data` is the file as yt has loaded it. All that is missing is refused at once."""
        self.path, self.data, self.options = path, data, options
        geometry = str(getattr(data.geometry, "value", data.geometry))
        if geometry != "cartesian" or data.dimensionality != 3:
            raise Refusal(f"{path} is {geometry} in {data.dimensionality} dimensions, but only "
                          "Cartesian data in 3 can be analysed")
        self.own = hdf5_attributes(path, "ismbox") or {}
        self.silent = data.dataset_type in SILENT_FORMATS
        self.notes: list[str] = []
        self.missing: list[str] = []
        if options.length_unit is None and not self.holds_units():
            self.missing.append(f"its units ({UNIT_FLAGS})")
        elif options.length_unit is not None and self.own:
            raise Refusal(f"{path} is a snapshot with its own units; leave out those flags")
        self.left, self.right = (edge.to("pc").d
                                 for edge in (data.domain_left_edge, data.domain_right_edge))
        self.time = float(data.current_time.to("Myr"))
        self.gamma = self.find_gamma()
        data.gamma = self.gamma  # Before yt derives any field.
        self.mu = options.mean_molecular_weight or self.held(MU_KEYS) or self.measure_mu()
        self.find_shear()
        if self.missing:
            raise Refusal(f"{path} does not hold " + "; nor ".join(self.missing))
        self.periodic_z = self.find_periodic_z()
        self.tracers = self.find_tracers()

    def holds_units(self) -> bool:
        """Where a file gives none, yt takes them to be cgs."""
        if self.silent:
            return "length_unit" in (hdf5_attributes(self.path, "/") or {})
        units = (self.data.length_unit.to("cm"), self.data.mass_unit.to("g"),
                 self.data.time_unit.to("s"))
        return (any(float(unit) != 1 for unit in units) or self.data.dataset_type.startswith("yt")
                or hdf5_attributes(self.path, "dataset_units") is not None)

    def held(self, keys: tuple[str, ...]) -> float | None:
        parameters = hdf5_attributes(self.path, "/") if self.silent else self.data.parameters
        for key, value in {**self.own, **(parameters or {})}.items():
            if str(key).lower() in keys and np.size(value) == 1:
                try:
                    return float(np.ravel(value)[0])
                except ValueError:
                    continue
        return None

    def find_gamma(self) -> float:
        if gamma := self.options.gamma or self.held(GAMMA_KEYS):
            return float(gamma)
        self.notes.append("The files hold no γ, so it is taken as 5/3; see --gamma.")
        return 5 / 3

    def field(self, name: str) -> tuple[str, str] | None:
        """yt's field of the gas, or else one of that name in the file."""
        if ("gas", name) in self.data.derived_field_list:
            return "gas", name
        return next((field for field in self.data.field_list if field[1] == name), None)

    def is_stored(self, name: str) -> bool:
        """Whether the field is the file's own, and not derived with a μ of yt's choice."""
        field = self.field(name)
        if field is None or field in self.data.field_list:
            return field is not None
        return len(set(self.data.field_dependencies[field].requested)) == 1

    def measure_mu(self) -> float:
        """A file with both the pressure and the temperature holds it too, if it is uniform."""
        if self.is_stored("temperature") and self.is_stored("pressure"):
            cells = self.data.all_data()
            density, temperature, pressure = (cells[self.field(name)].in_cgs().d
                                              for name in ("density", "temperature", "pressure"))
            mu = density * BOLTZMANN * temperature / (PROTON_MASS * pressure)
            if np.ptp(mu) < 1e-3 * mu.mean():
                return float(f"{mu.mean():.6g}")
        self.missing.append("one μ (--mean-molecular-weight)")
        return np.nan

    def find_shear(self) -> None:
        """Sets the offset in pc, and the rate in km/s/pc of any shear left in the velocity."""
        rate, included = self.options.shear_rate, self.options.velocity_includes_shear
        self.shear_offset, self.included_shear = float(self.own.get("shear_offset_pc", 0)), 0.0
        if rate is None:
            if "shear_offset_pc" not in self.own:
                self.missing.append("its shear (--shear-rate, which is 0 for none)")
            return
        if rate != 0 and included is None and not self.own:
            self.missing.append("whether u_y includes the shear (--velocity-includes-shear)")
        width, length, _ = self.right - self.left
        travel = yt.YTQuantity(rate * self.time * width, "km/s/kpc*Myr*pc")
        self.shear_offset = float(travel.to("pc")) % length
        self.included_shear = rate / 1e3 * bool(included)

    def find_periodic_z(self) -> bool:
        if self.options.periodic_z is not None:
            return bool(self.options.periodic_z)
        # yt's own writer calls every box periodic.
        if self.own or not (self.silent or self.data.dataset_type == "grid_data_format"):
            return bool(self.data.periodicity[2])
        self.notes.append("The files do not say whether z is periodic, so it is taken as open; "
                          "see --periodic-z.")
        return False

    def find_tracers(self) -> dict[str, tuple[str, str]]:
        tracers = {field[1].removesuffix("_fraction"): field for field in self.data.field_list
                   if self.own and field[1].endswith("_fraction")}
        for text in self.options.tracer:
            name, _, wanted = text.partition("=")
            if not re.fullmatch(r"(?!(mass|cold|warm|hot)$)[a-z][a-z0-9_]*", name):
                raise Refusal("--tracer needs a name of small letters, digits and _, other than "
                              f"mass or a phase's, unlike {name!r}")
            if not (field := self.field(wanted or name)):
                raise Refusal(f"--tracer {text}: {self.path} has no such field; {self.contents()}")
            tracers[name] = field
        return tracers

    def contents(self) -> str:
        return "it has " + ", ".join(sorted({name for _, name in self.data.field_list}))

    def gravity(self) -> dict[str, float]:
        return {name: value for name in GRAVITY if (value := vars(self.options)[name]) is not None}

    def reader(self, cells: Any) -> Callable[[str, str], Any]:
        """Gives a field of `cells` by name, in a unit."""
        def read(name: str, unit: str) -> Any:
            field = self.tracers.get(name) or self.field(name)
            if field is None:
                raise Refusal(f"yt finds no {name} in {self.path}; {self.contents()}")
            try:
                return np.asarray(cells[field].to(unit), dtype=float).ravel()
            except UnitConversionError as error:
                raise Refusal(f"{self.path}: its {name} cannot be had in {unit or 'pure numbers'}: "
                              f"{error}") from error
        return read


def open_source(path: Path, options: argparse.Namespace) -> Source:
    if not path.exists():
        raise Refusal(f"{path} does not exist")
    units = units_from_flags(options)
    try:
        data = yt.load(str(path), units_override=units) if units else yt.load(str(path))
    except Exception as error:  # Each of its readers fails in its own way.
        raise Refusal(f"yt cannot read {path}: {' '.join(str(error).split())}") from error
    return Source(path, data, options)
