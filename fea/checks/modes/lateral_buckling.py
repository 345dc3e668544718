"""A narrow member that is bent about its strong axis may tip sideways."""

from math import inf, pi, sqrt

from fea.checks.check import Check
from fea.checks.evidence import Evidence
from fea.hand.result import MemberLoad

NARROW = 4.0
"""The ratio of principal second moments from which a member can tip."""
REMOTE = 10.0
"""A tipping load this many times the required one is not worth a line."""


def check(evidence: Evidence) -> list[Check]:
    """M = π √(E I G J) / L, under an even moment and with no warping (Timoshenko and Gere, 6.2).

    Both are on the safe side for loads at the centroid, so too low a figure is a doubt only.
    """

    case, required = evidence.case, evidence.case.required_buckling_factor

    def factor(member: MemberLoad) -> float:
        least, greatest = member.principal_moments
        if greatest < NARROW * least or not member.strong_moment:
            return inf
        stiffness = case.material.youngs_modulus * least * case.material.shear_modulus * member.j
        return pi * sqrt(stiffness) / member.unbraced_length / member.strong_moment

    member = min(evidence.hand.members if evidence.hand else (), key=factor, default=None)
    if member is None or factor(member) > REMOTE * required:
        return []
    reason = f"a lower bound, for {member.name}"
    if factor(member) < required:
        reason = f"{member.name} may tip sideways; brace or widen it"
    title = "Lateral buckling load factor"
    return [Check(("lateral_buckling",), title, factor(member), required, "", True, reason, is_screen=True)]
