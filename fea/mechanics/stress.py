"""Measures of a stress tensor, stored as xx, yy, zz, xy, yz, xz along the last axis."""

import numpy as np

from geometry.vectors import Array

COMPONENTS = ("xx", "yy", "zz", "xy", "yz", "xz")
ROWS, COLUMNS = (0, 1, 2, 0, 1, 0), (0, 1, 2, 1, 2, 2)


def von_mises(stress: Array) -> Array:
    """The distortion-energy stress, in the units of `stress` (Shigley, 9th ed., eq. 5-14)."""
    xx, yy, zz, xy, yz, xz = np.moveaxis(stress, -1, 0)
    normal = (xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2
    return np.sqrt(normal / 2 + 3 * (xy**2 + yz**2 + xz**2))


def as_matrices(stress: Array) -> Array:
    return stress[..., [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]


def principals(stress: Array) -> Array:
    """The three principal stresses, in rising order."""
    return np.linalg.eigvalsh(as_matrices(stress))


def distortion_energy(normal: Array, shear: Array) -> Array:
    """√(σ² + 3τ²): von Mises stress for one normal and one shear stress (eq. 5-15)."""
    return np.sqrt(normal**2 + 3 * shear**2)
