"""One `[best.NAME]` carried out in memory."""

from collections.abc import Mapping

import numpy as np

from sweep.engine import designs, plan, reduce
from sweep.engine.threads import run_tasks
from sweep.study.problem import Best, Problem
from sweep.study.values import Array, Window


class Search:
    def __init__(self, problem: Problem, best: Best, chunks: Mapping[str, int]) -> None:
        self._problem, self._best = problem, best
        self._tiling = plan.Tiling(problem.axes, chunks, plan.remaining(problem, best))
        self._mergers: dict[tuple[int, ...], reduce.Merger] = {}

    def add(self, values: Mapping[str, Array], window: Window) -> None:
        """Take in one evaluated box of the grid, from any thread."""
        merger = self._mergers.setdefault(self._tiling.place(window), reduce.Merger(self._best))
        merger.add(reduce.reduce_chunk(self._problem, self._best, values, window))

    def finish(self, workers: int) -> dict[str, Array]:
        """Each of `designs.variables`. A front is padded with NaN to the length of the longest."""
        problem, best, tiling = self._problem, self._best, self._tiling
        lengths = dict(problem.axes)
        if len(best.objectives) > 1:
            fronts = (merger.result()["slice"] for merger in self._mergers.values())
            lengths[best.name] = max(int(np.bincount(slices, minlength=1).max()) for slices in fronts)
        arrays = {
            name: np.full([lengths[dim] for dim in variable.dims], np.nan)
            for name, variable in designs.variables(problem, best).items()
        }

        def fill(number: int) -> None:
            window = tiling.window(number)
            merged = self._mergers.pop(tiling.place(window)).result()
            box = tuple(window[dim] for dim in tiling.dims)
            for name, part in designs.designs(problem, best, merged, window)[0].items():
                arrays[name][(*box, *map(slice, part.shape[len(box) :]))] = part

        run_tasks(fill, range(tiling.count), workers, lambda _: None)
        return arrays
