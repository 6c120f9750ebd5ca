"""Fill a disc's profile: place the nodes, and join the steps between them into solutions for the three unit loads."""

import math

from sweep.model import local_array

from ..common.flat_disc import flat_stresses, hoop_stretch
from .cone import (
    BORE,
    COUNT,
    MOST_NODES,
    POISSON,
    TAPER,
    WIDTH,
    Profile,
    carry,
    node_position,
    radius_at,
    store_position,
    store_stresses,
    thickness_at,
)
from .steps import SUMS_SIZE, sum_steps, transfer

EXTREME = 1e12
"""The greatest ratio of the two thicknesses, either way, and of the rim's radius to the bore's."""
_WORK = 10 * MOST_NODES
_STEP = math.log(1.5)
_LEAST_STEPS = 3


def _place_nodes(profile: Profile) -> int:
    """Space the nodes evenly in the logarithm of (distance from the singular point inside)/(from the one outside)."""
    bore, width, taper = profile[BORE], profile[WIDTH], profile[TAPER]
    first, start = 0, 0.0
    if bore == 0.0:
        first, start = 1, 0.25 / max(1.0, abs(taper - 1.0))
    inside = (1.0 - start) * max(width / radius_at(profile, start), (taper - 1.0) / thickness_at(profile, start))
    outside = max(thickness_at(profile, start) / taper, 1.0)
    span = math.log1p(inside) + math.log(outside)
    steps = min(max(math.ceil(span / _STEP), _LEAST_STEPS), MOST_NODES - 1 - first)
    rise, whole, grown = math.expm1(span / steps), math.expm1(span), 0.0
    store_position(profile, 0, 0.0)
    for node in range(first, first + steps):
        fraction = grown * outside / (grown * outside + (whole - grown))
        store_position(profile, node, start + (1.0 - start) * fraction)
        grown += rise * (1.0 + grown)
    store_position(profile, first + steps, 1.0)
    return first + steps + 1


def _join_steps(profile: Profile, count: int) -> None:
    """Solve the three boundary-value problems at the nodes.

    A solution free at the bore is marched outwards and one free at the rim inwards, each the way that it grows, and
    spin is their Green's function summed over the steps. Shooting from one edge would cancel near a sharp rim.
    """
    poisson, solid, last = profile[POISSON], profile[BORE] == 0.0, count - 1
    first = 1 if solid else 0
    sums = local_array(SUMS_SIZE)
    sum_steps(profile, first, last - first, sums)
    work = local_array(_WORK).reshape((MOST_NODES, 10))
    # Columns: the step's transfer to this node (0 to 3) and its spin (4, 5); outward (6, 7) and inward (8, 9) solution.
    work[0, 6], work[0, 7], work[0, 8], work[0, 9] = float(first), 1.0 - first * poisson, 0.0, 0.0
    for node in range(1, count):
        right, row = node_position(profile, node), work[node]
        if node == first:
            radial, hoop = carry(profile, 0.0, right, 1.0, 1.0, 0.0)
            row[6], row[7] = radial, hoop_stretch(radial, hoop, poisson)
            radial, hoop = carry(profile, 0.0, right, 0.0, 0.0, 1.0)
            row[4], row[5] = radial, hoop_stretch(radial, hoop, poisson)
        else:
            row[0], row[1], row[2], row[3], row[4], row[5] = transfer(sums, node - 1 - first)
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
        store_stresses(
            profile, node, (spin[0], spin[1], inner * row[8], inner * in_hoop, outer * row[6], outer * out_hoop)
        )


def solve_profile(bore: float, width: float, taper: float, poisson: float, profile: Profile) -> None:
    """Fill the profile of a disc whose rim is `taper` times as thick as its bore. A flat disc gets its edges alone."""
    profile[BORE], profile[WIDTH], profile[TAPER], profile[POISSON] = bore, width, taper, poisson
    if taper == 1.0:
        profile[COUNT] = 2.0
        for node in range(2):
            store_position(profile, node, float(node))
            store_stresses(profile, node, flat_stresses(bore, width, poisson, float(node)))
    elif 1.0 / EXTREME <= taper <= EXTREME and (bore == 0.0 or bore >= 1.0 / EXTREME) and width > 0.0:
        count = _place_nodes(profile)
        profile[COUNT] = count
        _join_steps(profile, count)
    else:
        profile[COUNT] = math.nan
