"""The shell's frequencies beside NumPy: LAPACK's batched eigenvalues, and the faster roots of the polynomials.

The polynomials are formed from the rounded entries of K, which is quick and good to 1e-7 on these grids. The
baselines "with our algebra" take over those of the kernels' short cuts that serve NumPy as well.
"""

from functools import partial, reduce

import numpy as np

from bench.cases import Baseline, Case

WALL = {
    "young": 71.7e9,
    "poisson": 0.33,
    "density": 2810.0,
    "wrap_young_hoop": 181e9,
    "wrap_young_axial": 10.3e9,
    "wrap_shear": 7.17e9,
    "wrap_poisson": 0.28,
    "wrap_density": 1600.0,
}
WAVES = np.arange(1.0, 13.0)  # enough for the grid below
_BLOCK = 16384  # points


def layers(
    liner_thickness,
    wrap_thickness,
    young,
    poisson,
    density,
    wrap_young_hoop,
    wrap_young_axial,
    wrap_shear,
    wrap_poisson,
    wrap_density,
):
    """The two layers' moduli, the neutral offset, and the wall's A, B and D per mass, each as (11, 12, 22, 66)."""
    liner = young / (1 - poisson**2) * np.array([1, poisson, 1, (1 - poisson) / 2])
    d = 1 - wrap_poisson**2 * wrap_young_axial / wrap_young_hoop
    wrap = (wrap_young_axial / d, wrap_poisson * wrap_young_axial / d, wrap_young_hoop / d, wrap_shear)
    h1, h2 = liner_thickness, wrap_thickness
    offset = (wrap[0] * h2**2 - liner[0] * h1**2) / (2 * (wrap[0] * h2 + liner[0] * h1))
    mass, z1, z2 = density * h1 + wrap_density * h2, -h1 / 2 - offset, h2 / 2 - offset
    w1, w2 = h1 / mass, h2 / mass
    weights = ((w1, w2), (w1 * z1, w2 * z2), (w1 * (z1**2 + h1**2 / 12), w2 * (z2**2 + h2**2 / 12)))
    return liner, wrap, offset, [[p * u + q * v for p, q in zip(liner, wrap, strict=True)] for u, v in weights]


def terms(wall, radius, n):
    """K·R² in powers of k² = (κR)². None of it depends on the length."""
    a11, a12, a22, a66 = wall[0]
    _, b12, b22, b66 = (b / radius for b in wall[1])
    d11, d12, d22, d66 = (d / radius**2 for d in wall[2])
    n2 = n * n
    return (
        *(n2 * (a66 - b66 + d66 / 4), a11, n2 * (a22 + 2 * b22 + d22), a66 + 3 * b66 + 2.25 * d66),
        *(a22 + n2 * (2 * b22 + n2 * d22), 2 * b12 + n2 * (2 * d12 + 4 * d66), d11),
        *(-n * (a12 + b12 + a66 + b66 - 0.75 * d66), -a12 - n2 * (b12 + 2 * b66 - d66)),
        *(n * (a22 + b22 + n2 * (b22 + d22)), n * (b12 + d12 + 2 * b66 + 3 * d66)),
    )


def _entries(t, k):
    x = k * k
    return t[0] + x * t[1], t[2] + x * t[3], t[4] + x * (t[5] + x * t[6]), k * t[7], k * t[8], t[9] + x * t[10]


def invariants(t, k):
    """K_uu, K_vv + K_ww, K_vw, the minor of V and W, the sum of the other two, the cofactor of K_vw, and det K."""
    uu, vv, ww, uv, uw, vw = _entries(t, k)
    minor, uv2, uw2, both, rest = vv * ww - vw * vw, uv * uv, uw * uw, uv * uw, vv + ww
    determinant = uu * minor + 2 * both * vw - uv2 * ww - uw2 * vv
    return uu, rest, vw, minor, uu * rest - uv2 - uw2, both - uu * vw, determinant


def trigonometric(total, pairs, product):
    """The roots of y³ − total·y² + pairs·y − product are mean + amplitude·cos(angle + 2πj/3)."""
    mean = total * (1 / 3)
    square = mean * mean
    p = square - pairs * (1 / 3)
    scale = np.sqrt(p)
    return mean, 2 * scale, np.arccos((mean * (square - 0.5 * pairs) + 0.5 * product) / (p * scale)) * (1 / 3)


def in_blocks(function, lengths, shape, count):
    """Apply `function` to a few lengths at a time. Length is the first axis of the grid."""
    results = np.empty((count, *shape))
    rows = max(1, _BLOCK * shape[0] // results[0].size)
    for start in range(0, shape[0], rows):
        for result, value in zip(results, function(lengths[start : start + rows]), strict=True):
            result[start : start + rows] = value
    return results


def _matrix(entries):
    uu, vv, ww, uv, uw, vw = np.broadcast_arrays(*entries)
    return np.stack([uu, uv, uw, uv, vv, vw, uw, vw, ww], axis=-1).reshape(*uu.shape, 3, 3)


def _roots_by_cubic(t, k):
    uu, rest, _, minor, minors, _, determinant = invariants(t, k)
    return _solve(uu + rest, minor + minors, determinant)


def _solve(total, pairs, determinant):
    mean, amplitude, angle = trigonometric(total, pairs, determinant)
    top = mean + amplitude * np.cos(angle)
    centre, product = 0.5 * (total - top), determinant / top
    middle = centre + np.sqrt(centre * centre - product)
    return product / middle, middle, top


def _polynomials(t):
    """The cubic's three invariants in rising powers of k², so that a length costs only Horner's rule."""
    u0, u1, v0, v1, w0, w1, w2, uv, uw, c0, c1 = t
    g = v0 * w0 - c0 * c0, v0 * w1 + v1 * w0 - 2 * c0 * c1, v0 * w2 + v1 * w1 - c1 * c1, v1 * w2
    h = 2 * uv * uw * c0 - uv**2 * w0 - uw**2 * v0, 2 * uv * uw * c1 - uv**2 * w1 - uw**2 * v1, -(uv**2) * w2
    r0, r1 = v0 + w0, v1 + w1
    pairs = g[0] + u0 * r0, g[1] + u0 * r1 + u1 * r0 - uv**2 - uw**2, g[2] + u0 * w2 + u1 * r1, g[3] + u1 * w2
    determinant = u0 * g[0], *(u0 * g[j + 1] + u1 * g[j] + h[j] for j in range(3)), u1 * g[3]
    return (u0 + r0, u1 + r1, w2), pairs, determinant


def _roots_by_polynomials(polynomials, k):
    return _solve(*(reduce(lambda value, c: value * (k * k) + c, terms[::-1]) for terms in polynomials))


def _roots_by_eigvalsh(t, k):
    return np.moveaxis(np.linalg.eigvalsh(_matrix(_entries(t, k))), -1, 0)


def _at_rest(roots, prepare=tuple):
    def baseline(length, radius, mode_n, **wall):
        t = terms(layers(**wall)[3], radius, mode_n)
        shape = np.broadcast_shapes(length.shape, t[0].shape)
        t = prepare(t)

        def block(part):
            return [np.sqrt(root) * (1 / (2 * np.pi * radius)) for root in roots(t, np.pi * radius / part)]

        return dict(zip(("frequency_1", "frequency_2", "frequency_3"), in_blocks(block, length, shape, 3), strict=True))

    return baseline


def _waves_by_newton(t, k, n, spin, second_order=False):
    """Four Newton steps on the sextic in the frequency seen from the ground, from a quadratic that follows the wave.

    With that quadratic right to second order, one step is enough for 1e-7 on this grid.
    """
    uu, rest, vw, minor, minors, cofactor, determinant = invariants(t, k)
    at_rest = _roots_by_cubic(t, k)[0]
    n2, square = n * n, spin * spin
    c1 = spin * (-2 * n * (minor + minors) - 4 * cofactor)
    c2 = square * (4 * (n2 * (uu + rest) - uu - 2 * n * vw)) - (minor + minors)
    c3 = spin * (4 * n * (uu + rest) - 4 * vw - 8 * n * (n2 - 1) * square)
    c4, c5 = uu + rest - (12 * n2 - 4) * square, -6 * n * spin
    if second_order:
        slope = (2 * (uu + rest) - 3 * at_rest) * at_rest - (minor + minors)
        drift = -2 * (cofactor + vw * at_rest) / slope
        inertia = 4 * (drift * (drift * (uu + rest - 3 * at_rest) + 2 * vw) - (uu - at_rest)) / slope
        inverse = 1 / (1 + inertia * square)
        half, at_rest = spin * (n + drift) * inverse, at_rest * inverse
    else:
        half = spin * (n + 2 * cofactor / (minor + minors))
    start = np.sqrt(half * half + at_rest)
    for y in (-half - start, start - half):
        for _ in range(1 if second_order else 4):
            value, slope = c5 - y, -1.0
            for c in (c4, c3, c2, c1, determinant):
                slope = slope * y + value
                value = value * y + c
            y -= value / slope
        yield y


def _waves_by_eigvalsh(t, k, n, spin):
    """With K = LLᵀ, the frequencies seen from the ground are the eigenvalues of [[0, Lᵀ], [L, −2·spin·(nI + C)]]."""
    factor = np.linalg.cholesky(_matrix(_entries(t, k)))
    system = np.zeros((*np.broadcast_shapes(factor.shape[:-2], spin.shape), 6, 6))
    system[..., 3:, :3] = factor
    system[..., 3, 3] = system[..., 4, 4] = system[..., 5, 5] = -2 * n * spin
    system[..., 5, 4] = -2 * spin
    roots = np.linalg.eigvalsh(system)
    return roots[..., 2], roots[..., 3]


def _spinning(waves):
    def baseline(length, radius, mode_n, speed, **wall):
        t = terms(layers(**wall)[3], radius, mode_n)
        shape = np.broadcast_shapes(length.shape, mode_n.shape, speed.shape)
        passing, hertz = mode_n * speed * radius, 1 / (2 * np.pi * radius)

        def block(part):
            forward, backward = waves(t, np.pi * radius / part, mode_n, speed * radius)
            return (forward + passing) * -hertz, (backward + passing) * hertz

        return dict(zip(("forward_frequency", "backward_frequency"), in_blocks(block, length, shape, 2), strict=True))

    return baseline


def _polish(total, pairs, determinant, root):
    for _ in range(3):
        inner = total - root
        slope = pairs - root * inner
        root = root + (determinant - root * slope) / (slope - root * (inner - root))
    return root


def lowest_by_numpy(length, radius, **wall):
    """It takes m = 1 and n ≤ 12 on trust, ranks them by two terms of a series, and polishes the winner.

    Where another n comes near enough to upset that ranking, it solves every cubic.
    """
    t = terms(layers(**wall)[3], radius, WAVES[:, None])

    def block(part):
        uu, rest, _, minor, minors, _, determinant = invariants(t, np.pi * radius / part[..., None])
        total, pairs = uu + rest, minor + minors
        root = determinant / pairs
        root *= 1 + root * total / pairs
        best = root.argmin(axis=1)[:, None]
        cubics = (total, pairs, determinant)
        least = _polish(*(np.take_along_axis(a, best, 1) for a in (*cubics, root)))
        i, j = np.nonzero((root < least).sum(axis=1) > 1)
        roots = _polish(*(a[i, :, j] for a in (*cubics, root)))
        least[i, 0, j], best[i, 0, j] = roots.min(axis=1), roots.argmin(axis=1)
        return np.sqrt(least[:, 0]) / (2 * np.pi * radius), best[:, 0] + 1.0

    shape = np.broadcast_shapes(length.shape, wall["wrap_thickness"].shape)
    return dict(zip(("lowest_frequency", "n"), in_blocks(block, length, shape, 2), strict=True))


_FIXED = {"radius": 0.1, "liner_thickness": 1e-3, **WALL}
_LENGTHS = np.linspace(0.2, 2.0, 1024)
_WRAPS = np.linspace(0.0, 4e-3, 1024)

CASES = (
    Case(
        "shell frequencies at rest",
        "shell",
        {"length": _LENGTHS, "mode_n": np.arange(1.0, 5.0), "wrap_thickness": _WRAPS, **_FIXED},
        ("frequency_1", "frequency_2", "frequency_3"),
        (
            Baseline("NumPy, trigonometric roots", _at_rest(_roots_by_cubic), 5, rtol=1e-7),
            Baseline("NumPy with our algebra", _at_rest(_roots_by_polynomials, _polynomials), None, rtol=1e-7),
            Baseline("batched eigvalsh", _at_rest(_roots_by_eigvalsh), 5, rtol=1e-7),
        ),
    ),
    Case(
        "shell travelling waves",
        "shell",
        {
            "length": _LENGTHS[::2],
            "mode_n": np.arange(1.0, 5.0),
            "speed": np.linspace(0.0, 800.0, 1024),
            "wrap_thickness": 2e-3,
            **_FIXED,
        },
        ("forward_frequency", "backward_frequency"),
        (
            Baseline("NumPy, Newton's method", _spinning(_waves_by_newton), 5, rtol=1e-7),
            Baseline("NumPy with our algebra", _spinning(partial(_waves_by_newton, second_order=True)), None, 1e-7),
            Baseline("batched eigvalsh", _spinning(_waves_by_eigvalsh), 5, rtol=1e-7),
        ),
    ),
    Case(
        "shell lowest frequency",
        "shell",
        {"length": _LENGTHS, "wrap_thickness": _WRAPS, **_FIXED},
        ("lowest_frequency", "n"),
        (Baseline("NumPy over n = 1…12", lowest_by_numpy, 5, rtol=1e-7),),
    ),
)
