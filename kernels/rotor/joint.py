"""The joint between the shell and an end disc, at 1 rad/s. Every force and stress here scales with the speed squared.

The rotor takes in these formulas; their inputs are its own quantities, and private ones of its shell and its discs.
Q and M are the shear force and the moment in the wall at a disc's inner face, per length of circumference.
"""

import math

from sweep.model import Model, Quantity

from ..common.edge_bending import span_factors, times
from ..disc.cone import Profile
from . import liner, plate
from .liner import Floats

model = Model("joint")
_JOINT_LENGTH = 0.7
"""The wall bends as if it reached this many thicknesses into the rim. It is the one constant fitted to solid models."""


def _private(names: str) -> list[Quantity]:
    return [Quantity(name) for name in names.split()]


# Without a length the shell is taken as so long that one end does not feel the other.
model.declare(Quantity("_joined_length", default=math.inf))


@model.formula("_joined_length")
def _joined_length(length: float) -> float:
    return length


@model.formula(Quantity("_between"), undefined="the shell is no longer than its two discs are thick at the rim")
def _between(_joined_length: float, disc_outer_thickness: float) -> float:
    between = _joined_length - 2.0 * disc_outer_thickness
    return between if between > 0.0 else math.nan


# fmt: off
@model.formula(*_private("_foundation _rigidity _decay _free_growth _contraction _stub"), cost=30)
def _wall_as_beam(
    _l11: float, _l12: float, _l22: float, _w11: float, _w12: float, _w22: float, _d11: float, _areal_mass: float,
    _radius: float, inner_radius: float, liner_thickness: float, wrap_thickness: float, density: float,
    wrap_density: float,
) -> tuple[float, ...]:
    """A strip of the wall is a beam on an elastic foundation: K, D, β, w_s, A_xθ/A_xx, and the length s."""
    h1, h2 = liner_thickness, wrap_thickness
    r1, r2 = inner_radius + 0.5 * h1, inner_radius + h1 + 0.5 * h2
    cross = _l12 * h1 + _w12 * h2
    contraction = cross / (_l11 * h1 + _w11 * h2)
    foundation = (_l22 * h1 / r1 + _w22 * h2 / r2 - cross * contraction / _radius) / _radius
    rigidity = _d11 * _areal_mass
    growth = (density * h1 * r1 * r1 + wrap_density * h2 * r2 * r2) / (_radius * foundation)
    stub = _JOINT_LENGTH * (12.0 * rigidity / _l11) ** (1.0 / 3.0)
    return foundation, rigidity, math.sqrt(math.sqrt(0.25 * foundation / rigidity)), growth, contraction, stub


@model.formula(Quantity("_faces", size=plate.FACES_SIZE), cost=800)
def _faces(_disc_profile: Profile, faces: Profile) -> None:
    plate.solve_faces(_disc_profile, faces)


@model.formula(*_private("_pull_stiffness _tilt_stiffness"))
def _rim_stiffnesses(
    _faces: Profile, _disc_rim_outer: float, inner_radius: float, disc_outer_thickness: float, disc_young: float
) -> tuple[float, float]:
    """k_r = b·n_r/u and k_b = b·m_r/slope at the rim of a disc alone."""
    t = disc_outer_thickness
    return -inner_radius * t / _disc_rim_outer, disc_young * t * t * t * (1 / 12) * _faces[plate.RIM_RATIO]


@model.formula(*_private("_j11 _j12 _j22 _gap _pull_free _pull_by_shear _bend_by_moment"), cost=5)
def _rim(
    _foundation: float, _rigidity: float, _free_growth: float, _stub: float, _radius: float, _pull_stiffness: float,
    _tilt_stiffness: float, _disc_outer_displacement: float, inner_radius: float, disc_outer_thickness: float,
) -> tuple[float, ...]:
    """A disc's rim with the ring of wall around it: its flexibility F_j, u₀ − w_s, and what stresses the rim."""
    t, e, s = disc_outer_thickness, 0.5 * disc_outer_thickness, _stub
    ring = _radius * _foundation * t
    spread, tilt = 1.0 / (_pull_stiffness + ring), _radius / (_tilt_stiffness + ring * t * t * (1 / 12))
    mismatch, bent, per_area = _free_growth - _disc_outer_displacement, s / _rigidity, 1.0 / (inner_radius * t)
    taken = _pull_stiffness * spread
    return (
        _radius * spread + e * e * tilt + s * s * bent * (1 / 3),
        -e * tilt - 0.5 * s * bent,
        tilt + bent,
        -taken * mismatch,
        taken * ring * mismatch * per_area,
        -taken * _radius * per_area,
        6.0 * _tilt_stiffness * tilt * per_area / t,
    )


@model.formula(*_private("_s11 _s12 _s22 _wave_scale"))
def _endless_wall(_decay: float, _rigidity: float, _free_growth: float) -> tuple[float, ...]:
    """The flexibility F_s of a long wall's edge, and 1/w_s."""
    turn = 1.0 / (_decay * _rigidity)
    return 0.5 * turn / (_decay * _decay), 0.5 * turn / _decay, turn, 1.0 / _free_growth


@model.formula(*_private("_span _rim_pull _rim_bend _wave_real _wave_imaginary _slope_real _slope_imaginary"), cost=10)
def _joint(
    _between: float, _decay: float, _s11: float, _s12: float, _s22: float, _wave_scale: float, _j11: float,
    _j12: float, _j22: float, _gap: float, _pull_free: float, _pull_by_shear: float, _bend_by_moment: float,
    disc_outer_thickness: float,
) -> tuple[float, ...]:
    """Solve (F_s + F_j)[Q; M] = [u₀ − w_s; 0], for the rim's n_r/t and 6m_r/t², and the wall's wave at the disc."""
    span = _decay * _between
    chi1, chi2, chi3 = span_factors(span)
    f11, f12, f22 = chi1 * _s11 + _j11, chi2 * _s12 + _j12, chi3 * _s22 + _j22
    scale = _gap / (f11 * f22 - f12 * f12)
    shear, moment = scale * f22, -scale * f12
    wave = (chi1 * _s11 * shear + chi2 * _s12 * moment) * _wave_scale, -_s12 * moment * _wave_scale
    slope = times(wave, (-chi2 / chi1, -1.0 / chi1))
    pull, bend = _pull_free + _pull_by_shear * shear, _bend_by_moment * (0.5 * disc_outer_thickness * shear - moment)
    return span, pull, bend, wave[0], wave[1], slope[0], slope[1]


@model.formula(*_private("_inner_a _inner_b _inner_c _outer_a _outer_b _outer_c"), cost=5)
def _liner_faces(
    young: float, poisson: float, _radius: float, inner_radius: float, liner_thickness: float, _decay: float,
    _free_growth: float, _contraction: float,
) -> tuple[float, ...]:
    """ε_x = −(A_xθ/A_xx)w/R − z w″ and ε_θ = w/(R + z) on the liner's two faces."""
    w, outer_radius = _free_growth, inner_radius + liner_thickness
    axial, curvature = -_contraction * w / _radius, 2.0 * _decay * _decay * w
    inner = liner.face_form(young, poisson, axial, w / inner_radius, (inner_radius - _radius) * curvature)
    return inner + liner.face_form(young, poisson, axial, w / outer_radius, (outer_radius - _radius) * curvature)


@model.formula(Quantity("_liner_peak"), block=True, cost=50)
def _liner_peak(
    _inner_a: Floats, _inner_b: Floats, _inner_c: Floats, _outer_a: Floats, _outer_b: Floats, _outer_c: Floats,
    _wave_real: Floats, _wave_imaginary: Floats, _slope_real: Floats, _slope_imaginary: Floats, _span: Floats,
    peak: Floats,
) -> None:
    inner, outer = (_inner_a, _inner_b, _inner_c), (_outer_a, _outer_b, _outer_c)
    liner.greatest_stress(inner, outer, (_wave_real, _wave_imaginary), (_slope_real, _slope_imaginary), _span, peak)
# fmt: on


@model.formula(Quantity("_disc_peak"), cost=20)
def _disc_peak(_disc_profile: Profile, _faces: Profile, _disc_spin: float, _rim_pull: float, _rim_bend: float) -> float:
    return math.sqrt(plate.greatest_squared_stress(_disc_profile, _faces, _disc_spin, _rim_pull, _rim_bend))
