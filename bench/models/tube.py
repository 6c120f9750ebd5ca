"""The tube's stresses beside NumPy. A few operations a point, so memory sets the pace."""

import numpy as np

from bench.cases import Baseline, Case

_ROWS = 16


def by_numpy(outer_radius, inner_pressure, inner_radius, outer_pressure, position):
    """Open ends. The factors of each radius are worked out once, and the grid is filled in place, block by block."""
    a2, b2 = inner_radius**2, outer_radius**2
    share, spread = a2 / (b2 - a2), b2 / (b2 - a2)
    local = spread * a2 / (inner_radius + position * (outer_radius - inner_radius)) ** 2
    difference = inner_pressure - outer_pressure
    hoop, mises, tresca = np.empty((3, outer_radius.size, inner_pressure.size))
    for start in range(0, outer_radius.size, _ROWS):
        rows = slice(start, start + _ROWS)
        np.multiply(share[rows] + local[rows], difference, out=hoop[rows])
        hoop[rows] -= outer_pressure
        shear = spread[rows] * np.abs(difference)
        mean = share[rows] * difference
        mean -= outer_pressure
        np.abs(mean, out=mean)
        np.add(np.maximum(shear, mean), shear, out=tresca[rows])
        shear *= shear
        shear *= 3
        mean *= mean
        mean += shear
        np.sqrt(mean, out=mises[rows])
    return {"hoop_stress": hoop, "max_mises_stress": mises, "max_tresca_stress": tresca}


CASES = (
    Case(
        "tube stresses",
        "tube",
        {
            "outer_radius": np.linspace(0.11, 0.4, 4096),
            "inner_pressure": np.linspace(2e7, 3e8, 2048),
            "inner_radius": 0.1,
            "outer_pressure": 5e6,
            "position": 0.25,
        },
        ("hoop_stress", "max_mises_stress", "max_tresca_stress"),
        (Baseline("NumPy", by_numpy, 5),),
        memory_bound=True,
    ),
)
