"""The limits that a case sets on deflection, slope and twist."""

from collections.abc import Iterator

from fea.checks.check import Check
from fea.checks.evidence import Evidence
from geometry.vectors import norm


def check(evidence: Evidence) -> Iterator[Check]:
    """Deflections are the larger of the two sides'; slope and twist are the beam model's."""
    case, fea = evidence.case, evidence.fea
    limits, moved = case.limits, evidence.hand.movement if evidence.hand else None
    by_sides = [moved.max_deflection if moved else None, evidence.fea_deflection]
    yield from _limited(("deflection",), "Deflection", by_sides, limits.deflection, "mm")
    for probe in case.probes:
        name = probe.name
        by_sides = [
            norm(moved.probes[name][:3]) if moved else None,
            norm(fea.probes[name].displacement) if fea else None,
        ]
        yield from _limited(
            ("probes", name, "deflection"), f"Deflection at {name}", by_sides, probe.deflection_limit, "mm"
        )
    if not moved:
        return
    yield from _limited(("slope",), "Slope", [moved.max_slope], limits.slope, "rad")
    yield from _limited(("twist",), "Twist", [moved.twist], limits.twist, "rad")
    yield from _limited(("twist_rate",), "Twist per length", [moved.twist_rate], limits.twist_rate, "rad/mm")
    slopes = [("probes", p.name, moved.probes[p.name], p.slope_limit) for p in case.probes]
    slopes += [("supports", s.name, moved.supports[s.name], s.slope_limit) for s in case.supports]
    for kind, name, twist, limit in slopes:
        yield from _limited((kind, name, "slope"), f"Slope at {name}", [norm(twist[4:])], limit, "rad")


def _limited(
    path: tuple[str, ...], name: str, values: list[float | None], limit: float | None, unit: str
) -> Iterator[Check]:
    value = max((each for each in values if each is not None), default=None)
    if limit:
        yield Check(
            path, name, value, limit, unit, reason="a part needs FEA for it" * (value is None), is_asked=True
        )
