"""`sweep eval` runs built-in formulas as Python, and must give the very numbers of a sweep."""

import platform
import subprocess
import sys
from dataclasses import replace
from importlib.resources import files
from unittest.mock import Mock

import numpy as np
import pytest

import sweep
from sweep.engine import interpreted
from sweep.engine.program import Program
from sweep.model import Model, Quantity
from sweep.study.build import problem_of
from sweep.study.expressions.operations import OPERATIONS
from sweep.study.values import Listed

STUDIES = sorted(path.name for path in files("sweep.configs").iterdir() if path.name.endswith(".toml"))


def fuses():
    from llvmlite import binding

    return platform.machine() not in ("x86_64", "AMD64") or binding.get_host_cpu_features().get("fma")


pytestmark = pytest.mark.skipif(not fuses(), reason="without FMA, compiled code rounds a product and a sum apart")


def designs(problem, count):
    """Single designs from all over a grid."""
    random = np.random.default_rng(0)
    for _ in range(count):
        window = {axis: slice(at := int(random.integers(n)), at + 1) for axis, n in problem.axes.items()}
        given, implied = (
            {name: Listed((), np.array(v.block(window)[(0,) * len(v.dims)])) for name, v in sources.items()}
            for sources in (problem.given, problem.implied)
        )
        yield replace(problem, axes={}, given=given, implied=implied, indexes={}, best=(), statistics=())


def assert_same_bits(problem, count, monkeypatch):
    monkeypatch.setattr(interpreted, "Stage", None)  # so that no formula is compiled after all
    for design in designs(problem, count):
        names = design.graph.outputs()
        compiled, found = (Program(design, names, interpret=interpret).run({}) for interpret in (False, True))
        np.testing.assert_equal(found.values, compiled.values)
        assert found.undefined == compiled.undefined


@pytest.mark.parametrize(
    "name",
    [n if n == "drum.toml" else pytest.param(n, marks=pytest.mark.slow) for n in STUDIES],
)
def test_the_designs_of_a_ready_study(name, monkeypatch):
    assert_same_bits(problem_of(sweep.Study.from_file(files("sweep.configs") / name)), 3, monkeypatch)


@pytest.mark.slow
def test_every_operation_of_an_expression(monkeypatch):
    model = Model("operations")
    model.declare(*map(Quantity, ["a", "b", "condition", "low", "high"]))
    for name, function in OPERATIONS.items():
        model.formula(*(Quantity(f"{name}_{k}") for k in range(1 + (name == "split"))))(function)
    values = [-np.e, -1.0, 0.0, 0.3, 1.0, 2.0, 800.5]
    study = sweep.Study(model, {"a": values, "b": values, "condition": [0, 1], "low": 0, "high": 1})
    assert_same_bits(problem_of(study), 150, monkeypatch)


def test_a_formula_that_is_too_slow_as_python_is_compiled(monkeypatch):
    (design,) = designs(problem_of(sweep.Study.from_file(files("sweep.configs") / "blade.toml")), 1)
    monkeypatch.setattr(interpreted, "_MOST_SECONDS", -1)
    monkeypatch.setattr(interpreted, "Stage", Mock(side_effect=LookupError("to be compiled")))
    with pytest.raises(LookupError, match="to be compiled") as caught:
        Program(design, ["converged_frequency"], interpret=True).run({})
    assert isinstance(caught.value.__context__, TimeoutError)


def test_the_command_does_not_import_numba():
    words = ["eval", "drum", "radius=250mm", "length=1m", "thickness=2.5mm", "material=steel-4340"]
    code = f"import sys, sweep.cli; sys.exit(sweep.cli.main({words}) or 'numba' in sys.modules)"
    assert "critical_speed" in subprocess.check_output([sys.executable, "-c", code], text=True)
