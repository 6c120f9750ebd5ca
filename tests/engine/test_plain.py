"""Formulas that are plain Python, evaluated in memory."""

import math
import os
import signal
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

import numpy as np
import psutil
import pytest

import sweep
from sweep.model import Model, Quantity
from tests.support import wait_until, written

pytestmark = pytest.mark.usefixtures("here")

SLEEPER = "import os, time; open('pid', 'w').write(str(os.getpid())); time.sleep(99)"


def note(*words):
    with open("calls.txt", "a") as file:
        print(*words, file=file)


def calls():
    return Counter(Path("calls.txt").read_text().splitlines())


def model_of(function, *outputs, **options):
    model = Model("own")
    model.declare(Quantity("x"), Quantity("z"))
    model.formula(*map(Quantity, outputs or "y"), compiled=False, **options)(function)
    return model


def test_it_mixes_with_compiled_formulas_and_no_call_is_made_twice():
    def y(square):
        note(square)
        return math.gamma(square)

    model = Model("own")
    model.declare(Quantity("x"), Quantity("z"))
    model.formula(Quantity("square"))(lambda x: x * x if x > 0 else math.nan)
    model.formula(Quantity("y"), compiled=False)(y)
    inputs = {"z": np.arange(1.0, 8), "x": [0.0, 1.0, 2.0, 3.0]}
    best = {"least": {"minimize": "w", "where": "y > 1"}}
    study = sweep.Study(model, inputs, formulas={"w": "z * y"}, best=best, storage={"chunk_points": 2})
    earlier = set(psutil.Process().children())
    found = sweep.evaluate(study, workers=2)
    np.testing.assert_array_equal(found.w, np.outer(inputs["z"], [math.nan, 1, 6, 40320]))
    assert found.y.dims == ("x",) and found.least == 6
    assert calls() == {"1.0": 1, "4.0": 1, "9.0": 1}
    assert set(psutil.Process().children()) <= earlier


def test_arguments_have_their_kinds_and_results_their_forms():
    model = Model("own")
    model.declare(Quantity("x"), Quantity("n", kind="integer"), Quantity("on", kind="flag"))

    @model.formula(Quantity("_powers", size=3), compiled=False)
    def powers(x, out):
        out[:] = x ** np.arange(3)

    @model.formula(Quantity("total"))
    def total(_powers):
        return _powers.sum()

    @model.formula(Quantity("a"), Quantity("b"), compiled=False)
    def by_name(_powers, n, *, on):
        assert type(n) is int and type(on) is bool
        return {"b": np.float32(on), "unused": "text", "a": _powers[n]}

    @model.formula(Quantity("c"), Quantity("d", kind="flag"), compiled=False)
    def in_order(a):
        print("not to be taken for a reply")
        return np.array([a]), a > 2

    outer = Model("outer")
    outer.include(model, rename={"a": "power"})
    found = sweep.evaluate(outer, x=[2.0, 3.0], n=[1, 2], on=True)
    assert found.total.values.tolist() == [7, 13] and found.b.all()
    assert found.power.values.tolist() == found.c.values.tolist() == [[2, 4], [3, 9]]
    assert found.d.values.tolist() == [[0, 1], [1, 1]]


def test_each_failure_is_counted_under_its_cause_and_the_rest_go_on(caplog):
    def y(x):
        note(x)
        if x in (300, 301):
            raise ValueError(f"no root at {x}")
        if x == 400:
            os.kill(os.getpid(), signal.SIGKILL)
        if x == 500:
            subprocess.run([sys.executable, "-c", SLEEPER])
        if x == 600:
            sys.exit(3)
        if x == 700:
            next(iter(()))
        return {800: None, 801: math.nan, 802: 1j, 803: (1, 2)}.get(x, 2 * x)

    found = sweep.evaluate(model_of(y, timeout=1.5, undefined="no answer"), x=np.arange(1000.0), workers=2)
    bad = [300, 301, 400, 500, 600, 700, 800, 801, 802, 803]
    np.testing.assert_array_equal(found.y, np.where(np.isin(np.arange(1000), bad), np.nan, 2 * np.arange(1000)))
    assert set(calls().values()) == {1}
    for words in [
        "2 points: a call of 'y' raised ValueError: no root at …",
        ": a call of 'y' crashed its process (SIGKILL)",
        "took longer than its timeout of 1.5 s",
        "raised SystemExit",
        "raised StopIteration",
        "returned None",
        "returned a complex",
        "returned 2 values in place of 1",
        ": no answer",
    ]:
        assert words in found.attrs["undefined"]
    assert caplog.text.count("Traceback") == 1 and "y(x=30" in caplog.text and "test_plain.py" in caplog.text
    program = int(Path("pid").read_text())
    wait_until(lambda: not psutil.pid_exists(program) or psutil.Process(program).status() == "zombie")


def test_if_every_call_fails_the_run_stops_early():
    def y(x, z):
        note(x, z)
        return undefined_name  # noqa: F821

    with pytest.raises(sweep.RunError, match=r"(?s)every call failed.*Traceback.*NameError"):
        sweep.evaluate(model_of(y), x=np.arange(100.0), z=np.arange(100.0), workers=2)
    assert calls().total() < 80


def test_a_large_bad_corner_does_not_stop_it():
    found = sweep.evaluate(model_of(lambda x, z: math.sqrt(min(x, z) - 25)), x=np.arange(30.0), z=np.arange(30.0))
    assert found.y.count() == 25 and "875 points" in found.attrs["undefined"]


def test_one_chunk_uses_every_worker():
    def y(x):
        note(os.getpid())
        while len(calls()) < 2:
            time.sleep(0.01)
        return x

    study = sweep.Study(model_of(y, timeout=60), {"x": [1.0, 2.0]}, storage={"chunk_points": 10})
    assert sweep.evaluate(study, workers=2).y.values.tolist() == [1, 2]


def test_a_large_grid_of_quick_calls():
    x, z = np.arange(400.0), np.arange(300.0)
    found = sweep.evaluate(model_of(lambda x, z: x / (z - 200)), x=x, z=z, workers=2)
    np.testing.assert_array_equal(found.y, x[:, None] / np.where(z == 200, np.nan, z - 200))
    assert "400 points: a call of 'y' raised ZeroDivisionError" in found.attrs["undefined"]


def test_refinement_calls_it_between_the_points():
    best = {"low": {"minimize": "y", "refine": True}}
    found = sweep.evaluate(model_of(lambda x: math.cosh(x - 1.234)), x={"from": 0, "to": 3, "num": 4}, best=best)
    assert found.low_x == pytest.approx(1.234, abs=1e-6)


def test_what_cannot_be_sent_is_named():
    numbers = (k for k in range(3))
    with pytest.raises(sweep.InputError, match=r"cannot be sent.*'numbers'"):
        sweep.evaluate(model_of(lambda x: next(numbers)), x=1.0)


@pytest.mark.slow
def test_a_script_needs_no_main_guard_and_its_changes_to_a_module_are_seen():
    written("law.py", "FACTOR = 2\ndef g(x):\n    return FACTOR * x\n")
    script = """
import ctypes, ctypes.util, functools, threading, law, sweep
print("started")
law.FACTOR, lock, libm = 3, threading.Lock(), ctypes.CDLL(ctypes.util.find_library("m"))
libm.fabs.argtypes, libm.fabs.restype = [ctypes.c_double], ctypes.c_double
@functools.cache
def offset():
    return 1
def f(x):
    with lock:
        return libm.fabs(law.g(x)) + offset()
print(sweep.evaluate(f, x=[-1, 2], workers=2).f.values)
"""
    done = subprocess.run([sys.executable, written("script.py", script)], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("started\n[4. 7.]\n", "")
