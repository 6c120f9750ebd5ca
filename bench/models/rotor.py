"""The rotor's limit, mass and energy beside NumPy, on a grid of lengths by walls with flat discs."""

import numpy as np

from bench.cases import Baseline, Case
from bench.models.shell import WALL, in_blocks, invariants, layers, terms, trigonometric

OUTPUTS = ("limit_speed", "mass", "stored_energy")


def by_numpy(length, inner_radius, bore_radius, disc_inner_thickness, speed, yield_strength, wrap_strength, **wall):
    """Everything but the whirl speed is worked out once for each wall, and the discs have a closed form."""
    liner, wrap, offset, stiffness = layers(**wall)
    density, poisson, a, b = wall["density"], wall["poisson"], bore_radius, inner_radius
    interface = b + wall["liner_thickness"]
    outer, radius = interface + wall["wrap_thickness"], interface + offset
    a11, a12, a22, _ = stiffness[0]
    strain = radius**2 / (a22 - a12**2 / a11)
    liner_limit = yield_strength / (strain * (liner[2] - liner[1] * a12 / a11))
    wrap_limit = wrap_strength / (strain * (wrap[2] - wrap[1] * a12 / a11))
    disc_limit = 4 * yield_strength / (density * ((3 + poisson) * b**2 + (1 - poisson) * a**2))
    strength = np.minimum(np.minimum(liner_limit, wrap_limit), disc_limit)

    def moment(power):
        tube = density * (interface**power - b**power) + wall["wrap_density"] * (outer**power - interface**power)
        return 2 * np.pi / power * tube, 4 * np.pi / power * density * disc_inner_thickness * (b**power - a**power)

    tube_mass, disc_mass = moment(2)
    tube_energy, disc_energy = (0.5 * speed**2 * inertia for inertia in moment(4))
    t, circumference, square = terms(stiffness, radius, 1.0), np.pi * radius, radius**2

    def block(part):
        uu, rest, vw, minor, minors, cofactor, determinant = invariants(t, circumference / part)
        total, pairs = -(minor + minors + 4 * cofactor), (rest - 3 * uu - 4 * vw) * determinant
        mean, amplitude, angle = trigonometric(total, pairs, 3 * determinant * determinant)
        whirl = determinant / ((mean + amplitude * np.cos(angle)) * square)
        return np.sqrt(np.minimum(whirl, strength)), part * tube_mass + disc_mass, part * tube_energy + disc_energy

    shape = np.broadcast_shapes(length.shape, radius.shape)
    return dict(zip(OUTPUTS, in_blocks(block, length, shape, 3), strict=True))


CASES = (
    Case(
        "rotor limit, mass and energy",
        "rotor",
        {
            "length": np.linspace(0.2, 2.0, 1024),
            "liner_thickness": np.linspace(0.5e-3, 3e-3, 16),
            "wrap_thickness": np.linspace(0.2e-3, 4e-3, 256),
            "inner_radius": 0.07,
            "bore_radius": 0.015,
            "disc_inner_thickness": 5e-3,
            "speed": 3000.0,
            "yield_strength": 462e6,
            "wrap_strength": 1500e6,
            **WALL,
        },
        OUTPUTS,
        (Baseline("NumPy", by_numpy, 5, rtol=1e-7),),
    ),
)
