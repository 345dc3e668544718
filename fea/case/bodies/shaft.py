"""The tables of a shaft."""

from dataclasses import replace
from pathlib import Path

from pydantic import Field

from fea.case import limits, model
from fea.case.bodies.bar import BarFile, along
from fea.case.schema.fields import Angle, Entries, Length, Margin, Name, Size, SizeOrZero, Strength, Table
from fea.case.schema.keys import need, shape_errors, unique
from fea.errors import CaseError
from geometry import notches
from geometry import shaft as shapes
from geometry.shaft_rules import check_shaft


class Segment(Table):
    length: Size
    diameter: Size
    end_diameter: Size | None = None
    bore: SizeOrZero = 0.0
    fillet: SizeOrZero = 0.0
    start_chamfer: SizeOrZero = 0.0
    end_chamfer: SizeOrZero = 0.0


class Groove(Table):
    at: Length
    depth: Size
    radius: SizeOrZero = 0.0
    width: Size | None = None


class Keyseat(Table):
    at: Length
    length: Size
    width: Size
    depth: Size
    fillet: SizeOrZero = 0.0
    angle: Angle = 0.0


class Hole(Table):
    at: Length
    diameter: Size
    angle: Angle = 0.0


class Shaft(Table):
    segments: list[Segment] = Field(min_length=1, max_length=limits.SEGMENTS)
    grooves: list[Groove] = Field([], max_length=limits.NOTCHES)
    keyseats: list[Keyseat] = Field([], max_length=limits.NOTCHES)
    holes: list[Hole] = Field([], max_length=limits.NOTCHES)

    def build(self) -> shapes.Shaft:
        return shapes.Shaft(
            tuple(shapes.Segment(**segment.model_dump()) for segment in self.segments),
            tuple(notches.Groove(g.at, g.depth, g.radius, g.width or 2 * g.radius) for g in self.grooves),
            tuple(
                notches.Keyseat(k.at, k.length, k.width, k.depth, k.fillet, k.angle) for k in self.keyseats
            ),
            tuple(notches.Hole(hole.at, hole.diameter, hole.angle) for hole in self.holes),
        )


class Key(Table):
    name: Name | None = None
    at: Length
    width: Size | None = None
    height: Size
    length: Size | None = None
    yield_strength: Strength | None = None

    def build(self, shaft: shapes.Shaft, key: str, name: str) -> model.Key:
        """A key takes its width and its straight length from the keyseat that it sits in."""
        at = along(shaft, self.at, f"{key}.at")
        seats = [seat for seat in shaft.keyseats if seat.extent[0] <= at <= seat.extent[1]]
        if not seats:
            need(self, key, ("width", "length"), "where the shaft has no keyseat")
        width = self.width or seats[0].width
        length = self.length or seats[0].length - seats[0].width
        if seats and (length > seats[0].length or width > 1.01 * seats[0].width):
            size = f"{seats[0].length:g} mm long and {seats[0].width:g} mm wide"
            raise CaseError(key, f"it does not fit its keyseat, which is {size}; make it smaller")
        depth = seats[0].depth if seats else self.height / 2
        if self.height <= depth:
            raise CaseError(f"{key}.height", f"the key would not reach the hub; make it over {depth:g} mm")
        flank = min(depth, self.height - depth)
        return model.Key(self.name or name, at, width, flank, length, self.yield_strength, bool(seats))


class Shock(Table):
    bending: Margin
    torsion: Margin
    allowable_shear: Strength | None = None


class File(BarFile):
    """A stepped shaft, with its notches."""

    is_turned = True

    shaft: Shaft
    key: Entries[Key] = []
    shock: Shock | None = None

    def body(self, folder: Path) -> shapes.Shaft:
        with shape_errors("shaft"):
            check_shaft(shaft := self.shaft.build())
        return shaft

    def completed(self, case: model.Case) -> model.Case:
        shaft = self.shaft.build()
        keys = tuple(table.build(shaft, f"key.{i}", f"K{i + 1}") for i, table in enumerate(self.key))
        unique({f"key.{index}": key.name for index, key in enumerate(keys)})
        shock = model.Shock(**self.shock.model_dump()) if self.shock else None
        return super().completed(replace(case, keys=keys, shock=shock))
