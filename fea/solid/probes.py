"""Readings at probes. On a centre line, a probe stands for the whole cross-section there."""

from collections.abc import Sequence

import numpy as np

from fea.case.model import Case
from fea.errors import CaseError
from fea.mechanics.rigid import best_twist
from fea.solid.model import Solution
from fea.solid.refinement import AIM, SAFETY, Wishes, steps_toward
from fea.solid.result import ProbeReading
from fea.solid.sampling import Sampler
from fea.solid.singular import Zone
from fea.solid.space import Space
from geometry.vectors import spell

STRICTER = 0.4
"""A probe has no history of meshes to vouch for it, so its scatter must be this much lower."""
SLACK = 1e-3
"""How far outside the material a probe may be, over the size of the body."""


class Probes:
    def __init__(self, case: Case, space: Space, sampler: Sampler) -> None:
        self._case, self._space = case, space
        self._points = [case.body.probe_points(probe.at) for probe in case.probes]
        self._readers = []
        for index, points in enumerate(self._points):
            reader, gaps = sampler.at(points)
            if len(points) == 1 and gaps[0] > SLACK * space.size:
                problem = f"{spell(points[0])} mm is about {gaps[0]:.3g} mm outside the material"
                raise CaseError(f"probe.{index}.at", f"{problem}; give a point on it or in it")
            self._readers.append(reader)

    def read(self, solution: Solution, peak: float, zones: Sequence[Zone]) -> dict[str, ProbeReading]:
        """The error is relative to the stress there, or to a tenth of the peak if that is more."""
        readings = {}
        for probe, points, reader in zip(self._case.probes, self._points, self._readers, strict=True):
            moved = reader @ solution.displacement
            values = reader @ solution.field.von_mises
            top = int(values.argmax())
            error = SAFETY * abs(reader @ solution.field.scatter)[top] / max(values[top], peak / 10, 1e-300)
            readings[probe.name] = ProbeReading(
                displacement=moved[0] if len(points) == 1 else best_twist(points, moved, probe.at)[:3],
                at=points[top],
                stress=(reader @ solution.field.stress)[top],
                error=float(error),
                element_size=float((reader @ self._space.local_sizes)[top]),
                is_singular=any(np.isfinite(zone.distances(points[[top]], zone.radius)[0]) for zone in zones),
            )
        return readings


def probe_wishes(readings: dict[str, ProbeReading], accuracy: float) -> Wishes:
    accuracy *= STRICTER
    unresolved = [each for each in readings.values() if each.error > accuracy and not each.is_singular]
    present, errors = np.reshape([(each.element_size, each.error) for each in unresolved], (-1, 2)).T
    points = np.reshape([each.at for each in unresolved], (-1, 3))
    return Wishes(points, present, present * steps_toward(AIM * accuracy, errors))
