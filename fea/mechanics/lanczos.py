"""The largest eigenvalue of a product of two symmetric maps, the inner one never negative."""

from collections.abc import Callable

import numpy as np

from geometry.vectors import Array


def largest_eigenvalue(
    solve: Callable[[Array], Array],
    weigh: Callable[[Array], Array],
    start: Array,
    tolerance: float,
    most_steps: int = 60,
    floor: float = 0.0,
) -> float:
    """Of `solve(weigh(x)) = λ x`, by Lanczos's method in the inner product of `weigh`.

    ARPACK would spend twenty solves or more where five are often enough. The estimate rises
    toward the true value, and stops when a step adds less than `tolerance` of it, or
    when it is clearly going to stay below `floor`.
    """
    shape, weighed_before = start, 0 * start
    before = 0 * start
    tridiagonal = np.zeros((most_steps, most_steps))
    estimate = 0.0
    for step in range(most_steps):
        weighed = weigh(shape)
        size = np.sqrt(max(float(np.vdot(shape, weighed)), 0.0))
        if size <= 1e-10 * estimate:
            break
        shape, weighed = shape / size, weighed / size
        image = solve(weighed)
        tridiagonal[step, step] = np.vdot(image, weighed)
        if step:
            tridiagonal[step, step - 1] = size
        earlier = estimate
        estimate = float(np.linalg.eigvalsh(tridiagonal[: step + 1, : step + 1])[-1])
        if step > 2 and estimate - earlier < max(tolerance * estimate, (floor - 2 * estimate) / 20):
            break
        back = np.vdot(image, weighed_before)
        before, weighed_before, shape = (
            shape,
            weighed,
            image - tridiagonal[step, step] * shape - back * before,
        )
    return estimate
