"""Completes the case of a part with what only its CAD model can tell."""

from collections.abc import Iterator
from dataclasses import replace

from fea.case.compose.plausibility import unlikely_size
from fea.case.library import at_size
from fea.case.model import Case
from geometry.mesher import Mesher
from geometry.places import Edges, Faces
from geometry.thickness import thickest


def surveyed(case: Case, mesher: Mesher) -> Case:
    measures = mesher.measure()
    case = case.warned(unlikely_size("part", float(measures.sides.max())))
    if count := measures.solids_left_out:
        others = f"{count} other solids" if count > 1 else "1 other solid"
        case = case.warned(
            [f"The file has {others}, left out with whatever weight, stiffness or load they add."]
        )
    if not case.axis and any(load_case.speed for load_case in case.load_cases):
        seats = [s.place for s in case.supports if s.grip == "seat" and isinstance(s.place, Faces)]
        case = replace(case, axis=mesher.axis(seats))
    case = case.warned(_split_faces(case, mesher))
    return at_size(case, thickest(measures.facets)) if case.material.by_size else case


def _split_faces(case: Case, mesher: Mesher) -> Iterator[str]:
    places = [place for place in case.places if isinstance(place, Faces) and not isinstance(place, Edges)]
    for place, point in zip(places, mesher.halves_left_out(places), strict=True):
        if point:
            yield (
                f"`{place.key}` takes only half of a round surface that the file splits. If all of it is "
                f"meant, add the face at {case.units.vector(point, 'mm')}."
            )
