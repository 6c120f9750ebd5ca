"""Runs that are really killed, and files that are really damaged."""

import json
import os
import resource
import shutil
import signal
import sys
from itertools import product
from pathlib import Path

import numpy as np
import psutil
import pytest
import xarray as xr

import sweep
from sweep.cube import lease
from tests.support import (
    DRUMS,
    LONG,
    SWEEP,
    chunk_files,
    command,
    contents,
    refused,
    started,
    succeeds,
    wait_until,
    written,
)

pytestmark = pytest.mark.usefixtures("here")


@pytest.fixture(scope="module")
def uninterrupted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    sweep.run(written(folder / "long.toml", LONG))
    return contents(folder / "long.zarr")


def records():
    return len(list(Path("long.zarr/_sweep/done/grid.0").glob("*")))


def paused_midway(process):
    wait_until(lambda: records() >= 20, process)
    process.send_signal(signal.SIGSTOP)
    wait_until(lambda: psutil.Process(process.pid).status() == psutil.STATUS_STOPPED)


def interruptible():
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a shell's background jobs inherit it as ignored


@pytest.mark.parametrize(("number", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 143), (signal.SIGKILL, -9)])
def test_a_stopped_run_resumes_with_only_what_is_missing(number, code, uninterrupted):
    with started([*SWEEP, "run", written("long.toml", LONG), "--workers", 2], preexec_fn=interruptible) as process:
        paused_midway(process)
        process.send_signal(number)
        process.send_signal(signal.SIGCONT)
        assert "Traceback" not in process.communicate()[0] and process.returncode == code
    with pytest.raises(sweep.RunError, match="unfinished"):
        sweep.open("long.zarr")
    assert "No run is at work" in succeeds("info", "long.zarr")
    refused("export", "long.zarr", "part.csv", code=1)
    for ds in (sweep.open("long.zarr", partial=True), xr.open_zarr("long.zarr")):
        assert ds.status == "unfinished" and ds.fast.isnull()
        for name in ("xi", "n", "elastic"):
            assert ds[name][-1, -1].isnull().all() and ds[name][0, 0].notnull().all()
    before = chunk_files("long.zarr")
    succeeds("run", "long.toml")
    assert contents("long.zarr") == uninterrupted
    after = chunk_files("long.zarr")
    assert sum(after[path] != facts for path, facts in before.items()) <= 2 * 5  # those of the two tasks in flight


def test_a_cube_in_use_shows_progress_and_refuses_a_second_run(uninterrupted):
    with started([*SWEEP, "run", written("long.toml", LONG)]) as process:
        paused_midway(process)
        for flags in ([], ["--overwrite"]):
            assert f"in use by process {process.pid}" in refused("run", "long.toml", *flags)
        assert f"Unfinished: {records():,} of" in succeeds("info", "long.zarr")
        process.send_signal(signal.SIGCONT)
        assert process.wait() == 0
    assert contents("long.zarr") == uninterrupted


def test_the_lapsed_claim_of_another_host_does_not_block(monkeypatch):
    monkeypatch.setattr(lease, "_TERM", 0.5)
    Path("drums.zarr/_sweep").mkdir(parents=True)
    theirs = {"token": "t", "host": "elsewhere", "pid": os.getpid(), "started": 0, "renewed": 9e9}
    written("drums.zarr/_sweep/claim", json.dumps(theirs))
    assert sweep.run(written("drums.toml", DRUMS)).status == "complete"


def test_a_write_that_fails_for_want_of_room_loses_nothing():
    study = written("big.toml", DRUMS.replace("num = 23", "num = 4000").replace("= 60", "= 40_000"))
    succeeds("run", study, "-o", "whole.zarr")

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    with started([*SWEEP, "run", study], preexec_fn=limit) as process:
        output = process.communicate()[0]
    assert process.returncode == 1 and "run this again to resume" in output and "Traceback" not in output
    refused("chart", "big.zarr", code=1)
    succeeds("run", study)
    assert contents("big.zarr") == contents("whole.zarr")


def flip(path, keep_date=True):
    data, facts = bytearray(path.read_bytes()), path.stat()
    data[len(data) // 2] ^= 1
    path.write_bytes(data)
    if keep_date:
        os.utime(path, ns=(facts.st_atime_ns, facts.st_mtime_ns - 10**9))


DAMAGE = {
    "missing": Path.unlink,
    "truncated": lambda path: os.truncate(path, path.stat().st_size - 5),
    "empty": lambda path: os.truncate(path, 0),
    "altered": flip,
}
SHORT = DRUMS.replace("= 60", "= 300") + '[best.fast]\nmaximize = "critical_speed"'
HARM = [
    *product(["xi/c/1/0/0", "zarr.json"], DAMAGE),
    *product(["n/c/0/0/0", "length_ratio/c/0", "fast/c", "xi/zarr.json"], ["missing", "altered"]),
    *product(["radius/c", "_sweep/zarr.json", "_sweep/done/grid.0/1", "_sweep/winners/0/1"], ["empty", "altered"]),
]


@pytest.mark.parametrize(("part", "damage"), HARM)
def test_verify_finds_damage_and_a_run_mends_it(part, damage):
    sweep.run(written("drums.toml", SHORT))
    whole, before = contents("drums.zarr"), chunk_files("drums.zarr")
    DAMAGE[damage](Path("drums.zarr", part))
    if "/c" in part and damage != "altered":
        with pytest.raises(sweep.RunError, match="damaged"):
            sweep.open("drums.zarr")
    outcome = command("info", "--verify", "drums.zarr")
    assert outcome.code == 1 and "damaged" in outcome.err
    if "/c" in part:
        assert part in outcome.out
        with pytest.raises(sweep.RunError, match="damaged"):
            sweep.open("drums.zarr")
    sweep.run("drums.toml")
    assert contents("drums.zarr") == whole
    assert len(chunk_files("drums.zarr").items() - before.items()) <= 5


def test_an_altered_chunk_is_never_read_as_a_result():
    succeeds("run", written("drums.toml", DRUMS))
    whole = contents("drums.zarr")
    flip(Path("drums.zarr/xi/c/0/0/0"), keep_date=False)
    with pytest.raises(ValueError, match="checksum"):
        np.asarray(xr.open_zarr("drums.zarr").xi)
    assert "damaged" in refused("export", "drums.zarr", "out.csv", code=1) and not Path("out.csv").exists()
    succeeds("run", "drums.toml")
    assert contents("drums.zarr") == whole


def test_a_sound_chunk_in_the_wrong_place_is_found():
    succeeds("run", written("drums.toml", DRUMS))
    shutil.copy("drums.zarr/xi/c/0/0/0", "drums.zarr/xi/c/1/0/0")
    assert "xi/c/1/0/0 is altered" in command("info", "--verify", "drums.zarr").out


@pytest.mark.slow
def test_random_kills_and_corruptions():
    """`make chaos` runs 1,000 of them."""
    with started([sys.executable, "-m", "tests.cube.chaos", 60], cwd=Path(__file__).parents[2]) as process:
        output = process.communicate()[0]
    assert process.returncode == 0 and "60 trials" in output, output
