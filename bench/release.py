"""Release 1.0.0, unpacked from the repository's history, as the baseline of a benchmark.

    from bench import release
    release.run(["-m", "sweep", "eval", "drum", ...], SWEEP_CACHE_DIR=folder)   # with 1.0.0
    release.run(["-c", script], old=False)                                      # the same, with this checkout

Both run in a new process of this Python, with the same libraries, and find their package in the same way.
"""

import atexit
import io
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import tomllib
from functools import cache
from pathlib import Path

import pytest

COMMIT = "f37fcdc"
NAME = "release 1.0.0"
"""The baseline's name in the tables."""
ROOT = Path(__file__).parent.parent


@cache
def folder(old: bool = True) -> Path:
    """A temporary folder with the package laid out as in its wheel; the ready studies are in `sweep/configs`."""
    target = Path(tempfile.mkdtemp(prefix="sweep-bench-"))
    atexit.register(shutil.rmtree, target, ignore_errors=True)
    source = _unpacked(target / "source") if old else ROOT
    for part, place in (("sweep", "sweep"), ("kernels", "sweep/kernels"), ("configs", "sweep/configs")):
        shutil.copytree(source / part, target / place, ignore=shutil.ignore_patterns("__pycache__", "*.zarr"))
    models = tomllib.loads((source / "pyproject.toml").read_text())["project"]["entry-points"]["rotorsweep.models"]
    info = target / "rotorsweep-0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: rotorsweep\nVersion: 0\n")
    (info / "entry_points.txt").write_text("[rotorsweep.models]\n" + "".join(f"{k} = {v}\n" for k, v in models.items()))
    subprocess.run([sys.executable, "-m", "compileall", "-q", target / "sweep"], check=True)  # as pip does
    return target


def _unpacked(target: Path) -> Path:
    words = ["git", "-C", ROOT, "archive", COMMIT, "sweep", "kernels", "configs", "pyproject.toml"]
    archive = subprocess.run(words, capture_output=True) if shutil.which("git") else None
    if not archive or archive.returncode:
        pytest.skip(f"the baseline needs a clone with commit {COMMIT} in its history")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as tar:
        tar.extractall(target, filter="data")
    return target


def run(words, *, old=True, cwd=None, **variables) -> subprocess.CompletedProcess:
    """Run Python with these arguments and environment variables. Call `folder(old)` before timing this.

    Unless SWEEP_CACHE_DIR is given, each of the two has a compile cache of its own, which is empty at first.
    """
    home = folder(old)
    variables = {"PYTHONPATH": home, "SWEEP_CACHE_DIR": home / "cache"} | variables
    env = os.environ | {name: str(value) for name, value in variables.items()}
    done = subprocess.run([sys.executable, "-P", *map(str, words)], env=env, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done
