"""The shell's matrices built straight from the strains and solved by general methods, in floats or in mpmath."""

import mpmath as mp
import numpy as np

WRAP = ("wrap_young_hoop", "wrap_young_axial", "wrap_shear", "wrap_poisson", "wrap_density")


def laminate(design, number=float):
    """The 6×6 stiffness about the neutral surface, divided by the mass per area."""
    d = {key: number(value) for key, value in design.items()}
    e, nu = d["young"], d["poisson"]
    layers = [(e, e, e / (2 + 2 * nu), nu, d["density"], -d["liner_thickness"], 0)]
    if d.get("wrap_thickness"):
        layers.append((*(d[key] for key in WRAP), 0, d["wrap_thickness"]))
    parts, mass = [], 0
    for hoop, axial, shear, major, density, low, high in layers:
        s = 1 - major**2 * axial / hoop
        q = [[axial / s, major * axial / s, 0], [major * axial / s, hoop / s, 0], [0, 0, shear]]
        parts.append((np.array(q), low, high))
        mass += density * (high - low)

    def moment(power, origin):
        return sum(q * ((high - origin) ** power - (low - origin) ** power) / power for q, low, high in parts)

    neutral = moment(2, 0)[0, 0] / moment(1, 0)[0, 0]
    a, b, c = (moment(power, neutral) for power in (1, 2, 3))
    return np.block([[a, b], [b, c]]) / mass


def strains(radius, kappa, n):
    r, zero = radius, 0 * kappa * n
    rows = [
        [-kappa, 0, 0],
        [0, n / r, 1 / r],
        [-n / r, kappa, 0],
        [0, 0, kappa**2],
        [0, n / r**2, n**2 / r**2],
        [n / (2 * r**2), 3 * kappa / (2 * r), 2 * kappa * n / r],
    ]
    return np.array([[entry + zero for entry in row] for row in rows])


def _exact(design, m, n):
    e = strains(mp.mpf(design["radius"]), m * mp.pi / design["length"], n)
    prestress = mp.matrix([[n * n, 0, 0], [0, n * n, 2 * n], [0, 2 * n, n * n]])
    return mp.matrix((e.T @ laminate(design, mp.mpf) @ e).tolist()), prestress


@mp.workdps(80)
def at_rest(design, m=None):
    stiffness, _ = _exact(design, int(m or design["mode_m"]), int(design["mode_n"]))
    return [float(mp.sqrt(root) / (2 * mp.pi)) for root in sorted(mp.eigsy(stiffness, eigvals_only=True))]


@mp.workdps(80)
def whirl(design):
    stiffness, prestress = _exact(design, 1, 1)
    inverse = mp.cholesky(stiffness) ** -1
    return float(1 / mp.sqrt(max(mp.eigsy(-inverse * prestress * inverse.T, eigvals_only=True))))


@mp.workdps(80)
def spinning(design):
    """Forward and backward frequency from the rotor, then from the ground. A complex root fails."""
    n, speed = int(design["mode_n"]), mp.mpf(design["speed"])
    stiffness, prestress = _exact(design, int(design["mode_m"]), n)
    companion = mp.zeros(6)
    companion[:3, 3:] = mp.eye(3)
    companion[3:, :3] = stiffness + speed**2 * prestress
    companion[4, 5] = companion[5, 4] = -2 * speed
    roots = sorted(mp.eig(companion, right=False), key=mp.re)
    assert all(abs(mp.im(root)) < 1e-25 * abs(roots[0]) for root in roots)
    third, fourth = mp.re(roots[2]), mp.re(roots[3])
    return [float(w / (2 * mp.pi)) for w in (-third, fourth, n * speed - third, fourth - n * speed)]


def spectrum(design, most_m, most_n):
    """The lowest frequency of every mode up to these, as [m − 1, n − 1]. Singular values keep the small ones."""
    kappa, n = np.ix_(np.arange(1, most_m + 1) * np.pi / design["length"], np.arange(1.0, most_n + 1))
    e = np.moveaxis(strains(design["radius"], kappa, n), (0, 1), (2, 3))
    return np.linalg.svd(np.linalg.cholesky(laminate(design)).T @ e, compute_uv=False)[..., -1] / (2 * np.pi)


def designs(seed, count, lengths=(0.02, 1e4), walls=(1e-5, 0.3), most_n=40):
    """Random shells over these ranges of L/R and h/R. A third have no wrap, and some wraps are unlike any real one."""
    rng = np.random.default_rng(seed)

    def spread(low, high):
        return np.exp(rng.uniform(np.log(low), np.log(high), count))

    radius, hoop = spread(0.01, 3), spread(1e10, 5e11)
    wall = radius * spread(*walls)
    wrap = wall * rng.uniform(0.01, 0.99, count) * (np.arange(count) % 3 > 0)
    return {
        "radius": radius,
        "length": radius * spread(*lengths),
        "liner_thickness": wall - wrap,
        "young": spread(2e9, 3e11),
        "poisson": rng.uniform(-0.5, 0.5, count),
        "density": spread(1000, 9000),
        "wrap_thickness": wrap,
        "wrap_young_hoop": hoop,
        "wrap_young_axial": hoop * spread(0.01, 3),
        "wrap_shear": hoop * spread(0.005, 1),
        "wrap_poisson": rng.uniform(0, 0.5, count),
        "wrap_density": spread(1200, 2500),
        "speed": spread(0.01, 3000) / radius,
        "mode_m": np.floor(spread(1, 8)),
        "mode_n": np.where(rng.random(count) < 0.5, rng.integers(0, 3, count), np.floor(spread(1, most_n))),
    }


def each(columns):
    return [
        {key: float(value) for key, value in zip(columns, row, strict=True)}
        for row in zip(*columns.values(), strict=True)
    ]
