"""The power series of a cone's stresses under spin, kept for each node so that many positions can share them.

A *series* array has a row for each node: the position up to which that row serves, the node's position, the inverse
of its radius of convergence, then the coefficients of σ_r and σ_θ in pairs. An inverse of NaN marks a row without any.
"""

import math

from sweep.model import fma, inline

from .cone import (
    COUNT,
    POISSON,
    TAPER,
    Profile,
    body_force,
    first_term,
    next_term,
    node_position,
    node_stresses,
    radius_at,
    rate_at,
    step_ratios,
    stresses_at,
)

_TERMS, _REACH = 22, 0.21
"""So many terms hold 1e-13 within this share of the radius of convergence."""
_ROW, _MOST_ROWS = 3 + 2 * _TERMS, 16
SERIES_SIZE = _ROW * _MOST_ROWS


def expand(profile: Profile, series: Profile) -> None:
    """Fill the series. A flat disc, a solid disc's centre and an extreme shape go without."""
    count, poisson = int(profile[COUNT]), profile[POISSON]
    series[0], series[1], series[2] = 1.0, 0.0, math.nan
    if profile[TAPER] == 1.0 or count > _MOST_ROWS:
        return
    for node in range(count):
        i, start, unit = _ROW * node, node_position(profile, node), node_stresses(profile, node)
        rate = rate_at(profile, start) if radius_at(profile, start) > 0.0 else math.nan
        series[i], series[i + 1], series[i + 2] = 1.0, start, rate
        if node > 0:
            earlier, earlier_rate = series[i - _ROW + 1], series[i - _ROW + 2]
            share = earlier_rate / (earlier_rate + rate) if earlier_rate > 0.0 else 0.0
            series[i - _ROW] = start - (start - earlier) * share
        dx, dh = step_ratios(profile, start, 1.0 / rate)
        term, force = first_term(unit[0], unit[1], poisson), body_force(radius_at(profile, start) ** 2, dx, dh)
        for order in range(_TERMS):
            series[i + 3 + 2 * order], series[i + 4 + 2 * order] = term[1], fma(poisson, term[1], term[2])
            term = next_term(term, float(order), dx, dh, poisson, force[0])
            force = (force[1], force[2], force[3], 0.0)


@inline
def _sum_row(row: Profile, positions: Profile, radials: Profile, hoops: Profile) -> None:
    for i in range(len(positions)):
        step = (positions[i] - row[1]) * row[2]
        # Even and odd orders are summed apart, which halves the chain of dependent operations.
        square, radial, hoop, odd_radial, odd_hoop = step * step, 0.0, 0.0, 0.0, 0.0
        for k in range(_TERMS // 2):
            j = _ROW - 4 - 4 * k
            radial, hoop = fma(radial, square, row[j]), fma(hoop, square, row[j + 1])
            odd_radial, odd_hoop = fma(odd_radial, square, row[j + 2]), fma(odd_hoop, square, row[j + 3])
        radials[i], hoops[i] = fma(step, odd_radial, radial), fma(step, odd_hoop, hoop)


@inline
def spin_stresses(profile: Profile, series: Profile, positions: Profile, radials: Profile, hoops: Profile) -> None:
    """Fill the last two with σ_r and σ_θ for ρω²b² = 1. Neighbours that one row serves are summed in a vector loop."""
    start, count = 0, len(positions)
    while start < count:
        i, after = 0, -math.inf
        while series[i] < min(positions[start], 1.0):
            i, after = i + _ROW, series[i]
        row, stop = series[i:], start
        for position in positions[start:]:
            if not (after < position <= row[0] and abs((position - row[1]) * row[2]) <= _REACH):
                break
            stop += 1
        if stop > start:
            _sum_row(row, positions[start:stop], radials[start:stop], hoops[start:stop])
        else:
            radials[start], hoops[start] = stresses_at(profile, positions[start], 1.0, 0.0, 0.0)
        start = max(stop, start + 1)
