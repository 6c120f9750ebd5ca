"""Join the parts: one sweep outwards and one back, so that the cost is linear in their number.

Across an interface the force h σ_r is continuous, and the strain u/r steps up by the interference over r. Outwards,
each part hands on how all the parts so far respond: force = stiffness·strain + the force at no strain. The rim's known
force then gives its strain, and inwards each part finds its own state and hands on that of its seat.
"""

import math
from dataclasses import dataclass

from sweep.model import Quantity

from ..common.routes import private, route
from .quantities import ZERO, inwards, model, outwards, part
from .transfer import MATRIX, add_transfer

part.declare(Quantity("_fitted", default=0.0), Quantity("_mismatch", default=0.0))
model.declare(*private("_rest_stretch", "_spin_stretch"))


@part.formula("_fitted", "_mismatch")
def _fit(interference: float, inner_radius: float) -> tuple[float, float]:
    return 1.0, interference / inner_radius


@model.formula(*private("_bore_force"), undefined="a solid stack has no bore for inner_pressure to act on")
def _bore_force(inner_radius: float, inner_pressure: float, first_width: float) -> float:
    return math.nan if inner_radius == 0.0 and inner_pressure != 0.0 else -inner_pressure * first_width


@model.formula(*private("_rim_force", "_rim_pull"))
def _rim_forces(
    outer_pressure: float, last_outer_width: float, rim_mass: float, rim_mass_radius: float, outer_radius: float
) -> tuple[float, float]:
    """h σ_r on the rim: at rest, and for unit spin."""
    return -outer_pressure * last_outer_width, rim_mass * rim_mass_radius / (2.0 * math.pi * outer_radius)


@part.formula(
    *outwards(_stiffness=0.0),
    *private("_inner_ratio", "_outer_ratio", "_gain"),
    undefined="it is an incompressible core in a long stack; give a Poisson's ratio below 0.5",
    cost=2,
)
def _stiffness(
    previous__stiffness: float, _inner: float, width: float, outer_width: float, _modulus: float, _coupling: float,
    _strain_by_strain: float, _radial_by_strain: float, _strain_by_radial: float, _radial_by_radial: float,
) -> tuple[float, ...]:  # fmt: skip
    """With no loads: the stiffness so far, σ_r/w at each face, and w at the inner face over that at the outer."""
    core = _modulus / (1.0 - _coupling) if _coupling < 1.0 - 1e-9 else math.nan
    inner_ratio = previous__stiffness / width if _inner > 0.0 else core
    gain = 1.0 / (_strain_by_strain + _strain_by_radial * inner_ratio)
    outer_ratio = (_radial_by_strain + _radial_by_radial * inner_ratio) * gain
    return outer_width * outer_ratio, inner_ratio, outer_ratio, gain


def _loads(
    inner_free: float, outer_free: float, heat_misfit: float, heat_axial: float,
    stretch: float, axial_radial: float, axial_hoop: float, axial_modulus: float,
) -> tuple[float, ...]:  # fmt: skip
    """The free strains, the misfit and the term in σ_z, with those of the axial strain added to those of heat."""
    free, misfit = -axial_hoop * stretch, (axial_hoop - axial_radial) * stretch
    return inner_free + free, outer_free + free, heat_misfit + misfit, heat_axial + axial_modulus * stretch


def _outward(
    seat_force: float, seat_stiffness: float, mismatch: float, inner_free: float, outer_free: float,
    width: float, outer_width: float, strain_by_radial: float, radial_by_radial: float,
    load_strain: float, load_radial: float, outer_ratio: float,
) -> tuple[float, float, float]:  # fmt: skip
    """The force at no strain so far; and where w is 0 at the inner face, σ_r there and w at the outer face."""
    radial = (seat_force + seat_stiffness * (inner_free - mismatch)) / width
    strain = strain_by_radial * radial + load_strain
    return outer_width * (radial_by_radial * radial + load_radial - outer_ratio * (strain + outer_free)), radial, strain


@part.formula(*outwards(_whole_parts=0.0))
def _whole_parts(previous__whole_parts: float, _segmented: float) -> float:
    return previous__whole_parts + 1.0 - _segmented


def _rim_strain(rim_force: float, force: float, stiffness: float, whole_parts: float) -> float:
    return (rim_force - force) / stiffness if whole_parts > 0.0 else math.nan


def _inward(
    strain: float, force: float, mismatch: float, inner_free: float, outer_free: float,
    width: float, outer_width: float, inner_ratio: float, gain: float, base_radial: float, base_strain: float,
) -> tuple[float, ...]:  # fmt: skip
    """From the strain and the force at the outer face: those of the seat, and the states at the two faces."""
    outer_strain = strain - outer_free
    inner_strain = gain * (outer_strain - base_strain)
    inner_radial = inner_ratio * inner_strain + base_radial
    seat = inner_strain + inner_free - mismatch, width * inner_radial
    return seat[0], seat[1], inner_strain, inner_radial, outer_strain, force / outer_width


@dataclass(frozen=True)
class Case:
    """A load case. Its quantities in each part are named _NAME_strain and so on."""

    name: str
    stretch: str
    """The whole's quantity that is the axial strain."""
    at_rest: bool = False
    """Whether it has the heating, the interferences and the pressures."""
    spun: bool = False
    """Whether it has unit spin."""

    def names(self, *values: str) -> list[str]:
        return [f"_{self.name}_{value}" for value in values]

    def if_at_rest(self, *names: str) -> list[str]:
        return list(names) if self.at_rest else [ZERO] * len(names)

    @property
    def load(self) -> list[str]:
        """The misfit, its slope and ρω²."""
        return [*self.names("misfit"), *self.if_at_rest("_misfit_slope"), "_density" if self.spun else ZERO]

    @property
    def rows(self) -> list[str]:
        """The load case's rows in `series`."""
        axial = [*self.names("axial"), *self.if_at_rest("_axial_slope")]
        return [*self.names("strain", "radial"), *self.load, *axial, *self.names("outer_strain", "outer_radial")]

    def solve(self) -> None:
        """Add the formulas that give each part's states at its faces."""
        free, loaded = self.names("inner_free", "outer_free"), self.names("load_strain", "load_radial")
        base = self.names("base_radial", "base_strain")
        force, seat_strain, seat_force, rim_strain = self.names("force", "seat_strain", "seat_force", "rim_strain")
        rim_force = "_rim_force" if self.at_rest else "_rim_pull" if self.spun else "_zero"
        faces = [*self.if_at_rest("_mismatch"), *free, "width", "outer_width"]

        heat = self.if_at_rest("_inner_free", "_outer_free", "_heat_misfit", "_heat_axial")
        inputs = [*heat, f"whole_{self.stretch}", "_axial_radial", "_axial_hoop", "_axial_modulus"]
        route(part, _loads, inputs, private(*free, *self.names("misfit", "axial")))
        add_transfer(self.load, loaded)

        inputs = [f"previous_{force}", "previous__stiffness", *faces, *MATRIX[2:], *loaded, "_outer_ratio"]
        route(part, _outward, inputs, [*outwards(**{force: "_bore_force" if self.at_rest else 0.0}), *private(*base)])

        inputs = [rim_force, f"last_{force}", "last__stiffness", "last__whole_parts"]
        route(model, _rim_strain, inputs, private(rim_strain), undefined="every part is segmented")

        inputs = [f"next_{seat_strain}", f"next_{seat_force}", *faces, "_inner_ratio", "_gain", *base]
        states = private(*self.names("strain", "radial", "outer_strain", "outer_radial"))
        route(part, _inward, inputs, [*inwards(**{seat_strain: rim_strain, seat_force: rim_force}), *states])


REST, SPIN = Case("rest", "_rest_stretch", at_rest=True), Case("spin", "_spin_stretch", spun=True)
REST.solve()
SPIN.solve()
