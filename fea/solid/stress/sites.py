"""The places at which a peak is looked for."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fea.solid.model.space import Space
from fea.solid.stress.singular import Zone
from geometry.vectors import Array


@dataclass(frozen=True)
class Sites:
    """Each site lies `share` of the way from one node to another; most are a node itself."""

    nodes: Array
    others: Array
    shares: Array

    @classmethod
    def outside(cls, space: Space, zones: Sequence[Zone]) -> "Sites":
        is_inside = within(space.points, zones, [zone.radius for zone in zones])
        counted = np.flatnonzero(~is_inside)
        # The borders count too, or the stress beside a zone would depend on where nodes fall.
        ends = space.edges.ravel()
        middles = np.repeat(np.arange(space.vertex_count, len(space.points)), 2)
        crosses = is_inside[ends] != is_inside[middles]
        ends, middles = ends[crosses], middles[crosses]
        points, step = (
            space.points[[ends, middles]].reshape(-1, 3),
            space.edge_lengths[middles - space.vertex_count].max(initial=0),
        )
        clearance = np.full(len(points), np.inf)
        for zone in zones:
            clearance = np.minimum(clearance, zone.distances(points, zone.radius + step) - zone.radius)
        at_ends, at_middles = clearance.reshape(2, -1)
        shares = at_ends / (at_ends - at_middles)
        return cls(
            np.concatenate([counted, ends]),
            np.concatenate([counted, middles]),
            np.concatenate([np.zeros(len(counted)), shares]),
        )

    def with_nodes(self, nodes: Array) -> "Sites":
        return Sites(
            np.append(self.nodes, nodes), np.append(self.others, nodes), np.append(self.shares, 0.0 * nodes)
        )

    def __len__(self) -> int:
        return len(self.nodes)

    def __getitem__(self, chosen: Array | slice) -> "Sites":
        return Sites(self.nodes[chosen], self.others[chosen], self.shares[chosen])

    @property
    def on_border(self) -> Array:
        return self.nodes != self.others

    def read(self, values: Array) -> Array:
        """Nodal values at the sites."""
        shares = self.shares.reshape(-1, *[1] * (values.ndim - 1))
        return (1 - shares) * values[self.nodes] + shares * values[self.others]


def within(points: Array, zones: Sequence[Zone], reaches: Sequence[float]) -> Array:
    """For each point, whether it is within its reach of any singular line."""
    near = np.zeros(len(points), dtype=bool)
    for zone, reach in zip(zones, reaches, strict=True):
        near |= np.isfinite(zone.distances(points, reach))
    return near
