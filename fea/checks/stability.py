"""Buckling of compressed members, the bending that compression adds, and tipping sideways."""

from math import inf, pi, sqrt

from fea.case.model import Case
from fea.checks.check import Check
from fea.hand.result import HandCase, MemberLoad

NOTICEABLE = 0.02
"""The amplification of bending, at the required load, from which it is checked."""
NARROW = 4.0
"""The ratio of principal second moments from which a member can tip."""
REMOTE = 10.0
"""A tipping load this many times the required one is not worth a line."""


def check_stability(case: Case, hand: HandCase) -> list[Check]:
    required = case.limits.buckling_factor or case.required_factor
    checks = _tipping(case, hand, required)
    if hand.buckling_factor is None:
        return checks
    return [
        _buckling(case, hand, hand.buckling_factor, required),
        *_amplified(case, hand, hand.buckling_factor),
        *checks,
    ]


def _buckling(case: Case, hand: HandCase, elastic: float, required: float) -> Check:
    """Euler's load is too high for a stocky member, so above half of yield Johnson's applies."""
    strength = case.material.yield_strength
    compressed = [member for member in hand.members if member.axial_force < 0]
    direct = max(-member.axial_force / member.area for member in compressed)
    factor = elastic
    if elastic * direct > strength / 2:
        factor = strength / direct * (1 - strength / (4 * elastic * direct))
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
    return Check(("buckling",), "Buckling load factor", factor, required, "", True, reason, details=details)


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
