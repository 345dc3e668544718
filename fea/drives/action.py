"""What a machine element does to the shaft, whose axis is x."""

from dataclasses import dataclass, field

import numpy as np

from geometry.vectors import X_AXIS, Array, radial


@dataclass(frozen=True)
class Action:
    force: Array
    moment: Array
    """About the point of the axis at which the element sits."""
    figures: dict[str, float] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()


def wheel_axes(angle: float) -> tuple[Array, Array]:
    """Outward at `angle` from +y toward +z, and the way that a positive torque turns there."""
    return radial(angle), np.cross(X_AXIS, radial(angle))
