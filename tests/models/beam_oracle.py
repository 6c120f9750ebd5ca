"""The beam's differential equations, solved by the box scheme on two fine grids and Richardson's extrapolation.

It shares nothing with the model: no elements, no energy, and ARPACK for the eigenvalues. With u = (w, v), the slope φ,
the moment M and the shear force Q, the equations are u′ = φ, φ′ = EI⁻¹M, M′ = Nφ − Q and Q′ = −m(p²u + ω²(0, v)).
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, eigs, splu

_IN_PLANE = np.diag([0.0, 1.0])


class Blade:
    """Takes the keywords of `sweep.evaluate`, in SI, and works in units of the length and the mean section."""

    def __init__(self, stations, length, root_radius=0.0, speed=0.0, pitch=0.0, tip_mass=0.0, **more):
        self.stations, self.more = {name: np.asarray(column, float) for name, column in stations.items()}, more
        self.pitch, self.root, self.units = pitch, root_radius / length, (1.0, 1.0)
        mass, flap, _ = self.section(np.linspace(0, 1, 101))
        self.units = mass.mean(), 1 / np.median(1 / flap)
        self.circular = np.sqrt(self.units[1] / (self.units[0] * length**4))
        self.spin, self.tip = (speed / self.circular) ** 2, tip_mass / (self.units[0] * length)

    def column(self, name, x):
        return np.interp(x, self.stations["position"], self.stations.get(name, 0 * self.stations["position"]))

    def section(self, x):
        if "width" in self.stations:
            b, d, young = self.column("width", x), self.column("depth", x), self.more["young"]
            found = self.more["density"] * b * d, young * b * d**3 / 12, young * d * b**3 / 12
        else:
            found = [self.column(name, x) for name in ("mass_per_length", "flap_stiffness", "edge_stiffness")]
        factors = [self.more.get(f"{name}_factor", 1) for name in ("mass", "flap", "edge")]
        return np.array(found) * np.array(factors)[:, None] / np.array([*self.units, self.units[1]])[:, None]

    def cells(self, x):
        """The lengths of the cells between the nodes x, and the section and the tension in their middles."""
        h, middle = np.diff(x), (x[1:] + x[:-1]) / 2
        mass, flap, edge = self.section(middle)
        pull = h * mass * (self.root + middle)
        tension = self.spin * (np.cumsum(pull[::-1])[::-1] - pull / 2 + self.tip * (self.root + 1))
        return h, mass, flap, edge, tension

    def grid(self, value, step):
        """Halve cells until the waves of this eigenvalue, the twist and the section's log move by `step` in each."""
        x = np.union1d(self.stations["position"], np.linspace(0, 1, 65) + 1e-4 * np.sin(np.linspace(0, 1, 65) * 9) ** 2)
        x = x[x <= 1]
        while True:
            h, mass, flap, edge, tension = self.cells(x)
            least = np.minimum(flap, edge)
            waves = h * (np.sqrt(tension / least) + (mass * (value + self.spin) / least) ** 0.25)
            change = abs(np.diff(np.log(self.section(x)))).max(axis=0) + abs(np.diff(self.column("twist", x)))
            coarse = (np.maximum(waves, change / 2) > step) & (h > 1e-13)
            if not coarse.any():
                return x
            x = np.union1d(x, (x[:-1] + h / 2)[coarse])

    def solve(self, x, count, family):
        """The lowest eigenvalues, and the flap fractions."""
        h, mass, flap, edge, tension = self.cells(x)
        angle = (self.column("twist", x[:-1] + h / 2) + self.pitch) * (family == "coupled")
        c, s = np.cos(angle), np.sin(angle)
        stiffness = [
            [flap * c * c + edge * s * s, (edge - flap) * c * s],
            [(edge - flap) * c * s, flap * s * s + edge * c * c],
        ]
        rates, inertia = np.zeros((2, len(h), 8, 8))
        rates[:, 0:2, 2:4], rates[:, 4:6, 6:8] = np.eye(2), -np.eye(2)
        rates[:, 2:4, 4:6] = np.linalg.inv(np.moveaxis(stiffness, -1, 0))
        rates[:, 4:6, 2:4] = tension[:, None, None] * np.eye(2)
        rates[:, 6:8, 0:2] = -self.spin * mass[:, None, None] * _IN_PLANE
        inertia[:, 6:8, 0:2] = -mass[:, None, None] * np.eye(2)
        end, end_inertia = np.eye(8)[4:], np.zeros((4, 8))
        end[2:, :2], end_inertia[2:, :2] = -self.tip * self.spin * _IN_PLANE, self.tip * np.eye(2)
        half = h[:, None, None] / 2
        kept = {"coupled": slice(None), "flap": slice(0, None, 2), "edge": slice(1, None, 2)}[family]
        left = _chain(np.eye(8)[:4], -np.eye(8) - half * rates, np.eye(8) - half * rates, end)[kept, kept]
        right = _chain(np.zeros((4, 8)), half * inertia, half * inertia, end_inertia)[kept, kept]
        factors = splu(left.tocsc(), permc_spec="NATURAL")

        def respond(y):  # a second pass removes the rounding that a great contrast leaves
            found = factors.solve(load := right @ y)
            return found + factors.solve(load - left @ found)

        operator = LinearOperator(left.shape, respond, dtype=float)
        inverses, shapes = eigs(operator, count + 2, v0=np.cos(np.arange(left.shape[0])), tol=1e-12)
        order = np.argsort(-inverses.real)[:count]
        if family != "coupled":
            return 1 / inverses.real[order], np.full(count, float(family == "flap"))
        u = shapes[:, order].reshape(len(x), 8, count)[:, :2]
        energy = np.tensordot(h * mass, abs(u[1:] + u[:-1]) ** 2 / 4, 1) + self.tip * abs(u[-1]) ** 2
        return 1 / inverses.real[order], energy[0] / energy.sum(axis=0)

    def modes(self, count, family="coupled", step=0.1):
        """The lowest frequencies in Hz, and their flap fractions."""
        x = self.grid(self.solve(self.grid(0, 0.5), count, family)[0][-1], step)
        coarse = np.array(self.solve(x, count, family))
        values, fractions = (
            4 * np.array(self.solve(np.union1d(x, x[:-1] + np.diff(x) / 2), count, family)) - coarse
        ) / 3
        return self.circular * np.sqrt(values) / (2 * np.pi), fractions


def _chain(first, inner, outer, last):
    """Four equations at the root, eight between each two nodes, and four at the tip."""
    cells = len(inner)
    blocks = np.stack([inner, outer], axis=1).reshape(-1, 8, 8)
    body = sparse.bsr_array((blocks, (np.arange(2 * cells) + 1) // 2, 2 * np.arange(cells + 1)))
    ends = [sparse.kron(sparse.eye_array(1, cells + 1, k=at), block) for at, block in ((0, first), (cells, last))]
    matrix = sparse.vstack([ends[0], body, ends[1]], format="csr")
    matrix.eliminate_zeros()
    return matrix


KINDS = ("rough", "steps", "lumps", "hinges", "rectangles", "round", "kinked")


def hard_design(kind, count, seed, fastest=100.0):
    """A blade with `count` stations, at a speed of up to `fastest` times √(F/mL⁴)."""
    rng = np.random.default_rng(seed)
    x = np.sort(np.r_[0, rng.random(count - 2), 1])

    def noise(spread):
        return np.exp(rng.normal(0, spread, count) - rng.uniform(0, 3) * x)

    mass, flap, twist = noise(0.5), noise(0.7), rng.uniform(-1.5, 1.5) * (1 - x)
    edge = flap * noise(0.5) * 10 ** rng.uniform(0, 3.5)
    if kind in ("steps", "lumps", "hinges"):  # each second interval is very short, and the others are uniform
        x[2:-1:2] = x[1:-2:2] + np.diff(x)[1:-1:2] * 10 ** rng.uniform(-8, -2)
        mass, flap, edge, twist = (column[np.arange(count) // 2 * 2] for column in (mass, flap, edge, twist))
    if kind in ("lumps", "hinges"):
        for at in 2 * rng.integers(0, count // 2, 3):
            if 0 < at < count - 3:
                x[at + 1 : at + 3] = x[at] + (x[at + 1 : at + 3] - x[at]) * 10 ** rng.uniform(-3, -1)
            column, power = (mass, 1) if kind == "lumps" else (flap, -1)
            column[at : at + 2] *= 10 ** (power * rng.uniform(1, 4))
    if kind == "round":
        edge = flap * (1 + rng.choice([0, 1e-9, 1e-7, 1e-5, 1e-3]))
    if kind == "kinked":
        twist = rng.uniform(-1, 1, count)
    x = np.maximum.accumulate(x - 1e-12 * np.arange(count)) + 1e-12 * np.arange(count)
    length = 10 ** rng.uniform(-1.5, 1.5)
    design = {"stations": {"position": np.minimum(x, 1), "twist": twist}, "length": length}
    if kind == "rectangles":
        width, depth = length * noise(0.3) / 10, length * noise(0.3) / 100
        depth[-1] *= 10 ** rng.uniform(-2, 0)
        design["stations"] |= {"width": width, "depth": depth}
        design |= {"young": 2e11, "density": 7800.0}
        mass, flap = 7800 * width * depth, 2e11 * width * depth**3 / 12
    else:
        design["stations"] |= {"mass_per_length": mass, "flap_stiffness": flap, "edge_stiffness": edge}
    circular = np.sqrt(1 / np.trapezoid(1 / np.maximum(flap, flap[:-1].min()), x) / np.trapezoid(mass, x) / length**4)
    return design | {
        "root_radius": length * rng.choice([0, 0.05, 3]) * rng.random(),
        "speed": circular * rng.choice([0, 1, 1, 1]) * fastest * 10 ** rng.uniform(-2.5, 0),
        "pitch": rng.choice([0, rng.uniform(-1.6, 1.6)]),
        "tip_mass": length * np.trapezoid(mass, x) * rng.choice([0, 10 ** rng.uniform(-2, 2)]),
        **{f"{name}_factor": 1.0 if kind == "round" else rng.uniform(0.5, 2) for name in ("mass", "flap", "edge")},
    }
