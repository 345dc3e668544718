"""Shigley's stress-life rating of a shaft, at every notch and at the worst section of each segment."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from math import inf, sqrt
from typing import Any

import numpy as np

from fea.case.model import Case
from fea.checks.check import Check
from fea.checks.fatigue import endurance
from fea.checks.notch_factors import LEAST_SHARE, MeasuredFactor
from fea.hand.notch_factors import LOADS, moduli
from fea.hand.result import HandCase, NotchStress
from fea.working import Working
from geometry.notches import Hole, title
from geometry.shaft import Shaft
from geometry.vectors import Array, lengths

PATH, TITLE = ("fatigue",), "Fatigue safety factor"
HARMLESS = 0.05
"""A nominal stress under this share of the endurance limit is safe even at a sharp notch."""
UNCOVERED_BAND = 0.25
"""How wrong a handbook factor is taken to be outside its range."""
_ALTERNATING = {"rotating": (0.0, 1.0, 0.0), "reversed": (1.0, 1.0, 1.0), "repeated": (0.5, 0.5, 0.5)}
"""The share of the axial, bending and torsional stress that alternates; the rest is the mean."""
Rating = tuple[dict[str, Any], Working]
"""A place's entry in the result, and its working."""


@dataclass(frozen=True)
class _Spot:
    name: str
    at: float
    diameter: float
    radius: float | None
    """None where there is no notch."""
    nominal: Sequence[float]


def rate_shaft(
    case: Case, hand: HandCase, measured: Sequence[dict[str, MeasuredFactor]], *, turns: bool
) -> Check:
    assert case.fatigue
    rate = partial(_rate, case, turns)
    required = case.fatigue.factor or case.required_factor
    ratings = [rate(spot, [1.0] * 3, "") for spot in _plain_spots(case, hand)]
    doubts = []
    for stress, own in zip(hand.notches, measured, strict=True):
        ratings.append(_rate_notch(rate, stress, own))
        doubts += _doubts(stress, own, ratings[-1][0], required)
    worst, work = min(ratings, key=lambda rating: rating[0]["safety_factor"])
    value = worst["safety_factor"]
    details = {
        "safety_factor": value,
        "criterion": case.fatigue.criterion,
        "at": worst["at"],
        "cycles": worst["cycles"],
        "places": [entry for entry, _ in ratings],
    }
    reason = "; ".join(doubts) if doubts and value >= required else f"at {worst['name']}"
    return Check(
        PATH, TITLE, value, required, "", True, reason, details, (work,), in_doubt=bool(doubts), is_asked=True
    )


def _rate_notch(
    rate: Callable[[_Spot, Sequence[float], str], Rating], stress: NotchStress, own: dict[str, MeasuredFactor]
) -> Rating:
    """With the handbook's factors where they fit, and the FEA's where it has them. The lower counts."""
    axial, bending, torsion = stress.nominal
    if isinstance(stress.notch, Hole):
        torsion *= 2 / sqrt(3)  # its edge is in uniaxial stress, twice the shear that Kt refers to
    spot = _Spot(
        title(stress.notch), stress.notch.at, stress.diameter, stress.notch.radius, (axial, bending, torsion)
    )
    if not stress.factors:
        entry, work = rate(spot, [1.0] * 3, ", with no Kt")
        return entry | {"with_handbook_kt": None, "with_fea_kt": None}, work
    handbook = [factor.value for factor in stress.factors]
    ratings = [rate(spot, handbook, ", with the handbook's Kt")]
    if own:
        factors = [own[kind].value if kind in own else kt for kind, kt in zip(LOADS, handbook, strict=True)]
        ratings.append(rate(spot, factors, ", with the FEA's Kt"))
    values = [entry["safety_factor"] for entry, _ in ratings]
    fits = all(factor.fits for factor in stress.factors)
    entry, work = ratings[values.index(min(values)) if fits else -1]
    return entry | {"with_handbook_kt": values[0], "with_fea_kt": values[1] if own else None}, work


def _doubts(
    stress: NotchStress, own: dict[str, MeasuredFactor], entry: dict[str, Any], required: float
) -> list[str]:
    if not stress.factors:
        is_loaded = entry["alternating"] > HARMLESS * entry["endurance_limit"]
        return [f"{entry['name']} is sharp, so its stress has no finite peak: give it a radius"] * bool(
            is_loaded
        )
    bands = [
        own[kind].error if kind in own else UNCOVERED_BAND * bool(factor.out_of_range)
        for kind, factor, nominal in zip(LOADS, stress.factors, stress.nominal, strict=True)
        if nominal >= LEAST_SHARE * max(stress.nominal)
    ]
    is_close = (entry["with_fea_kt"] or entry["safety_factor"]) < required * (1 + max(bands))
    return [f"Kt at {entry['name']} is known only to {max(bands):.1%}"] * bool(is_close)


def _plain_spots(case: Case, hand: HandCase) -> list[_Spot]:
    assert isinstance(case.body, Shaft)
    assert hand.curve
    spots = []
    for member in case.body.members:
        own = np.flatnonzero(np.array(hand.curve.labels) == member.name)
        wrenches = hand.curve.wrenches[own]
        section = case.body.round_at(member.point(member.length / 2)[0])
        nominal = np.column_stack(
            [abs(wrenches[:, 0]), lengths(wrenches[:, 4:]), abs(wrenches[:, 3])]
        ) / moduli(None, section)
        for top in {
            int(nominal[:, 1].argmax()),
            int((nominal @ (1.0, 2.0, sqrt(3))).argmax()),
            int(nominal[:, 2].argmax()),
        }:
            x = float(hand.curve.distances[own[top]])
            spots.append(
                _Spot(f"the plain section at x = {x:.4g} mm", x, section.diameter, None, nominal[top])
            )
    return spots


def _rate(case: Case, turns: bool, spot: _Spot, factors: Sequence[float], how: str) -> Rating:
    settings = case.fatigue
    sut = case.material.ultimate_strength or inf
    sy = case.material.strength
    assert settings
    work = Working(f"Fatigue at {spot.name}{how}", "Shigley, 9th ed., chapters 6 and 7")
    if settings.endurance_limit:
        se = work.note("Endurance limit, as given", "Se", settings.endurance_limit, "MPa")
    else:
        se = endurance.endurance_limit(work, settings, sut, spot.diameter, turns=turns)
    strength = se
    if settings.cycles:
        strength = work.note(
            f"Strength at {settings.cycles:g} cycles",
            "Sf",
            endurance.strength_at(settings.cycles, se, sut),
            "MPa",
        )
    peaks = []
    for kind, kt, nominal in zip(LOADS, factors, spot.nominal, strict=True):
        kf = 1.0
        if spot.radius and nominal > 1e-9 * max(spot.nominal):
            q = (
                endurance.notch_sensitivity(sut, spot.radius, torsion=kind == "torsion")
                if case.material.is_steel
                else 1.0
            )
            kf = work.note(
                f"Notch factor, {kind}", "Kf = 1 + {q} · ({Kt} − 1)", 1 + q * (max(kt, 1.0) - 1), q=q, Kt=kt
            )
        peaks.append(kf * nominal)
    shares = np.array(_ALTERNATING[settings.loading])
    shares[1] = 1.0 if turns else shares[1]  # turning reverses the bending, whatever the load does
    alternating = _combined(work, "Alternating stress", "σa", shares * peaks / (0.85, 1, 1))
    mean = _combined(work, "Mean stress", "σm", (1 - shares) * peaks)
    by_criterion = {
        name: endurance.safety_factor(name, alternating, mean, strength, sut, sy)
        for name in endurance.FORMULAE
    }
    formula = endurance.FORMULAE[settings.criterion]
    value = by_criterion[settings.criterion]
    work.note(
        f"Safety factor, {settings.criterion}",
        formula,
        value,
        σa=alternating,
        σm=mean,
        Se=strength,
        Sut=sut,
        Sy=sy,
    )
    entry = {
        "name": spot.name,
        "at": spot.at,
        "safety_factor": value,
        "alternating": alternating,
        "mean": mean,
    }
    cycles = endurance.cycles_to_failure(alternating, mean, se, sut)
    return entry | {"endurance_limit": se, "cycles": cycles, "criteria": by_criterion}, work


def _combined(work: Working, name: str, symbol: str, stresses: Array) -> float:
    axial, bending, torsion = stresses
    value = sqrt((axial + bending) ** 2 + 3 * torsion**2)
    return work.note(
        name, symbol + " = √(({σN} + {σM})² + 3 · {τ}²)", value, "MPa", σN=axial, σM=bending, τ=torsion
    )
