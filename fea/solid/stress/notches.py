"""The stress in each notch, split by the kind of load, from which its factors follow."""

from dataclasses import replace

import numpy as np

from fea.case.model import Case, LoadCase
from fea.mechanics.stress import principals
from fea.solid.model.problem import Model, Solution
from fea.solid.model.space import Space
from fea.solid.result import NotchReading
from fea.solid.stress.recovery import SAFETY
from fea.solid.stress.sites import Sites
from geometry.notches import Notch
from geometry.vectors import ZERO, vector

_KINDS = {"axial": (1, 0, 0, 0, 0, 0), "bending": (0, 1, 1, 0, 1, 1), "torsion": (0, 0, 0, 1, 0, 0)}


def notch_sites(case: Case, space: Space, sites: Sites) -> dict[Notch, Sites]:
    x = sites.read(space.points)[:, 0]
    found = {
        notch: sites[(x > notch.extent[0] - notch.radius / 4) & (x < notch.extent[1] + notch.radius / 4)]
        for notch in case.body.notches
        if notch.radius
    }
    return {notch: own for notch, own in found.items() if len(own)}


def read_notches(
    model: Model,
    load_case: LoadCase,
    whole: Solution,
    notches: dict[Notch, Sites],
    pollution: dict[Notch, float],
) -> dict[Notch, dict[str, NotchReading]]:
    """By superposition on the last mesh: at most one more solve for each kind of load."""
    parts = {kind: part for kind, mask in _KINDS.items() if notches and (part := _only(load_case, mask))}
    readings: dict[Notch, dict[str, NotchReading]] = {notch: {} for notch in notches}
    for kind, part in parts.items():
        field = (model.solve(part) if len(parts) > 1 else whole).field
        for notch, sites in notches.items():
            least, _, greatest = principals(sites.read(field.stress)).T
            values = (greatest - least) / 2 if kind == "torsion" else np.maximum(greatest, -least)
            # Round a ring of equal stress, the best-resolved site speaks for the rest.
            errors = (
                SAFETY * sites.read(field.scatter) * values / np.maximum(sites.read(field.equivalent), 1e-300)
            )
            top = (values - errors).argmax()
            if values[top]:
                error = max(errors[top], values.max() - values[top]) / values[top] + pollution[notch]
                readings[notch][kind] = NotchReading(float(values[top]), float(error))
    return readings


def _only(load_case: LoadCase, mask: tuple[int, ...]) -> LoadCase | None:
    forces, moments = np.reshape(mask, (2, 3))
    kept = (
        replace(load, force=vector(forces * load.force), moment=vector(moments * load.moment))
        for load in load_case.loads
    )
    loads = tuple(load for load in kept if any(load.force + load.moment))
    gravity = vector(forces * load_case.gravity)
    return replace(load_case, loads=loads, gravity=gravity) if loads or gravity != ZERO else None
