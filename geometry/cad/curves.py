"""Even samples along a curve of the CAD model."""

import gmsh
import numpy as np

from geometry.vectors import Array


def parameters_along(curve: int, samples: int) -> Array:
    (first,), (last,) = gmsh.model.getParametrizationBounds(1, curve)
    return np.linspace(first, last, samples)


def points_along(curve: int, samples: int) -> Array:
    return np.reshape(gmsh.model.getValue(1, curve, parameters_along(curve, samples)), (-1, 3))
