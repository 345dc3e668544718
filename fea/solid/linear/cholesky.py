"""A direct solve under constraints: METIS orders the nodes and CHOLMOD factorises."""

from dataclasses import dataclass

import cvxopt
import numpy as np
import pymetis
import scipy.sparse as sparse
from cvxopt import cholmod

from fea.solid.linear.block_matrix import BlockMatrix
from fea.solid.linear.constraints import Constraints
from fea.solid.linear.kernels import blas_threads, kernel, thread_count
from fea.solid.model.space import Space
from geometry.vectors import Array, lengths

THREADED_FLOPS = 3e10


@dataclass(frozen=True)
class Ordering:
    """An elimination order for nodes, and what a factorisation in that order costs."""

    ranks: Array
    entries: float
    flops: float

    @classmethod
    def of(cls, matrix: BlockMatrix, ranks: Array) -> "Ordering":
        order = np.argsort(ranks, kind="stable")
        ranks = np.argsort(order)
        heights = 3.0 * _column_heights(matrix.starts, matrix.columns, order, ranks)
        return cls(ranks, 3 * heights.sum(), 3 * float(heights @ heights))


def dissect(space: Space) -> Array:
    """Nested-dissection ranks for every node.

    METIS sees the vertices alone. An edge goes with whichever end is eliminated first, which
    keeps every separator a separator.
    """
    shape = (space.vertex_count,) * 2
    graph = sparse.coo_array((np.ones(len(space.edges)), tuple(space.edges.T)), shape=shape)
    both_ways = (graph + graph.T).tocsr()
    adjacency = pymetis.CSRAdjacency(both_ways.indptr, both_ways.indices)
    ranks = np.array(pymetis.nested_dissection(adjacency)[1])
    return np.concatenate([ranks, ranks[space.edges].min(axis=1)])


class Cholesky:
    """Solves K u = f with the constraints met exactly.

    A body that only means hold has a singular K. So three nodes get springs for the
    factorisation, and the same small dense system that adds the means takes the springs away.
    """

    def __init__(self, matrix: BlockMatrix, ordering: Ordering, points: Array, held: Constraints) -> None:
        self._held, self._ranks = held, ordering.ranks
        self._order = np.argsort(ordering.ranks)
        means = len(held.compliances)
        anchors = _far_apart(points[: matrix.nodes])
        spring = float(np.trace(matrix.diagonal()[anchors], axis1=1, axis2=2).mean())
        anchors = anchors[: 3 if means else 0]  # with no means, the held nodes stop every motion
        lower = _lower_triangle(matrix, ordering.ranks, held, anchors, spring)
        cholmod.options["nmethods"] = 1  # take the order as given
        self._factor = cholmod.symbolic(lower, p=cvxopt.matrix(np.arange(3 * matrix.nodes)))
        with blas_threads(thread_count() if ordering.flops > THREADED_FLOPS else 1):
            cholmod.numeric(lower, self._factor)
        del lower

        self._anchors = (3 * anchors[:, None] + np.arange(3)).ravel()
        self._responses = np.zeros((means + len(self._anchors), matrix.nodes, 3))
        if not means:
            self._border = np.empty((0, 0))
            return
        for forces, amounts in zip(self._responses, np.eye(len(self._responses)), strict=True):
            held.add_forces(forces, amounts[:means]).reshape(-1)[self._anchors] += amounts[means:]
        self._responses = self._substitute(self._responses)
        flexibility = np.array([self._measure(response) for response in self._responses])
        compliances = np.diag([*held.compliances, *[-1 / spring] * 9])
        scales = np.outer(*[np.sqrt(np.diag(flexibility + np.abs(compliances)))] * 2)
        self._border = np.linalg.inv((flexibility + compliances) / scales) / scales

    def __call__(self, forces: Array) -> Array:
        displacement = self._substitute(self._held.release(forces.copy())[None])[0]
        displacement -= np.tensordot(self._border @ self._measure(displacement), self._responses, 1)
        return self._held.release(displacement)

    def _measure(self, displacement: Array) -> Array:
        return np.append(self._held.measure(displacement), displacement.reshape(-1)[self._anchors])

    def _substitute(self, forces: Array) -> Array:
        columns = cvxopt.matrix(forces[:, self._order].reshape(len(forces), -1).T)
        cholmod.solve(self._factor, columns)
        return np.asarray(columns).T.reshape(forces.shape).take(self._ranks, axis=1)


def _far_apart(points: Array) -> Array:
    first = lengths(points - points.mean(axis=0)).argmax()
    offsets = points - points[first]
    second = lengths(offsets).argmax()
    return np.array([first, second, lengths(np.cross(offsets, offsets[second])).argmax()])


def _lower_triangle(
    matrix: BlockMatrix, ranks: Array, held: Constraints, anchors: Array, spring: float
) -> cvxopt.spmatrix:
    """The matrix in elimination order, with held components cut loose and the anchors sprung."""
    rows = matrix.rows()
    kept = np.flatnonzero(ranks[matrix.columns] >= ranks[rows])
    kept = kept[np.argsort(ranks[rows[kept]] * len(ranks) + ranks[matrix.columns[kept]])]
    rows = rows[kept]
    columns = matrix.columns[kept]
    blocks = matrix.blocks[kept]
    slot = np.full(matrix.nodes, -1)
    slot[held.nodes] = np.arange(len(held.nodes))
    left = slot[rows] >= 0
    right = slot[columns] >= 0
    diagonal = rows == columns
    blocks[left] = held.freedoms[slot[rows[left]]] @ blocks[left]
    blocks[right] = blocks[right] @ held.freedoms[slot[columns[right]]]
    blocks[left & diagonal] += spring * (np.eye(3) - held.freedoms[slot[rows[left & diagonal]]])
    blocks[diagonal & np.isin(rows, anchors)] += spring * np.eye(3)
    starts = np.searchsorted(ranks[rows], np.arange(matrix.nodes + 1))
    upper = sparse.bsr_array((blocks, ranks[columns], starts)).tocsr().tocoo()
    # CHOLMOD reads the lower triangle only, so the diagonal blocks may stay whole.
    return cvxopt.spmatrix(upper.data, upper.col.astype(np.int64), upper.row.astype(np.int64))


@kernel
def _column_heights(starts: Array, columns: Array, order: Array, ranks: Array) -> Array:
    """Blocks in each column of the factor, from the elimination tree (Liu, 1990)."""
    count = len(order)
    parent, visited = np.empty(count, np.int32), np.empty(count, np.int32)
    heights = np.empty(count, np.int32)
    for row in range(count):
        parent[row], visited[row], heights[row] = -1, row, 1
        for k in range(starts[order[row]], starts[order[row] + 1]):
            column = ranks[columns[k]]
            while column < row and visited[column] != row:
                if parent[column] < 0:
                    parent[column] = row
                visited[column] = row
                heights[column] += 1
                column = parent[column]
    return heights
