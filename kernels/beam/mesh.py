"""Cut a blade into elements that are short enough for a given frequency and speed.

A panel lies between two stations, and is so short that four Gauss points integrate over it. An element is a run of
panels. Its bending moment is a cubic, so all that it misses is the part of the moment that inertia and tension add
within it and that no cubic fits. However rough the table, the relative error in an eigenvalue is then a small multiple
of the `_coarseness` of the elements: 3·10⁻⁴ where all the mass is one lump, and far less where it is spread.
"""

import math

import numpy as np

from .sections import EDGE, FLAP, POSITION, TWIST, Array, intervals, is_rectangular, rise, section, value

FLAPWISE, EDGEWISE, COUPLED = 0.0, 1.0, 2.0
Blade = tuple[float, float, float, float, float]
"""The family of modes, the factor on the edge stiffness, the pitch, r₀/L, and the tip's mass."""

INTERVAL, INNER, OUTER, LENGTH, COMPLIANCE, PULL, ELEMENT = range(7)
"""Of a panel: its ends, as fractions of its interval; ∫dx/EI; N/ω² at its outer end; and its element, from the tip."""
_MOST_PANELS = 50_000
_MOST_ELEMENTS = 5_000
_COARSEST = 0.4
_GROWTH, _SIDE_GROWTH, _TURN = 1.61, 1.26, 0.31
"""The most that a stiffness or a rectangle's side grows in a panel, and the most that it twists."""
_SHORTEST = 1e-13


def compliances(blade: Blade, flap: float, edge: float) -> tuple[float, float]:
    """1/F and 1/G, each 0 if the family does not bend that way."""
    return 0.0 if blade[0] == EDGEWISE else 1.0 / flap, 0.0 if blade[0] == FLAPWISE else 1.0 / (edge * blade[1])


def _sums(table: Array, blade: Blade, interval: int, outer: float, step: float) -> tuple[float, float, float, float]:
    """A panel's length, and by Simpson's rule its ∫m, its ∫m·r (exactly) and the integral of its greater compliance."""
    length, mass, pull, compliance = step * rise(table, POSITION, interval), 0.0, 0.0, 0.0
    for point in range(3):
        fraction, weight = outer - 0.5 * point * step, length * (4.0 if point == 1 else 1.0) / 6.0
        density, flap, edge = section(table, interval, fraction)
        flap, edge = compliances(blade, flap, edge)
        mass += weight * density
        pull += weight * density * (blade[3] + value(table, POSITION, interval, fraction))
        compliance += weight * (flap if flap > edge else edge)
    return length, mass, pull, compliance


def _coarseness(sums: tuple[float, float, float, float], pull: float, ceiling: float, spin: float) -> float:
    """(kh)⁴, with k the wave number of inertia, of tension, and of its change. `pull` is N/ω² at the inner end."""
    length, mass, added, compliance = sums
    flexibility = length * compliance
    tension = flexibility * spin * pull
    return flexibility * ((ceiling + spin) * length * mass + spin * added * added / pull) + tension * tension


def _smooth_step(table: Array, blade: Blade, interval: int, outer: float) -> float:
    """The longest panel inwards from `outer` over which the compliance is smooth, as a fraction of the interval."""
    step, growth = outer, _SIDE_GROWTH if is_rectangular(table) else _GROWTH
    for column in range(FLAP, EDGE + 1):
        slope = rise(table, column, interval)
        room = value(table, column, interval, outer) * (1.0 - 1.0 / growth if slope > 0.0 else growth - 1.0)
        if abs(slope) * step > room:
            step = room / abs(slope)
    turn = abs(rise(table, TWIST, interval))
    return _TURN / turn if blade[0] == COUPLED and turn * step > _TURN else step


def divide(table: Array, blade: Blade, ceiling: float, spin: float) -> Array:
    """Panels from the tip to the root, for eigenvalues up to `ceiling` and ω² up to `spin`; none if too many."""
    panels, count, element = np.empty((_MOST_PANELS, ELEMENT + 1)), 0, 0
    pull, run = blade[4] * (blade[3] + 1.0), (0.0, 0.0, 0.0, 0.0)
    for interval in range(intervals(table) - 1, -1, -1):
        outer = 1.0
        while outer > 0.0:
            step, own, excess = _smooth_step(table, blade, interval, outer), run, 2.0
            while not excess <= 1.0:
                if not step > _SHORTEST or count == _MOST_PANELS or element == _MOST_ELEMENTS:
                    return panels[:0]
                step = outer / np.ceil(outer / step)
                own = _sums(table, blade, interval, outer, step)
                excess = _coarseness(own, pull + own[2], ceiling, spin) / _COARSEST
                if not excess <= 1.0:
                    step *= 0.99 / math.sqrt(math.sqrt(excess))
            run = (run[0] + own[0], run[1] + own[1], run[2] + own[2], run[3] + own[3])
            if _coarseness(run, pull + own[2], ceiling, spin) > _COARSEST:
                run, element = own, element + 1
            panels[count, INTERVAL], panels[count, INNER], panels[count, OUTER] = interval, outer - step, outer
            panels[count, LENGTH], panels[count, COMPLIANCE] = own[0], own[3]
            panels[count, PULL], panels[count, ELEMENT] = pull, element
            outer, pull, count = outer - step, pull + own[2], count + 1
    return panels[:count]


def phases(table: Array, blade: Blade) -> tuple[float, float]:
    """Roughly, ∫k dx of bending waves at λ = 1, summed over the directions, and that of tension at ω = 1."""
    bending, tension, pull = 0.0, 0.0, blade[4] * (blade[3] + 1.0)
    parts = 1 + 8 // intervals(table)
    for part in range(parts * intervals(table) - 1, -1, -1):
        interval, fraction = part // parts, (part % parts + 0.5) / parts
        length = rise(table, POSITION, interval) / parts
        mass, flap, edge = section(table, interval, fraction)
        flap, edge = compliances(blade, flap, edge)
        added = length * mass * (blade[3] + value(table, POSITION, interval, fraction))
        bending += length * (math.sqrt(math.sqrt(mass * flap)) + math.sqrt(math.sqrt(mass * edge)))
        tension += length * math.sqrt((pull + 0.5 * added) * (flap if flap > edge else edge))
        pull += added
    return bending, tension
