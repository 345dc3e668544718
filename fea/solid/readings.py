"""Figures read from the last mesh for the report: singular zones, joints and regions."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fea.solid.model import Model
from fea.solid.recovery import StressField
from fea.solid.result import JointSpot, Singularity
from fea.solid.singular import Zone
from fea.solid.sites import Sites
from fea.solid.space import Space
from geometry.vectors import Array, lengths, vector


def singularities(
    space: Space, sites: Sites, zones: Sequence[Zone], field: StressField
) -> tuple[Singularity, ...]:
    """Each zone, placed where the stress beside it is highest. The worst comes first."""
    found = []
    for zone, (point, stress) in zip(zones, _worst_beside(space, sites, zones, field), strict=True):
        at = vector(zone.points[lengths(zone.points - point).argmin()])
        found.append(Singularity(at, zone.radius, zone.cause, zone.corner.remedy, stress, zone.points))
    return tuple(sorted(found, key=lambda each: -each.stress_nearby))


def joint_spots(space: Space, zones: Sequence[Zone], field: StressField) -> tuple[JointSpot, ...]:
    """The largest stress one wall thickness from each joint's corners, on the mesh as it is."""
    narrow = [replace(zone, radius=zone.corner.wall or zone.radius) for zone in zones]
    joints = [zone for zone in narrow if zone.corner.joint]
    worst = _worst_beside(space, Sites.outside(space, narrow), joints, field) if joints else []
    spots = [
        JointSpot(zone.corner.joint or "", vector(point), stress, zone.radius)
        for zone, (point, stress) in zip(joints, worst, strict=True)
    ]
    return tuple(sorted(spots, key=lambda spot: -spot.von_mises))


def _worst_beside(
    space: Space, sites: Sites, zones: Sequence[Zone], field: StressField
) -> list[tuple[Array, float]]:
    border = sites[sites.on_border]
    points, values = border.read(space.points), border.read(field.von_mises)
    worst = []
    for zone in zones:
        near = np.flatnonzero(np.isfinite(zone.distances(points, 1.5 * zone.radius)))
        top = near[values[near].argmax()] if len(near) else None
        # A zone may lie wholly inside a wider one, and have no border of its own.
        worst.append((zone.points[0], 0.0) if top is None else (points[top], float(values[top])))
    return worst


def region_nodes(model: Model) -> dict[str, Array]:
    restraints = model.restraints
    regions = {held.support.key: np.unique(held.spread.nodes) for held in restraints.means}
    regions |= {held.support.key: np.unique(held.nodes) for held in restraints.nodal}
    for load in (load for load_case in model.case.load_cases for load in load_case.loads):
        regions[load.key] = np.unique(model.spread(load.place, load.key, seat=load.on_seat).nodes)
    return regions
