"""Centrifugal stress, wherever the FEA does not already hold it."""

from collections.abc import Iterator
from math import pi

from fea.checks.check import Check
from fea.checks.evidence import Evidence
from geometry.bar import Bar
from geometry.notches import Hole
from geometry.sections import Round
from geometry.shaft import Shaft
from geometry.vectors import norm

PATH, TITLE = ("spin",), "Centrifugal stress"
NOTICEABLE = 0.01
"""Of the allowable stress."""


def check(evidence: Evidence) -> Iterator[Check]:
    case, body = evidence.case, evidence.case.body
    if not (speed := evidence.load_case.speed):
        return
    pull = case.material.likely_density * (speed * pi / 30) ** 2
    if isinstance(body, Bar):
        yield from _bar(evidence, body, pull)
    elif not evidence.measures:
        yield Check(PATH, TITLE, reason="a frame is taken to stand still")
    elif lacks := _lacking(evidence):
        # As a thin ring with the whole diagonal for its diameter, and twice that at a hole.
        stress = (evidence.fea.peak.stress if evidence.fea else 0.0) + pull * norm(
            evidence.measures.sides
        ) ** 2 / 2
        why = f"the part's spinning needs {lacks}"
        yield Check(PATH, "Stress when spinning", stress, case.allowable, "MPa").as_screen(why, why)


def _lacking(evidence: Evidence) -> str | None:
    if not evidence.case.material.density:
        return "`material.density`"
    return "`operation.axis`" if not evidence.case.axis else None if evidence.fea else "FEA"


def hoop_stress(pull: float, poisson: float, outer: float, inner: float) -> float:
    """The greatest, in MPa, in a disc whose ρ ω² is `pull` (Timoshenko and Goodier, section 32).

    σ = (3 + ν) ρ ω² b² / 8 if it is solid; at a bore, ρ ω² ((3 + ν) b² + (1 − ν) a²) / 4.
    """
    if not inner:
        return (3 + poisson) * pull * outer**2 / 8
    return pull * ((3 + poisson) * outer**2 + (1 - poisson) * inner**2) / 4


def _bar(evidence: Evidence, bar: Bar, pull: float) -> Iterator[Check]:
    """A thick segment is a flywheel. A section that is not round is taken as a ring of its reach."""
    case, hand = evidence.case, evidence.hand
    assert hand
    found = []
    for member, load in zip(bar.members, hand.members, strict=True):
        if load.von_mises is not None:
            shape = member.shape
            inner = shape.bore / 2 if isinstance(shape, Round) else shape.reach
            is_drilled = any(
                isinstance(n, Hole) and member.distance_to((n.at, 0, 0)) is not None for n in bar.notches
            )
            hoop = hoop_stress(pull, case.material.poisson, shape.reach, inner or 1e-9 * is_drilled)
            found.append((hoop + load.von_mises, hoop, member.name))
    if found := [each for each in found if each[1] > NOTICEABLE * case.allowable]:
        both, hoop, name = max(found)
        in_doubt = both > case.allowable
        reason = (
            f"with the other stress in {name}, it may be too much; model it as a [part]"
            if in_doubt
            else f"in {name}"
        )
        is_exact = isinstance(bar, Shaft) and bool(case.material.density)
        reason = f"in {name}" if hoop > case.allowable else reason
        yield Check(
            PATH, TITLE, hoop, case.allowable, "MPa", reason=reason, in_doubt=in_doubt, is_screen=not is_exact
        )
