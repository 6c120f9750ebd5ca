"""The blade beside SciPy's elliptic integral and NumPy's batched symmetric eigensolver."""

import numpy as np
from numpy.polynomial import Legendre
from scipy.special import ellipk, roots_legendre

from bench.cases import Baseline, Case

_K = 1.8751040687119611
_X, _W = (roots_legendre(32)[0] + 1) / 2, roots_legendre(32)[1] / 2
_TERMS = 13
"""The fewest with which the Ritz baseline holds 1e-9 on its grid."""
_BASIS = [np.array([Legendre.basis(k, [0, 1]).integ(n, lbnd=0)(_X) for k in range(_TERMS)]) for n in (2, 1, 0)]


def _weights(area_taper, root):
    """Quadrature weights times the mass, and times the centrifugal tension, along a last axis."""
    taper = area_taper[..., None]
    tension = root * (1 - _X) + (1 - taper * root) * (1 - _X**2) / 2 - taper * (1 - _X**3) / 3
    return _W * (1 - taper * _X), _W * tension


def _one_term(area_taper, inertia_taper, stress, speed, length, root_radius, width, depth, young, density, softening):
    ratio = (np.cosh(_K) + np.cos(_K)) / (np.sinh(_K) + np.sin(_K))
    ch, sh, c, s = (f(_K * _X) / 2 for f in (np.cosh, np.sinh, np.cos, np.sin))
    shape, slope, curvature = ch - c - ratio * (sh - s), sh + s - ratio * (ch - c), ch + c - ratio * (sh + s)
    mass, tension = _weights(area_taper, root_radius / length)
    b0, scale = mass @ shape**2, young * depth**2 / (12 * density * length**4) * _K**4
    bending = scale * (_W * (1 - inertia_taper[..., None] * _X)) @ curvature**2 / b0
    spinning = _K**2 * (tension @ slope**2) / b0 * speed**2
    half_drop = 0.3 * softening * stress**2 * scale * (_W @ curvature**4) / b0
    frequency = np.empty(np.broadcast_shapes(bending.shape, spinning.shape, half_drop.shape))
    for i, j in np.ndindex(frequency.shape[:2]):
        mean = bending[i, j] + spinning[i, 0] - half_drop[i, 0]
        np.divide(np.sqrt(mean), 4 * ellipk(half_drop[i, 0] / mean), out=frequency[i, j])
    return {"frequency": frequency}


def _ritz(area_taper, inertia_taper, speed, length, root_radius, width, depth, young, density):
    """Reduces each shape's problem to a standard one once, and leaves one eigvalsh for each speed."""
    scale = young * depth**2 / (12 * density * length**4)
    weights = (*_weights(area_taper, root_radius / length), _W * (1 - inertia_taper[..., None] * _X))
    mass, pull, bending = ((f * w[..., None, :]) @ f.T for f, w in zip(_BASIS, weights, strict=True))
    inverse = np.linalg.inv(np.linalg.cholesky(mass))
    pull, bending = (inverse @ matrix @ inverse.mT for matrix in (pull, scale * bending))
    square = speed[0, ..., None, None] ** 2
    least = [np.linalg.eigvalsh(b + square * p)[..., 0] for b, p in zip(bending, pull, strict=True)]
    return {"converged_frequency": np.sqrt(least) / (2 * np.pi)}


def _tapers(count):
    return {"area_taper": np.linspace(0, 0.7, count), "inertia_taper": np.linspace(0, 0.9, count)}


_FIXED = {"length": 0.3, "root_radius": 0.5, "width": 0.06, "depth": 0.012, "young": 2.05e11, "density": 7850.0}
_LOADS = {"stress": np.linspace(0, 1.8e8, 50), "speed": np.linspace(0, 600, 400), "softening": 1e-17}

CASES = [
    Case("blade", "blade", _tapers(30) | _LOADS | _FIXED, ("frequency",), (Baseline("SciPy ellipk", _one_term, 5),)),
    Case(
        "blade converged",
        "blade",
        _tapers(25) | {"speed": np.linspace(0, 600, 100)} | _FIXED,
        ("converged_frequency",),
        (Baseline("NumPy eigvalsh", _ritz, 5, rtol=2e-9),),
    ),
]
