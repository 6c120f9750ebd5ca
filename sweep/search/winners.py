"""Turn the merged winners of a `[best.NAME]` into the variables that are stored."""

import math
from collections import Counter
from collections.abc import Mapping
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from sweep.engine.attributes import attributes
from sweep.engine.plan import remaining
from sweep.engine.points import Points, pick
from sweep.search.reduction import Variable
from sweep.search.refine import Refiner
from sweep.study.best import ranges, stored
from sweep.study.problem import Best, Problem
from sweep.study.values import Array, Indices, Window

_BATCH = 1 << 15
_MOST_MEANINGS = 1000
_EDGE = 1e-7
"""A refined optimum this near to a bound, as a share of the range, is on it."""


def variables(problem: Problem, best: Best) -> dict[str, Variable]:
    """What `designs` gives, in the order of a table's columns."""
    slices = remaining(problem, best)
    dims = slices + (best.name,) * (len(best.objectives) > 1)
    goals = ["maximize" if objective.maximize else "minimize" for objective in best.objectives]
    found = {}
    for number, (variable, name) in enumerate(stored(problem, best).items()):
        attrs = attributes(problem, name) | {"best": best.name}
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


class _Winners:
    """Evaluates winners, from any number of threads."""

    def __init__(self, problem: Problem, best: Best) -> None:
        self._stored = stored(problem, best)
        self._coordinates = {**problem.indexes, **{n: v for n, v in problem.given.items() if v.dims}}
        self._computed = [n for n in self._stored.values() if n not in self._coordinates and n not in problem.axes]
        self._points = Points(problem, self._computed)
        self._ranges = ranges(problem, best)
        self._refiner = Refiner(problem, best) if best.refine else None

    def __call__(self, index: Mapping[str, Indices]) -> tuple[dict[str, Array], dict[str, NDArray[np.bool_]]]:
        """The variables of the winners at these points of the grid, and which lie on the edge of each axis."""
        moved = self._refiner(index) if self._refiner else {}
        values = {axis: place.astype(np.float64) for axis, place in index.items()}
        values |= {n: pick(self._coordinates[n], index) for n in self._stored.values() if n in self._coordinates}
        values |= self._points(self._points.inputs(index) | moved, len(next(iter(index.values())))) | moved
        edges = {}
        for axis, span in self._ranges.items():
            share, near = span.share(values[axis]), _EDGE if axis in moved else 0.0
            edges[axis] = (share <= near) | (share >= 1 - near)
        return {variable: values[name] for variable, name in self._stored.items()}, edges


_winners: WeakKeyDictionary[Problem, dict[Best, _Winners]] = WeakKeyDictionary()


def designs(
    problem: Problem, best: Best, merged: Mapping[str, NDArray[Any]], window: Window
) -> tuple[dict[str, Array], dict[str, int]]:
    """Each of `variables` over one window of the remaining axes, and counts that add up over the windows.

    The counts are of `slices`, of those that are `infeasible`, of winning `designs`, of those `on_edge`, and of those
    on the edge of each axis (`on_edge.AXIS`). A front's last dimension is as long as the window's longest front.
    """
    known = _winners.setdefault(problem, {})
    winners = known.get(best) or known.setdefault(best, _Winners(problem, best))
    lengths = {axis: window[axis].stop - window[axis].start for axis in remaining(problem, best)}
    shape = full = tuple(lengths.values())
    if len(best.objectives) > 1:
        # Along the front the first objective rises, whether it is minimised or maximised.
        keys = -merged["score"] if best.objectives[0].maximize else merged["score"]
        order = np.lexsort((*keys[::-1], merged["slice"]))
        slices, places = merged["slice"][order], merged["place"][order]
        sizes = np.bincount(slices, minlength=math.prod(shape))
        full, rank = (*shape, int(sizes.max())), np.arange(len(slices)) - (np.cumsum(sizes) - sizes)[slices]
        cells = slices * full[-1] + rank
        feasible = sizes > 0
    else:
        feasible = merged["place"] >= 0
        cells = slices = np.flatnonzero(feasible)
        places = merged["place"][slices]
    on_edge = f"{best.name}_on_edge"
    arrays = {name: np.full(math.prod(full), np.nan) for name in (*stored(problem, best), on_edge)}
    counts = Counter(slices=feasible.size, infeasible=int(np.sum(~feasible)), designs=len(places), on_edge=0)
    for start in range(0, len(places), _BATCH):
        part = slice(start, start + _BATCH)
        index = dict(zip(best.over, np.unravel_index(places[part], [problem.axes[a] for a in best.over]), strict=True))
        for axis, place in zip(lengths, np.unravel_index(slices[part], shape or (1,)), strict=False):
            index[axis] = place + window[axis].start
        values, edges = winners(index)
        values[on_edge] = np.any([np.zeros(len(cells[part]), bool), *edges.values()], axis=0)
        for name, array in values.items():
            arrays[name][cells[part]] = array
        counts.update({f"on_edge.{axis}": int(edge.sum()) for axis, edge in edges.items() if edge.any()})
        counts["on_edge"] += int(values[on_edge].sum())
    shaped = {name: array.reshape(full) for name, array in arrays.items()}
    return shaped | {f"{best.name}_feasible": feasible.astype(np.float64).reshape(shape)}, dict(counts)
