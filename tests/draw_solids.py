"""Writes a STEP file for a test, in a process of its own: draw_solids.py FILE EXPRESSION."""

import sys
from math import pi

import gmsh

gmsh.initialize()
occ = gmsh.model.occ


def solid(add):
    return lambda *sizes, **more: [(3, add(*sizes, **more))]


def prism(corners, depth):
    """A polygon in x and y, drawn along z."""
    points = [occ.addPoint(x, y, 0) for x, y in corners]
    lines = [occ.addLine(a, b) for a, b in zip(points, [*points[1:], points[0]], strict=True)]
    face = occ.addPlaneSurface([occ.addCurveLoop(lines)])
    return [each for each in occ.extrude([(2, face)], 0, 0, depth) if each[0] == 3]


def rounded(body, radius):
    return occ.fillet([body[0][1]], [tag for _, tag in occ.getEntities(1)], [radius])


gmsh.option.setNumber("Geometry.OCCUnionUnify", 1)
words = {
    "pi": pi,
    "box": solid(occ.addBox),
    "cylinder": solid(occ.addCylinder),
    "prism": prism,
    "rounded": rounded,
    "cut": lambda body, *tools: occ.cut(body, [tool for each in tools for tool in each])[0],
    "fuse": lambda body, *others: occ.fuse(body, [other for each in others for other in each])[0],
}
eval(sys.argv[2], words)
occ.synchronize()
gmsh.write(sys.argv[1])
