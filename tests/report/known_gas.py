"""Gas whose conserved densities are linear, so that any cell's mean is the value at its centre."""

import itertools

import numpy as np
from reference import BOLTZMANN, KPC, PROTON_MASS

LENGTH, DENSITY, VELOCITY = KPC / 10, 1e-24, 1e5
MASS, TIME = DENSITY * LENGTH**3, LENGTH / VELOCITY
KELVIN = 1.3 * PROTON_MASS / BOLTZMANN * VELOCITY**2  # For each unit of p/ρ.
LEFT, SIDES = np.array([-1.0, 0.0, -1.5]), np.array([2, 1, 3])
NOW = 0.25


class Gas:
    """In code units, about the centre of the box. Vectors have their components first."""

    def __init__(self, x, y, z, gamma=5 / 3, magnetised=True):
        self.rho, self.p = 12 + x + 2 * y + 3 * z, 50 + x - 4 * y + 2 * z
        self.momentum = np.array([30 + 5 * y, -20 + 4 * z, 10 - 3 * x])
        self.b = np.array([1 + x + z, -2 + y + x / 2, 3 - 2 * z + y]) * magnetised
        self.u, self.dye = self.momentum / self.rho, (3 + x) / self.rho
        self.thermal = self.p / (gamma - 1)
        self.total = self.thermal + (self.momentum * self.u + self.b**2).sum(axis=0) / 2
        self.temperature = KELVIN * self.p / self.rho


class Patch:
    """A block of cells. Those of level 0 are a quarter wide, and `start` counts the level's own."""

    def __init__(self, level, start, cells=(4, 4, 4), ghosts=0):
        self.level, self.start, self.cells = level, np.array(start), np.array(cells)
        self.spacing = 0.25 / 2**level
        self.faces = [left + self.spacing * (first + np.arange(-ghosts, count + ghosts + 1))
                      for left, first, count in zip(LEFT, start, cells)]
        self.low, self.high = (LEFT + self.spacing * (self.start + n * self.cells) for n in (0, 1))
        self.is_ghost = np.pad(np.zeros(cells[::-1], bool), ghosts, constant_values=True)

    def centres(self):
        """x, y and z from the centre of the box, indexed [z, y, x]."""
        axes = [(f[1:] + f[:-1]) / 2 - middle for f, middle in zip(self.faces, LEFT + SIDES / 2)]
        return np.meshgrid(*axes[::-1], indexing="ij")[::-1]

    def gas(self, **options):
        """It is wrong in ghost cells, and where the refined block covers level 0."""
        x, y, z = self.centres()
        is_covered = (self.level == 0) & (x > 0) & (abs(z) < 0.5)
        return Gas(x + 2 * (self.is_ghost | is_covered), y, z, **options)


def leaf_blocks(ghosts=0):
    coarse = [(0, (i, 0, k)) for i in (0, 4) for k in (0, 4, 8) if (i, k) != (4, 4)]
    fine = [(1, start) for start in itertools.product((8, 12), (0, 4), (8, 12))]
    return [Patch(*each, ghosts=ghosts) for each in coarse + fine]


def nested_patches():
    """Two ranks' parts of each level."""
    return [Patch(0, (0, 0, 0), (8, 4, 6)), Patch(0, (0, 0, 6), (8, 4, 6)),
            Patch(1, (8, 0, 8), (8, 2, 8)), Patch(1, (8, 2, 8), (8, 6, 8))]
