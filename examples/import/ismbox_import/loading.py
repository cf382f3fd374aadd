"""Snapshots in yt, whose reader of the Grid Data Format takes neither γ nor μ from a file."""

from __future__ import annotations

import os
from typing import Any

import h5py

from ismbox.constants import BOLTZMANN, PROTON_MASS


def load(path: str | os.PathLike[str], **options: Any) -> Any:
    """As `yt.load`, with the pressure, thermal energy, sound speed and Mach number of the gas, for
    a snapshot of any release."""
    import yt

    with h5py.File(path, "r") as file:
        gamma, mu = (float(file["ismbox"].attrs[name])
                     for name in ("gamma", "mean_molecular_weight"))
    data = yt.load(os.fspath(path), **options)
    data.gamma, data.mu = gamma, mu
    constant = data.quan(BOLTZMANN / (mu * PROTON_MASS), "erg/g/K")
    derived = {
        "pressure": ("dyn/cm**2", lambda gas: constant * gas("density") * gas("temperature")),
        "specific_thermal_energy": ("erg/g",
                                    lambda gas: constant * gas("temperature") / (gamma - 1)),
        "thermal_energy_density": ("erg/cm**3", lambda gas: gas("pressure") / (gamma - 1)),
        "sound_speed": ("cm/s", lambda gas: (gamma * constant * gas("temperature")) ** 0.5),
        "mach_number": ("", lambda gas: gas("velocity_magnitude") / gas("sound_speed"))}

    def as_field(formula: Any) -> Any:
        def values(field: Any, data: Any) -> Any:  # yt requires these names.
            return formula(lambda name: data["gas", name])
        return values

    for name, (unit, formula) in derived.items():
        if ("gas", name) not in data.derived_field_list:
            data.add_field(("gas", name), as_field(formula), sampling_type="local", units=unit)
    return data
