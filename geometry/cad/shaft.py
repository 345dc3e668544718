"""Builds a shaft: a revolved profile, less its keyseats and cross holes."""

from itertools import pairwise

import numpy as np

from geometry.cad.solids import Entities, Path, cut, cylinder, extrude, face, occ, volumes
from geometry.notches import Groove, Keyseat, Shoulder, arc_run
from geometry.shaft import Shaft
from geometry.vectors import X_AXIS, Array, on_axis, radial

Trace = list[tuple[float, float, tuple[float, float] | None]]
"""Points (x, radius), each with the centre of the arc that arrives at it."""


def build_shaft(shaft: Shaft) -> Entities:
    outward = radial(_seam_angle(shaft))

    def placed(x: float, radius: float) -> Array:
        return on_axis(x) + radius * outward

    path: Path = [
        (placed(x, r), None if centre is None else placed(*centre)) for x, r, centre in profile(shaft)
    ]
    solid = volumes(occ.revolve(face(path), 0, 0, 0, *X_AXIS, 2 * np.pi))
    tools = [tool for keyseat in shaft.keyseats for tool in _end_mill(shaft, keyseat)]
    for hole in shaft.holes:
        across = shaft.round_at(hole.at).diameter * radial(hole.angle)
        tools += cylinder(on_axis(hole.at) - across, 2 * across, hole.radius)
    return cut(solid, tools)


def profile(shaft: Shaft) -> Trace:
    """Half of the shaft's lengthwise section: along the outside and back along the bore."""
    trace: Trace = [(0.0, shaft.segments[0].diameter / 2, None)]
    for notch in shaft.notches:
        if isinstance(notch, Shoulder):
            trace += _shoulder(notch)
        elif isinstance(notch, Groove):
            trace += _groove(notch, shaft.round_at(notch.at).reach)
    trace.append((shaft.length, shaft.segments[-1].diameter / 2, None))
    for end, start in pairwise([shaft.length, *reversed(shaft.bore_steps), 0.0]):
        bore = shaft.round_at((start + end) / 2).bore
        trace += [(end, bore / 2, None), (start, bore / 2, None)]
    return trace


def _descent(foot: float, floor: float, top: float, radius: float) -> Trace:
    """A wall that comes down from the left and runs out level at `foot`."""
    x = foot - arc_run(radius, top - floor)
    arc: Trace = [(foot, floor, (foot, floor + radius))] if radius else []
    return [(x, top, None), (x, min(floor + radius, top), None), *arc]


def _ascent(foot: float, floor: float, top: float, radius: float) -> Trace:
    x = foot + arc_run(radius, top - floor)
    arc: Trace = [(x, min(floor + radius, top), (foot, floor + radius))] if radius else []
    return [(foot, floor, None), *arc, (x, top, None)]


def _shoulder(shoulder: Shoulder) -> Trace:
    left, right = shoulder.left / 2, shoulder.right / 2
    if left > right:
        return _descent(shoulder.extent[1], right, left, shoulder.radius)
    return _ascent(shoulder.extent[0], left, right, shoulder.radius)


def _groove(groove: Groove, top: float) -> Trace:
    wall = top - groove.depth, top, groove.radius
    left, right = groove.at - groove.floor / 2, groove.at + groove.floor / 2
    return _descent(left, *wall) + _ascent(right, *wall)


def _seam_angle(shaft: Shaft) -> float:
    """The seam of the revolved faces goes where it is farthest from every slot."""
    taken = [keyseat.angle for keyseat in shaft.keyseats]
    taken += [hole.angle + side for hole in shaft.holes for side in (0, np.pi)]
    options = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    return float(min(options, key=lambda a: max((np.cos(a - t) for t in taken), default=0)))


def _end_mill(shaft: Shaft, keyseat: Keyseat) -> Entities:
    reach, half = shaft.round_at(keyseat.at).reach, keyseat.width / 2
    low, high = keyseat.extent
    slack = 1e-8 * shaft.length
    left = low + half if low > slack else -keyseat.width
    right = high - half if high < shaft.length - slack else shaft.length + keyseat.width
    floor = reach - keyseat.depth

    def at(x: float, z: float = 0.0) -> Array:
        return np.array([x, floor, z])

    path: Path = [
        (at(right, -half), None),
        (at(right + half), at(right)),
        (at(right, half), at(right)),
        (at(left, half), None),
        (at(left - half), at(left)),
        (at(left, -half), at(left)),
    ]
    tool = extrude(face(path), np.array([0.0, 2 * keyseat.depth, 0.0]))
    if keyseat.radius:
        faces = occ.getSurfaceLoops(tool[0][1])[1][0]
        bottom = min(faces, key=lambda tag: occ.getCenterOfMass(2, tag)[1])
        tool = occ.fillet([tool[0][1]], np.abs(occ.getCurveLoops(bottom)[1][0]), [keyseat.radius])
    occ.rotate(tool, 0, 0, 0, *X_AXIS, keyseat.angle)
    return tool
