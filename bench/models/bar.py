"""The bar's optimum and its greatest buckling utilisation, over torques and bending moments, beside NumPy."""

import numpy as np

from bench.cases import Baseline, Case

_OUTPUTS = ("area", "half_height", "max_buckling_utilisation")
_ROWS = 8


def by_numpy(torque, bending_moment, young, poisson, allowable_stress, safety_factor):
    """The base ring is worked out once for each torque, and the grid is filled block by block."""
    shear = allowable_stress / np.sqrt(3)
    wall_ratio = (safety_factor * shear * 3 * np.sqrt(2) * (1 - poisson**2) ** 0.75 / young) ** (2 / 3)
    beta = safety_factor * allowable_stress / (0.605 * young * wall_ratio)
    radius = np.cbrt(torque / (2 * np.pi * wall_ratio * shear))
    base_area, inverse, moment = 2 * np.pi * wall_ratio * radius**2, 4 / 3 / torque**2, bending_moment**2
    area, height, utilisation = np.empty((3, torque.size, bending_moment.size))
    for start in range(0, torque.size, _ROWS):
        rows = slice(start, start + _ROWS)
        excess = inverse[rows] * moment
        a = 1 + excess
        aspect = np.sqrt(a)
        stretch = np.sqrt(aspect)
        np.multiply(base_area[rows], stretch, out=area[rows])
        np.multiply(radius[rows], stretch, out=height[rows])
        # For a real material the peak is at σ/k = β/(14A^1.5) closely enough, with no iteration.
        share = np.minimum(beta / 14 / (a * aspect), np.sqrt(excess / a))
        rest = 1 - share * share
        flatness = aspect * stretch * rest * rest
        np.multiply(flatness, beta * share + rest * flatness * flatness, out=utilisation[rows])
    return dict(zip(_OUTPUTS, (area, height, utilisation), strict=True))


CASES = (
    Case(
        "bar optimum",
        "bar",
        {
            "torque": np.geomspace(5e3, 1e5, 2048),
            "bending_moment": np.linspace(0, 1e4, 2048),
            "young": 205e9,
            "poisson": 0.29,
            "allowable_stress": 2e8,
            "safety_factor": 3.0,
        },
        _OUTPUTS,
        (Baseline("NumPy", by_numpy, 5),),
        memory_bound=True,
    ),
)
