"""The speeds at which a fit opens, a bond parts, a part is overstressed and a disc bursts. Each is found as an ω²."""

import math

from sweep.model import Quantity, inline

from ..common.routes import private, route, same
from . import flat_peaks, peaks
from .geometry import width_moment
from .overstress import overstress_by
from .quantities import LIMIT_CAUSES, ZERO, model, outwards, part
from .stack import REST, SPIN
from .transfer import PLAIN_RING, RING

_RELEASE, _BOND, _STRENGTH = (float(LIMIT_CAUSES.index(cause)) for cause in ("release", "bond", "strength"))

part.declare(Quantity("_bond", default=math.inf))
route(part, same, ["bond_strength"], ["_bond"])


@inline
def _parting(rest: float, unit: float, strength: float) -> float:
    """The least ω² at which the tension rest + ω²·unit on an interface exceeds its strength."""
    return 0.0 if rest > strength else (strength - rest) / unit if unit > 0.0 else math.inf


@part.formula(*private("_seat_tension"))
def _seat_tension(_rest_radial: float, _rest_inner_free: float, _cross_modulus: float) -> float:
    """σ_r on the inner face at rest, without the rounding that would decide whether a slack, warm fit is open."""
    return _rest_radial if abs(_rest_radial) > 1e-12 * _cross_modulus * abs(_rest_inner_free) else 0.0


@part.formula(*outwards(_closed_from=0.0, _closed_to=math.inf))
def _closed_so_far(
    previous__closed_from: float, previous__closed_to: float, _fitted: float, _seat_tension: float, _spin_radial: float
) -> tuple[float, float]:
    """The range of ω² in which the fits are closed. It allows for rounding, so that it includes the release speed."""
    tension = _seat_tension - 1e-12 * abs(_seat_tension)
    touching = -tension / _spin_radial if _spin_radial != 0.0 else -1.0 if tension > 0.0 else math.inf
    closes, opens = (touching, math.inf) if _spin_radial < 0.0 else (0.0, touching)
    if _fitted:
        return max(previous__closed_from, closes), min(previous__closed_to, opens)
    return previous__closed_from, previous__closed_to


@model.formula(*private("_spin"), undefined="a fit is open: see release_speed", cost=0.5)
def _spin(speed: float, last__closed_from: float, last__closed_to: float) -> float:
    spin = speed * speed
    return spin if (spin >= last__closed_from) & (spin <= last__closed_to) else math.nan


@part.formula(*outwards(_release=math.inf, _release_part=0.0))
def _release_so_far(
    previous__release: float, previous__release_part: float,
    _fitted: float, _seat_tension: float, _spin_radial: float, density: float, part_index: float,
) -> tuple[float, float]:  # fmt: skip
    """It names `density`, which the stresses of a stack at rest do without, so that no part's is left out here."""
    own = _parting(_seat_tension, _spin_radial, 0.0) if _fitted else math.inf
    return (own, part_index) if own < previous__release else (previous__release, previous__release_part)


@model.formula("release_speed")
def release_speed(last__release: float) -> float:
    """Where the first fit's contact pressure falls to 0."""
    return math.sqrt(last__release)


_inputs = [*(row for row in (*REST.rows, *SPIN.rows) if row != ZERO), "_per_hoop", "_per_compression"]
_inputs += ["_per_cross", "_per_mises"]
route(part, overstress_by(flat_peaks.search), [*PLAIN_RING, *_inputs], private("_overstress"), block=True, cost=100)
route(part, overstress_by(peaks.search), [*RING, *_inputs], ["_overstress"], block=True, cost=400)


@part.formula(*outwards(_failure=math.inf, _failure_cause=_STRENGTH, _failure_part=0.0))
def _failure_so_far(
    previous__failure: float, previous__failure_cause: float, previous__failure_part: float,
    _seat_tension: float, _spin_radial: float, _bond: float, _overstress: float, part_index: float,
) -> tuple[float, float, float]:  # fmt: skip
    """Two parts of one material may fail together at the face they share. The outer is named, however they round."""
    bond = _parting(_seat_tension, _spin_radial, _bond)
    if min(bond, _overstress) < previous__failure * (1.0 + 1e-9):
        return min(bond, _overstress, previous__failure), _BOND if bond <= _overstress else _STRENGTH, part_index
    return previous__failure, previous__failure_cause, previous__failure_part


@model.formula("limit_speed", "limit_cause", "limit_part")
def limit_speed(
    last__release: float, last__release_part: float,
    last__failure: float, last__failure_cause: float, last__failure_part: float,
) -> tuple[float, float, float]:  # fmt: skip
    """The least of the speeds of release, of a bond's parting, and of a utilisation of 1."""
    if last__release <= last__failure:
        return math.sqrt(last__release), _RELEASE, last__release_part
    return math.sqrt(last__failure), last__failure_cause, last__failure_part


@part.formula(*outwards(_hoop_capacity=0.0, _hoop_pull=0.0), cost=2)
def _burst_so_far(
    previous__hoop_capacity: float, previous__hoop_pull: float,
    _bore: float, thickness: float, width: float, outer_width: float, density: float,
    _ultimate: float, _ductile: float, _brittle: float, _along: float, _fitted: float, _segmented: float,
) -> tuple[float, float]:  # fmt: skip
    """∫ultimate·h dr, which is −∞ once a part is not bonded and ductile, and ∫ρr²h dr. Segments carry nothing."""
    ductile = (_ultimate > 0.0) & ((_ductile > 0.0) | (_brittle + _along == 0.0))
    capacity = (1.0 - _segmented) * _ultimate * width_moment(0, _bore, thickness, width, outer_width)
    return (
        previous__hoop_capacity + capacity if ductile & (_fitted == 0.0) else -math.inf,
        previous__hoop_pull + density * width_moment(2, _bore, thickness, width, outer_width),
    )


@model.formula("burst_speed", undefined="burst_speed needs every part bonded and ductile, with an ultimate_strength")
def burst_speed(
    last__hoop_capacity: float, last__hoop_pull: float, burst_factor: float,
    inner_radius: float, outer_radius: float, _bore_force: float, _rim_force: float, _rim_pull: float,
) -> float:  # fmt: skip
    """By equilibrium alone: ∫σ_θ h dr = [r h σ_r] + ω²∫ρr²h dr, and at burst it is burst_factor·∫ultimate·h dr."""
    spare = burst_factor * last__hoop_capacity - (outer_radius * _rim_force - inner_radius * _bore_force)
    spin = max(spare, 0.0) / (last__hoop_pull + outer_radius * _rim_pull)
    return math.sqrt(spin) if last__hoop_capacity > 0.0 else math.nan
