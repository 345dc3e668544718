"""One prismatic beam element, exact for end forces and an even load along it.

Everything follows from the section's flexibility by the unit-load method, so that unsymmetric
bending, shear deformation and an offset shear centre need no formulae of their own.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fea.case.material import Material
from fea.hand.sections import BeamSection, RoundSection
from geometry.member import Member
from geometry.sections import Round, Section, Tabulated
from geometry.vectors import Array

_GAUSS = (1 + np.array([-1, 1]) / np.sqrt(3)) / 2
_LEVER = np.zeros((6, 6))
_LEVER[4, 2], _LEVER[5, 1] = -1.0, 1.0
"""The moment that a force makes about a point one unit back along the axis."""


def beam_section(section: Section, poisson: float) -> BeamSection:
    if isinstance(section, Round):
        return RoundSection.of(section, poisson)
    if isinstance(section, Tabulated):  # with no shape there is no shear area
        moments = np.diag([section.iz, section.iy])
        return BeamSection(section.area, moments, section.j, np.zeros(2), np.zeros((2, 2)))
    from fea.hand.profiles import profile_section

    return profile_section(section, poisson)


def carry(wrenches: Array, distances: Array) -> Array:
    """Wrenches restated about points that lie the given distances back along the axis."""
    return wrenches + distances[..., None] * (wrenches @ _LEVER.T)


@dataclass(frozen=True)
class Element:
    member: Member
    offset: float
    """From the start of the member."""
    length: float
    section: BeamSection
    material: Material
    with_shear: bool
    dofs: Array = field(repr=False)
    """The six unknowns of the start, and then of the end."""

    @cached_property
    def rotation(self) -> Array:
        """From global axes to the element's, for a wrench or a twist."""
        return np.kron(np.eye(2), self.member.axes)

    @cached_property
    def deformation(self) -> Array:
        """From the twelve end displacements to the movement of the end relative to the start."""
        return np.hstack([-(np.eye(6) + self.length * _LEVER.T) @ self.rotation, self.rotation])

    @cached_property
    def flexibility(self) -> Array:
        """The relative movement for each unit of the wrench on the end."""
        whole = np.array([self.length])
        return np.array([self.relative(unit, np.zeros(6), whole)[0] for unit in np.eye(6)]).T

    @cached_property
    def _section_flexibility(self) -> Array:
        return self.section.flexibility(self.material, shear=self.with_shear)

    def wrenches(self, end: Array, load: Array, distances: Array) -> Array:
        """What the part beyond each distance does to the part before it, in the element's axes."""
        beyond = self.length - distances
        return carry(end, beyond) + beyond[..., None] * carry(load, beyond / 2)

    def relative(self, end: Array, load: Array, distances: Array) -> Array:
        """The movement at each distance relative to the start. Two Gauss points are exact."""
        at = distances[:, None] * _GAUSS
        strains = self.wrenches(end, load, at) @ self._section_flexibility
        moved = strains + (distances[:, None] - at)[..., None] * (strains @ _LEVER)
        return moved.mean(axis=1) * distances[:, None]

    def displacements(self, start: Array, end: Array, load: Array, distances: Array) -> Array:
        """Translations and rotations in global axes, given those of the start."""
        local = self.rotation @ start
        rigid = local + distances[:, None] * (local @ _LEVER)
        return (rigid + self.relative(end, load, distances)) @ self.rotation

    def points(self, distances: Array) -> Array:
        return self.member.start + (self.offset + distances)[:, None] * self.member.axes[0]
