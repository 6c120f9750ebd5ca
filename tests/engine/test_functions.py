"""A bare function as a model."""

import functools
import math
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

import sweep

pytestmark = pytest.mark.usefixtures("here")


def noted(folder, function):
    """The function, with a count of its calls. It is new to the cache, since it names this test's folder."""
    log = folder / "calls.txt"
    log.touch()

    @functools.wraps(function)
    def wrapper(*arguments, **keywords):
        with open(log, "a") as file:
            print(*arguments, *keywords.values(), file=file)
        return function(*arguments, **keywords)

    return wrapper, lambda: Counter(log.read_text().splitlines())


def area(width, height, factor=1.0):
    return factor * width * height


class Scaled:
    def __call__(self, width, height):
        return 3 * width * height


@pytest.mark.parametrize(
    ("function", "name", "factor"),
    [
        (area, "area", 1),
        (functools.partial(area, factor=2), "area", 2),
        (lambda *, height, width: width * height, "result", 1),
        (lambda **given: given["width"] * given["height"], "result", 1),
        (Scaled(), "Scaled", 3),
    ],
)
def test_any_callable(function, name, factor):
    found = sweep.evaluate(function, width=["1 m", "200 cm"], height=np.arange(3.0))
    np.testing.assert_array_equal(found[name], factor * np.outer([1, 2], range(3)))
    assert found[name].dims == ("width", "height")


def test_integers_texts_and_flags_arrive_as_they_were_given():
    def f(n, method, on):
        assert (type(n), type(method), type(on)) == (int, str, bool)
        return len(method * n) * on

    found = sweep.evaluate(f, n=[1, 2], method=["ab", "cde"], on=True)
    assert found.f.sel({"method": "cde"}).values.tolist() == [3, 6]


class Pair(NamedTuple):
    twice: float
    large: bool


@pytest.mark.parametrize("form", [dict, Pair])
def test_several_results_serve_a_search(form):
    best = {"first": {"minimize": "twice", "where": "large"}}
    found = sweep.evaluate(lambda x: form(twice=2 * x, large=x > 1), x=[1.0, 3.0, 2.0], best=best)
    assert found.twice.values.tolist() == [2, 6, 4] and found.first_x == 2


def test_no_point_is_called_twice_though_the_first_fail(here, caplog):
    function, calls = noted(here, lambda x: {"root": math.sqrt(x)})
    found = sweep.evaluate(function, x=[-4.0, -1.0, 1.0, 4.0])
    np.testing.assert_array_equal(found.root, [math.nan, math.nan, 1, 2])
    assert calls().total() == 4 and "2 points" in found.attrs["undefined"] and caplog.text.count("Traceback") == 1


def test_a_study_that_is_made_again_needs_no_call_for_its_names(here):
    function, calls = noted(here, lambda x: {"twice": 2 * x})
    sweep.run(sweep.Study(function, {"x": [1.0, 2.0]}), "a.zarr")
    before = calls()
    sweep.run(sweep.Study(function, {"x": [1.0, 2.0]}), "a.zarr")
    found = sweep.run(sweep.Study(function, {"x": [0.0, 1.0, 2.0]}), "b.zarr", reuse="a.zarr")
    assert found.twice.values.tolist() == [0, 2, 4] and calls() - before == {"0.0": 1}


def test_a_file_that_changes_after_the_study_is_made_is_read_afresh(here):
    path = here / "key.txt"

    def study():
        return sweep.Study(lambda x: {path.read_text()[0]: x * float(path.read_text()[1])}, {"x": [1.0, 2.0]})

    path.write_text("a2")
    first = study()
    path.write_text("a3")
    assert sweep.evaluate(first).a.values.tolist() == [3, 6]
    path.write_text("b3")
    with pytest.raises(sweep.RunError, match="returned no 'a'"):
        sweep.evaluate(study())
    assert sweep.evaluate(study()).b.values.tolist() == [3, 6]


def test_outputs_name_the_results_where_an_argument_is_a_formula():
    found = sweep.evaluate(lambda y: {"a": y + 1, "b": y}, x=[1.0, 2.0], formulas={"y": "x"}, outputs=["a", "y"])
    assert found.a.values.tolist() == [2, 3]


@pytest.mark.parametrize(
    ("function", "error", "words"),
    [
        (area, sweep.InputError, "missing input 'height'"),
        (lambda width: {"width": 1}, sweep.InputError, "both an input"),
        (lambda width: {"a b": 1}, sweep.InputError, "cannot be a name"),
        (lambda width: (1, 2), sweep.RunError, "return a dict"),
        (lambda breadth=1: 1, sweep.InputError, "width"),
        (math.sqrt, sweep.InputError, "by name"),
    ],
)
def test_misuse_is_named(function, error, words):
    with pytest.raises(error, match=words):
        sweep.evaluate(function, width=[1.0, 2.0])


def test_a_notebook_cell_has_no_file_and_may_be_run_again():
    space = {"__name__": "__main__"}
    for factor in (2, 3):
        cell = f"import math\nclass Law:\n    a = {factor}\ndef f(x):\n    return Law.a * math.fabs(x)"
        exec(compile(cell, "<cell>", "exec"), space)
        assert sweep.evaluate(space["f"], x=[-1.0, 2.0]).f.values.tolist() == [factor, 2 * factor]
    assert not list(Path().iterdir())
