"""The frequency of one family of modes. The beam has three, which share their compiled code."""

import math

from sweep.model import Model, Quantity

from .mesh import COUPLED
from .modes import PREPARED_SIZE, at_speed, prepare
from .sections import Array

_UNRESOLVED = "the mode cannot be resolved: the speed, or the contrast between the stations, is too extreme"


def add_family(model: Model, code: float, frequency: Quantity, fraction: Quantity, factor: str) -> None:
    """Give the beam the `frequency` and the flap `fraction` of a family, whose stiffness is in units of `factor`."""
    own = {name: f"_{frequency.name}{name}" for name in ("_family", "_prepared", "_scale")}
    own["factor"] = factor
    if code != COUPLED:
        own |= {name: f"_{frequency.name}_{name}" for name in ("_ratio", "pitch")}
        model.declare(Quantity(own["_ratio"], default=1.0), Quantity(own["pitch"], default=0.0))
    model.declare(Quantity(own["_family"], default=code))
    family = Model("family")
    family.formula(Quantity("_prepared", size=PREPARED_SIZE), undefined=_UNRESOLVED, cost=60_000)(_prepared)
    family.formula(Quantity("_scale"))(_scale)
    family.formula(frequency, fraction, undefined=_UNRESOLVED, cost=15_000)(_frequency)
    model.include(family, rename=own)


def _prepared(
    _table: Array, _family: float, _ratio: float, pitch: float, _root: float, _tip: float, mode: float, prepared: Array
) -> None:
    prepare(_table, (_family, _ratio, pitch, _root, _tip), int(mode), prepared)


def _scale(_modulus: float, factor: float, _density: float, length: float) -> float:
    """The square of a circular frequency, over the solver's eigenvalue."""
    return _modulus * factor / (_density * length**4)


def _frequency(_table: Array, _prepared: Array, mode: float, speed: float, _scale: float) -> tuple[float, float]:
    value, fraction = at_speed(_table, _prepared, int(mode), speed * speed / _scale)
    return math.sqrt(value * _scale) / (2.0 * math.pi), 0.0 if fraction < 0.0 else 1.0 if fraction > 1.0 else fraction
