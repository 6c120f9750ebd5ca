"""The working space of the block formulas: rows of `LANES` designs side by side, at fixed offsets in one array.

Loops over the designs are then vectorised, as long as the compiler can see that the rows they write are apart from
those they read. So a row that is chosen at run time is reached through a slice, or copied to a fixed one.
"""

import numpy as np
from numpy.typing import NDArray

from sweep.model import fma, inline

Array = NDArray[np.float64]
Stresses = tuple[float, float, float]
"""σ_r, σ_θ and σ_z."""

LANES = 64


def after(offset: int, count: int) -> range:
    """The offsets of `count` rows that follow the one at `offset`."""
    return range(offset + LANES, offset + (count + 1) * LANES, LANES)


# The ring.
INNER, THICKNESS, WIDTH, OUTER_WIDTH, MODULUS, COUPLING, COMPLIANCE, EXPONENT = after(-LANES, 8)
AXIAL_RADIAL, AXIAL_HOOP = after(EXPONENT, 2)
SPAN = WIDTH
"""The closed form has no use for the widths, and takes ln(b/a) in their place."""
# A load case: the state at the inner face, which a march moves outwards; the loads; and the state at the outer face.
STRAIN, RADIAL, MISFIT, MISFIT_SLOPE, INERTIA, AXIAL, AXIAL_SLOPE, OUTER_STRAIN, OUTER_RADIAL = after(AXIAL_HOOP, 9)
CASE_SIZE = OUTER_RADIAL + LANES - STRAIN
# The distance that is left to go, which is 0 for a design that is to be passed over; and each measure's greatest value.
MEASURES = 5
HOOP, COMPRESSION, RADIAL_TENSION, AXIAL_TENSION, MISES_SQUARED = range(MEASURES)
LEFT, BEST, *_, LAST_ROW = after(OUTER_RADIAL, 1 + MEASURES)
WORK_SIZE = after(LAST_ROW, 20).stop
"""Each method of solution has its own uses for the rows after `LAST_ROW`."""


def copy_row(source: Array, target: Array, lanes: int) -> None:
    for i in range(lanes):
        target[i] = source[i]


def fill_row(target: Array, value: float, lanes: int) -> None:
    for i in range(lanes):
        target[i] = value


def load_rows(work: Array, row: int, columns: tuple[Array, ...], first: int, lanes: int) -> None:
    """Copy `lanes` designs, from the `first`, into consecutive rows."""
    for k in range(len(columns)):
        copy_row(columns[k][first:], work[row + k * LANES :], lanes)


@inline
def stresses_of(work: Array, i: int, strain: float, radial: float, axial: float) -> Stresses:
    """The stresses from w, σ_r and the loads' term in σ_z. It is linear, so it serves for derivatives too."""
    hoop = fma(work[MODULUS + i], strain, work[COUPLING + i] * radial)
    return radial, hoop, fma(work[AXIAL_RADIAL + i], radial, fma(work[AXIAL_HOOP + i], hoop, axial))


@inline
def axial_load(work: Array, i: int, radius: float) -> float:
    """The loads' term in σ_z."""
    return fma(work[AXIAL_SLOPE + i], radius, work[AXIAL + i])


@inline
def face_stresses(work: Array, i: int, n: int) -> tuple[Stresses, Stresses]:
    """The stresses at the two faces. `n` is `i` for the load case in these rows, and more by its offset for another."""
    a = work[INNER + i]
    inner, outer = axial_load(work, n, a), axial_load(work, n, a + work[THICKNESS + i])
    return (
        stresses_of(work, i, work[STRAIN + n], work[RADIAL + n], inner),
        stresses_of(work, i, work[OUTER_STRAIN + n], work[OUTER_RADIAL + n], outer),
    )
