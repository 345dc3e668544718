"""A frame: members between named nodes, and the joints at which they meet."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, pairwise

import numpy as np

from geometry.bar import section_corner
from geometry.body import Corner, LineBody
from geometry.errors import require
from geometry.member import Member
from geometry.places import Ball, Layout, Place, Plane, Point, Region, Span
from geometry.sections import Profile
from geometry.vectors import Vector, lengths, norm, spell, unit, vector


@dataclass(frozen=True)
class Arm:
    """A member as one of its ends sees it."""

    member: Member
    direction: Vector
    """Away from the node."""

    def mirrors(self, other: "Arm") -> bool:
        """Whether the two sections match on the plane that halves the angle between the arms."""
        mine, theirs = self.member.section, other.member.section
        if mine != theirs or not isinstance(mine, Profile):
            return mine == theirs
        corners = np.array(mine.outlines[0].corners)[:, :2]
        normal = unit(np.subtract(self.direction, other.direction))
        own = corners @ self.member.axes[1:]
        reflected = own - 2 * np.outer(own @ normal, normal)
        gaps = lengths(reflected[:, None] - corners @ other.member.axes[1:])
        return bool(gaps.min(axis=1).max() < 1e-6 * mine.depth)

    def cosine(self, other: "Arm") -> float:
        return float(np.dot(self.direction, other.direction))

    def continues(self, other: "Arm") -> bool:
        return self.cosine(other) < -1 + 1e-12 and self.mirrors(other)


@dataclass(frozen=True)
class Joint:
    name: str
    at: Vector
    arms: tuple[Arm, ...]

    @property
    def is_plain(self) -> bool:
        """A free end, or a point along a member that goes on unchanged."""
        first, *others = self.arms
        return not others or (len(others) == 1 and first.continues(others[0]))

    @property
    def radius(self) -> float:
        return max(arm.member.shape.reach for arm in self.arms)

    def overlap(self, arm: Arm) -> float:
        """How far along `arm` the other members reach."""
        reaches = [0.0]
        for other in self.arms:
            if other is not arm:
                cosine = max(arm.cosine(other), 0.0)
                across = other.member.shape.reach + arm.member.shape.reach * cosine
                reaches.append(across / float(np.sqrt(1 - cosine**2)))
        return max(reaches)


@dataclass(frozen=True)
class Frame(LineBody):
    named_nodes: tuple[tuple[str, Vector], ...]
    given_members: tuple[Member, ...]

    @property
    def nodes(self) -> dict[str, Vector]:
        return dict(self.named_nodes)

    @cached_property
    def members(self) -> tuple[Member, ...]:
        """The given members, divided at any node that lies along one."""
        parts, nodes = [], self.nodes
        for member in self.given_members:
            found = ((member.distance_to(at), name) for name, at in self.named_nodes)
            stops = [name for _, name in sorted(stop for stop in found if stop[0] is not None)]
            for first, last in pairwise(stops):
                pins = (member.pinned[0] and first == stops[0], member.pinned[1] and last == stops[-1])
                start, end = nodes[first], nodes[last]
                parts.append(replace(member, name=f"{first}-{last}", start=start, end=end, pinned=pins))
        return tuple(parts)

    @cached_property
    def joints(self) -> dict[Vector, Joint]:
        arms: dict[Vector, list[Arm]] = {at: [] for _, at in self.named_nodes}
        for member in self.members:
            arms[member.start].append(Arm(member, vector(member.axes[0])))
            arms[member.end].append(Arm(member, vector(-member.axes[0])))
        return {at: Joint(name, at, tuple(arms[at])) for name, at in self.named_nodes}

    def disturbed(self, member: Member) -> list[tuple[float, float]]:
        stretches = []
        for joint in self.joints.values():
            along, *across = member.local(joint.at)
            # A joint reaches past a plain node into the next length of the same bar.
            if not joint.is_plain and norm(across) < 1e-5 * member.length:
                toward = member.axes[0] * np.sign(member.length / 2 - along)
                reach = [joint.overlap(a) for a in joint.arms if toward @ a.direction > 1 - 1e-9]
                stretches += [(along - each, along + each) for each in reach]
        return stretches

    def layout(self, places: Sequence[Place]) -> Layout:
        regions: dict[Place, Region] = {}
        cuts = []
        for place in places:
            if isinstance(place, Span):
                regions[place] = self.prisms(place)
            elif isinstance(place, Point):
                joint = self.joints[place.at]
                arm = joint.arms[0]
                along, reach = arm.member.local(place.at)[0], 1.05 * joint.radius
                crowded = any(a - reach < along < b + reach for a, b in self.disturbed(arm.member))
                if len(joint.arms) > 1 and (crowded or not joint.is_plain):
                    regions[place] = Ball(place.at, 1.5 * joint.radius)
                else:
                    plane = regions[place] = Plane(place.at, arm.direction, reach)
                    cuts += [plane] * (len(joint.arms) > 1)
        return Layout(regions, tuple(dict.fromkeys(cuts)))

    def corner(self, point: Vector) -> Corner:
        """A joint's zone is half a section deep; elsewhere the corner is the section's own."""
        real = [joint for joint in self.joints.values() if not joint.is_plain]
        for joint in sorted(real, key=lambda joint: norm(np.subtract(point, joint.at)))[:3]:
            reach = max(joint.overlap(arm) for arm in joint.arms)
            if norm(np.subtract(point, joint.at)) < np.hypot(reach, joint.radius) * 1.01:
                depth = max(arm.member.shape.depth for arm in joint.arms)
                remedy = "check the weld or the bolts of this joint apart"
                wall = min(depth / 5, *(arm.member.shape.wall for arm in joint.arms))
                return Corner(depth / 2, remedy, joint.name, wall)
        return section_corner(min(self.members, key=lambda m: m.distance_from(point)).shape)


def check_frame(frame: Frame) -> None:
    """Refuse a frame whose beam model and solid would not be the same structure."""
    size = norm(np.ptp([at for _, at in frame.named_nodes], axis=0))
    for (first, a), (second, b) in combinations(frame.named_nodes, 2):
        require(
            max(abs(p - q) for p, q in zip(a, b, strict=True)) > 1e-5 * size,
            f"nodes.{second}",
            f"it is at the same place as node {first}; use one node for both",
        )
    for index, member in enumerate(frame.given_members):
        along = unit(np.subtract(member.end, member.start))
        require(
            member.up is None or norm(np.cross(along, member.up)) > 1e-6 * norm(member.up),
            f"members.{index}.up",
            "it must point across the member, the way that the section's height runs",
        )
    for joint in frame.joints.values():
        require(bool(joint.arms), f"nodes.{joint.name}", "no member reaches it; add one or remove it")
        for one, other in combinations(joint.arms, 2):
            require(
                one.cosine(other) < 1 - 1e-9,
                "members",
                f"{one.member.name} and {other.member.name} lie on top of each other; remove one",
            )
    _check_crossings(frame.members, size)


def _check_crossings(members: tuple[Member, ...], size: float) -> None:
    starts = np.array([member.start for member in members])
    runs = np.array([member.end for member in members]) - starts
    for index, member in enumerate(members):
        normals, offsets = np.cross(runs[index], runs), starts - starts[index]
        squares = np.maximum(lengths(normals) ** 2, 1e-18 * size**4)
        mine = np.einsum("ij,ij->i", np.cross(offsets, runs), normals) / squares
        theirs = np.einsum("ij,ij->i", np.cross(offsets, runs[index]), normals) / squares
        gaps = lengths(offsets + theirs[:, None] * runs - mine[:, None] * runs[index])
        inside = np.maximum(np.abs(mine - 0.5), np.abs(theirs - 0.5)) < 0.5 - 1e-6
        for other in np.flatnonzero(inside & (gaps < 1e-6 * size)):
            require(
                all(member.pinned) or all(members[other].pinned),
                "members",
                f"{member.name} and {members[other].name} cross at "
                f"{spell(member.point(mine[other] * member.length))} mm; put a node there",
            )
