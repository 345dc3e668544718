"""The tables that describe the body."""

from typing import Annotated, Literal

from pydantic import Field

from fea.case import limits
from fea.case.fields import (
    POSITIVE,
    Angle,
    Area,
    Count,
    Direction,
    Flag,
    Length,
    Name,
    Position,
    Size,
    SizeOrZero,
    Table,
    Text,
    any_case,
    quantity,
)
from fea.case.quantities import units

Shape = Literal["rectangle", "round", "pipe", "tube", "angle", "channel", "i"]
Inertia = Annotated[float, quantity(units.INERTIA), POSITIVE]


class Segment(Table):
    length: Size
    diameter: Size
    bore: SizeOrZero = 0.0
    fillet: SizeOrZero = 0.0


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


class Section(Table):
    shape: Annotated[Shape, any_case(Shape)] | None = None
    height: Size | None = None
    width: Size | None = None
    diameter: Size | None = None
    thickness: Size | None = None
    radius: SizeOrZero | None = None
    area: Area | None = None
    iy: Inertia | None = None
    iz: Inertia | None = None
    j: Inertia | None = None


class Beam(Table):
    length: Size
    section: Section


class Member(Table):
    start: Name = Field(alias="from")
    end: Name = Field(alias="to")
    section: Section | None = None
    up: Direction | None = None
    pinned: Flag | Literal["from", "to"] = False


class Frame(Table):
    section: Section | None = None
    nodes: dict[Name, Position] = Field(min_length=2, max_length=2 * limits.MEMBERS)
    members: list[Member] = Field(min_length=1, max_length=limits.MEMBERS)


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
