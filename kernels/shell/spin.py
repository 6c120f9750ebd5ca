"""The lowest pair of travelling waves of a spinning shell.

Seen from the ground, with y = ±(ω − n·speed)R and s = ±speed·R, the frequency equation in the circular motions is

    det(K − diag(e)) = 0,    e_j = y (y + 2 n_j s),    n_j = n, n + 1, n − 1.

K is positive definite, so at any speed all six roots are real, three of each sign. The least positive one is the
backward wave for s > 0 and the forward wave for s < 0. Laguerre's method rises to it monotonically from below.
"""

import math

import numpy as np
from numpy.typing import NDArray

from sweep.model import BLOCK, fma, inline, local_array

from ..common.shell_stiffness import Matrix, circular

Floats = NDArray[np.float64]
Matrices = tuple[Floats, Floats, Floats, Floats, Floats, Floats, Floats]

_MOST_STEPS = 100


@inline
def _lower_bound(at_rest: float, n: float, spin: float) -> float:
    """The y at which the greatest e_j reaches K's least eigenvalue. It is the root itself at rest."""
    half = n * spin + abs(spin)
    total = abs(half) + math.sqrt(half * half + at_rest)
    return at_rest / total if half > 0.0 else total


@inline
def _laguerre(matrix: Matrix, n: float, spin: float, y: float) -> tuple[float, bool]:
    """The next y, and whether it is the root to rounding."""
    k0, k1, k2, minor0, minor1, minor2, determinant = circular(matrix)
    h0, h1, h2 = fma(n, spin, y), fma(n + 1.0, spin, y), fma(n - 1.0, spin, y)
    e0, e1, e2 = y * (2.0 * h0 - y), y * (2.0 * h1 - y), y * (2.0 * h2 - y)

    # The determinant f is linear in each e_j, and e_j′ = 2h_j. Below, f_j and f_jk are its partial derivatives.
    f01, f02, f12 = k2 - e2, k1 - e1, k0 - e0
    f0 = fma(e1, f01, fma(k1, e2, -minor0))
    f1 = fma(e0, f01, fma(k0, e2, -minor1))
    f2 = fma(e0, f02, fma(k0, e1, -minor2))
    value = fma(e0, f0, fma(e1, fma(k0, e2, -minor1), fma(-e2, minor2, determinant)))
    slope = 2.0 * fma(f0, h0, fma(f1, h1, f2 * h2))
    bow = value * fma(8.0, fma(h0, fma(f01, h1, f02 * h2), f12 * h1 * h2), 2.0 * (f0 + f1 + f2))

    square = slope * slope
    step = 6.0 * value / (math.sqrt(abs(25.0 * square - 30.0 * bow)) - slope)
    # A step from within the rounding of a double root could cross both roots, and is not taken.
    arrived = (value <= 4e-15 * determinant) | (spin == 0.0)
    # The error left after a short step is about step·(f f″/f′²)².
    settled = (step <= 1e-5 * y) & (abs(bow) <= 1e-5 * square)
    return (y if arrived else y + step), arrived | settled


def ground_frequency(
    matrices: Matrices, at_rest: Floats, n: Floats, speed: Floats, radius: Floats, sign: float, frequency: Floats
) -> None:
    """Fill `frequency` with the backward wave's for a `sign` of 1, or the forward wave's for −1.

    The whole block steps together. A point that has converged is marked by a minus sign and is left as it is.
    """
    uu, vv, ww, uv, uw, vw, determinant = matrices
    count = len(frequency)
    roots, spin = local_array(BLOCK), local_array(BLOCK)
    for i in range(count):
        spin[i] = sign * speed[i] * radius[i]
        roots[i] = _lower_bound(at_rest[i], n[i], spin[i])
    for _ in range(_MOST_STEPS):
        unfinished = 0
        for i in range(count):
            y = roots[i]
            better, done = _laguerre((uu[i], vv[i], ww[i], uv[i], uw[i], vw[i], determinant[i]), n[i], spin[i], y)
            y = (-better if done else better) if y > 0.0 else y
            unfinished += y > 0.0
            roots[i] = y
        if unfinished == 0:
            break
    for i in range(count):
        frequency[i] = roots[i] / (-math.tau * radius[i]) if -math.inf < roots[i] < 0.0 else math.nan
