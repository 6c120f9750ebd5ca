"""Typical material properties, and the inputs through which a model takes them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from sweep.model import Model, Quantity, Table


def _stress(name: str, description: str, symbol: str, typical: tuple[float, float], display: str) -> Quantity:
    return Quantity(name, "Pa", description, symbol, above=0, typical=typical, display=display)


def _expansion(name: str, description: str, symbol: str) -> Quantity:
    return Quantity(name, "1/K", description, symbol, typical=(1e-9, 1e-3), display="µm/(m*K)")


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
    _stress("ultimate_strength", "ultimate tensile strength", "σ_m", _STRENGTH, "MPa"),
    _stress("tensile_strength", "brittle tensile strength", "σ_t", _STRENGTH, "MPa"),
    _stress("transverse_strength", "tensile strength across the fibres", "σ_2", _STRENGTH, "MPa"),
    Quantity("poisson_transverse", "", "Poisson's ratio across the fibres", "ν_23", above=-1, below=1),
    _expansion("expansion", "coefficient of thermal expansion", "α"),
    _expansion("expansion_hoop", "thermal expansion along the fibres", "α_1"),
    _expansion("expansion_axial", "thermal expansion across the fibres", "α_2"),
)
COLUMNS = {column.name: column for column in _COLUMNS}
ISOTROPIC = ("young", "poisson", "density", "yield_strength")
LAMINA = ("young_hoop", "young_axial", "shear", "poisson", "density", "strength")
DUCTILE = (*ISOTROPIC, "ultimate_strength", "expansion")
BRITTLE = ("young", "poisson", "density", "tensile_strength", "expansion")
FIBRE = (*LAMINA, "transverse_strength", "poisson_transverse", "expansion_hoop", "expansion_axial")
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
        derived["poisson_transverse"] = row["poisson"]
    if "expansion" in row:
        derived |= {"expansion_hoop": row["expansion"], "expansion_axial": row["expansion"]}
    if "yield_strength" in row:
        derived["strength"] = row["yield_strength"]
    return derived | dict(row)


def _row(columns: Sequence[str], *values: float | None) -> dict[str, Any]:
    """None stands for a value for which no source was found."""
    return {name: value for name, value in zip(columns, values, strict=True) if value is not None}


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
        "steel-4340": _row(DUCTILE, 205e9, 0.29, 7850, 710e6, 1110e6, 12.3e-6) | _CARBON_STEEL,
        "steel-s355": _row(DUCTILE, 210e9, 0.30, 7850, 355e6, 470e6, 12e-6) | _CARBON_STEEL,
        "stainless-316l": _row(DUCTILE, 200e9, 0.28, 7900, 190e6, 530e6, 16e-6),
        "aluminium-7075-t6": _row(DUCTILE, 71.7e9, 0.33, 2810, 462e6, 538e6, 23.6e-6),
        "aluminium-2024-t3": _row(DUCTILE, 73.1e9, 0.33, 2780, 345e6, 483e6, 23.2e-6),
        "titanium-6al-4v": _row(DUCTILE, 113.8e9, 0.342, 4430, 880e6, 950e6, 8.6e-6),
        "inconel-718": _row(DUCTILE, 202.7e9, 0.29, 8221, 1034e6, 1241e6, 12.8e-6) | _INCONEL,
        "glass-epoxy": _row(FIBRE, 38.6e9, 8.27e9, 4.14e9, 0.26, 1800, 1062e6, 31e6, 0.40, 8.6e-6, 22.1e-6),
        "carbon-epoxy": _row(FIBRE, 181e9, 10.3e9, 7.17e9, 0.28, 1600, 1500e6, 40e6, 0.49, 0.02e-6, 22.5e-6),
        "maraging-300": _row(DUCTILE, 182.7e9, 0.31, 7920, 1862e6, 1931e6, 10.1e-6),
        "steel-m19": _row(DUCTILE, 185e9, 0.30, 7650, None, None, 12e-6),
        "magnet-ndfeb": _row(BRITTLE, 160e9, 0.24, 7500, 78e6, -1e-6),
        "magnet-sm2co17": _row(BRITTLE, 150e9, None, 8500, 40e6, 12e-6),
    },
    sources={
        "steel-4340": f"normalized; ASM/MatWeb sheet M434AE. {_FIRE_TABLE}",
        "steel-s355": "nominal values of EN 1993-1-1, not checked against its text. Ultimate strength: the least of "
        f"EN 10025-2, from ArcelorMittal's sheet. {_FIRE_TABLE}",
        "stainless-316l": "annealed; MakeItFrom",
        "aluminium-7075-t6": "MatWeb, as transcribed in TASOPT.jl. Ultimate strength: a supplier's table for T651 "
        "plate of the same yield strength. Expansion: SubsTech",
        "aluminium-2024-t3": "data sheet; yield from the ASM Metals Handbook Desk Edition. Ultimate strength and "
        "expansion: ASM/MatWeb sheet MA2024T3",
        "titanium-6al-4v": "MatWeb, as transcribed in Payette. Ultimate strength and expansion: ASM/MatWeb sheet "
        "MTP641",
        "inconel-718": "heat treated; KittyCAD material-properties. Expansion, and E with temperature: High Temp "
        "Metals data sheet",
        "glass-epoxy": "Scotchply 1002; Tsai and Hahn 1980, in transcription. poisson_transverse is only a typical "
        "value; another source implies 0.51",
        "carbon-epoxy": "T300/5208; Tsai and Hahn 1980, in transcription. poisson_transverse is only a typical value",
        "maraging-300": "the minima of MIL-HDBK-5, at third hand. Expansion: a secondary table",
        "steel-m19": "electrical steel; eMach's table. Expansion: Cleveland-Cliffs DI-MAX. No strength was found",
        "magnet-ndfeb": "sintered; Stanford Magnets. Expansion across the magnetisation: Arnold's N42 sheet "
        "(7e-6/K along it)",
        "magnet-sm2co17": "Miotti's data sheet. Expansion across the magnetisation (10e-6/K along it). "
        "No Poisson's ratio was found",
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

    >>> model = Model("wheel")
    >>> add_material(model, "hub", ("density", "expansion"))
    >>> list(model.quantities)
    ['hub_material', 'hub_density', 'hub_expansion']
    """
    prefix, owner = (f"{part}_", f"{part} ") if part else ("", "")
    model.choice(f"{prefix}material", f"{owner}material", MATERIALS, {prefix + name: name for name in columns})
    for name in columns:
        model.declare(
            replace(
                COLUMNS[name],
                name=prefix + name,
                description=owner + COLUMNS[name].description,
                default=(defaults or {}).get(name),
                needed_with=needed_with,
            )
        )
