"""The rotor with its joint beside NumPy, on a grid of lengths by walls, short enough for each end to feel the other.

NumPy works out all that it can once for each wall, takes the flat discs in closed form, and goes through the grid in
cache-sized blocks. It samples the liner by one matrix product and polishes the best sample of each face. That is good
to 1e-5 on this grid, though not for a wall as short as its bending waves.
"""

import numpy as np

from bench.cases import Baseline, Case
from bench.models.shell import WALL, in_blocks, invariants, layers, terms, trigonometric

OUTPUTS = ("limit_speed", "liner_mises_stress", "mass", "stored_energy")
_STEP = 0.4
_DISTANCES = _STEP * np.arange(11)
_FALLING, _RISING = np.exp(-(1 + 1j) * _DISTANCES), np.exp((1 + 1j) * _DISTANCES)
_WAVES = np.array([_FALLING, 1j * _FALLING, _RISING, 1j * _RISING, np.ones(11)]).T
_REAL, _IMAGINARY = _WAVES.real.copy(), _WAVES.imag.copy()


def _crest(form, w, v, near, far):
    """The greatest of the form a·w² + b·w·v + c·v² along one face: the best sample past the disc, and a Taylor step."""
    a, b, c = form
    values = w * (a * w + b * v) + c * v * v
    best = values[1:].argmax(axis=0) + 1
    near, far = near * _FALLING[best], far * _RISING[best]
    wave, slope = near + far, (far - near) * (1 + 1j)
    for last in (False, True):
        w, v, dw, dv = 1 + wave.real, wave.imag, slope.real, slope.imag
        by_w, by_v = 2 * a * w + b * v, 2 * c * v + b * w
        first, half_second = by_w * dw + by_v * dv, dw * (a * dw + b * dv) + c * dv * dv + by_v * wave.real - by_w * v
        move = np.clip(first / np.maximum(-2 * half_second, 1e-30), -0.5 * _STEP, 0.5 * _STEP)
        if last:
            return np.maximum(values[0], 0.5 * (by_w * w + by_v * v) + move * (first + half_second * move))
        square = move * move
        even, odd = 1 - square * square / 6 + 1j * square, move * (1 + square * (1j / 3))
        wave, slope = even * wave + odd * slope, even * slope + 2j * odd * wave
    return None


def _joint(b, a, t, radius, stiffness, liner, wrap, wall):
    """A function of the length that gives the liner's and the discs' greatest σ_v² at 1 rad/s."""
    young, nu, rho, h1, h2 = (wall[key] for key in ("young", "poisson", "density", "liner_thickness", "wrap_thickness"))
    r1, r2, mass = b + h1 / 2, b + h1 + h2 / 2, rho * h1 + wall["wrap_density"] * h2
    contraction, rigidity = stiffness[0][1] / stiffness[0][0], stiffness[2][0] * mass
    k = (liner[2] * h1 / r1 + wrap[2] * h2 / r2 - stiffness[0][1] * mass * contraction / radius) / radius
    free, beta = (rho * h1 * r1**2 + wall["wrap_density"] * h2 * r2**2) / (radius * k), (k / (4 * rigidity)) ** 0.25
    at_rim, at_bore = (b * b + a * a) / (b * b - a * a), 2 * b * b / (b * b - a * a)
    spun_rim, spun_bore = (rho * ((3 + nu) * far**2 + (1 - nu) * near**2) / 4 for near, far in ((b, a), (a, b)))
    k_r, ring, e, s = young * t / (at_rim - nu), radius * k * t, t / 2, 0.7 * np.cbrt(12 * rigidity / liner[0])
    k_u, mismatch = k_r + ring, free - b * spun_rim / young
    tilt = radius / (k_u * t * t / 12)
    j11, j12 = radius / k_u + e * e * tilt + s**3 / (3 * rigidity), -e * tilt - s * s / (2 * rigidity)
    j22, gap, s22 = tilt + s / rigidity, -k_r * mismatch / k_u, 1 / (beta * rigidity)
    s12, s11 = s22 / (2 * beta), s22 / (2 * beta**2)
    pull_free, pull_by, bend_by = -gap * ring / (b * t), -k_r * radius / (k_u * b * t), k_r * tilt / (2 * b)
    forms = []
    for r in (b, b + h1):
        axial, hoop, bending = -contraction * free / radius, free / r, 2 * beta**2 * free * (r - radius)
        x, y, z = liner[0] * (axial + nu * hoop), liner[0] * (hoop + nu * axial), liner[0] * bending
        forms.append((x * x - x * y + y * y, z * ((2 - nu) * x + (2 * nu - 1) * y), z * z * (1 - nu + nu * nu)))

    def stresses(length):
        x = beta * (length - 2 * t)
        fall = np.exp(-x)
        angle = x.astype(np.float32)  # enough, as the far end's part is small
        cos, sin, square = fall * np.cos(angle), fall * np.sin(angle), 0.5 * fall * fall
        scale = 1 / (0.5 - square + sin)
        w11, w12 = s11 * (0.5 + square + cos) * scale, s12 * (0.5 - square - sin) * scale
        f11, f12, f22 = w11 + j11, w12 + j12, s22 * (0.5 + square - cos) * scale + j22
        scale = gap / (f11 * f22 - f12 * f12)
        shear, moment = scale * f22, -scale * f12
        pull = pull_free + pull_by * shear
        worst = pull + np.abs(bend_by * (e * shear - moment))  # on this grid the shell pulls, and the bore governs
        reflected = cos - 1j * sin
        near = (w11 * shear + w12 * moment - 1j * (s12 * moment)) / (free * (1 + reflected))
        far = near * reflected
        parts = np.stack([near.real, near.imag, far.real, far.imag, np.ones_like(x)]).reshape(5, -1)
        w, v = ((waves @ parts).reshape(-1, *x.shape) for waves in (_REAL, _IMAGINARY))
        return np.maximum(*(_crest(form, w, v, near, far) for form in forms)), spun_bore + at_bore * worst

    return stresses


def by_numpy(length, inner_radius, bore_radius, disc_inner_thickness, speed, yield_strength, wrap_strength, **wall):
    liner, wrap, offset, stiffness = layers(**wall)
    density, a, b = wall["density"], bore_radius, inner_radius
    interface = b + wall["liner_thickness"]
    outer, radius = interface + wall["wrap_thickness"], interface + offset
    a11, a12, a22, _ = stiffness[0]
    wrap_limit = wrap_strength * (a22 - a12**2 / a11) / (radius**2 * (wrap[2] - wrap[1] * a12 / a11))
    joint = _joint(b, a, disc_inner_thickness, radius, stiffness, liner, wrap, wall)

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
        liner_squared, disc_stress = joint(part)
        liner_stress = np.sqrt(liner_squared)
        limit = np.minimum(np.minimum(whirl, wrap_limit), yield_strength / np.maximum(liner_stress, disc_stress))
        return np.sqrt(limit), liner_stress * speed**2, part * tube_mass + disc_mass, part * tube_energy + disc_energy

    shape = np.broadcast_shapes(length.shape, radius.shape)
    return dict(zip(OUTPUTS, in_blocks(block, length, shape, 4), strict=True))


CASES = (
    Case(
        "rotor limit, liner stress, mass and energy",
        "rotor",
        {
            "length": np.linspace(0.16, 0.3, 512),
            "liner_thickness": np.linspace(1e-3, 3e-3, 16),
            "wrap_thickness": np.linspace(0.2e-3, 3e-3, 256),
            "inner_radius": 0.07,
            "bore_radius": 0.015,
            "disc_inner_thickness": 5e-3,
            "speed": 3000.0,
            "yield_strength": 462e6,
            "wrap_strength": 1500e6,
            **WALL,
        },
        OUTPUTS,
        (Baseline("NumPy", by_numpy, 5, rtol=1e-5),),
    ),
)
