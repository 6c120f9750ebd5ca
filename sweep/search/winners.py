"""Turn the merged winners of a `[best.NAME]` into the variables that are stored."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sweep.engine.attributes import attributes, independence
from sweep.engine.plan import remaining
from sweep.engine.points import Points, pick
from sweep.search import pareto
from sweep.search.reduction import Partial, Variable
from sweep.search.refine import Refiner
from sweep.study.best import movable, ranges, stock_sizes, stored
from sweep.study.problem import Best, Problem
from sweep.study.values import Array, Indices, Window
from sweep.study.wanted import flags_for

_BATCH = 1 << 15
_MOST_MEANINGS = 1000
_EDGE = 1e-7
"""A refined optimum this near to a bound, as a fraction of the range, is on it."""


def variables(problem: Problem, best: Best) -> dict[str, Variable]:
    """What a search stores, in the order of a table's columns."""
    slices = remaining(problem, best)
    dims = slices + (best.name,) * (len(best.objectives) > 1)
    goals = ["maximize" if objective.maximize else "minimize" for objective in best.objectives]
    found = {}
    for number, (variable, name) in enumerate(stored(problem, best).items()):
        attrs = attributes(problem, name) | {"best": best.name}
        attrs |= independence(problem, [name, *(objective.score for objective in best.objectives)])
        attrs["quantity"] = variable.removeprefix(f"{best.name}_") if name.startswith("_") else name
        if number < len(goals):
            attrs["goal"] = goals[number]
        if name in problem.labels:
            labels = [str(label) for label in problem.labels[name]]
            attrs |= {"kind": "category", "labels": labels}
            if len(labels) <= _MOST_MEANINGS:
                attrs["flag_values"] = list(range(len(labels)))
                attrs["flag_meanings"] = " ".join("_".join(label.split()) or "_" for label in labels)
        elif "kind" not in attrs:
            attrs["kind"] = "real" if name in problem.indexes else "integer"
        found[variable] = Variable(dims, attrs["kind"], attrs)
    flag = {"kind": "flag", "flag_values": [0, 1], "flag_meanings": "false true", "best": best.name}
    for name, span, text in (
        ("feasible", slices, "some design is feasible"),
        ("on_edge", dims, "on the edge of the swept range"),
    ):
        found[f"{best.name}_{name}"] = Variable(span, "flag", flag | {"long_name": text, "quantity": name})
    return found


@dataclass
class Designs:
    """The winners of one window of the remaining axes."""

    values: dict[str, Array]
    """Each of `variables`. A front's last dimension is as long as the window's longest front."""
    counts: Counter[str]
    """They add up over the windows; `notes` explains them."""
    outside: dict[str, NDArray[np.bool_]]
    """For each flag of validity that is false for some design: which they are."""


class Winners:
    """Evaluates the winners of a search, from any number of threads."""

    def __init__(self, problem: Problem, best: Best) -> None:
        self._problem, self._best, self._stored = problem, best, stored(problem, best)
        self._coordinates = {**problem.indexes, **{n: v for n, v in problem.given.items() if v.dims}}
        self._flags = flags_for(problem, [*(objective.score for objective in best.objectives), *best.report])
        computed = [name for name in self._stored.values() if name not in {*self._coordinates, *problem.axes}]
        self._points = Points(problem, dict.fromkeys([*computed, *self._flags]))
        self._ranges, self._stock_sizes = ranges(problem, best), stock_sizes(problem, best)
        self._refiner = Refiner(problem, best) if movable(problem, best) else None

    def designs(self, merged: Partial, window: Window) -> Designs:
        """From the merged partial results of a window."""
        best = self._best
        box = {axis: window[axis] for axis in remaining(self._problem, best)}
        shape = full = tuple(part.stop - part.start for part in box.values())
        moved: dict[str, Array] = {}
        if len(best.objectives) > 1:
            slices, designs, ranks = self._along_front(merged)
            full = (*shape, int(ranks.max(initial=-1)) + 1)
            cells = slices * full[-1] + ranks
        else:
            slices, designs, moved = self._one_each(merged, box)
            cells = slices
        feasible = np.zeros(math.prod(shape))
        feasible[slices] = 1
        counts = Counter(slices=feasible.size, infeasible=int(np.sum(feasible == 0)), designs=len(designs), on_edge=0)
        found = Designs({name: np.full(full, np.nan) for name in (*self._stored, f"{best.name}_on_edge")}, counts, {})
        searched = {axis: slice(0, self._problem.axes[axis]) for axis in best.over}
        for first in range(0, len(designs), _BATCH):
            part = slice(first, first + _BATCH)
            index = _unravel(slices[part], box) | _unravel(designs[part], searched)
            self._fill(found, cells[part], index, {name: values[part] for name, values in moved.items()})
        found.values[f"{best.name}_feasible"] = feasible.reshape(shape)
        return found

    def _one_each(self, merged: Partial, box: Window) -> tuple[Indices, Indices, dict[str, Array]]:
        """The slices that have a winner, its point of the searched axes, and the inputs that refinement has set."""
        designs, moved = merged["place"], dict[str, Array]()
        if self._refiner:
            refined = self._refiner(_unravel(np.arange(len(designs)), box), designs)
            designs, moved = refined.designs, refined.moved
        slices = np.flatnonzero(designs >= 0)
        return slices, designs[slices], {name: values[slices] for name, values in moved.items()}

    def _along_front(self, merged: Partial) -> tuple[Indices, Indices, Indices]:
        """Each design's slice, point and rank. Along a front the first objective rises, even if it is maximised."""
        kept = pareto.front_but_for_rounding(merged["slice"], merged["score"], merged["place"])
        keys = merged["score"].take(kept, axis=1) * (-1 if self._best.objectives[0].maximize else 1)
        order = kept[np.lexsort((*keys[-2::-1], merged["slice"][kept]))]  # no two tie in all scores but the last
        slices = merged["slice"][order]
        return slices, merged["place"][order], np.arange(len(slices)) - np.searchsorted(slices, slices)

    def _fill(self, found: Designs, cells: Indices, index: Mapping[str, Indices], moved: Mapping[str, Array]) -> None:
        """Evaluate the designs at these points of the grid, and enter them in these flat cells of the variables."""
        values = {axis: each.astype(np.float64) for axis, each in index.items()}
        values |= {n: pick(self._coordinates[n], index) for n in self._stored.values() if n in self._coordinates}
        values |= {**self._points({**self._points.inputs(index), **moved}, len(cells)), **moved}
        for variable, name in self._stored.items():
            found.values[variable].put(cells, values[name])
        on_edge = np.zeros(len(cells), bool)
        for name, span in self._ranges.items():
            fraction, near = span.fraction(values[name]), _EDGE if name in moved else 0.0
            if (edge := (fraction <= near) | (fraction >= 1 - near)).any():
                found.counts[f"on_edge.{name}"] += int(edge.sum())
                on_edge |= edge
        found.counts["on_edge"] += int(on_edge.sum())
        edges = found.values[f"{self._best.name}_on_edge"]
        edges.put(cells, on_edge)
        for name, sizes in self._stock_sizes.items():
            if count := _count_off_list(values[name], np.sort(sizes)):
                found.counts[f"off_list.{name}"] += count
        for flag in self._flags:
            if (false := values[flag] == 0).any():
                found.outside.setdefault(flag, np.zeros(edges.shape, bool)).put(cells, false)


def _unravel(flat: Indices, box: Window) -> dict[str, Indices]:
    """The grid's indices of the points that have these flat indices in a box."""
    local = np.unravel_index(flat, [part.stop - part.start for part in box.values()]) if box else ()
    return {axis: index + part.start for (axis, part), index in zip(box.items(), local, strict=True)}


def _count_off_list(values: Array, sizes: Array) -> int:
    above = np.searchsorted(sizes, values).clip(1, len(sizes) - 1)
    return int(np.sum(~np.isclose(values, [sizes[above - 1], sizes[above]], rtol=1e-9, atol=0).any(axis=0)))
