"""The formula graph, on a model small enough to check by eye."""

import math

import numpy as np
import pytest
import xarray as xr

import sweep
from sweep.model import Model, Quantity

box = Model("box")
box.declare(
    Quantity("width", "m", above=0),
    Quantity("depth", "m", above=0, default="width"),
    Quantity("height", "m", above=0),
    Quantity("hole", "m^2", at_least=0, default=0),
    Quantity("density", "kg/m^3", above=0),
)


@box.formula(Quantity("area", "m^2", above=0), undefined="the hole is larger than the base")
def area(width, depth, hole):
    return width * depth - hole if hole < width * depth else math.nan


@box.formula(Quantity("volume", "m^3"), Quantity("tall", kind="flag"))
def volume(area, height):
    return area * height, height * height > area


@box.formula(Quantity("mass", "kg"), block=True)
def mass(volume, density, out):
    for i in range(len(out)):
        out[i] = volume[i] * density[i]


@box.formula(Quantity("broken"))
def broken(density):
    return open("numba cannot compile this")


def test_each_output_spans_only_the_axes_it_depends_on():
    ds = sweep.evaluate(box, height=[1, 2, 3], width=[2, 5], density=[7, 11], outputs=["area", "volume", "mass"])
    assert (ds.area.dims, ds.volume.dims) == (("width",), ("height", "width"))
    xr.testing.assert_equal(ds.mass.drop_attrs(), (ds.height * ds.width**2 * ds.density).drop_attrs())


def test_by_default_the_outputs_are_all_that_the_inputs_determine():
    assert set(sweep.evaluate(box, width=2)) == {"area"}
    assert set(sweep.evaluate(box, width=2, height=3)) == {"area", "volume", "tall"}


def test_a_given_quantity_is_not_computed_and_not_given_twice():
    assert sweep.evaluate(box, area=6, height=2).volume == 12
    with pytest.raises(sweep.InputError, match=r"'area' is given.*'width'"):
        sweep.evaluate(box, area=6, width=2, height=2)


def test_a_missing_input_is_named_and_an_idle_axis_draws_a_warning():
    with pytest.raises(sweep.InputError, match="height"):
        sweep.evaluate(box, width=2, outputs=["volume"])
    with pytest.warns(sweep.SweepWarning, match="height"):
        sweep.evaluate(box, width=2, height=[1, 2], outputs=["area"])


def test_undefined_points_spread_to_flags_and_are_counted_over_the_grid():
    ds = sweep.evaluate(box, width=[1, 2, 3], hole=2, height=[1, 2, 3, 4])
    assert ds.tall.sel(width=1).isnull().all() and ds.tall.sel(width=2).values.tolist() == [0, 1, 1, 1]
    assert ds.undefined == "4 points: the hole is larger than the base"


def test_a_formula_is_compiled_only_when_wanted_and_named_when_it_fails():
    line = broken.__code__.co_firstlineno
    with pytest.raises(sweep.InputError, match=rf"'broken'.*line {line}.*open.*line {line + 2}"):
        sweep.evaluate(box, density=1, outputs=["broken"])


@pytest.mark.parametrize("seed", range(12))
def test_any_shape_chunks_and_workers_give_the_bits_of_numpy(seed):
    random = np.random.default_rng(seed)
    names = random.permutation(["width", "depth", "height", "density"]).tolist()
    lengths = random.permutation([random.choice([257, 601]), *random.choice([1, 2, 3, 7], 3)])
    inputs = {name: random.uniform(1, 2, length) for name, length in zip(names, lengths, strict=True)}
    storage = {"chunk_points": int(random.choice([50, 700, 10**6]))}
    study = sweep.Study(box, inputs, outputs=["mass", "area"], storage=storage)
    ds = sweep.evaluate(study, workers=int(random.integers(1, 4)))
    np.testing.assert_array_equal(ds.mass, (ds.width * ds.depth * ds.height * ds.density).transpose(*names))


def test_data_arrays_broadcast_by_name_whatever_their_layout():
    width = xr.DataArray(np.arange(1.0, 13).reshape(3, 4), dims=("a", "b"))
    height = xr.DataArray(np.arange(1.0, 25).reshape(4, 6)[:, ::-2], dims=("b", "a"))
    ds = sweep.evaluate(box, width=width, height=height, outputs=["volume"])
    np.testing.assert_array_equal(ds.volume.transpose("a", "b"), width * width * height)
