"""A `[best.NAME]` that names statistics: once they are known, it is an ordinary search over the other axes."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from sweep._counts import add_counts
from sweep.engine import plan
from sweep.search import walker
from sweep.search.reduction import Finished, Merger, Partial, Variable
from sweep.search.statistics import sums
from sweep.search.statistics.results import Statistics
from sweep.study.problem import Best, Problem
from sweep.study.statistics import MOMENTS, other_axes
from sweep.study.values import Listed, Values, Window


class SearchOverStatistics:
    """It is fed the same sums as the statistics, and one task does all of it."""

    section = "best"

    def __init__(self, problem: Problem, statistics: Statistics, best: Best) -> None:
        assert problem.over_statistics
        self._problem, self._statistics = problem, statistics
        self._searched = replace(problem.over_statistics, best=(best,))
        (self._search,) = walker.reductions(self._searched)
        self.name, self.remaining, self.walked = best.name, statistics.remaining, statistics.walked

    def variables(self) -> dict[str, Variable]:
        found = self._search.variables()
        for variable in found.values():  # to the search a statistic is an input, so it cannot tell what that rests on
            variable.attrs.pop("independent_of", None)
        return found

    def lengths(self, counts: Mapping[str, Any]) -> dict[str, int]:
        return self._search.lengths(counts)

    def labels(self) -> dict[str, list[str]]:
        return {}

    def attributes(self, counts: Mapping[str, Any]) -> dict[str, str]:
        return self._search.attributes(counts)

    def merger(self) -> sums.Tree:
        return sums.Tree()

    def tasks(self, tiling: plan.Tiling) -> int:
        return 1

    def finish(self, tiling: plan.Tiling, number: int, merged: Callable[[Window], Partial]) -> Finished:
        problem = replace(self._searched, implied={**self._searched.implied, **self._known(tiling, merged)})
        (search,), (walk,) = walker.reductions(problem), plan.passes(problem)
        grid, slices = (plan.Tiling(problem.axes, tiling.chunks, dims) for dims in (walk.dims, search.remaining))
        program, mergers = walker.Walker(problem, walk), dict[tuple[int, ...], Merger]()
        for window in map(grid.window, range(grid.count)):
            mergers.setdefault(slices.index(window), search.merger()).add(program.run(window).partials[self.name])
        whole = Finished([])
        for task in range(search.tasks(slices)):
            part = search.finish(slices, task, lambda window: mergers.pop(slices.index(window)).result())
            whole.pieces.extend(part.pieces)
            add_counts(whole.counts, part.counts)
        return whole

    def _known(self, tiling: plan.Tiling, merged: Callable[[Window], Partial]) -> dict[str, Values]:
        """Every statistic, as an input."""
        problem, known = self._problem, dict[str, Listed]()
        for window in map(tiling.window, range(tiling.count)):
            for statistic, values, _ in self._statistics.of_window(merged(window), window):
                dims = other_axes(problem, statistic)
                for ending in MOMENTS:
                    if (name := f"{statistic.name}_{ending}") not in known:
                        known[name] = Listed(dims, np.empty([problem.axes[dim] for dim in dims]))
                    known[name].array[tuple(window[dim] for dim in dims)] = values[ending]
        return dict(known)
