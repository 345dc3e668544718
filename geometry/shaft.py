"""A stepped, possibly hollow shaft with its notches."""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from math import hypot

from geometry.bar import SLIVER, Bar
from geometry.body import Corner
from geometry.member import Member
from geometry.notches import Groove, Hole, Keyseat, Notch, Shoulder, title
from geometry.sections import Round
from geometry.vectors import Vector, on_axis


@dataclass(frozen=True)
class Segment:
    length: float
    diameter: float
    bore: float = 0.0
    fillet: float = 0.0
    """The radius at the step on its right end."""


@dataclass(frozen=True)
class Shaft(Bar):
    segments: tuple[Segment, ...]
    grooves: tuple[Groove, ...] = ()
    keyseats: tuple[Keyseat, ...] = ()
    holes: tuple[Hole, ...] = ()

    @cached_property
    def steps(self) -> list[float]:
        """Both ends, and the places between at which segments meet."""
        return [0.0, *accumulate(segment.length for segment in self.segments)]

    @cached_property
    def members(self) -> tuple[Member, ...]:
        return tuple(
            Member(f"segment {index}", on_axis(start), on_axis(end), Round(s.diameter, s.bore))
            for index, (s, (start, end)) in enumerate(zip(self.segments, pairwise(self.steps), strict=True))
        )

    @cached_property
    def shoulders(self) -> tuple[Shoulder, ...]:
        return tuple(
            Shoulder(x, left.diameter, right.diameter, left.fillet)
            for x, (left, right) in zip(self.steps[1:], pairwise(self.segments), strict=False)
            if left.diameter != right.diameter
        )

    @cached_property
    def bore_steps(self) -> list[float]:
        pairs = zip(self.steps[1:], pairwise(self.segments), strict=False)
        return [x for x, (left, right) in pairs if left.bore != right.bore]

    @cached_property
    def notches(self) -> tuple[Notch, ...]:
        every: list[Notch] = [*self.shoulders, *self.grooves, *self.keyseats, *self.holes]
        return tuple(sorted(every, key=lambda notch: notch.at))

    def round_at(self, x: float) -> Round:
        shape = self.shape_at(x)
        assert isinstance(shape, Round)
        return shape

    def root(self, notch: Notch) -> Round:
        """The round section that is left at a notch."""
        section = self.round_at(notch.at)
        if isinstance(notch, Groove):
            return Round(section.diameter - 2 * notch.depth, section.bore)
        if isinstance(notch, Shoulder):  # where the bore steps too, only a ring joins the two
            right = self.steps.index(notch.at)
            bore = max(segment.bore for segment in self.segments[right - 1 : right + 1])
            return Round(min(notch.left, notch.right), bore)
        return section

    def disturbed(self, member: Member) -> list[tuple[float, float]]:
        extents = [notch.extent for notch in self.notches] + [(x, x) for x in self.bore_steps]
        return [(low - member.start[0], high - member.start[0]) for low, high in extents]

    def softened(self) -> tuple[Member, ...]:
        """Stress needs under half a diameter to spread into the material beside a notch."""
        thin = []
        for notch in self.notches:
            root, (low, high) = self.root(notch), notch.extent
            if isinstance(notch, Keyseat | Hole):
                lost = notch.depth / 2 if isinstance(notch, Keyseat) else notch.radius
                root = Round(root.diameter - min(lost, root.wall), root.bore)
            thin.append((low - 0.4 * root.diameter, high + 0.4 * root.diameter, root))
        inside = (x for low, high, _ in thin for x in (low, high) if 0 < x < self.length)
        members: list[Member] = []
        for start, end in pairwise(sorted({*self.steps, *inside})):
            x = (start + end) / 2
            options = [self.round_at(x), *(root for low, high, root in thin if low < x < high)]
            weakest = min(options, key=lambda option: option.diameter**4 - option.bore**4)
            if end - start > 1e-6 * self.length:
                members.append(Member("", members[-1].end if members else on_axis(0), on_axis(end), weakest))
        return tuple(members)

    def edges(self) -> list[float]:
        plain = {
            shoulder.extent[shoulder.left > shoulder.right] for shoulder in self.shoulders if shoulder.radius
        }
        return [0.0, self.length, *plain]

    def clear_of_notches(self, x: float) -> float:
        """A plane along a shoulder's face, or grazing a slot's end, would leave a knife edge."""
        diameter = self.round_at(x).diameter
        margin = 2 * SLIVER * diameter
        for notch in self.notches:
            low, high = notch.extent
            if isinstance(notch, Shoulder):
                into_larger = -1 if notch.left > notch.right else 1
                if -max(notch.radius / 2, margin) < (x - notch.at) * into_larger < margin:
                    larger = self.segments[self.steps.index(notch.at) - (into_larger < 0)]
                    return notch.at + into_larger * min(diameter / 10, larger.length / 2)
            elif isinstance(notch, Groove) and low - margin < x < high + margin:
                return notch.at
            elif min(abs(x - low), abs(x - high)) < margin and 0 < x < self.length:
                outside = low - 2 * margin if x < notch.at else high + 2 * margin
                return min(max(outside, 0.0), self.length)
        return x

    def band_end(self, x: float) -> float | None:
        margin = SLIVER * self.round_at(x).diameter
        for low, high in (n.extent for n in self.notches if isinstance(n, Shoulder | Groove)):
            if low - 1e-9 * x <= x <= high + 1e-9 * x:
                return None
        for notch in self.notches:
            for edge, away in zip(notch.extent, (-1, 1), strict=True):
                if abs(x - edge) < margin and edge not in self.edges():
                    return min(max(edge + away * 2 * margin, 0.0), self.length)
        return x

    def notch_near(self, point: Vector) -> str | None:
        notch = self._nearest_notch(point[0])
        if notch and _gap(notch, point[0]) <= self.root(notch).diameter / 8:
            return title(notch)
        return None

    def corner(self, point: Vector) -> Corner:
        """The zone is a tenth of the diameter, but keeps off fillets and the wall's far side."""
        x = min(max(point[0], 0.0), self.length)
        section, notch = self.round_at(x), self._nearest_notch(x)
        gaps = [_gap(other, x) for other in self.notches if other.radius]
        radius = min([section.diameter / 10, section.wall / 2, *(0.4 * g for g in gaps if g > 0)])
        radius = max(radius, section.diameter / 100)
        bores = [segment.bore for segment in self.segments]
        at_bore_step = any(abs(x - step) < 1e-6 * self.length for step in self.bore_steps)
        if at_bore_step and any(abs(2 * hypot(*point[1:]) - bore) < 1e-3 * bore for bore in bores):
            return Corner(radius, "carry one bore right through, or round this step in a [part]")
        if notch and not notch.radius:
            return Corner(radius, f"give {title(notch)} a fillet radius")
        return Corner(radius, "move the load or support clear of this edge")

    def _nearest_notch(self, x: float) -> Notch | None:
        return min(self.notches, key=lambda notch: _gap(notch, x), default=None)


def _gap(notch: Notch, x: float) -> float:
    return max(notch.extent[0] - x, x - notch.extent[1], 0.0)
