"""Builds a frame: members cut to fit one another at each joint, and fused.

Two matching members are mitred. A member that ends on a closed or solid one is coped to it. Any
other runs through to the far side of its neighbour, so that no corner is left open.
"""

from dataclasses import dataclass, field, replace
from itertools import combinations, cycle

import numpy as np

from geometry.cad.solids import Entities, cut, fuse, half_space, occ, prism
from geometry.errors import MeshError
from geometry.frame import Arm, Frame, Joint
from geometry.member import Member
from geometry.sections import Round
from geometry.vectors import Array, Vector, norm, unit

SHARPEST_MITRE = np.cos(np.radians(25))
BALL = 1.15
"""A ball joint's radius, over the reach of the largest section that meets there."""
EASING = (0.999, 0.998, 0.997)
"""Scales for round bars, in turn. Cylinders of one size touch where they cross, which can defeat gmsh."""


@dataclass
class End:
    """How one end of a member is finished."""

    extension: float = 0.0
    trim: tuple[Array, Array] | None = None
    """A point on a plane and its normal: what lies beyond is cut off."""
    hosts: list[Arm] = field(default_factory=list)
    """The members whose hollows it must stay out of."""


def build_frame(frame: Frame, attempt: int) -> tuple[Entities, tuple[str, ...]]:
    """The solid, and notes on how it departs from the frame.

    Every second attempt eases the round bars. The last resort is to join members in spheres.
    """
    balls = attempt >= 2
    ends: dict[tuple[Member, Vector], End] = {}
    solids: Entities = []
    ball_joints = []
    for joint in frame.joints.values():
        fitted = {} if balls else _fit(joint)
        if balls and not joint.is_plain:
            solids.append((3, occ.addSphere(*joint.at, BALL * joint.radius)))
            ball_joints.append(joint.name)
        ends |= {(arm.member, joint.at): fitted.get(arm, End()) for arm in joint.arms}
    crossing = [m for m in frame.members if balls or ends[m, m.start].hosts or ends[m, m.end].hosts]
    eased = _eased(frame, crossing) if attempt % 2 else {}
    for member in frame.members:
        solids += _member(eased.get(member, member), ends[member, member.start], ends[member, member.end])
    solid = fuse(solids)
    expected = sum(member.shape.area * member.length for member in frame.members)
    # OpenCASCADE can drop a member without a word.
    if len(solid) != 1 or occ.getMass(*solid[0]) < 0.7 * expected:
        raise MeshError("the members do not fuse into one solid")
    notes = ["To be meshed, some round members are up to 0.3% thinner in the solid."] * bool(eased)
    if ball_joints:
        notes.append(
            f"The members at {', '.join(ball_joints)} could not be cut to fit, so the solid "
            "joins them in a ball, which is stiffer than a welded joint."
        )
    return solid, tuple(notes)


def _eased(frame: Frame, crossing: list[Member]) -> dict[Member, Member]:
    """Slightly thinner stand-ins for round members. The lengths of one bar stay alike."""
    from scipy.cluster.hierarchy import DisjointSet  # slow to load, and seldom needed

    bars = DisjointSet(frame.members)
    for joint in frame.joints.values():
        for one, other in combinations(joint.arms, 2):
            if one.continues(other):
                bars.merge(one.member, other.member)
    scales = dict(zip(dict.fromkeys(bars[member] for member in crossing), cycle(EASING)))
    return {
        member: replace(member, section=Round(scale * shape.diameter, scale * shape.bore))
        for member in frame.members
        if isinstance(shape := member.shape, Round) and (scale := scales.get(bars[member]))
    }


def _fit(joint: Joint) -> dict[Arm, End]:
    if joint.is_plain:
        return {}
    ends: dict[Arm, End] = {}
    matching = [
        (one, other)
        for one, other in combinations(joint.arms, 2)
        if one.mirrors(other) and one.cosine(other) < SHARPEST_MITRE
    ]
    hosts = min(matching, key=lambda p: (-p[0].member.shape.area, p[0].cosine(p[1])), default=())
    for arm, other in zip(hosts, reversed(hosts), strict=True):
        normal = unit(np.subtract(other.direction, arm.direction))
        ends[arm] = End() if arm.continues(other) else _trimmed(arm, np.array(joint.at), normal, 0)
    for arm in (arm for arm in joint.arms if arm not in hosts):
        if hosts and not hosts[0].member.shape.is_open:
            ends[arm] = End(hosts=list(hosts))
            continue
        others = [other for other in joint.arms if other is not arm]
        neighbour = min(others, key=lambda other: round(abs(arm.cosine(other)), 6))
        shape = neighbour.member.shape
        is_buried = isinstance(shape, Round) and arm.member.shape.reach < shape.reach
        if is_buried or abs(arm.cosine(neighbour)) > 0.97:
            continue
        normal = -unit(arm.direction - arm.cosine(neighbour) * np.array(neighbour.direction))
        if isinstance(shape, Round):
            far = 1.1 * shape.reach  # a plane that touched the cylinder would leave a knife edge
        else:
            far = (shape.outlines[0].polygon() @ neighbour.member.axes[1:] @ normal).max()
        ends[arm] = _trimmed(arm, joint.at + far * normal, normal, far)
    return ends


def _trimmed(arm: Arm, origin: Array, normal: Array, distance: float) -> End:
    slope = abs(float(normal @ arm.direction))
    return End(1.1 * (distance + arm.member.shape.reach) / slope, (origin, normal))


def _member(member: Member, start: End, end: End) -> Entities:
    solid = prism(member, -start.extension, member.length + end.extension)
    for finish, node in ((start, member.start), (end, member.end)):
        if finish.trim:
            solid = cut(solid, half_space(*finish.trim, 4 * finish.extension))
        for host, other in zip(finish.hosts, reversed(finish.hosts), strict=True):
            solid = cut(solid, _hollow(host, other, node))
    return solid


def _hollow(host: Arm, other: Arm, node: Vector) -> Entities:
    """The space inside `host`, up to where it meets `other`."""
    member = host.member
    normal = unit(np.subtract(other.direction, host.direction))
    beyond = _trimmed(host, np.array(node), normal, 0).extension
    from_start = norm(np.subtract(node, member.start)) < member.length / 2
    first, last = (-beyond, member.length) if from_start else (0.0, member.length + beyond)
    hollow = prism(member, first, last, hollow=True)
    return hollow and cut(hollow, half_space(np.array(node), normal, 4 * beyond))
