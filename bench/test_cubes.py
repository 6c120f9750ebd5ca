"""Reading a cube against release 1.0.0, opening one of a million chunks, and reusing one."""

import shutil
import timeit

import numpy as np
import pytest

import sweep
from bench import drums, release
from bench.results import OURS, Ratio, figures, ratios, seconds
from sweep.cube import checksums, records
from sweep.cube.manifest import COMPLETE
from sweep.cube.store import Folder
from sweep.runs import description
from sweep.runs.job import Job
from sweep.runs.layout import Layout
from sweep.study.build import problem_of

READINGS = {"reading 10⁸ values in large chunks": (10**8, 0), "reading 10⁶ values in 1,000 chunks": (10**6, 1000)}
OLD_CUBE, FRESH = "a cube of 1.0.0", "a fresh run"
COSTLY, CHEAP = "a tenth more discs, with reuse", "a tenth more drums, with reuse"
ratios += [
    *(Ratio(measure, release.NAME, 1.2, at_most=True, ours=ours) for measure in READINGS for ours in (OURS, OLD_CUBE)),
    *(Ratio(measure, FRESH, None, at_most=True) for measure in (COSTLY, CHEAP)),
]
READ = """
import sys, time, sweep
for cube in sys.argv[1:]:
    times = []
    for _ in range(3):
        start = time.perf_counter()
        total = float(sweep.open(cube).xi.sum())
        times.append(time.perf_counter() - start)
    print(min(times), total)
"""


@pytest.fixture
def folder(tmp_path):
    yield tmp_path
    shutil.rmtree(tmp_path)


@pytest.mark.parametrize("measure", READINGS)
def test_reading(measure, folder, cores):
    """Open a cube and add up one output, from the page cache."""
    cores(2)
    points, chunk_points = READINGS[measure]
    storage = f"\n[storage]\nchunk_points = {chunk_points}" * bool(chunk_points)
    study, old, new = drums.study_file(folder, points, 'outputs = ["xi"]' + storage), folder / "old", folder / "new"
    release.run(["-m", "sweep", "run", study, "-o", old])
    sweep.run(study, new)
    lines = release.run(["-c", READ, old]).stdout + release.run(["-c", READ, new, old], old=False).stdout
    times, totals = np.loadtxt(lines.splitlines()).T
    np.testing.assert_allclose(totals, totals[0], rtol=1e-9)
    seconds.update({(measure, name): time for name, time in zip((release.NAME, OURS, OLD_CUBE), times, strict=True)})


def test_opening_a_million_chunks(timed, folder):
    """The cube has all its metadata, coordinates and checksums, but of its chunks only the one that is read."""
    study = drums.study_file(folder, 10**12, 'outputs = ["xi"]\n[storage]\nchunk_points = 1_000_000')
    layout, store = Layout(problem_of(sweep.Study.from_file(study))), Folder(folder / "drums.zarr")
    manifest, table = description.unfinished(layout), checksums.Table(list(layout.arrays().values()))
    store.prepare()
    for task in (records.FIRST, ("grid.0", 0)):
        Job(layout, store, manifest.stamp).run(task)
        table.add(records.read_record(store, task, manifest.stamp)["files"])
    table.write(store)
    manifest.sealed(status=COMPLETE, checksums=table.digest).write(store)
    assert layout.tasks["grid.0"] >= 10**6 and sweep.open(store.url).xi[0, 0] > 0
    seconds["a million chunks", "opening"] = min(timeit.repeat(lambda: sweep.open(store.url), number=1, repeat=2))
    timed("a million chunks", "reading", lambda: float(sweep.open(store.url).xi[0, 0]))
    row = [f"{layout.tasks['grid.0']:,}", *(f"{seconds['a million chunks', n]:.2f} s" for n in ("opening", "reading"))]
    figures["chunks", "opening", "opening, and reading a value"] = {OURS: row}


def extended(measure, stop):
    """A study whose first axis runs from 100 to `stop`, in steps of 1."""
    axis = np.arange(100, stop)
    if measure == CHEAP:
        inputs = {"length_ratio": axis / 100, "thickness_ratio": np.linspace(0.002, 0.05, 20_000), "poisson": 0.3}
        return sweep.Study("drum", inputs, outputs=["xi"])
    inputs = {"inner_radius": axis / 10_000, "outer_thickness": np.linspace(0.002, 0.03, 2000), "outer_radius": 0.3}
    fixed = {"inner_thickness": 0.04, "material": "steel-4340", "speed": "9000 rpm"}
    return sweep.Study("disc", inputs | fixed, outputs=["max_mises_stress"])


@pytest.mark.parametrize("name", [FRESH, OURS])
@pytest.mark.parametrize("measure", [COSTLY, CHEAP])
def test_reusing(measure, name, timed, folder, cores):
    cores(2)
    sweep.run(extended(measure, 1100), folder / "old")
    study, old = extended(measure, 1200), folder / "old" if name == OURS else None
    fresh = sweep.run(study, folder / "fresh")
    timed(measure, name, lambda: sweep.run(study, folder / "new", overwrite=True, reuse=old))
    assert sweep.open(folder / "new").identical(fresh)
