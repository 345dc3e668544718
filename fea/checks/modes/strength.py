"""Yield of a ductile material, or fracture of a brittle one, under the load as it stands."""

from collections.abc import Iterator
from math import inf

from fea.case.quantities.display import figure
from fea.checks.check import Check
from fea.checks.evidence import Evidence
from fea.checks.notch_factors import escapes_the_bending

PATH = ("strength",)


def check(evidence: Evidence) -> Iterator[Check]:
    """The whole error band must be on one side of the requirement."""
    case, fea, by_hand = evidence.case, evidence.fea, _hand_stress(evidence)
    name = f"Safety factor on {'fracture' if case.material.is_brittle else 'yield'}"
    peak, error = (fea.peak.stress, fea.peak.error) if fea else (0.0, 0.0)
    low, stress, high = (max(by_hand or 0.0, peak * (1 + side * error)) for side in (-1, 0, 1))
    if not stress:
        sentence = "The supports take the loads directly, so nothing is stressed; check where they act."
        if by_hand is None and not fea:
            sentence = "No stress could be worked out, so strength is not checked."
        yield Check(PATH, name, is_asked=True, sentence=sentence)
        return
    strength, required = case.material.strength, figure(case.required_factor)
    digits = 5 if abs(case.allowable / stress - 1) < 0.01 else 3
    sentence = f"The safety factor of {figure(strength / stress, digits)} "
    if is_near := low <= case.allowable < high:
        band = f"{figure(strength / high, 4)} to {figure(strength / low, 4) if low else '∞'}"
        remedy = "ask for a finer `analysis.accuracy`, or add some margin"
        sentence += f"is too near the {required} required: its error band is {band}; {remedy}."
    else:
        sentence += f"{'meets' if high <= case.allowable else 'is below'} the {required} required."
    if (
        fea
        and evidence.hand
        and evidence.hand.critical
        and stress > max(evidence.hand.critical.equivalent, peak)
    ):
        sentence += " It comes from the handbook's peak at a notch that turns with the shaft."
    if fea and fea.peak.kind == "section" and stress == peak and not case.material.is_brittle:
        sentence += (
            " It is on the section at a singular place: it allows local yield, and says nothing of fatigue."
        )
    # When the models disagree, neither can condemn the part alone.
    disagree = bool(evidence.comparison and evidence.comparison.agrees is False)
    is_unsure = is_near or (disagree and min(by_hand or inf, peak * (1 - error)) <= case.allowable)
    yield Check(
        PATH,
        name,
        strength / stress,
        case.required_factor,
        at_least=True,
        details={"stress": stress},
        in_doubt=is_near,
        is_screen=is_unsure,
        is_asked=True,
        sentence=sentence,
    )


def _hand_stress(evidence: Evidence) -> float | None:
    """Notches are the FEA's to judge, but for one that only turns into the outer fibre later."""
    if not (hand := evidence.hand):
        return None
    if not evidence.fea or not hand.critical:
        return hand.notched_stress
    unseen = (
        stress.peak
        for stress in hand.notches
        if evidence.turns and not evidence.fea.sees_every_angle and escapes_the_bending(stress)
    )
    return max([hand.critical.equivalent, *unseen])
