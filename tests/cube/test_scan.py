"""The compiled pass over a chunk, against NumPy."""

import numpy as np
import pytest

from sweep.cube.scan import scan


@pytest.mark.parametrize("dtype", ["float64", "float32", "int8", "int16", "int32"])
@pytest.mark.parametrize("size", [1, 7, 256, 1031])
def test_range_count_and_conversion(dtype, size):
    values = np.random.default_rng(size).uniform(-127, 127, size).round(0 if "int" in dtype else 9)
    values[1::5] = np.nan
    found = scan(values, dtype)
    held = values.astype(dtype) if dtype == "float32" else values
    assert (found.low, found.high, found.defined) == (np.nanmin(held), np.nanmax(held), np.isfinite(values).sum())
    filled = np.nan_to_num(values, nan=np.iinfo(dtype).min) if "int" in dtype else values
    np.testing.assert_array_equal(found.stored, filled.astype(dtype), strict=True)
    assert found.spoiled == 0


def test_what_a_type_cannot_hold_is_counted():
    assert scan(np.array([127, -127, np.nan, 128, -128, 0.5, np.inf, 1e300] * 40), "int8").spoiled == 5 * 40
    assert scan(np.array([np.inf, np.nan, 3e38, 4e38, -1e300] * 40), "float32").spoiled == 2 * 40


@pytest.mark.parametrize("values", [[-np.inf, -1e-320, 0, np.inf], [-3, -2.5, -np.nan], [5e-324, np.nan, 1e308]])
def test_the_range_of_any_doubles(values):
    found = scan(np.array(values * 40), "float64")
    assert (found.low, found.high) == (np.nanmin(values), np.nanmax(values))
