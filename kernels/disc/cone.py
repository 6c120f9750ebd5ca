"""Unit stresses of a disc whose thickness is linear in the radius, by series re-expanded along the radius.

With x = r/b, L = ρω²b² and e = σ_θ − νσ_r, equation (30) of Yang and Ulitko (2008) is the pair

    x (hσ_r)′ = h (e − Lx² − (1 − ν)σ_r)        x e′ = (1 − ν²)σ_r − (1 + ν)e

whose only singular points are x = 0 and h = 0. Nodes crowd geometrically towards those, so the power series that
carries the stresses across a step converges as fast for a sharp rim or a tiny bore as for any other disc.

A *profile* is one array: a header with the node count and the shape, then for each node its position and its
`UnitStresses`.
"""

import numpy as np
from numpy.typing import NDArray

from sweep.model import fma, inline

from ..common.flat_disc import UnitStresses, flat_stresses, hoop_stretch, superpose

Profile = NDArray[np.float64]
Term = tuple[float, float, float, float]
"""Coefficients of one order: of hσ_r, of σ_r, of e, and of e at the order before."""

COUNT, BORE, WIDTH, TAPER, POISSON, _HEADER = range(6)
_ROW, MOST_NODES = 7, 33
PROFILE_SIZE = _HEADER + _ROW * MOST_NODES
NEGLIGIBLE = 1e-15
MOST_TERMS = 200


@inline
def node_position(profile: Profile, node: int) -> float:
    return profile[_HEADER + _ROW * node]


@inline
def node_stresses(profile: Profile, node: int) -> UnitStresses:
    i = _HEADER + _ROW * node
    return profile[i + 1], profile[i + 2], profile[i + 3], profile[i + 4], profile[i + 5], profile[i + 6]


@inline
def store_position(profile: Profile, node: int, position: float) -> None:
    profile[_HEADER + _ROW * node] = position


@inline
def store_stresses(profile: Profile, node: int, unit: UnitStresses) -> None:
    i = _HEADER + _ROW * node
    profile[i + 1], profile[i + 2], profile[i + 3], profile[i + 4], profile[i + 5], profile[i + 6] = unit


@inline
def radius_at(profile: Profile, position: float) -> float:
    return profile[BORE] + position * profile[WIDTH]


@inline
def thickness_at(profile: Profile, position: float) -> float:
    return (1.0 - position) + position * profile[TAPER]


@inline
def first_term(radial: float, hoop: float, poisson: float) -> Term:
    return radial, radial, hoop_stretch(radial, hoop, poisson), 0.0


@inline
def next_term(term: Term, order: float, dx: float, dh: float, poisson: float, force: float) -> Term:
    """From `order` to the next in τ, where the radius varies as 1 + dx·τ and the thickness as 1 + dh·τ."""
    resultant, radial, stretch, earlier = term
    # The factors depend on no term, so they are shared among solutions and stay off the chain from order to order.
    factor = dx / (order + 1.0)
    pull = fma(factor, stretch, fma(factor * dh, earlier, -factor * force))
    resultant = fma(factor * (poisson - 1.0 - order), resultant, pull)
    following = fma(factor * (1.0 - poisson * poisson), radial, factor * (-1.0 - poisson - order) * stretch)
    return resultant, fma(-dh, radial, resultant), following, stretch


@inline
def body_force(load: float, dx: float, dh: float) -> Term:
    """The coefficients of load·(1 + dx·τ)²(1 + dh·τ)."""
    return load, load * (2.0 * dx + dh), load * dx * (dx + 2.0 * dh), load * dx * dx * dh


def _from_centre(centre: float, spin: float, x: float, dh: float, poisson: float) -> tuple[float, float]:
    """Stresses at radius x of a solid disc with the stress `centre` at r = 0, and a thickness 1 + dh times that there.

    For spin = 0 this is the series ψ of Yang and Ulitko's (34).
    """
    radial, stretch = centre, hoop_stretch(centre, centre, poisson)
    radial_sum, stretch_sum, size = radial, stretch, 1.0
    force = (0.0, spin * x * x, spin * x * x * dh)
    for k in range(1, MOST_TERMS):
        stretch = (dh * (stretch - (k + 1.0 - poisson) * radial) - force[0]) / (k * (k + 2.0))
        radial = stretch * (k + 1.0 + poisson)
        stretch *= 1.0 - poisson * poisson
        radial_sum += radial
        stretch_sum += stretch
        force = (force[1], force[2], 0.0)
        size *= abs(dh) if k > 2 else 1.0
        if size < NEGLIGIBLE:
            break
    return radial_sum, stretch_sum + poisson * radial_sum


@inline
def step_ratios(profile: Profile, start: float, length: float) -> tuple[float, float]:
    """The relative changes of the radius and of the thickness over a step of this length in position."""
    flare = (profile[TAPER] - 1.0) / thickness_at(profile, start)
    return length * profile[WIDTH] / radius_at(profile, start), length * flare


def carry(profile: Profile, start: float, end: float, radial: float, hoop: float, spin: float) -> tuple[float, float]:
    """The stresses at the position `end`, from those at `start`, which is at most part of a step away."""
    x, poisson = radius_at(profile, start), profile[POISSON]
    dx, dh = step_ratios(profile, start, end - start)
    if x == 0.0:
        return _from_centre(radial, spin, end, dh, poisson)
    term, force = first_term(radial, hoop, poisson), body_force(spin * x * x, dx, dh)
    stretch, ratio, size = term[2], max(abs(dx), abs(dh)), 1.0
    for order in range(MOST_TERMS):
        term = next_term(term, float(order), dx, dh, poisson, force[0])
        radial += term[1]
        stretch += term[2]
        force = (force[1], force[2], force[3], 0.0)
        size *= ratio
        if size < NEGLIGIBLE:
            break
    return radial, stretch + poisson * radial


@inline
def rate_at(profile: Profile, position: float) -> float:
    """The inverse of the radius of convergence of a series about this position."""
    dx, dh = step_ratios(profile, position, 1.0)
    return max(dx, abs(dh))


@inline
def _nearer_node(profile: Profile, step: int, position: float) -> int:
    """Which end of the step that begins at node `step` has the quicker series at `position`."""
    left, right = node_position(profile, step), node_position(profile, step + 1)
    if radius_at(profile, left) == 0.0:
        return step if position < right else step + 1
    return (
        step if (position - left) * rate_at(profile, left) < (right - position) * rate_at(profile, right) else step + 1
    )


def stresses_at(profile: Profile, position: float, spin: float, inner: float, outer: float) -> tuple[float, float]:
    """σ_r and σ_θ anywhere along the radius, under ρω²b² = `spin` and the two pressures."""
    if profile[TAPER] == 1.0:
        return superpose(flat_stresses(profile[BORE], profile[WIDTH], profile[POISSON], position), spin, inner, outer)
    step = 0
    while step + 2 < profile[COUNT] and node_position(profile, step + 1) < position:
        step += 1
    node = _nearer_node(profile, step, position)
    radial, hoop = superpose(node_stresses(profile, node), spin, inner, outer)
    return carry(profile, node_position(profile, node), position, radial, hoop, spin)
