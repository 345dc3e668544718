"""Figures read from the last mesh for the report: singular zones, joints and regions."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fea.mechanics.stress import FailureTheory, principals
from fea.solid.model.problem import Model
from fea.solid.model.space import Space
from fea.solid.result import JointSpot, Singularity
from fea.solid.stress.recovery import StressField
from fea.solid.stress.sampling import Sampler
from fea.solid.stress.singular import SHARP_CORNER, Zone
from fea.solid.stress.sites import Sites
from geometry.vectors import Array, vector

CARRIED_POINTS = 30


def singularities(
    space: Space,
    sampler: Sampler,
    sites: Sites,
    zones: Sequence[Zone],
    field: StressField,
    theory: FailureTheory,
) -> tuple[Singularity, ...]:
    """Each zone, placed where the stress beside it is highest. The worst comes first."""
    found = []
    for zone, (points, stresses) in zip(zones, _borders(space, sites, zones, field), strict=True):
        highest = np.argsort(-stresses)[:CARRIED_POINTS]
        top = highest[0]
        found.append(
            Singularity(
                at=vector(zone.nearest(points[top])),
                radius=zone.radius,
                cause=zone.cause,
                remedy=zone.corner.remedy,
                stress_nearby=float(stresses[top]),
                structural_stress=_carried_in(sampler, zone, zones, points[highest], field, theory)
                if stresses.any()
                else 0.0,
                line=zone.points,
                is_corner=zone.cause == SHARP_CORNER,
            )
        )
    return tuple(sorted(found, key=lambda each: -each.stress_nearby))


def _carried_in(
    sampler: Sampler,
    zone: Zone,
    zones: Sequence[Zone],
    border: Array,
    field: StressField,
    theory: FailureTheory,
) -> float:
    """The straight line through the stresses at one and at two radii, read at the singular line.

    It is the hot-spot extrapolation of welded joints, and restores the bending that grows toward a root.
    A root holds the material sideways, which lowers von Mises stress, so the principal one counts too.
    """
    further = 2 * border - zone.nearest(border)
    reader, gaps = sampler.at(further)
    is_sound = gaps < 0.2 * zone.radius
    for other in zones:
        is_sound &= np.isinf(other.distances(further, other.radius))
    near, far = sampler.at(border)[0] @ field.stress, reader @ field.stress
    carried = 2 * near - np.where(is_sound[:, None], far, near)
    return float(max(theory.of_tensor(carried).max(), theory.of_fibre(principals(carried), 0.0).max()))


def joint_spots(space: Space, zones: Sequence[Zone], field: StressField) -> tuple[JointSpot, ...]:
    """The largest stress one wall thickness from each joint's corners, on the mesh as it is."""
    narrow = [replace(zone, radius=zone.corner.wall or zone.radius) for zone in zones]
    joints = [zone for zone in narrow if zone.corner.joint]
    borders = _borders(space, Sites.outside(space, narrow), joints, field) if joints else []
    spots = [
        JointSpot(zone.corner.joint or "", vector(points[values.argmax()]), float(values.max()), zone.radius)
        for zone, (points, values) in zip(joints, borders, strict=True)
    ]
    return tuple(sorted(spots, key=lambda spot: -spot.von_mises))


def _borders(
    space: Space, sites: Sites, zones: Sequence[Zone], field: StressField
) -> list[tuple[Array, Array]]:
    """Points on the border of each zone, and their von Mises stress."""
    border = sites[sites.on_border]
    points, values = border.read(space.points), border.read(field.equivalent)
    borders = []
    for zone in zones:
        near = np.flatnonzero(np.isfinite(zone.distances(points, 1.5 * zone.radius)))
        # A zone may lie wholly inside a wider one, and have no border of its own.
        borders.append((points[near], values[near]) if len(near) else (zone.points[:1], np.zeros(1)))
    return borders


def region_nodes(model: Model) -> dict[str, Array]:
    restraints = model.restraints
    regions = {held.support.key: np.unique(held.spread.nodes) for held in restraints.means}
    regions |= {held.support.key: np.unique(held.nodes) for held in restraints.nodal}
    for load in (load for load_case in model.case.load_cases for load in load_case.loads):
        regions[load.key] = np.unique(model.spread(load.place, load.key, seat=load.on_seat).nodes)
    return regions
