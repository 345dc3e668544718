"""The verdict on one load case. It answers two questions: do the models agree, and is it strong?"""

from collections.abc import Iterable
from dataclasses import dataclass
from math import inf

from fea.case.model import Case, LoadCase
from fea.case.quantities.display import figure, percent
from fea.checks.bearings import check_bearings
from fea.checks.cautions import hand_cautions, peak_cause, singular_cautions, solid_cautions
from fea.checks.check import Check, Verdict
from fea.checks.comparison import Comparison, compare, deflection
from fea.checks.fatigue import check_fatigue
from fea.checks.notches import MeasuredFactor, measured_factors, turns_into_bending
from fea.checks.roots import check_roots
from fea.checks.stability import check_stability
from fea.checks.stiffness import check_critical_speed, check_movement
from fea.checks.tension import check_tensions
from fea.checks.torque import check_keys, check_shock
from fea.hand.result import HandCase
from fea.solid.result import SolidCase, SolidResult
from geometry.body import LineBody

Reason = tuple[Verdict, str]
PEAK_WORTH_EXPLAINING = 0.01


@dataclass(frozen=True)
class Finding:
    load_case: LoadCase
    hand: HandCase | None
    fea: SolidCase | None
    comparison: Comparison | None
    notch_factors: list[dict[str, MeasuredFactor]]
    stress: float | None
    """The one that the safety factor is taken from."""
    safety_factor: float | None
    peak_cause: str | None
    fea_deflection: float | None
    checks: tuple[Check, ...]
    reasons: tuple[Reason, ...]
    warnings: tuple[str, ...]
    singular_warnings: tuple[str, ...]
    verdict: Verdict


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    return max(verdicts, key=("pass", "inconclusive", "fail").index)


def assess(case: Case, load_case: LoadCase, hand: HandCase | None, solid: SolidResult | None) -> Finding:
    fea = solid.cases[load_case.name] if solid else None
    comparison = compare(case, hand, solid, fea) if hand and solid and fea else None
    factors = measured_factors(hand, fea) if hand else []
    sag = deflection(hand, solid, fea) if solid and fea else None
    checks = (
        *_checks(case, load_case, hand, solid, factors),
        *check_stability(case, hand, fea),
        *check_roots(case, fea),
        *check_movement(case, hand, fea, sag),
    )
    by_hand = _hand_stress(load_case, hand, has_fea=bool(fea)) if hand else None
    stress = max(by_hand or 0.0, fea.peak.von_mises) if fea else by_hand
    cause = peak_cause(case, load_case, fea) if fea else None
    disagree = bool(comparison and comparison.agrees is False)
    reasons = [
        _strength(case, by_hand, fea, disagree=disagree),
        *_agreement(case, hand, fea, comparison, cause),
    ]
    if (
        fea
        and hand
        and hand.critical
        and stress
        and stress > max(hand.critical.von_mises, fea.peak.von_mises)
    ):
        reasons.append(
            ("pass", "The factor comes from the handbook's peak at a notch that turns with the shaft.")
        )
    reasons += [
        (check.status, _unmet(case, check)) for check in checks if check.status in ("fail", "inconclusive")
    ]
    warnings = list(hand_cautions(case, load_case, hand, alone=not fea)) if hand else []
    warnings += [f"{c.title} is not checked: {c.reason}." for c in checks if c.is_left_out]
    warnings += [
        f'Cut "{name}" is at a singular place, so its nominal stress counts but is not compared.'
        for name in (comparison.left_out if comparison else ())
    ]
    if solid and fea:
        warnings += solid_cautions(case, solid, fea, alone=not (hand and hand.movement))
    factor = None if stress is None else case.material.yield_strength / stress if stress else inf
    verdict = worst(verdict for verdict, _ in reasons)
    return Finding(
        load_case,
        hand,
        fea,
        comparison,
        factors,
        stress,
        factor,
        cause,
        sag,
        checks,
        tuple((verdict, case.units.restate(text)) for verdict, text in reasons),
        tuple(map(case.units.restate, warnings)),
        tuple(map(case.units.restate, singular_cautions(case, fea))) if fea else (),
        verdict,
    )


def _hand_stress(load_case: LoadCase, hand: HandCase, *, has_fea: bool) -> float | None:
    """Notches are the FEA's to judge, but for one that only turns into the outer fibre later."""
    if not has_fea or not hand.critical:
        return hand.notched_stress
    unseen = (stress.peak for stress in hand.notches if turns_into_bending(load_case, stress))
    return max([hand.critical.von_mises, *unseen])


def _checks(
    case: Case,
    load_case: LoadCase,
    hand: HandCase | None,
    solid: SolidResult | None,
    factors: list[dict[str, MeasuredFactor]],
) -> list[Check]:
    checks = check_fatigue(case, load_case, hand, factors)
    if hand:
        checks += (
            check_shock(case, hand)
            + check_bearings(case, load_case, hand)
            + check_keys(case, load_case, hand)
        )
        checks += check_critical_speed(case, load_case, hand, solid.critical_speed if solid else None)
    return checks + check_tensions(case, load_case)


def _strength(case: Case, by_hand: float | None, fea: SolidCase | None, *, disagree: bool) -> Reason:
    """The whole error band must be on one side of the requirement."""
    if by_hand is None and not fea:
        return "inconclusive", "No stress could be worked out, so strength is not checked."
    peak, error = (fea.peak.von_mises, fea.peak.error) if fea else (0.0, 0.0)
    low, stress, high = (max(by_hand or 0.0, peak * (1 + side * error)) for side in (-1, 0, 1))
    if not stress:
        return (
            "inconclusive",
            "The supports take the loads directly, so nothing is stressed; check where they act.",
        )
    strength = case.material.yield_strength
    required = figure(case.required_factor)
    digits = 5 if abs(case.allowable / stress - 1) < 0.01 else 3
    factor = f"The safety factor of {figure(strength / stress, digits)}"
    if high <= case.allowable:
        return "pass", f"{factor} meets the {required} required."
    if low <= case.allowable:
        band = f"{figure(strength / high, 4)} to {figure(strength / low, 4) if low else '∞'}"
        remedy = "ask for a finer `analysis.accuracy`, or add some margin"
        return (
            "inconclusive",
            f"{factor} is too near the {required} required: its error band is {band}; {remedy}.",
        )
    # When the models disagree, neither can condemn the part alone.
    is_sure = not disagree or min(by_hand or inf, peak * (1 - error)) > case.allowable
    return "fail" if is_sure else "inconclusive", f"{factor} is below the {required} required."


def _agreement(
    case: Case, hand: HandCase | None, fea: SolidCase | None, comparison: Comparison | None, cause: str | None
) -> list[Reason]:
    if not fea:
        why = case.body.why_no_solid() or "`fea = false`"
        scope = "the hand calculation" if isinstance(case.body, LineBody) else "the hand check of the cuts"
        return [("pass", f"The verdict rests on {scope} alone: {why}.")]
    if not hand or not comparison:
        return [("pass", "The verdict rests on the FEA alone: add a [[cut]] for a hand check.")]
    if comparison.agrees is None and comparison.left_out:
        return [("pass", "Hand and FEA are not compared: add a [[cut]] clear of the singular places.")]
    if comparison.agrees is None:
        stubby = "the body is too stubby for beam theory, with no stressed section clear of loads and notches"
        return [
            (
                "pass",
                "The verdict rests on the FEA alone: "
                f"{stubby if hand.movement else 'no cut has a stress to compare'}.",
            )
        ]
    if not comparison.agrees:
        gaps = (gap for gap in comparison.gaps.values() if gap.difference > gap.tolerance)
        listing = "; ".join(
            f"{gap.what} by {percent(gap.difference)}, past {percent(gap.tolerance)}" for gap in gaps
        )
        return [("inconclusive", f"Hand and FEA disagree: {listing}. {_likely_cause(case)}")]
    count = len(comparison.at_stations) - len(comparison.left_out)
    gap = comparison.gaps["stress"].difference
    reasons: list[Reason] = [
        (
            "pass",
            f"Hand and FEA agree within {percent(max(gap, 1e-4))} at {count} station{'s' * (count > 1)}.",
        )
    ]
    if (excess := comparison.peak_difference or 0.0) > PEAK_WORTH_EXPLAINING:
        size = f"{excess:.1%} above" if excess < 1 else f"{1 + excess:.2g} times"
        reasons.append(("pass", f"The FEA peak is {size} the hand stress: {cause}."))
    return reasons


def _likely_cause(case: Case) -> str:
    if not case.analysis.adaptive:
        return "The fixed mesh may be too coarse."
    if not isinstance(case.body, LineBody):
        return (
            "A cut needs a beam-like stretch of the part, about one depth clear of loads and "
            "changes of shape."
        )
    cause = "Real joints and steps are not the rigid points of beam theory"
    if case.body.size < 4 * max(member.shape.depth for member in case.body.members):
        cause = "The body is under four depths long, which is short for beam theory"
    elif any(member.shape.is_open for member in case.body.members):
        cause = "An open section that twists is stiffened where it cannot warp, which beam theory leaves out"
    return f"{cause}. If the diagrams bear that out, widen `analysis.tolerance`."


def _unmet(case: Case, check: Check) -> str:
    if check.status == "inconclusive":
        return f"{check.title} cannot be decided: {check.reason}."
    value, limit = (case.units.show(each or 0.0, check.unit) for each in (check.value, check.limit))
    return f"{check.title} is {value}, {'below' if check.at_least else 'above'} its limit of {limit}" + (
        f" ({check.reason})." if check.reason else "."
    )
