"""The tables of a frame: everything sits on a `node`, or along a `member`."""

from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from fea.case import limits, model
from fea.case.bodies.sections import Section
from fea.case.schema import placed
from fea.case.schema.fields import Direction, Entries, Flag, LineForces, Name, Position, Table, any_case
from fea.case.schema.file import CaseFile
from fea.case.schema.keys import find, forbid, need, shape_errors
from fea.errors import CaseError
from geometry import frame as shapes
from geometry import member as members
from geometry import sections
from geometry.places import Place, Point, Span
from geometry.vectors import Vector, spell, vector

SupportType = Literal["pin", "fixed"]


def _node_at(frame: shapes.Frame, name: str, key: str) -> Vector:
    return frame.nodes[find(name, frame.nodes, key, "node")]


class Member(Table):
    start: Name = Field(alias="from")
    end: Name = Field(alias="to")
    section: Section | None = None
    up: Direction | None = None
    pinned: Flag | Literal["from", "to"] = False

    def build(self, nodes: dict[str, Vector], default: sections.Section | None, key: str) -> members.Member:
        start = find(self.start, nodes, f"{key}.from", "node")
        end = find(self.end, nodes, f"{key}.to", "node")
        section = self.section.build(f"{key}.section") if self.section else default
        if not section:
            raise CaseError(f"{key}.section", "it is missing; add it, or a default `frame.section`")
        if start == end:
            raise CaseError(key, f"it starts and ends at node {start}; join two different nodes")
        pins = self.pinned in (True, "from"), self.pinned in (True, "to")
        up = self.up.vector if self.up else None
        return members.Member(f"{start}-{end}", nodes[start], nodes[end], section, up, pins)


class Frame(Table):
    section: Section | None = None
    nodes: dict[Name, Position] = Field(min_length=2, max_length=2 * limits.MEMBERS)
    members: list[Member] = Field(min_length=1, max_length=limits.MEMBERS)

    def build(self) -> shapes.Frame:
        nodes = {name: position.vector for name, position in self.nodes.items()}
        default = self.section.build("frame.section") if self.section else None
        built = (each.build(nodes, default, f"frame.members.{i}") for i, each in enumerate(self.members))
        return shapes.Frame(tuple(nodes.items()), tuple(built))


class Site(placed.Placed):
    node: Name | None = None

    def place(self, body: shapes.Frame, key: str) -> Place:
        need(self, key, ["node"], "to say where this acts")
        return Point(_node_at(body, self.node or "", f"{key}.node"))


class Support(placed.Support, Site):
    type: Annotated[SupportType, any_case(SupportType)] | None = None

    def build(self, body: shapes.Frame, key: str, name: str) -> model.Support:
        return super().build(body, key, self.node or name)


class Load(placed.Load, Site):
    distributed: LineForces | None = None
    member: tuple[Name, Name] | None = None

    def build(self, body: shapes.Frame, key: str) -> model.Load:
        self.require_action(key, "distributed")
        if not self.distributed:
            forbid(self, key, ["member"], "without `distributed`")
            return super().build(body, key)
        forbid(self, key, ("force", "moment"), "beside `distributed`: make it a load of its own")
        forbid(self, key, ["node"], "here: give `member`")
        need(self, key, ["member"], 'for a distributed load, as in ["A", "B"]')
        span = self._span(body, f"{key}.member")
        return model.Load(
            span, vector(span.length * np.array(self.distributed.vector)), key=key, name=self.name
        )

    def _span(self, frame: shapes.Frame, key: str) -> Span:
        first, second = self.member or ("", "")
        span = Span(_node_at(frame, first, key), _node_at(frame, second, key))
        if not span.length or sum(m.length for m in frame.prisms(span).members) < (1 - 1e-6) * span.length:
            raise CaseError(key, f"no member runs from {first} to {second}; name the ends of one")
        return span


class Mass(placed.Mass):
    node: Name

    def build(self, body: shapes.Frame, key: str) -> model.Mass:
        return model.Mass(_node_at(body, self.node, f"{key}.node"), self.mass)


class Probe(placed.Probe):
    at: Position

    def point(self, body: shapes.Frame, key: str) -> Vector:
        if body.member_at(self.at.vector) is None:
            raise CaseError(key, f"{spell(self.at.vector)} mm is in no member; give a point on or in one")
        return self.at.vector


class File(CaseFile):
    """A frame of straight members between named nodes."""

    site = Site
    tolerance = 0.10

    frame: Frame
    support: list[Support] = Field([], max_length=limits.SUPPORTS)
    load: Entries[Load] = []
    mass: Entries[Mass] = []
    probe: Entries[Probe] = []

    def body(self, folder: Path) -> shapes.Frame:
        with shape_errors("frame"):
            shapes.check_frame(frame := self.frame.build())
        return frame

    def completed(self, case: model.Case) -> model.Case:
        if case.masses and not model.any_gravity(case.load_cases):
            raise CaseError("mass.0", "without gravity it weighs nothing; add `gravity` to [operation]")
        return case
