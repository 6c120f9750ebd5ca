"""The matrices of elements whose curvature is the section's compliance times a cubic bending moment.

The moment is smooth where the stiffness and the twist are not, so an element may span many stations, or a step. Its
unknowns are the deflection and the slope at its inner end, and then the moment's four Legendre coefficients; each of
the six has one entry for each direction. No matrix holds a 1/h³, so a very short element does no harm.

An element is a row of numbers: four symmetric matrices, as lower triangles by rows, and then the transfer matrix that
gives the deflection and the slope at its outer end.
"""

import math

import numpy as np

from sweep.model import fma, inline, local_array

from .mesh import COUPLED, EDGEWISE, ELEMENT, INNER, INTERVAL, LENGTH, OUTER, PULL, Blade, compliances
from .sections import GAUSS, POINTS, POSITION, TWIST, WEIGHTS, Array, section, value

BENDING, SPIN, MASS, FLAP_MASS, TRANSFER = range(5)
"""The stiffness is BENDING + ω²·SPIN. FLAP_MASS is the part of MASS that moves out of the plane of rotation."""
_EDGE_MASS = MASS
"""Where the rest of the mass is gathered, until the element is finished."""

_LAGRANGE = [np.polynomial.Polynomial.fromroots(np.delete(POINTS, j)) for j in range(GAUSS)]
_ONCE, _TWICE = (
    np.array([(p / p(x)).integ(times)([*POINTS, 1.0]) for p, x in zip(_LAGRANGE, POINTS, strict=True)]).T.copy()
    for times in (1, 2)
)
"""From values at a panel's Gauss points to their integrals from its inner end, at those points and at its outer end."""
_PLACES = np.append(POINTS, 1.0)
_RIDGE = 1e-14
"""Keeps the bending matrix definite where nearly all of an element's compliance lies at one place."""


@inline
def triangle(size: int) -> int:
    return size * (size + 1) >> 1


@inline
def row_size(directions: int) -> int:
    return TRANSFER * triangle(6 * directions) + 12 * directions * directions


@inline
def directions_of(blade: Blade) -> int:
    return 2 if blade[0] == COUPLED else 1


def _sample(table: Array, blade: Blade, panels: Array, panel: int, start: float, span: float, points: Array) -> None:
    """At a panel's Gauss points: m and N/ω² times the weight, the compliances ww, wv and vv, and four polynomials.

    The panel begins `start` from the inner end of an element of length `span`.
    """
    interval, inner, length = int(panels[panel, INTERVAL]), panels[panel, INNER], panels[panel, LENGTH]
    for g in range(GAUSS):
        points[1, g] = length * WEIGHTS[g] * panels[panel, PULL]
    for g in range(GAUSS):
        fraction = inner + POINTS[g] * (panels[panel, OUTER] - inner)
        mass, flap, edge = section(table, interval, fraction)
        flap, edge = compliances(blade, flap, edge)
        points[0, g], points[2, g] = length * WEIGHTS[g] * mass, flap + edge
        pull = length * length * mass * (blade[3] + value(table, POSITION, interval, fraction))
        for other in range(GAUSS):
            points[1, other] += WEIGHTS[other] * (WEIGHTS[g] - _ONCE[other, g]) * pull
        if blade[0] == COUPLED:
            angle = value(table, TWIST, interval, fraction) + blade[2]
            c, s = math.cos(angle), math.sin(angle)
            points[2, g], points[4, g] = flap * c * c + edge * s * s, flap * s * s + edge * c * c
            points[3, g] = (edge - flap) * c * s
        z = 2.0 * (start + POINTS[g] * length) / span - 1.0
        points[5, g], points[6, g], points[7, g], points[8, g] = 1.0, z, 1.5 * z * z - 0.5, z * (2.5 * z * z - 1.5)


@inline
def _add_products(
    elements: Array, element: int, at: int, weights: Array, kind: int, shapes: Array, row: int, size: int
) -> None:
    """Add Σ weight·φᵢφⱼ over the Gauss points to the triangle that begins at `at`."""
    for i in range(size):
        a, b = weights[kind, 0] * shapes[row, 0, i], weights[kind, 1] * shapes[row, 1, i]
        c, d = weights[kind, 2] * shapes[row, 2, i], weights[kind, 3] * shapes[row, 3, i]
        for j in range(i + 1):
            total = fma(a, shapes[row, 0, j], fma(b, shapes[row, 1, j], elements[element, at + triangle(i) + j]))
            elements[element, at + triangle(i) + j] = fma(c, shapes[row, 2, j], fma(d, shapes[row, 3, j], total))


@inline
def _add_panel(elements: Array, element: int, points: Array, length: float, edgewise: bool, directions: int) -> None:
    """Carry the element's transfer matrix across a panel, and add the panel's energies."""
    size, ends = 6 * directions, 2 * directions
    block = triangle(size)
    shapes = local_array(180).reshape((3, GAUSS + 1, 12))  # curvature, slope and deflection of each unknown
    for direction in range(directions):
        deflections = TRANSFER * block + direction * size
        slopes = deflections + directions * size
        for g in range(GAUSS):
            for k in range(size):
                shapes[0, g, k] = 0.0
            for degree in range(4):
                for other in range(directions):
                    curvature = points[2 + direction + other, g] * points[5 + degree, g]
                    shapes[0, g, ends + degree * directions + other] = curvature
        for g in range(GAUSS + 1):
            for k in range(size):
                once = twice = 0.0
                for j in range(GAUSS):
                    once, twice = fma(_ONCE[g, j], shapes[0, j, k], once), fma(_TWICE[g, j], shapes[0, j, k], twice)
                slope = elements[element, slopes + k]
                shapes[1, g, k] = fma(length, once, slope)
                shapes[2, g, k] = fma(
                    length, fma(length, twice, _PLACES[g] * slope), elements[element, deflections + k]
                )
        for k in range(size):
            elements[element, slopes + k], elements[element, deflections + k] = shapes[1, GAUSS, k], shapes[2, GAUSS, k]
        for degree in range(4):
            i = ends + degree * directions + direction
            for j in range(ends, i + 1):
                total = 0.0
                for g in range(GAUSS):
                    total = fma(WEIGHTS[g] * points[5 + degree, g], shapes[0, g, j], total)
                elements[element, BENDING * block + triangle(i) + j] += length * total
        _add_products(elements, element, SPIN * block, points, 1, shapes, 1, size)
        moved = _EDGE_MASS if edgewise or direction == 1 else FLAP_MASS
        _add_products(elements, element, moved * block, points, 0, shapes, 2, size)


def _finish(elements: Array, element: int, tip: float, edgewise: bool, directions: int) -> None:
    """Add a mass at the outer end, and the softening of the motion in the plane of rotation."""
    size = 6 * directions
    block = triangle(size)
    for direction in range(directions if tip > 0.0 else 0):
        moved = _EDGE_MASS if edgewise or direction == 1 else FLAP_MASS
        end = TRANSFER * block + direction * size
        for i in range(size):
            for j in range(i + 1):
                product = tip * elements[element, end + i] * elements[element, end + j]
                elements[element, moved * block + triangle(i) + j] += product
    for k in range(block):
        elements[element, SPIN * block + k] -= elements[element, _EDGE_MASS * block + k]
        elements[element, MASS * block + k] += elements[element, FLAP_MASS * block + k]
    compliance = elements[element, BENDING * block + triangle(2 * directions + 1) - 1]
    compliance += elements[element, BENDING * block + triangle(3 * directions) - 1]
    for i in range(2 * directions, size):
        elements[element, BENDING * block + triangle(i) + i] += _RIDGE * compliance


def assemble(table: Array, blade: Blade, panels: Array, count: int) -> Array:
    """The elements of `count` panels, from the tip to the root."""
    directions, edgewise = directions_of(blade), blade[0] == EDGEWISE
    size = 6 * directions
    elements = np.empty((int(panels[count - 1, ELEMENT]) + 1, row_size(directions)))
    points, first = local_array(36).reshape((9, GAUSS)), 0
    for element in range(len(elements)):
        last, span, start = first, 0.0, 0.0
        while last < count and panels[last, ELEMENT] == element:
            last, span = last + 1, span + panels[last, LENGTH]
        for k in range(row_size(directions)):
            elements[element, k] = 0.0
        for k in range(2 * directions):
            elements[element, TRANSFER * triangle(size) + k * size + k] = 1.0
        for panel in range(last - 1, first - 1, -1):
            _sample(table, blade, panels, panel, start, span, points)
            if directions == 2:  # a constant lets the compiler unroll the loops
                _add_panel(elements, element, points, panels[panel, LENGTH], edgewise, 2)
            else:
                _add_panel(elements, element, points, panels[panel, LENGTH], edgewise, 1)
            start += panels[panel, LENGTH]
        _finish(elements, element, blade[4] if element == 0 else 0.0, edgewise, directions)
        first = last
    return elements
