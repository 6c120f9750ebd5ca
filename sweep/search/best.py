"""One `[best.NAME]`, as a reduction."""

from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any

from sweep.engine import plan
from sweep.search import winners
from sweep.search.merge import Merger
from sweep.search.reduction import Finished, Partial, Variable
from sweep.study.problem import Best, Problem
from sweep.study.values import Window


class Search:
    section = "best"

    def __init__(self, problem: Problem, best: Best, walked: plan.Dims) -> None:
        self._problem, self._best, self._is_front = problem, best, len(best.objectives) > 1
        self.name, self.remaining, self.walked = best.name, plan.remaining(problem, best), walked

    def variables(self) -> dict[str, Variable]:
        return winners.variables(self._problem, self._best)

    def lengths(self, counts: Mapping[str, Any]) -> dict[str, int]:
        return {self.name: counts.get("length", 0)} if self._is_front else {}

    def labels(self) -> dict[str, list[str]]:
        return {}

    def merger(self) -> Merger:
        return Merger(self._best)

    def tasks(self, tiling: plan.Tiling) -> int:
        """A front's length is known only once all its slices are merged, so one task does them all."""
        return 1 if self._is_front else tiling.count

    def finish(self, tiling: plan.Tiling, number: int, merged: Callable[[Window], Partial]) -> Finished:
        pieces, counts = [], Counter[str]()
        for window in map(tiling.window, range(tiling.count) if self._is_front else [number]):
            values, found = winners.designs(self._problem, self._best, merged(window), window)
            counts.update(found)
            if self._is_front:
                length = values[f"{self.name}_on_edge"].shape[-1]
                window[self.name] = slice(0, length)
                counts["length"] = max(counts["length"], length)
            pieces.append((window, values))
        return Finished(list(pieces), dict(counts))
