"""Where the next mesh must be finer, and by how much."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fea.solid.adaptivity.adjoint import Estimate
from fea.solid.model.space import Space
from geometry.vectors import Array

SMALLEST_STEP = 0.3
SMOOTH, SINGULAR = (4.0, 3.0, 4.5), (1.3, 1.0, 9.0)
"""For an element: the power of its size with which its error falls, that with which the unknowns that
replace it grow, and their number at first. On a singular line, only the line need be refined."""


@dataclass(frozen=True)
class Refinement:
    """Points, the element size that each has, and the size that it needs."""

    points: Array
    present: Array
    wanted: Array

    @classmethod
    def join(cls, parts: Sequence["Refinement"]) -> "Refinement":
        return cls(
            np.vstack([np.empty((0, 3)), *(part.points for part in parts)]),
            np.concatenate([[], *(part.present for part in parts)]),
            np.concatenate([[], *(part.wanted for part in parts)]),
        )

    def added_unknowns(self) -> float:
        """A rough count: each node stands for some surface, with a few layers beneath it."""
        return float(12 * np.sum((self.present / self.wanted) ** 2 - 1))

    def within(self, room: float) -> "Refinement":
        """As much of it as adds no more than so many unknowns."""
        refinement = self
        while len(refinement.points) and refinement.added_unknowns() > room:
            refinement = refinement.relaxed(1.05)
        return refinement

    def relaxed(self, factor: float) -> "Refinement":
        kept = self.wanted * factor < 0.9 * self.present
        return Refinement(self.points[kept], self.present[kept], self.wanted[kept] * factor)


def to_reduce(space: Space, estimate: Estimate, aim: float, on_lines: Array) -> Refinement:
    """The fewest unknowns that should bring an error down to `aim`. `on_lines` flags singular nodes."""
    is_singular = space.around(np.flatnonzero(on_lines))
    rate, growth, cost = np.where(is_singular[:, None], SINGULAR, SMOOTH).T
    worth = (np.maximum(estimate.indicators, 1e-300) * rate / (cost * growth)) ** (-1 / (rate + growth))
    aim = max(aim, 1.5 * estimate.indicators @ SMALLEST_STEP**rate, estimate.indicators.sum() / 8)
    low, high = np.log(estimate.error) - 40, np.log(estimate.error)
    for _ in range(18):  # the price of an unknown, by bisection
        steps = (np.exp((price := (low + high) / 2) / (rate + growth)) * worth).clip(SMALLEST_STEP, 1.0)
        low, high = (low, price) if estimate.indicators @ steps**rate > aim else (price, high)
    chosen = np.flatnonzero(steps < 0.85)
    nodes = space.tets[chosen]
    own = np.where(is_singular[chosen, None] & ~on_lines[nodes], 1.0, steps[chosen, None])
    at_nodes = np.ones(len(space.points))
    np.minimum.at(at_nodes, nodes, own)
    is_used = (at_nodes < 0.85) & (on_lines | (np.arange(len(at_nodes)) < space.vertex_count))
    sizes = space.local_sizes[is_used]
    return Refinement(space.points[is_used], sizes, sizes * at_nodes[is_used])
