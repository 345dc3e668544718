"""The tables of a part: everything sits on `faces`."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from fea.case import limits, model
from fea.case.schema import placed, settings
from fea.case.schema.fields import (
    Count,
    Direction,
    Entries,
    Flag,
    Forces,
    Length,
    Name,
    Position,
    Size,
    Stress,
    Table,
    Text,
    any_case,
)
from fea.case.schema.file import CaseFile
from fea.case.schema.keys import forbid, given, need, one_of, shape_errors, unique
from fea.errors import CaseError
from geometry import part as shapes
from geometry.places import Edges, Faces, Place
from geometry.vectors import ZERO, Axis, Vector, unit, vector

SupportType = Literal["fixed", "sliding", "symmetry", "bearing"]
Points = Annotated[list[Position], Field(min_length=1, max_length=limits.ENTRIES)]


def checked_step(path: Path, key: str) -> Path:
    try:
        size = path.stat().st_size if path.is_file() else None
    except (OSError, ValueError):
        size = None
    if size is None:
        raise CaseError(key, f"there is no file {path}; give a path relative to the case file")
    if not size:
        raise CaseError(key, f"{path.name} is empty; export it again as STEP")
    if size > limits.STEP_BYTES:
        raise CaseError(key, f"{path.name} is over the limit of {limits.STEP_BYTES:,} bytes; simplify it")
    return path.resolve()


class Crank(Table):
    journal_diameter: Size
    journal_lengths: tuple[Size, Size]
    pin_diameter: Size
    pin_length: Size
    throw: Size
    web_thickness: Size
    web_width: Size
    fillet: Size
    seats: list[tuple[Length, Length]] = Field([], max_length=limits.NOTCHES)


class EllipticPlate(Table):
    outer: tuple[Size, Size]
    inner: tuple[Size, Size]
    thickness: Size


class Part(Table):
    file: Text | None = None
    solid: Count | None = None
    crank: Crank | None = None
    elliptic_plate: EllipticPlate | None = None

    def build(self, folder: Path) -> shapes.Part:
        source = one_of(self, "part", ("file", "crank", "elliptic_plate"))
        if self.file is not None:
            if re.search(r"[\b\t\n\f\r]", self.file):
                problem = "in double quotes a backslash starts an escape, such as \\t for a tab"
                raise CaseError("part.file", f"{problem}; write a path with / between folders")
            path = checked_step(folder / self.file.replace("\\", "/"), "part.file")
            return shapes.Part(shapes.StepFile(path, self.solid))
        forbid(self, "part", ["solid"], "without a file")
        with shape_errors(f"part.{source}"):
            if self.crank:
                sizes = self.crank.model_dump(exclude={"seats"})
                return shapes.Part(shapes.Crank(**sizes, seats=tuple(self.crank.seats)))
            assert self.elliptic_plate
            return shapes.Part(shapes.EllipticPlate(**self.elliptic_plate.model_dump()))


class Site(placed.Placed):
    faces: Points | None = None

    def place(self, body: shapes.Part, key: str) -> Place:
        need(self, key, ["faces"], "to say where this acts (`fea faces` lists them)")
        return Faces(tuple(point.vector for point in self.faces or ()), f"{key}.faces")


class Support(placed.Support, Site):
    type: Annotated[SupportType, any_case(SupportType)] | None = None
    edges: Points | None = None
    holds_torque: Flag | None = None
    holds_thrust: Flag | None = None

    def place(self, body: shapes.Part, key: str) -> Place:
        if one_of(self, key, ("faces", "edges")) == "faces":
            return super().place(body, key)
        if self.type not in (None, "fixed"):
            raise CaseError(f"{key}.edges", f"a {self.type} support needs `faces`; an edge takes `hold`")
        return Edges(tuple(point.vector for point in self.edges or ()), f"{key}.edges")

    def build(self, body: shapes.Part, key: str, name: str) -> model.Support:
        support = super().build(body, key, name)
        if self.type == "bearing":
            holds = (*[0] * (self.holds_thrust is not False), 1, 2, *[model.SPIN] * bool(self.holds_torque))
            return replace(support, grip="seat", holds=holds)
        forbid(self, key, ("holds_torque", "holds_thrust"), 'unless the type is "bearing"')
        if self.type in ("sliding", "symmetry"):
            return replace(support, grip="normal")
        if self.hold and max(support.holds) >= model.SPIN:
            raise CaseError(f"{key}.hold", "the points of a solid have no rotations; hold x, y or z")
        return replace(support, grip="nodes", holds=support.holds[:3])


class Load(placed.Load, Site):
    at: Position | None = None
    pressure: Stress | None = None
    bearing: Forces | None = None

    def build(self, body: shapes.Part, key: str) -> model.Load:
        self.require_action(key, "pressure", "bearing")
        load = replace(super().build(body, key), pressure=self.pressure or 0.0)
        if self.bearing:
            forbid(self, key, ("force", "at"), "beside `bearing`: make it a load of its own")
            return replace(load, force=self.bearing.vector, on_seat=True)
        need(self, key, ["force"] * bool(self.at), "with `at`, which is where a remote force acts")
        return replace(load, remote=self.at.vector if self.at else None)


class Probe(placed.Probe):
    at: Position

    def point(self, body: shapes.Part, key: str) -> Vector:
        return self.at.vector


class Cut(Table):
    name: Name
    at: Position
    normal: Direction


class SpinAxis(Table):
    direction: Direction
    at: Position | None = None


class Operation(settings.Operation):
    axis: SpinAxis | None = None


class File(CaseFile):
    """A part from a STEP file, or one of the built-in shapes."""

    site = Site

    part: Part
    support: list[Support] = Field([], max_length=limits.SUPPORTS)
    load: Entries[Load] = []
    probe: Entries[Probe] = []
    cut: Entries[Cut] = []
    operation: Operation | None = None

    def body(self, folder: Path) -> shapes.Part:
        return self.part.build(folder)

    def is_loaded(self, load_case: model.LoadCase) -> bool:
        return bool(load_case.speed) or super().is_loaded(load_case)

    def clash(self, first: model.Support, second: model.Support, body: shapes.Part) -> bool:
        return (first.place, first.grip, first.holds) == (second.place, second.grip, second.holds)

    def completed(self, case: model.Case) -> model.Case:
        unique({f"cut.{index}": cut.name for index, cut in enumerate(self.cut)})
        if not case.analysis.fea and not self.cut:
            raise CaseError("analysis.fea", "without FEA a part is checked only at its cuts; add a [[cut]]")
        cuts = tuple(model.Cut(c.name, c.at.vector, vector(unit(c.normal.vector))) for c in self.cut)
        if self.analysis and "shear_deformation" in given(self.analysis):
            case = case.warned(
                ["`analysis.shear_deformation` is for beam theory, and has no effect on a part."]
            )
        return replace(case, cuts=cuts, axis=self._axis(case))

    def _axis(self, case: model.Case) -> Axis | None:
        if not self.operation or not (axis := self.operation.axis):
            return None
        if not any(load_case.speed for load_case in case.load_cases):
            raise CaseError("operation.axis", "nothing turns about it; add `speed`, or remove it")
        return Axis(axis.at.vector if axis.at else ZERO, vector(unit(axis.direction.vector)))
