"""Plain Python functions, stored: the cost of a cheap call, and how slow calls share two cores."""

import math
import shutil
import time

import numpy as np
import pytest

import sweep
from bench.results import OURS, Ratio, ratios

SIDES = {"4·10⁶ calls of a cheap function, stored": 2000, "10⁴ calls of a cheap function, stored": 100}
MANY, FEW = SIDES
SLOW, CALLS = "400 calls of a 10 ms function, stored", 400
XYZPY, ONE = "xyzpy", "1 worker"
ratios += [
    Ratio(MANY, XYZPY, 10, points=SIDES[MANY] ** 2),
    Ratio(MANY, XYZPY, None, points=SIDES[MANY] ** 2, ours=ONE),
    Ratio(FEW, XYZPY, None, points=SIDES[FEW] ** 2),
    Ratio(SLOW, ONE, 1.8),
]


def distance(x, y):
    return math.sqrt(x * x + y * y)


def busy(x):
    end = time.process_time() + 0.01
    while time.process_time() < end:
        pass
    return 2 * x


def by_xyzpy(axis, cube):
    """In one process, since its pool is slower for so cheap a function."""
    import xyzpy

    found = xyzpy.Runner(distance, "distance").run_combos({"x": axis.tolist(), "y": axis.tolist()}, verbosity=0)
    found.to_zarr(cube, consolidated=False)
    return found


def by_us(function, inputs, cube, name):
    return sweep.run(sweep.Study(function, inputs), cube, workers=1 if name == ONE else 2)


@pytest.mark.parametrize(("measure", "name"), [(MANY, OURS), (MANY, ONE), (MANY, XYZPY), (FEW, OURS), (FEW, XYZPY)])
def test_cheap_calls(measure, name, timed, tmp_path, lap):
    step = 4 if (measure, name) == (MANY, XYZPY) else 1  # xyzpy gets every 16th point
    axis, cube = np.linspace(0, 1, SIDES[measure])[::step], tmp_path / "cube.zarr"

    def run():
        return by_xyzpy(axis, cube) if name == XYZPY else by_us(distance, {"x": axis, "y": axis}, cube, name)

    np.testing.assert_array_equal(run().distance, np.sqrt(np.add.outer(axis * axis, axis * axis)))
    timed(measure, name, run, rounds=1, setup=lambda: shutil.rmtree(cube), scale=step**2)


@pytest.mark.parametrize("name", [OURS, ONE])
def test_slow_calls(name, timed, tmp_path):
    by_us(busy, {"x": [0.0]}, tmp_path / "warm.zarr", name)
    inputs, cube = {"x": np.arange(float(CALLS))}, tmp_path / "cube.zarr"
    timed(SLOW, name, lambda: by_us(busy, inputs, cube, name), setup=lambda: shutil.rmtree(cube, ignore_errors=True))
    np.testing.assert_array_equal(sweep.open(cube).busy, 2 * inputs["x"])
