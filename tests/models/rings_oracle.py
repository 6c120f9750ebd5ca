"""A stack of rings by Chebyshev collocation, in u and the three stresses, with nothing eliminated from the equations.

Each part is cut into pieces that keep well away from r = 0 and h = 0, and one sparse system holds them all.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.polynomial import chebyshev, legendre
from scipy import optimize, sparse
from scipy.sparse.linalg import splu

TERMS = 19
U, RADIAL, HOOP, AXIAL = range(4)
GPA = 1e9
_SLOPE = np.vstack([chebyshev.chebder(np.eye(TERMS)), np.zeros(TERMS)])
_GAUSS = {count: legendre.leggauss(count) for count in (TERMS - 1, TERMS)}
_BASIS = {count: chebyshev.chebvander(x, TERMS - 1) for count, (x, _) in _GAUSS.items()}
_DENSE = np.linspace(-1, 1, 101)


@dataclass
class Piece:
    part: str
    radii: np.ndarray
    widths: np.ndarray
    heatings: np.ndarray
    """Each at the two ends."""

    def at(self, x):
        return (ends[0] + (ends[1] - ends[0]) * (x + 1) / 2 for ends in (self.radii, self.widths, self.heatings))


def _constants(part):
    """E₁, E₂, ν, ν₂, α₁ and α₂."""
    poisson = part.get("poisson", 0.0)
    if "young" in part:
        return part["young"], part["young"], poisson, poisson, *[part.get("expansion", 0.0)] * 2
    expansions = (part.get(f"expansion_{way}", 0.0) for way in ("hoop", "axial"))
    return part["young_hoop"], part["young_axial"], poisson, part.get("poisson_transverse", 0.0), *expansions


def _cut(name, part, a, whole):
    b = part["outer_radius"] if "outer_radius" in part else a + part["thickness"]
    h, heat = part.get("width", whole.get("width")), part.get("heating", whole.get("heating", 0.0))
    ends = np.array([[a, b], [h, part.get("outer_width", h)], [heat, part.get("outer_heating", heat)]])
    hoop, across, *_ = _constants(part)
    ratio, waiting = 1 + 1 / max(math.sqrt(hoop / across), 2), [ends]
    while waiting:
        radii, widths, _ = ends = waiting.pop()
        if (radii[0] and radii[1] > ratio * radii[0]) or widths.max() > 1.5 * widths.min():
            middle = ends.mean(axis=1)
            waiting += [np.column_stack([middle, ends[:, 1]]), np.column_stack([ends[:, 0], middle])]
        else:
            yield Piece(name, *ends)


def _row(field, values):
    rows = np.zeros((len(np.atleast_2d(values)), 4, TERMS))
    rows[:, field] = values
    return rows.reshape(len(rows), -1)


def _equations(piece, part, long):
    """Rows on the piece's coefficients, their column on ε_z, and the right-hand sides at rest and of unit spin.

    The unknowns are stresses in GPa, and u over the piece's outer radius.
    """
    e1, e2, nu, nu2, alpha1, alpha2 = _constants(part)
    e1, e2, half, b = e1 / GPA, e2 / GPA, np.diff(piece.radii)[0] / 2, piece.radii[1]
    flare = np.diff(piece.widths)[0] / (2 * half)

    (r, h, heat), value = piece.at(_GAUSS[TERMS - 1][0][:, None]), _BASIS[TERMS - 1]
    slope = value @ _SLOPE / half
    balance = _row(RADIAL, r * slope + (1 + r * flare / h) * value) - _row(HOOP, value)
    stretch = (
        _row(U, b * slope) + _row(RADIAL, -value / e2) + _row(HOOP, nu * value / e1) + _row(AXIAL, nu2 * value / e2)
    )
    sets = [(balance, 0, 0, -part.get("density", 0.0) * r * r / GPA), (stretch, 0, alpha2 * heat, 0)]

    (r, h, heat), value = piece.at(_GAUSS[TERMS][0][:, None]), _BASIS[TERMS]
    hoop = (
        _row(U, b * value / r) + _row(RADIAL, nu * value / e1) + _row(HOOP, -value / e1) + _row(AXIAL, nu * value / e1)
    )
    axial = _row(RADIAL, nu2 * value / e2) + _row(HOOP, nu * value / e1) + _row(AXIAL, -value / e2)
    sets.append((_row(HOOP, value), 0, 0, 0) if part.get("segmented") else (hoop, 0, alpha1 * heat, 0))
    sets.append((axial, 1, alpha2 * heat, 0) if long else (_row(AXIAL, value), 0, 0, 0))
    return np.vstack([np.hstack([rows, *(np.broadcast_to(c, (len(rows), 1)) for c in rest)]) for rows, *rest in sets])


class Stack:
    """Takes the keywords of `sweep.evaluate`, as SI numbers. The fits are taken to stay closed."""

    def __init__(self, parts, **whole):
        self.parts, self.whole, self.pieces, radius = parts, whole, [], whole.get("inner_radius", 0.0)
        for name, part in parts.items():
            self.pieces += _cut(name, part, radius, whole)
            radius = self.pieces[-1].radii[1]
        long, size = whole.get("long", False), 4 * TERMS
        equations = [_equations(piece, parts[piece.part], long) for piece in self.pieces]
        stacked = np.vstack(equations)
        inside = sparse.hstack([sparse.block_diag([rows[:, :size] for rows in equations]), stacked[:, [size]]])
        rows, sides = self._conditions(long)
        matrix, sides = sparse.vstack([inside, sparse.csr_array(rows)]).tocsc(), np.vstack([stacked[:, -2:], sides])
        factors = splu(matrix)
        found = factors.solve(sides)
        found += factors.solve(sides - matrix @ found)
        scales = np.array([[piece.radii[1], GPA, GPA, GPA] for piece in self.pieces])[..., None]
        self.rest, self.unit = (scales * column.reshape(-1, 4, TERMS) for column in found[:-1].T)

    def _conditions(self, long):
        """At the bore, at the rim, between the pieces, and on the axial force."""
        pieces, whole, (inner, outer) = self.pieces, self.whole, chebyshev.chebvander([-1, 1], TERMS - 1)
        rows, sides = np.zeros((2 * len(pieces) + 1, len(pieces), 4, TERMS)), np.zeros((2 * len(pieces) + 1, 2))
        rows[0, 0, RADIAL if pieces[0].radii[0] else U], sides[0, 0] = inner, -whole.get("inner_pressure", 0.0) / GPA
        b, h = pieces[-1].radii[1], pieces[-1].widths[1]
        pull = whole.get("rim_mass", 0.0) * whole.get("rim_mass_radius", b) / (2 * math.pi * b * h)
        rows[1, -1, RADIAL], sides[1] = outer, (-whole.get("outer_pressure", 0.0) / GPA, pull / GPA)
        for k, (before, after) in enumerate(pairwise(pieces), 1):
            rows[2 * k, k, RADIAL], rows[2 * k, k - 1, RADIAL] = inner, -outer * before.widths[1] / after.widths[0]
            rows[2 * k + 1, k, U], rows[2 * k + 1, k - 1, U] = inner * after.radii[1] / before.radii[1], -outer
            if before.part != after.part:
                sides[2 * k + 1, 0] = self.parts[after.part].get("interference", 0.0) / before.radii[1]
        for k, piece in enumerate(pieces if long else ()):
            rows[-1, k, AXIAL] = self._weights(piece, lambda r, h: r / b**2) @ _BASIS[TERMS]
        on_strain = np.zeros((len(rows), 1))
        on_strain[-1] = not long
        return np.hstack([rows.reshape(len(rows), -1), on_strain]), sides

    @staticmethod
    def _weights(piece, function):
        x, weights = _GAUSS[TERMS]
        r, h, _ = piece.at(x)
        return weights * function(r, h) * np.diff(piece.radii) / 2

    def _of(self, name, spin):
        chosen = [k for k, piece in enumerate(self.pieces) if piece.part == name]
        return self.rest[chosen] + spin * self.unit[chosen]

    def greatest(self, name, spin, measure):
        """Of a function of the three stresses: every piece is sampled, and the samples are narrowed twice."""
        series = self._of(name, spin)
        x, reach = np.tile(_DENSE, (len(series), 1)), 1.0
        for _ in range(3):
            values = measure(*np.einsum("pxt,pft->fpx", chebyshev.chebvander(x, TERMS - 1), series[:, 1:]))
            reach /= 50
            x = np.clip(np.take_along_axis(x, values.argmax(axis=1)[:, None], 1) + reach * _DENSE, -1, 1)
        return values.max()

    def utilisation(self, name, spin):
        part = self.parts[name]
        if "yield_strength" in part:
            return self.greatest(name, spin, mises) / part["yield_strength"]
        if "tensile_strength" in part:
            return max(self.greatest(name, spin, lambda *s: np.max(s, axis=0)), 0) / part["tensile_strength"]
        along, across = part["strength"], part["transverse_strength"]
        return self.greatest(name, spin, lambda r, t, z: np.maximum(abs(t) / along, np.maximum(r, z) / across))

    def tension(self, name, spin):
        return chebyshev.chebval(-1, self._of(name, spin)[0, RADIAL])

    def _parting(self, name, strength):
        rest = self.tension(name, 0.0)
        unit = chebyshev.chebval(-1, self.unit[[piece.part for piece in self.pieces].index(name), RADIAL])
        return 0.0 if rest > strength else (strength - rest) / unit if unit > 0 else math.inf

    def _overstress(self, name):
        if self.utilisation(name, 0.0) >= 1:
            return 0.0
        high = 1e4
        while self.utilisation(name, high) < 1:
            high *= 30
            if high > 1e20:
                return math.inf
        return optimize.brentq(lambda spin: self.utilisation(name, spin) - 1, 0, high, rtol=1e-11)

    def limits(self):
        """Each way to fail as (speed, cause, part), the first first."""
        found = [(self._overstress(name), "strength", name) for name in self.parts]
        for name, part in self.parts.items():
            if "interference" in part:
                found.append((self._parting(name, 0.0), "release", name))
            elif "bond_strength" in part:
                found.append((self._parting(name, part["bond_strength"]), "bond", name))
        return sorted((math.sqrt(spin), cause, name) for spin, cause, name in found)

    def burst_speed(self):
        rest = unit = capacity = 0.0
        for k, piece in enumerate(self.pieces):
            weights = self._weights(piece, lambda r, h: h)
            rest += weights @ _BASIS[TERMS] @ self.rest[k, HOOP]
            unit += weights @ _BASIS[TERMS] @ self.unit[k, HOOP]
            capacity += weights.sum() * self.parts[piece.part]["ultimate_strength"]
        return math.sqrt(max(self.whole.get("burst_factor", 0.85) * capacity - rest, 0) / unit)

    def moment(self, power):
        """The mass for a power of 0, and the polar inertia for 2."""
        total = self.whole.get("rim_mass", 0.0) * self.whole.get("rim_mass_radius", self.pieces[-1].radii[1]) ** power
        for piece in self.pieces:
            weights = self._weights(piece, lambda r, h: 2 * math.pi * h * r ** (power + 1))
            total += self.parts[piece.part]["density"] * weights.sum()
        return total

    def at(self, position, spin):
        """u and the three stresses."""
        radius = (1 - position) * self.pieces[0].radii[0] + position * self.pieces[-1].radii[1]
        k = max(k for k, piece in enumerate(self.pieces) if piece.radii[0] <= radius)
        x = np.interp(radius, self.pieces[k].radii, [-1, 1])
        return chebyshev.chebval(x, (self.rest[k] + spin * self.unit[k]).T)

    def outputs(self, speed, position):
        spin = speed * speed
        local = ("displacement", "radial_stress", "hoop_stress", "axial_stress")
        found = dict(zip(local, self.at(position, spin), strict=True))
        found |= {"mass": self.moment(0), "polar_inertia": self.moment(2)}
        for k, name in enumerate(self.parts):
            series = self._of(name, spin)
            found |= {
                f"{name}_max_radial_stress": self.greatest(name, spin, lambda r, t, z: r),
                f"{name}_max_hoop_stress": self.greatest(name, spin, lambda r, t, z: t),
                f"{name}_max_mises_stress": self.greatest(name, spin, mises),
                f"{name}_utilisation": self.utilisation(name, spin),
                f"{name}_inner_displacement": chebyshev.chebval(-1, series[0, U]),
                f"{name}_outer_displacement": chebyshev.chebval(1, series[-1, U]),
            }
            if k:
                found[f"{name}_contact_pressure"] = -self.tension(name, spin)
        return found


def mises(radial, hoop, axial):
    return np.sqrt(((radial - hoop) ** 2 + (hoop - axial) ** 2 + (axial - radial) ** 2) / 2)
