"""The disc beside NumPy: unit solutions for all shapes at once, then broadcast over the loads."""

import numpy as np

from bench.cases import Baseline, Case

_STEPS, _TERMS, _BLOCK = 12, 20, 2048


def _series(x, h, dx, dh, poisson, radial, stretch, spin):
    """The coefficients of σ_r and of σ_θ − νσ_r about (x, h), for τ = 1 at (x + dx, h + dh)."""
    dx, dh, load = dx / x, dh / h, spin * x * x
    force = [load, load * (2 * dx + dh), load * dx * (dx + 2 * dh), load * dx * dx * dh]
    resultant, earlier, terms = radial, 0.0, [(radial, stretch)]
    for k in range(_TERMS):
        factor = dx / (k + 1)
        resultant = stretch + dh * earlier - (1 - poisson + k) * resultant
        resultant = factor * (resultant - force[k] if k < 4 else resultant)
        earlier, stretch = stretch, factor * ((1 - poisson**2) * radial - (1 + poisson + k) * stretch)
        radial = resultant - dh * radial
        terms.append((radial, stretch))
    return terms


def _nodes(bore, taper):
    """Radius and thickness at steps even in log(x/h), as few as these grids need for 1e-9."""
    slope = (taper - 1) / (1 - bore)
    w = bore * (1 / (taper * bore)) ** np.linspace(0, 1, _STEPS + 1)[:, None]
    x = w * (1 - slope * bore) / (1 - slope * w)
    return x, 1 + slope * (x - bore)


def _unit_solutions(bore, taper, poisson):
    """Hoop stress at the bore and at the rim, for unit spin and for a unit pressure on the bore, by shooting."""
    x, h = _nodes(bore, taper)
    spin = np.array([[1.0], [0.0], [0.0]])
    radial, stretch = np.array([[0.0], [-1.0], [0.0]]), np.array([[0.0], [poisson], [1.0]])
    for i in range(_STEPS):
        terms = _series(x[i], h[i], x[i + 1] - x[i], h[i + 1] - h[i], poisson, radial, stretch, spin)
        radial, stretch = (sum(column) for column in zip(*terms, strict=True))
    at_bore = -radial[:2] / radial[2]
    return np.concatenate([at_bore, stretch[:2] + at_bore * stretch[2]])


def _cone(inner_radius, outer_thickness, outer_radius, inner_thickness, young, poisson, density, speed, **given):
    """Takes the greatest stress to be at the bore, as it is on these grids: the baseline searches nothing."""
    bore, taper = np.broadcast_arrays(inner_radius / outer_radius, outer_thickness / inner_thickness)
    shape, bore, taper = bore.shape, bore.ravel(), taper.ravel()
    blocks = [
        _unit_solutions(bore[i : i + _BLOCK], taper[i : i + _BLOCK], poisson) for i in range(0, bore.size, _BLOCK)
    ]
    bore_spin, bore_pressed, rim_spin, rim_pressed = np.concatenate(blocks, axis=1).reshape(4, *shape)
    spin, compliance = density * (speed * outer_radius) ** 2, outer_radius / young
    if "inner_pressure" not in given:
        return {
            "max_mises_stress": bore_spin * spin,
            "outer_displacement": compliance * rim_spin * spin,
            "yield_speed": np.sqrt(given["yield_strength"] / (density * outer_radius**2) / bore_spin),
        }
    pressure = given["inner_pressure"]
    hoop = bore_spin * spin + bore_pressed * pressure
    return {
        "max_mises_stress": np.sqrt(hoop * (hoop + pressure) + pressure**2),
        "outer_displacement": compliance * rim_spin * spin + compliance * rim_pressed * pressure,
    }


def _along_radius(inner_radius, outer_thickness, position, outer_radius, inner_thickness, poisson, density, speed, **_):
    """Horner's rule on each step's series, whose coefficients are repeated for the positions within that step."""
    bore, taper = np.broadcast_arrays(inner_radius / outer_radius, outer_thickness / inner_thickness)
    shape, bore, taper, position = bore.shape[:2], bore.ravel(), taper.ravel(), position.ravel()
    x, h = _nodes(bore, taper)
    radial, stretch, steps = 0 * bore, _unit_solutions(bore, taper, poisson)[0], []
    for i in range(_STEPS):
        steps.append(np.array(_series(x[i], h[i], x[i + 1] - x[i], h[i + 1] - h[i], poisson, radial, stretch, 1.0)))
        radial, stretch = steps[-1].sum(axis=0)
    terms = density * (speed * outer_radius) ** 2 * np.stack(steps, axis=-1)
    hoop, edges = terms[:, 1] + poisson * terms[:, 0], ((x - bore) / (1 - bore)).T
    counts = np.diff(np.searchsorted(position, edges[:, 1:-1]), prepend=0, append=position.size)
    result = np.zeros((2, bore.size, position.size))
    for start in range(0, bore.size, 32):
        part = slice(start, start + 32)
        times, (radial, total) = counts[part].ravel(), (each[part].ravel() for each in result)
        offset = np.tile(position, len(bore[part])) - edges[part, :-1].ravel().repeat(times)
        offset /= np.diff(edges[part]).ravel().repeat(times)
        for k in range(_TERMS, -1, -1):
            for value, coefficients in ((radial, terms[k, 0]), (total, hoop[k])):
                value *= offset
                value += coefficients[part].ravel().repeat(times)
    return dict(zip(("radial_stress", "hoop_stress"), result.reshape(2, *shape, -1), strict=True))


def _shapes(bores, tapers):
    return {"inner_radius": np.linspace(0.04, 0.15, bores), "outer_thickness": np.linspace(0.01, 0.039, tapers)}


_FIXED = {"outer_radius": 0.3, "inner_thickness": 0.04, "young": 2.05e11, "poisson": 0.29, "density": 7850.0}
_OUTPUTS = ("max_mises_stress", "outer_displacement", "yield_speed")
_NUMPY = (Baseline("NumPy series", _cone, 5),)

CASES = [
    Case(
        "disc shapes", "disc", _shapes(400, 250) | _FIXED | {"speed": 900.0, "yield_strength": 7.1e8}, _OUTPUTS, _NUMPY
    ),
    Case(
        "disc shapes and speeds",
        "disc",
        _shapes(100, 100) | {"speed": np.linspace(0, 1200, 1000)} | _FIXED | {"yield_strength": 7.1e8},
        _OUTPUTS,
        _NUMPY,
        memory_bound=True,
    ),
    Case(
        "disc shapes and positions",
        "disc",
        _shapes(60, 60) | {"position": np.linspace(0.01, 0.99, 500), "speed": 900.0} | _FIXED,
        ("radial_stress", "hoop_stress"),
        (Baseline("NumPy series", _along_radius, 5, rtol=1e-8),),
    ),
    Case(
        "disc shapes and pressures",
        "disc",
        _shapes(100, 100) | {"inner_pressure": np.linspace(1e6, 1e8, 15), "speed": np.linspace(0, 1200, 40)} | _FIXED,
        _OUTPUTS[:2],
        _NUMPY,
    ),
]
