"""What a singular zone may hide in a part: the stress that grows toward a root.

On a shaft or a frame the hand side has every section, so the nominal stress there is counted anyway.
"""

from fea.checks.check import Check
from fea.checks.evidence import Evidence
from geometry.body import LineBody


def check(evidence: Evidence) -> list[Check]:
    """An extrapolation cannot fail a part, but it can keep it from passing."""
    case, fea = evidence.case, evidence.fea
    if isinstance(case.body, LineBody) or not fea or not fea.singular:
        return []
    zone = max(fea.singular, key=lambda zone: zone.structural_stress)
    stress = zone.structural_stress
    if stress <= fea.peak.stress * (1 + fea.peak.error):
        return []
    reason = f"extrapolated to {case.units.vector(zone.at, 'mm')}"
    if stress > case.allowable:
        reason += "; strengthen the part, or model its fillet"
    title = "Stress at a singular place"
    details: dict[str, object] = {"at": zone.at}
    return [
        Check(
            ("structural_stress",),
            title,
            stress,
            case.allowable,
            "MPa",
            False,
            reason,
            details=details,
            is_screen=True,
        )
    ]
