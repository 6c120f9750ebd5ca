"""The lowest pair of travelling waves of a spinning shell.

Seen from the ground, with y = ±(ω − n·speed)R and s = ±speed·R, the frequency equation in the circular motions is

    det(K − diag(e)) = 0,    e_j = y (y + 2 n_j s),    n_j = n, n + 1, n − 1.

K is positive definite, so at any speed all six roots are real, three of each sign. The least positive one is the
backward wave for s > 0 and the forward wave for s < 0. Laguerre's method reaches it monotonically from any positive y
below the next root.
"""

import math

from sweep.model import BLOCK, fma, inline, local_array

from ..common.shell_stiffness import Matrix
from .rest import Floats

Matrices = tuple[Floats, Floats, Floats, Floats, Floats, Floats, Floats]

_MOST_STEPS = 100


@inline
def perturbation(matrix: Matrix, n: float, low: float, middle: float) -> tuple[float, float, float]:
    """(drift, inertia, limit) from a `circular` matrix and its two least eigenvalues.

    To second order in the coupling of the modes, the wave has (1 + inertia·s²) y² + 2 (n + drift) s y = `low`. While
    |s| is below the limit, no e_j at that y is over halfway to `middle`, so y lies below the next root.
    """
    k0, k1, k2, minor0, minor1, minor2, _ = matrix
    if not middle > 1.01 * low:
        return 0.0, 0.0, 0.0
    # det(K − diag(μ, μ + t, μ − t)) = 0 defines μ(t) = low − drift·t − inertia·t²/4.
    total = k0 + k1 + k2
    slope = (2.0 * total - 3.0 * low) * low - (minor0 + minor1 + minor2)
    drift = min(max((minor2 - minor1 + (k2 - k1) * low) / slope, -1.0), 1.0)
    inertia = 4.0 * (drift * (drift * (total - 3.0 * low) + k1 - k2) - (k0 - low)) / slope
    room = 0.125 * (middle - low)
    return drift, max(inertia, 0.0), room / (math.sqrt(low) + math.sqrt(2.0 * (n + 1.0) * room))


@inline
def _start(low: float, drift: float, inertia: float, slow: bool, n: float, spin: float) -> float:
    """The perturbed wave, or else the lower bound at which the greatest e_j reaches `low`. At rest it is the root."""
    half = fma(n, spin, drift * spin if slow else abs(spin))
    leading = fma(inertia * spin, spin, 1.0) if slow else 1.0
    total = abs(half) + math.sqrt(fma(half, half, leading * low))
    return (low if half > 0.0 else total) / (total if half > 0.0 else leading)


@inline
def _laguerre(matrix: Matrix, slow: bool, n: float, spin: float, y: float) -> tuple[float, bool]:
    """The next y, and whether it is the root to rounding."""
    k0, k1, k2, minor0, minor1, minor2, determinant = matrix
    h0, h1, h2 = fma(n, spin, y), fma(n + 1.0, spin, y), fma(n - 1.0, spin, y)
    e0, e1, e2 = y * fma(2.0, h0, -y), y * fma(2.0, h1, -y), y * fma(2.0, h2, -y)

    # The determinant f is linear in each e_j, and e_j′ = 2h_j. Below, f_j and f_jk are its partial derivatives.
    f01, f02, f12 = k2 - e2, k1 - e1, k0 - e0
    f0 = fma(e1, f01, fma(k1, e2, -minor0))
    f1 = fma(e0, f01, fma(k0, e2, -minor1))
    f2 = fma(e0, f02, fma(k0, e1, -minor2))
    value = fma(e0, f0, fma(e1, fma(k0, e2, -minor1), fma(-e2, minor2, determinant)))
    slope = fma(f0, h0, fma(f1, h1, f2 * h2))  # f′/2
    bow = value * fma(4.0, fma(h0, fma(f01, h1, f02 * h2), f12 * h1 * h2), f0 + f1 + f2)  # f f″/2

    square = slope * slope
    step = 3.0 * value / (math.sqrt(abs(fma(25.0, square, -15.0 * bow))) - slope)
    # A step from within the rounding of a double root could cross both roots, and is not taken.
    arrived = ((value <= 4e-15 * determinant) & (not slow)) | (spin == 0.0)
    # The error left after a short step is about step·(f f″/f′²)².
    settled = (abs(step) <= 1e-5 * y) & (abs(bow) <= 2e-5 * square)
    return (y if arrived else y + step), arrived | settled


def ground_frequency(
    matrices: Matrices, wave: tuple[Floats, Floats, Floats, Floats], n: Floats, rim: Floats, sign: float, roots: Floats
) -> None:
    """Fill `roots` with the y of the backward wave for a `sign` of 1, or of the forward wave for −1.

    The whole block steps together. A point that has converged is marked by a minus sign and is left as it is.
    """
    low, drift, inertia, limit = wave
    k0, k1, k2, minor0, minor1, minor2, determinant = matrices
    count = len(roots)
    found = local_array(BLOCK)
    for i in range(count):
        found[i] = _start(low[i], drift[i], inertia[i], abs(rim[i]) < limit[i], n[i], sign * rim[i])
    for _ in range(_MOST_STEPS):
        unfinished = 0
        for i in range(count):
            y, matrix = found[i], (k0[i], k1[i], k2[i], minor0[i], minor1[i], minor2[i], determinant[i])
            better, done = _laguerre(matrix, abs(rim[i]) < limit[i], n[i], sign * rim[i], y)
            y = (-better if done else better) if y > 0.0 else y
            unfinished += y > 0.0
            found[i] = y
        if unfinished == 0:
            break
    for i in range(count):
        roots[i] = -found[i] if -math.inf < found[i] < 0.0 else math.nan
