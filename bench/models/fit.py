"""The fit beside NumPy, broadcast so that the shape's coefficients are formed once, in cache-sized blocks."""

import numpy as np

from bench.cases import Baseline, Case

_OUTPUTS = ("contact_pressure", "shaft_mises_stress", "hub_mises_stress", "torque_capacity")


def _numpy(outer_radius, interference, speed, inner_radius, fit_radius, young, poisson, density, friction, length):
    a2, b2, c2, square = inner_radius**2, fit_radius**2, outer_radius**2, speed**2
    shaft, hub, core = (b2 + a2) / (b2 - a2), (c2 + b2) / (c2 - b2), 2 * b2 / (b2 - a2)

    def spun(here, opposite):
        return density / 4 * ((3 + poisson) * opposite + (1 - poisson) * here) * square

    core_spun, shaft_spun, hub_spun = spun(a2, b2), spun(b2, a2), spun(b2, c2)
    at_rest, loss = interference * young / (fit_radius * (shaft + hub)), (hub_spun - shaft_spun) / (shaft + hub)
    result = {name: np.empty(np.broadcast_shapes(at_rest.shape, loss.shape)) for name in _OUTPUTS}
    for i in range(len(outer_radius)):
        p = np.maximum(at_rest[i] - loss[i], 0, out=result["contact_pressure"][i])
        p2, hoop = p * p, hub_spun[i] + hub[i] * p
        np.sqrt(hoop * (hoop + p) + p2, out=result["hub_mises_stress"][i])
        hoop = shaft_spun[0] - shaft * p
        greatest = np.maximum(hoop * (hoop + p) + p2, (core_spun[0] - core * p) ** 2)
        np.sqrt(greatest, out=result["shaft_mises_stress"][i])
        np.multiply(p, 2 * np.pi * friction * length * b2, out=result["torque_capacity"][i])
    return result


_INPUTS = {
    "outer_radius": np.linspace(0.05, 0.2, 500),
    "interference": np.linspace(1e-5, 6e-5, 40),
    "speed": np.linspace(0, 2000, 400),
    "inner_radius": 0.015,
    "fit_radius": 0.04,
    "young": 2.05e11,
    "poisson": 0.29,
    "density": 7850.0,
    "friction": 0.15,
    "length": 0.06,
}

# The pressure is a difference that passes through zero, so the last digits of its smallest values differ.
CASES = [Case("fit", "fit", _INPUTS, _OUTPUTS, (Baseline("NumPy", _numpy, 5, rtol=1e-7),), memory_bound=True)]
