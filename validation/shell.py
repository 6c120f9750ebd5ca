"""Frequencies from elasticity and from solid models, and the tables of Yang and Ulitko, beside the shell model's."""

import csv
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import sweep

Row = tuple[str, float, float | None, float | None, str, str]

_PUBLISHED = Path(__file__).parents[1] / "tests" / "reference" / "published.csv"
_PAPER = "Yang and Ulitko 2008, "
_NO_LAYERS = "The paper gives no thicknesses or moduli."
_WALL = {
    "radius": 0.07,
    "liner_thickness": 1e-3,
    "wrap_thickness": 1.5e-3,
    "material": "aluminium-7075-t6",
    "wrap_material": "glass-epoxy",
}


def _value(output: str, **inputs: Any) -> float:
    return float(sweep.evaluate("shell", outputs=[output], **inputs)[output])


def _solid_models() -> Iterator[Row]:
    with _PUBLISHED.open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            if row["model"] != "shell":
                continue
            inputs = {key: float(value) for key, value in (pair.split("=") for pair in row["inputs"].split())}
            what = (
                f"{row['output']}, {'wrapped' if 'wrap_thickness' in inputs else 'steel'}, "
                f"L/R = {inputs['length'] / inputs['radius']:.3g}, n = {inputs['mode_n']:g}, "
                f"{inputs['speed']:g} rad/s [Hz]"
            )
            remark = "As transcribed in another program's tests." if "Leissa" in row["source"] else ""
            ours = _value(row["output"], **inputs)
            yield what, float(row["value"]), ours, float(row["tolerance"]), row["source"], remark


def _series() -> Iterator[Row]:
    def mode(output: str, m: int) -> float:
        return _value(output, length=1.0, mode_m=m, **_WALL)

    for output, table, printed, rtol, remark in (
        ("torsion_frequency", "table 3", (3132, 9414, 15689), 0.002, "The printed 3132 Hz would be 3138 Hz."),
        ("axial_frequency", "table 5", (2102, 6306, 10510), 1e-12, ""),
    ):
        for j in (1, 2):
            what, ours = f"{output}, m = {2 * j + 1} over m = 1", mode(output, 2 * j + 1) / mode(output, 1)
            yield what, printed[j] / printed[0], ours, rtol, _PAPER + table, remark
        yield f"{output}, m = 1 [Hz]", printed[0], None, None, _PAPER + table, _NO_LAYERS
    for j in (0, 1):
        ours = mode("axial_frequency_fixed", j + 1) / mode("axial_frequency", 2 * j + 1)
        yield f"axial frequency, one end held over both free, j = {j}", 0.5, ours, 1e-12, _PAPER + "(28)", ""


def _strains() -> Iterator[Row]:
    # Any wall with the paper's c₁ will do. This one has the aluminium modulus that the table's two rows imply.
    young, hoop_wave_speed = 7e5 * 98066.5, math.tau * 0.07 * 24119
    wall = {
        "radius": 0.07,
        "liner_thickness": 1e-3,
        "young": young,
        "poisson": 0,
        "density": young / hoop_wave_speed**2,
    }
    remark = "With c₁ = 10.61 km/s from (21). The paper rounds the first strain to one digit and scales that."
    for rpm, strain, stress in ((10_000, 0.5e-4, 35), (50_000, 1.25e-3, 875), (100_000, 5e-3, 3500)):
        speed, source = rpm * math.pi / 30, _PAPER + "table 4"
        ours = _value("hoop_strain_restrained", speed=speed, **wall)
        yield f"hoop strain at {rpm:,} rpm", strain, ours, 0.05, source, remark
        ours = _value("liner_stress", speed=speed, **wall) / 98066.5
        yield (
            f"liner stress at {rpm:,} rpm [kgf/cm²]",
            stress,
            ours,
            0.05,
            source,
            "The same, with E = 700,000 kgf/cm².",
        )


def rows() -> list[Row]:
    hoop_wave_speed = math.tau * 0.07 * _value("ring_frequency", **_WALL) / 1000
    impossible = "About twice what glass and aluminium allow. Ours is for 1 mm of aluminium in 1.5 mm of glass-epoxy."
    return [
        *_solid_models(),
        *_series(),
        *_strains(),
        ("c₁ behind the ring frequency of 24,119 Hz [km/s]", 10.61, hoop_wave_speed, None, _PAPER + "(21)", impossible),
        ("c₁ that turns table 1 into table 2 [km/s]", 10.29, hoop_wave_speed, None, _PAPER + "tables 1, 2", impossible),
        *(
            (f"(ωR/c₁)² of frequency_{k}, m = n = 1", printed, None, None, _PAPER + "table 1", _NO_LAYERS)
            for k, printed in enumerate((0.00865, 0.13247, 1.96064), 1)
        ),
        *(
            (f"frequency_{k}, m = n = 1 [Hz]", printed, None, None, _PAPER + "table 2", _NO_LAYERS)
            for k, printed in enumerate((2175, 8510, 32738), 1)
        ),
    ]
