"""Buckling of members, walls and parts, the bending that compression adds, and tipping sideways."""

from math import inf, pi, sqrt

from fea.case.model import Case
from fea.checks.check import Check
from fea.hand.result import HandCase, MemberLoad
from fea.solid.result import SolidCase
from geometry.body import LineBody
from geometry.sections import Angle, Channel, IBeam, Round, Section, Tube

NOTICEABLE = 0.02
"""The amplification of bending, at the required load, from which it is checked."""
NARROW = 4.0
"""The ratio of principal second moments from which a member can tip."""
REMOTE = 10.0
"""A tipping load this many times the required one is not worth a line."""
BUCKLING = ("buckling",), "Buckling load factor"
IMPERFECT_PIPE = 0.2
"""The share of its classical buckling stress that a real thin cylinder can be trusted with."""


def check_stability(case: Case, hand: HandCase | None, fea: SolidCase | None) -> list[Check]:
    required = case.required_buckling_factor
    if not isinstance(case.body, LineBody):
        return _part_buckling(case, fea, required)
    assert hand
    checks = _tipping(case, hand, required) + _local(case, case.body, hand, required)
    if hand.buckling_factor is None:
        return checks
    return [
        _buckling(case, hand, hand.buckling_factor, required),
        *_amplified(case, hand, hand.buckling_factor),
        *checks,
    ]


def _johnson(elastic: float, stress: float, strength: float) -> float:
    """Euler's load is too high for a stocky member, so above half of yield Johnson's applies."""
    is_slender = elastic * stress <= strength / 2
    return elastic if is_slender else strength / stress * (1 - strength / (4 * elastic * stress))


def _part_buckling(case: Case, fea: SolidCase | None, required: float) -> list[Check]:
    if not fea:
        return [
            Check(*BUCKLING, reason="a part needs FEA for it", is_asked=bool(case.limits.buckling_factor))
        ]
    if not (elastic := fea.buckling_factor):
        return []
    # A part has no one direct stress. Its peak errs on the safe side, so it only raises a doubt.
    real = _johnson(elastic, fea.peak.von_mises, case.material.yield_strength)
    in_doubt = real < required <= elastic
    reason = f"yielding may lower it to {real:.3g}; stiffen the part" if in_doubt else "of the perfect shape"
    details: dict[str, object] = {"safety_factor": elastic, "elastic_factor": elastic}
    return [Check(*BUCKLING, elastic, required, "", True, reason, in_doubt, details)]


def _buckling(case: Case, hand: HandCase, elastic: float, required: float) -> Check:
    compressed = [member for member in hand.members if member.axial_force < 0]
    direct = max(-member.axial_force / member.area for member in compressed)
    factor = _johnson(elastic, direct, case.material.yield_strength)
    members = [
        {
            "name": member.name,
            "force": -member.axial_force,
            "euler_load": member.euler_load,
            "effective_length": sqrt(member.euler_load / (-member.axial_force * elastic)),
        }
        for member in sorted(compressed, key=lambda member: member.axial_force / member.euler_load)
    ]
    details: dict[str, object] = {"safety_factor": factor, "elastic_factor": elastic, "members": members}
    reason = f"{members[0]['name']} is nearest to its Euler load"
    return Check(*BUCKLING, factor, required, "", True, reason, details=details)


def _amplified(case: Case, hand: HandCase, elastic: float) -> list[Check]:
    """The factor n at which n σN + n σM / (1 − n/λ) reaches yield (Timoshenko and Gere, 1.11)."""
    if case.required_factor / elastic < NOTICEABLE:
        return []
    factors = {}
    for member in hand.members:
        if member.axial_force < 0 and member.von_mises:
            direct = -member.axial_force / member.area
            strength = case.material.yield_strength
            half = (member.von_mises + strength / elastic) / 2
            if member.von_mises > 1.001 * direct:
                factors[member.name] = strength / (half + sqrt(half**2 - direct * strength / elastic))
    if not factors:
        return []
    name = min(factors, key=lambda name: factors[name])
    title = "Safety factor with amplified bending"
    return [Check(("amplified_bending",), title, factors[name], case.required_factor, "", True, f"in {name}")]


def _tipping(case: Case, hand: HandCase, required: float) -> list[Check]:
    """M = π √(E I G J) / L, under an even moment and with no warping (Timoshenko and Gere, 6.2).

    Both are on the safe side for loads at the centroid, so too low a figure is a doubt only.
    """

    def factor(member: MemberLoad) -> float:
        least, greatest = member.principal_moments
        if greatest < NARROW * least or not member.strong_moment:
            return inf
        stiffness = case.material.youngs_modulus * least * case.material.shear_modulus * member.j
        return pi * sqrt(stiffness) / member.unbraced_length / member.strong_moment

    member = min(hand.members, key=factor, default=None)
    if member is None or factor(member) > REMOTE * required:
        return []
    reason = f"a lower bound, for {member.name}"
    if factor(member) < required:
        reason = f"{member.name} may tip sideways at {factor(member):.3g} times the load; brace or widen it"
    title = "Lateral buckling load factor"
    return [Check(("lateral_buckling",), title, factor(member), required, "", True, reason, is_bound=True)]


def _local(case: Case, body: LineBody, hand: HandCase, required: float) -> list[Check]:
    """A wall that would buckle before it yields, as if evenly under its member's greatest compression."""
    factors = {}
    for member, load in zip(body.members, hand.members, strict=True):
        critical = case.material.youngs_modulus * _wall_strain(member.section, case.material.poisson)
        compression = (load.von_mises or 0.0) - 2 * max(load.axial_force, 0.0) / load.area
        if critical < case.material.yield_strength and compression > 0:
            factors[member.name] = critical / compression
    if not factors:
        return []
    name = min(factors, key=lambda name: factors[name])
    reason = f"a lower bound, for {name}"
    if factors[name] < required:
        reason = f"a wall of {name} may buckle at {factors[name]:.3g} times the load; thicken it"
    title = "Local buckling load factor"
    return [Check(("local_buckling",), title, factors[name], required, "", True, reason, is_bound=True)]


def _wall_strain(section: Section, poisson: float) -> float:
    """The strain at which a long wall with hinged edges buckles (Timoshenko and Gere, 9.2, 9.4 and 11.1).

    A flat one has k π² (t/b)² / 12 (1 − ν²), with k = 4, or 0.425 if one edge is free.
    """
    match section:
        case Round() if section.bore:
            return IMPERFECT_PIPE * section.wall / section.reach / sqrt(3 * (1 - poisson**2))
        case Tube():
            held, free = section.depth, 0.0
        case Angle():
            held, free = 0.0, section.depth
        case Channel():
            held, free = section.height, section.width
        case IBeam():
            held, free = section.height, section.width / 2
        case _:
            return inf
    return pi**2 / (12 * (1 - poisson**2)) * section.wall**2 / max(held**2 / 4, free**2 / 0.425)
