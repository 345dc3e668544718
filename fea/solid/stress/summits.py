"""Tells a real peak of stress from a slope that climbs into a singular zone."""

import numpy as np

from geometry.vectors import Array


def on_real_peaks(elements: Array, stress: Array, in_zone: Array) -> Array:
    """For each node, whether climbing from it ends on a summit that is clear of the singular zones."""
    values = np.where(in_zone, np.inf, stress)
    highest = elements[np.arange(len(elements)), values[elements].argmax(axis=1)]
    order = np.argsort(values[highest], kind="stable")
    uphill = np.empty(len(values), dtype=int)
    uphill[elements[order]] = highest[order, None]  # the highest is written last
    for _ in range(int(np.log2(len(values))) + 1):
        uphill = uphill[uphill]
    return ~in_zone[uphill]
