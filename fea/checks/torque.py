"""Two checks on how a shaft carries torque: its keys, and sizing by equivalent torque."""

from math import inf, pi, sqrt

import numpy as np

from fea.case.model import Case, Key, LoadCase
from fea.checks.check import Check
from fea.hand.notch_factors import moduli
from fea.hand.result import HandCase
from fea.working import Working
from geometry.shaft import Shaft
from geometry.vectors import lengths

SHEAR_OF_ULTIMATE, SHEAR_OF_YIELD, AT_KEYSEAT = 0.18, 0.30, 0.75


def check_keys(case: Case, load_case: LoadCase, hand: HandCase) -> list[Check]:
    return [_key(case, key, _key_torque(case, load_case, hand, key)) for key in case.keys]


def _key_torque(case: Case, load_case: LoadCase, hand: HandCase, key: Key) -> float:
    """What enters or leaves the shaft along the key; if nothing does, what the shaft carries."""
    assert hand.curve
    acting = [(load.place, load.moment[0]) for load in load_case.loads]
    acting += [(support.place, hand.reactions[support.name][3]) for support in case.supports]
    reach = (key.length + key.width) / 2
    applied = abs(sum(torque for place, torque in acting if abs(place.at[0] - key.at) <= reach))
    carried = abs(hand.curve.wrenches[np.abs(hand.curve.distances - key.at).argmin(), 3])
    return float(applied if applied > 1e-3 * carried else carried)


def _key(case: Case, key: Key, torque: float) -> Check:
    """A parallel key, evenly loaded (Shigley, 9th ed., section 7-7)."""
    assert isinstance(case.body, Shaft)
    work = Working(f"Key {key.name}", "Shigley, 9th ed., section 7-7")
    d = case.body.round_at(key.at).diameter
    strength = key.yield_strength or case.material.yield_strength
    softer = min(strength, case.material.yield_strength)
    force = work.note("Force on the key", "F = 2 · {T} / {d}", 2 * torque / d, "N", T=torque, d=d)
    shear = work.note(
        "Shear stress",
        "τ = {F} / ({w} · {l})",
        force / (key.width * key.length),
        "MPa",
        F=force,
        w=key.width,
        l=key.length,
    )
    crush = work.note(
        "Crushing stress",
        "σ = {F} / ({h} · {l})",
        force / (key.flank * key.length),
        "MPa",
        F=force,
        h=key.flank,
        l=key.length,
    )
    factor = min(strength / (sqrt(3) * shear), softer / crush) if force else inf
    work.note(
        "Safety factor",
        "n = min({Sy} / (√3 · {τ}), {Sc} / {σ})",
        factor,
        Sy=strength,
        Sc=softer,
        τ=shear,
        σ=crush,
    )
    details: dict[str, object] = {
        "torque": torque,
        "shear_stress": shear,
        "crushing_stress": crush,
        "safety_factor": factor,
    }
    details["required_length"] = key.length * case.required_factor / factor
    reason = "in crushing" if crush / softer > sqrt(3) * shear / strength else "in shear"
    title = f"Key {key.name}, safety factor"
    return Check(
        ("keys", key.name),
        title,
        factor,
        case.required_factor,
        "",
        True,
        reason,
        details=details,
        workings=(work,),
    )


def check_shock(case: Case, hand: HandCase) -> list[Check]:
    """Te = √((Km M)² + (Kt T)²) on the maximum-shear theory, as in the ASME code of 1927."""
    path = ("equivalent_torque",)
    title = "Shear stress with shock factors"
    shock = case.shock
    shaft = case.body
    if not shock or not isinstance(shaft, Shaft) or not hand.curve:
        return []
    allowable = shock.allowable_shear or min(
        SHEAR_OF_ULTIMATE * (case.material.ultimate_strength or 0.0),
        SHEAR_OF_YIELD * case.material.yield_strength,
    )
    if not allowable:
        return [Check(path, title, reason="it needs material.ultimate_strength or shock.allowable_shear")]
    x = hand.curve.distances
    moments = lengths(hand.curve.wrenches[:, 4:])
    torques = abs(hand.curve.wrenches[:, 3])
    polar = np.array([moduli(None, shaft.round_at(at))[2] for at in x])
    limits = np.full(len(x), allowable)
    for notch in shaft.notches:
        polar[np.abs(x - notch.at).argmin()] = moduli(notch, shaft.root(notch))[2]
    for seat in () if shock.allowable_shear else shaft.keyseats:
        limits[(x >= seat.extent[0]) & (x <= seat.extent[1])] = AT_KEYSEAT * allowable
    equivalent = np.hypot(shock.bending * moments, shock.torsion * torques)
    i = int((equivalent / polar / limits).argmax())
    work = Working(f"Equivalent torque at x = {x[i]:.4g} mm", "ASME code for transmission shafting")
    formula = "Te = √(({Km} · {M})² + ({Kt} · {T})²)"
    te = work.note(
        "Equivalent torque",
        formula,
        equivalent[i],
        "N·mm",
        Km=shock.bending,
        M=moments[i],
        Kt=shock.torsion,
        T=torques[i],
    )
    stress = work.note("Shear stress", "τ = {Te} / {Wp}", te / polar[i], "MPa", Te=te, Wp=polar[i])
    least = work.note(
        "Least solid diameter",
        "d = ∛(16 · {Te} / (π · {τa}))",
        np.cbrt(16 * te / (pi * limits[i])),
        "mm",
        Te=te,
        τa=limits[i],
    )
    details: dict[str, object] = {"at": x[i], "torque": te, "min_diameter": least}
    return [
        Check(
            path,
            title,
            stress,
            limits[i],
            "MPa",
            reason=f"at x = {x[i]:.6g} mm",
            details=details,
            workings=(work,),
        )
    ]
