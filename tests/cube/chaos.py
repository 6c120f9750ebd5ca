"""Kill runs and corrupt their cubes at random. No wrong value may be read, and each cube must repair to its bytes.

    python -m tests.cube.chaos TRIALS [FIRST_SEED]

A trial depends on its seed alone. A run is killed by SIGKILL in a forked process, at a chosen change to its files.
"""

import contextlib
import itertools
import os
import random
import shutil
import signal
import sys
import tempfile
import traceback
import warnings
from collections import Counter
from pathlib import Path

import dask
import pandas as pd

import sweep
from sweep.cube import audit, manifest
from sweep.cube.store import Folder
from sweep.runs import reuse
from sweep.runs.write import store_cube
from sweep.study.build import problem_of
from tests.support import contents

CUBE = Path("cube.zarr")


def searched(radius):
    inputs = {"length": [0.4, 0.6, 0.9], "thickness": [0.002, 0.7], "material": ["steel-4340", "titanium-6al-4v"]}
    front = {"minimize": "mass", "maximize": "critical_speed", "report": []}
    keys = {"outputs": ["critical_speed", "n"], "best": {"front": front}, "storage": {"chunk_points": 4}}
    return sweep.Study("drum", inputs | {"radius": radius}, **keys)


def drawn(radius):
    inputs = {"length": [0.4, 0.6], "thickness": {"uniform": [0.002, 0.004]}, "density": 7850, "radius": radius}
    keys = {"sample": {"num": 8, "method": "random"}, "storage": {"chunk_points": 4, "precision": "float32"}}
    return sweep.Study("drum", inputs, outputs=["mass"], best={"least": {"minimize": "mass", "over": "length"}}, **keys)


class Subject:
    """A study with its whole cube, and a twin cube with the same files and other numbers."""

    def __init__(self, study):
        self.whole, self.twin = Path(f"{study.__name__}.zarr"), Path(f"{study.__name__}-twin.zarr")
        self.problem = problem_of(study(0.25))
        sweep.run(study(0.3), self.twin, workers=1)
        self.right = sweep.run(study(0.25), self.whole, workers=1).load()
        self.contents = contents(self.whole)

    def run(self, overwrite=False):
        store_cube(self.problem, Folder(CUBE), workers=1, overwrite=overwrite)

    def kill(self, rng, overwrite=False, most=None):
        """Whether the run was killed before it ended."""
        left = itertools.count(rng.randrange(most or len(self.contents) * (2 if overwrite else 1) + 20), -1)
        if not (child := os.fork()):
            for name in ("replace", "unlink", "rmdir"):
                setattr(os, name, fatal(getattr(os, name), left))
            try:
                self.run(overwrite)
            finally:
                os._exit(0)
        return os.WIFSIGNALED(os.waitpid(child, 0)[1])


def fatal(function, left):
    def call(*arguments, **keywords):
        if not next(left):
            os.kill(os.getpid(), signal.SIGKILL)
        return function(*arguments, **keywords)

    return call


def corrupt(rng, twin):
    """Harm one file or folder. Chunks, records, partial results, metadata and the checksums are equally at risk."""
    files = sorted(str(path.relative_to(CUBE)) for path in CUBE.rglob("*") if path.is_file() and path.name != "lock")
    marks = rng.sample(["/c", "/done/", "/winners/", "/zarr.json", "^zarr.json", "_sweep/zarr", "checksums"], 7)
    alike = next(filter(None, ([name for name in files if mark in f"^{name}"] for mark in marks)), None)
    if not alike:
        return
    name, harm = (
        rng.choice(alike),
        rng.choice(["lose", "cut", "flip", "flip", "zero", "grow", "swap", "twin", "folder"]),
    )
    path, other = CUBE / name, CUBE / rng.choice(alike)
    data = bytearray(path.read_bytes())
    if harm == "lose" or not data:
        path.unlink()
    elif harm == "folder" and path.parent != CUBE:
        shutil.rmtree(path.parent)
        if rng.random() < 0.5 and path.parent.name != "_sweep" and (twin / name).exists():
            shutil.copytree((twin / name).parent, path.parent)
    elif harm == "twin" and (twin / name).exists():
        shutil.copy2(twin / name, path)
    elif harm == "swap":
        path.write_bytes(other.read_bytes())
        other.write_bytes(data)
    else:
        at = rng.randrange(len(data))
        flipped = data[:at] + bytes([data[at] ^ 1 << rng.randrange(8)]) + data[at + 1 :]
        path.write_bytes({"cut": data[:at], "zero": bytes(len(data)), "grow": data + b"\0"}.get(harm, flipped))
    if rng.random() < 0.5:  # as in a copy of the cube, no date gives it away
        for record in CUBE.glob("_sweep/done/*/*"):
            record.touch()


def opened(**options):
    try:
        return sweep.open(CUBE, **options)
    except (sweep.RunError, sweep.InputError):
        return None


def is_read(ds, right):
    """Whether all of a dataset could be read. What can must be right, or in an unfinished one undefined."""
    read = ds is not None
    assert not read or ds.status != "complete" or set(ds.variables) == set(right.variables)
    for name, variable in ds.variables.items() if read else ():
        try:
            found, expected = variable.values, right[name].values
        except sweep.RunError:
            read = False
            continue
        assert variable.dims == right[name].dims and variable.attrs == right[name].attrs, name
        if ds.status == "complete" or found.size:  # a front has no length before the end
            same = (found == expected) | pd.isna(found) & (pd.isna(expected) | (ds.status != "complete"))
            assert found.shape == expected.shape and same.all(), f"'{name}' was read as {found}, not {expected}"
    return read


def trial(seed, subjects):
    """What was done to a cube, and what came of it."""
    rng = random.Random(seed)
    subject, kind = rng.choice(subjects), rng.choice(["run", "overwrite", "both", "repair", *["corrupt"] * 4])
    shutil.rmtree(CUBE, ignore_errors=True)
    if kind not in ("run", "both"):
        shutil.copytree(subject.twin if kind == "overwrite" else subject.whole, CUBE)
    earlier = opened() if kind in ("overwrite", "corrupt") and rng.random() < 0.5 else None
    killed = kind in ("run", "overwrite", "both") and subject.kill(rng, overwrite=kind == "overwrite")
    corrupted = kind in ("both", "repair", "corrupt")
    for _ in range(rng.choice([1, 1, 2, 3]) * corrupted):
        corrupt(rng, subject.twin)
    killed |= kind == "repair" and subject.kill(rng, most=12)

    def truth(ds):
        is_twin = kind == "overwrite" and ds is not None and ds.fingerprint != subject.right.fingerprint
        return sweep.open(subject.twin) if is_twin else subject.right

    ds = earlier or opened()
    if not (read := is_read(ds, truth(ds))):
        ds = opened(partial=True)
        is_read(ds, truth(ds))

    if rng.random() < 0.25:
        reuse_of(subject)
    facts = {"killed": killed, "corrupted": corrupted, "read right": read, "gave an error": not read}
    return Counter(facts | {f"repaired by {repair(subject, overwrite=kind == 'overwrite')}": 1})


def reuse_of(subject):
    """Whatever is taken from the cube, the new one must be whole and right."""
    shutil.rmtree("new.zarr", ignore_errors=True)
    with contextlib.suppress(sweep.InputError), warnings.catch_warnings(action="ignore"):  # it may be no cube yet
        store_cube(subject.problem, Folder(Path("new.zarr")), workers=1, reuse=Folder(CUBE))
        assert contents("new.zarr") == subject.contents


def repair(subject, overwrite):
    """Follow the advice that a user would get, and say what it took."""
    try:
        subject.run(overwrite)
        means = "the same run"
    except sweep.InputError as error:  # nothing is left that says whose chunks these are
        assert "--overwrite" in str(error)
        subject.run(overwrite=True)
        means = "--overwrite"
    if contents(CUBE) != subject.contents:
        means = "--verify and a run"
        is_read(opened(), subject.right)
        audit.verify(Folder(CUBE), manifest.read(Folder(CUBE)), mark=True)
        subject.run()
    now = contents(CUBE)
    assert now == subject.contents, [key for key in now | subject.contents if now.get(key) != subject.contents.get(key)]
    return means


def main(trials, first=0):
    counts, failed = Counter(), []
    with tempfile.TemporaryDirectory(prefix="sweep-chaos-") as folder, dask.config.set(scheduler="synchronous"):
        os.chdir(folder)
        reuse._READING_SECONDS[False] = float("-inf")  # so that these cheap values are read
        subjects = [Subject(searched), Subject(drawn)]
        for seed in range(first, first + trials):
            try:
                counts.update(trial(seed, subjects))
            except Exception:
                failed.append(seed)
                print(f"seed {seed}:", traceback.format_exc(-2), flush=True)
        os.chdir(Path(folder).parent)
    print(f"{trials} trials: " + ", ".join(f"{count} {name}" for name, count in counts.items()))
    print(f"{len(failed)} failed", *failed)
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
