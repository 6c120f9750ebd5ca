"""The blade's frequency by a converged series, and whether beam theory holds for it. The blade takes these in."""

import math

from sweep.model import Model, Quantity

from ..common.quantities import is_slender, validity
from .ritz import smooth_eigenvalue, wavy_eigenvalue

model = Model("converged")


_NOT_CONVERGED = "the Ritz series does not converge: the speed, taper or waviness is too extreme"
# `_smooth` is known only while there is no waviness, and then selects the formula that is quicker to compile.
model.declare(Quantity("_smooth", default=0.0, needed_with="waviness"))


@model.formula(
    Quantity("converged_frequency", "Hz", "frequency at small amplitude, converged", "f_c", above=0),
    undefined=_NOT_CONVERGED,
    cost=1000,
)
def converged_frequency(
    mode: float, area_taper: float, inertia_taper: float, _smooth: float, _root: float, _scale: float, _turns: float
) -> float:
    """The linear frequency of the same beam, by as many Ritz terms as 1e-9 needs."""
    return math.sqrt(_scale * smooth_eigenvalue(int(mode), area_taper, inertia_taper, _root, _turns / _scale))


@model.formula("converged_frequency", undefined=_NOT_CONVERGED, cost=20000)
def _converged_wavy_frequency(
    mode: float,
    area_taper: float,
    inertia_taper: float,
    waviness: float,
    waviness_count: float,
    _root: float,
    _scale: float,
    _turns: float,
) -> float:
    value = wavy_eigenvalue(int(mode), area_taper, inertia_taper, waviness, waviness_count, _root, _turns / _scale)
    return math.sqrt(_scale * value)


@model.formula(
    validity(
        "slender",
        "blade slender enough for beam theory",
        "the blade is too deep for this mode, so shear and rotary inertia may lower its frequency by over 5%",
        *("converged_frequency", "linear_frequency", "frequency"),
        on_request=True,
    )
)
def slender(mode: float, inertia: float, area: float, length: float) -> float:
    """The depth is √(12J/F), that of a rectangle as stiff for its area."""
    return is_slender(mode, math.sqrt(12.0 * inertia / area), length)
