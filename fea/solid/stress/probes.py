"""Readings at probes. On a centre line, a probe stands for the whole cross-section there."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sparse

from fea.case.model import Case
from fea.errors import CaseError
from fea.mechanics.rigid import best_twist
from fea.solid.adaptivity.error_indicator import AIM, SAFETY, Refinement, steps_toward
from fea.solid.model.problem import Solution
from fea.solid.model.space import Space
from fea.solid.result import ProbeReading
from fea.solid.stress.recovery import StressField
from fea.solid.stress.sampling import Sampler
from fea.solid.stress.singular import Zone
from geometry.vectors import Array, Vector, spell

STRICTER = 0.4
"""A probe has no history of meshes to vouch for it, so its scatter must be this much lower."""
SLACK = 1e-3
"""How far outside the material a probe may be, over the size of the body."""


@dataclass(frozen=True)
class Gauge:
    """The points that one probe stands for, and the matrix that reads a nodal field at them."""

    centre: Vector
    points: Array
    reader: sparse.csr_array

    def read(self, solution: Solution, peak: float, zones: Sequence[Zone]) -> ProbeReading:
        moved = self.reader @ solution.displacement
        values, errors = self._relative(solution.field, peak)
        top = int(values.argmax())
        return ProbeReading(
            displacement=moved[0] if len(moved) == 1 else best_twist(self.points, moved, self.centre)[:3],
            at=self.points[top],
            stress=(self.reader @ solution.field.stress)[top],
            error=float((values + errors).max() - values[top]),
            is_singular=bool(self._in_zones(zones)[top]),
        )

    def refinement(
        self, field: StressField, peak: float, zones: Sequence[Zone], sizes: Array, accuracy: float
    ) -> Refinement:
        """Once any point could be too far above the reading, refine all that could be the greatest."""
        values, errors = self._relative(field, peak)
        excess = np.where(self._in_zones(zones), 0.0, values + errors - values.max())
        accuracy *= STRICTER
        chosen = (excess > AIM * accuracy) & (excess.max() > accuracy)
        present = (self.reader @ sizes)[chosen]
        return Refinement(
            self.points[chosen], present, present * steps_toward(AIM * accuracy, errors[chosen])
        )

    def _relative(self, field: StressField, peak: float) -> tuple[Array, Array]:
        """Stresses and their errors, over the reading or a tenth of the peak if that is more."""
        values = self.reader @ field.equivalent
        scale = max(values.max(), peak / 10, 1e-300)
        return values / scale, SAFETY * abs(self.reader @ field.scatter) / scale

    def _in_zones(self, zones: Sequence[Zone]) -> Array:
        inside = np.zeros(len(self.points), dtype=bool)
        for zone in zones:
            inside |= np.isfinite(zone.distances(self.points, zone.radius))
        return inside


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
