"""Angles, revolutions and rates in expressions: the value that was meant, or a warning."""

import math

import pytest

from sweep import SweepWarning
from tests.study.expressions import OMEGA, result, study
from tests.study.support import refusal

pytestmark = pytest.mark.filterwarnings("error::sweep.SweepWarning")
PI = math.pi
NATURAL = 1000.0
"""√(stiffness / mass), in rad/s."""


@pytest.mark.parametrize(
    ("text", "value", "unit"),
    [
        ("density * radius^2 * speed^2", 7850 * (OMEGA / 4) ** 2, "Pa"),
        ("-200 * mass * (320 mm) * speed^2 / (2 * pi * radius * length)", -128 * OMEGA**2 / PI, "Pa"),
        ("60 * mass * (320 mm) * speed^2 / (2 * pi * radius * length)", 38.4 * OMEGA**2 / PI, "Pa"),
        ("30 * mass * speed^2 / (pi * length)", 30 * OMEGA**2 / PI, "Pa"),
        ("pi * density * radius^4 * length * speed / 2", PI * 7850 / 256 * OMEGA, "kg*m^2/s"),
        ("2 * pi * viscosity * radius^3 * length * speed / (1 mm) / torque", PI * OMEGA / 160, "1"),
        ("speed * radius / sqrt(young / density)", OMEGA / 4 / math.sqrt(2e11 / 7850), "1"),
        ("speed * sqrt(mass / stiffness)", OMEGA / NATURAL, "1"),
        ("speed * viscosity / stress", OMEGA / 4e10, "1"),
        ("1 / sqrt(1 + (speed * time)^2)", 1 / math.hypot(1, 120 * OMEGA), "1"),
        ("torque * speed", 100 * OMEGA, "W"),
        ("2 * pi * frequency * torque", 2e4 * PI, "W"),
        ("2 * pi / speed", 0.02, "s"),
        ("1e6 rev / speed", 2e4, "s"),
        ("length / (speed * radius)", 8 / OMEGA, "s"),
        ("60 * speed", 60 * OMEGA, "rad/s"),
        ("frequency / (60 * speed)", 1 / 30, "1"),
        ("speed / (1 rpm)", 3000, "1"),
        ("angle / (1 deg)", 30, "1"),
        ("speed * 2 min", 120 * OMEGA, "rad"),
        ("speed * time / (1 rev)", 6000, "1"),
        ("speed * time / (2 * pi)", 6000, "1"),
        ("speed * time > 5999 rev", 1, None),
        ("sin(30 * pi / 180) * exp(-y * angle)", math.exp(-PI / 12) / 2, "1"),
        ("sqrt(stiffness / mass) / speed", NATURAL / OMEGA, "1"),
        ("sqrt(stiffness / mass) / (2 * pi) / frequency", NATURAL / (200 * PI), "1"),
        ("sqrt(stiffness / mass) * 1 rad / frequency", NATURAL / (200 * PI), "1"),
        ("sqrt(stiffness / mass) / (2 * pi) * 1 rev / speed", NATURAL / OMEGA, "1"),
        ("speed / (3000 min⁻¹) + frequency / (3000 1/min)", 3, "1"),
        ("density * (radius * 3000 min⁻¹)^2", 7850 * (OMEGA / 4) ** 2, "Pa"),
        ("2 * pi * 3000 min⁻¹ * torque", 100 * OMEGA, "W"),
        ("3000 min⁻¹ * time", 6000, "1"),
        ("speed + 3000/min", 2 * OMEGA, "rad/s"),
    ],
)
def test_a_sound_expression_has_its_value_and_no_warning(text, value, unit):
    z = result(text)
    assert (float(z), z.attrs.get("units")) == (pytest.approx(value, rel=1e-13), unit)


@pytest.mark.parametrize(
    ("words", "texts"),
    [
        ("twice", "speed * 30 / pi|60 * speed / (2 * pi)|9.549 * speed|speed * pi / 30|0.1047 * speed|speed / 60"),
        ("twice", "60 * frequency|60 / speed|torque * speed / 9550|torque * speed / 5252|pi * length * speed / 60"),
        ("twice", "density * (2 * pi * speed / 60 * radius)^2|(speed - 1 rpm) * 30 / pi|60 * speed * time"),
        ("2π too much", "2 * pi * speed * torque|pi * length * speed|4 * pi^2 * density * radius^2 * speed^2"),
        ("degrees", "angle * 180 / pi|sin(angle * pi / 180)|57.3 * atan(y)|angle / 360"),
        ("such as deg", "sin(30)|angle < 45|90 - angle"),
        ("1 rev", "speed * time > 1e6|floor(speed * time)|1e6 / speed|sqrt(stiffness / mass) * 30 / pi"),
        ("1 rad", "sqrt(stiffness / mass) / frequency|frequency * sqrt(mass / stiffness)"),
        ("1 rad", "sqrt(stiffness / mass) / (2 * pi) / speed|sqrt(stiffness / mass) / (2 * pi) > speed"),
        ("lone π", "3.14 * frequency / speed|pi * frequency / speed"),
        (r"2 \* pi \* frequency", "radius * 50 Hz|density * radius^2 * frequency^2"),
        ("read as rad/s", "speed < 50 s^-1|speed < 50 1/s"),
    ],
)
def test_a_conversion_by_hand_draws_one_warning(words, texts):
    for text in texts.split("|"):
        with pytest.warns(SweepWarning, match=f"formulas.z: .*{words}") as caught:
            study(text)
        assert len(caught) == 1, text


def test_a_named_count_is_no_conversion_but_a_named_factor_is():
    assert result("teeth * speed / (2 * pi)", formulas={"teeth": 60}) == pytest.approx(3000)
    with pytest.warns(SweepWarning, match="twice"):
        study("factor * speed", formulas={"factor": "30 / pi"})


def test_the_unit_shown_cannot_hide_a_missing_two_pi():
    for text, shown in (("sqrt(stiffness / mass)", "Hz"), ("torque * frequency", "kW")):
        with pytest.warns(SweepWarning, match="no factor of 2π"):
            study(text, shown)
    assert "1 rad" in refusal(study, "sqrt(stiffness / mass)", "rpm")
    assert result("sqrt(stiffness / mass) / (2 * pi)", "Hz") == pytest.approx(NATURAL / math.tau)
    assert result("speed * time").display_units == "rev"
