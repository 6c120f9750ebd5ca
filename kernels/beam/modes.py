"""A mode of a blade at any speed.

The elements do not depend on the speed, so they are made once for each blade and mode, fine enough for the usual
speeds. A faster blade gets finer ones of its own. Either way a result depends on its own inputs alone.
"""

import math

from .eigen import eigenvalue
from .elements import assemble, directions_of, row_size
from .mesh import Blade, divide, phases
from .sections import Array

_EIGENVALUE, _SOUTHWELL, _CEILING, _FASTEST, _COUNT, _BLADE, _HEAD = 0, 1, 2, 3, 4, 5, 10
PREPARED_SIZE = _HEAD + 40 * row_size(2)
_TENSION_PHASE = 5.0
"""The kept elements serve until the tension's ∫√(N/EI) dx is about this."""


def _solve(
    table: Array, blade: Blade, mode: int, spin: float, guess: float, ceiling: float, kept: Array
) -> tuple[float, float]:
    """λ and the flap fraction on new elements, which are refined until λ lies below their ceiling.

    If `kept` has room for more than a head, it receives the blade at rest.
    """
    keep = len(kept) == PREPARED_SIZE
    while True:
        panels, count = divide(table, blade, ceiling, kept[_FASTEST] if keep else spin)
        if count == 0:
            return math.nan, math.nan
        elements = assemble(table, blade, panels, count)
        value, fraction, southwell = eigenvalue(elements, mode, spin, guess, ceiling)
        if value != math.inf:
            break
        guess, ceiling = 1.5 * ceiling, 4.0 * ceiling
    if keep:
        rows, size = elements.shape
        rows = rows if _HEAD + rows * size <= PREPARED_SIZE else 0
        kept[_SOUTHWELL], kept[_CEILING], kept[_COUNT] = southwell, ceiling, rows
        for row in range(rows):
            for k in range(size):
                kept[_HEAD + row * size + k] = elements[row, k]
    return value, fraction


def prepare(table: Array, blade: Blade, mode: int, prepared: Array) -> None:
    """Solve the blade at rest, and keep its elements. The first entry is NaN if that fails."""
    bending, tension = phases(table, blade)
    # A cantilever's n-th mode has about n − ½ half-waves.
    guess, ceiling = ((mode - 0.3) * math.pi / bending) ** 4.0, ((mode + 1.2) * math.pi / bending) ** 4.0
    prepared[_FASTEST] = (_TENSION_PHASE / tension) ** 2.0
    for k in range(len(blade)):
        prepared[_BLADE + k] = blade[k]
    prepared[_EIGENVALUE] = _solve(table, blade, mode, 0.0, guess, ceiling, prepared)[0]


def at_speed(table: Array, prepared: Array, mode: int, spin: float) -> tuple[float, float]:
    """λ and the flap fraction at ω² = `spin`; NaN where no mesh is fine enough."""
    blade = prepared[_BLADE], prepared[_BLADE + 1], prepared[_BLADE + 2], prepared[_BLADE + 3], prepared[_BLADE + 4]
    guess = (prepared[_EIGENVALUE] + spin * prepared[_SOUTHWELL]) * (1.0 - 1e-9)
    rows, size = int(prepared[_COUNT]), row_size(directions_of(blade))
    if rows > 0 and spin <= prepared[_FASTEST]:
        elements = prepared[_HEAD : _HEAD + rows * size].reshape((rows, size))
        value, fraction, _ = eigenvalue(elements, mode, spin, guess, prepared[_CEILING])
        if value != math.inf:
            return value, fraction
    return _solve(table, blade, mode, spin, guess, 1.5 * guess, prepared[:_HEAD])
