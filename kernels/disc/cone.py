"""Unit stresses of a disc whose thickness is linear in the radius, by series re-expanded along the radius.

With x = r/b, L = ρω²b² and e = σ_θ − νσ_r, equation (30) of Yang and Ulitko (2008) is the pair

    x (hσ_r)′ = h (e − Lx² − (1 − ν)σ_r)        x e′ = (1 − ν²)σ_r − (1 + ν)e

whose only singular points are x = 0 and h = 0. Nodes crowd geometrically towards those, so the power series that
carries the stresses across a step converges as fast for a sharp rim or a tiny bore as for any other disc.

A *profile* is one array: a header with the node count and the shape, then for each node its position and its
`UnitStresses`.
"""

import math

import numpy as np
from numpy.typing import NDArray

from sweep.model import fma, inline, local_array

from ..common.flat_disc import UnitStresses, flat_stresses, hoop_stretch, superpose

Profile = NDArray[np.float64]
Term = tuple[float, float, float, float]
"""Coefficients of one order: of hσ_r, of σ_r, of e, and of e at the order before."""

EXTREME = 1e12
"""The greatest ratio of the two thicknesses, either way, and of the rim's radius to the bore's."""
COUNT, BORE, WIDTH, TAPER, POISSON, _HEADER = range(6)
_ROW, _MOST_NODES = 7, 33
PROFILE_SIZE = _HEADER + _ROW * _MOST_NODES
_WORK = 10 * _MOST_NODES
_STEP = math.log(1.5)
_LEAST_STEPS = 3
_NEGLIGIBLE = 1e-15
_MOST_TERMS = 200


@inline
def node_position(profile: Profile, node: int) -> float:
    return profile[_HEADER + _ROW * node]


@inline
def node_stresses(profile: Profile, node: int) -> UnitStresses:
    i = _HEADER + _ROW * node
    return profile[i + 1], profile[i + 2], profile[i + 3], profile[i + 4], profile[i + 5], profile[i + 6]


@inline
def _store(profile: Profile, node: int, unit: UnitStresses) -> None:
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
    for k in range(1, _MOST_TERMS):
        stretch = (dh * (stretch - (k + 1.0 - poisson) * radial) - force[0]) / (k * (k + 2.0))
        radial = stretch * (k + 1.0 + poisson)
        stretch *= 1.0 - poisson * poisson
        radial_sum += radial
        stretch_sum += stretch
        force = (force[1], force[2], 0.0)
        size *= abs(dh) if k > 2 else 1.0
        if size < _NEGLIGIBLE:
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
    for order in range(_MOST_TERMS):
        term = next_term(term, float(order), dx, dh, poisson, force[0])
        radial += term[1]
        stretch += term[2]
        force = (force[1], force[2], force[3], 0.0)
        size *= ratio
        if size < _NEGLIGIBLE:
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


def _place_nodes(profile: Profile) -> int:
    """Space the nodes evenly in the logarithm of (distance from the singular point inside)/(from the one outside)."""
    bore, width, taper = profile[BORE], profile[WIDTH], profile[TAPER]
    first, start = 0, 0.0
    if bore == 0.0:
        first, start = 1, 0.25 / max(1.0, abs(taper - 1.0))
    inside = (1.0 - start) * max(width / radius_at(profile, start), (taper - 1.0) / thickness_at(profile, start))
    outside = max(thickness_at(profile, start) / taper, 1.0)
    span = math.log1p(inside) + math.log(outside)
    steps = min(max(math.ceil(span / _STEP), _LEAST_STEPS), _MOST_NODES - 1 - first)
    rise, whole, grown = math.expm1(span / steps), math.expm1(span), 0.0
    profile[_HEADER] = 0.0
    for node in range(first, first + steps):
        share = grown * outside / (grown * outside + (whole - grown))
        profile[_HEADER + _ROW * node] = start + (1.0 - start) * share
        grown += rise * (1.0 + grown)
    profile[_HEADER + _ROW * (first + steps)] = 1.0
    return first + steps + 1


@inline
def _add(sums: Term, term: Term, sign: float) -> Term:
    return fma(sign, term[1], sums[0]), fma(sign, term[2], sums[1]), sums[2] + term[1], sums[3] + term[2]


def _transfer(profile: Profile, left: float, right: float) -> UnitStresses:
    """(σ_r, e) at `right` as a matrix, by rows, times (σ_r, e) at `left`, plus the last two numbers for unit spin."""
    poisson, half = profile[POISSON], 0.5 * (right - left)
    x = 0.5 * (radius_at(profile, left) + radius_at(profile, right))
    dx = half * profile[WIDTH] / x
    dh = 2.0 * half * (profile[TAPER] - 1.0) / (thickness_at(profile, left) + thickness_at(profile, right))
    # Three solutions about the middle of the step, each summed at its left end and at its right.
    first, second, spun = (1.0, 1.0, 0.0, 0.0), (0.0, 0.0, 1.0, 0.0), (0.0, 0.0, 0.0, 0.0)
    u, v, w = (1.0, 0.0, 1.0, 0.0), (0.0, 1.0, 0.0, 1.0), spun
    force, ratio, size, sign = body_force(x * x, dx, dh), max(dx, abs(dh)), 1.0, 1.0
    for order in range(_MOST_TERMS):
        first = next_term(first, float(order), dx, dh, poisson, 0.0)
        second = next_term(second, float(order), dx, dh, poisson, 0.0)
        spun = next_term(spun, float(order), dx, dh, poisson, force[0])
        sign = -sign
        u, v, w = _add(u, first, sign), _add(v, second, sign), _add(w, spun, sign)
        force = (force[1], force[2], force[3], 0.0)
        size *= ratio
        if size < _NEGLIGIBLE and order > 1:
            break
    scale = 1.0 / (u[0] * v[1] - u[1] * v[0])
    a, b = (u[2] * v[1] - v[2] * u[1]) * scale, (v[2] * u[0] - u[2] * v[0]) * scale
    c, d = (u[3] * v[1] - v[3] * u[1]) * scale, (v[3] * u[0] - u[3] * v[0]) * scale
    return a, b, c, d, w[2] - a * w[0] - b * w[1], w[3] - c * w[0] - d * w[1]


def _join_steps(profile: Profile, count: int) -> None:
    """Solve the three boundary-value problems at the nodes.

    A solution free at the bore is marched outwards and one free at the rim inwards, each the way that it grows, and
    spin is their Green's function summed over the steps. Shooting from one edge would cancel near a sharp rim.
    """
    poisson, solid, last = profile[POISSON], profile[BORE] == 0.0, count - 1
    first = 1 if solid else 0
    work = local_array(_WORK).reshape((_MOST_NODES, 10))
    # Columns: the step's transfer to this node (0 to 3) and its spin (4, 5); outward (6, 7) and inward (8, 9) solution.
    work[0, 6], work[0, 7], work[0, 8], work[0, 9] = float(first), 1.0 - first * poisson, 0.0, 0.0
    for node in range(1, count):
        left, right, row = node_position(profile, node - 1), node_position(profile, node), work[node]
        if node == first:
            radial, hoop = carry(profile, 0.0, right, 1.0, 1.0, 0.0)
            row[6], row[7] = radial, hoop_stretch(radial, hoop, poisson)
            radial, hoop = carry(profile, 0.0, right, 0.0, 0.0, 1.0)
            row[4], row[5] = radial, hoop_stretch(radial, hoop, poisson)
        else:
            row[0], row[1], row[2], row[3], row[4], row[5] = _transfer(profile, left, right)
            radial, stretch = work[node - 1, 6], work[node - 1, 7]
            row[6], row[7] = row[0] * radial + row[1] * stretch, row[2] * radial + row[3] * stretch
    work[last, 8], work[last, 9] = 0.0, 1.0
    beyond = 0.0
    for node in range(last, 0, -1):
        row = work[node]
        if node > first:
            scale = 1.0 / (row[0] * row[3] - row[1] * row[2])
            work[node - 1, 8] = (row[3] * row[8] - row[1] * row[9]) * scale
            work[node - 1, 9] = (row[0] * row[9] - row[2] * row[8]) * scale
        scale = 1.0 / (row[6] * row[9] - row[7] * row[8])
        # Columns 0 and 1 now take the spin's share of the outward solution, and this step's of the inward one.
        row[0], row[1] = beyond, (row[6] * row[5] - row[7] * row[4]) * scale
        beyond -= (row[4] * row[9] - row[5] * row[8]) * scale
    work[0, 0], work[0, 1] = beyond, 0.0
    before = 0.0
    for node in range(count):
        row = work[node]
        before += row[1]
        out_hoop, in_hoop = row[7] + poisson * row[6], row[9] + poisson * row[8]
        inner, outer = 0.0 if solid else -1.0 / work[0, 8], -1.0 / work[last, 6]
        spin = (row[0] * row[6] + before * row[8], row[0] * out_hoop + before * in_hoop)
        _store(profile, node, (spin[0], spin[1], inner * row[8], inner * in_hoop, outer * row[6], outer * out_hoop))


def solve_profile(bore: float, width: float, taper: float, poisson: float, profile: Profile) -> None:
    """Fill the profile of a disc whose rim is `taper` times as thick as its bore. A flat disc gets its edges alone."""
    profile[BORE], profile[WIDTH], profile[TAPER], profile[POISSON] = bore, width, taper, poisson
    if taper == 1.0:
        profile[COUNT] = 2.0
        for node in range(2):
            profile[_HEADER + _ROW * node] = node
            _store(profile, node, flat_stresses(bore, width, poisson, float(node)))
    elif 1.0 / EXTREME <= taper <= EXTREME and (bore == 0.0 or bore >= 1.0 / EXTREME) and width > 0.0:
        count = _place_nodes(profile)
        profile[COUNT] = count
        _join_steps(profile, count)
    else:
        profile[COUNT] = math.nan
