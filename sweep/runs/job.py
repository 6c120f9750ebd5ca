"""What each task of a run does. A task writes whole chunks and then its record, and may safely run twice."""

import math
import threading
from collections import Counter
from collections.abc import Mapping
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from sweep._errors import RunError
from sweep.cube import lease, partials, records
from sweep.cube.arrays import Files, Stored
from sweep.cube.reader import Reader
from sweep.cube.records import Record, Task
from sweep.cube.store import Store
from sweep.engine.program import Program
from sweep.runs.identity import identity
from sweep.runs.layout import Layout
from sweep.runs.reuse import Reuse
from sweep.runs.summary import measure
from sweep.search.reduction import Partial, Reduction
from sweep.search.walker import Walker
from sweep.study.problem import Problem
from sweep.study.values import Window


class Done(NamedTuple):
    """What a task reports to the run, beside its record."""

    points: int
    """Of the grid."""
    reused: Counter[str]
    """How many values of each quantity have been read from an older cube."""


class Job:
    """It is pickled to reach cluster workers. `stamp` is the cube's, and `token` that of the run's lease on it."""

    def __init__(self, layout: Layout, store: Store, stamp: str, reuse: Reuse | None = None) -> None:
        self.layout, self.problem, self.store, self.stamp, self.reuse = layout, layout.problem, store, stamp, reuse
        self.token = ""
        self.same_code = True
        self._walkers: dict[str, Walker] = {}
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        plan = (self.layout.chunks, identity(self.problem))
        return _rebuilt, (self.problem, *plan, self.store, self.stamp, self.token, self.reuse and self.reuse.reader)

    def check(self) -> None:
        """Refuse to run where the formulas or the store are not those of the run."""
        if not self.same_code:
            raise RunError("its Python or its code of the model differs from the run's")
        try:
            held = lease.is_held(self.store, self.token)
        except OSError as error:
            raise RunError(f"it cannot see the store {self.store.url} ({error})") from None
        if not held:
            raise RunError(f"it cannot see the store {self.store.url} as this run holds it; use shared storage")

    def walker(self, phase: str) -> Walker:
        """What evaluates a pass over the grid. The first call compiles it."""
        with self._lock:
            if phase not in self._walkers:
                program = self.reuse.program if self.reuse else Program
                self._walkers[phase] = Walker(self.problem, self.layout.grid[phase], program)
            return self._walkers[phase]

    def run(self, task: Task) -> Done:
        work = {"labels": self._labels, "inputs": self._inputs, "grid": self._grid}
        record = work.get(task[0].partition(".")[0], self._finish)(*task)
        records.write_record(self.store, task, self.stamp, record)
        return Done(self.layout.points(task), self.reuse.take_count() if self.reuse else Counter())

    def _labels(self, phase: str, number: int) -> Record:
        files: Files = {}
        whole = {axis: slice(0, length) for axis, length in self.problem.axes.items()}
        for array in self.layout.coordinates.values():
            if array.chunk_count == 1:
                files |= self._write_coordinate(array, whole)
        for name, texts in self.layout.labels.items():
            window = {name: slice(0, len(texts))}
            files |= self.layout.arrays()[name].write_chunk(self.store, window, np.array(texts, dtype=object))
        return {"files": files}

    def _inputs(self, phase: str, number: int) -> Record:
        files: Files = {}
        dims = self.layout.inputs[phase]
        for array in self.layout.coordinates.values():
            if array.dims == dims and array.chunk_count > 1:
                files |= self._write_coordinate(array, self.layout.tiling(dims).window(number))
        return {"files": files}

    def _write_coordinate(self, array: Stored, window: Window) -> Files:
        values: Any = {**self.problem.indexes, **self.problem.given}[array.name].block(window)
        if array.name in self.problem.labels:
            labels = self.problem.labels[array.name]
            values = np.array([str(labels[code]) for code in values.astype(np.intp).ravel().tolist()], dtype=object)
        return array.write_chunk(self.store, window, values)

    def _grid(self, phase: str, number: int) -> Record:
        problem, walk = self.problem, self.layout.grid[phase]
        tiling = self.layout.tiling(walk.dims)
        window = tiling.window(number)
        block = self.walker(phase).run(window)
        files: Files = {}
        outputs = {}
        for name in walk.outputs:
            array, values = self.layout.outputs[name], block.values[name]
            if self.layout.tiling(array.dims).owns(window):
                scan = array.convert(values)
                outputs[name] = measure(problem, array, window, scan)
                files |= array.write_chunk(self.store, window, scan.stored)
        for name, partial in block.partials.items():
            files |= partials.write(self.store, self._position(name), number, partial)
        repeats = math.prod(problem.axes.values()) // tiling.points
        undefined = [[*cause, count * repeats] for cause, count in sorted(block.undefined.items())]
        return {"files": files, "outputs": outputs, "undefined": undefined}

    def _position(self, reduction: str) -> int:
        return [each.name for each in self.layout.reductions.values()].index(reduction)

    def _merged(self, reduction: Reduction, window: Window) -> Partial:
        """The partial results of every chunk that shares this window of the remaining axes, merged."""
        tiling, merger = self.layout.tiling(reduction.walked), reduction.merger()
        along = [
            (window[dim].start // tiling.chunks[dim],) if dim in reduction.remaining else range(count)
            for dim, count in zip(tiling.dims, tiling.counts, strict=True)
        ]
        for index in product(*along):
            number = int(np.ravel_multi_index(index, tiling.counts)) if index else 0
            merger.add(partials.read(self.store, self._position(reduction.name), number))
        return merger.result()

    def _finish(self, phase: str, number: int) -> Record:
        reduction, files = self.layout.reductions[phase], Files()
        tiling = self.layout.tiling(reduction.remaining)
        finished = reduction.finish(tiling, number, lambda window: self._merged(reduction, window))
        arrays = self.layout.reduced(reduction, finished.counts)
        for window, values in finished.pieces:
            for name, part in values.items():
                files |= arrays[name].write_chunk(self.store, window, part) if arrays[name].chunk_count else {}
        return {"files": files, reduction.section: {reduction.name: finished.counts}}


def _rebuilt(
    problem: Problem,
    chunks: Mapping[str, int],
    expected: Mapping[str, str],
    store: Store,
    stamp: str,
    token: str,
    older: Reader | None,
) -> Job:
    layout = Layout(problem, chunks)
    job = Job(layout, store, stamp, Reuse(layout, older) if older else None)
    job.token, job.same_code = token, identity(problem) == expected
    return job
