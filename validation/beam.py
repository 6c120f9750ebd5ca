"""Published and solid-model frequencies of spinning blades, beside the beam's."""

import math
from importlib.resources import files
from typing import Any

import sweep

Row = tuple[str, float, float | None, float | None, str, str]

UNIFORM: dict[str, Any] = {
    "stations": {"position": [0, 1]}
    | {name: [1, 1] for name in ("mass_per_length", "flap_stiffness", "edge_stiffness")},
    "length": 1.0,
}
"""A blade whose speeds and circular frequencies are the dimensionless ones."""
NREL: dict[str, Any] = {
    "stations": str(files("sweep.configs") / "nrel-5mw.csv"),
    "length": "61.5 m",
    "root_radius": "1.5 m",
    "mass_factor": 1.04536,
    "speed": "12.1 rpm",
}
WEDGE: dict[str, Any] = {
    "stations": {"position": [0, 1], "width [mm]": [60, 60], "depth [mm]": [12, 4.8]},
    "length": "300 mm",
    "root_radius": "500 mm",
    "material": "steel-4340",
    "speed": "3000 rpm",
}


def _frequency(family: str, mode: int, **inputs: Any) -> float:
    output = f"{family}_frequency"
    return float(sweep.evaluate("beam", outputs=[output], mode=mode, workers=1, **inputs)[output])


def rows() -> list[Row]:
    exact: list[Row] = [
        (
            f"first flap mode of a uniform blade at ω = {speed}, in units of √(F/mL⁴)",
            printed,
            2 * math.pi * _frequency("flap", 1, **UNIFORM, speed=speed),
            1e-4,
            "Hodges and Rutkowski 1981, as transcribed in the tests of pyBModes",
            "",
        )
        for speed, printed in ((3, 4.7973), (12, 13.1702))
    ]
    mesh = "With its own 48 elements; a finer mesh brings it nearer."
    turbine: list[Row] = [
        (
            f"{family} mode {mode} of the NREL 5 MW blade at 12.1 rpm, untwisted [Hz]",
            printed,
            _frequency(family, mode, **NREL),
            1e-3,
            "pyBModes 1.19.1",
            mesh if (family, mode) == ("flap", 1) else "",
        )
        for family, values in (("flap", (0.7287, 2.0084, 4.5710)), ("edge", (1.0975, 4.0633)))
        for mode, printed in enumerate(values, 1)
    ]
    remarks = {
        ("flap", 1): "300 mm long at a radius of 500 mm, 60 mm wide, and 12 to 4.8 mm deep.",
        ("edge", 1): "Shear lowers it. The solid also has a torsional mode, at 951 Hz.",
    }
    solid: list[Row] = [
        (
            f"{family} mode {mode} of a steel wedge at 3000 rpm [Hz]",
            printed,
            _frequency(family, mode, **WEDGE),
            tolerance,
            "CalculiX solid model",
            remarks.get((family, mode), ""),
        )
        for family, values, tolerance in (("flap", (160.5, 589.3, 1420), 0.01), ("edge", (700,), 0.05))
        for mode, printed in enumerate(values, 1)
    ]
    return [*exact, *turbine, *solid]
