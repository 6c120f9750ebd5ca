"""What carries a cone's stresses from one node to the next, for all the steps at once in vector lanes.

Three solutions are expanded about the middle of each step: from σ_r = 1, from e = 1, and from nothing under unit spin.
The *sums* have a column for each step, and eight rows for each solution: its latest `Term`, then σ_r and e summed over
the odd orders and over the even ones.
"""

from sweep.model import inline, local_array

from ..common.flat_disc import UnitStresses
from .cone import (
    MOST_NODES,
    MOST_TERMS,
    NEGLIGIBLE,
    POISSON,
    TAPER,
    WIDTH,
    Profile,
    body_force,
    next_term,
    node_position,
    radius_at,
    thickness_at,
)

_ROW = MOST_NODES - 1
_FIRST, _SECOND, _SPUN, SUMS_SIZE = range(0, 32 * _ROW, 8 * _ROW)
_LANES = 4
"""The steps are padded to a multiple of this, so that none is left to a scalar loop."""


@inline
def _begin(sums: Profile, i: int, radial: float, stretch: float) -> None:
    sums[i], sums[i + _ROW], sums[i + 2 * _ROW], sums[i + 3 * _ROW] = radial, radial, stretch, 0.0
    sums[i + 4 * _ROW], sums[i + 5 * _ROW], sums[i + 6 * _ROW], sums[i + 7 * _ROW] = 0.0, 0.0, radial, stretch


@inline
def _add_two_orders(
    sums: Profile, i: int, order: float, dx: float, dh: float, poisson: float, force: tuple[float, float]
) -> None:
    term = sums[i], sums[i + _ROW], sums[i + 2 * _ROW], sums[i + 3 * _ROW]
    odd = next_term(term, order, dx, dh, poisson, force[0])
    even = next_term(odd, order + 1.0, dx, dh, poisson, force[1])
    sums[i], sums[i + _ROW], sums[i + 2 * _ROW], sums[i + 3 * _ROW] = even
    sums[i + 4 * _ROW] += odd[1]
    sums[i + 5 * _ROW] += odd[2]
    sums[i + 6 * _ROW] += even[1]
    sums[i + 7 * _ROW] += even[2]


@inline
def sum_steps(profile: Profile, first: int, count: int, sums: Profile) -> None:
    """Fill the sums of `count` steps, which begin at the node `first`."""
    poisson, lanes = profile[POISSON], min(count + -count % _LANES, _ROW)
    dx, dh, load, ratio = local_array(_ROW), local_array(_ROW), local_array(_ROW), 0.0
    for i in range(lanes):
        node = first + min(i, count - 1)
        left, right = node_position(profile, node), node_position(profile, node + 1)
        x = 0.5 * (radius_at(profile, left) + radius_at(profile, right))
        dx[i], load[i] = 0.5 * (right - left) * profile[WIDTH] / x, x * x
        dh[i] = (right - left) * (profile[TAPER] - 1.0) / (thickness_at(profile, left) + thickness_at(profile, right))
        ratio = max(ratio, dx[i], abs(dh[i]))
    for i in range(lanes):
        _begin(sums, _FIRST + i, 1.0, 0.0)
        _begin(sums, _SECOND + i, 0.0, 1.0)
        _begin(sums, _SPUN + i, 0.0, 0.0)
    size = 1.0
    for pair in range(MOST_TERMS // 2):
        order = 2.0 * pair
        for i in range(lanes):
            force = body_force(load[i], dx[i], dh[i]) if pair < 2 else (0.0, 0.0, 0.0, 0.0)
            _add_two_orders(sums, _FIRST + i, order, dx[i], dh[i], poisson, (0.0, 0.0))
            _add_two_orders(sums, _SECOND + i, order, dx[i], dh[i], poisson, (0.0, 0.0))
            _add_two_orders(sums, _SPUN + i, order, dx[i], dh[i], poisson, force[2:] if pair else force[:2])
        size *= ratio * ratio
        if size < NEGLIGIBLE and pair > 0:
            break


@inline
def _ends(sums: Profile, i: int) -> tuple[float, float, float, float]:
    """σ_r and e at the left end of the step, and at the right."""
    odd_radial, odd_stretch, radial, stretch = (
        sums[i + 4 * _ROW],
        sums[i + 5 * _ROW],
        sums[i + 6 * _ROW],
        sums[i + 7 * _ROW],
    )
    return radial - odd_radial, stretch - odd_stretch, radial + odd_radial, stretch + odd_stretch


@inline
def transfer(sums: Profile, step: int) -> UnitStresses:
    """(σ_r, e) at a step's right end as a matrix, by rows, times that at its left, plus the last two for unit spin."""
    u, v, w = _ends(sums, _FIRST + step), _ends(sums, _SECOND + step), _ends(sums, _SPUN + step)
    scale = 1.0 / (u[0] * v[1] - u[1] * v[0])
    a, b = (u[2] * v[1] - v[2] * u[1]) * scale, (v[2] * u[0] - u[2] * v[0]) * scale
    c, d = (u[3] * v[1] - v[3] * u[1]) * scale, (v[3] * u[0] - u[3] * v[0]) * scale
    return a, b, c, d, w[2] - a * w[0] - b * w[1], w[3] - c * w[0] - d * w[1]
