"""Typical material properties, and the inputs through which a model takes them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from sweep.model import Model, Quantity, Table


def _stress(name: str, description: str, symbol: str, typical: tuple[float, float], display: str) -> Quantity:
    return Quantity(name, "Pa", description, symbol, above=0, typical=typical, display=display)


_MODULUS, _STRENGTH = (1e5, 2e12), (1e5, 2e10)
_COLUMNS = (
    _stress("young", "Young's modulus", "E", _MODULUS, "GPa"),
    Quantity("poisson", "", "Poisson's ratio", "ν", above=-1, at_most=0.5),
    Quantity("density", "kg/m^3", "density", "ρ", above=0, typical=(25, 25000)),
    _stress("yield_strength", "yield strength", "σ_y", _STRENGTH, "MPa"),
    _stress("young_hoop", "modulus along the fibres", "E_1", _MODULUS, "GPa"),
    _stress("young_axial", "modulus across the fibres", "E_2", _MODULUS, "GPa"),
    _stress("shear", "in-plane shear modulus", "G_12", _MODULUS, "GPa"),
    _stress("strength", "strength along the fibres", "σ_u", _STRENGTH, "MPa"),
    Quantity("temperatures", "K", "temperatures of the modulus table", above=0, display="degC", size=32),
    Quantity("young_factors", "", "factors on Young's modulus at those temperatures", above=0, size=32),
)
ISOTROPIC = ("young", "poisson", "density", "yield_strength")
LAMINA = ("young_hoop", "young_axial", "shear", "poisson", "density", "strength")
TEMPERATURE_TABLE = ("temperatures", "young_factors")


def _complete(row: Mapping[str, Any]) -> dict[str, Any]:
    """Check the temperature table, and let an isotropic material serve as a wrap."""
    temperatures, factors = row.get("temperatures", ()), row.get("young_factors", ())
    if len(temperatures) != len(factors) or len(temperatures) == 1:
        raise ValueError("temperatures and young_factors must be lists of the same length, two or more")
    if any(later <= earlier for earlier, later in pairwise(temperatures)):
        raise ValueError("temperatures must rise")
    derived = {}
    if "young" in row and "poisson" in row:
        young = row["young"]
        derived = {"young_hoop": young, "young_axial": young, "shear": young / (2 * (1 + row["poisson"]))}
    if "yield_strength" in row:
        derived["strength"] = row["yield_strength"]
    return derived | dict(row)


def _metal(*values: float) -> dict[str, Any]:
    return dict(zip(ISOTROPIC, values, strict=True))


def _lamina(*values: float) -> dict[str, Any]:
    return dict(zip(LAMINA, values, strict=True))


def _heated(celsius: Sequence[float], moduli: Sequence[float]) -> dict[str, Any]:
    return {"temperatures": [t + 273.15 for t in celsius], "young_factors": [e / moduli[0] for e in moduli]}


_CARBON_STEEL = _heated((20, 100, 200, 300, 400, 500, 600, 700), (1, 1, 0.9, 0.8, 0.7, 0.6, 0.31, 0.13))
_INCONEL = _heated((21, 93, 204, 316, 427, 538, 649, 760), (208, 205, 202, 194, 186, 179, 172, 162))
_FIRE_TABLE = (
    "E with temperature: carbon steel in EN 1993-1-2 table 3.1, as transcribed in metku "
    "(fire-design values, which fall faster than the dynamic modulus)"
)

MATERIALS = Table(
    "materials",
    _COLUMNS,
    {
        "steel-4340": _metal(205e9, 0.29, 7850, 710e6) | _CARBON_STEEL,
        "steel-s355": _metal(210e9, 0.30, 7850, 355e6) | _CARBON_STEEL,
        "stainless-316l": _metal(200e9, 0.28, 7900, 190e6),
        "aluminium-7075-t6": _metal(71.7e9, 0.33, 2810, 462e6),
        "aluminium-2024-t3": _metal(73.1e9, 0.33, 2780, 345e6),
        "titanium-6al-4v": _metal(113.8e9, 0.342, 4430, 880e6),
        "inconel-718": _metal(202.7e9, 0.29, 8221, 1034e6) | _INCONEL,
        "glass-epoxy": _lamina(38.6e9, 8.27e9, 4.14e9, 0.26, 1800, 1062e6),
        "carbon-epoxy": _lamina(181e9, 10.3e9, 7.17e9, 0.28, 1600, 1500e6),
    },
    sources={
        "steel-4340": f"normalized; ASM/MatWeb sheet M434AE. {_FIRE_TABLE}",
        "steel-s355": f"nominal values of EN 1993-1-1, not checked against its text. {_FIRE_TABLE}",
        "stainless-316l": "annealed; MakeItFrom",
        "aluminium-7075-t6": "MatWeb, as transcribed in TASOPT.jl",
        "aluminium-2024-t3": "data sheet; yield from the ASM Metals Handbook Desk Edition",
        "titanium-6al-4v": "MatWeb, as transcribed in Payette",
        "inconel-718": "heat treated; KittyCAD material-properties. E with temperature: High Temp Metals data sheet",
        "glass-epoxy": "Scotchply 1002; Tsai and Hahn 1980, in transcription",
        "carbon-epoxy": "T300/5208; Tsai and Hahn 1980, in transcription",
    },
    note="Typical values, not design allowables.",
    complete=_complete,
)


def add_material(
    model: Model,
    part: str = "",
    columns: Sequence[str] = ISOTROPIC,
    *,
    defaults: Mapping[str, float | str] | None = None,
    needed_with: str | None = None,
) -> None:
    """Give a model the input `material` and the properties that it supplies; for a `part`, `hub_material` and so on.

    `defaults` maps columns to the value, or the quantity, that stands in until `needed_with` is given.
    """
    prefix, owner = (f"{part}_", f"{part} ") if part else ("", "")
    model.choice(f"{prefix}material", f"{owner}material", MATERIALS, {prefix + name: name for name in columns})
    by_name = {column.name: column for column in _COLUMNS}
    for name in columns:
        model.declare(
            replace(
                by_name[name],
                name=prefix + name,
                description=owner + by_name[name].description,
                default=(defaults or {}).get(name),
                needed_with=needed_with,
            )
        )
