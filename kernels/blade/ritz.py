"""One eigenvalue of the spinning tapered cantilever, by a Ritz series that grows until it has converged.

The problem is (f y″)″ − η²(T y′)′ = λμy with T = ∫ₓ¹ μ(t)(r₀/l + t) dt, η² = ω²/s and λ = p²/s. The curvature y″ is a
Legendre series. Without waviness the matrices then have five diagonals beside the main one, and are sums of tables
made at import. Rayleigh-quotient iteration finds the eigenvalue, and the signs of its pivots prove which one it is.

A symmetric matrix is stored by rows from the diagonal: band[i, d] = A[i, i + d]. Spare rows follow the last.
"""

import math

import numpy as np

from sweep.model import fma, inline, local_array

from .legendre import Array, integrate_from_tip, operators, times_line, wave_series, weighted_products
from .modes import CURVATURES, SERIES_TERMS

_MOST_TERMS = 192
_BAND = 5
_TOLERANCE = 1e-10
"""On λ, relative: for the iteration, and for the share of the last terms of the series."""
_TAIL = 3
_ROWS = _MOST_TERMS + _BAND
_VECTORS = 3 * _ROWS
_BANDS = _VECTORS * (_BAND + 1)


def _tables() -> Array:
    """The bands of ∫g y″², g = 1, x; of ∫g y′², g = ∫ₓ¹ of 1, t, t²; and of ∫g y², g = 1, x."""
    size = _MOST_TERMS + 2 * _BAND
    x, slope = operators(size)
    one, square, shape = np.eye(size), x @ x, slope @ slope
    pulls = (one - x, (one - square) / 2, (one - square @ x) / 3)
    matrices = np.stack([one, x, *(slope.T @ g @ slope for g in pulls), shape.T @ shape, shape.T @ x @ shape])
    rows = np.arange(_MOST_TERMS)[:, None]
    return np.ascontiguousarray(matrices[:, rows, rows + np.arange(_BAND + 1)]).reshape(len(matrices), -1)


_TABLES = _tables()


@inline
def _reach(width: int, size: int, row: int) -> int:
    """How far a row extends. A narrow band runs on into the spare rows, so that its loops have a fixed length."""
    return _BAND if width == _BAND else size - 1 - row


@inline
def _multiply(band: Array, vector: Array, product: Array, size: int, width: int) -> float:
    """Set product = A·vector, and return vector·product."""
    for i in range(size + _BAND):
        product[i] = 0.0
    form = 0.0
    for i in range(size):
        value = vector[i]
        total = band[i, 0] * value
        for d in range(1, _reach(width, size, i) + 1):
            total = fma(band[i, d], vector[i + d], total)
            product[i + d] = fma(band[i, d], value, product[i + d])
        product[i] += total
        form = fma(value, product[i], form)
    return form


@inline
def _solve(band: Array, vector: Array, size: int, width: int) -> int:
    """Replace `vector` by A⁻¹·vector, spoiling the band, and return the number of negative eigenvalues of A."""
    negative = 0
    for i in range(size):
        reach, inverse, value = _reach(width, size, i), 1.0 / band[i, 0], vector[i]
        negative += inverse < 0.0
        for d in range(1, reach + 1):
            factor = -band[i, d] * inverse
            for e in range(reach + 1 - d):
                band[i + d, e] = fma(factor, band[i, d + e], band[i + d, e])
            vector[i + d] = fma(factor, value, vector[i + d])
            band[i, d] = factor
        vector[i] = value * inverse
    for i in range(size, size + _BAND):
        vector[i] = 0.0
    for i in range(size - 1, -1, -1):
        total = vector[i]
        for d in range(_reach(width, size, i), 0, -1):
            total = fma(band[i, d], vector[i + d], total)
        vector[i] = total
    return negative


@inline
def _iterate(work: Array, vectors: Array, size: int, width: int, mode: int) -> float:
    """The eigenvalue number `mode` of the stiffness work[0] and the mass work[1]; vectors[0] becomes its vector.

    Every shift narrows a bracket, and bisection takes over while the quotient heads for another eigenvalue.
    """
    stiffness, mass, shifted = work[0], work[1], work[2]
    vector, load, product = vectors[0], vectors[1], vectors[2]
    norm = _multiply(mass, vector, load, size, width)
    shift = _multiply(stiffness, vector, product, size, width) / norm
    low, high = 0.0, math.inf
    for _ in range(100):
        scale = 1.0 / math.sqrt(norm)
        for i in range(size):
            vector[i] = product[i] = load[i] * scale
            for d in range(_reach(width, size, i) + 1):
                shifted[i, d] = fma(-shift, mass[i, d], stiffness[i, d])
        below = _solve(shifted, vector, size, width)
        norm, overlap = _multiply(mass, vector, load, size, width), 0.0
        for i in range(size):
            overlap = fma(vector[i], product[i], overlap)
        move = overlap / norm
        low, high = (shift, high) if below < mode else (low, shift)
        on_course = below == (mode - 1 if move > 0.0 else mode)
        settled = 1.0 / norm - move * move < 0.1 * _TOLERANCE * shift * shift and abs(move) < 0.01 * shift
        if settled and (on_course or high - low < _TOLERANCE * shift):
            return _multiply(stiffness, vector, product, size, width) / norm
        # Stay just short of the quotient, so that rounding never decides on which side of the eigenvalue a shift is.
        shift = (shift + move) * (1.0 - 1e-7)
        if not (on_course and low < shift < high):
            shift = min(0.5 * (low + high), 2.0 * low) if low > 0.0 else 0.5 * high
    return math.nan


def _add_waves(work: Array, size: int, taper: float, waviness: float, count: float, root: float, spin: float) -> None:
    """Add the wavy part of the density to the mass, and its centrifugal pull to the stiffness."""
    weight = np.empty(2 * size + 8)
    wave_series(count, weight)
    times_line(weight, waviness, -waviness * taper)
    mass = weighted_products(weight, size, 2)
    times_line(weight, spin * root, spin)
    integrate_from_tip(weight)
    pull = weighted_products(weight, size, 1)
    for i in range(size):
        for d in range(size - i):
            work[0, i, d] += pull[i, i + d]
            work[1, i, d] += mass[i, i + d]


def _wave_terms(eigenvalue: float, inertia_taper: float, waviness: float, count: float) -> float:
    """The further terms that resolve the ripple which the waves leave in the mode; none where it is negligible.

    The ripple lowers λ by about waviness²·λ/(f q⁴) of itself, q = π·count; the series' tail would not show it missing.
    """
    q = math.pi * count
    least_inertia = min(1.0 - inertia_taper + 1.0 / q, 1.0)
    return 0.5 * q if waviness * waviness * eigenvalue > _TOLERANCE * least_inertia * q**4 else 0.0


def _start(vectors: Array, mode: int, area_taper: float, inertia_taper: float, root: float, spin: float) -> float:
    """Set vectors[0] to the mode at rest, and return the number of terms to try first; NaN if the speed is absurd."""
    # The blade's length over that of the layer at the root, where bending matters however fast the spin.
    layer = math.sqrt(spin * (root + (1.0 - area_taper * root) / 2.0 - area_taper / 3.0))
    wanted = 7.0 + 2.0 * mode + max(4.0, 3.2 * math.sqrt(layer)) + 6.0 * inertia_taper**2
    for i in range(_ROWS):
        vectors[0, i] = 0.0
    if not layer < math.inf:
        return math.nan
    wanted = min(wanted, 0.75 * _MOST_TERMS)
    for i in range(min(int(wanted), SERIES_TERMS)):
        vectors[0, i] = CURVATURES[mode - 1, i]
    return wanted


@inline
def _assemble(work: Array, size: int, area_taper: float, inertia_taper: float, root: float, spin: float) -> None:
    """Fill in the bands of the stiffness and the mass without waviness, and clear the spare rows."""
    first, second, third = spin * root, spin * (1.0 - area_taper * root), -spin * area_taper
    for i in range(size):
        for d in range(_BAND + 1):
            j = i * (_BAND + 1) + d
            bending = fma(-inertia_taper, _TABLES[1, j], _TABLES[0, j])
            work[0, i, d] = fma(first, _TABLES[2, j], fma(second, _TABLES[3, j], fma(third, _TABLES[4, j], bending)))
            work[1, i, d] = fma(-area_taper, _TABLES[6, j], _TABLES[5, j])
    for i in range(size, size + _BAND):
        for d in range(_BAND + 1):
            work[2, i, d] = 0.0


@inline
def _converged(work: Array, vectors: Array, size: int) -> bool:
    """Whether the last terms hold a negligible share of the strain energy."""
    tail, energy = 0.0, 0.0
    for i in range(size):
        energy += vectors[0, i] * vectors[2, i]
        tail += work[0, i, 0] * vectors[0, i] ** 2 if i >= size - _TAIL else 0.0
    return tail <= _TOLERANCE * energy


def smooth_eigenvalue(mode: int, area_taper: float, inertia_taper: float, root: float, spin: float) -> float:
    """λ for r₀/l = `root` and η² = `spin`, or NaN where the longest series has not converged."""
    vectors, work = local_array(_VECTORS).reshape((3, _ROWS)), local_array(_BANDS).reshape((3, _ROWS, _BAND + 1))
    wanted = _start(vectors, mode, area_taper, inertia_taper, root, spin)
    while wanted > 0.0:
        size = int(min(wanted, _MOST_TERMS))
        _assemble(work, size, area_taper, inertia_taper, root, spin)
        value = _iterate(work, vectors, size, _BAND, mode)
        if math.isnan(value) or _converged(work, vectors, size):
            return value
        wanted = 1.35 * size if size < _MOST_TERMS else math.nan
    return math.nan


def wavy_eigenvalue(
    mode: int, area_taper: float, inertia_taper: float, waviness: float, count: float, root: float, spin: float
) -> float:
    """The same with waves in the density, which fill the matrices."""
    if waviness == 0.0 or count == 0.0:
        return smooth_eigenvalue(mode, area_taper, inertia_taper, root, spin)
    vectors = local_array(_VECTORS).reshape((3, _ROWS))
    wanted = _start(vectors, mode, area_taper, inertia_taper, root, spin)
    while wanted > 0.0:
        size = int(min(wanted, _MOST_TERMS))
        work = np.zeros((3, size + _BAND, size))
        _assemble(work, size, area_taper, inertia_taper, root, spin)
        _add_waves(work, size, area_taper, waviness, count, root, spin)
        value = _iterate(work, vectors, size, size, mode)
        least = 2.0 * mode + 6.0 + _wave_terms(value, inertia_taper, waviness, count)
        if math.isnan(value) or (size >= least and _converged(work, vectors, size)):
            return value
        wanted = max(1.35 * size, least + 4.0) if size < _MOST_TERMS and least <= _MOST_TERMS else math.nan
    return math.nan
