"""The nominal stresses at a notch."""

from collections.abc import Iterable, Sequence

import numpy as np

from fea.hand.notch_factors import factors, moduli
from fea.hand.result import NotchStress
from fea.hand.structure import Piece
from geometry.notches import Keyseat, Notch
from geometry.shaft import Shaft
from geometry.vectors import Array, lengths, norm, vector


def wrench_in(notch: Notch, pieces: Iterable[Piece]) -> Array:
    """The worst that a notch carries: anywhere along a keyseat, and on either side of a load."""
    low, high = notch.extent if isinstance(notch, Keyseat) else (notch.at, notch.at)
    wrenches = []
    for piece in pieces:
        start = piece.element.points(np.zeros(1))[0, 0]
        length = piece.element.length
        if low - start <= length * (1 + 1e-9) and high - start >= -1e-9 * length:
            wrenches.append(piece.wrenches(np.linspace(low - start, high - start, 33).clip(0, length)))
    every = np.vstack(wrenches)
    return every[(lengths(every[:, 4:]) ** 2 + 0.75 * every[:, 3] ** 2 + 1e-6 * every[:, 0] ** 2).argmax()]


def notch_stress(shaft: Shaft, notch: Notch, pieces: Sequence[Piece]) -> NotchStress:
    root, wrench = shaft.root(notch), wrench_in(notch, pieces)
    axial, moment, torque = abs(wrench[0]), norm(wrench[4:]), abs(wrench[3])
    nominal = vector(np.array([axial, moment, torque]) / moduli(notch, root))
    angle = float(np.arctan2(wrench[4], -wrench[5]))
    return NotchStress(
        notch,
        root.diameter,
        moment,
        float(torque),
        angle,
        nominal,
        factors(notch, root, shaft.notches),
        pieces[0].element.material.theory,
        wrench[0] < 0,
    )
