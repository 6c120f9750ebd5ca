"""From the fit as it is drawn to the radial interferences that work: its class, roughness and heating.

The fit takes in these formulas, and gives them `fit_radius`, its interferences and its materials.
"""

import math
from dataclasses import replace
from typing import Any

from sweep.model import Model, Quantity

from ..common.quantities import distance
from .iso286 import COLUMNS, FITS, interferences

model = Model("drawn")


def overlap(name: str, description: str, symbol: str, **options: Any) -> Quantity:
    """A length of the order of an interference."""
    return distance(name, description, symbol, display="µm", typical=(1e-9, 0.02), **options)


def _roughness(part: str) -> Quantity:
    options = {"at_least": 0, "default": 0.0, "display": "µm", "typical": (1e-9, 1e-3)}
    return distance(f"{part}_roughness", f"roughness Rz of the {part}", f"Rz_{part}", **options)


def _heating(part: str) -> Quantity:
    return Quantity(f"{part}_heating", "ΔK", f"rise of the {part}'s temperature", f"ΔT_{part}", default=0.0)


model.choice("fit_class", "class of the fit in ISO 286", FITS, {column.name: column.name for column in COLUMNS})
model.declare(
    # These have defaults so that a study which lacks them is told to give `fit_class`.
    *(replace(column, default=column.at_least) for column in COLUMNS),
    _roughness("shaft"),
    _roughness("hub"),
    Quantity("smoothing", "", "fraction of the roughness that is pressed flat", "g", at_least=0, default=0.4),
    _heating("shaft"),
    _heating("hub"),
)


@model.formula(
    overlap("min_diametral_interference", "least diametral interference", "U_min"),
    overlap("max_diametral_interference", "greatest diametral interference", "U_max"),
    undefined="ISO 286 has no such fit at this size: it ends at 500 mm, and the shaft t begins above 24 mm",
    cost=20,
)
def class_limits(
    fit_class: float, fit_radius: float, _hole_grade: float, _shaft_letter: float, _shaft_grade: float
) -> tuple[float, float]:
    """The limits of `fit_class` at the nominal size 2·`fit_radius`."""
    return interferences(2.0 * fit_radius, int(_hole_grade), int(_shaft_letter), int(_shaft_grade))


@model.check_inputs("'fit_class' takes the place of 'interference' and 'diametral_interference'; leave one out")
def _class_and_interference(fit_class: float, interference: float) -> bool:
    return True


_BAND = "'{}_diametral_interference' takes the place of 'interference' and 'diametral_interference'; leave one out"
model.check_inputs(_BAND.format("min"))(lambda min_diametral_interference, interference: True)
model.check_inputs(_BAND.format("max"))(lambda max_diametral_interference, interference: True)


@model.formula(Quantity("_loosest"), Quantity("_tightest"))
def _exact(interference: float) -> tuple[float, float]:
    return interference, interference


@model.formula("_loosest", "_tightest", undefined="min_diametral_interference is above max_diametral_interference")
def _band(min_diametral_interference: float, max_diametral_interference: float) -> tuple[float, float]:
    half = 0.5 if min_diametral_interference <= max_diametral_interference else math.nan
    return half * min_diametral_interference, half * max_diametral_interference


# A part that is not heated needs no coefficient of expansion.
@model.formula(Quantity("_shaft_swelling", default=0.0, needed_with="shaft_heating"))
def _shaft_swelling(expansion: float, shaft_heating: float) -> float:
    return expansion * shaft_heating


@model.formula(Quantity("_hub_swelling", default=0.0, needed_with="hub_heating"))
def _hub_swelling(hub_expansion: float, hub_heating: float) -> float:
    return hub_expansion * hub_heating


@model.formula(Quantity("_flattened"), Quantity("_swelling"))
def _radial_changes(
    smoothing: float,
    shaft_roughness: float,
    hub_roughness: float,
    _shaft_swelling: float,
    _hub_swelling: float,
    fit_radius: float,
) -> tuple[float, float]:
    """What smoothing takes from the radial interference, and what heating adds to it."""
    return 0.5 * smoothing * (shaft_roughness + hub_roughness), fit_radius * (_shaft_swelling - _hub_swelling)


@model.formula(Quantity("_least"))
def _least(_loosest: float, _flattened: float, _swelling: float) -> float:
    """The radial interference that works in the loosest fit."""
    return _loosest - _flattened + _swelling


@model.formula(Quantity("_greatest"), Quantity("_greatest_at_rest"))
def _greatest(_tightest: float, _flattened: float, _swelling: float) -> tuple[float, float]:
    """The same in the tightest fit; and the greater of that and what works as assembled, unheated."""
    assembled = _tightest - _flattened
    return assembled + _swelling, assembled + max(_swelling, 0.0)


@model.formula(
    overlap("assembly_clearance", "diametral clearance for assembly", "U_a", at_least=0, on_request=True), default=True
)
def assembly_clearance(fit_radius: float) -> float:
    """A thousandth of the diameter, as a rule of thumb."""
    return 2e-3 * fit_radius


@model.formula(
    Quantity("assembly_heating", "ΔK", "heating of the hub that slips it on", "ΔT_a"),
    undefined="the hub does not grow when it is heated, so it cannot be shrunk on",
)
def assembly_heating(_tightest: float, assembly_clearance: float, hub_expansion: float, fit_radius: float) -> float:
    """(U_max + clearance)/(α_hub·d): how much warmer than the shaft the hub must be."""
    growth = max(_tightest + 0.5 * assembly_clearance, 0.0)
    return growth / (hub_expansion * fit_radius) if hub_expansion > 0.0 else math.nan
