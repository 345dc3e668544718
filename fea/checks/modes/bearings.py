"""Rolling bearings under their real reactions: basic life (ISO 281) and static load (ISO 76)."""

from collections.abc import Iterator
from dataclasses import replace
from math import hypot, inf

import numpy as np

from fea.case.model import Bearing
from fea.checks.check import Check
from fea.checks.evidence import Evidence
from fea.working import Working
from geometry.bar import Bar

# Deep-groove ball bearings, by Fa/C0 (Shigley, 9th ed., table 11-1). X is 0.56 throughout.
_AXIAL_SHARE = (0.014, 0.028, 0.056, 0.084, 0.11, 0.17, 0.28, 0.42, 0.56)
_E = (0.19, 0.22, 0.26, 0.28, 0.30, 0.34, 0.38, 0.42, 0.44)
_Y = (2.30, 1.99, 1.71, 1.55, 1.45, 1.31, 1.15, 1.04, 1.00)


def check(evidence: Evidence) -> Iterator[Check]:
    case, hand = evidence.case, evidence.hand
    for support in case.supports:
        if support.bearing and hand:
            force = hand.reactions[support.name]
            radial, axial = hypot(*force[1:3]), abs(float(force[0]))
            axial *= axial > 1e-9 * radial
            life = _life(support.name, support.bearing, radial, axial, evidence.load_case.speed)
            if life.value and hypot(*force[4:]) > 1e-6 * (hand.max_moment or 0.0):
                reason = "the support also takes a moment, which one bearing cannot; model two"
                life = replace(life, reason=reason, in_doubt=True)
            # A load case with no speed, beside others that have one, is the machine at rest.
            if evidence.load_case.speed or not any(each.speed for each in case.load_cases):
                yield life
            yield _static(support.name, support.bearing, radial, axial)
    unrated = [s.name for s in case.supports if not s.bearing]
    if (
        evidence.turns
        and unrated
        and (isinstance(case.body, Bar) or any(s.grip == "seat" for s in case.supports))
    ):
        yield Check(("unrated_bearings",), "Bearings", reason=f"no bearing is rated at {', '.join(unrated)}")


def equivalent_load(work: Working, bearing: Bearing, radial: float, axial: float) -> float:
    """P = X Fr + Y Fa, in N, with the inner ring turning. Without C0, the severest Y is taken."""
    share = axial / bearing.static_rating if bearing.static_rating else 0.0
    e, x, y = bearing.factors or (
        float(np.interp(share, _AXIAL_SHARE, _E)),
        0.56,
        float(np.interp(share, _AXIAL_SHARE, _Y)),
    )
    if axial <= e * radial:
        x, y = 1.0, 0.0
    return work.note(
        "Equivalent load",
        "P = {X} · {Fr} + {Y} · {Fa}",
        x * radial + y * axial,
        "N",
        X=x,
        Fr=radial,
        Y=y,
        Fa=axial,
    )


def _life(name: str, bearing: Bearing, radial: float, axial: float, speed: float | None) -> Check:
    path, title = ("bearings", name), f"Bearing {name}, life"
    is_asked = bool(bearing.life)
    if speed is None:
        return Check(path, title, reason="a life needs `operation.speed`", is_asked=is_asked)
    if axial and bearing.kind == "roller" and not bearing.factors:
        return _without_thrust(_life(name, bearing, radial, 0.0, speed))
    work = Working(f"Bearing {name}", "ISO 281")
    power = 3.0 if bearing.kind == "ball" else 10 / 3
    load = equivalent_load(work, bearing, radial, axial)
    details: dict[str, object] = {"radial_load": radial, "axial_load": axial, "equivalent_load": load}
    life, reason = None, "" if bearing.life else "no life is required"
    if bearing.life:
        needed = load * (60 * speed * bearing.life / 1e6) ** (1 / power)
        formula = "C = {P} · (60 · {n} · {Lh} / 10⁶)^(1/{p})"
        details["required_rating"] = work.note(
            "Rating needed", formula, needed, "N", P=load, n=speed, Lh=bearing.life, p=power
        )
    if bearing.rating:
        life = (bearing.rating / load) ** power * 1e6 / (60 * speed) if load > 1e-9 * bearing.rating else inf
        work.note(
            "Basic life",
            "L10h = ({C} / {P})^{p} · 10⁶ / (60 · {n})",
            life,
            "h",
            C=bearing.rating,
            P=load,
            p=power,
            n=speed,
        )
    else:
        reason = f"{name} has no `rating`"
    if bearing.rating and axial and not bearing.static_rating and not bearing.factors:
        reason = "with no static_rating, the severest thrust factor is taken"
    if bearing.rating and bearing.factors:
        reason = "the thrust that an angled pair induces in itself is not included"
    check = Check(
        path,
        title,
        life,
        bearing.life,
        "h",
        True,
        reason,
        details | {"life": life},
        (work,),
        is_asked=is_asked,
    )
    if not is_asked and load > (bearing.rating or inf):
        reason = "its load is over its rating, which is for a million turns; give the `life` that it needs"
        return replace(check, limit=1e6 / (60 * speed), reason=reason, is_screen=True)
    return check


def _without_thrust(check: Check) -> Check:
    """The radial load alone can condemn a roller bearing whose thrust cannot be rated, but not clear it."""
    if check.is_unmet and check.value is not None:
        return replace(check, reason="under its radial load alone")
    why = "a roller bearing under thrust needs its maker's e, x and y"
    return replace(check.not_covered(why), is_asked=check.is_asked)


def _static(name: str, bearing: Bearing, radial: float, axial: float) -> Check:
    path = ("bearings", name, "static")
    title = f"Bearing {name}, static factor"
    if not bearing.static_rating:
        return Check(
            path, title, reason=f"{name} has no `static_rating`", is_asked=bool(bearing.static_factor)
        )
    # For a tapered roller bearing, Y0 = 0.22 cot α and Y = 0.4 cot α.
    x, y = (
        (0.6, 0.5) if bearing.kind == "ball" else (0.5, 0.55 * bearing.factors[2] if bearing.factors else 0.0)
    )
    if axial and not y:
        return _without_thrust(_static(name, bearing, radial, 0.0))
    work = Working(f"Bearing {name}, at rest", "ISO 76")
    value = max(radial, x * radial + y * axial)
    load = work.note(
        "Static load",
        "P0 = max({Fr}, {X0} · {Fr} + {Y0} · {Fa})",
        value,
        "N",
        Fr=radial,
        X0=x,
        Y0=y,
        Fa=axial,
    )
    factor = work.note(
        "Static factor",
        "s0 = {C0} / {P0}",
        bearing.static_rating / load if load else inf,
        C0=bearing.static_rating,
        P0=load,
    )
    return Check(path, title, factor, bearing.static_factor or 1.0, "", True, workings=(work,), is_asked=True)
