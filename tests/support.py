"""What the tests of runs and commands share."""

import contextlib
import io
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from sweep.cli import main

SWEEP = [sys.executable, "-m", "sweep"]

DRUMS = """\
model = "drum"
outputs = ["xi", "n", "critical_speed", "elastic", "yield_speed"]

[inputs]
length_ratio = { from = 1, to = 8, num = 23 }
thickness_ratio = { from = 0.004, to = 0.05, num = 17, scale = "log" }
material = ["steel-4340", "aluminium-7075-t6"]
radius = "250 mm"

[storage]
chunk_points = 60
"""
LONG = DRUMS.replace("num = 23", "num = 400").replace("num = 17", "num = 20") + '[best.fast]\nmaximize = "xi"'
"""Enough chunks to be caught in the middle."""


@dataclass
class Outcome:
    code: int
    out: str
    err: str


def command(*words):
    """Run `sweep` in this process."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            code = main([str(word) for word in words])
        except SystemExit as stop:
            code = stop.code
    return Outcome(code, out.getvalue(), err.getvalue())


def succeeds(*words):
    outcome = command(*words)
    assert outcome.code == 0, outcome.err
    return outcome.out


def refused(*words, code=2):
    outcome = command(*words)
    assert outcome.code == code, outcome
    return outcome.err


def written(name, text):
    Path(name).write_text(text, encoding="utf-8")
    return name


def contents(folder):
    """Every file of a cube, but for the lock."""
    files = (path for path in Path(folder).rglob("*") if path.is_file() and path.name != "lock")
    return {str(path.relative_to(folder)): path.read_bytes() for path in files}


def chunk_files(folder):
    """Each chunk with its inode and date, which change when it is written again."""
    files = (path for path in Path(folder).glob("*/c/**/*") if path.is_file())
    return {path: (path.stat().st_ino, path.stat().st_mtime_ns) for path in files}


def assert_same_values(found, expected):
    assert set(found.variables) == set(expected.variables)
    for name, variable in expected.variables.items():
        assert found[name].dims == variable.dims, name
        np.testing.assert_array_equal(found[name].values.tolist(), variable.values.tolist(), name)


@contextlib.contextmanager
def started(words, **options):
    """A process that is gone when the block ends."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True} | options
    with subprocess.Popen([str(word) for word in words], **options) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition, process=None):
    deadline = time.monotonic() + 180
    while not condition():
        assert process is None or process.poll() is None, process.stdout and process.stdout.read()
        assert time.monotonic() < deadline
        time.sleep(0.005)
