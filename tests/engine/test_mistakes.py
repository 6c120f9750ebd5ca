"""What would raise in Python never gives a number, and a helper's numba options change nothing."""

import math
import os
import signal
import threading
import time

import numba
import numpy as np
import pytest

import sweep
from sweep.model import Model, Quantity
from tests.support import SWEEP, started, wait_until, written


def model_of(function, **options):
    model = Model("own")
    model.declare(Quantity("x"))
    model.formula(Quantity("y"), **options)(function)
    return model


def floor_division(x):
    return 7 // int(x - 3)


def remainder_in_place(x):
    count = 7
    count %= int(x - 3)
    return count


def past_the_end(x):
    return np.arange(3.0)[int(x)]


def unset(x):
    if x < 3:
        y = 10 * x
    return y


def empty_loop(x):
    for k in range(int(3 - x)):
        last = k + x
    return last


def integer_of_nan(x):
    return int(math.inf * (x - 3)) if x == 3 else x


@numba.njit(boundscheck=False, error_model="numpy")
def lookup(x):
    return np.arange(3.0)[int(x)]


def in_a_helper(x):
    return lookup(x)


@numba.vectorize(["f8(f8)"])
def inverse(x):
    return 6 // int(x - 3)


def in_a_ufunc(x):
    return inverse(np.full(2, x)).sum() + inverse(x)


def negative_power(x):
    return 2 ** (2 - int(x))


def factorial(x):
    product = 1
    for k in range(1, 8 * int(x)):
        product *= k
    return product


slow = pytest.mark.slow


@pytest.mark.parametrize(
    ("function", "at_two", "named"),
    [
        (floor_division, -7, "ZeroDivisionError"),
        (past_the_end, 2, "IndexError"),
        (unset, 20, "'y' has no value"),
        pytest.param(remainder_in_place, 0, "ZeroDivisionError", marks=slow),
        pytest.param(empty_loop, 2, "'last' has no value", marks=slow),
        pytest.param(integer_of_nan, 2, "cannot become an integer", marks=slow),
        pytest.param(in_a_helper, 2, "IndexError", marks=slow),
        pytest.param(in_a_ufunc, -18, "ZeroDivisionError", marks=slow),
        pytest.param(negative_power, 1, "negative power", marks=slow),
        pytest.param(factorial, math.factorial(15), "outgrows 64 bits", marks=slow),
    ],
)
def test_a_mistake_is_named_with_its_point(function, at_two, named):
    assert sweep.evaluate(model_of(function), x=2.0).y == at_two
    with pytest.raises(sweep.RunError, match=f"'{function.__name__}'.*{named}.*at x = 3;"):
        sweep.evaluate(model_of(function), x=[1.0, 2.0, 3.0])


def test_floats_follow_ieee_and_a_mistake_can_be_caught():
    def y(x):
        try:
            return 1 // int(x)
        except Exception:
            return 1 / x

    assert sweep.evaluate(model_of(y), x=[0.0, 0.5, 1.0]).y.values.tolist() == [math.inf, 2, 1]


def test_what_a_block_formula_leaves_unfilled_is_undefined():
    def fill(x, y):
        for i in range(len(x)):
            if x[i] > 1:
                y[i] = int(x[i])

    found = sweep.evaluate(model_of(fill, block=True), x=[1.0, 2.5])
    np.testing.assert_array_equal(found.y, [math.nan, 2])
    assert "1 points" in found.attrs["undefined"]


def test_fastmath_and_parallel_are_dropped_and_a_signature_is_kept():
    @numba.njit(fastmath=True, parallel=True)
    def root(x):
        total = 0.0
        for _ in numba.prange(2):
            total += math.sqrt(x) / 2
        return total

    @numba.njit("f4(f8)")
    def single(x):
        return root(x)

    def y(x):
        return -1.0 if math.isnan(root(x)) else single(x)

    assert sweep.evaluate(model_of(y), x=[-1.0, 2.0]).y.values.tolist() == [-1, float(np.float32(2**0.5))]


@slow
def test_a_helper_may_recur_or_leave_for_object_mode():
    @numba.njit("i8(i8)")
    def halved(n):
        return n // 2

    @numba.njit
    def fibonacci(n):
        return 1 if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)

    def digits(x):
        return float(len(f"{x:.3f}"))

    @numba.njit
    def through_python(x):
        with numba.objmode(length="f8"):
            length = digits(x)
        return length

    def y(x):
        return fibonacci(halved(int(x))) + through_python(x)

    assert sweep.evaluate(model_of(y), x=10.0).y == 8 + 6


ENDLESS = """\
import math
from sweep.model import Model, Quantity
model = Model("endless")
model.declare(Quantity("x"))
@model.formula(Quantity("y"))
def y(x):
    {}
        x = math.sin(x) + 1
    return x
"""


@pytest.mark.parametrize("workers", [1, 2])
def test_ctrl_c_ends_an_endless_loop_and_leaves_no_thread_spinning(here, workers):
    study = sweep.Study(written("m.py", ENDLESS.format("while x > 0:")), {"x": [1.0, 2.0]}, storage={"chunk_points": 1})

    def spinning():
        return any(thread.name == "sweep-formula" for thread in threading.enumerate())

    def interrupt():
        wait_until(spinning)
        time.sleep(0.05)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            sweep.evaluate(study, workers=workers)
    finally:
        signal.signal(signal.SIGINT, before)
    wait_until(lambda: not spinning())


@slow
def test_sigterm_ends_a_loop_that_cannot_be_broken_into(here):
    written("m.py", ENDLESS.format("for _ in range(10**18 * int(x > 1)):"))
    study = written("s.toml", 'model = "m.py"\n[storage]\nchunk_points = 1\n[inputs]\nx = [1, 2]\n')
    with started([*SWEEP, "run", study, "--workers", 2]) as run:
        wait_until((here / "s.zarr/y/c/0").exists, run)
        run.terminate()
        assert run.wait(60) == 128 + signal.SIGTERM
        assert "resume" in run.stdout.read()


@slow
def test_numba_switched_off_is_named(here):
    study = written("s.toml", 'model = "tube"\noutputs = ["y"]\n[inputs]\nx = [1, 2]\n[formulas]\ny = "2 * x"\n')
    with started([*SWEEP, "run", study], env=os.environ | {"NUMBA_DISABLE_JIT": "1"}) as run:
        assert run.wait() == 2 and "NUMBA_DISABLE_JIT" in run.stdout.read()
