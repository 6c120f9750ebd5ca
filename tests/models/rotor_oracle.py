"""The rotor's joint by slow, general means: hyperbolic functions, an ODE solver, and a dense search."""

import numpy as np
from scipy.integrate import solve_ivp

_POINTS = 4001


def _disc(a, b, inner, outer, young, poisson, power, load):
    """Radii, thicknesses, and two solutions (u, σ_r, σ_θ) with a free bore: one without the body force, one with it."""
    radii = np.geomspace(a or 1e-7 * b, b, _POINTS) if a else np.linspace(1e-7 * b, b, _POINTS)

    def thickness(r):
        return inner + (outer - inner) * (r - a) / (b - a)

    def rates(r, state, load):
        u, force = state
        radial = force / (r * thickness(r) ** power)
        hoop = young * u / r + poisson * radial
        return (radial - poisson * hoop) / young, thickness(r) ** power * (hoop - load * r * r)

    def solve(size, load):
        start = size * radii[0] / young, 0.0 if a else size * radii[0] * inner**power / (1 - poisson)
        tiny = 1e-14 * b / young, 1e-14 * b * inner**power
        u, force = solve_ivp(rates, radii[[0, -1]], start, "DOP853", radii, args=(load,), rtol=1e-10, atol=tiny).y
        radial = force / (radii * thickness(radii) ** power)
        return np.array([u, radial, young * u / radii + poisson * radial])

    return thickness(radii), solve(1.0, 0.0), solve(0.0, load) if load else None


def _mises(first, second):
    return np.sqrt(first**2 - first * second + second**2)


def joint_stresses(b, length, liner, wrap, a, inner, t, metal, fibre, plate):
    """The liner's, the disc's and the bond's stress at 1 rad/s.

    `metal` and `plate` are (E, ν, ρ), and `fibre` is (E₁, E₂, ν, ρ).
    """
    (young, nu, rho), (e1, e2, major, wrap_rho) = metal, fibre
    q, d = young / (1 - nu**2), 1 - major**2 * e2 / e1
    h, r = np.array([liner, wrap]), b + np.array([liner / 2, liner + wrap / 2])
    axial, cross, hoop = np.array([[q, e2 / d], [nu * q, major * e2 / d], [q, e1 / d]]) * h
    radius = axial @ r / axial.sum()
    rigidity = axial @ ((r - radius) ** 2 + h**2 / 12)
    k = (hoop / r).sum() / radius - cross.sum() ** 2 / (axial.sum() * radius**2)
    free = (np.array([rho, wrap_rho]) * h) @ r**2 / (radius * k)
    beta, between = (k / (4 * rigidity)) ** 0.25, length - 2 * t
    x = min(beta * between, 300)
    chi = np.array([np.cosh(x) + np.cos(x), np.sinh(x) - np.sin(x), np.cosh(x) - np.cos(x)]) / (np.sinh(x) + np.sin(x))
    wall = np.array([[chi[0] / beta**2, chi[1] / beta], [chi[1] / beta, 2 * chi[2]]]) / (2 * beta * rigidity)

    thickness, pulled, spun = _disc(a, b, inner, t, *plate[:2], 1, plate[2])
    pulled /= pulled[1, -1]
    spun -= spun[1, -1] * pulled
    bent = _disc(a, b, inner, t, *plate[:2], 3, 0.0)[1]
    bent /= bent[1, -1]
    k_r, k_b, ring = b * t / pulled[0, -1], b * t**3 / 12 / bent[0, -1], radius * k * t
    k_u, k_phi, e, s = k_r + ring, k_b + ring * t**2 / 12, t / 2, 0.7 * (12 * rigidity / q) ** (1 / 3)
    start = (k_r * spun[0, -1] + ring * free) / k_u
    rim = radius * np.array([[1 / k_u + e**2 / k_phi, -e / k_phi], [-e / k_phi, 1 / k_phi]])
    rim += np.array([[s**3 / 3, -(s**2) / 2], [-(s**2) / 2, s]]) / rigidity
    shear, moment = forces = np.linalg.solve(wall + rim, [start - free, 0])

    bond = k_r * (start - radius * shear / k_u - spun[0, -1]) / (b * t)
    bending = 6 * k_b * radius * (e * shear - moment) / (k_phi * b * t**2) * bent[1:] * thickness / t
    disc = max(_mises(*(spun[1:] + bond * pulled[1:] + side * bending)).max() for side in (1, -1))

    y, decay = np.linspace(0, min(between / 2, 12 / beta), 4 * _POINTS), (1 + 1j) * beta
    shape = np.exp(-decay * y) + np.exp(-decay * (between - y))
    wave = ((wall @ forces)[0] - 1j * moment / (2 * beta**2 * rigidity)) * shape / shape[0]
    w, curvature, z = free + wave.real, (decay**2 * wave).real, np.array([[b], [b + liner]]) - radius
    along, around = -cross.sum() / axial.sum() * w / radius - z * curvature, w / (radius + z)
    return q * _mises(along + nu * around, around + nu * along).max(), disc, bond
