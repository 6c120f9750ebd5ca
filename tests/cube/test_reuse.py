"""A cube made with an older one's values is a fresh run's, to the byte."""

import json
import logging
import math
import re
import shutil
from collections import Counter
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from distributed import Client

import sweep
from sweep.engine.stage import Stage
from sweep.model import Model, Quantity
from sweep.runs import reuse
from tests.support import DRUMS, contents, refused, succeeds, written

pytestmark = pytest.mark.usefixtures("here")

STEEL, LIGHT, TITANIUM = "steel-4340", "aluminium-7075-t6", "titanium-6al-4v"
INPUTS = {"length": [0.4, 0.5, 0.7], "thickness": [0.002, 0.004], "material": [STEEL, LIGHT], "radius": 0.25}
RANGE = {"from": "300 mm", "to": "900 mm"}
CASES = {"length": [0.7, 0.45, 0.4, 0.7], "thickness": [0.002, 0.002, 0.004, 0.6]}


@pytest.fixture
def run(monkeypatch, caplog):
    """Store an old study, and a new one with and without it. Reading is free here, so all that can be taken is."""
    monkeypatch.setitem(reuse._READING_SECONDS, False, -math.inf)

    def both(old, new, harm=lambda: None):
        sweep.run(old, "old.zarr")
        harm()
        before = contents("old.zarr")
        sweep.run(new, "fresh.zarr")
        with caplog.at_level(logging.INFO, "sweep"):
            sweep.run(new, "new.zarr", reuse="old.zarr")
        assert contents("new.zarr") == contents("fresh.zarr") and contents("old.zarr") == before
        return caplog.text

    return both


def drums(outputs=("critical_speed",), storage=None, formulas=None, best=None, cases=None, keys=None, **changes):
    inputs = {name: value for name, value in (INPUTS | changes).items() if name not in (cases or ())}
    others = {"formulas": formulas, "best": best, "cases": cases, **(keys or {})}
    return sweep.Study("drum", inputs, outputs=list(outputs), storage={"chunk_points": 7} | (storage or {}), **others)


def reused(text):
    found = re.search(r"Reused ([\d,]+) ", text)
    return int(found[1].replace(",", "")) if found else 0


def drawn(num):
    return {"length": {"uniform": [0.4, 0.8]}, "keys": {"sample": {"num": num}}}


SINGLE = {"storage": {"precision": "float32"}}
TWICE = {"outputs": ["y"], "formulas": {"y": "2 * critical_speed"}}
STUDIES = {
    "extended": ({}, {"length": [0.4, 0.5, 0.7, 0.9], "thickness": [0.001, 0.002, 0.004]}, 12),
    "refined": ({"length": RANGE | {"num": 4}}, {"length": RANGE | {"num": 10}}, 16),
    "reordered": ({}, {"length": [0.7, 0.1, 0.4], "material": [TITANIUM, LIGHT, STEEL]}, 8),
    "a fixed input swept": ({"material": STEEL}, {"radius": [0.2, 0.25]}, 6),
    "an axis fixed": ({}, {"length": 0.5, "material": LIGHT}, 2),
    "one design": ({}, {"length": 0.5, "material": LIGHT, "thickness": 0.002}, 1),
    "cases from a grid": ({}, {"cases": CASES}, 4),
    "a grid from cases": ({"cases": CASES}, {}, 4),
    "more draws": (drawn(8), drawn(16), 32),
    "outputs added": ({}, {"outputs": ["critical_speed", "mass", "y"], "formulas": TWICE["formulas"]}, 12),
    "a search added": ({}, {"outputs": [], "best": {"top": {"maximize": "critical_speed"}}}, 12),
    "several sets of axes": (
        {"outputs": ["critical_speed", "n", "yield_speed", "thin_wall"], "thickness": [0.002, 0.6]},
        {"outputs": ["critical_speed", "n", "yield_speed", "thin_wall"], "thickness": [0.7, 0.002, 0.003, 0.6]},
        None,
    ),
    "float32 from float64": ({}, SINGLE, 12),
    "float32 from float32": (SINGLE, SINGLE | {"length": [0.4, 0.6]}, 4),
    "float64 from float32": (SINGLE, {}, 0),
    "what follows from float32": (SINGLE, SINGLE | TWICE, 0),
    "an input a rounding away": ({}, {"radius": math.nextafter(0.25, 1)}, 0),
    "a property given": ({}, {"density": 7850}, 6),
    "a material edited": ({}, {"keys": {"materials": {STEEL: {"base": STEEL, "density": 7000}}}}, 6),
    "an expression edited": (TWICE, TWICE | {"formulas": {"y": "3 * critical_speed"}}, 0),
    "an expression for a property": ({"formulas": {"density": "7000 kg/m^3"}}, {}, 0),
}


@pytest.mark.parametrize("name", STUDIES)
def test_it_takes_just_what_is_shared(name, run):
    old, new, shared = STUDIES[name]
    said = run(drums(**old), drums(**new))
    assert reused(said) > 0 if shared is None else reused(said) == shared, said
    assert shared != 0 or "Did not reuse" in said


def test_only_the_new_values_and_a_few_checks_are_computed(run, monkeypatch):
    computed, compute = Counter(), Stage.run

    def counting(stage, shape, arrays):
        if Path("new.zarr").exists():
            computed.update({name: math.prod(shape) for formula in stage.formulas for name in formula.outputs})
        return compute(stage, shape, arrays)

    monkeypatch.setattr(Stage, "run", counting)
    studies = [drums(length=np.arange(30, stop) / 100, storage={"chunk_points": 10_000}) for stop in (1030, 1130)]
    assert reused(run(*studies)) == 4000
    assert 400 <= computed["critical_speed"] <= 400 + 64


def test_what_is_damaged_or_unwritten_is_computed(run):
    def harm():
        first, second, third, *_ = sorted(p for p in Path("old.zarr/critical_speed/c").rglob("*") if p.is_file())
        shutil.copy(first, second)
        third.unlink()
        written("old.zarr/zarr.json", "{")

    studies = [drums(length=RANGE | {"num": num}) for num in (7, 13)]
    assert 0 < reused(run(*studies, harm)) < 28


@pytest.mark.slow
def test_the_workers_of_a_cluster_reuse_too(run, monkeypatch):
    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with Client(processes=False, protocol="tcp://", n_workers=1, set_as_default=False, **options) as client:
        monkeypatch.setattr(sweep, "run", partial(sweep.run, client=client))
        assert reused(run(drums(), drums(length=[0.4, 0.45, 0.5]))) == 8


@pytest.mark.slow
def test_a_pruned_search_counts_as_in_a_fresh_run(run):
    inputs = {"inner_radius": np.linspace(0.01, 0.1, 700), "outer_radius": 0.3, "material": STEEL, "speed": 900}
    inputs |= {"inner_thickness": 0.04, "outer_thickness": np.linspace(0.002, 0.03, 1000)}
    light = {"minimize": "mass", "where": "max_mises_stress <= 450 MPa and mass >= 50 kg"}
    new = sweep.Study("disc", inputs, outputs=["mass"], best={"light": light})
    assert reused(run(sweep.Study("disc", inputs, outputs=["mass"]), new)) == 700_000
    assert json.loads(sweep.open("new.zarr").summary)["best"]["light"]["skipped"]


def own(factor=2.0, **options):
    model = Model("own")
    model.declare(Quantity("x"))

    @model.formula(Quantity("y"), Quantity("z"), **options)
    def both(x):
        return factor * x, math.nan if x == 2 else x

    return model


def test_a_users_formula_is_known_by_its_code(run):
    assert reused(run(sweep.Study(own(), {"x": [1, 3]}), sweep.Study(own(), {"x": [1, 2, 3]}))) == 4
    assert sweep.run(sweep.Study(own(3.0), {"x": [1, 3]}), "edited.zarr", reuse="old.zarr").y.values.tolist() == [3, 9]


def test_points_are_counted_as_undefined_where_no_output_shows_it(run):
    run(*(sweep.Study(own(), {"x": x}, outputs=["y"]) for x in ([1, 2], [1, 2, 3])))


def test_values_that_now_come_out_otherwise_are_not_taken(run, monkeypatch):
    read = reuse.OldCube.read
    monkeypatch.setattr(reuse.OldCube, "read", lambda *arguments: np.nextafter(read(*arguments), 0))
    said = run(drums(), drums())
    assert not reused(said) and "come out otherwise" in said


def test_what_is_cheaper_to_compute_is_not_read():
    inputs = {"x": np.arange(1000.0), "z": np.arange(1000.0)}
    sweep.run(sweep.Study(None, inputs, formulas={"y": "x * z"}), "old.zarr")
    text = (
        "[inputs]\nx = { from = 0, to = 999, step = 1 }\nz = { from = 0, to = 999, step = 1 }\n[formulas]\ny = 'x * z'"
    )
    assert "computing is quicker" in succeeds("run", written("new.toml", text), "--reuse", "old.zarr")


def test_the_older_cube_must_be_another_cube():
    succeeds("run", written("drums.toml", DRUMS))
    before = contents("drums.zarr")
    assert "only read" in refused("run", "drums.toml", "--reuse", "./drums.zarr/", "--overwrite")
    assert "no cube" in refused("run", "drums.toml", "-o", "new.zarr", "--reuse", "absent.zarr")
    assert contents("drums.zarr") == before and not Path("new.zarr").exists()


def noted(x, grade="a"):
    with open("calls.txt", "a") as file:
        print(x, grade, file=file)
    if x == 3 and not Path("licence").exists():
        raise OSError("no licence")
    return x * ord(grade)


def calls():
    """Those made since it was last asked."""
    made = sorted(Path("calls.txt").read_text().splitlines())
    Path("calls.txt").write_text("")
    return made


def test_plain_python_is_called_only_where_it_is_new_or_has_failed(caplog):
    sweep.run(sweep.Study(noted, {"x": [1.0, 2.0, 3.0], "grade": ["a", "b"]}), "old.zarr", workers=1)
    calls()
    study = sweep.Study(noted, {"x": [1.5, 1.0, 2.0, 3.0], "grade": ["b"]})
    with caplog.at_level(logging.INFO, "sweep"):
        assert sweep.run(study, "new.zarr", workers=1, reuse="old.zarr").noted.count() == 3
    assert calls() == ["1.5 b", "3.0 b"] and "Reused 2 calls" in caplog.text
    Path("licence").touch()
    assert sweep.run(study, "new.zarr").noted.count() == 3 and not calls()
    ds = sweep.run(study, "new.zarr", workers=1, retry_failed=True)
    assert ds.noted.values.ravel().tolist() == [147, 98, 196, 294] and calls() == ["3.0 b"]
    sweep.run(study, "fresh.zarr", workers=1)
    assert contents("new.zarr") == contents("fresh.zarr") and len(calls()) == 4
    sweep.run(study, "new.zarr", workers=1, overwrite=True)
    assert len(calls()) == 4


def test_plain_python_with_no_journal_is_taken_from_the_arrays():
    sweep.run(sweep.Study(noted, {"x": [1.0, 2.0]}), "old.zarr", workers=1)
    shutil.rmtree("old.zarr/_sweep/calls")
    calls()
    ds = sweep.run(sweep.Study(noted, {"x": [1.5, 1.0, 2.0]}), "new.zarr", workers=1, reuse="old.zarr")
    assert ds.noted.values.tolist() == [145.5, 97, 194] and calls() == ["1.5 a"]
