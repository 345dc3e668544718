"""Builds the load cases, from plain loads, masses and machine elements."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from fea.case import limits
from fea.case.compose.elements import Setting, act
from fea.case.compose.keys import find, forbid, given, need, one_of, unique
from fea.case.compose.placing import along, on_bar, place_of, span_of
from fea.case.model import Load, LoadCase, Mass
from fea.case.schema import actions, drives, settings
from fea.case.schema.file import CaseFile
from fea.errors import CaseError
from fea.working import Working
from geometry.bar import Bar
from geometry.body import Body, LineBody
from geometry.places import Band, Faces, Place, Point
from geometry.vectors import ZERO, vector

ELEMENTS = ("motor", "gear", "belt", "chain", "spring", "cutting", "slider_crank", "conveyor")
SPEED_SLACK = 0.05
_ACTIONS = ("force", "moment", "torque", "distributed", "pressure", "bearing")


@dataclass
class Derivation:
    """What the machine elements leave behind for the report."""

    workings: list[Working] = field(default_factory=list)
    figures: dict[str, dict[str, dict[str, float]]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def build_load_cases(
    file: CaseFile, body: Body, masses: Sequence[Mass]
) -> tuple[tuple[LoadCase, ...], Derivation]:
    """A table with no `case` acts in every load case."""
    tables: dict[str, actions.Acting] = {
        f"{kind}.{index}": table
        for kind in ("load", *ELEMENTS)
        for index, table in enumerate(getattr(file, kind))
    }
    operations = _operations(file, tables)
    member_of = {
        key: [find(name, operations, f"{key}.case", "load case") for name in _case_names(table)]
        for key, table in tables.items()
    }
    derivation, load_cases = Derivation(), []
    for name, operation in operations.items():
        own = {key: table for key, table in tables.items() if name in (member_of[key] or [name])}
        gravity = operation.gravity.vector if operation.gravity else ZERO
        loads = [_plain(table, body, key) for key, table in own.items() if isinstance(table, actions.Load)]
        elements = {key: table for key, table in own.items() if not isinstance(table, actions.Load)}
        speed = _shaft_speed(elements, operation.speed)
        loads += _from_elements(elements, body, loads, LoadCase(name, (), speed=speed), derivation)
        if any(gravity):
            weights = (vector(mass.mass * np.array(gravity)) for mass in masses)
            loads += [
                Load(Point(m.at), w, key=f"mass.{i}")
                for i, (m, w) in enumerate(zip(masses, weights, strict=True))
            ]
        if not any(gravity) and not any(any(load.force + load.moment) or load.pressure for load in loads):
            within = f' in load case "{name}"' if name else ""
            raise CaseError("load", f"nothing loads the body{within}; add a [[load]], or gravity")
        load_cases.append(LoadCase(name, tuple(loads), gravity, speed))
    return tuple(load_cases), derivation


def _shaft_speed(elements: dict[str, actions.Acting], stated: float | None) -> float | None:
    """A shaft has one speed, wherever the case gives it."""
    for key, table in elements.items():
        if isinstance(table, drives.Motor) and table.speed:
            speed = table.speed / table.ratio
            if abs(speed / (stated := stated or speed) - 1) > SPEED_SLACK:
                problem = (
                    f"it turns the shaft at {speed:.4g} rpm, but elsewhere the speed is {stated:.4g} rpm"
                )
                raise CaseError(f"{key}.speed", f"{problem}; give the `ratio` between them")
    return stated


def _case_names(table: actions.Acting) -> list[str]:
    return [table.case] if isinstance(table.case, str) else table.case or []


def _operations(file: CaseFile, tables: dict[str, actions.Acting]) -> dict[str, settings.Operation]:
    """Each load case's speed and gravity. Once any is declared, a misspelt name cannot add one."""
    shared = file.operation or settings.Operation()
    unique({f"load_case.{index}": table.name for index, table in enumerate(file.load_case)})
    declared = {
        table.name: shared.model_copy(
            update={key: getattr(table, key) for key in given(table) if key != "name"}
        )
        for table in file.load_case
    }
    names: dict[str, str] = {}
    for name in (name for table in tables.values() for name in _case_names(table)):
        names.setdefault(name.lower(), name)
    if len(names) > limits.LOAD_CASES:
        raise CaseError("load", f"{len(names)} load cases are past the limit of {limits.LOAD_CASES}")
    return declared or dict.fromkeys(names.values() or [""], shared)


def _plain(table: actions.Load, body: Body, key: str) -> Load:
    if not set(given(table)) & set(_ACTIONS):
        raise CaseError(key, f"it applies nothing; give one of {', '.join(_ACTIONS)}")
    if table.distributed:
        forbid(table, key, set(_ACTIONS) - {"distributed"}, "beside `distributed`: make it a load of its own")
        span = span_of(table, body, key)
        return Load(span, vector(span.length * np.array(table.distributed.vector)), key=key)
    forbid(table, key, ("from", "to", "member"), "without `distributed`")
    if isinstance(body, LineBody):
        forbid(table, key, ("pressure", "bearing"), "here: give `force` or `distributed`")
    if not isinstance(body, Bar):
        forbid(table, key, ["torque"], "off a shaft or beam: give `moment`")
    place, remote = place_of(table, body, key), None
    if table.bearing:
        forbid(table, key, ("force", "at"), "beside `bearing`: make it a load of its own")
    if isinstance(place, Faces) and table.at is not None:
        need(table, key, ["force"], "with `at`, which is where a remote force acts")
        if isinstance(table.at, float):
            raise CaseError(f"{key}.at", "give the point at which the force acts, as [x, y, z]")
        remote = table.at
    forces = table.force or table.bearing
    moment = np.add(table.moment.vector if table.moment else ZERO, (table.torque or 0.0, 0.0, 0.0))
    on_seat = isinstance(place, Band) or bool(table.bearing)
    return Load(
        place, forces.vector if forces else ZERO, vector(moment), table.pressure or 0.0, on_seat, remote, key
    )


def _from_elements(
    elements: dict[str, actions.Acting],
    body: Body,
    plain: Sequence[Load],
    load_case: LoadCase,
    derivation: Derivation,
) -> list[Load]:
    balancing = [key for key, table in elements.items() if getattr(table, "torque", None) == "balance"]
    if len(balancing) > 1:
        raise CaseError(f"{balancing[1]}.torque", f"{balancing[0]} already balances the rest; give a value")
    unique({key: table.name or key for key, table in elements.items()})
    torque, loads = sum(load.moment[0] for load in plain), []
    for key in sorted(elements, key=lambda key: key in balancing):
        table = elements[key]
        name = table.name or key.replace(".", "_")
        kind = key.partition(".")[0].replace("_", " ")
        title = f'{kind.capitalize()} "{table.name or key}"' + (
            f", {load_case.name}" if load_case.name else ""
        )
        work = Working(title)
        action = act(table, Setting(key, work, load_case.speed, -torque))
        torque += action.moment[0]
        derivation.workings.append(work)
        figures = action.figures | {"torque": abs(action.moment[0])}
        derivation.figures.setdefault(load_case.name, {})[name] = {k: float(v) for k, v in figures.items()}
        derivation.warnings += [f"{title} {warning}." for warning in action.warnings]
        places = _element_places(table, body, key)
        for place in places:
            on_pin = isinstance(place, Faces) and isinstance(table, drives.SliderCrank)
            # A real crank pin has its own arm.
            moment = ZERO if on_pin else vector(action.moment / len(places))
            on_seat = isinstance(place, Band) or (
                isinstance(place, Faces) and not isinstance(table, drives.Pushing)
            )
            force = vector(action.force / len(places))
            loads.append(Load(place, force, moment, on_seat=on_seat, key=key, name=table.name))
    return loads


def _element_places(table: actions.Acting, body: Body, key: str) -> list[Place]:
    if not isinstance(body, LineBody):
        forbid(table, key, ["at"], "to a part, which takes `faces`")
    if isinstance(table, drives.Conveyor) and table.hubs:
        if not isinstance(body, Bar):
            raise CaseError(f"{key}.hubs", "hubs sit on a shaft; remove them")
        one_of(table, key, ("hubs", "at", "node", "faces"))
        return [on_bar(body, along(body, x, f"{key}.hubs"), table.width, key) for x in table.hubs]
    return [place_of(table, body, key)]
