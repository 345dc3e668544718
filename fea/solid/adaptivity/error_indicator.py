"""Estimates the error of the peak stress, and says where the next mesh must be finer.

docs/accuracy.md explains the rules, and gives the benchmark that the constants are held to.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fea.mechanics.stress import principals, von_mises
from fea.solid.model.space import Space
from fea.solid.result import Peak
from fea.solid.stress.recovery import StressField
from fea.solid.stress.sites import Sites
from geometry.vectors import Array, lengths, vector

SAFETY = 1.5
"""The error allowed for at a point, over the scatter there."""
FLOOR = 0.002
"""What the rest of the mesh may add, relative to the peak, however fine the peak's own elements."""
AIM = 0.4
"""Aim below the accuracy asked for, so that one more mesh is usually enough."""
LENIENCE = 12.0
"""How fast the aim relaxes below the peak. Coarse neighbours bias a fine spot, so not too fast."""
RATE = 1.6
"""Scatter falls as the element size to this power."""
SMALLEST_STEP = 0.3
CONFIRMING_STEP = 0.6
"""A peak that seems resolved is still refined by this, to show that it stays put."""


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

    def relaxed(self, factor: float) -> "Refinement":
        kept = self.wanted * factor < 0.9 * self.present
        return Refinement(self.points[kept], self.present[kept], self.wanted[kept] * factor)


def uncertainty(sites: Sites, field: StressField) -> float:
    """How far above the greatest stress at the sites any of them could really be, relatively."""
    values = sites.read(field.equivalent)
    highest = (values + SAFETY * sites.read(field.scatter)).max()
    return float(highest / values.max() - 1 + FLOOR) if values.any() else 0.0


def find_peak(space: Space, sites: Sites, field: StressField, before: Peak | None) -> Peak:
    """The error covers the most that any site could be, and what the last change implies."""
    values = sites.read(field.equivalent)
    top = int(values.argmax())
    site, value = sites[top : top + 1], float(values[top])
    error = uncertainty(sites, field)
    size = float(site.read(space.local_sizes)[0])
    if before is None:
        error *= 2
    else:  # Richardson's remainder
        shrink = min(size / before.element_size, CONFIRMING_STEP) ** RATE
        change = abs(1 - before.stress / value) if value else 0.0
        error = max(error, change * shrink / (1 - shrink) + FLOOR)
    return Peak(
        stress=value,
        von_mises=float(sites.read(von_mises(field.stress)).max()),
        at=vector(site.read(space.points)[0]),
        principal=float(np.abs(principals(sites[values >= value / 2].read(field.stress))).max()),
        error=error,
        dofs=space.points.size,
        element_size=size,
        beside_zone=bool(site.on_border[0]),
    )


def refinement_for(space: Space, sites: Sites, field: StressField, accuracy: float) -> Refinement:
    """Refine wherever the stress is both high and unresolved: every spot that could govern."""
    values = sites.read(field.equivalent)
    errors = SAFETY * sites.read(field.scatter)
    peak = values.max()
    below = np.maximum(1 - (values + errors) / peak, 0.0)
    allowed = peak * (AIM * accuracy * (1 + LENIENCE * below) + below**2)
    steps = steps_toward(allowed, errors)
    points = sites.read(space.points)
    sizes = sites.read(space.local_sizes)
    top = values.argmax()
    around_top = lengths(points - points[top]) < 1.2 * sizes[top]
    steps[around_top] = np.minimum(steps[around_top], CONFIRMING_STEP)
    chosen = steps < 0.9
    return Refinement(points[chosen], sizes[chosen], (sizes * steps)[chosen])


def steps_toward(allowed: Array | float, errors: Array) -> Array:
    """The factors on element size that should bring errors down to what is allowed."""
    return np.clip((allowed / np.maximum(errors, 1e-300)) ** (1 / RATE), SMALLEST_STEP, 1.0)


def keeps_rising(history: Sequence[Peak], accuracy: float) -> bool:
    """Whether two refinements in a row raised the peak by steps that do not die away."""
    if len(history) < 3:
        return False
    first, second, third = history[-3:]
    finer = third.element_size < 0.8 * second.element_size < 0.64 * first.element_size
    earlier = second.stress - first.stress
    later = third.stress - second.stress
    return finer and min(earlier, later) > accuracy * third.stress and later > 0.5 * earlier
