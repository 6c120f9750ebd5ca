"""A program: the formulas behind some quantities, each run only over the axes it depends on."""

import math
import threading
from collections import OrderedDict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from sweep.compile.code_hash import is_built_in
from sweep.engine.interpreted import InterpretedStage
from sweep.engine.plain.calls import Calls
from sweep.engine.plain.stage import PlainStage
from sweep.engine.stage import Fold, Stage, Undefined, addresses, storage_of
from sweep.model.declare import Formula
from sweep.study.problem import Problem
from sweep.study.values import Array, Window

_MEMO_BYTES = 96 << 20

AnyStage = Stage | PlainStage | InterpretedStage
Computed = tuple[dict[str, Array], Undefined]


@dataclass
class Block:
    values: dict[str, Array]
    """Each wanted quantity, with a dimension for every axis, of length 1 where it does not depend on that axis."""
    undefined: Undefined
    """For each (formula's first output, cause): the points of the whole box that the formula left undefined."""


def group(problem: Problem, wanted: Iterable[str]) -> dict[tuple[str, ...], list[Formula]]:
    """The needed formulas by the axes they depend on. Fewer axes come first, which is an order that can run."""
    dims = problem.dims
    groups: dict[tuple[str, ...], list[Formula]] = {}
    for formula in problem.graph.formulas(wanted):
        groups.setdefault(dims[formula.outputs[0]], []).append(formula)
    return dict(sorted(groups.items(), key=lambda item: len(item[0])))


def kept(groups: Mapping[Any, Sequence[Formula]], wanted: Iterable[str]) -> set[str]:
    """The quantities that need an array: the wanted ones, and those that cross from one stage to another."""
    names = set(wanted)
    for formulas in groups.values():
        names |= {i for f in formulas for i in f.inputs} - {o for f in formulas for o in f.outputs}
    return names


def _split(formulas: Sequence[Formula], interpret: bool) -> list[list[Formula]]:
    """Each formula that runs as Python on its own, and the runs of compiled ones around them. The last may be empty."""
    parts: list[list[Formula]] = [[]]
    for formula in formulas:
        if formula.compiled and not (interpret and is_built_in(formula)):
            parts[-1].append(formula)
        else:
            parts += [formula], []
    return parts


def _stages(
    problem: Problem, wanted: Sequence[str], folds: Sequence[Fold], interpret: bool
) -> tuple[list[AnyStage], set[str]]:
    """The stages in an order that can run, and the quantities that need an array."""
    dims, scores = problem.dims, [fold.score for fold in folds]
    groups = group(problem, [*wanted, *scores])
    parts: list[tuple[tuple[str, ...], list[Formula], list[Fold]]] = []
    for span in dict.fromkeys([*groups, *(dims[score] for score in scores)]):
        *earlier, last = _split(groups.get(span, []), interpret)
        parts += [(span, formulas, []) for formulas in earlier]
        parts.append((span, last, [fold for fold in folds if dims[fold.score] == span]))
    keep = kept({number: formulas for number, (_, formulas, _) in enumerate(parts)}, wanted)
    for _, formulas, own in parts:
        keep |= {fold.score for fold in own} - {name for formula in formulas for name in formula.outputs}
    stages: list[AnyStage] = []
    for span, formulas, own in parts:
        if formulas and not formulas[0].compiled:
            stages.append(PlainStage(span, formulas[0], problem.quantities))
        elif formulas and interpret and is_built_in(formulas[0]):
            stages.append(InterpretedStage(formulas[0], problem.quantities))
        elif formulas or own:
            stages.append(Stage(span, formulas, keep, problem.quantities, own))
    return stages, keep


class Program:
    """Evaluates boxes of a problem's grid, from any number of threads: some quantities, and the results of folds.

    interpret: run built-in formulas as Python. This is for a problem with no axes that is evaluated once.
    """

    def __init__(
        self, problem: Problem, wanted: Iterable[str], folds: Sequence[Fold] = (), interpret: bool = False
    ) -> None:
        self.problem = problem
        wanted = list(wanted)
        self.wanted = [*wanted, *(name for fold in folds for name in fold.results)]
        self._stages, keep = _stages(problem, wanted, folds, interpret)
        self._spanned = {axis for stage in self._stages for axis in stage.dims}
        self._plain = [stage.formulas[0] for stage in self._stages if isinstance(stage, PlainStage)]
        self._sources = {name: values for name, values in problem.sources.items() if name in keep}
        self._varying = [name for name, values in self._sources.items() if values.dims]
        self._constants: dict[str, Array] = {}
        for name in self._sources.keys() - self._varying:
            self._constants |= self._shaped(name, self._sources[name].block({}), {})
        self._memo: OrderedDict[Hashable, Computed] = OrderedDict()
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
        calls = Calls.current()
        if self._plain and not (calls and calls.serves(self._plain)):
            with Calls(self.problem, 1):
                return self.run(window, into, sources)
        into, sources, axes = into or {}, sources or {}, self.problem.axes
        lengths = {axis: window[axis].stop - window[axis].start for axis in axes}
        values, replaced = dict(self._constants), [name for name in sources if name in self._constants]
        for name in (*self._varying, *replaced):
            values |= self._shaped(
                name, sources[name] if name in sources else self._sources[name].block(window), lengths
            )
        undefined = Undefined()
        for stage in self._stages:
            shape = tuple(lengths[axis] if axis in stage.dims else 1 for axis in axes)
            # Another box needs this very result if the grid is cut along an axis that the stage does not depend on.
            shared = not sources and any(lengths[a] < axes[a] and a not in stage.dims for a in self._spanned)
            if shared or not (stage.dims or stage.folds or replaced):
                results, counts = self._recall(stage, shape, values, window)
            else:
                results, counts = self._compute(stage, shape, values, into)
            values.update(results)
            for cause, count in counts.items():
                undefined[cause] += count * (math.prod(lengths.values()) // math.prod(shape))
        for name, target in into.items():
            if values[name] is not target:
                target[...] = values[name]
        return Block({name: values[name] for name in self.wanted}, undefined)

    def _shaped(self, name: str, array: Array, lengths: Mapping[str, int]) -> dict[str, Array]:
        """A source's values with a dimension for every axis. For arrays these are addresses, beside the storage."""
        dims, array = self._sources[name].dims, np.require(array, np.float64, "A")
        shape = [lengths[axis] if axis in dims else 1 for axis in self.problem.axes]
        if array.ndim > len(dims):
            storage = np.ascontiguousarray(array)
            return {name: addresses(storage).reshape(shape), storage_of(name): storage}
        return {name: array.reshape(shape)}

    def _compute(
        self, stage: AnyStage, shape: tuple[int, ...], values: Mapping[str, Array], into: Mapping[str, Array] | None
    ) -> Computed:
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
        located = {name: addresses(array) for name, array in storage.items()}
        # The stage is handed the storage too, so that a formula which outlives an interruption keeps it alive.
        held = {storage_of(name): array for name, array in storage.items()}
        return results | storage, stage.run(shape, {**values, **results, **located, **held})

    def _recall(self, stage: AnyStage, shape: tuple[int, ...], values: Mapping[str, Array], window: Window) -> Computed:
        key = (stage, *((window[axis].start, window[axis].stop) for axis in stage.dims))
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
