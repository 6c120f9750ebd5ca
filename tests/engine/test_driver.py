"""How a grid is cut into blocks, and what each block's formulas are handed."""

import math

import numpy as np
import pytest
import xarray as xr

import sweep
from sweep.model import Model, Quantity

model = Model("blocks")
model.declare(*(Quantity(name) for name in "abc"))


@model.formula(Quantity("total"))
def total(a, b, c):
    return a + 1e3 * b + 1e6 * c


@model.formula(Quantity("_powers", size=2), undefined="a is negative")
def _powers(a, powers):
    powers[0], powers[1] = math.sqrt(a), a * a


@model.formula(Quantity("mixed"), block=True)
def mixed(b, _powers, out):
    for i in range(len(out)):
        out[i] = _powers[0] + b[i] * _powers[1]


@pytest.mark.parametrize(
    "shape", [(3, 15, 40), (2, 7, 33), (5, 3, 128), (2, 3, 300), (70, 3, 2), (9, 2, 63), (4, 3, 2)]
)
def test_inputs_along_any_axes_meet_at_the_right_points(shape):
    rng, lengths = np.random.default_rng(0), dict(zip("xyz", shape, strict=True))
    for spans in (("x", "y", "z"), ("xy", "yz", "xz"), ("xyz", "z", ""), ("zx", "y", "zyx")):
        given = [xr.DataArray(rng.integers(999, size=[lengths[d] for d in span]), dims=list(span)) for span in spans]
        found = sweep.evaluate(model, **dict(zip("abc", given, strict=True)), outputs=["total"], workers=1).total
        np.testing.assert_array_equal(found, total(*given).transpose(*found.dims))


@pytest.mark.parametrize("count", [1, 40, 300])
@pytest.mark.parametrize("order", ["ab", "ba"])
def test_a_block_formula_is_handed_the_array_of_its_points(count, order):
    values = {"a": np.arange(-2.0, 48), "b": np.arange(float(count))}
    found = sweep.evaluate(model, **{name: values[name] for name in order}, outputs=["mixed"], workers=1)
    expected = np.sqrt(found.a.where(found.a >= 0)) + found.b * found.a**2
    np.testing.assert_array_equal(found.mixed, expected.transpose(*found.mixed.dims))
    assert found.attrs["undefined"] == f"{2 * count} points: a is negative"
