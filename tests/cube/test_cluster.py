"""A real scheduler and real workers, on loopback."""

import contextlib
import json
import math
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import psutil
import pytest
from distributed import Client, LocalCluster

import sweep
from sweep.engine.cluster import worker
from sweep.engine.cluster.pacing import Pacing
from tests.support import (
    DRUMS,
    LONG,
    SWEEP,
    assert_same_values,
    contents,
    refused,
    started,
    succeeds,
    wait_until,
    written,
)

pytestmark = pytest.mark.usefixtures("here")

DASK = [sys.executable, "-m", "dask"]
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
QUIET = {"stdout": subprocess.DEVNULL}
BEST = (
    '[best.front]\nminimize = "length_ratio"\nmaximize = "xi"\n[best.fast]\nmaximize = "critical_speed"\nrefine = true'
)


class Cluster:
    def __init__(self, folder, stack):
        self.folder, file = folder, folder / "scheduler.json"
        words = [*DASK, "scheduler", *LOOPBACK, "--port", 0, "--scheduler-file", file]
        process = stack.enter_context(started(words, **QUIET))
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"), process)
        self.address = json.loads(file.read_text())["address"]
        self.client = stack.enter_context(Client(self.address, set_as_default=False))

    @contextlib.contextmanager
    def worker(self, **variables):
        count = len(self.client.nthreads())
        words = [*DASK, "worker", self.address, *LOOPBACK, "--nthreads", 1, "--no-nanny"]
        with started(words, cwd=self.folder, env=os.environ | variables, **QUIET) as process:
            wait_until(lambda: len(self.client.nthreads()) > count, process)
            yield process
        wait_until(lambda: len(self.client.nthreads()) == count)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with contextlib.ExitStack() as stack:
        cluster = Cluster(tmp_path_factory.mktemp("cluster"), stack)
        stack.enter_context(cluster.worker())
        yield cluster


def test_a_cluster_stores_the_same_bytes_as_threads(cluster):
    study = written("drums.toml", DRUMS + BEST)
    succeeds("run", study, "--workers", 2)
    succeeds("run", study, "-o", "address.zarr", "--scheduler", cluster.address)
    assert contents("address.zarr") == contents("drums.zarr")
    other = written("other.toml", DRUMS.replace("= 60", "= 19") + BEST)
    assert_same_values(sweep.run(other, client=cluster.client), sweep.open("drums.zarr"))


def test_a_users_model_reaches_workers_that_lack_its_files(cluster):
    written("helper.py", "def square(x):\n    return x * x\n")
    model = """
from helper import square
from sweep.model import Model, Quantity
model = Model("own")
model.declare(Quantity("side", "m"))
@model.formula(Quantity("area", "m^2"))
def area(side):
    return square(side)
"""
    study = sweep.Study(written("own.py", model), {"side": [1.0, 2.0, 3.0]}, storage={"chunk_points": 1})
    os.remove("own.py")
    os.remove("helper.py")
    assert sweep.run(study, "own.zarr", client=cluster.client).area.values.tolist() == [1, 4, 9]


def test_a_run_outlives_a_killed_worker_and_holds_few_tasks(cluster):
    study = written("long.toml", LONG)
    held = []

    def done(count):
        held.append(cluster.client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)))
        return len(list(Path("long.zarr/_sweep/done/grid.0").glob("*"))) >= count

    with cluster.worker() as victim, started([*SWEEP, "run", study, "--scheduler", cluster.address]) as run:
        wait_until(lambda: done(40), run)
        victim.kill()
        assert run.wait() == 0, run.stdout.read()
    assert 0 < max(held) <= 20
    succeeds("run", study, "-o", "threads.zarr")
    assert contents("long.zarr") == contents("threads.zarr")


def test_a_worker_of_another_version_is_reported_before_the_run(cluster, here):
    shutil.copytree(Path(sweep.__file__).parent, "old/sweep", ignore=shutil.ignore_patterns("__pycache__"))
    init = Path("old/sweep/__init__.py")
    init.write_text(init.read_text().replace(sweep.__version__, "0.0.1"))
    with cluster.worker(PYTHONPATH=str(here / "old")):
        message = refused("run", written("drums.toml", DRUMS), "--scheduler", cluster.address)
    assert "rotorsweep 0.0.1" in message and not Path("drums.zarr").exists()


@pytest.mark.skipif(not Path("/proc/self/cwd").exists(), reason="needs a path that differs between processes")
def test_a_worker_that_cannot_see_the_store_is_reported_before_the_run(cluster):
    study = written("drums.toml", DRUMS)
    message = refused("run", study, "-o", "/proc/self/cwd/drums.zarr", "--scheduler", cluster.address)
    assert "cannot see the store" in message and not Path("drums.zarr").exists()


def test_plain_calls_are_made_on_the_workers_and_each_once(cluster, here, caplog):
    log = here / "calls.txt"

    def root(x) -> float:
        with open(log, "a") as file:
            print(x, os.getppid(), file=file)
        return math.sqrt(x)

    inputs = {"x": np.arange(-1.0, 5), "z": np.arange(1.0, 7)}
    study = sweep.Study(root, inputs, formulas={"y": "root * z"}, storage={"chunk_points": 1})
    found = sweep.run(study, "plain.zarr", client=cluster.client)
    np.testing.assert_array_equal(found.y, np.outer([np.nan, *np.sqrt(range(5))], inputs["z"]))
    points, parents = zip(*map(str.split, log.read_text().splitlines()), strict=True)
    assert sorted(map(float, points)) == inputs["x"].tolist()
    assert set(map(int, parents)) <= set(cluster.client.run(os.getpid).values())
    assert caplog.text.count("Traceback") == 1
    assert not any(psutil.Process(int(parent)).children() for parent in parents)
    sweep.run(study, "threads.zarr")
    assert contents("plain.zarr") == contents("threads.zarr")


def test_a_function_that_always_fails_stops_a_cluster_too(cluster):
    with pytest.raises(sweep.RunError, match=r"(?s)every call failed.*ZeroDivisionError"):
        sweep.run(sweep.Study(lambda x: x / 0, {"x": np.arange(500.0)}), "bad.zarr", client=cluster.client)


def test_a_worker_on_another_python_is_named(cluster, monkeypatch):
    monkeypatch.setattr(worker, "python", lambda: "3.99")
    message = refused("run", written("drums.toml", DRUMS), "--scheduler", cluster.address)
    assert "worker tcp://127.0.0.1" in message and f"it has Python 3.{sys.version_info.minor}, not 3.99" in message


@pytest.mark.slow
def test_an_adaptive_cluster_starts_from_no_workers_and_grows(here):
    def slow(x) -> float:
        time.sleep(0.1)
        return 2 * x

    options = {"protocol": "tcp://", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": here}
    with LocalCluster(n_workers=0, threads_per_worker=1, processes=False, **options) as local, Client(local) as client:
        adaptive = local.adapt(minimum=0, maximum=3, interval="100ms")
        found = sweep.run(sweep.Study(slow, {"x": np.arange(200.0)}), "slow.zarr", client=client)
        assert max(step["n"] for _, step in adaptive.log if step["status"] == "up") == 3
    assert found.slow.values.tolist() == list(range(0, 400, 2))


@pytest.mark.parametrize(("left", "seconds"), [(300, 0.1), (10**5, 0.005), (10**4, 0.7), (100, 600)])
def test_the_scheduler_is_shown_much_of_the_work_that_is_left(left, seconds):
    pacing = Pacing(plain=False)
    for timing in (seconds, 30 + seconds, seconds):  # one was slowed by compiling
        pacing.record(timing)
    size, batches = pacing.plan(left, threads=1)
    assert size * batches >= left / 2 and size * seconds <= max(seconds, 5)
    assert math.prod(pacing.plan(10**12, threads=1000)) <= 5 * 10**6


def test_by_default_nothing_listens():
    study = written("long.toml", LONG)
    with started([*SWEEP, "run", study, "--workers", 2]) as run:
        wait_until(Path("long.zarr/xi/c").exists, run)
        process = psutil.Process(run.pid)
        assert not process.net_connections("inet") and not process.children()


def test_stations_reach_workers_that_lack_their_file(cluster):
    table = written("wedge.csv", "position,width [mm],depth [mm]\n0,60,12\n1,60,4\n")
    inputs = {"length": [0.3, 0.4], "speed": [0, 300], "material": "steel-4340"}
    study = sweep.Study("beam", inputs, stations=table, outputs=["frequency"], storage={"chunk_points": 1})
    os.remove(table)
    assert_same_values(sweep.run(study, "cluster.zarr", client=cluster.client), sweep.run(study, "threads.zarr"))


@pytest.mark.slow
def test_parts_reach_the_workers(cluster):
    parts = {
        "core": {"material": "steel-4340", "outer_radius": "50 mm"},
        "sleeve": {"material": "carbon-epoxy", "thickness": ["1 mm", "2 mm"], "interference": "80 µm"},
    }
    inputs = {"width": "5 mm", "speed": ["0 rpm", "20000 rpm"]}
    study = sweep.Study("rings", parts=parts, inputs=inputs, outputs=["sleeve_contact_pressure"])
    assert_same_values(sweep.run(study, "cluster.zarr", client=cluster.client), sweep.run(study, "threads.zarr"))
