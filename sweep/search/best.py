"""One `[best.NAME]`, as a reduction."""

import json
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from sweep._messages import listed, warn
from sweep.engine import plan
from sweep.search import notes, winners
from sweep.search.indexing import strides_of
from sweep.search.merge import Merger
from sweep.search.reduction import Finished, Partial, Variable
from sweep.search.refine.landscape import is_solvable
from sweep.study.best import movable, ranges, stock_sizes
from sweep.study.problem import Best, Problem
from sweep.study.values import Indices, Window

_MOST_RUNS = 4096
"""Of designs outside one theory, that a summary lists."""


class Search:
    section = "best"

    def __init__(self, problem: Problem, best: Best, walked: plan.Dims) -> None:
        self._problem, self._best, self._is_front = problem, best, len(best.objectives) > 1
        self.name, self.remaining, self.walked = best.name, plan.remaining(problem, best), walked
        self._points = math.prod(problem.axes[dim] for dim in walked if dim in best.over)
        self._warned: set[str] = set()

    @cached_property
    def _winners(self) -> winners.Winners:
        return winners.Winners(self._problem, self._best)

    def variables(self) -> dict[str, Variable]:
        return winners.variables(self._problem, self._best)

    def lengths(self, counts: Mapping[str, Any]) -> dict[str, int]:
        return {self.name: counts.get("length", 0)} if self._is_front else {}

    def labels(self) -> dict[str, list[str]]:
        return {}

    def attributes(self, counts: Mapping[str, Any]) -> dict[str, str]:
        texts = {"outside_theory": "; ".join(notes.outside_theory(counts)), "pruned": notes.pruned(counts)}
        return {f"{self.name}_{key}": text for key, text in texts.items() if text}

    def merger(self) -> Merger:
        return Merger(self._best)

    def tasks(self, tiling: plan.Tiling) -> int:
        """A front's length is known only once all its slices are merged, so one task does them all."""
        return 1 if self._is_front else tiling.count

    def finish(self, tiling: plan.Tiling, number: int, merged: Callable[[Window], Partial]) -> Finished:
        pieces: list[tuple[Window, winners.Designs]] = []
        counts = Counter[str]()
        for window in map(tiling.window, range(tiling.count) if self._is_front else [number]):
            partial = merged(window)
            found = self._winners.designs(partial, window)
            counts.update(found.counts)
            if "skipped" in partial:
                counts.update(skipped=int(partial["skipped"].sum()), searched=found.counts["slices"] * self._points)
            if self._is_front:
                length = found.values[f"{self.name}_on_edge"].shape[-1]
                window[self.name] = slice(0, length)
                counts["length"] = max(counts["length"], length)
            pieces.append((window, found))
        self._warn_of_lists(counts)
        if counts["infeasible"] and not self._best.refine:
            self._warn_of_equalities()
        outside = self._outside(pieces, self.lengths(counts), max(_MOST_RUNS // self.tasks(tiling), 4))
        return Finished([(window, found.values) for window, found in pieces], {**counts, **outside})

    def _outside(
        self, pieces: Sequence[tuple[Window, winners.Designs]], front: Mapping[str, int], most_runs: int
    ) -> dict[str, Any]:
        """The counts of the designs that lie outside a theory."""
        lengths = {**{dim: self._problem.axes[dim] for dim in self.remaining}, **front}
        designs = defaultdict[str, list[Indices]](list)
        for window, found in pieces:
            for flag, false in found.outside.items():
                index = np.argwhere(false) + [window[dim].start for dim in lengths]
                flat = index.astype(np.int64) @ np.array(list(strides_of(lengths).values()), np.int64)
                designs[notes.failure_text(self._problem.quantities[flag])].append(flat)
        joined = {text: np.concatenate(parts) for text, parts in designs.items()}
        counts = {text: len(flat) for text, flat in joined.items()}
        runs = {text: notes.runs_of(flat, most_runs) for text, flat in joined.items()}
        return {"outside": counts, "outside_at": runs} if joined else {}

    def _warn_of_equalities(self) -> None:
        real = [name for name, span in ranges(self._problem, self._best).items() if span.real]
        if "==" not in self._warned and any(is_solvable(self._problem, each, real) for each in self._best.conditions):
            self._warned.add("==")
            repair = "give it a tolerance" if self._is_front else "add refine = true, or give it a tolerance"
            warn(f"best.{self.name}.where: a point of the grid seldom meets an equality exactly; {repair}")

    def _warn_of_lists(self, counts: Mapping[str, int]) -> None:
        names = [name for name in notes.by_input(counts, "off_list") if name not in self._warned]
        if not names:
            return
        self._warned.update(names)
        lists = stock_sizes(self._problem, self._best)
        others = [name for name in movable(self._problem, self._best) if name not in lists]
        keep = f"refine = {json.dumps(others, ensure_ascii=False)}" if others else "refine = false"
        warn(
            f"best.{self.name}.refine: {listed(names)} moved off the values listed; to keep to those, write {keep}. "
            "If any value will do, give a range, or name the input in refine"
        )
