"""The stations as one array, and the section anywhere between them.

Here and in the solver, x runs from 0 at the root to 1 at the tip, and mass and stiffness are in the table's own units:
for rectangles, those of a material with E = ρ = 1.
"""

import numpy as np
from numpy.typing import NDArray

from sweep.model import inline

Array = NDArray[np.float64]

POSITION, TWIST, MASS, FLAP, EDGE = range(5)
WIDTH, DEPTH = FLAP, EDGE
"""A rectangle's sides take the places of the stiffnesses."""
_COLUMNS = 5
_COUNT, _RECTANGULAR, _HEAD = 0, 1, 2
TABLE_SIZE = _HEAD + _COLUMNS * 1000

GAUSS = 4
POINTS = (np.polynomial.legendre.leggauss(GAUSS)[0] + 1) / 2
WEIGHTS = np.polynomial.legendre.leggauss(GAUSS)[1] / 2


def pack(columns: tuple[Array, ...], count: float, rectangular: bool, table: Array) -> None:
    table[_COUNT], table[_RECTANGULAR] = count, rectangular
    for station in range(int(count)):
        for column in range(_COLUMNS):
            table[_HEAD + _COLUMNS * station + column] = columns[column][station]


@inline
def intervals(table: Array) -> int:
    return int(table[_COUNT]) - 1


@inline
def is_rectangular(table: Array) -> bool:
    return bool(table[_RECTANGULAR] > 0.0)


@inline
def rise(table: Array, column: int, interval: int) -> float:
    """How much a column grows from one station to the next."""
    at = np.uint64(_HEAD + _COLUMNS * interval + column)
    return float(table[at + np.uint64(_COLUMNS)] - table[at])


@inline
def value(table: Array, column: int, interval: int, fraction: float) -> float:
    """A column at a fraction of the way from one station to the next."""
    at = np.uint64(_HEAD + _COLUMNS * interval + column)
    return float((1.0 - fraction) * table[at] + fraction * table[at + np.uint64(_COLUMNS)])


def section(table: Array, interval: int, fraction: float) -> tuple[float, float, float]:
    """The mass per length, and the flap and edge stiffness."""
    if is_rectangular(table):
        width, depth = value(table, WIDTH, interval, fraction), value(table, DEPTH, interval, fraction)
        area = width * depth
        return area, area * depth * depth / 12.0, area * width * width / 12.0
    mass = value(table, MASS, interval, fraction)
    return mass, value(table, FLAP, interval, fraction), value(table, EDGE, interval, fraction)


def mass_moments(table: Array) -> tuple[float, float, float]:
    """∫m, ∫mx and ∫mx², exactly."""
    total = first = second = 0.0
    for interval in range(intervals(table)):
        for point in range(GAUSS):
            x = value(table, POSITION, interval, POINTS[point])
            mass = WEIGHTS[point] * rise(table, POSITION, interval) * section(table, interval, POINTS[point])[0]
            total, first, second = total + mass, first + mass * x, second + mass * x * x
    return total, first, second
