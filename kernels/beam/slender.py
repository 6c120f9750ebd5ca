"""Whether beam theory holds for a blade of rectangles. The beam takes these in."""

import math

from sweep.model import Model, Quantity

from ..common.quantities import at_most, is_slender, validity
from .sections import Array

model = Model("slender")
_SHEAR = "so shear and rotary inertia may lower its frequency by over 5%"


@model.formula(Quantity("_widest"), Quantity("_deepest"), cost=1000)
def _greatest(width: Array, depth: Array, _station_count: float, young: float) -> tuple[float, float]:
    """It names `young` so that a study with no material is told so, and does not give flags alone."""
    widest = deepest = 0.0
    for station in range(int(_station_count)):
        widest, deepest = max(widest, width[station]), max(deepest, depth[station])
    return widest, deepest


@model.formula(
    validity(
        "slender",
        "blade slender enough for beam theory",
        f"the blade is too deep for this mode, {_SHEAR}",
        *("flap_frequency", "frequency"),
    )
)
def slender(mode: float, _deepest: float, length: float) -> float:
    return is_slender(mode, _deepest, length)


@model.formula(
    validity(
        "slender_edgewise",
        "blade narrow enough for beam theory",
        f"the blade is too wide for this edgewise mode, {_SHEAR}",
        "edge_frequency",
    )
)
def slender_edgewise(mode: float, _widest: float, length: float) -> float:
    return is_slender(mode, _widest, length)


@model.formula(
    validity(
        "long_waves",
        "coupled mode low enough for beam theory",
        f"the blade is too wide for a mode this high if it bends edgewise, {_SHEAR}",
        "frequency",
    )
)
def long_waves(frequency: float, _widest: float, _deepest: float, _density: float, young: float) -> float:
    """The same rule as kb ≤ 0.15π, with k the wave number of bending across the greater side b at this frequency."""
    side = max(_widest, _deepest)
    return at_most(2.0 * math.pi * frequency * side * math.sqrt(12.0 * _density / young), (0.15 * math.pi) ** 2)
