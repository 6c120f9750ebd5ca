"""The greatest von Mises stress along a disc's radius, and the spin at which it reaches a limit."""

import math

from sweep.model import fma, inline

from ..common.flat_disc import mises_squared, superpose
from .cone import (
    COUNT,
    POISSON,
    TAPER,
    WIDTH,
    Profile,
    node_position,
    node_stresses,
    radius_at,
    stresses_at,
    thickness_at,
)

_MOST_ITERATIONS = 30


@inline
def _derivatives(profile: Profile, position: float, radial: float, hoop: float, spin: float) -> tuple[float, float]:
    """The first two derivatives of σ_v² by position, from the governing equations; at r = 0 only the first holds."""
    poisson, width, x = profile[POISSON], profile[WIDTH], radius_at(profile, position)
    flare = (profile[TAPER] - 1.0) / thickness_at(profile, position)
    bend = width / x
    gap = (hoop - radial) * bend if x > 0.0 else (1.0 - poisson) / 3.0 * flare * radial
    load = flare * radial + spin * x * width
    d_radial, d_hoop = gap - load, -gap - poisson * load
    d_gap = (d_hoop - d_radial - gap) * bend
    d_load = flare * (d_radial - flare * radial) + spin * width * width
    by_radial, by_hoop = 2.0 * radial - hoop, 2.0 * hoop - radial
    second = by_radial * (d_gap - d_load) - by_hoop * (d_gap + poisson * d_load) + 2.0 * mises_squared(d_radial, d_hoop)
    return by_radial * d_radial + by_hoop * d_hoop, second


@inline
def _cubic_peak(rise: float, left_slope: float, right_slope: float) -> float:
    """Where the cubic over [0, 1] with this rise and these end slopes has its local maximum; NaN if it has none."""
    b = 3.0 * rise - 2.0 * left_slope - right_slope
    a = 3.0 * (left_slope + right_slope - 2.0 * rise)
    discriminant = b * b - a * left_slope
    if not discriminant > 0.0:
        return math.nan
    root = math.sqrt(discriminant)
    return left_slope / (root - b) if b < 0.0 else -(root + b) / a


def _climb(profile: Profile, step: int, guess: float, spin: float, inner: float, outer: float) -> tuple[float, float]:
    """σ_v² at the top that Newton's method finds from the position `guess`, within one step, and where that is."""
    left, right = node_position(profile, step), node_position(profile, step + 1)
    close = 1e-5 * (right - left)
    best, where = 0.0, guess
    for _ in range(_MOST_ITERATIONS):
        radial, hoop = stresses_at(profile, guess, spin, inner, outer)
        value = mises_squared(radial, hoop)
        if value > best:
            best, where = value, guess
        slope, curvature = _derivatives(profile, guess, radial, hoop, spin)
        move = -slope / curvature
        if not (curvature < 0.0 and left < guess + move < right):
            move = 0.5 * ((right if slope > 0.0 else left) - guess)
        elif abs(move) < 10.0 * close:
            return max(best, value + 0.5 * slope * move), guess + move
        if abs(move) < close:
            break
        guess += move
    return best, where


def peak(profile: Profile, spin: float, inner: float, outer: float) -> tuple[float, float]:
    """The greatest σ_v² under ρω²b² = `spin` and the two pressures, and its position.

    In a flat disc σ_v² is convex in r² under any loads, so an edge has it. In a cone, every step whose end tangents
    rise above the best value so far is searched.
    """
    last = int(profile[COUNT]) - 1
    radial, hoop = superpose(node_stresses(profile, last), spin, inner, outer)
    best, where = mises_squared(radial, hoop), 1.0
    left, left_value, left_slope = 0.0, 0.0, 0.0
    for node in range(last + 1):
        right = node_position(profile, node)
        radial, hoop = superpose(node_stresses(profile, node), spin, inner, outer)
        value = mises_squared(radial, hoop)
        if value > best:
            best, where = value, right
        if profile[TAPER] == 1.0:
            break
        slope, length = _derivatives(profile, right, radial, hoop, spin)[0], right - left
        if node > 0 and max(left_value + 0.5 * length * left_slope, value - 0.5 * length * slope) > best:
            share = _cubic_peak(value - left_value, length * left_slope, length * slope)
            if 0.0 < share < 1.0:
                top, place = _climb(profile, node - 1, left + share * length, spin, inner, outer)
                if top > best:
                    best, where = top, place
        left, left_value, left_slope = right, value, slope
    return best, where


def bore_governs(profile: Profile) -> bool:
    """Whether the bore has the greatest σ_v under every mix of spin and pressure on the bore.

    σ_v² and its slope are quadratic forms in the two loads. So if each of the three coefficients passes the test of
    `peak`, that no end tangent rises above the value at the bore, then so does every mix.
    """
    last = int(profile[COUNT]) - 1
    if profile[TAPER] == 1.0:
        return bool(radius_at(profile, 0.0) > 0.0)
    spun_top = mixed_top = pressed_top = 0.0
    for node in range(last + 1):
        position, unit = node_position(profile, node), node_stresses(profile, node)
        both = unit[0] + unit[2], unit[1] + unit[3]
        spun, pressed = mises_squared(unit[0], unit[1]), mises_squared(unit[2], unit[3])
        mixed = mises_squared(both[0], both[1]) - spun - pressed
        spun_slope = _derivatives(profile, position, unit[0], unit[1], 1.0)[0]
        pressed_slope = _derivatives(profile, position, unit[2], unit[3], 0.0)[0]
        mixed_slope = _derivatives(profile, position, both[0], both[1], 1.0)[0] - spun_slope - pressed_slope
        if node == 0:
            spun_top, mixed_top, pressed_top = spun, mixed, pressed
        for neighbour in (max(node - 1, 0), min(node + 1, last)):
            half = 0.5 * (node_position(profile, neighbour) - position)
            if not (
                (max(spun, spun + half * spun_slope) <= spun_top)
                & (max(mixed, mixed + half * mixed_slope) <= mixed_top)
                & (max(pressed, pressed + half * pressed_slope) <= pressed_top)
            ):
                return False
    return True


@inline
def greatest_stresses(
    profile: Profile, governs: Profile, spin: Profile, inner: Profile, outer: Profile, greatest: Profile
) -> None:
    """Fill `greatest` for many loads: at the bore in a vector loop, and by `peak` unless `bore_governs` covers them."""
    unit, elsewhere = node_stresses(profile, 0), 0
    for i in range(len(greatest)):
        at_bore = (governs[i] != 0.0) & (inner[i] >= 0.0) & (outer[i] == 0.0)
        stress = math.sqrt(mises_squared(-inner[i], fma(spin[i], unit[1], inner[i] * unit[3])))
        greatest[i] = stress if at_bore else -1.0
        elsewhere += not at_bore
    for i in range(len(greatest) if elsewhere else 0):
        if greatest[i] < 0.0:
            greatest[i] = math.sqrt(peak(profile, spin[i], inner[i], outer[i])[0])


@inline
def _local_limit(spun: tuple[float, float], rest: tuple[float, float], limit: float) -> float:
    """The spin at which σ_v reaches `limit` at one place, from the stresses there for unit spin and at rest."""
    radial, hoop = rest
    a = mises_squared(spun[0], spun[1])
    b = spun[0] * (radial - 0.5 * hoop) + spun[1] * (hoop - 0.5 * radial)
    spare = max(limit * limit - mises_squared(radial, hoop), 0.0)
    root = math.sqrt(b * b + a * spare)
    return spare / (root + b) if b > 0.0 else (root - b) / a


def limiting_spin(profile: Profile, inner: float, outer: float, limit: float) -> float:
    """The ρω²b² at which the greatest σ_v reaches `limit` with the pressures held; NaN if it is beyond it at rest.

    The greatest σ_v is convex in the spin, so there is one such spin: the least over the radius of the spin at which
    each place yields. Moving to the place of the peak at the latest estimate converges on it quadratically from above.
    """
    if peak(profile, 0.0, inner, outer)[0] > limit * limit:
        return math.nan
    spin = math.inf
    for node in range(int(profile[COUNT])):
        unit = node_stresses(profile, node)
        spin = min(spin, _local_limit((unit[0], unit[1]), superpose(unit, 0.0, inner, outer), limit))
    for _ in range(_MOST_ITERATIONS):
        greatest, where = peak(profile, spin, inner, outer)
        if greatest <= limit * limit * (1.0 + 1e-13):
            break
        spun, rest = stresses_at(profile, where, 1.0, 0.0, 0.0), stresses_at(profile, where, 0.0, inner, outer)
        spin, previous = min(spin, _local_limit(spun, rest, limit)), spin
        if previous - spin <= 1e-13 * spin:
            break
    return spin
