"""A shaft that turns under loads that stay put is one that stands while its loads turn back."""

from dataclasses import replace

import numpy as np

from fea.case.model import LoadCase
from geometry.vectors import ZERO, Vector, vector

KINDS = {"axial": (1, 0, 0, 0, 0, 0), "bending": (0, 1, 1, 0, 1, 1), "torsion": (0, 0, 0, 1, 0, 0)}


def turned(load_case: LoadCase, angle: float) -> LoadCase:
    """With its loads turned about x, from +y toward +z."""
    cos, sin = np.cos(angle), np.sin(angle)

    def turn(each: Vector) -> Vector:
        return vector((each[0], cos * each[1] - sin * each[2], sin * each[1] + cos * each[2]))

    loads = tuple(replace(load, force=turn(load.force), moment=turn(load.moment)) for load in load_case.loads)
    return replace(load_case, loads=loads, gravity=turn(load_case.gravity))


def only(load_case: LoadCase, kind: str) -> LoadCase | None:
    forces, moments = np.reshape(KINDS[kind], (2, 3))
    kept = (
        replace(load, force=vector(forces * load.force), moment=vector(moments * load.moment))
        for load in load_case.loads
    )
    loads = tuple(load for load in kept if any(load.force + load.moment))
    gravity = vector(forces * load_case.gravity)
    return replace(load_case, loads=loads, gravity=gravity) if loads or gravity != ZERO else None
