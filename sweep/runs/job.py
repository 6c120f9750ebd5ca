"""What each task of a run does. A task writes whole chunks and then its record, and may safely run twice."""

import json
import math
import threading
from collections.abc import Mapping
from itertools import product
from typing import Any

import numpy as np

from sweep._errors import RunError
from sweep.cube import lease, records
from sweep.cube.arrays import Files, Stored, read_sealed, write_sealed
from sweep.cube.records import Record, Task
from sweep.cube.store import PRIVATE, Store
from sweep.runs.layout import Layout
from sweep.runs.summary import measure
from sweep.search.reduction import Partial, Reduction
from sweep.search.walker import Walker
from sweep.study.problem import Problem
from sweep.study.values import Window

WINNERS = f"{PRIVATE}/winners"


class Job:
    """It is pickled to reach cluster workers. `token` is that of the run's claim on the cube."""

    def __init__(self, layout: Layout, store: Store, token: str = "") -> None:
        self.layout, self.problem, self.store, self.token = layout, layout.problem, store, token
        self._stamp = self._expected = layout.manifest().stamp
        self._programs: dict[str, Walker] = {}
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuilt, (self.problem, self.layout.chunks, self.store, self.token, self._stamp)

    def check(self) -> None:
        """Refuse to run where the formulas or the store are not those of the run."""
        if self._stamp != self._expected:
            raise RunError("its Python or its code of the model differs from the run's")
        try:
            held = lease.is_held(self.store, self.token)
        except OSError as error:
            raise RunError(f"it cannot see the store {self.store.url} ({error})") from None
        if not held:
            raise RunError(f"it cannot see the store {self.store.url} as this run holds it; use shared storage")

    def program(self, phase: str) -> Walker:
        with self._lock:
            if phase not in self._programs:
                self._programs[phase] = Walker(self.problem, self.layout.grid[phase])
            return self._programs[phase]

    def run(self, task: Task) -> int:
        """Do a task, and return how many points of the grid it evaluated."""
        work = {"labels": self._labels, "inputs": self._inputs, "grid": self._grid}
        record = work.get(task[0].partition(".")[0], self._finish)(*task)
        records.write_record(self.store, task, record | {"stamp": self._stamp})
        return self.layout.points(task)

    def _labels(self, phase: str, number: int) -> Record:
        files: Files = {}
        whole = {axis: slice(0, length) for axis, length in self.problem.axes.items()}
        for array in self.layout.coordinates.values():
            if array.chunk_count == 1:
                files |= self._write_coordinate(array, whole)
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
            values = np.array([str(labels[place]) for place in values.astype(np.intp).ravel().tolist()], dtype=object)
        return array.write_chunk(self.store, window, values)

    def _grid(self, phase: str, number: int) -> Record:
        problem, walk = self.problem, self.layout.grid[phase]
        tiling = self.layout.tiling(walk.dims)
        window = tiling.window(number)
        block = self.program(phase).run(window)
        files: Files = {}
        outputs = {}
        for name in walk.outputs:
            array, values = self.layout.outputs[name], block.values[name]
            if self.layout.tiling(array.dims).owns(window):
                scan = array.convert(values)
                outputs[name] = measure(values, scan, problem.quantities[name], problem.sampled)
                files |= array.write_chunk(self.store, window, scan.stored)
        for name, partial in block.partials.items():
            files |= write_sealed(self.store, self._partial_key(name, number), _packed(partial))
        repeats = math.prod(problem.axes.values()) // tiling.points
        undefined = [[*cause, count * repeats] for cause, count in block.undefined.items()]
        return {"files": files, "outputs": outputs, "undefined": undefined}

    def _partial_key(self, reduction: str, number: int) -> str:
        return f"{WINNERS}/{[each.name for each in self.layout.reductions.values()].index(reduction)}/{number}"

    def _merged(self, reduction: Reduction, window: Window) -> Partial:
        """The partial results of every chunk that shares this window of the remaining axes, merged."""
        tiling, merger = self.layout.tiling(reduction.walked), reduction.merger()
        places = [
            (place,) if dim in reduction.remaining else range(count)
            for dim, count, place in zip(tiling.dims, tiling.counts, tiling.place(window), strict=True)
        ]
        for place in product(*places):
            key = self._partial_key(reduction.name, int(np.ravel_multi_index(place, tiling.counts)) if place else 0)
            data = read_sealed(self.store, key)
            if data is None:
                raise RunError(f"{key} in {self.store.name} is missing or damaged")
            merger.add(_unpacked(bytes(data)))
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


def _packed(arrays: Mapping[str, Any]) -> bytes:
    """A line of JSON with each array's type and shape, then their bytes."""
    header = json.dumps({name: [array.dtype.str, array.shape] for name, array in arrays.items()})
    return b"".join([header.encode(), b"\n", *(array.tobytes() for array in arrays.values())])


def _unpacked(data: bytes) -> dict[str, Any]:
    header, _, body = data.partition(b"\n")
    arrays, start = {}, 0
    for name, (dtype, shape) in json.loads(header).items():
        arrays[name] = np.frombuffer(body, dtype, math.prod(shape), start).reshape(shape)
        start += arrays[name].nbytes
    return arrays


def _rebuilt(problem: Problem, chunks: Mapping[str, int], store: Store, token: str, expected: str) -> Job:
    job = Job(Layout(problem, chunks), store, token)
    job._expected = expected
    return job
