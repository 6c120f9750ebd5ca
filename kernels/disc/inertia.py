"""The mass and the moments of inertia of a conical disc. The disc takes these in."""

import math

from sweep.model import Model, Quantity, inline

model = Model("inertia")


@inline
def _cubic_mean(u0: float, u1: float, v0: float, v1: float) -> float:
    """The mean of u³v, where u and v each run linearly between two values."""
    first = ((4.0 * u0 + 3.0 * u1) * u0 + 2.0 * u1 * u1) * u0 + u1 * u1 * u1
    second = ((4.0 * u1 + 3.0 * u0) * u1 + 2.0 * u0 * u0) * u1 + u0 * u0 * u0
    return (v0 * first + v1 * second) / 20.0


@model.formula(
    Quantity("mass", "kg", "mass", "m"),
    Quantity("polar_inertia", "kg*m^2", "moment of inertia about the axis", "I_p"),
    Quantity("diametral_inertia", "kg*m^2", "moment of inertia about a diameter", "I_d"),
)
def mass_properties(
    _width: float,
    inner_radius: float,
    outer_radius: float,
    inner_thickness: float,
    outer_thickness: float,
    density: float,
) -> tuple[float, float, float]:
    """m = 2πρ∫hr dr, I_p = 2πρ∫hr³ dr and, about a diameter of the mid-plane, I_d = I_p/2 + (πρ/6)∫h³r dr."""
    a, b, h_a, h_b = inner_radius, outer_radius, inner_thickness, outer_thickness
    scale = 2.0 * math.pi * density * _width * b
    polar = scale * _cubic_mean(a, b, h_a, h_b)
    mass = scale * (h_a * (2.0 * a + b) + h_b * (a + 2.0 * b)) / 6.0
    return mass, polar, 0.5 * polar + scale * _cubic_mean(h_a, h_b, a, b) / 12.0
