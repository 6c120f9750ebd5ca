"""The faces of an end disc under spin, and the joint's pull and moment on its rim.

Spin and pull are the disc model's. Bending obeys the same equations with h³ for h: with x = r/b, σ = m_r/h³ and
e = (m_θ − νm_r)/h³, which is proportional to the slope over the radius,

    x (h³σ)′ = h³ (e − (1 − ν)σ)        x e′ = (1 − ν²)σ − (1 + ν)e

A *faces* array starts with the count of the profile's nodes and the rim's σ/e. A row for each node follows: its
position, then σ_r, σ_θ and their slopes for each of the three unit loads.
"""

from sweep.model import fma, inline

from ..common.flat_disc import hoop_stretch, mises_squared
from ..disc.cone import (
    BORE,
    COUNT,
    POISSON,
    TAPER,
    WIDTH,
    Profile,
    node_position,
    node_stresses,
    radius_at,
    rate_at,
    step_ratios,
    stresses_at,
    thickness_at,
)

State = tuple[float, float, float, float]
"""σ_r and σ_θ, then their slopes by position."""

_HEADER, _ROW, _MOST_NODES = 2, 13, 33
RIM_RATIO = 1
FACES_SIZE = _HEADER + _ROW * _MOST_NODES
_SPIN, _PULL, _BEND = 1, 5, 9
_NEGLIGIBLE, _MOST_TERMS, _MOST_ITERATIONS = 1e-13, 300, 12
_REACH = 0.55
"""The longest step, as a fraction of the radius of convergence."""


def _carry(profile: Profile, start: float, end: float, radial: float, hoop: float) -> tuple[float, float]:
    """The bending stresses 6m/h² at the position `end`, from those at `start`. Only an extreme shape needs several."""
    while start < end:
        reach = _REACH / rate_at(profile, start) if radius_at(profile, start) > 0.0 else end
        stop = start + reach if start < start + reach < end else end
        radial, hoop = _step(profile, start, stop, radial, hoop)
        start = stop
    return radial, hoop


def _step(profile: Profile, start: float, end: float, radial: float, hoop: float) -> tuple[float, float]:
    """The same by one power series about `start`."""
    poisson, central = profile[POISSON], radius_at(profile, start) == 0.0
    dx, dh = step_ratios(profile, start, end - start)
    term, stretch = radial, hoop_stretch(radial, hoop, poisson)
    stretch_sum, earlier, earlier_stretch = stretch, 0.0, 0.0
    small = _NEGLIGIBLE * (abs(radial) + abs(hoop))
    for k in range(_MOST_TERMS):
        if central:
            scaled = dh * (stretch - (k + 4.0 - poisson) * term) / ((k + 1.0) * (k + 3.0))
            following, following_stretch = scaled * (k + 2.0 + poisson), scaled * (1.0 - poisson * poisson)
        else:
            factor = 1.0 / (k + 1.0)
            following = dx * (stretch + dh * (earlier_stretch - (k + 3.0 - poisson) * earlier))
            following = factor * (following - (dx * (k + 1.0 - poisson) + dh * (k + 3.0)) * term)
            following_stretch = factor * dx * ((1.0 - poisson * poisson) * term - (k + 1.0 + poisson) * stretch)
        earlier, earlier_stretch, term, stretch = term, stretch, following, following_stretch
        radial += term
        stretch_sum += stretch
        if abs(term) + abs(stretch) + abs(earlier) < small:
            break
    return (1.0 + dh) * radial, (1.0 + dh) * (stretch_sum + poisson * radial)


@inline
def _state(profile: Profile, position: float, radial: float, hoop: float, spin: float, bent: bool) -> State:
    """The stresses with their slopes, which follow from the governing equations."""
    poisson, width, x = profile[POISSON], profile[WIDTH], radius_at(profile, position)
    flare = (profile[TAPER] - 1.0) / thickness_at(profile, position)
    load = (3.0 if bent else 1.0) * flare * radial + spin * x * width
    gap = (hoop - radial) * width / x if x > 0.0 else (1.0 - poisson) / 3.0 * load
    thinning = flare if bent else 0.0
    return radial, hoop, gap - load + thinning * radial, -gap - poisson * load + thinning * hoop


@inline
def _store(faces: Profile, index: int, state: State) -> None:
    faces[index], faces[index + 1], faces[index + 2], faces[index + 3] = state


def solve_faces(profile: Profile, faces: Profile) -> None:
    """Fill `faces` for ρω²b² = 1, for a unit radial stress on the rim, and for a unit bending stress there."""
    count, flat = int(profile[COUNT]), profile[TAPER] == 1.0
    # Bending that leaves the bore free is marched outwards, the way that it grows.
    radial, hoop = (1.0 if profile[BORE] == 0.0 else 0.0), 1.0
    for node in range(count):
        row, position, unit = _HEADER + _ROW * node, node_position(profile, node), node_stresses(profile, node)
        if flat:
            radial, hoop = -unit[4], -unit[5]
        elif node > 0:
            radial, hoop = _carry(profile, faces[row - _ROW], position, radial, hoop)
        faces[row] = position
        _store(faces, row + _SPIN, _state(profile, position, unit[0], unit[1], 1.0, False))
        _store(faces, row + _PULL, _state(profile, position, -unit[4], -unit[5], 0.0, False))
        _store(faces, row + _BEND, _state(profile, position, radial, hoop, 0.0, True))
    scale = 1.0 / radial
    for node in range(count):
        for column in range(4):
            faces[_HEADER + _ROW * node + _BEND + column] *= scale
    faces[0], faces[RIM_RATIO] = count, radial / hoop_stretch(radial, hoop, profile[POISSON])


@inline
def _value_and_slope(membrane: State, bending: State, bend: float) -> tuple[float, float]:
    """σ_v² on one face, and its slope."""
    radial, hoop = fma(bend, bending[0], membrane[0]), fma(bend, bending[1], membrane[1])
    d_radial, d_hoop = fma(bend, bending[2], membrane[2]), fma(bend, bending[3], membrane[3])
    return mises_squared(radial, hoop), fma(2.0 * radial - hoop, d_radial, (2.0 * hoop - radial) * d_hoop)


@inline
def _at_node(faces: Profile, row: int, spin: float, pull: float) -> tuple[State, State]:
    """The membrane stresses under spin and pull, and the unit bending stresses."""
    s, p, b = row + _SPIN, row + _PULL, row + _BEND
    membrane = (
        fma(spin, faces[s], pull * faces[p]),
        fma(spin, faces[s + 1], pull * faces[p + 1]),
        fma(spin, faces[s + 2], pull * faces[p + 2]),
        fma(spin, faces[s + 3], pull * faces[p + 3]),
    )
    return membrane, (faces[b], faces[b + 1], faces[b + 2], faces[b + 3])


@inline
def _greater_face(faces: Profile, row: int, spin: float, pull: float, bend: float) -> float:
    membrane, bending = _at_node(faces, row, spin, pull)
    return max(_value_and_slope(membrane, bending, bend)[0], _value_and_slope(membrane, bending, -bend)[0])


def _crest(profile: Profile, faces: Profile, row: int, spin: float, pull: float, bend: float) -> float:
    """The top of σ_v² on one face between the node of `row`, where it rises, and the next, where it falls."""
    start = faces[row]
    left, left_slope = start, _value_and_slope(*_at_node(faces, row, spin, pull), bend)[1]
    right, right_slope = faces[row + _ROW], _value_and_slope(*_at_node(faces, row + _ROW, spin, pull), bend)[1]
    top = 0.0
    for _ in range(_MOST_ITERATIONS):
        curvature = (right_slope - left_slope) / (right - left)
        position = left - left_slope / curvature
        radial, hoop = stresses_at(profile, position, spin, 0.0, -pull)
        membrane = _state(profile, position, radial, hoop, spin, False)
        radial, hoop = _carry(profile, start, position, faces[row + _BEND], faces[row + _BEND + 1])
        value, slope = _value_and_slope(membrane, _state(profile, position, radial, hoop, 0.0, True), bend)
        gain = -0.5 * slope * slope / curvature
        top = value + gain
        if not gain > 1e-8 * value:
            break
        if slope > 0.0:
            left, left_slope = position, slope
        else:
            right, right_slope = position, slope
    return top


@inline
def greatest_squared_stress(profile: Profile, faces: Profile, spin: float, pull: float, bend: float) -> float:
    """The greatest σ_v² on either face, under ρω²b² = `spin` and the rim's stresses n_r/t = `pull`, 6m_r/t² = `bend`.

    In a flat disc σ_v² is convex in r², so an edge has it. In a cone, every crest whose tangents at the two
    neighbouring nodes may rise above the best node is searched.
    """
    if profile[TAPER] == 1.0:
        return max(
            _greater_face(faces, _HEADER, spin, pull, bend), _greater_face(faces, _HEADER + _ROW, spin, pull, bend)
        )
    best, crests = 0.0, False
    top_slope = bottom_slope = 0.0
    for node in range(int(faces[0])):
        membrane, bending = _at_node(faces, _HEADER + _ROW * node, spin, pull)
        top, bottom = _value_and_slope(membrane, bending, bend), _value_and_slope(membrane, bending, -bend)
        best = max(best, max(top[0], bottom[0]))
        crests |= ((top_slope > 0.0) & (top[1] < 0.0)) | ((bottom_slope > 0.0) & (bottom[1] < 0.0))
        top_slope, bottom_slope = top[1], bottom[1]
    if crests:
        best = _highest_crest(profile, faces, spin, pull, bend, best)
        best = _highest_crest(profile, faces, spin, pull, -bend, best)
    return best


def _highest_crest(profile: Profile, faces: Profile, spin: float, pull: float, bend: float, best: float) -> float:
    """The greater of `best` and the crests of one face."""
    left, left_slope = 0.0, 0.0
    for node in range(int(faces[0])):
        row = _HEADER + _ROW * node
        right, right_slope = _value_and_slope(*_at_node(faces, row, spin, pull), bend)
        if left_slope > 0.0 and right_slope < 0.0:
            half = 0.5 * (faces[row] - faces[row - _ROW])
            if max(left + half * left_slope, right - half * right_slope) > best:
                best = max(best, _crest(profile, faces, row - _ROW, spin, pull, bend))
        left, left_slope = right, right_slope
    return best
