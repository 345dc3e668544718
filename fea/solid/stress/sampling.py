"""Reads a nodal field at any point of the body."""

from itertools import product

import numpy as np
import scipy.sparse as sparse
from scipy.spatial import KDTree
from skfem import ElementTetP2

from fea.mechanics.triangles import tabulate
from geometry.vectors import Array, lengths

CANDIDATES = 24


class Sampler:
    def __init__(self, points: Array, tets: Array) -> None:
        self._points, self._tets = points, tets
        self._centres = KDTree(points[tets[:, :4]].mean(axis=1), balanced_tree=False)

    def at(self, points: Array) -> tuple[sparse.csr_array, Array]:
        """The matrix that interpolates at `points`, and how far outside the mesh each one is.

        A point outside takes the value at a nearby point of the surface.
        """
        elements, shapes, gaps = self._locate(points, CANDIDATES)
        # Beside a fine spot, the centre of the right element may be far down the list.
        lost = gaps > 1e-3 * lengths(np.ptp(self._points[self._tets[elements, :4]], axis=1))
        if lost.any():
            elements[lost], shapes[lost], gaps[lost] = self._locate(points[lost], 12 * CANDIDATES)
        starts = np.arange(0, shapes.size + 1, 10)
        data = shapes.ravel(), self._tets[elements].ravel(), starts
        return sparse.csr_array(data, shape=(len(points), len(self._points))), gaps

    def _locate(self, points: Array, count: int) -> tuple[Array, Array, Array]:
        batch = 20_000 // count
        if not len(points):
            return np.empty(0, dtype=int), np.empty((0, 10)), np.empty(0)
        if len(points) > batch:
            parts = [self._locate(points[i : i + batch], count) for i in range(0, len(points), batch)]
            elements, shapes, gaps = map(np.concatenate, zip(*parts, strict=True))
            return elements, shapes, gaps
        count = min(count, len(self._tets))
        elements = np.ravel(self._centres.query(points, count)[1])
        nodes = self._points[self._tets[elements]]
        targets = np.repeat(points, count, 0)
        local = np.full((len(elements), 3), 0.25)
        for _ in range(4):  # Newton, kept inside the element, where the mapping is sound
            shapes, slopes = tabulate(ElementTetP2(), local.T)
            misses = targets - np.einsum("en,eni->ei", shapes, nodes)
            jacobians = nodes.transpose(0, 2, 1) @ slopes
            local += np.linalg.solve(jacobians, misses[..., None])[..., 0]
            barycentric = np.maximum(np.column_stack([1 - local.sum(axis=1), local]), 0.0)
            local = barycentric[:, 1:] / barycentric.sum(axis=1, keepdims=True)
        shapes, _ = tabulate(ElementTetP2(), local.T)
        gaps = lengths(targets - np.einsum("en,eni->ei", shapes, nodes))
        best = gaps.reshape(-1, count).argmin(axis=1) + count * np.arange(len(points))
        return elements[best], shapes[best], gaps[best]


def greatest_displacement(tets: Array, displacement: Array) -> tuple[float, sparse.csr_array]:
    """Its size, which may peak between the nodes, and the matrix that reads it."""
    nodes = tets[(tets == lengths(displacement).argmax()).any(axis=1)]
    lattice = np.array([c for c in product(range(7), repeat=3) if sum(c) <= 6]).T / 6
    shapes = tabulate(ElementTetP2(), lattice)[0]
    sizes = lengths(shapes @ displacement[nodes])
    element, point = np.unravel_index(sizes.argmax(), sizes.shape)
    return float(sizes.max()), sparse.csr_array(
        (shapes[point], nodes[element], [0, 10]), shape=(1, len(displacement))
    )
