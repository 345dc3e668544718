"""How a load or a reaction spreads, by Fourier terms. The distributions are those of the full solid."""

from dataclasses import dataclass

import numpy as np

from fea.mechanics.saint_venant import FADING_LAYER
from fea.solid.fourier.elasticity import circumference
from fea.solid.fourier.space import PlaneSpace
from geometry.places import Plane, Prisms, Region, Sleeve
from geometry.vectors import Array

TERMS = (0, 0, 1, 1)
"""Of thrust, torque, a force along y and a moment about z. Turning the last two gives the others."""
ONE_SIDED = {0: 2 / np.pi, **{n: 4 / np.pi * (-1) ** (n // 2 + 1) / (n * n - 1) for n in range(2, 11, 2)}}
"""The other terms of max(cos θ, 0), over its first. At its crest, those left out add up to 0.3%."""


@dataclass(frozen=True)
class Spread:
    units: Array
    """Nodal forces (4, node, 3) for a unit of each of the four, about the place's own point."""
    pressure: Array | None = None
    """On a band, the nodal forces of the term 1 pressure of a unit force, without its circumference."""


def rigid_motions(points: Array, origin: float) -> Array:
    """(4, ..., 3): the amplitudes on which the four do work."""
    x, r = points[..., 0] - origin, points[..., 1]
    one, zero = np.ones_like(r), np.zeros_like(r)
    return np.moveaxis(np.array([[one, zero, zero], [zero, zero, r], [zero, one, -one], [-r, x, -x]]), 1, -1)


def spread_over(space: PlaneSpace, region: Region, origin: float, poisson: float) -> Spread:
    if isinstance(region, Plane):
        chain = space.section.sections[region.origin[0]]
        nodes, shapes, places, measures = space.along(np.column_stack([chain[:-1], chain[1:]]))
        is_inside = space.points[:, 0].min() < region.origin[0] - 1e-6 < space.points[:, 0].max() - 2e-6
        inner, outer = space.points[chain[[0, -1]], 1]
        fields = _on_section(places[..., 1], inner, outer, poisson, fading=is_inside)
    elif isinstance(region, Sleeve):
        edges = band_edges(space, region)
        nodes, shapes, places, measures = space.along(edges)
        fields = _on_band(places, space.points[edges], origin)
    else:
        assert isinstance(region, Prisms)
        shapes, places, _, measures = space.quadrature
        points = np.pad(places, ((0, 0), (0, 0), (0, 1)))
        weights = region.weights(points.reshape(-1, 3)).reshape(measures.shape)
        nodes, fields = space.nodes, rigid_motions(places, origin) * weights[..., None]
    nodal = _nodal(space, nodes, shapes, fields * measures[..., None])
    circumferences = np.array([circumference(term) for term in TERMS])
    forces = nodal * circumferences[:, None, None]
    works = np.einsum("ani,bni->ab", forces, rigid_motions(space.points, origin)) * np.equal.outer(
        TERMS, TERMS
    )
    pressure = nodal[2] / works[2, 2] if isinstance(region, Sleeve) else None
    return Spread(np.tensordot(np.linalg.inv(works), forces, 1), pressure)


def weight(space: PlaneSpace) -> Array:
    """Nodal forces (2, node, 3) of a unit force per volume along x, and along y."""
    shapes, places, _, measures = space.quadrature
    fields = rigid_motions(places, 0.0)[[0, 2]] * measures[..., None]
    return (
        _nodal(space, space.nodes, shapes, fields)
        * np.array([circumference(0), circumference(1)])[:, None, None]
    )


def band_edges(space: PlaneSpace, band: Sleeve) -> Array:
    first = np.flatnonzero(space.section.is_plain)
    middles = space.points[[first, first + 1], 0].mean(axis=0)
    first = first[(middles > band.start) & (middles < band.end)]
    return np.column_stack([first, first + 1])


def _nodal(space: PlaneSpace, nodes: Array, shapes: Array, forces: Array) -> Array:
    nodal = np.zeros((len(space.points), len(forces), 3))
    np.add.at(nodal, nodes, np.moveaxis(shapes.swapaxes(-1, -2) @ forces, 0, 2))
    return nodal.swapaxes(0, 1)


def _on_section(r: Array, inner: float, outer: float, poisson: float, *, fading: bool) -> Array:
    """The stresses of a long round bar (Love, Mathematical Theory of Elasticity, section 231)."""
    both, ring, zero = inner**2 + outer**2, (inner * outer / r) ** 2, 0 * r
    radial = (3 + 2 * poisson) * (both - r**2 - ring)
    hoop = (1 - 2 * poisson) * r**2 - (3 + 2 * poisson) * (both + ring)
    film = (
        outer**2
        - r**2
        - (outer**2 - inner**2) * (np.log(outer / r) / np.log(outer / inner) if inner > 1e-9 else 0)
    )
    normal = np.tanh(film / film.max() / FADING_LAYER) if fading else 1 + zero
    return np.moveaxis(
        np.array([[normal, zero, zero], [zero, zero, r], [zero, radial, hoop], [-r * normal, zero, zero]]),
        1,
        -1,
    )


def _on_band(places: Array, ends: Array, origin: float) -> Array:
    """A force across the axis is a pressure. The rest is friction, which fades toward the band's ends."""
    low, high = ends[..., 0].min(), ends[..., 0].max()
    fields = rigid_motions(places, origin) * (1 - ((2 * places[..., :1] - low - high) / (high - low)) ** 2)
    run, rise = (ends[:, 1] - ends[:, 0]).T
    fields[2] = np.column_stack([-rise / run, np.ones_like(run), 0 * run])[:, None]
    return fields
