"""Isotropic elasticity for one Fourier term, in N, mm and MPa."""

import numpy as np

from geometry.vectors import Array

# Each strain (xx, rr, θθ, xr, rθ, xθ), by a displacement (x, r, θ) and by ∂/∂x, ∂/∂r or 1/r.
_STRAINS, _PER_TERM = np.zeros((2, 6, 3, 3))
_STRAINS[[0, 1, 2, 3, 3, 4, 5], [0, 1, 1, 0, 1, 2, 2], [0, 1, 2, 1, 0, 1, 0]] = 1.0
_STRAINS[4, 2, 2] = -1.0
_PER_TERM[[2, 4, 5], [2, 1, 0], 2] = 1.0, -1.0, -1.0


def hooke(lame: tuple[float, float]) -> Array:
    return lame[1] * np.diag([2.0, 2, 2, 1, 1, 1]) + lame[0] * np.pad(np.ones((3, 3)), (0, 3))


def circumference(term: int) -> float:
    """∫ cos² nθ dθ, by which a term's amplitudes do work."""
    return np.pi if term else 2 * np.pi


def derivatives(shapes: Array, places: Array, gradients: Array) -> Array:
    """(element, point, node, 3): ∂/∂x, ∂/∂r and 1/r of each shape function."""
    return np.concatenate([gradients, (shapes / places[..., 1:])[..., None]], axis=-1)


def stress_amplitudes(term: int, lame: tuple[float, float], slopes: Array, displacements: Array) -> Array:
    """(element, point, 6), from `derivatives` and the amplitudes (element, node, 3)."""
    rates = displacements.swapaxes(1, 2)[:, None] @ slopes
    return rates.reshape(*rates.shape[:2], 9) @ (hooke(lame) @ (_STRAINS + term * _PER_TERM).reshape(6, 9)).T


def moduli(term: int, lame: tuple[float, float]) -> Array:
    """From the products of two nodes' `derivatives` (9) to their 3 by 3 block of the stiffness."""
    strains = _STRAINS + term * _PER_TERM
    return circumference(term) * np.einsum("sik,st,tjl->klij", strains, hooke(lame), strains).reshape(9, 9)
