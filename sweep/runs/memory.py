"""Compute a problem in memory."""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from sweep._counts import add_counts
from sweep._errors import InputError
from sweep.engine import plan
from sweep.engine.threads import count_workers, run_tasks
from sweep.search.reduction import Finished, Merger, Reduction
from sweep.search.walker import Walker, reductions
from sweep.study.problem import Problem
from sweep.study.values import Array, Window


@dataclass(frozen=True)
class Computed:
    values: dict[str, Array]
    """Each output over the axes that it depends on, and the variables of the reductions."""
    undefined: Counter[str]
    """The points left undefined, by cause."""
    counts: dict[str, dict[str, Any]]
    """What each reduction counted."""


def compute(
    problem: Problem, workers: int | None = 1, progress: Callable[[int, int], object] | None = None
) -> Computed:
    """Plain formulas use the current `Calls`."""
    workers, axes, walks = count_workers(workers), problem.axes, plan.passes(problem)
    _refuse_too_large(_size(problem))
    grid = _Grid(problem, plan.chunk_lengths(problem, walks, in_memory=workers))
    total, done = sum(grid.tiling(walk.dims).points for walk in walks), 0
    undefined: dict[tuple[str, str], int] = {}
    if progress:
        progress(done, total)
    for walk in walks:
        tiling, counts = grid.tiling(walk.dims), Counter[tuple[str, str]]()

        def count(result: tuple[int, Counter[tuple[str, str]]], counts: Counter[tuple[str, str]] = counts) -> None:
            nonlocal done
            done += result[0]
            counts.update(result[1])
            if progress:
                progress(done, total)

        run_tasks(partial(grid.fill, walk, Walker(problem, walk)), range(tiling.count), workers, count)
        undefined |= {key: count * (math.prod(axes.values()) // tiling.points) for key, count in counts.items()}
    values = {name: array.reshape([axes[dim] for dim in problem.dims[name]]) for name, array in grid.outputs.items()}
    for each in grid.gathered.values():
        values |= each.finish(workers)
    return Computed(values, by_cause(undefined), {name: each.counts for name, each in grid.gathered.items()})


class _Grid:
    """The outputs, each with a dimension for every axis, and the partial results of the reductions."""

    def __init__(self, problem: Problem, chunks: Mapping[str, int]) -> None:
        self._problem, self._chunks = problem, chunks
        self.outputs = {
            name: np.empty([length if axis in problem.dims[name] else 1 for axis, length in problem.axes.items()])
            for name in problem.outputs
        }
        self.gathered = {each.name: _Gathered(each, self.tiling(each.remaining)) for each in reductions(problem)}

    def tiling(self, dims: plan.Dims) -> plan.Tiling:
        return plan.Tiling(self._problem.axes, self._chunks, dims)

    def fill(self, walk: plan.Pass, walker: Walker, number: int) -> tuple[int, Counter[tuple[str, str]]]:
        """Evaluate one chunk. It returns the chunk's points, and those that were left undefined."""
        window, into = self.tiling(walk.dims).window(number), {}
        for name in walk.outputs:
            if self.tiling(dims := self._problem.dims[name]).owns(window):
                box: Any = (*(window[axis] if axis in dims else slice(None) for axis in self._problem.axes), ...)
                into[name] = self.outputs[name][box]
        walked = walker.run(window, into)
        for name, part in walked.partials.items():
            self.gathered[name].merger(window).add(part)
        return plan.points_in(window), walked.undefined


class _Gathered:
    """A reduction whose partial results are merged in memory as they come."""

    def __init__(self, reduction: Reduction, tiling: plan.Tiling) -> None:
        self._reduction, self._tiling = reduction, tiling
        self._mergers: dict[tuple[int, ...], Merger] = {}
        self.counts: dict[str, Any] = {}

    def merger(self, window: Window) -> Merger:
        return self._mergers.setdefault(self._tiling.index(window), self._reduction.merger())

    def finish(self, workers: int) -> dict[str, Array]:
        """Each of its variables. A front is padded with NaN to the length of the longest."""
        reduction, tiling, arrays = self._reduction, self._tiling, dict[str, Array]()
        variables = reduction.variables()

        def fill(finished: Finished) -> None:
            add_counts(self.counts, finished.counts)
            lengths = {**tiling.axes, **reduction.lengths(finished.counts)}
            for window, values in finished.pieces:
                for name, part in values.items():
                    dims = variables[name].dims
                    if name not in arrays:
                        arrays[name] = np.full([lengths[dim] for dim in dims], np.nan)
                    arrays[name][tuple(window.get(dim, slice(None)) for dim in dims)] = part

        def task(number: int) -> Finished:
            return reduction.finish(tiling, number, lambda window: self._mergers.pop(tiling.index(window)).result())

        run_tasks(task, range(reduction.tasks(tiling)), workers, fill)
        return arrays


def by_cause(undefined: dict[tuple[str, str], int]) -> Counter[str]:
    """Formulas that give the same cause fail at the same points, so the largest count stands for them all."""
    counts = Counter[str]()
    for (_, cause), count in sorted(undefined.items()):
        counts[cause] = max(counts[cause], count)
    return counts


def _size(problem: Problem) -> int:
    """The bytes of the result."""
    spans = [problem.dims[name] for name in problem.outputs]
    spans += [values.dims for values in plan.coordinates(problem).values()]
    for each in reductions(problem):  # its variables, and as much again as three of them while it is merged
        spans += [each.remaining] * (len(each.variables()) + 3)
    return 8 * sum(math.prod(problem.axes[dim] for dim in span) for span in spans)


def _refuse_too_large(size: int) -> None:
    if size < 1 << 28:
        return
    import psutil

    free = psutil.virtual_memory().available
    limit = Path("/sys/fs/cgroup/memory.max")
    if limit.exists() and (text := limit.read_text().strip()).isdigit():
        free = min(free, int(text))
    if hasattr(psutil, "RLIMIT_AS") and (cap := psutil.Process().rlimit(psutil.RLIMIT_AS)[0]) > 0:
        free = min(free, cap - psutil.Process().memory_info().vms)
    if size > 0.9 * free:
        raise InputError(
            f"the result needs {size / 2**30:,.1f} GiB of memory and {free / 2**30:,.1f} GiB is free; "
            "ask for fewer outputs or points, or store it with sweep.run"
        )
