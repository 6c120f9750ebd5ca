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
def spin_stresses(profile: Profile, series: Profile, position: float) -> tuple[float, float]:
    """σ_r and σ_θ for ρω²b² = 1."""
    i = 0
    while series[i] < min(position, 1.0):
        i += _ROW
    row = series[i:]
    step = (position - row[1]) * row[2]
    if not abs(step) <= _REACH:
        return stresses_at(profile, position, 1.0, 0.0, 0.0)
    # Even and odd orders are summed apart, which halves the chain of dependent operations.
    square, radial, hoop, odd_radial, odd_hoop = step * step, 0.0, 0.0, 0.0, 0.0
    for k in range(_TERMS // 2):
        j = _ROW - 4 - 4 * k
        radial, hoop = fma(radial, square, row[j]), fma(hoop, square, row[j + 1])
        odd_radial, odd_hoop = fma(odd_radial, square, row[j + 2]), fma(odd_hoop, square, row[j + 3])
    return fma(step, odd_radial, radial), fma(step, odd_hoop, hoop)
