"""From the sums over all the draws to the variables that are stored."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from sweep.engine import plan
from sweep.engine.attributes import attributes, independence
from sweep.search.reduction import Finished, Partial, Variable
from sweep.search.statistics import indices, sums
from sweep.search.statistics.gather import NAME
from sweep.study.problem import Problem, Statistic
from sweep.study.sample import AXIS
from sweep.study.statistics import FACTOR, INDICES, factors, other_axes, quantities
from sweep.study.values import Array, Window

_TAIL = 0.025


class Statistics:
    """All of a study's statistics, as one reduction."""

    name, section = NAME, "statistics"

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.walked = next(walk.dims for walk in plan.passes(problem) if walk.sampled)
        self.remaining = tuple(axis for axis in self.walked if axis != AXIS)

    def variables(self) -> dict[str, Variable]:
        found = {}
        for statistic in self._problem.statistics:
            stored, model = quantities(self._problem, statistic), self._problem.model.copy()
            model.declare(*stored.values())
            described, dims = replace(self._problem, model=model), other_axes(self._problem, statistic)
            for ending, quantity in stored.items():
                attrs = attributes(described, quantity.name) | {"statistic": statistic.name, "of": statistic.text}
                attrs |= independence(self._problem, [statistic.of])
                found[quantity.name] = Variable(dims + (FACTOR,) * (ending in INDICES), "real", attrs)
        return found

    def labels(self) -> dict[str, list[str]]:
        varied = any(statistic.sensitivity for statistic in self._problem.statistics)
        return {FACTOR: list(factors(self._problem))} if varied else {}

    def lengths(self, counts: Mapping[str, Any]) -> dict[str, int]:
        return {dim: len(labels) for dim, labels in self.labels().items()}

    def attributes(self, counts: Mapping[str, Any]) -> dict[str, str]:
        return {f"{name}_undefined": f"{count} draws" for name, count in counts.get("undefined", {}).items() if count}

    def merger(self) -> sums.Tree:
        return sums.Tree()

    def tasks(self, tiling: plan.Tiling) -> int:
        return tiling.count

    def finish(self, tiling: plan.Tiling, number: int, merged: Callable[[Window], Partial]) -> Finished:
        window, pieces, undefined = tiling.window(number), [], Counter[str]()
        box = window | {dim: slice(0, length) for dim, length in self.lengths({}).items()}
        for statistic, values, count in self.of_window(merged(window), window):
            pieces.append((box, {f"{statistic.name}_{ending}": array for ending, array in values.items()}))
            undefined[statistic.name] = count
        return Finished(list(pieces), {"undefined": dict(undefined)})

    def of_window(self, merged: Partial, window: Window) -> Iterator[tuple[Statistic, dict[str, Array], int]]:
        """Each statistic that this window is the first to hold: its values by ending, and its undefined draws."""
        problem = self._problem
        for statistic in problem.statistics:
            dims = other_axes(problem, statistic)
            if all(window[axis].start == 0 for axis in self.remaining if axis not in dims):
                total = sums.total(merged, statistic.name)
                total = total.reshape(len(total), *(window[dim].stop - window[dim].start for dim in dims))
                yield statistic, _values(problem, statistic, total), int(total[sums.UNDEFINED].sum())


def _values(problem: Problem, statistic: Statistic, total: Array) -> dict[str, Array]:
    from scipy.special import stdtrit

    count, of = problem.axes[AXIS], problem.quantities[statistic.of]
    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        mean, deviation = total[sums.MEAN], np.sqrt(total[sums.SQUARES] / (count - 1))
        margin = stdtrit(count - 1, 1 - _TAIL) * deviation / np.sqrt(count)
        low, high = mean - margin, mean + margin
        if AXIS not in problem.dims[of.name]:
            low = high = mean
        elif not of.unit:  # whatever is only ever 0 or 1 is an event, though it be declared a number
            ones, undefined = total[sums.ONES], total[sums.UNDEFINED]
            event = total[sums.ZEROS] + ones + undefined == count
            mean = np.where(event & (undefined == 0), ones / count, mean)
            low, high = np.where(event, _probability(ones, ones + undefined, count), [low, high])
        found = {"mean": mean, "std": deviation, "low": low, "high": high}
        found |= indices.estimates(total[sums.TERMS :]) if statistic.sensitivity else {}
    return {ending: np.asarray(array) for ending, array in found.items()}


def _probability(least: Array, most: Array, count: int) -> list[Array]:
    """Clopper and Pearson's interval for an event that happened in between `least` and `most` of `count` draws."""
    from scipy.special import betaincinv

    low = np.where(least > 0, betaincinv(least, count - least + 1, _TAIL), 0.0)
    return [low, np.where(most < count, betaincinv(most + 1, count - most, 1 - _TAIL), 1.0)]
