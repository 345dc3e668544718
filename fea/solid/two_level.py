"""The preconditioner: smoothing on the quadratic mesh, and a direct solve on its vertices."""

import numpy as np
import scipy.sparse as sparse

from fea.mechanics.lanczos import largest_eigenvalue
from fea.solid.blocks import BlockMatrix
from fea.solid.cholesky import Cholesky, Ordering
from fea.solid.compiled import in_parallel, kernel
from fea.solid.constraints import Constraints, block_diagonal, scaled_inverse
from fea.solid.space import Space
from geometry.vectors import Array

SMOOTHING_STEPS = 2
SMOOTHED_RANGE = 12.0
"""Smoothing damps the modes whose eigenvalue is within this factor of the largest."""


def vertex_matrix(space: Space, matrix: BlockMatrix) -> BlockMatrix:
    """The Galerkin product PᵀKP, where P interpolates linearly between vertices."""
    coarse = BlockMatrix.zeros(space.tets[:, :4])
    ends = np.vstack([np.repeat(np.arange(coarse.nodes, dtype=np.int32)[:, None], 2, 1), space.edges])
    fine_arrays = matrix.starts, matrix.columns, matrix.blocks
    in_parallel(_restrict, *fine_arrays, ends, coarse.starts, coarse.columns, coarse.blocks)
    return coarse


class TwoLevel:
    """One symmetric V-cycle with Chebyshev smoothing. What it returns meets the constraints."""

    def __init__(
        self, space: Space, matrix: BlockMatrix, coarse: BlockMatrix, order: Ordering, held: Constraints
    ) -> None:
        self._matrix, self._held = matrix, held
        self._jacobi = _Jacobi(matrix, held)
        count = len(space.edges)
        halves = np.full(2 * count, 0.5), space.edges.ravel(), np.arange(0, 2 * count + 1, 2)
        between = sparse.csr_array(halves, shape=(count, coarse.nodes))
        self._prolong = sparse.csr_array(sparse.vstack([sparse.eye_array(coarse.nodes), between]))
        self._restrict = self._prolong.T.tocsr()
        self._coarse = Cholesky(coarse, order, space.points, held.coarsened(self._prolong))
        noise = self._jacobi(np.random.default_rng(0).standard_normal((matrix.nodes, 3)))
        top = 1.15 * largest_eigenvalue(self._jacobi, self._times, noise, 0.0, most_steps=10)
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
        self._inverse, self._held = BlockMatrix(index, index[:-1], inverses), held
        self._responses = held.weights @ block_diagonal(inverses)[held.support][:, held.support]
        flexibility = (self._responses @ held.weights.T).toarray() + np.diag(held.compliances)
        self._border = scaled_inverse(flexibility)

    def __call__(self, forces: Array) -> Array:
        displacement = self._inverse.times(forces)
        amounts = self._border @ self._held.measure(displacement)
        displacement.reshape(-1)[self._held.support] -= amounts @ self._responses
        return displacement


@kernel
def _restrict(
    share: int,
    shares: int,
    starts: Array,
    columns: Array,
    blocks: Array,
    ends: Array,
    coarse_starts: Array,
    coarse_columns: Array,
    coarse_blocks: Array,
) -> None:
    """`ends` gives each node's two vertices; a vertex is both of its own."""
    vertices = len(coarse_starts) - 1
    slots = np.empty(vertices, np.int32)
    for node in range(len(ends)):
        for side in range(1 if node < vertices else 2):
            row, weight = ends[node, side], 0.5 if node < vertices else 0.25
            if row * shares // vertices != share:
                continue
            for k in range(coarse_starts[row], coarse_starts[row + 1]):
                slots[coarse_columns[k]] = k
            for k in range(starts[node], starts[node + 1]):
                first, second = slots[ends[columns[k], 0]], slots[ends[columns[k], 1]]
                for i in range(3):
                    for j in range(3):
                        coarse_blocks[first, i, j] += weight * blocks[k, i, j]
                        coarse_blocks[second, i, j] += weight * blocks[k, i, j]
