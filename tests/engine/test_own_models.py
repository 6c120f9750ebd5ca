"""A user's model file, and the cache of its compiled code."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import sweep
from tests.support import SWEEP, contents, refused, succeeds, written

pytestmark = pytest.mark.usefixtures("here")

MODEL = """\
from helper import factor
from sweep.model import Model, Quantity

model = Model("own")
model.declare(Quantity("side", "m", "side", above=0))


@model.formula(Quantity("area", "m^2", "area"))
def area(side):
    return factor(side) * side
"""
HELPER = "SCALE = 2.0\n\n\ndef factor(x):\n    return SCALE * x\n"
STUDY = 'model = "own.py"\n[inputs]\nside = ["1 m", "300 cm"]\n'


@pytest.fixture(autouse=True)
def files(here):
    written("own.py", MODEL)
    written("helper.py", HELPER)
    written("own.toml", STUDY)


def area_in_a_new_process(cache, **variables):
    words, variables = [*SWEEP, "eval", "own.py", "side=3", "--json"], {"SWEEP_CACHE_DIR": str(cache), **variables}
    done = subprocess.run(words, env=os.environ | variables, capture_output=True, text=True, check=True)
    return json.loads(done.stdout[done.stdout.index("{") :])["area"], done.stdout


@pytest.mark.parametrize(
    ("file", "old", "new", "expected"),
    [("own.py", "* side", "* side + 1", 19), ("helper.py", "* x", "+ x", 15), ("helper.py", "2.0", "5.0", 45)],
)
def test_an_edit_anywhere_in_the_code_invalidates_the_cube(file, old, new, expected):
    assert sweep.run("own.toml").area.values.tolist() == [2, 18]
    written(file, Path(file).read_text().replace(old, new))
    assert "the code of 'area' has changed" in refused("run", "own.toml")
    assert sweep.run("own.toml", overwrite=True).area[1] == expected


def test_comments_and_a_move_do_not():
    succeeds("run", "own.toml")
    written("own.py", "# A comment\n\n" + MODEL.replace("    return", '    """A docstring."""\n    return'))
    Path("moved").mkdir()
    for name in ("own.py", "helper.py", "own.toml", "own.zarr"):
        Path(name).rename(f"moved/{name}")
    assert "nothing was computed" in succeeds("run", "moved/own.toml")


def test_the_disk_cache_spares_compiling_and_sees_an_edited_callee(here):
    assert area_in_a_new_process(here / "cache")[0] == 18
    area, log = area_in_a_new_process(here / "cache", NUMBA_DEBUG_CACHE="1")
    assert area == 18 and "data loaded" in log and "saved" not in log
    written("helper.py", HELPER.replace("* x", "+ x"))
    assert area_in_a_new_process(here / "cache")[0] == 15
    max(Path("cache").rglob("*.nbc"), key=os.path.getmtime).write_bytes(b"damaged")
    assert area_in_a_new_process(here / "cache")[0] == 15


def test_cached_code_does_not_import_another_script_with_the_same_formula(here, monkeypatch):
    monkeypatch.setenv("SWEEP_CACHE_DIR", str(here / "cache"))
    for name in ("first", "second"):
        script = (
            MODEL.replace("factor(side)", "2.0")
            + "import sweep\nprint(__name__, sweep.evaluate(model, side=3).area.item())"
        )
        written(f"{name}.py", script)
        done = subprocess.run([sys.executable, "-c", f"import {name}"], capture_output=True, text=True, check=True)
        assert done.stdout == f"{name} 6.0\n"


def test_no_writable_cache_is_needed(here, monkeypatch):
    monkeypatch.setenv("SWEEP_CACHE_DIR", str(here / "own.py" / "under a file"))
    written("helper.py", HELPER.replace("2.0", "7.0"))
    assert sweep.evaluate("own.py", side=3).area == 63


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("factor(side) * side", "{side: 'a'}.popitem().upper()", ["'area'", "own.py, line 10"]),
        ("factor(side) * side", "side, side", ["'area'", "one number"]),
        ("factor(side) * side", "side +", ["line 10"]),
        ("area(side)", "area(sied)", ["'sied'", "did you mean 'side'"]),
        ('"m^2"', '"furlongz"', ["furlongz"]),
        ('"m^2"', '"mm^2"', ["'area'", "not an SI unit"]),
        ("from helper", "from absent", ["line 1", "absent"]),
    ],
)
def test_a_faulty_model_is_named_and_costs_no_cube(old, new, named):
    succeeds("run", "own.toml")
    before = contents("own.zarr")
    written("own.py", MODEL.replace(old, new))
    message = refused("run", "own.toml", "--overwrite")
    assert all(words in message for words in named), message
    assert contents("own.zarr") == before


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_a_formula_that_raises_fails_the_run():
    written("helper.py", "def factor(x):\n    if x > 2:\n        raise ValueError('no')\n    return x\n")
    assert "'area'" in refused("run", "own.toml", code=1)
    with pytest.raises(sweep.RunError, match="unfinished"):
        sweep.open("own.zarr")
