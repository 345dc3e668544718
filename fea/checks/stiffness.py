"""Limits on movement, and the critical speed."""

from dataclasses import replace

from fea.case.model import Case, LoadCase
from fea.checks.check import Check
from fea.hand.result import HandCase
from fea.solid.result import SolidCase
from geometry.shaft import Shaft
from geometry.vectors import norm

MODAL_TOLERANCE = 0.1


def check_movement(
    case: Case, hand: HandCase | None, fea: SolidCase | None, by_fea: float | None
) -> list[Check]:
    """Deflections are the larger of the two sides'; slope and twist are the beam model's."""
    limits, moved = case.limits, hand.movement if hand else None
    deflections = [] if by_fea is None else [by_fea]
    wanted: list[tuple[tuple[str, ...], str, list[float], float | None, str]] = [
        (
            ("deflection",),
            "Deflection",
            [*deflections, *([moved.max_deflection] if moved else [])],
            limits.deflection,
            "mm",
        )
    ]
    for probe in case.probes:
        values = [norm(fea.probes[probe.name].displacement)] if fea else []
        values += [norm(moved.probes[probe.name][:3])] if moved else []
        wanted.append(
            (
                ("probes", probe.name, "deflection"),
                f"Deflection at {probe.name}",
                values,
                probe.deflection_limit,
                "mm",
            )
        )
    if moved:
        wanted.append((("slope",), "Slope", [moved.max_slope], limits.slope, "rad"))
        wanted.append((("twist",), "Twist", [moved.twist], limits.twist, "rad"))
        wanted.append((("twist_rate",), "Twist per length", [moved.twist_rate], limits.twist_rate, "rad/mm"))
        slopes = [("probes", p.name, moved.probes[p.name], p.slope_limit) for p in case.probes]
        slopes += [("supports", s.name, moved.supports[s.name], s.slope_limit) for s in case.supports]
        wanted += [
            ((kind, name, "slope"), f"Slope at {name}", [norm(twist[4:])], limit, "rad")
            for kind, name, twist, limit in slopes
        ]
    return [
        Check(
            path,
            title,
            max(values, default=None),
            limit,
            unit,
            reason="" if values else "a part needs FEA for it",
        )
        for path, title, values, limit, unit in wanted
        if limit
    ]


def check_critical_speed(
    case: Case, load_case: LoadCase, hand: HandCase, by_fea: float | None
) -> list[Check]:
    path, title = ("critical_speed",), "First critical speed"
    if not isinstance(case.body, Shaft) or not (load_case.speed or case.masses or case.analysis.modal):
        return []
    if not hand.critical_speed:
        return [Check(path, title, reason="it needs material.density", is_asked=case.analysis.modal)]
    first = min(hand.critical_speed, by_fea or hand.critical_speed)
    details: dict[str, object] = {"first": hand.critical_speed, "fea": by_fea, "speed": load_case.speed}
    check = Check(path, title, first, None, "rpm", True, "operation.speed is not given", details=details)
    if not (margin := case.limits.critical_speed_margin):
        check = replace(check, reason="the case sets no limit")
    elif load_case.speed:
        check = replace(
            check, limit=margin * load_case.speed, reason=f"the limit is {margin:g} times the running speed"
        )
    if by_fea and abs(by_fea / hand.critical_speed - 1) > MODAL_TOLERANCE:
        reason = f"the beam model gives {hand.critical_speed:.0f} rpm and the solid {by_fea:.0f} rpm"
        check = replace(check, reason=reason, in_doubt=first < (1 + MODAL_TOLERANCE) * (check.limit or 0.0))
    return [check]
