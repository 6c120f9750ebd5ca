"""`--dry-run`, on a clock that only the work moves. bench/ sets it against real times."""

import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import sweep
from sweep.cube.store import Folder
from sweep.runs import estimate
from sweep.runs.job import Job
from sweep.runs.survey import survey
from sweep.search.best import Search
from sweep.study.build import problem_of
from tests.support import DRUMS, contents, succeeds, written

pytestmark = pytest.mark.usefixtures("here")


@pytest.fixture
def clock(monkeypatch):
    """A point of the grid takes 1 ms, and finishing a slice of a search 10 ms."""
    clock, run, finish = SimpleNamespace(now=0.0), Job.run, Search.finish

    def running(job, task):
        clock.now += 1e-3 * job.layout.points(task)
        return run(job, task)

    def finishing(search, tiling, number, merged):
        clock.now += 1e-2 * estimate.plan.points_in(tiling.window(number))
        return finish(search, tiling, number, merged)

    monkeypatch.setattr(Job, "run", running)
    monkeypatch.setattr(Search, "finish", finishing)
    monkeypatch.setattr(estimate, "time", SimpleNamespace(perf_counter=lambda: clock.now))
    monkeypatch.setattr(estimate.jit, "seconds_cached", lambda: 0.0)
    return clock


def rehearsed(study):
    rehearsal = estimate.Rehearsal(survey(problem_of(study), Folder(Path("a.zarr")), False), Folder(Path("trial")), 1)
    rehearsal.run(None, None)
    return rehearsal


def products(count, **keys):
    inputs = {"x": np.arange(1.0, count + 1), "z": np.arange(1.0, 11)}
    return sweep.Study(None, inputs, formulas={"y": "x * z"}, storage={"chunk_points": 200}, **keys)


@pytest.mark.parametrize("count", [40, 100_000])
def test_a_short_run_is_rehearsed_whole_and_a_long_one_in_part(count, clock):
    rehearsal = rehearsed(products(count, best={"least": {"minimize": "y", "over": "z"}}))
    assert rehearsal.seconds == pytest.approx(count * (10 * 1e-3 + 1e-2), rel=0.05)
    assert rehearsal.whole == (count == 40) and clock.now < 5


def test_only_what_is_left_is_counted(clock):
    sweep.run(products(2000), "a.zarr", workers=1)
    assert rehearsed(products(2000)).seconds == 0
    for record in sorted(Path("a.zarr/_sweep/done/grid.0").iterdir())[::2]:
        record.unlink()
    assert rehearsed(products(2000)).seconds == pytest.approx(10, rel=0.05)


def test_slow_plain_python_is_estimated_from_a_few_calls():
    def slow(x):
        time.sleep(0.3)
        with open("calls.txt", "a") as file:
            print(x, file=file)
        return x

    assert rehearsed(sweep.Study(slow, {"x": np.arange(10_000.0)})).seconds > 2000
    assert len(Path("calls.txt").read_text().split()) < 10


def test_it_stores_and_draws_nothing():
    chart = '[[chart]]\nname = "y"\nx = "material"\ny = "yield_speed"\n'
    study = written("drums.toml", DRUMS + chart)
    before = contents(".")
    assert len(succeeds("run", study, "--dry-run").split("time")[0].splitlines()) == 4
    assert contents(".") == before
