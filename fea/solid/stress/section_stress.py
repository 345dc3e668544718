"""The section stress at each singular place: what stays finite there, because equilibrium fixes it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from fea.case.model import LoadCase
from fea.mechanics.rigid import resultant
from fea.solid.model.problem import Model, Solution
from fea.solid.model.tractions import even_over
from fea.solid.stress.creases import Creases
from fea.solid.stress.ligaments import Ligaments
from fea.solid.stress.linearisation import Section, sections_at
from fea.solid.stress.singular import Zone
from geometry.places import Edges, Faces
from geometry.vectors import Array, lengths

TRIALS, STEPS = 3, 4
"""Places tried on each CAD edge that could govern, and steps from the best of them."""
IDLE = 0.5
"""An edge whose first trial gives less than this share of the greatest is tried no further."""
FLUSH = -45.0
"""The fold, in degrees, above which a loaded or held face has no wall to carry it."""


@dataclass(frozen=True)
class SectionStress:
    stress: float
    at: Array
    section: Section | None = None
    """None if it is the mean traction on a loaded or held face."""


class SectionStresses:
    """Set up once for a mesh. The sections found for one load case serve the others."""

    def __init__(self, model: Model, creases: Creases) -> None:
        self._model, self._creases, space = model, creases, model.space
        bearing = np.zeros(len(space.mesh.triangles), dtype=bool)
        for place, rows in space.mesh.regions.items():
            if isinstance(place, Faces) and not isinstance(place, Edges):
                bearing[rows] = True
        ligaments = Ligaments(space, creases, bearing)
        self._sections = cache(
            lambda segment: [found for each in ligaments.at(segment) for found in sections_at(space, each)]
        )

    def of(
        self, zones: Sequence[Zone], load_case: LoadCase, solution: Solution, at_least: float
    ) -> list[SectionStress]:
        """For each zone, the greatest along its line. `at_least` is a stress found elsewhere."""
        space, creases = self._model.space, self._creases
        segments = [zone.segments(space, creases) for zone in zones]
        # Stress on a singular line grows as its elements shrink, which must not steer the search.
        hints = (solution.field.equivalent * space.local_sizes**0.3)[creases.middles]
        edges = [
            (index, own[creases.lines[own] == line])
            for index, own in enumerate(segments)
            for line in np.unique(creases.lines[own])
        ]
        best = [self._at(int(own[hints[own].argmax()]), solution) for _, own in edges]
        enough = IDLE * max([at_least, *(each.stress for each in best)])
        found = [
            self._on_faces(own, load_case, solution) or SectionStress(0.0, zone.points[0])
            for zone, own in zip(zones, segments, strict=True)
        ]
        for (index, own), first in zip(edges, best, strict=True):
            searched = (
                self._search(own, hints[own], first, solution, 1.6 * enough)
                if first.stress > enough
                else first
            )
            found[index] = max(found[index], searched, key=lambda each: each.stress)
        return found

    def _at(self, segment: int, solution: Solution) -> SectionStress:
        at, theory = (
            self._model.space.points[self._creases.middles[segment]],
            self._model.case.material.theory,
        )
        rated = [
            SectionStress(each.rate(solution.field.corners, theory), at, each)
            for each in self._sections(segment)
        ]
        return max(rated, key=lambda each: each.stress, default=SectionStress(0.0, at))

    def _search(
        self, segments: Array, hints: Array, best: SectionStress, solution: Solution, close: float
    ) -> SectionStress:
        """Try places that are far apart and highly stressed, then climb from the best if it is `close` to governing."""
        points = self._model.space.points[self._creases.middles[segments]]
        gaps = lengths(points - best.at)

        def tried(index: int) -> SectionStress:
            np.minimum(gaps, lengths(points - points[index]), out=gaps)
            return max(best, self._at(int(segments[index]), solution), key=lambda each: each.stress)

        for _ in range(TRIALS):
            best = tried(int((gaps * hints**3).argmax()))
        for _ in range(STEPS * (best.stress > close)):
            if not best.section or not best.section.window:
                break
            open_places = np.where(
                gaps > best.section.window / 3, gaps - 0.6 * lengths(points - best.at), -np.inf
            )
            best = tried(int(open_places.argmax()))
        return best

    def _on_faces(self, segments: Array, load_case: LoadCase, solution: Solution) -> SectionStress | None:
        """Under a pad in the middle of a face, the pad itself is the least section."""
        model, space = self._model, self._model.space
        triangles = self._creases.triangles[segments[self._creases.folds[segments] > FLUSH]]
        found = []
        for held in model.restraints.nodal:
            rows = space.mesh.regions[held.support.place]  # type: ignore[index]
            if not isinstance(held.support.place, Edges) and np.isin(triangles, rows).any():
                pad = rows[np.isin(space.mesh.faces[rows], space.mesh.faces[triangles])]
                spread = even_over(space, rows if _touches_others(space.mesh.triangles, pad, rows) else pad)
                own = np.isin(held.nodes, spread.nodes)
                forces = solution.held_forces[held.support.name][own]
                found.append(
                    (spread, spread.density(resultant(space.points[held.nodes[own]], forces, spread.origin)))
                )
        for load in (
            load
            for load in load_case.loads
            if isinstance(load.place, Faces) and not isinstance(load.place, Edges)
        ):
            if np.isin(triangles, space.mesh.regions[load.place]).any():  # type: ignore[index]
                found.append(model.applied(load))
        stresses = []
        for spread, density in found:
            assert spread.normals is not None
            normal = np.sum(density * spread.normals, axis=-1)
            rated = model.case.material.theory.of_fibre(normal, lengths(np.cross(density, spread.normals)))
            stresses.append(SectionStress(float(rated.max()), spread.points.reshape(-1, 3)[rated.argmax()]))
        return max(stresses, key=lambda each: each.stress, default=None)


def _touches_others(triangles: Array, pad: Array, rows: Array) -> bool:
    """If so, the force at the nodes that they share belongs to both."""
    return bool(np.isin(triangles[pad], triangles[np.setdiff1d(rows, pad)]).any())
