"""The lines on which CAD faces meet, as the surface mesh has them."""

from dataclasses import dataclass

import numpy as np
from skfem import ElementTriP2

from fea.mechanics.triangles import Patch, tabulate
from fea.solid.model.space import Space
from geometry.thickness import depths_behind
from geometry.vectors import Array, lengths, unit

_MIDDLES = ElementTriP2.doflocs[3:].T
_OPPOSITE = np.array([2, 0, 1])


@dataclass(frozen=True)
class Creases:
    """One entry for each element edge on such a line."""

    middles: Array
    triangles: Array
    """The two triangles that meet there."""
    normals: Array
    folds: Array
    """In degrees, the material's angle less 180: positive in a re-entrant corner."""
    lines: Array
    """A number that the segments between the same two faces share."""

    @classmethod
    def of(cls, space: Space) -> "Creases":
        mesh = space.mesh
        surface = np.flatnonzero(mesh.outside)
        middles = mesh.triangles[surface, 3:].ravel()
        order = np.argsort(middles, kind="stable")
        twins = np.flatnonzero(np.diff(middles[order]) == 0)
        triangles, sides = np.divmod(np.column_stack([order[twins], order[twins + 1]]), 3)
        triangles = surface[triangles]
        differ = mesh.faces[triangles[:, 0]] != mesh.faces[triangles[:, 1]]
        triangles, sides = triangles[differ], sides[differ]

        nodes = mesh.triangles[triangles.ravel()]
        patch = Patch.at(mesh.points, nodes, *tabulate(ElementTriP2(), _MIDDLES), np.ones(3))
        each = np.arange(len(nodes))
        normals = patch.normals[each, sides.ravel()].reshape(-1, 2, 3)
        # The far corner's shape function dips below zero on the way in from an edge.
        inward = -patch.gradients[each, sides.ravel(), _OPPOSITE[sides.ravel()]].reshape(-1, 2, 3)
        rise = np.einsum("si,si->s", unit(inward[:, 1]), normals[:, 0])
        folds = np.degrees(np.arctan2(rise, np.einsum("si,si->s", normals[:, 0], normals[:, 1])))
        faces = np.sort(mesh.faces[triangles], axis=1).astype(np.int64)
        lines = np.unique(faces[:, 0] * (mesh.faces.max() + 1) + faces[:, 1], return_inverse=True)[1]
        return cls(mesh.triangles[triangles[:, 0], 3 + sides[:, 0]], triangles, normals, folds, lines)

    def mostly(self, flags: Array) -> Array:
        """The flags, cleared on lines where too few are set to be more than the mesh's noise."""
        share = np.bincount(self.lines, flags) / np.bincount(self.lines)
        return flags & (share[self.lines] > 0.3)


def thickness_behind(space: Space, triangles: Array) -> Array:
    """How far it is through the material from each triangle, by a ray along its normal."""
    mesh = space.mesh
    facets, own = (mesh.points[mesh.triangles[rows, :3]] for rows in (mesh.outside, triangles))
    rays = -unit(np.cross(own[:, 1] - own[:, 0], own[:, 2] - own[:, 0]))
    return np.minimum(depths_behind(facets, own.mean(axis=1), rays), space.size)


def hollow_faces(space: Space) -> list[Array]:
    """The nodes of each CAD face that curves inward, as a fillet or a hole does."""
    mesh = space.mesh
    nodes = mesh.points[mesh.triangles]
    chords = np.roll(nodes[:, :3], -1, axis=1) - nodes[:, :3]
    normals = unit(np.cross(chords[:, 0], chords[:, 1]))
    bulges = np.einsum("tei,ti->te", nodes[:, 3:] - nodes[:, :3] - chords / 2, normals)
    hollow = mesh.outside & ((bulges / lengths(chords)).min(axis=1) < -0.01)
    return [np.unique(mesh.triangles[mesh.faces == face]) for face in np.unique(mesh.faces[hollow])]
