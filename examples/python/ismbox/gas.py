"""What follows from a snapshot's fields, for arrays and for yt alike. The definitions are those of
the library's physics/gas.hpp and analysis/ionisation.hpp."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Callable, Container

import numpy as np

from .constants import BOLTZMANN, PROTON_MASS
from .errors import InputError
from .hints import Array
from .layout import VELOCITY

REAL_GAS_X = PROTON_MASS / (1.4 * 1.6735328e-24)  # Real gas has n_H = ρ/(1.4 m_H).
# Each is a method of Gas.
DERIVED_UNITS = {"number_density": "cm**-3", "hydrogen_density": "cm**-3",
                 "electron_density": "cm**-3", "pressure": "dyn/cm**2",
                 "thermal_energy_density": "erg/cm**3", "specific_thermal_energy": "erg/g",
                 "mean_molecular_weight": "dimensionless", "sound_speed": "km/s",
                 "mach_number": "dimensionless"}


@dataclass(frozen=True)
class Ionisation:
    """The free electrons of a snapshot that has no `electron_fraction`: n_e/n is `ionised` from
    `above_k` up, and `neutral` below. The defaults are those of ismbox-analyse."""

    above_k: float = 1e4
    ionised: float = 0.86
    neutral: float = 0.0
    hydrogen_fraction: float = 0.72  # X in n_H = Xρ/m_p.

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            most = math.inf if name == "above_k" else 1
            if not 0 <= value <= most:
                raise InputError(f"{name} must be from 0 to {most}, but is {value}")


@dataclass
class Gas:
    stored: Callable[[str, str], Array]  # A field of the file, by its name, in a unit.
    stored_names: Container[str]
    gamma: float
    mu: float
    ionisation: Ionisation

    def density(self) -> Array:
        return self.stored("density", "g/cm**3")

    def temperature(self) -> Array:
        return self.stored("temperature", "K")

    def number_density(self) -> Array:
        return self.density() / PROTON_MASS

    def hydrogen_density(self) -> Array:
        return self.ionisation.hydrogen_fraction * self.number_density()

    def electron_density(self) -> Array:
        if "electron_fraction" in self.stored_names:
            return self.stored("electron_fraction", "dimensionless") * self.hydrogen_density()
        assumed = self.ionisation
        return self.number_density() * np.where(self.temperature() >= assumed.above_k,
                                                assumed.ionised, assumed.neutral)

    def pressure(self) -> Array:
        if "pressure" in self.stored_names:  # Release 0.1 has none.
            return self.stored("pressure", "dyn/cm**2")
        return self.number_density() * self.temperature() * (BOLTZMANN / self.mu)

    def thermal_energy_density(self) -> Array:
        return self.pressure() / (self.gamma - 1)

    def specific_thermal_energy(self) -> Array:
        return self.thermal_energy_density() / self.density()

    def mean_molecular_weight(self) -> Array:
        return self.number_density() * self.temperature() * BOLTZMANN / self.pressure()

    def sound_speed(self) -> Array:
        return 1e-5 * np.sqrt(self.gamma * self.pressure() / self.density())

    def mach_number(self) -> Array:
        speed = np.sqrt(sum(self.stored(name, "km/s") ** 2 for name in VELOCITY))
        return speed / self.sound_speed()
