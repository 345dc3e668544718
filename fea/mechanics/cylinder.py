"""Finds the axis of a cylindrical face from its points and normals."""

import numpy as np

from fea.errors import CaseError
from fea.mechanics.triangles import Patch
from geometry.vectors import Array, axes_along, lengths


def seat_axes(patch: Patch, key: str) -> tuple[Array, Array]:
    """The point of the axis at the middle of the face, and axes whose first runs along it."""
    spread, directions = np.linalg.eigh(patch.mean(_outer(patch.normals)))
    axis = directions[:, 0] * np.sign(directions[np.abs(directions[:, 0]).argmax(), 0])
    is_round = spread[0] < 1e-3 and spread[1] > 0.02
    if is_round:
        # The centre is nearest to every normal line, at the height of the centroid.
        across = np.eye(3) - _outer(patch.normals)
        centre = np.linalg.solve(
            patch.mean(across), patch.mean(np.einsum("tqij,tqj->tqi", across, patch.points))
        )
        radii = lengths(np.cross(patch.points - centre, axis))
        is_round = np.ptp(radii) < 0.03 * radii.mean()
    if not is_round:
        raise CaseError(key, "a bearing needs the faces of one cylinder; pick a bore or a journal")
    return centre, axes_along(axis)


def _outer(normals: Array) -> Array:
    return normals[..., :, None] * normals[..., None, :]
