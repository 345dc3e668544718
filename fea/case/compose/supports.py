"""Builds the supports."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from fea.case.compose.keys import forbid, need, one_of, unique
from fea.case.compose.placing import place_of
from fea.case.model import DIRECTIONS, Bearing, LoadCase, Support
from fea.case.schema import actions
from fea.errors import CaseError
from geometry.bar import SLIVER, Bar
from geometry.body import Body, LineBody
from geometry.places import Edges, Faces
from geometry.vectors import norm

SPIN = 3
TORQUE_SLACK = 1e-3
"""Torques typed to four digits balance to within this share of the largest."""
_LINE_TYPES = {"pin": (0, 1, 2), "roller": (1, 2), "fixed": (0, 1, 2, 3, 4, 5)}


def build_supports(tables: Sequence[actions.Support], body: Body) -> tuple[Support, ...]:
    if not tables:
        raise CaseError("support", "nothing holds the body, so it is free to move; add a [[support]]")
    build = _on_line if isinstance(body, LineBody) else _on_part
    supports = []
    for index, table in enumerate(tables):
        key = f"support.{index}"
        one_of(table, key, ("type", "hold"))
        holds = tuple(sorted({DIRECTIONS.index(name) for name in table.hold or ()}))
        name = table.name or table.node or f"S{index + 1}"
        supports.append(build(table, Support(name, place_of(table, body, key), holds, key=key), body))
    unique({support.key: support.name for support in supports})
    for first, second in combinations(supports, 2):
        if _clash(first, second, body):
            raise CaseError(second.key, f"it is at the same place as support {first.name}; make them one")
    return tuple(supports)


def _on_line(table: actions.Support, support: Support, body: Body) -> Support:
    key = support.key
    forbid(table, key, ["holds_thrust"], "here: a pin holds thrust and a roller does not")
    types = _LINE_TYPES if isinstance(body, Bar) else {k: _LINE_TYPES[k] for k in ("pin", "fixed")}
    if not isinstance(body, Bar):
        forbid(table, key, ("holds_torque", "stiffness", "bearing", "slope_limit"), "to a frame")
    if table.type and table.type not in types:
        raise CaseError(f"{key}.type", f"this body takes {', '.join(types)}, or a `hold` list; pick one")
    holds = set(types[table.type] if table.type else support.holds)
    if table.holds_torque is not None:
        holds = holds | {SPIN} if table.holds_torque else holds - {SPIN}
    if not holds:
        raise CaseError(key, "it holds nothing; remove it")
    return replace(
        support,
        holds=tuple(sorted(holds)),
        stiffness=table.stiffness,
        bearing=_bearing(table.bearing, f"{key}.bearing") if table.bearing else None,
        slope_limit=table.slope_limit,
    )


def _on_part(table: actions.Support, support: Support, _: Body) -> Support:
    key = support.key
    forbid(table, key, ("at", "stiffness", "bearing", "slope_limit"), "to a part")
    if table.type in ("pin", "roller"):
        raise CaseError(f"{key}.type", "a part takes fixed, sliding, symmetry or bearing; pick one")
    if table.type not in (None, "fixed") and isinstance(support.place, Edges):
        raise CaseError(f"{key}.edges", f"a {table.type} support needs `faces`; an edge takes `hold`")
    if table.type == "bearing":
        holds = (*[0] * (table.holds_thrust is not False), 1, 2, *[SPIN] * bool(table.holds_torque))
        return replace(support, grip="seat", holds=holds)
    forbid(table, key, ("holds_torque", "holds_thrust"), 'unless the type is "bearing"')
    if table.type in ("sliding", "symmetry"):
        return replace(support, grip="normal")
    if any(index >= SPIN for index in support.holds):
        raise CaseError(f"{key}.hold", "the points of a solid have no rotations; hold x, y or z")
    return replace(support, grip="nodes", holds=support.holds or (0, 1, 2))


def _bearing(table: actions.Bearing, key: str) -> Bearing:
    factors = None
    if table.e or table.x or table.y:
        need(table, key, ("e", "x", "y"), "with the other two of e, x and y")
        factors = table.e or 0.0, table.x or 0.0, table.y or 0.0
    return Bearing(table.kind, table.rating, table.static_rating, table.life, table.static_factor, factors)


def _clash(first: Support, second: Support, body: Body) -> bool:
    """Whether two supports would share a reaction that nothing could divide between them."""
    if isinstance(first.place, Faces) or isinstance(second.place, Faces):
        return first.place == second.place and (first.grip, first.holds) == (second.grip, second.holds)
    gap = norm(np.subtract(first.place.at, second.place.at))
    if not isinstance(body, Bar) or body.why_no_solid():
        return gap == 0
    return gap <= 5 * SLIVER * body.shape_at(first.place.at[0]).depth


def hold_spin(supports: tuple[Support, ...], load_cases: Sequence[LoadCase]) -> tuple[Support, ...]:
    """A bar whose torques balance needs nothing to stop its spin, so the first support is lent."""
    if any(SPIN in support.holds for support in supports):
        return supports
    for load_case in load_cases:
        torques = [load.moment[0] for load in load_case.loads]
        if abs(sum(torques)) > TORQUE_SLACK * max(map(abs, torques), default=0.0):
            within = f' in load case "{load_case.name}"' if load_case.name else ""
            raise CaseError(
                "load",
                f"the torques{within} add up to {sum(torques):.6g} N·mm and nothing stops the spin "
                "about x; add the opposite torque where it leaves the shaft, or set "
                "`holds_torque = true` on a support",
            )
    return replace(supports[0], holds=tuple(sorted({*supports[0].holds, SPIN}))), *supports[1:]
