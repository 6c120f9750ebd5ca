"""A mode of one family, at any speed. The beam has three families, which share their compiled code.

The elements do not depend on the speed, so they are made once for each blade and mode, fine enough for the usual
speeds. A faster blade gets finer ones of its own. Either way a result depends on its own inputs alone.

Both formulas call the solver themselves, since each function between would compile it once more.
"""

import math

from sweep.model import Model, Quantity

from .eigen import eigenvalue
from .elements import MATRICES, assemble, directions_of, triangle
from .mesh import COUPLED, divide, phases
from .sections import Array

_UNRESOLVED = "the mode cannot be resolved: the speed, or the contrast between the stations, is too extreme"
_EIGENVALUE, _SOUTHWELL, _CEILING, _FASTEST, _COUNT, _BLADE, _HEAD = 0, 1, 2, 3, 4, 5, 10
"""What is kept of the blade at rest, before its elements."""
_KEPT = _HEAD + 40 * MATRICES * triangle(12)
_TENSION_PHASE = 5.0
"""The kept elements serve until the tension's ∫√(N/EI) dx is about this."""
_RAISE = 4.0
"""The factor on a mesh's ceiling where the eigenvalue turns out to lie above it."""


def add_family(model: Model, code: float, frequency: Quantity, fraction: Quantity, factor: str) -> None:
    """Give the beam the `frequency` and the flap `fraction` of a family, whose stiffness is in units of `factor`."""
    own = {name: f"_{frequency.name}{name}" for name in ("_family", "_at_rest", "_scale")} | {"factor": factor}
    if code != COUPLED:
        own |= {name: f"_{frequency.name}_{name}" for name in ("_ratio", "pitch")}
        model.declare(Quantity(own["_ratio"], default=1.0), Quantity(own["pitch"], default=0.0))
    model.declare(Quantity(own["_family"], default=code))
    family, cost = Model("family"), 25_000 if code == COUPLED else 12_000
    family.formula(Quantity("_at_rest", size=_KEPT), undefined=_UNRESOLVED, cost=6 * cost)(_at_rest)
    family.formula(Quantity("_scale"))(_scale)
    family.formula(frequency, fraction, undefined=_UNRESOLVED, cost=cost)(_at_speed)
    model.include(family, rename=own)


def _scale(_modulus: float, factor: float, _density: float, length: float) -> float:
    """The square of a circular frequency, over the solver's eigenvalue."""
    return _modulus * factor / (_density * length**4.0)


def _at_rest(
    _table: Array, _family: float, _ratio: float, pitch: float, _root: float, _tip: float, mode: float, kept: Array
) -> None:
    blade = _family, _ratio, pitch, _root, _tip
    bending, tension = phases(_table, blade)
    # A cantilever's n-th mode has n − ½ half-waves if it is uniform, and more if it tapers.
    guess, ceiling = (mode * math.pi / bending) ** 4.0, ((mode + 1.2) * math.pi / bending) ** 4.0
    fastest, value = (_TENSION_PHASE / tension) ** 2.0, math.inf
    while value == math.inf:
        panels, value = divide(_table, blade, ceiling, fastest), math.nan
        if len(panels) > 0:
            elements = assemble(_table, blade, panels)
            value, _, kept[_SOUTHWELL] = eigenvalue(elements, int(mode), 0.0, guess, ceiling)
            _keep(elements, kept)
        kept[_CEILING], guess, ceiling = ceiling, 1.5 * ceiling, _RAISE * ceiling
    kept[_EIGENVALUE], kept[_FASTEST] = value, fastest
    kept[_BLADE], kept[_BLADE + 1], kept[_BLADE + 2], kept[_BLADE + 3], kept[_BLADE + 4] = blade


def _keep(elements: Array, kept: Array) -> None:
    numbers, fits = elements.reshape(elements.size), _HEAD + elements.size <= _KEPT
    kept[_COUNT] = len(elements) if fits else 0
    for k in range(len(numbers) if fits else 0):
        kept[_HEAD + k] = numbers[k]


def _at_speed(_table: Array, _at_rest: Array, mode: float, speed: float, _scale: float) -> tuple[float, float]:
    kept, spin = _at_rest, speed * speed / _scale
    blade = kept[_BLADE], kept[_BLADE + 1], kept[_BLADE + 2], kept[_BLADE + 3], kept[_BLADE + 4]
    guess, ceiling = (kept[_EIGENVALUE] + spin * kept[_SOUTHWELL]) * (1.0 - 1e-9), kept[_CEILING]
    count, entries = int(kept[_COUNT]), triangle(6 * directions_of(blade))
    elements = kept[_HEAD : _HEAD + count * MATRICES * entries].reshape((count, MATRICES, entries))
    value = fraction = math.inf
    if count > 0 and spin <= kept[_FASTEST]:
        value, fraction, _ = eigenvalue(elements, int(mode), spin, guess, ceiling)
    ceiling = 1.5 * guess
    while value == math.inf:
        panels = divide(_table, blade, ceiling, spin)
        if len(panels) == 0:
            return math.nan, math.nan
        value, fraction, _ = eigenvalue(assemble(_table, blade, panels), int(mode), spin, guess, ceiling)
        guess, ceiling = 1.5 * ceiling, _RAISE * ceiling
    return math.sqrt(value * _scale) / (2.0 * math.pi), 0.0 if fraction < 0.0 else 1.0 if fraction > 1.0 else fraction
