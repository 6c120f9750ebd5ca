"""Recompute a few of a cube's numbers, where its identity alone cannot show that they would come out the same."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep._errors import InputError
from sweep.cube import partials, records
from sweep.cube.arrays import read_sealed
from sweep.cube.audit import Audit
from sweep.cube.manifest import Manifest
from sweep.cube.store import Store
from sweep.engine import plan
from sweep.engine.points import Points
from sweep.runs.layout import Layout
from sweep.study.problem import Best
from sweep.study.values import Array, Indices, Window

_CHUNKS, _POINTS = 8, 1024
_TOLERANCE = 1e-6
"""Far above what tuning a kernel or storing as float32 may change, and far below a misread unit."""
_LONGEST_STRETCH = 1 << 16
Index = dict[str, Indices]


class SpotCheck:
    """`layout` is the problem's with the cube's chunks."""

    def __init__(self, layout: Layout, store: Store, old: Manifest) -> None:
        self._layout, self._problem, self._store, self._old = layout, layout.problem, store, old
        self._arrays = {array.name: array for array in old.stored}
        self._points: dict[tuple[str, ...], Points] = {}
        self._random = np.random.default_rng(0)

    def run(self, audit: Audit) -> None:
        """Raise InputError if a number differs."""
        for phase in (phase for phase in audit.total if phase.startswith("grid")):
            done = sorted(task for task in audit.done if task[0] == phase)
            chosen = [done[round(k)] for k in np.linspace(0, len(done) - 1, min(len(done), _CHUNKS))]
            for task, record in records.read_records(self._store, chosen, self._old.stamp):
                for name in self._differing(task, record) if record else ():
                    release = self._old.part("versions")["rotorsweep"]
                    raise InputError(
                        f"{self._store.name} cannot be kept: {name} now comes out otherwise than rotorsweep {release} "
                        "stored it. Either the model has changed, or the reading of an expression has been corrected. "
                        "The cube still opens. Use --overwrite to compute it anew, or choose another path"
                    )

    def _differing(self, task: records.Task, record: records.Record) -> Iterator[str]:
        for key in record["files"]:
            name, _, *index = key.split("/")
            if name in self._problem.outputs and not self._same_chunk(name, list(map(int, index))):
                yield f"'{name}'"
        walk = self._layout.grid.get(task[0])
        by_first_release = "task" not in record
        if walk and by_first_release and self._layout.tasks == self._old.part("tasks"):
            window = self._layout.tiling(walk.dims).window(task[1])
            for best in walk.best:
                number = self._problem.best.index(best)
                if partials.key_of(number, task[1]) not in record["files"]:
                    continue
                try:
                    partial = partials.read(self._store, number, task[1])
                except ValueError:  # the earliest cubes hold them in another form
                    continue
                if not self._same_winners(best, window, partial):
                    yield f"best.{best.name}"

    def _evaluate(self, names: tuple[str, ...], index: Index, count: int) -> list[Array]:
        if names not in self._points:
            self._points[names] = Points(self._problem, names)
        everywhere = {axis: index.get(axis, np.zeros(count, np.int64)) for axis in self._problem.axes}
        values = self._points[names](self._points[names].inputs(everywhere), count)
        return [values[name] for name in names]

    def _sample(self, window: Window) -> tuple[Index, int]:
        """Every point of a small box, or some of a large one."""
        lengths = [min(part.stop - part.start, _LONGEST_STRETCH) for part in window.values()]
        size = math.prod(lengths)
        numbers = np.arange(size) if size <= _POINTS else self._random.integers(size, size=_POINTS)
        along = np.unravel_index(numbers, lengths or [1])
        return {axis: part.start + at for (axis, part), at in zip(window.items(), along, strict=False)}, len(numbers)

    def _same_chunk(self, name: str, chunk: list[int]) -> bool:
        array, data = self._arrays[name], read_sealed(self._store, self._arrays[name].key(chunk))
        if data is None or not all(formula.compiled for formula in self._problem.graph.formulas([name])):
            return True
        spans = zip(array.dims, chunk, array.chunks, array.shape, strict=True)
        window = {dim: slice(k * size, min((k + 1) * size, length)) for dim, k, size, length in spans}
        index, count = self._sample(window)
        values = array.unpack(np.frombuffer(data, np.uint8))
        stored = array.decode(np.asarray(values[tuple(index[dim] - window[dim].start for dim in array.dims)]))
        return _close(self._evaluate((name,), index, count)[0], stored)

    def _same_winners(self, best: Best, window: Window, partial: Mapping[str, NDArray[Any]]) -> bool:
        """Release 1.0.0 kept each chunk's own winners. They must score as they did, and no other design beat them."""
        axes, remaining = self._problem.axes, plan.remaining(self._problem, best)
        shape = [window[axis].stop - window[axis].start for axis in remaining]
        signs = np.array([[-1.0 if goal.maximize else 1.0] for goal in best.objectives])
        names, found = tuple(goal.score for goal in best.objectives), partial["place"] >= 0
        slices = partial.get("slice", np.arange(len(found)))[found]
        scores = partial["score"].reshape(len(names), -1)[:, found]
        if len(slices):
            searched = np.unravel_index(partial["place"][found][:_POINTS], [axes[axis] for axis in best.over])
            index = dict(zip(best.over, searched, strict=True))
            for axis, at in zip(remaining, np.unravel_index(slices[:_POINTS], shape or [1]), strict=False):
                index[axis] = at + window[axis].start
            if not _close(signs * self._evaluate(names, index, min(len(slices), _POINTS)), scores[:, :_POINTS]):
                return False
        index, count = self._sample(window)
        rivals = signs * self._evaluate(names, index, count)
        homes = np.ravel_multi_index([index[a] - window[a].start for a in remaining], shape) if shape else [0] * count
        with np.errstate(invalid="ignore"):
            limits = np.where(np.isfinite(rivals), rivals + _TOLERANCE * abs(rivals), rivals)
        return all(
            np.all(scores[:, slices == homes[k]] <= limits[:, k, None], axis=0).any()
            for k in np.flatnonzero(np.isfinite(rivals).all(axis=0))
        )


def _close(computed: Array, stored: NDArray[Any]) -> bool:
    """A value near zero is measured against the largest beside it, since it may be the difference of such."""
    scale = np.max(abs(computed), axis=-1, keepdims=True, where=np.isfinite(computed), initial=0)
    return bool(np.isclose(stored, computed, _TOLERANCE, 1e-9 * scale + 1e-37, equal_nan=True).all())
