"""Cubes that release 1.0.0 stored open whole, and resume. Never make those in 1.0.0/cubes.tar.xz again.

Each NAME.zarr is of the study NAME.toml beside the archive. NAME-half.zarr is the same run, stopped half-way.
"""

import math
import platform
import re
import shutil
import sys
import tarfile
import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import sweep
from sweep.engine import plan
from sweep.kernels.drum import model as drum
from sweep.runs import description, reuse
from tests.support import DRUMS, assert_same_values, chunk_files, contents, refused, succeeds, written

RELEASE = Path(__file__).parent / "1.0.0"
same_bytecode = pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="a user's formula is known by its bytecode")
KEYS = {key: value for key, value in tomllib.loads(DRUMS).items() if key != "model"}
RESUMABLE = ["search", "cases", "samples", pytest.param("rim", marks=same_bytecode)]


@pytest.fixture(autouse=True)
def unpacked(here):
    shutil.copytree(RELEASE, here, dirs_exist_ok=True)
    with tarfile.open("cubes.tar.xz") as archive:
        archive.extractall(**({"filter": "data"} if hasattr(tarfile, "data_filter") else {}))


def edited(name, old, new):
    text = Path(name).read_text(encoding="utf-8")
    assert old in text
    return written(name, text.replace(old, new))


def test_the_numbers_of_a_stored_cube_are_those_of_the_mechanics():
    cube = shutil.copytree(Path(__file__).parents[1] / "fixtures/format-1.zarr", "old.zarr")
    ds = sweep.open(cube)
    assert ds.sweep_format == 1 and ds.case.values.tolist() == ["short", "long", "solid"]
    hoop = np.outer([7850, 2810], (np.array([100, 500]) * math.pi * 0.25) ** 2)
    np.testing.assert_allclose(ds.hoop_stress, hoop, rtol=1e-14)
    np.testing.assert_array_equal(ds.safe, hoop <= [[710e6], [462e6]])
    short = ds.sel(case="short", material="steel-4340")
    assert short.xi == pytest.approx(0.0365, abs=1e-4) and short.n == 5
    assert ds.xi.sel(case="solid").isnull().all() and ds.n.sel(case="solid").isnull().all()
    np.testing.assert_allclose(ds.light, 2 * math.pi * 0.25 * 0.002 * 2810)
    succeeds("export", cube, "front.csv", "--best", "front")
    assert pd.read_csv("front.csv").front_case.tolist() == ["long", "short", "short"]
    assert "nothing was computed" in succeeds("run", Path(__file__).parents[1] / "fixtures/format-1.toml", "-o", cube)


@pytest.mark.parametrize("name", ["search", "cases", "samples", "rim", "rotor"])
def test_it_opens_whole_and_is_verified_charted_and_exported(name):
    ours, plain = sweep.open(f"{name}.zarr"), xr.open_zarr(f"{name}.zarr")
    assert_same_values(ours, plain)
    assert all(ours[key].dtype == plain[key].dtype and ours[key].attrs == plain[key].attrs for key in plain.data_vars)
    assert "every chunk is verified" in succeeds("info", "--verify", f"{name}.zarr")
    succeeds("chart", f"{name}.zarr", "--format", "svg")
    succeeds("export", f"{name}.zarr", "all.nc")
    first = next(iter(plain.data_vars))
    np.testing.assert_array_equal(xr.load_dataset("all.nc")[first], plain[first])
    assert list(Path(f"{name}-charts").glob("*.svg"))


@pytest.mark.parametrize("name", RESUMABLE)
def test_a_rerun_changes_nothing_but_the_looks(name):
    before, chunks = contents(f"{name}.zarr"), chunk_files(f"{name}.zarr")
    sweep.run(f"{name}.toml")
    assert contents(f"{name}.zarr") == before
    text = Path(f"{name}.toml").read_text(encoding="utf-8").replace('title = "Drums"', "")
    assert sweep.run(written(f"{name}.toml", 'title = "New"\n' + text)).title == "New"
    assert chunk_files(f"{name}.zarr") == chunks
    succeeds("info", "--verify", f"{name}.zarr")


@pytest.mark.parametrize("name", RESUMABLE)
def test_a_half_finished_cube_resumes(name, monkeypatch):
    """It keeps its own chunks, though they would now be cut otherwise."""
    monkeypatch.setattr(plan, "chunk_lengths", lambda problem, *_, **__: dict(problem.axes))
    kept, whole = chunk_files(f"{name}-half.zarr"), sweep.open(f"{name}.zarr")
    first = next(iter(whole.data_vars))
    assert sweep.open(f"{name}-half.zarr", partial=True)[first].count() > 0
    ds = sweep.run(f"{name}.toml", f"{name}-half.zarr")
    assert kept and kept.items() <= chunk_files(f"{name}-half.zarr").items()
    assert set(ds.variables) == set(whole.variables)
    xr.testing.assert_equal(ds.coords.to_dataset(), whole.coords.to_dataset())
    refined = [key for key in whole.data_vars if key.startswith("keen")]
    xr.testing.assert_allclose(ds.drop_vars(refined), whole.drop_vars(refined), rtol=1e-9)
    assert not refined or (ds.keen >= whole.keen * (1 - 1e-6)).all()
    succeeds("info", "--verify", f"{name}-half.zarr")
    resumed = contents(f"{name}-half.zarr")
    sweep.run(f"{name}.toml", f"{name}-half.zarr")
    assert contents(f"{name}-half.zarr") == resumed


def test_a_damaged_one_raises_and_is_repaired():
    right = sweep.open("search.zarr").load()
    shutil.copy2("search.zarr/mass/c/0/0/0", "search.zarr/mass/c/1/0/0")
    with pytest.raises(sweep.RunError, match="mass/c/1/0/0"):
        sweep.open("search.zarr").load()
    xr.testing.assert_allclose(sweep.run("search.toml").mass, right.mass, rtol=1e-9)
    edited("cases.zarr/zarr.json", '"units": "Pa"', '"units": "Qa"')
    with pytest.raises(sweep.RunError, match="damaged"):
        sweep.open("cases.zarr")
    assert sweep.run("cases.toml").hoop_stress.units == "Pa"


@pytest.mark.parametrize(
    ("name", "file", "old", "new", "named"),
    [
        ("search", "search.toml", "20 dm^3", "21 dm^3", "expression"),
        ("search", "search.toml", "critical_speed / mass", "critical_speed * mass", "expression"),
        ("search", "search.toml", "margin >= 1.2", "margin >= 1.3", "best.light"),
        ("search", "search.toml", "num = 12", "num = 13", "radius"),
        ("search", "search.toml", "[formulas]", '[formulas]\nwide = "2 * radius"', "outputs"),
        ("search", "search.toml", "[inputs]", "[inputs]\ndensity = 7000", "density"),
        ("cases", "cases.csv", "50,55", "50,56", "outer_radius"),
        ("samples", "samples.toml", "seed = 1", "seed = 2", "seed"),
        ("rim", "rim.py", "0.5 * mass", "0.6 * mass", "the code of 'energy'"),
        ("rim", "rim.py", "default=1.25", "default=1.5", "margin"),
    ],
)
def test_a_changed_study_is_still_refused(name, file, old, new, named):
    edited(file, old, new)
    for cube in (f"{name}.zarr", f"{name}-half.zarr"):
        assert named in refused("run", f"{name}.toml", "-o", cube)


def test_a_rerun_names_what_has_been_corrected():
    before, message = contents("rotor.zarr"), refused("run", "rotor.toml")
    assert all(word in message for word in ("'limit_speed'", "corrected", "free_limit_speed", "--overwrite"))
    assert "'mass'" not in message and contents("rotor.zarr") == before


def test_an_expression_that_was_misread_is_not_kept():
    assert "best.fastest now comes out otherwise" in refused("run", "misread.toml")
    assert sweep.run("misread.toml", overwrite=True).fastest_speed == pytest.approx(100 * math.pi)


def with_formula(monkeypatch, output, **changes):
    """As if the built-in drum had been edited."""
    model = drum.copy()
    model.formulas = [replace(f, **changes) if output in f.outputs else f for f in model.formulas]
    model.corrections[2] = "it was too low"
    monkeypatch.setattr(sweep.Study, "from_file", lambda path: sweep.Study(model, **KEYS))


def test_a_cube_of_this_release_outlives_its_bytecode_but_not_a_revision(monkeypatch):
    before = sweep.run(written("drums.toml", DRUMS)).load()
    original = next(f.function for f in drum.formulas if f.outputs == ("yield_speed",))
    moved = type(original)(original.__code__.replace(co_consts=(*original.__code__.co_consts, 1)), original.__globals__)
    with_formula(monkeypatch, "yield_speed", function=moved)
    versions = description.versions() | {"python": platform.python_version().replace("3.", "3.9")}
    monkeypatch.setattr(description, "versions", lambda: versions)
    Path("drums.zarr/xi/c/0/0/0").unlink()
    assert sweep.run("drums.toml").equals(before)
    with_formula(monkeypatch, "xi", revision=2)
    message = refused("run", "drums.toml")
    assert "'critical_speed'" in message and "it was too low" in message and "yield_speed" not in message


@pytest.mark.parametrize(
    ("cube", "taken", "left"),
    [
        ("search", "'critical_speed'", ""),
        ("search-half", "'critical_speed'", ""),
        ("rotor", "'mass'", "'limit_speed'"),
        pytest.param("rim", "'energy'", "", marks=same_bytecode),
    ],
)
def test_its_values_are_reused_unless_corrected(cube, taken, left, monkeypatch):
    monkeypatch.setitem(reuse._READING_SECONDS, False, -math.inf)
    text = Path(f"{cube.removesuffix('-half')}.toml").read_text(encoding="utf-8")
    study = written("new.toml", re.split(r"\[best|\[\[chart", text)[0])
    lines = succeeds("run", study, "--reuse", f"{cube}.zarr").splitlines()
    assert any(line.startswith("Reused") and taken in line for line in lines)
    assert not left or any(line.startswith("Did not reuse") and left in line for line in lines)
    sweep.run(study, "fresh.zarr")
    assert contents("new.zarr") == contents("fresh.zarr")
