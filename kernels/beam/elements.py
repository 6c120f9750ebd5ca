"""The matrices of elements whose curvature is the section's compliance times a cubic bending moment.

The moment is smooth where the stiffness and the twist are not, so an element may span many stations, or a step. Its
unknowns are the deflection and the slope at its inner end, and then the moment's four Legendre coefficients; each of
the six has one entry for each direction. No matrix holds a 1/h³, so a very short element does no harm.

elements[e, k] is a matrix of the e-th element from the tip. Four are symmetric, and stored as lower triangles by rows.
The fifth, of up to four rows, gives the deflections and the slopes at the outer end.
"""

import math

import numpy as np

from sweep.model import fma, inline, local_array

from .mesh import COMPLIANCE, COUPLED, EDGEWISE, ELEMENT, INNER, INTERVAL, LENGTH, OUTER, PULL, Blade, compliances
from .sections import GAUSS, POINTS, POSITION, TWIST, WEIGHTS, Array, section, value

BENDING, SPIN, MASS, FLAP_MASS, TRANSFER, MATRICES = range(6)
"""The stiffness is BENDING + ω²·SPIN. FLAP_MASS is the part of MASS that moves out of the plane of rotation."""
ROW, COLUMN = (indexes.astype(np.uint8) for indexes in np.tril_indices(12))
"""Where each entry of a triangle lies."""

_PLACES = np.append(POINTS, 1.0)
_LAGRANGE = [np.polynomial.Polynomial.fromroots(np.delete(POINTS, j)) for j in range(GAUSS)]
_ONCE, _TWICE = (
    np.column_stack([(p / p(x)).integ(times)(_PLACES) for p, x in zip(_LAGRANGE, POINTS, strict=True)])
    for times in (1, 2)
)
"""From values at a panel's Gauss points to their integrals from its inner end, at those points and at its outer end."""
_MASSES, _PULLS, _COMPLIANCES, _POLYNOMIALS = 0, 1, 2, 5
"""The rows of what `_sample` gives."""
_RIDGE = 1e-14
"""Keeps the bending matrix definite where nearly all of an element's compliance lies at one place."""


@inline
def triangle(size: int) -> int:
    return size * (size + 1) >> 1


@inline
def directions_of(blade: Blade) -> int:
    return 2 if blade[0] == COUPLED else 1


@inline
def _sample(table: Array, blade: Blade, panel: Array, twist: float, start: float, span: float, points: Array) -> None:
    """At the Gauss points: m and N/ω² times the weight, the compliances in axes at `twist`, and the polynomials.

    The panel begins `start` from the inner end of an element of length `span`.
    """
    interval, length = int(panel[INTERVAL]), panel[LENGTH]
    for g in range(GAUSS):
        points[_PULLS, g] = length * WEIGHTS[g] * panel[PULL]
    for g in range(GAUSS):
        fraction = panel[INNER] + POINTS[g] * (panel[OUTER] - panel[INNER])
        mass, flap, edge = section(table, interval, fraction)
        flap, edge = compliances(blade, flap, edge)
        points[_MASSES, g], points[_COMPLIANCES, g] = length * WEIGHTS[g] * mass, flap + edge
        pull = length * length * mass * (blade[3] + value(table, POSITION, interval, fraction))
        for other in range(GAUSS):
            points[_PULLS, other] += WEIGHTS[other] * (WEIGHTS[g] - _ONCE[other, g]) * pull
        if blade[0] == COUPLED:
            angle = value(table, TWIST, interval, fraction) - twist
            c, s = math.cos(angle), math.sin(angle)
            points[_COMPLIANCES, g] = flap * c * c + edge * s * s
            points[_COMPLIANCES + 1, g] = (edge - flap) * c * s
            points[_COMPLIANCES + 2, g] = flap * s * s + edge * c * c
        z = 2.0 * (start + POINTS[g] * length) / span - 1.0
        for degree, polynomial in enumerate((1.0, z, 1.5 * z * z - 0.5, z * (2.5 * z * z - 1.5))):
            points[_POLYNOMIALS + degree, g] = polynomial


@inline
def _add_bending(element: Array, points: Array, length: float, directions: int) -> None:
    for i in range(4 * directions):
        at = triangle(2 * directions + i) + 2 * directions
        for j in range(i + 1):
            compliance, total = _COMPLIANCES + (i & directions - 1) + (j & directions - 1), 0.0
            left, right = _POLYNOMIALS + (i >> directions - 1), _POLYNOMIALS + (j >> directions - 1)
            for g in range(GAUSS):
                total = fma(WEIGHTS[g] * points[left, g] * points[right, g], points[compliance, g], total)
            element[BENDING, at + j] += length * total


@inline
def _add_motion(
    element: Array, points: Array, length: float, axis: tuple[float, float], direction: int, moved: int, directions: int
) -> None:
    """Carry one direction across a panel, and add its tension, and its mass to the matrix `moved`.

    `axis` is that direction in the axes of the moments.
    """
    size = 6 * directions
    shapes, bent = local_array(192).reshape((4, 12, GAUSS)), local_array(GAUSS)
    for k in range(size):
        degree, along = (k >> directions - 1) - 2, _COMPLIANCES + (k & directions - 1)
        for g in range(GAUSS):
            turned = axis[0] * points[along, g] + axis[1] * points[along + directions - 1, g]
            bent[g] = length * turned * points[_POLYNOMIALS + degree, g] if degree >= 0 else 0.0
        deflections, slopes = direction * size + k, (directions + direction) * size + k
        start, tilt = element[TRANSFER, deflections], element[TRANSFER, slopes]
        for g in range(GAUSS + 1):
            slope, rise = tilt, _PLACES[g] * tilt
            for j in range(GAUSS):
                slope, rise = fma(_ONCE[g, j], bent[j], slope), fma(_TWICE[g, j], bent[j], rise)
            deflection = fma(length, rise, start)
            if g < GAUSS:
                shapes[0, k, g], shapes[1, k, g] = slope, slope * points[_PULLS, g]
                shapes[2, k, g], shapes[3, k, g] = deflection, deflection * points[_MASSES, g]
        element[TRANSFER, deflections], element[TRANSFER, slopes] = deflection, slope
    for n in range(triangle(size)):
        i, j, tension, mass = ROW[n], COLUMN[n], element[SPIN, n], element[moved, n]
        for g in range(GAUSS):
            tension, mass = fma(shapes[0, i, g], shapes[1, j, g], tension), fma(shapes[2, i, g], shapes[3, j, g], mass)
        element[SPIN, n], element[moved, n] = tension, mass


@inline
def _finish(element: Array, tip: float, first_moved: int, directions: int) -> None:
    """Add a mass at the outer end, and the softening. Until now, MASS has held the motion in the plane alone."""
    size = 6 * directions
    for n in range(triangle(size)):
        for direction in range(directions if tip > 0.0 else 0):
            ends = element[TRANSFER, direction * size + ROW[n]] * element[TRANSFER, direction * size + COLUMN[n]]
            element[MASS if direction else first_moved, n] += tip * ends
        element[SPIN, n] -= element[MASS, n]
        element[MASS, n] += element[FLAP_MASS, n]
    for i in range(3 * directions, size):
        uniform = 2 * directions + (i & directions - 1)
        element[BENDING, triangle(i) + i] += _RIDGE * element[BENDING, triangle(uniform) + uniform]


def assemble(table: Array, blade: Blade, panels: Array) -> Array:
    directions, first_moved = directions_of(blade), MASS if blade[0] == EDGEWISE else FLAP_MASS
    elements = np.zeros((int(panels[-1, ELEMENT]) + 1, MATRICES, triangle(6 * directions)))
    points, first = local_array(36).reshape((9, GAUSS)), 0
    for e in range(len(elements)):
        element, last, softest, span, start = elements[e], first, first, 0.0, 0.0
        while last < len(panels) and panels[last, ELEMENT] == e:
            softest = last if panels[last, COMPLIANCE] > panels[softest, COMPLIANCE] else softest
            last, span = last + 1, span + panels[last, LENGTH]
        # In the principal axes of the softest panel, rounding does not hide a small compliance behind a great one.
        twist = value(table, TWIST, int(panels[softest, INTERVAL]), panels[softest, INNER])
        c, s = (math.cos(twist + blade[2]), math.sin(twist + blade[2])) if directions == 2 else (1.0, 0.0)
        for k in range(2 * directions):
            element[TRANSFER, k * 6 * directions + k] = 1.0
        for p in range(last - 1, first - 1, -1):
            length = panels[p, LENGTH]
            _sample(table, blade, panels[p], twist, start, span, points)
            _add_bending(element, points, length, directions)
            for direction in range(directions):
                axis, moved = ((-s, c), MASS) if direction else ((c, s), first_moved)
                _add_motion(element, points, length, axis, direction, moved, directions)
            start += length
        _finish(element, blade[4] if e == 0 else 0.0, first_moved, directions)
        first = last
    return elements
