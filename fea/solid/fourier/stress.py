"""Stress from Fourier terms, and the search for its peak over the section and the angle."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fea.mechanics.stress import COLUMNS, ROWS, as_matrices
from fea.solid.fourier.elasticity import derivatives, stress_amplitudes
from fea.solid.fourier.space import PlaneSpace, lattice
from geometry.vectors import Array

Measure = Callable[[Array], Array]
"""From stress tensors to a number for each. It must not depend on the axes."""
ANGLES = np.linspace(0, 2 * np.pi, 16, endpoint=False)
CLOSE_LOOK, FINE = 8, 16
"""The elements that are searched again, and the divisions of their sides."""
_PARTS = np.array([1, 1, 1, 1, -1j, -1j])


@dataclass(frozen=True)
class Found:
    value: float
    element: int
    reference: Array
    angle: float


class Stress:
    """Components are xx, rr, θθ, xr, rθ and xθ, which is the usual order in the axes x, r and θ."""

    def __init__(self, space: PlaneSpace, lame: tuple[float, float], terms: dict[int, Array]) -> None:
        self.space, self._lame = space, lame
        self._terms = {term: amplitudes for term, amplitudes in terms.items() if amplitudes.any()}

    @property
    def is_loaded(self) -> bool:
        return bool(self._terms)

    def at(self, reference: Array, elements: Array | slice, angles: Array) -> Array:
        """(element, point, angle, 6). `angles` may differ by element."""
        slopes = derivatives(*self.space.at(reference, elements)[:3])
        stress = np.zeros((*slopes.shape[:2], angles.shape[-1], 6))
        for term, amplitudes in self._terms.items():
            own = _PARTS * stress_amplitudes(term, self._lame, slopes, amplitudes[self.space.nodes[elements]])
            turns = term * angles.reshape(-1, 1, angles.shape[-1], 1)
            stress += own.real[:, :, None] * np.cos(turns) - own.imag[:, :, None] * np.sin(turns)
        return stress

    def envelope(self, measure: Measure, elements: Array | slice = slice(None)) -> Array:
        """Roughly the greatest round the shaft, at each element's nodes."""
        nodes = self.space.element.doflocs.T
        return measure(self.at(nodes + 1e-6 * (1 / 3 - nodes), elements, ANGLES)).max(axis=2)

    def greatest(self, measure: Measure, elements: Array, reference: Array | None = None) -> Found:
        """Over some elements, or at one reference point of each."""
        rough = self.space.element.doflocs.T * (1 - 1e-6) + 1e-6 / 3 if reference is None else reference
        values = measure(self.at(rough, elements, ANGLES)).max(axis=1)
        chosen = np.argsort(-values.max(axis=1))[:CLOSE_LOOK]
        elements, angles = elements[chosen], ANGLES[values[chosen].argmax(axis=1), None]
        for width in (ANGLES[1] / 2, ANGLES[1] / 16):
            angles = angles + width * np.linspace(-1, 1, 9)
            best = measure(self.at(rough, elements, angles)).max(axis=1).argmax(axis=1)
            angles = angles[np.arange(len(elements)), best, None]
        fine = lattice(FINE) if reference is None else reference
        values = measure(self.at(fine, elements, angles))[..., 0]
        element, point = np.unravel_index(values.argmax(), values.shape)
        return Found(float(values.max()), int(elements[element]), fine[:, [point]], float(angles[element, 0]))

    def tensor(self, found: Found) -> Array:
        """In the axes x, r and θ."""
        return self.at(found.reference, np.array([found.element]), np.array([found.angle])).ravel()

    def place(self, found: Found) -> Array:
        x, r = self.space.at(found.reference, np.array([found.element]))[1].ravel()
        return np.array([x, r * np.cos(found.angle), r * np.sin(found.angle)])


def turning(angles: Array | float) -> Array:
    """Rotations about x, which take the axes x, r and θ to x, y and z."""
    cos, sin, zero = np.cos(angles), np.sin(angles), np.zeros_like(angles)
    return np.moveaxis(
        np.array([[1 + zero, zero, zero], [zero, cos, -sin], [zero, sin, cos]]), (0, 1), (-2, -1)
    )


def turned_stress(stress: Array, angles: Array | float) -> Array:
    turns = turning(angles)
    return (turns @ as_matrices(stress) @ turns.swapaxes(-1, -2))[..., ROWS, COLUMNS]
