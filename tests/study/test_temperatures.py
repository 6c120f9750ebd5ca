"""A difference of temperatures is not a temperature."""

import numpy as np
import pint
import pytest

import sweep
from sweep import SweepWarning
from sweep.units.convert import from_si, si_unit_of
from tests.study.expressions import BARE, result, study
from tests.study.support import refusal, values

pytestmark = pytest.mark.filterwarnings("error::sweep.SweepWarning")


@pytest.mark.parametrize(
    ("text", "celsius"),
    [
        ("hot - cold", 100),
        ("abs(20 °C - hot)", 100),
        ("hot - 68 °F", 100),
        ("hot - cold - 9 °F", 95),
        ("heating - 20 °C", 60),
        ("(hot + cold) / 2 - cold", 50),
        ("max(hot - cold, 150 °C)", 150),
        ("y * (hot - 20 C)", 50),
        ("stress / (young * expansion)", 2e-3 / 12e-6),
    ],
)
def test_a_difference_is_compared_and_shown_as_one(text, celsius):
    z = result(text, "°F")
    assert (z.units, z.display_units) == ("K", "Δ°F")
    assert from_si(float(z), si_unit_of(z.attrs), "°C") == pytest.approx(celsius)
    assert result(f"{celsius - 1} °C < {text} < {1.8 * celsius + 1} °F") == 1


@pytest.mark.parametrize(
    ("text", "celsius"),
    [("hot - 10 K", 110), ("(hot + cold) / 2", 70), ("20 °C + heating", 100), ("cold + y * (hot - cold)", 70)],
)
def test_a_temperature_stays_one(text, celsius):
    z = result(text, "°C")
    assert from_si(float(z), si_unit_of(z.attrs), z.display_units) == pytest.approx(celsius)
    assert result(f"{celsius - 1} °C < {text} < {celsius + 1} °C") == 1


@pytest.mark.parametrize(
    "text",
    ["cold <= hot - 20 °C", "heating < hot", "hot - 293.15 K < 55 °C", "100 °C - heating", "torque / (9 J/K) < 5 °C"],
)
def test_two_readings_draw_a_warning(text):
    with pytest.warns(SweepWarning, match="in K"):
        study(text)


def test_a_limit_on_a_difference_includes_the_grids_value():
    grid = {"from": "20.1 °C", "to": "420.1 °C", "step": "0.1 °C"}
    for tenths in (3, 77, 555, 2392, 3999):
        for sign, count in (("<=", tenths + 1), ("<", tenths), (">", 4000 - tenths), (">=", 4001 - tenths)):
            assert result(f"hot - 20.1 °C {sign} {tenths / 10} °C", hot=grid).sum() == count


def test_an_input_that_is_a_difference_takes_no_offset():
    units = pint.UnitRegistry()
    for value in ("80 °C", "80 C", "144 °F", "80 K", units.Quantity(80, "degC"), units.Quantity(144, "delta_degF")):
        assert values(study("heating", heating=value))["heating"] == 80
    assert result("heating", formulas={"heating": "80 °C"}) == 80
    ds = sweep.evaluate(BARE, heating={"from": "0 °C", "to": "20 °C", "num": 3}, formulas={"z": "2 * heating"})
    np.testing.assert_array_equal(from_si(ds.heating, ds.heating.units, ds.heating.display_units), [0, 10, 20])
    assert values(study("hot", hot=units.Quantity(68, "degF")))["hot"] == 293.15


def test_a_studys_own_input_in_degrees_is_a_temperature():
    for text in ("expansion * rise", "hot + rise", "hot - cold < rise"):
        with pytest.warns(SweepWarning, match="in K or Δ°C"):
            study(text, rise="80 °C")
    for rise in ("80 K", "144 Δ°F"):
        assert result("expansion * rise", rise=rise) == pytest.approx(80 * 12e-6)
        assert result("hot + rise < 201 °C and hot - cold > rise", rise=rise) == 1
    assert result("expansion * (oil - 20 °C)", oil="80 °C") == pytest.approx(60 * 12e-6)
    assert "write it in K" in refusal(study, "expansion * 80 °C")
