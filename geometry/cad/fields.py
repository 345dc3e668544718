"""Turns a `SizeField` into gmsh's size fields."""

from itertools import count

import gmsh
import numpy as np

from geometry.cad.curves import points_along
from geometry.cad.solids import occ
from geometry.size_field import GROWTH, SizeField
from geometry.vectors import Array

ELEMENTS_PER_TURN = 12
LEVELS_PER_OCTAVE = 4

fields = gmsh.model.mesh.field


def with_features(sizing: SizeField, strips: frozenset[int]) -> SizeField:
    """Add the sizes that tight curves and short edges call for, so that the mesh grades to them.

    `strips` are curved faces whose ruled lines follow the curve already.
    """
    if strips:
        sizing = _over_curved_faces(sizing, strips)
    for _, curve in gmsh.model.getEntities(1):
        length = occ.getMass(1, curve)
        if length < 1e-6 * sizing.largest:
            continue
        points = points_along(curve, 9)
        faces = gmsh.model.getAdjacencies(1, curve)[0]  # fusing can leave an edge that bounds none
        if gmsh.model.getType(1, curve) == "Line":
            faces = set(faces) - strips
        curvature = max((_curvature(tag, points) for tag in faces), default=0.0)
        size = 2 * np.pi / ELEMENTS_PER_TURN / max(curvature, 1e-9 / sizing.largest)
        size = max(min(size, max(3 * length, sizing.largest / 3)), length / 2000, sizing.largest / 200)
        if size < sizing.largest:
            sizing = sizing.refined(points_along(curve, int(length / size) + 2), size)
    return sizing


def _over_curved_faces(sizing: SizeField, spared: frozenset[int]) -> SizeField:
    """Stands in for gmsh's own sizing by curvature, which can spare no face."""
    for _, face in gmsh.model.getEntities(2):
        if face in spared or gmsh.model.getType(2, face) == "Plane":
            continue
        low, high = gmsh.model.getParametrizationBounds(2, face)
        size = 2 * np.pi / ELEMENTS_PER_TURN / gmsh.model.getCurvature(2, face, (low + high) / 2)[0]
        if size < sizing.largest:
            around = np.linspace(low[0], high[0], ELEMENTS_PER_TURN + 1)
            along = np.linspace(low[1], high[1], max(int((high[1] - low[1]) / size), ELEMENTS_PER_TURN))
            grid = np.stack(np.meshgrid(around, along), axis=-1)
            sizing = sizing.refined(gmsh.model.getValue(2, face, grid.ravel()).reshape(-1, 3), size)
    return sizing


def _curvature(face: int, points: Array) -> float:
    """The median, since the tip of a cone has no finite curvature."""
    if gmsh.model.getType(2, face) == "Plane":
        return 0.0
    parameters = gmsh.model.getParametrization(2, face, points.ravel())
    largest, smallest, *_ = gmsh.model.getPrincipalCurvatures(face, parameters)
    return float(np.median(np.nan_to_num(np.maximum(np.abs(largest), np.abs(smallest)))))


def apply_sizing(sizing: SizeField, strips: frozenset[int]) -> list[tuple[int, int]]:
    """Set the sizes for the next mesh. Returns the helper points, to be removed afterwards.

    Points of like size share one distance field, so that a look-up is a few tree searches.
    """
    for field in fields.list():
        fields.remove(field)
    gmsh.option.setNumber("Mesh.MeshSizeMax", sizing.largest)
    least = 0.0 if sizing.uniform else sizing.sizes.min(initial=sizing.largest) / 2
    gmsh.option.setNumber("Mesh.MeshSizeMin", least)
    gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", 0 if sizing.uniform or strips else ELEMENTS_PER_TURN)
    levels = np.round(LEVELS_PER_OCTAVE * np.log2(sizing.sizes / sizing.largest))
    helpers, ramps = [], []
    free_tags = count(occ.getMaxTag(0) + 1)  # left to itself, gmsh searches for each tag anew
    for level in np.unique(levels[levels < 0]):
        size = sizing.largest * 2 ** (level / LEVELS_PER_OCTAVE)
        points = sizing.points[levels == level]
        _, distinct = np.unique(np.round(points / size), axis=0, return_index=True)
        tags = [_helper_point(next(free_tags), point) for point in points[distinct]]
        helpers += [(0, tag) for tag in tags]
        distance, ramp = fields.add("Distance"), fields.add("Threshold")
        fields.setNumbers(distance, "PointsList", tags)
        reach = size + (sizing.largest - size) / GROWTH
        settings = {"InField": distance, "SizeMin": size, "SizeMax": sizing.largest}
        for name, value in (settings | {"DistMin": size, "DistMax": reach}).items():
            fields.setNumber(ramp, name, value)
        ramps.append(ramp)
    if ramps:
        smallest = fields.add("Min")
        fields.setNumbers(smallest, "FieldsList", ramps)
        fields.setAsBackgroundMesh(smallest)
    return helpers


def _helper_point(tag: int, point: Array) -> int:
    gmsh.model.addDiscreteEntity(0, tag)
    gmsh.model.setCoordinates(tag, *point)
    return tag
