"""The five measures of stress whose greatest values are sought, and the cubics that locate a peak."""

import math

from sweep.model import fma, inline

from .rows import (
    AXIAL_TENSION,
    BEST,
    COMPRESSION,
    HOOP,
    LANES,
    MISES_SQUARED,
    RADIAL_TENSION,
    Array,
    Stresses,
    face_stresses,
)

UNCOUNTED = 1e100
"""A best value above this marks a measure that is not to be searched."""


@inline
def mises_product(first: Stresses, second: Stresses) -> float:
    """The symmetric product that is σ_v² for a state with itself.

    >>> mises_product((0.0, 3.0, 0.0), (0.0, 3.0, 0.0))
    9.0
    """
    across = (first[0] - first[1]) * (second[0] - second[1])
    along = fma(first[1] - first[2], second[1] - second[2], (first[2] - first[0]) * (second[2] - second[0]))
    return 0.5 * (across + along)


@inline
def linear_measure(kind: int, stresses: Stresses) -> float:
    radial, hoop, axial = stresses
    return hoop if kind == HOOP else -hoop if kind == COMPRESSION else radial if kind == RADIAL_TENSION else axial


@inline
def measure(kind: int, stresses: Stresses) -> float:
    return mises_product(stresses, stresses) if kind == MISES_SQUARED else linear_measure(kind, stresses)


def start_at_faces(work: Array, lanes: int) -> None:
    """Set the best values to those of the faces. Hoop compression counts only where it exceeds the tension."""
    for i in range(lanes):
        inner, outer = face_stresses(work, i, i)
        work[BEST + HOOP * LANES + i] = max(inner[1], outer[1])
        work[BEST + COMPRESSION * LANES + i] = max(abs(inner[1]), abs(outer[1]))
        work[BEST + RADIAL_TENSION * LANES + i] = max(inner[0], outer[0])
        work[BEST + AXIAL_TENSION * LANES + i] = max(inner[2], outer[2])
        work[BEST + MISES_SQUARED * LANES + i] = max(mises_product(inner, inner), mises_product(outer, outer))


@inline
def through_ends(rise: float, first: float, last: float) -> tuple[float, float, float]:
    """The coefficients of x, x² and x³ in the cubic that has this rise and these slopes from x = 0 to 1."""
    return first, 3.0 * rise - 2.0 * first - last, first + last - 2.0 * rise


@inline
def cubic_peak(cubic: tuple[float, float, float]) -> float:
    """Where a cubic with these coefficients of x, x² and x³ has its local maximum; NaN if it has none.

    >>> cubic_peak(through_ends(0.0, 1.0, -1.0))
    0.5
    """
    linear, square, cube = cubic
    discriminant = fma(square, square, -3.0 * linear * cube)
    root = math.sqrt(discriminant if discriminant >= 0.0 else math.nan)
    return (linear if square < 0.0 else -root - square) / (root - square if square < 0.0 else 3.0 * cube)
