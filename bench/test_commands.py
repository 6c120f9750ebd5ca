"""The command in a new process: start-up, first compilation, and time and memory as the grid grows."""

import json
import os
import shutil
import subprocess
import sys

import pytest

import sweep
from bench import drums, release
from bench.results import OURS, Ratio, figures, ratios, seconds
from sweep.model import registry
from sweep.study.build import problem_of

SWEEP = [sys.executable, "-m", "sweep"]
EVAL = "`sweep eval drum`, warm cache"
IMPORTS = "importing numba and NumPy"
DRUM = ["drum", "radius=250mm", "length=1m", "thickness=2.5mm", "material=steel-4340", "speed=3000rpm"]
_peaks = {}
FIRST_EVAL = "first `sweep eval drum`, empty cache"
FIRST_RUN = "first `sweep run configs/drum.toml`, charts included"
WARM_RUN = "the same, warm cache and `--overwrite`"
ratios += [
    Ratio(EVAL, IMPORTS, 1.5, at_most=True),
    Ratio(FIRST_EVAL, release.NAME, 0.25, at_most=True),
    Ratio(FIRST_RUN, release.NAME, 0.6, at_most=True),
    Ratio(WARM_RUN, release.NAME, 0.5, at_most=True),
]


def run(words, **variables):
    return subprocess.run(words, env=os.environ | variables, check=True, capture_output=True, text=True)


@pytest.mark.parametrize("name", [OURS, IMPORTS])
def test_eval(name, timed, lap):
    words = [*SWEEP, "eval", *DRUM] if name == OURS else [sys.executable, "-c", "import numba, numpy"]
    run(words)
    timed(EVAL, name, lambda: run(words), rounds=4)


@pytest.fixture(scope="module")
def answers():
    return {}


@pytest.mark.parametrize("name", [release.NAME, OURS])
def test_first_eval(name, timed, tmp_path, answers):
    words, old = ["-m", "sweep", "eval", *DRUM, "--json"], name != OURS
    release.folder(old)

    def first():
        answers[name] = json.loads(release.run(words, old=old, SWEEP_CACHE_DIR=tmp_path).stdout)

    timed(FIRST_EVAL, name, first, rounds=1 if old else 3, setup=lambda: shutil.rmtree(tmp_path, ignore_errors=True))
    then = answers.get(release.NAME, {})
    assert {key: answers[name][key] for key in then} == pytest.approx(then, rel=1e-13)


@pytest.mark.parametrize("name", [release.NAME, OURS])
@pytest.mark.parametrize("measure", [FIRST_RUN, WARM_RUN])
def test_drum_study(measure, name, timed, tmp_path):
    """The first run fills the cache that the later ones use."""
    home = release.folder(old := name != OURS)
    words = ["-m", "sweep", "run", home / "sweep/configs/drum.toml", "-o", tmp_path / "drum.zarr", "--overwrite"]
    cache = home / "drum-cache"
    assert cache.exists() == (measure == WARM_RUN)
    timed(measure, name, lambda: release.run(words, old=old, SWEEP_CACHE_DIR=cache), rounds=1 + (measure == WARM_RUN))
    assert len(list(tmp_path.rglob("*.png"))) == 2


@pytest.mark.parametrize("model", registry.installed())
def test_first_compilation(model, timed, tmp_path):
    code = (
        "import sweep; from importlib.resources import files; from sweep.engine.program import Program\n"
        "import sweep.compile.jit; from sweep.study.build import problem_of\n"
        f"problem = problem_of(sweep.Study.from_file(files('sweep.configs') / '{model}.toml'))\n"
        "import time; start = time.perf_counter()\n"
        "Program(problem, problem.graph.outputs()); print(time.perf_counter() - start)"
    )
    times = []

    def compile_all():
        times.append(float(run([sys.executable, "-c", code], SWEEP_CACHE_DIR=str(tmp_path)).stdout))

    timed("first compilation", model, compile_all, rounds=1)
    compile_all()
    row = [model, f"{times[0]:.1f} s", f"{times[1]:.2f} s"]
    figures.setdefault(("model", "first compilation", "loading from the cache"), {})[model] = row


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("job", ["stored", "reduced"])
@pytest.mark.parametrize("power", [7, 8, 9])
def test_scaling(power, job, workers, timed, tmp_path, lap):
    text = drums.STORING if job == "stored" else drums.REDUCING
    sweep.run(drums.study_file(tmp_path, 100, text), tmp_path / "warm.zarr")
    words = [*SWEEP, "run", drums.study_file(tmp_path, 10**power, text), "--workers", str(workers)]
    peaks = _peaks.setdefault((power, job, workers), [])

    def once():
        # Measured from a small parent: a child's peak starts at that of the process that forks it.
        meter = "import os, subprocess, sys; print(os.wait4(subprocess.Popen(sys.argv[1:]).pid, 0)[2].ru_maxrss)"
        *summary, peak = run([sys.executable, "-c", meter, *words]).stdout.splitlines()
        assert summary[-1].startswith("Cube:")
        peaks.append(int(peak) / (2**20 if sys.platform == "darwin" else 2**10))

    measure, name = f"scaling, {job}, {workers}", f"1e{power}"
    timed(measure, name, once, rounds=1)
    shutil.rmtree(tmp_path)
    took, before = seconds[measure, name], seconds.get((measure, f"1e{power - 1}"))
    row = [f"10{'⁷⁸⁹'[power - 7]}", job, str(workers), f"{took:.1f} s", f"{took / before:.1f}" if before else ""]
    header = ("points", "job", "workers", "time", "over a tenth of the points", "peak memory")
    figures.setdefault(header, {})[measure, name] = [*row, f"{max(peaks):.0f} MiB"]


def test_planning(timed, tmp_path):
    from sweep.runs.layout import Layout

    study = drums.study_file(tmp_path, 10**12, drums.STORING)
    timed("planning", OURS, lambda: Layout(problem_of(sweep.Study.from_file(study))).bytes)
    figures["planning 10¹² points",] = {OURS: [f"{seconds['planning', OURS] * 1000:.0f} ms"]}
