"""Measures of a stress tensor, stored as xx, yy, zz, xy, yz, xz along the last axis."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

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


@dataclass(frozen=True)
class FailureTheory:
    """Turns a state of stress into the simple tension that is as near to failure.

    Distortion energy for a ductile material. For a brittle one, modified Mohr (Shigley, 9th ed.,
    eq. 5-32), with `ratio` its tensile over its compressive strength.
    """

    ratio: float | None = None

    @property
    def name(self) -> str:
        return "von Mises" if self.ratio is None else "modified Mohr"

    def of_tensor(self, stress: Array) -> Array:
        if self.ratio is None:
            return von_mises(stress)
        least, _, greatest = np.moveaxis(principals(stress), -1, 0)
        return _modified_mohr(greatest, least, self.ratio)

    def gradient(self, stress: Array) -> Array:
        """Of `of_tensor`, by the six components of one stress."""
        steps = 1e-5 * (np.abs(stress).max() or 1.0) * np.eye(6)
        return (self.of_tensor(stress + steps) - self.of_tensor(stress - steps)) / (2 * steps[0, 0])

    def of_fibre(self, normal: ArrayLike, shear: ArrayLike) -> Array:
        """For one normal stress, positive in tension, and one shear stress."""
        normal, shear = np.asarray(normal), np.asarray(shear)
        if self.ratio is None:
            return distortion_energy(normal, shear)
        radius = np.hypot(normal / 2, shear)
        return _modified_mohr(normal / 2 + radius, normal / 2 - radius, self.ratio)


def _modified_mohr(greatest: Array, least: Array, ratio: float) -> Array:
    return np.maximum(greatest, (1 - ratio) * np.maximum(greatest, 0.0) - ratio * least)
