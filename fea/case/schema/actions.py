"""The tables of supports and loads."""

from typing import Annotated, Literal

from pydantic import Field

from fea.case import limits
from fea.case.fields import (
    POSITIVE,
    Factor,
    Flag,
    Forces,
    Length,
    LineForce,
    LineForces,
    Location,
    Moment,
    Moments,
    Name,
    Position,
    PositiveAngle,
    Rating,
    Size,
    Stress,
    Table,
    any_case,
    quantity,
)
from fea.case.model import BearingKind
from fea.case.quantities import units

SupportType = Literal["pin", "roller", "fixed", "sliding", "symmetry", "bearing"]
Held = Literal["x", "y", "z", "rx", "ry", "rz"]
Points = Annotated[list[Position], Field(min_length=1, max_length=limits.ENTRIES)]


class Placed(Table):
    """`at` and `width` on a shaft or beam, `node` on a frame, `faces` on a part."""

    name: Name | None = None
    at: Location | None = None
    width: Size | None = None
    node: Name | None = None
    faces: Points | None = None


class Bearing(Table):
    kind: Annotated[BearingKind, any_case(BearingKind)]
    rating: Rating | None = None
    static_rating: Rating | None = None
    life: Annotated[float, quantity(units.HOURS), POSITIVE] | None = None
    static_factor: Factor = 1.0
    e: Factor | None = None
    x: Factor | None = None
    y: Factor | None = None


class Support(Placed):
    type: Annotated[SupportType, any_case(SupportType)] | None = None
    hold: Annotated[list[Annotated[Held, any_case(Held)]], Field(min_length=1)] | None = None
    edges: Points | None = None
    holds_torque: Flag | None = None
    holds_thrust: Flag | None = None
    stiffness: Annotated[LineForce, POSITIVE] | None = None
    bearing: Bearing | None = None
    slope_limit: PositiveAngle | None = None


class Acting(Placed):
    case: Name | Annotated[list[Name], Field(min_length=1, max_length=limits.LOAD_CASES)] | None = None


class Load(Acting):
    force: Forces | None = None
    moment: Moments | None = None
    torque: Moment | None = None
    distributed: LineForces | None = None
    start: Length | None = Field(None, alias="from")
    end: Length | None = Field(None, alias="to")
    member: tuple[Name, Name] | None = None
    pressure: Stress | None = None
    bearing: Forces | None = None
