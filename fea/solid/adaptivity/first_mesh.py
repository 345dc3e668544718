"""Sizes the first mesh from the case alone, and refuses one that could not be solved."""

import numpy as np

from fea.case.model import Case
from fea.solid.linear import memory
from geometry.body import LineBody
from geometry.mesher import Mesher
from geometry.places import Layout, Plane, Sleeve
from geometry.size_field import SizeField
from geometry.vectors import Array, norm, on_axis

AT_LOADS = 0.6
"""The element size at an ideal load or support, over the size elsewhere."""
PER_VOLUME, PER_AREA = 17.0, 4.0
"""Unknowns for each cubed, and each squared, element size."""


def first_sizing(case: Case, layout: Layout, mesher: Mesher) -> SizeField:
    body, analysis = case.body, case.analysis
    if isinstance(body, LineBody):
        sizing = body.sizing()
        parts = [(m.shape.area * m.length, m.shape.wall, m.shape.element_size) for m in body.members]
    else:
        measures = mesher.measure()
        thickness = 2 * measures.volume / measures.area
        diagonal = norm(measures.sides)
        sizing = SizeField(min(max(thickness / 1.5, diagonal / 60), 4 * thickness, diagonal / 12))
        parts = [(measures.volume, thickness, sizing.largest)]
    unknowns = sum(_unknowns(volume, wall, analysis.mesh_size or size) for volume, wall, size in parts)
    memory.require(memory.iterative(unknowns), analysis.memory_limit)
    if analysis.mesh_size:
        return SizeField(analysis.mesh_size, uniform=not analysis.adaptive)
    if isinstance(body, LineBody):
        for region in layout.regions.values():
            if isinstance(region, Plane):
                sizing = _graded_at(sizing, body, np.array(region.origin))
            elif isinstance(region, Sleeve):
                for x in (region.start, region.end):
                    sizing = _graded_at(sizing, body, np.array(on_axis(x)))
    return sizing


def _unknowns(volume: float, wall: float, size: float) -> float:
    return volume * (PER_VOLUME / size**3 + PER_AREA * 2 / wall / size**2)


def _graded_at(sizing: SizeField, body: LineBody, origin: Array) -> SizeField:
    for member in body.members:
        if member.distance_to(tuple(origin)) is not None:
            size = AT_LOADS * member.shape.element_size
            sizing = sizing.refined(origin + member.shape.rim(size) @ member.axes[1:], size)
    return sizing
