"""Rigid-body motions, and the forces and moments that do work on them.

A wrench is a force and a moment as six numbers; a twist, a translation and a rotation.
"""

import numpy as np
from numpy.typing import ArrayLike

from geometry.vectors import Array, norm, spell, unit


def motions(points: Array, origin: ArrayLike) -> Array:
    """Displacements (6, points, 3) for unit translations, then unit rotations about `origin`."""
    arms = points - np.asarray(origin)
    slides = np.broadcast_to(np.eye(3)[:, None], (3, len(points), 3))
    return np.concatenate([slides, np.cross(np.eye(3)[:, None], arms)])


def resultant(points: Array, forces: Array, origin: ArrayLike) -> Array:
    """The wrench about `origin` of forces (..., points, 3)."""
    moments = np.cross(points - np.asarray(origin), forces)
    return np.concatenate([forces.sum(axis=-2), moments.sum(axis=-2)], axis=-1)


def best_twist(points: Array, displacements: Array, origin: ArrayLike) -> Array:
    """The rigid motion about `origin` that is nearest to the displacements of some points."""
    return np.linalg.lstsq(motions(points, origin).reshape(6, -1).T, displacements.ravel())[0]


def transfer(source: ArrayLike, target: ArrayLike) -> Array:
    """The matrix that restates a wrench about `source` as one about `target`."""
    matrix = np.eye(6)
    matrix[3:, :3] = np.cross(np.subtract(source, target), np.eye(3)).T
    return matrix


def null_space(gram: Array, tolerance: float = 1e-7) -> Array:
    """Rows that span what a matrix A sends to nothing, given AᵀA. Entries must be of order one."""
    values, vectors = np.linalg.eigh(gram)
    return vectors[:, values <= tolerance**2 * max(values[-1], 1.0)].T


def plainest(motions: Array) -> Array:
    """The member of a space of motions that is nearest to a single coordinate direction."""
    weights = np.round(np.einsum("ij,ij->j", motions, motions), 6)
    return motions.T @ motions[:, weights.argmax()]


def describe(twist: Array, origin: ArrayLike, size: float) -> str:
    """A motion in words: 'slide along x', or 'rotate about z through (0, 0, 0) mm'."""
    slide, turn = twist[:3], twist[3:]
    if norm(turn) * size < 1e-6 * norm(slide):
        return f"slide along {_direction(slide)}"
    through = np.asarray(origin) + np.cross(turn, slide) / (turn @ turn)
    through = np.where(np.abs(through) < 1e-6 * size, 0.0, through)
    return f"rotate about {_direction(turn)} through {spell(through)} mm"


def _direction(direction: Array) -> str:
    direction = unit(direction)
    largest = int(np.abs(direction).argmax())
    if abs(direction[largest]) > 1 - 1e-9:
        return "xyz"[largest]
    return spell(direction * np.sign(direction[largest]))
