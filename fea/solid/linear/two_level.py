"""The preconditioner: smoothing on the quadratic mesh, and a direct solve on its vertices."""

import numpy as np
import scipy.sparse as sparse

from fea.mechanics.lanczos import largest_eigenvalue
from fea.solid.linear.block_matrix import BlockMatrix
from fea.solid.linear.cholesky import Cholesky, Ordering
from fea.solid.linear.constraints import Constraints, block_diagonal, scaled_inverse
from fea.solid.model.space import Space
from geometry.vectors import Array

SMOOTHING_STEPS = 2
SMOOTHED_RANGE = 12.0
"""Smoothing damps the modes whose eigenvalue is within this factor of the largest."""


def prolongation(space: Space) -> sparse.csr_array:
    """From the vertices to every node, exactly for any linear field.

    The mean of its ends would not do for a curved edge: a rotation would strain it, and a slender
    body, which mostly rotates, would lock. Its middle takes the field of one element beside it.
    """
    count, edges = space.vertex_count, len(space.edges)
    beside = np.empty(edges, dtype=int)
    corners = space.points[space.tets[:, :4]]
    order = np.argsort(np.linalg.det(corners[:, 1:] - corners[:, :1]))
    beside[space.tets[order, 4:] - count] = order[:, None]  # the largest is written last
    corners = corners[beside]
    sides = (corners[:, 1:] - corners[:, :1]).transpose(0, 2, 1)
    offsets = space.points[count:] - corners[:, 0]
    local = np.linalg.solve(sides, offsets[..., None])[..., 0]
    weights = np.column_stack([1 - local.sum(axis=1), local]).round(12)
    rows = weights.ravel(), space.tets[beside, :4].ravel(), np.arange(0, 4 * edges + 1, 4)
    whole = sparse.vstack([sparse.eye_array(count), sparse.csr_array(rows, shape=(edges, count))], "csr")
    whole.eliminate_zeros()
    return whole


class TwoLevel:
    """One symmetric V-cycle with Chebyshev smoothing. What it returns meets the constraints."""

    def __init__(
        self, space: Space, matrix: BlockMatrix, coarse: BlockMatrix, order: Ordering, held: Constraints
    ) -> None:
        self._matrix, self._held = matrix, held
        self._jacobi = _Jacobi(matrix, held)
        self._prolong = prolongation(space)
        self._restrict = self._prolong.T.tocsr()
        self._coarse = Cholesky(coarse, order, space.points, held.coarsened(self._prolong))
        noise = self._jacobi(np.random.default_rng(0).standard_normal((matrix.nodes, 3)))
        top = 1.2 * largest_eigenvalue(self._jacobi, self._times, noise, 0.0, most_steps=8)
        roots = np.cos(np.pi * (np.arange(SMOOTHING_STEPS) + 0.5) / SMOOTHING_STEPS)
        self._steps = 2 / (top * (1 + roots) + top / SMOOTHED_RANGE * (1 - roots))

    def __call__(self, forces: Array) -> Array:
        displacement = self._steps[0] * self._jacobi(forces)
        for step in self._steps[1:]:
            displacement += step * self._jacobi(forces - self._times(displacement))
        residual = self._held.release(forces - self._times(displacement))
        displacement += self._held.release(self._prolong @ self._coarse(self._restrict @ residual))
        for step in self._steps:
            displacement += step * self._jacobi(forces - self._times(displacement))
        return displacement

    def _times(self, displacement: Array) -> Array:
        return self._held.add_spring_forces(self._matrix.times(displacement), displacement)


class _Jacobi:
    """The inverse of the diagonal blocks under the constraints, by Woodbury's identity."""

    def __init__(self, matrix: BlockMatrix, held: Constraints) -> None:
        blocks, free = matrix.diagonal(), held.freedoms
        blocks[held.nodes] = free @ blocks[held.nodes] @ free + (np.eye(3) - free) * blocks.mean()
        inverses = np.linalg.inv(blocks)
        inverses[held.nodes] = free @ inverses[held.nodes] @ free
        index = np.arange(matrix.nodes + 1, dtype=np.int32)
        self._inverse = BlockMatrix(index, index[:-1], inverses)
        self._held = held
        self._responses = held.weights @ block_diagonal(inverses)[held.support][:, held.support]
        flexibility = (self._responses @ held.weights.T).toarray() + np.diag(held.compliances)
        self._border = scaled_inverse(flexibility)

    def __call__(self, forces: Array) -> Array:
        displacement = self._inverse.times(forces)
        amounts = self._border @ self._held.measure(displacement)
        displacement.reshape(-1)[self._held.support] -= amounts @ self._responses
        return displacement
