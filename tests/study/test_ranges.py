"""A range's values are the very numbers that typing them gives."""

import random
from decimal import Decimal

import numpy as np
import pytest
import xarray as xr

import sweep
from sweep import SweepWarning
from sweep.model import Quantity
from sweep.study.ranges import read_range
from sweep.units.convert import read_value
from tests.study.expressions import BARE, result

pytestmark = pytest.mark.filterwarnings("error::sweep.SweepWarning")
UNITS = {
    "m": ("", "mm", "µm", "in", "ft"),
    "rad/s": ("rpm", "Hz", "1/min"),
    "Pa": ("MPa", "psi", "kgf/cm²"),
    "K": ("°C", "°F"),
    "ΔK": ("°F",),
    "rad": ("deg",),
    "kg/m^3": ("lb/in³",),
}
EACH_UNIT = pytest.mark.parametrize(("si", "unit"), [(si, unit) for si, units in UNITS.items() for unit in units])


def spaced(si, start, stop, **keys):
    return read_range({"from": start, "to": stop, **keys}, Quantity("x", si)).values


def listed(values, start=0, stop=None):
    return values.block({"x": slice(start, stop or values.num)}).tolist()


def text(number, unit):
    return f"{number:.9f} {unit}"


@EACH_UNIT
def test_even_steps_by_num_or_by_step(si, unit):
    rng = random.Random(f"{si} {unit}")
    for num in (2, 7, 11, 40, 300):
        start = Decimal(rng.randint(-2000, 5000)) / rng.choice([10, 100, 1000])
        step = Decimal(rng.choice([-1, 1]) * rng.randint(1, 50)) / rng.choice([100, 1000, 64])
        texts = [text(start + index * step, unit) for index in range(num)]
        typed = [read_value(item, si)[0] for item in texts]
        beyond = text(start + (num - 1) * step + step / 2, unit)
        for stop, keys in (
            (texts[-1], {"num": num}),
            (texts[-1], {"step": text(step, unit)}),
            (beyond, {"step": text(step, unit)}),
        ):
            values = spaced(si, texts[0], stop, **keys)
            assert listed(values) == typed, (texts[0], stop, keys)
            assert listed(values, num // 2, num // 2 + 1) == [typed[num // 2]]


@EACH_UNIT
def test_even_ratios(si, unit):
    if si == "K":
        return  # a ratio of temperatures is one of kelvins
    for start, ratio, count, between in (
        ("0.001", "10", 6, 1),
        ("3", "2", 7, 3),
        ("160", "0.5", 5, 2),
        ("4", "1.5", 4, 5),
    ):
        texts = [text(Decimal(start) * Decimal(ratio) ** power, unit) for power in range(count)]
        values = spaced(si, texts[0], texts[-1], num=(count - 1) * between + 1, scale="log")
        found = listed(values)
        assert found[::between] == [read_value(item, si)[0] for item in texts]
        np.testing.assert_allclose(found, np.geomspace(found[0], found[-1], len(found)), rtol=1e-14)
        assert [listed(values, index, index + 1)[0] for index in range(len(found))] == found


def test_two_grids_align():
    def grid(**keys):
        return sweep.evaluate(BARE, radius=keys, formulas={"z": "2 * radius"}).z

    fine = grid(**{"from": "100 mm", "to": "1 m", "num": 28})
    assert len(fine + grid(**{"from": 0.2, "to": 0.9, "step": "10 cm"})) == 8
    assert len(fine + grid(**{"from": "0.3 m", "to": "0.4 m", "num": 4})) == 4
    decades = [grid(**{"from": low, "to": low * 100, "num": 7, "scale": "log"}) for low in (0.001, 0.01)]
    assert len(xr.align(*decades)[0]) == 4


def test_a_limit_includes_the_grids_value_in_any_unit():
    speeds = {"from": "0 rpm", "to": "6000 rpm", "num": 101}
    for hertz in range(1, 100, 7):
        for limit in (f"{hertz} Hz", f"{60 * hertz} min⁻¹", f"{0.06 * hertz:.2f} krpm"):
            assert result(f"speed <= {limit} and speed >= {limit}", speed=speeds).sum() == 1


def test_the_far_end_of_a_long_range():
    values = spaced("rad/s", "0 rpm", "1e6 rpm", step="1e-6 rpm")
    assert listed(values, 10**12 - 2, 10**12) == [read_value(f"999999.99999{last} rpm", "rad/s")[0] for last in (8, 9)]


def test_a_cube_of_format_1_keeps_the_values_of_numpy():
    old = spaced("m", "100 mm", "1000 mm", num=10).as_format_1()
    assert (listed(old), old.describe()) == (np.linspace(0.1, 1, 10).tolist(), "10 values from 0.1 to 1.0")


def test_a_bare_step_between_ends_with_a_unit_draws_a_warning():
    with pytest.warns(SweepWarning, match='did you mean "100 rpm"'):
        spaced("rad/s", "1000 rpm", "5000 rpm", step=100)
    assert spaced("m", "100 mm", "500 mm", step=0.1).num == 5
