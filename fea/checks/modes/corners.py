"""A sharp inside corner. A ductile material yields a little there; a brittle one may crack."""

from collections.abc import Iterator

from fea.checks.check import Check
from fea.checks.evidence import Evidence
from geometry.notches import title

PATH, TITLE = ("sharp_corners",), "Stress in a sharp corner"
CONCENTRATION = 3.0
"""What a corner as cast or cut does to a brittle material, at the least."""


def check(evidence: Evidence) -> Iterator[Check]:
    case, hand, fea = evidence.case, evidence.hand, evidence.fea
    sharp = {title(each.notch): each.peak for each in (hand.notches if hand else ()) if not each.factors}
    if fea and evidence.measures:
        sharp |= {
            f"the corner at {case.units.vector(zone.at, 'mm')}": zone.section_stress or 0.0
            for zone in fea.singular
            if zone.is_corner
        }
    if not sharp:
        return
    name = max(sharp, key=lambda name: sharp[name])
    if not case.material.is_brittle:
        yield Check(
            PATH, TITLE, reason="the safety factor allows local yield there, and says nothing of fatigue"
        )
        return
    rough = Check(PATH, TITLE, CONCENTRATION * sharp[name], case.allowable, "MPa")
    yield rough.as_screen(
        f"a brittle material cracks there; give {name} a radius", "they are lightly stressed"
    )
