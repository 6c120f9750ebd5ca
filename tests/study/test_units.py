import math
import subprocess
import sys

import numpy as np
import pint
import pytest

from sweep.units import convert as units
from sweep.units.words import WORDS
from tests.study.support import refusal

PSI = 6894.757293168361
SAME = [
    ("rad/s", 100 * math.pi, "3000 rpm|3000RPM|3000 r.p.m.|50 Hz|50 hz|50 rev/s|3000 1/min|3000/min|3000 min⁻¹"),
    ("rad/s", 100 * math.pi, "3000 U/min|3 krpm|3\u00a0000 rpm|3000 revolutions per minute|0.05 kHz|18000 deg/s"),
    ("Hz", 50, "3000 rpm|50 rev/s|50 1/s|3000 1/min|314.1592653589793 rad/s"),
    ("m", 0.25, "250 mm|250mm|250 MM|0,25 m|.25|2.5×10² mm|2.5e2 millimetres|250000 \u00b5m|250000 \u03bcm"),
    ("m", 0.0381, '1.5 in|1.5"|1 1/2 in|1-1/2"|1½ in.|1500 thou|0.125 ft'),
    ("m", 1.2345, "1,234.5 mm|1.234,5 mm|1 234,5 mm|1'234.5 mm"),
    ("Pa", 210e6, "210 MPa|210 mpa|210 N/mm2|210 N/mm²|210 N·mm⁻²|0.21 GPa|2100 bar|210 MN/m^2"),
    ("Pa", 98066.5, "1 kgf/cm²|1 kG/cm^2|1 kg/cm2|0.01 kp/mm2|1 at"),
    ("Pa", 1000 * PSI, "1 ksi|1000 psi|1000 lbf/in2|1000 lb/sq in"),
    ("kg/m^3", 7850, "7850 kg/m3|7850 kg/m³|7850 KG/M3|7.85 g/cm3|7.85 g/cc|7850 kg m-3|7.85e-9 t/mm^3"),
    ("K", 233.15, "-40 °C|−40°C|-40 C|-40 degC|-40 ℃|-40 °F|-40 deg F|233.15 K"),
    ("N*m^2", 5000, "5 kNm²|5000 Nm^2|5000 Nm2|5 kN·m²|5e9 Nmm²"),
    ("N*m", 5000, "5 kNm|5 kN·m|5000 Nm|5000 N m|5000 N-m|5e6 Nmm"),
    ("", 0.3, "30 %|0,3|3/10|300 mm/m"),
    ("rad", math.pi / 6, "30°|30 deg|1/12 rev"),
]


@pytest.mark.parametrize(("si", "expected", "texts"), SAME)
def test_spellings(si, expected, texts):
    for text in texts.split("|"):
        assert units.read_value(text, si)[0] == pytest.approx(expected, rel=1e-14), text


@pytest.mark.parametrize(
    ("text", "si", "words"),
    [
        ("1,500 mm", "m", "ambiguous"),
        ("50 1/s", "rad/s", "ambiguous"),
        ("210 mPa", "Pa", "MPa"),
        ("2 kg", "m", "is a mass, not a length"),
        ("2 mmm", "m", "did you mean 'mm'"),
        ("2 qqq", "m", "use mm"),
        ("20°", "K", "°C"),
        ("3 rad", "", "angle"),
        ("9**9**9**9 m", "m", "not a number"),
        ("1 m**9**9**9", "m", "not a unit"),
        ("5 ft 3 in", "m", "not a unit"),
        ("1e999 m", "m", "finite"),
        ("1/0", "", "finite"),
        ("nan", "", "not a number"),
    ],
)
def test_what_could_be_misread_is_refused(text, si, words):
    assert words in refusal(units.read_value, text, si)


def test_the_listed_units_agree_with_pint():
    registry = pint.UnitRegistry()
    theirs = {
        "mil": "thou",
        "rev": "turn",
        "‰": "permille",
        "Δ°C": "delta_degC",
        "Δ°F": "delta_degF",
        "Msi": "Mpsi",
        "pcf": "lb/ft^3",
    }
    theirs |= {"cpm": "1/min", "°": "deg", "pci": "lb/in^3", "psf": "lbf/ft^2", "ksf": "kip/ft^2"}
    theirs |= {"PS": "metric_horsepower", "atü": "at"}
    for unit in WORDS.values():
        name = theirs.get(unit.label, unit.label)
        expected = registry.Quantity(2.0, name).to_base_units().magnitude
        assert 2 * unit.factor + unit.offset == pytest.approx(expected, rel=1e-14), name


def test_a_hertz_is_a_revolution_a_second_on_display_too():
    assert units.from_si(100 * math.pi, "rad/s", "Hz") == pytest.approx(50)
    assert units.from_si(100 * math.pi, "rad/s", "1/min") == pytest.approx(3000)
    assert units.from_si(np.array([50.0]), "Hz", "rpm") == pytest.approx([3000])
    assert units.from_si(50.0, "Hz", "rad/s") == pytest.approx(100 * math.pi)


def test_one_length_in_any_unit_has_the_same_bits():
    for micrometres in range(1, 3000, 7):
        texts = (f"{micrometres} µm", f"{micrometres}e-3 mm", f"{micrometres}e-4 cm")
        assert {units.read_value(text, "m")[0] for text in texts} == {float(f"{micrometres}e-6")}


def test_everyday_units_load_no_large_library(tmp_path):
    (tmp_path / "a.csv").write_text("length,radius\n1,2\n")
    code = (
        "import sys, sweep; sweep.Study('drum', cases='a.csv');"
        "sweep.Study('drum', dict(length='40 in', radius='250 mm', thickness=0.002, speed='3000 rpm',"
        " material='steel-4340', density='7.8 g/cm3'));"
        "print([name for name in ('pint', 'pandas', 'scipy.stats', 'xarray') if name in sys.modules])"
    )
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=tmp_path).stdout.strip()
        == "[]"
    )
