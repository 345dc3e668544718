"""Fatigue: rated as `[fatigue]` asks, or else screened on default data if the body turns."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf, sqrt
from typing import Any, cast

from fea.case.material import Material
from fea.case.model import Case, Fatigue
from fea.checks.check import Check
from fea.checks.evidence import Evidence
from fea.checks.fatigue.endurance import endurance_limit
from fea.checks.fatigue.stress_life import PATH, TITLE, rate_shaft
from fea.hand.notch_factors import factors
from fea.hand.result import NotchStress
from fea.working import Working
from geometry.bar import Bar
from geometry.notches import Hole
from geometry.shaft import Shaft

SCREEN_FACTOR = 1.5
"""The most that a screen requires. A larger static factor often stands for fatigue already."""
TOOL_RADIUS = 0.05
"""In mm: what a screen gives a sharp notch. Neuber's notch factor hardly grows below it."""
OTHER_ENDURANCE, MOST_FOR_ALUMINIUM = {"plastic": 0.25, "cast iron": 0.35}, 130.0
"""Rough shares of the strength, with 0.4 for other metals, before the surface and size are allowed for."""
REMEDY = 'add [fatigue] to rate it, or `accept = ["fatigue"]` to [safety]'


def check(evidence: Evidence) -> Iterator[Check]:
    case, hand = evidence.case, evidence.hand
    if not case.fatigue:
        yield from _screen(evidence)
    elif lacking := _lacking(case):
        yield Check(PATH, TITLE, reason=lacking, is_asked=True)
    elif hand:
        yield rate_shaft(case, hand, evidence.notch_factors, turns=evidence.turns)


def _lacking(case: Case) -> str | None:
    if not isinstance(case.body, Shaft):
        return "it is rated for shafts only"
    if not case.material.ultimate_strength:
        return "it needs `material.ultimate_strength`"
    if not case.material.is_steel and not (case.fatigue and case.fatigue.endurance_limit):
        return "the endurance limit can be estimated for steel only; give [fatigue] an `endurance_limit`"
    return None


def _screen(evidence: Evidence) -> Iterator[Check]:
    case, hand, material = evidence.case, evidence.hand, evidence.case.material
    if not evidence.turns:
        return
    # A gear with no speed may only rock, so there nothing but a sure break counts as danger.
    has_speed = bool(evidence.load_case.speed)
    required = min(case.required_factor, SCREEN_FACTOR) if has_speed else 1.0
    usual = replace(
        case,
        material=replace(material, ultimate_strength=material.ultimate_strength or material.strength),
        fatigue=Fatigue(factor=required, endurance_limit=None if material.is_steel else _endurance(material)),
    )
    if hand and isinstance(case.body, Shaft):
        notches = tuple(_blunted(case.body, stress) if has_speed else stress for stress in hand.notches)
        found = rate_shaft(usual, replace(hand, notches=notches), evidence.notch_factors, turns=True)
        places = cast(list[dict[str, Any]], found.details["places"])
        where = f"at {min(places, key=lambda place: place['safety_factor'])['name']}, on default data"
        found = replace(found, reason=where, in_doubt=False, is_screen=True, is_asked=False)
        is_sharp = not all(stress.factors for stress in hand.notches)
        why = _lacking(case) or ("a sharp notch needs a radius to be rated" if is_sharp else "")
        why = why if has_speed else "there is no `operation.speed`"
        yield found.as_screen(f"{where}; {REMEDY}", why) if why or found.is_unmet else found
    else:
        alternating, mean = _stresses(evidence)
        used = alternating / _endurance(material) + mean / (material.ultimate_strength or material.strength)
        rough = Check(PATH, TITLE, 1 / used if alternating else inf, required, at_least=True)
        danger = 'loads across its axis reverse at every turn; if they turn with it, accept "fatigue"'
        yield rough.as_screen(danger, "it is rated for shafts only")


def _stresses(evidence: Evidence) -> tuple[float, float]:
    """The alternating and the mean stress of a beam or part that turns."""
    hand, fea = evidence.hand, evidence.fea
    if fea and fea.alternating:
        return fea.alternating, sqrt(max(fea.peak.stress**2 - fea.alternating**2, 0.0))
    is_bent = hand and hand.max_moment and isinstance(evidence.case.body, Bar)
    return hand.critical.equivalent if is_bent and hand and hand.critical else 0.0, 0.0


def _endurance(material: Material) -> float:
    ultimate = material.ultimate_strength or material.strength
    marin = endurance_limit(Working(""), Fatigue(), ultimate, material.ruling_section or 25.0)
    if material.is_steel:
        return marin
    polished = OTHER_ENDURANCE.get(material.family or "cast iron" * material.is_brittle, 0.4) * ultimate
    most = MOST_FOR_ALUMINIUM if material.youngs_modulus < 80e3 else inf
    return min(polished, most) * marin / min(0.5 * ultimate, 700.0)


def _blunted(shaft: Shaft, stress: NotchStress) -> NotchStress:
    if stress.factors or isinstance(stress.notch, Hole):
        return stress
    notch = replace(stress.notch, radius=TOOL_RADIUS)
    return replace(stress, notch=notch, factors=factors(notch, shaft.root(stress.notch)))
