"""A program: the compiled formulas behind some quantities, each run only over the axes it depends on."""

import math
import threading
from collections import Counter, OrderedDict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from sweep.engine.stage import Fold, Stage, addresses, storage_of
from sweep.model.declare import Formula
from sweep.study.problem import Problem
from sweep.study.values import Array, Window

_MEMO_BYTES = 96 << 20


@dataclass
class Block:
    values: dict[str, Array]
    """Each wanted quantity, with a dimension for every axis, of length 1 where it does not depend on that axis."""
    undefined: Counter[tuple[str, str]]
    """For each (formula's first output, cause): the points of the whole box that the formula left undefined."""


def group(problem: Problem, wanted: Iterable[str]) -> dict[tuple[str, ...], list[Formula]]:
    """The needed formulas by the axes they depend on. Fewer axes come first, which is an order that can run."""
    dims = problem.dims
    groups: dict[tuple[str, ...], list[Formula]] = {}
    for formula in problem.graph.formulas(wanted):
        groups.setdefault(dims[formula.outputs[0]], []).append(formula)
    return dict(sorted(groups.items(), key=lambda item: len(item[0])))


def kept(groups: Mapping[tuple[str, ...], Sequence[Formula]], wanted: Iterable[str]) -> set[str]:
    """The quantities that need an array: the wanted ones, and those that cross from one stage to another."""
    names = set(wanted)
    for formulas in groups.values():
        names |= {i for f in formulas for i in f.inputs} - {o for f in formulas for o in f.outputs}
    return names


def cause_of(formula: Formula) -> tuple[str, str]:
    return formula.outputs[0], formula.undefined or f"'{formula.outputs[0]}' has no real value"


class Program:
    """Evaluates boxes of a problem's grid, from any number of threads: some quantities, and the results of folds."""

    def __init__(self, problem: Problem, wanted: Iterable[str], folds: Sequence[Fold] = ()) -> None:
        self.problem, dims = problem, problem.dims
        wanted = list(wanted)
        self.wanted = [*wanted, *(name for fold in folds for name in fold.results)]
        groups = group(problem, [*wanted, *(fold.score for fold in folds)])
        keep = kept(groups, [*wanted, *(fold.score for fold in folds if fold.score in problem.sources)])
        self._stages = [
            Stage(span, groups.get(span, []), keep, problem.quantities, [f for f in folds if dims[f.score] == span])
            for span in dict.fromkeys([*groups, *(dims[fold.score] for fold in folds)])
        ]
        self._sources = {name: values for name, values in problem.sources.items() if name in keep}
        self._memo: OrderedDict[Hashable, tuple[dict[str, Array], list[int]]] = OrderedDict()
        self._memo_bytes = 0
        self._lock = threading.Lock()
        self._local = threading.local()

    def run(
        self, window: Window, into: Mapping[str, Array] | None = None, sources: Mapping[str, Array] | None = None
    ) -> Block:
        """Evaluate a box. The result is read-only, and valid until this thread's next call.

        into: arrays that receive some of the wanted quantities, shaped as in `Block.values`.
        sources: values to use in place of the problem's own, shaped as its `Values.block` would give them.
        """
        into, axes = into or {}, self.problem.axes
        lengths = {axis: window[axis].stop - window[axis].start for axis in axes}
        values: dict[str, Array] = {}
        for name, source in self._sources.items():
            array = sources[name] if sources and name in sources else source.block(window)
            array = np.require(array, np.float64, "A")
            if array.ndim > len(source.dims):
                values[storage_of(name)] = array = np.ascontiguousarray(array)
                array = addresses(array)
            values[name] = array.reshape([lengths[axis] if axis in source.dims else 1 for axis in axes])
        undefined = Counter[tuple[str, str]]()
        for stage in self._stages:
            shape = tuple(lengths[axis] if axis in stage.dims else 1 for axis in axes)
            # Another box needs this very result if the grid is cut along an axis that the stage does not depend on.
            shared = not sources and any(lengths[a] < axes[a] and a not in stage.dims for a in self._spanned)
            results, counts = (
                self._recall(stage, shape, values, window) if shared else self._compute(stage, shape, values, into)
            )
            values.update(results)
            for formula, count in zip(stage.formulas, counts, strict=True):
                if count:
                    undefined[cause_of(formula)] += count * (math.prod(lengths.values()) // math.prod(shape))
        for name, target in into.items():
            if values[name] is not target:
                target[...] = values[name]
        return Block({name: values[name] for name in self.wanted}, undefined)

    @property
    def _spanned(self) -> set[str]:
        return {axis for stage in self._stages for axis in stage.dims}

    def _compute(
        self, stage: Stage, shape: tuple[int, ...], values: Mapping[str, Array], into: Mapping[str, Array] | None
    ) -> tuple[dict[str, Array], list[int]]:
        """Run a stage: into this thread's reused arrays, or into fresh ones if `into` is None."""

        def space(name: str, shape: tuple[int, ...]) -> Array:
            if into is None:
                return np.empty(shape)
            size, buffers = math.prod(shape), vars(self._local)
            if name not in into and (name not in buffers or buffers[name].size < size):
                buffers[name] = np.empty(size)
            return into[name] if name in into else buffers[name][:size].reshape(shape)

        results = {name: space(name, shape) for name in stage.kept}
        for fold in stage.folds:
            results |= fold.start(shape)
        storage = {storage_of(name): space(storage_of(name), (*shape, size)) for name, size in stage.sizes.items()}
        places = {name: addresses(array) for name, array in storage.items()}
        return results | storage, stage.run(shape, {**values, **results, **places})

    def _recall(
        self, stage: Stage, shape: tuple[int, ...], values: Mapping[str, Array], window: Window
    ) -> tuple[dict[str, Array], list[int]]:
        key = (stage.dims, *((window[axis].start, window[axis].stop) for axis in stage.dims))
        with self._lock:
            if key in self._memo:
                self._memo.move_to_end(key)
                return self._memo[key]
        result = self._compute(stage, shape, values, None)
        with self._lock:
            if key not in self._memo:
                self._memo[key] = result
                self._memo_bytes += _bytes(result[0])
            while self._memo_bytes > _MEMO_BYTES:
                self._memo_bytes -= _bytes(self._memo.popitem(last=False)[1][0])
        return result


def _bytes(arrays: Mapping[str, Array]) -> int:
    return sum(array.nbytes + 1000 for array in arrays.values())
