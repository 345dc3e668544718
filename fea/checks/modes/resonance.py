"""Running too near to a natural frequency."""

from collections.abc import Iterator
from dataclasses import replace

from fea.checks.check import Check
from fea.checks.evidence import Evidence
from geometry.bar import Bar

PATH, TITLE = ("critical_speed",), "First critical speed"
MARGIN = 1.25
MODAL_TOLERANCE = 0.1


def check(evidence: Evidence) -> Iterator[Check]:
    case, speed = evidence.case, evidence.load_case.speed
    by_hand = evidence.hand.critical_speed if evidence.hand else None
    margin = case.limits.critical_speed_margin
    has_speed = any(each.speed for each in case.load_cases)
    if margin and not has_speed:
        yield Check(
            PATH, TITLE, reason="`limits.critical_speed_margin` needs `operation.speed`", is_asked=True
        )
    elif not by_hand:
        if speed or evidence.load_case.is_driven:
            why = (
                "it is worked out for shafts, beams and frames only"
                if speed
                else "there is no `operation.speed`"
            )
            yield Check(PATH, TITLE, reason=why)
    elif not isinstance(case.body, Bar):
        if speed:
            yield _frame(by_hand, speed)
    elif speed or case.masses or case.analysis.modal:
        yield _critical_speed(evidence, by_hand, MARGIN if margin is None else margin)


def _frame(first: float, speed: float) -> Check:
    """A machine on a frame shakes it at its running speed. Real joints are softer, so this is a screen."""
    check = Check(PATH, "First natural frequency", first, MARGIN * speed, "rpm", True, is_screen=True)
    if speed > MARGIN * first:
        return check.not_covered(f"the speed is past the first natural frequency, {first:.0f} rpm")
    return replace(check, reason="stiffen the frame" if check.is_unmet else "with rigid joints")


def _critical_speed(evidence: Evidence, by_hand: float, margin: float) -> Check:
    case, speed = evidence.case, evidence.load_case.speed
    by_fea = evidence.solid.critical_speed if evidence.solid else None
    first = min(by_hand, by_fea or by_hand)
    details: dict[str, object] = {"first": by_hand, "fea": by_fea, "speed": speed}
    check = Check(PATH, TITLE, first, None, "rpm", True, "operation.speed is not given", details)
    if not margin:
        check = replace(check, reason="the case sets no limit")
    elif speed:
        check = replace(
            check, limit=margin * speed, reason=f"the limit is {margin:g} times the running speed"
        )
    if not case.material.density:
        check = check.as_screen(
            "that is with a usual density; give `material.density`", "it needs `material.density`"
        )
        return replace(check, is_asked=case.analysis.modal or bool(case.limits.critical_speed_margin))
    if by_fea and abs(by_fea / by_hand - 1) > MODAL_TOLERANCE:
        reason = f"the beam model gives {by_hand:.0f} rpm and the solid {by_fea:.0f} rpm"
        return replace(check, reason=reason, in_doubt=first < (1 + MODAL_TOLERANCE) * (check.limit or 0.0))
    return check
