"""Puts the parts of a case together."""

from dataclasses import replace
from pathlib import Path

from fea.case import model
from fea.case.compose.body import build_body
from fea.case.compose.keys import forbid, need, one_of, unique
from fea.case.compose.loads import build_load_cases
from fea.case.compose.placing import along, node_at, point_of
from fea.case.compose.plausibility import unlikely_input
from fea.case.compose.published import build_published
from fea.case.compose.supports import build_supports, hold_spin
from fea.case.fields import Reading
from fea.case.materials import build_material
from fea.case.quantities.display import Units
from fea.case.safety import required_factor
from fea.case.schema import settings
from fea.case.schema.file import CaseFile
from fea.errors import CaseError
from geometry.bar import Bar
from geometry.body import Body, LineBody
from geometry.frame import Frame
from geometry.shaft import Shaft
from geometry.vectors import on_axis, unit, vector

TOLERANCE, FRAME_TOLERANCE = 0.02, 0.10


def build_case(file: CaseFile, reading: Reading, folder: Path, name: str) -> model.Case:
    material, body = build_material(file.material), build_body(file, folder)
    _refuse_foreign_tables(file, body)
    supports = build_supports(file.support, body)
    masses = tuple(_mass(table, body, f"mass.{index}") for index, table in enumerate(file.mass))
    load_cases, derivation = build_load_cases(file, body, masses)
    if model.any_gravity(load_cases) and material.density is None:
        raise CaseError("material.density", "gravity needs it to weigh the body; add it")
    if masses and isinstance(body, Frame) and not model.any_gravity(load_cases):
        raise CaseError("mass.0", "without gravity it weighs nothing; add `gravity` to [operation]")
    factor, requirement = required_factor(file.safety, material)
    keys = tuple(_key(table, body, index) for index, table in enumerate(file.key))
    unique({f"probe.{index}": probe.name for index, probe in enumerate(file.probe)})
    unique({f"cut.{index}": cut.name for index, cut in enumerate(file.cut)})
    unique({f"key.{index}": key.name for index, key in enumerate(keys)})
    names = [load_case.name for load_case in load_cases]
    case = model.Case(
        title=file.title or name,
        name=name,
        body=body,
        material=material,
        supports=hold_spin(supports, load_cases) if isinstance(body, Bar) else supports,
        load_cases=load_cases,
        required_factor=factor,
        analysis=_analysis(file, body),
        probes=tuple(_probe(table, body, f"probe.{index}") for index, table in enumerate(file.probe)),
        cuts=tuple(model.Cut(c.name, c.at.vector, vector(unit(c.normal.vector))) for c in file.cut),
        masses=masses,
        keys=keys,
        fatigue=model.Fatigue(**file.fatigue.model_dump()) if file.fatigue else None,
        shock=model.Shock(**file.shock.model_dump()) if file.shock else None,
        limits=model.Limits(**file.limits.model_dump()) if file.limits else model.Limits(),
        published=tuple(
            build_published(table, f"published.{index}", reading, names)
            for index, table in enumerate(file.published)
        ),
        units=_shown_units(file.units, reading),
        workings=(*derivation.workings, requirement),
        derived=derivation.figures,
        assumptions=tuple(file.assumptions),
    )
    return replace(
        case, warnings=(*derivation.warnings, *unlikely_input(case, declared=bool(file.load_case)))
    )


def _refuse_foreign_tables(file: CaseFile, body: Body) -> None:
    if isinstance(body, LineBody):
        forbid(file, "", ["cut"], "here: the hand side already checks every section")
    if not isinstance(body, Shaft):
        forbid(file, "", ("key", "shock"), "to anything but a shaft")
    if file.limits and not isinstance(body, Bar):
        forbid(
            file.limits,
            "limits",
            ("slope", "twist", "twist_rate", "critical_speed_margin"),
            "off a shaft or beam",
        )


def _analysis(file: CaseFile, body: Body) -> model.Analysis:
    table = file.analysis or settings.Analysis()
    mesh = file.mesh or settings.Mesh()
    if not table.fea and not isinstance(body, LineBody) and not file.cut:
        raise CaseError("analysis.fea", "without FEA a part is checked only at its cuts; add a [[cut]]")
    if table.modal and not (isinstance(body, Shaft) and table.fea):
        raise CaseError("analysis.modal", "it cross-checks a shaft's critical speed by FEA; remove it")
    tolerance = table.tolerance or (FRAME_TOLERANCE if isinstance(body, Frame) else TOLERANCE)
    return model.Analysis(
        **table.model_dump(exclude={"tolerance"}),
        tolerance=tolerance,
        mesh_size=mesh.size,
        adaptive=mesh.adaptive,
    )


def _probe(table: settings.Probe, body: Body, key: str) -> model.Probe:
    if not isinstance(body, Bar):
        forbid(table, key, ["slope_limit"], "off a shaft or beam")
    return model.Probe(
        table.name, point_of(body, table.at, f"{key}.at"), table.deflection_limit, table.slope_limit
    )


def _mass(table: settings.Mass, body: Body, key: str) -> model.Mass:
    one_of(table, key, ("at", "node"))
    if isinstance(body, Bar) and table.at is not None:
        return model.Mass(on_axis(along(body, table.at, f"{key}.at")), table.mass)
    if isinstance(body, Frame) and table.node:
        return model.Mass(node_at(body, table.node, f"{key}.node"), table.mass)
    raise CaseError(key, "a mass sits `at` a place on a shaft or beam, or on a frame's `node`")


def _key(table: settings.Key, body: Body, index: int) -> model.Key:
    """A key takes its width and its straight length from the keyseat that it sits in."""
    assert isinstance(body, Shaft)
    at = along(body, table.at, f"key.{index}.at")
    seats = [seat for seat in body.keyseats if seat.extent[0] <= at <= seat.extent[1]]
    if not seats:
        need(table, f"key.{index}", ("width", "length"), "where the shaft has no keyseat")
    width = table.width or seats[0].width
    length = table.length or seats[0].length - seats[0].width
    if seats and (length > seats[0].length or width > 1.01 * seats[0].width):
        size = f"{seats[0].length:g} mm long and {seats[0].width:g} mm wide"
        raise CaseError(f"key.{index}", f"it does not fit its keyseat, which is {size}; make it smaller")
    depth = seats[0].depth if seats else table.height / 2
    if table.height <= depth:
        raise CaseError(f"key.{index}.height", f"the key would not reach the hub; make it over {depth:g} mm")
    name = table.name or f"K{index + 1}"
    return model.Key(name, at, width, min(depth, table.height - depth), length, table.yield_strength)


def _shown_units(table: settings.Units | None, reading: Reading) -> Units:
    names = (table or settings.Units()).model_dump()
    pairs = zip(names.items(), reading.sizes, strict=True)
    return Units(**{kind: (name, size) for (kind, name), size in pairs if size})
