"""A source's gas on the uniform grid, with its mass, momentum and thermal energy conserved."""

from __future__ import annotations

import contextlib
import io
from typing import Any, Callable

import numpy as np

from .grid import Array, Grid
from .loading import BOLTZMANN, PROTON_MASS
from .options import Refusal
from .source import Source

MOST_CELLS = 1 << 27  # Without --resolution.
VELOCITY = [f"velocity_{axis}" for axis in "xyz"]
MAGNETIC = [f"magnetic_field_{axis}" for axis in "xyz"]
Read = Callable[[str, str], Array]


def has_particles(source: Source) -> bool:
    """Whether the gas itself is made of them."""
    return bool(getattr(source.data, "_sph_ptypes", ()))


def cell_pieces(source: Source) -> Any:
    return source.data.all_data().chunks([], "io")


def finest_spacing(source: Source) -> float:
    if has_particles(source):
        raise Refusal(f"{source.path} holds particles, so give --resolution")
    sizes = (piece["index", f"d{axis}"].to("pc").d for piece in cell_pieces(source)
             for axis in "xyz")
    finest = min(float(each.min()) for each in sizes if each.size)
    width = source.right[0] - source.left[0]
    return float(width / round(width / finest))


def choose_grid(sources: list[Source], resolution: float | None) -> Grid:
    first = sources[0]
    size = first.right - first.left
    for source in sources:
        if not np.allclose(source.right - source.left, size, rtol=1e-6, atol=0):
            raise Refusal(f"{first.path} and {source.path} have boxes of different sizes")
    grid = Grid.within(first.left, first.right, resolution or min(map(finest_spacing, sources)))
    sides = " × ".join(f"{side:.6g}" for side in size)
    if grid.cells.min() < 1:
        raise Refusal(f"--resolution {grid.spacing:g} is more than a side of the box, {sides} pc")
    if not resolution and np.prod(grid.cells, dtype=float) > MOST_CELLS:
        raise Refusal(f"its finest cells, of {grid.spacing:.6g} pc, would make a grid of "
                      f"{' × '.join(map(str, grid.cells))}; choose a --resolution")
    cut = size - grid.cells * grid.spacing > 1e-3 * grid.spacing
    if cut.any():
        first.notes.append(
            f"The box, {sides} pc, is no whole number of cells, so its edges are cut off. "
            + "Spectra and correlations will see a seam where it was periodic. "
            * bool(cut[:2].any() or first.periodic_z) + "See --resolution.")
    return grid


def pressure_of(source: Source, read: Read, density: Array) -> Array:
    """In dyn/cm²."""
    if source.is_stored("temperature"):
        return density * BOLTZMANN * read("temperature", "K") / (source.mu * PROTON_MASS)
    if source.field("Etot") and not source.field("press"):  # yt leaves the field's energy in it.
        energy = read("Etot", "erg/cm**3")
        energy -= density / 2 * sum(read(u, "cm/s") ** 2 for u in VELOCITY)
        if source.field(MAGNETIC[0]):
            energy -= sum(read(b, "gauss") ** 2 for b in MAGNETIC) / (8 * np.pi)
        return (source.gamma - 1) * energy
    if not source.field("pressure") and source.field("specific_thermal_energy"):
        return (source.gamma - 1) * density * read("specific_thermal_energy", "erg/g")
    return read("pressure", "dyn/cm**2")


def densities(source: Source, cells: Any, x: Array) -> dict[str, Array]:
    """What is conserved, for each unit of volume, under the name of the field that it gives."""
    read = source.reader(cells)
    density = read("density", "g/cm**3")
    values = {"density": density, "pressure": pressure_of(source, read, density)}
    values |= {name: density * read(name, "km/s") for name in VELOCITY}
    values["velocity_y"] -= density * source.included_shear * x
    values |= {f"{name}_fraction": density * read(name, "") for name in source.tracers}
    values |= {name: read(name, "gauss") for name in MAGNETIC if source.field(MAGNETIC[0])}
    return values


def from_cells(source: Source, grid: Grid) -> dict[str, Array]:
    names: list[str] = []
    for piece in cell_pieces(source):
        centres, widths = (np.array([piece["index", prefix + axis].to("pc").d for axis in "xyz"])
                           for prefix in ("", "d"))
        if centres.size:
            values = densities(source, piece, centres[0])
            if not names:
                names, sums = list(values), np.zeros((len(values), *grid.cells[::-1]))
            grid.deposit(sums, centres, widths, list(values.values()))
    return dict(zip(names, sums))


def from_particles(source: Source, grid: Grid) -> dict[str, Array]:
    """By yt's interpolation with their kernels, which conserves only as well as it samples them."""
    edges = (source.data.arr(edge, "pc").to("code_length")
             for edge in (grid.corner, grid.corner + grid.cells * grid.spacing))
    data = source.data
    cells = data.arbitrary_grid(*edges, grid.cells)

    class Smoothed:
        """yt mislabels a field whose units it has converted, so each passes as a pure number."""

        def __getitem__(self, wanted: tuple[str, str]) -> Array:
            unit, name = data.field_info[wanted].units, (data._sph_ptypes[0], f"pure_{wanted[1]}")

            def pure(field: Any, data: Any) -> Array:
                return data[wanted].to(unit).d

            data.add_field(name, pure, sampling_type="particle", units="", force_override=True)
            with contextlib.redirect_stderr(io.StringIO()):  # Its progress bars.
                return data.arr(cells[name].d, unit)

    x = grid.corner[0] + (np.indices(grid.cells)[0].ravel() + 0.5) * grid.spacing
    return {name: values.reshape(grid.cells).T.copy()
            for name, values in densities(source, Smoothed(), x).items()}


def resample(source: Source, grid: Grid) -> dict[str, Array]:
    """The fields of a snapshot, indexed (z, y, x)."""
    fields = (from_particles if has_particles(source) else from_cells)(source, grid)
    for name, values in fields.items():
        good = np.isfinite(values) & (values > 0 if name in ("density", "pressure") else True)
        if not good.all():
            place = grid.corner + (np.argwhere(~good)[0][::-1] + 0.5) * grid.spacing
            raise Refusal(f"{source.path}: the {name} is {values[~good][0]:g} at "
                          f"({', '.join(f'{each:.6g}' for each in place)}) pc")
        if name in VELOCITY or name.endswith("_fraction"):
            values /= fields["density"]
    fields["temperature"] = fields["pressure"] / fields["density"] * (
        source.mu * PROTON_MASS / BOLTZMANN)
    return fields
