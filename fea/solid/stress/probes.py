"""Readings at probes. On a centre line, a probe stands for the whole cross-section there."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sparse

from fea.case.model import Case
from fea.errors import CaseError
from fea.mechanics.rigid import best_twist
from fea.solid.model.problem import Solution
from fea.solid.model.space import Space
from fea.solid.stress.sampling import Sampler
from fea.solid.stress.singular import Zone
from fea.solid.stress.sites import within
from geometry.vectors import Array, Vector, spell

SLACK = 1e-3
"""How far outside the material a probe may be, over the size of the body."""


@dataclass(frozen=True)
class Gauge:
    """The points that one probe stands for, and the matrix that reads a nodal field at them."""

    centre: Vector
    points: Array
    reader: sparse.csr_array

    def displacement(self, solution: Solution) -> Array:
        moved = self.reader @ solution.displacement
        return moved[0] if len(moved) == 1 else best_twist(self.points, moved, self.centre)[:3]

    def in_zones(self, zones: Sequence[Zone]) -> Array:
        return within(self.points, zones, [zone.radius for zone in zones])


def gauges(case: Case, space: Space, sampler: Sampler) -> dict[str, Gauge]:
    found = {}
    for index, probe in enumerate(case.probes):
        points = case.body.probe_points(probe.at)
        if len(points) > 1 and case.body.notch_near(probe.at):
            points = _section_outline(space, probe.at[0])
        reader, gaps = sampler.at(points)
        if len(points) == 1 and gaps[0] > SLACK * space.size:
            problem = f"{spell(points[0])} mm is about {gaps[0]:.3g} mm outside the material"
            raise CaseError(f"probe.{index}.at", f"{problem}; give a point on it or in it")
        found[probe.name] = Gauge(probe.at, points, reader)
    return found


def _section_outline(space: Space, x: float) -> Array:
    """Where a shaft's surface crosses a plane. At a notch, the nominal rim is partly in the air."""
    triangles = space.mesh.triangles[space.mesh.outside]
    sides = triangles[:, [[0, 3, 1], [1, 4, 2], [2, 5, 0]]].reshape(-1, 3)
    curves = space.points[sides[np.unique(sides[:, 1], return_index=True)[1]]]
    offsets = curves[..., 0] - x
    on_plane = np.abs(offsets) < 1e-9 * space.size
    crosses = (offsets[:, 0] * offsets[:, 2] < 0) & ~on_plane.any(axis=1)
    t = (offsets[crosses, 0] / (offsets[crosses, 0] - offsets[crosses, 2]))[:, None]
    start, middle, end = curves[crosses].transpose(1, 0, 2)
    crossings = (1 - t) * (1 - 2 * t) * start + 4 * t * (1 - t) * middle + t * (2 * t - 1) * end
    return np.vstack([np.unique(curves[on_plane], axis=0), crossings])
