"""What a reader must know before trusting the verdict, and why the peak is where it is."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fea.case.model import Case, LoadCase
from fea.checks.notches import escapes_the_bending, turns_into_bending
from fea.hand.notch_factors import factors
from fea.hand.result import HandCase, NotchStress
from fea.solid.result import SolidCase, SolidResult
from geometry.body import LineBody
from geometry.frame import Frame
from geometry.notches import Hole, title
from geometry.places import Band, Point
from geometry.sections import Round
from geometry.vectors import lengths, norm

LARGE_MOVEMENT = 0.05
"""Of the size of the body."""
LISTED_ZONES = 3
VOLUME_GAP = 0.005
"""Between the mesh and the CAD; with default sizes it is about 0.0001."""


def peak_cause(case: Case, load_case: LoadCase, fea: SolidCase) -> str:
    peak = fea.peak
    if peak.beside_zone:
        return "it is on the border of a singular zone"
    if notch := case.body.notch_near(peak.at):
        return f"stress concentrates at {notch}"
    if not isinstance(case.body, LineBody):
        return "the hand stress is a nominal one, and at the cuts only"
    depth = min(case.body.members, key=lambda member: member.distance_from(peak.at)).shape.depth
    names = {load.place: load.name or load.key for load in load_case.loads}
    names |= {support.place: f"support {support.name}" for support in case.supports}
    gaps = {
        place: norm(np.subtract(place.at, peak.at)) - (place.length / 2 if isinstance(place, Band) else 0)
        for place in names
        if isinstance(place, Point | Band)
    }
    place = min(gaps, key=lambda place: gaps[place])
    if gaps[place] < depth:
        effect = "the surface is pressed" if isinstance(place, Band) else "the section warps"
        return f"{effect} where {names[place]} acts, which beam theory leaves out"
    return "the solid carries the load a little differently from a beam"


def hand_cautions(case: Case, load_case: LoadCase, hand: HandCase, *, alone: bool) -> Iterator[str]:
    yield from hand.notes
    worst = max((stress.peak for stress in hand.notches), default=0.0)
    for stress in hand.notches:
        name = title(stress.notch)
        if not stress.factors and (blunt := _blunted(stress).peak) > (0.0 if alone else case.allowable):
            yield (
                f"{_capital(name)} is sharp, so only its nominal stress is counted. Even with a "
                f"radius of a fiftieth of the diameter, its peak would be about "
                f"{case.units.show(blunt, 'MPa', 2)}. Give it a fillet radius."
            )
        for gap in dict.fromkeys(
            factor.out_of_range for factor in stress.factors or () if factor.out_of_range
        ):
            yield f"The handbook's Kt for {name} is extrapolated: {gap}."
        if not alone and stress.factors and turns_into_bending(load_case, stress):
            yield (
                f"As the shaft turns, {name} passes through the outer fibre. The FEA does not see "
                "that instant, so the handbook's peak stands in; set its angle to "
                f"{np.degrees(stress.bending_angle) % 180:.0f} deg to have the FEA's."
            )
        elif not alone and stress.factors and escapes_the_bending(stress) and stress.peak >= worst:
            yield (
                f"With no speed, the shaft is taken to stand with {name} off the outer fibre. If it "
                f"turns, the peak there is about {case.units.show(stress.peak, 'MPa', 3)}: give "
                "`operation.speed`."
            )
    if alone and isinstance(case.body, Frame) and not all(j.is_plain for j in case.body.joints.values()):
        yield "The verdict does not cover the joints, where stress is higher: check them apart."
    if hand.movement and isinstance(case.body, LineBody):
        yield from _large_movement(case, hand.movement.max_deflection, case.body.size)


def _blunted(stress: NotchStress) -> NotchStress:
    assert not isinstance(stress.notch, Hole)
    notch = replace(stress.notch, radius=stress.diameter / 50)
    return replace(stress, factors=factors(notch, Round(stress.diameter)))


def solid_cautions(case: Case, solid: SolidResult, fea: SolidCase, *, alone: bool) -> Iterator[str]:
    show = case.units.show
    yield from solid.notes
    if solid.true_volume and abs(gap := solid.volume / solid.true_volume - 1) > VOLUME_GAP:
        yield (
            f"The mesh is too coarse for the body's curves: its volume is off by {gap:+.1%}. "
            "Give a smaller `mesh.size`."
        )
    if not case.analysis.adaptive:
        yield "The mesh was not refined, so the error of the FEA peak is only a rough estimate."
    elif not fea.converged:
        yield (
            f"The FEA peak has not converged: it is known to {fea.peak.error:.1%}, and "
            f"{case.analysis.accuracy:.1%} was asked for."
        )
    if hot := [spot for spot in fea.joints if spot.von_mises > case.allowable]:
        strength = case.material.yield_strength
        what, limit = (
            ("yield strength of", strength) if hot[0].von_mises > strength else ("allowable", case.allowable)
        )
        yield (
            f"The hot spot at joint {hot[0].name} is about {show(hot[0].von_mises, 'MPa', 3)}, "
            f"over the {what} {show(limit, 'MPa', 3)}. The verdict does not cover "
            f"joints: check {', '.join(spot.name for spot in hot)} apart."
        )
    for name, reading in fea.probes.items():
        if reading.is_singular:
            yield (
                f'Probe "{name}" is in a singular zone: its displacement holds, but its stress '
                "depends on the mesh."
            )
        elif case.analysis.adaptive and reading.error > case.analysis.accuracy:
            yield f'The stress at probe "{name}" is known only to {reading.error:.1%}.'
    if alone:
        yield from _large_movement(case, lengths(fea.displacement).max(), norm(np.ptp(solid.points, axis=0)))


def singular_cautions(case: Case, fea: SolidCase) -> Iterator[str]:
    show, point = case.units.show, case.units.vector
    for zone in fea.singular[:LISTED_ZONES]:
        yield (
            f"Stress has no finite peak at {point(zone.at, 'mm')}, {zone.cause}; "
            f"{show(zone.radius, 'mm')} around it is left out. {_capital(zone.remedy)}."
        )
    if len(fea.singular) > LISTED_ZONES:
        yield (
            f"{len(fea.singular) - LISTED_ZONES} more singular places are left out too; the "
            "result lists them all."
        )


def _large_movement(case: Case, movement: float, size: float) -> Iterator[str]:
    if movement > LARGE_MOVEMENT * size:
        yield (
            f"The body moves {case.units.show(movement, 'mm', 3)}, {movement / size:.0%} of its "
            "size; linear theory holds for small movements only."
        )


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]
