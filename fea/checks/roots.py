"""What a singular zone may hide in a part: the stress that grows toward a root.

On a shaft or a frame the hand side has every section, so the nominal stress there is counted anyway.
"""

from fea.case.model import Case
from fea.checks.check import Check
from fea.solid.result import SolidCase
from geometry.body import LineBody


def check_roots(case: Case, fea: SolidCase | None) -> list[Check]:
    """An extrapolation cannot fail a part, but it can keep it from passing."""
    if isinstance(case.body, LineBody) or not fea or not fea.singular:
        return []
    zone = max(fea.singular, key=lambda zone: zone.structural_stress)
    stress = zone.structural_stress
    if stress <= fea.peak.von_mises * (1 + fea.peak.error):
        return []
    reason = f"extrapolated to {case.units.vector(zone.at, 'mm')}"
    if stress > case.allowable:
        reason = (
            f"{reason} it is about {case.units.show(stress, 'MPa', 3)}, over the allowable "
            f"{case.units.show(case.allowable, 'MPa', 3)}; strengthen the part, or model its fillet"
        )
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
            is_bound=True,
        )
    ]
