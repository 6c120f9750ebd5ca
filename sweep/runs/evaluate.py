"""Evaluate a study in memory."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from sweep._errors import InputError
from sweep.engine import plan
from sweep.engine.attributes import attributes
from sweep.engine.threads import count_workers, run_tasks
from sweep.model import Model
from sweep.search.reduction import Finished, Merger, Reduction
from sweep.search.walker import Walker, reductions
from sweep.study import Study
from sweep.study.build import problem_of
from sweep.study.problem import Problem
from sweep.study.values import Array, Values, Window

if TYPE_CHECKING:
    import xarray as xr


def evaluate(
    model: Model | Study | str | Path,
    /,
    *,
    outputs: Sequence[str] | None = None,
    formulas: Mapping[str, Any] | None = None,
    best: Mapping[str, Any] | None = None,
    parts: Any = None,
    stations: Any = None,
    workers: int | None = None,
    **inputs: Any,
) -> "xr.Dataset":
    """Evaluate a model, a `Study` or a study file in memory.

    Each input is an SI number, a text with its unit, a list or range (an axis), or a DataArray (broadcast by name).
    By default the outputs are all that the inputs determine. Every output is float64, with NaN where it is undefined;
    the attribute `undefined` then says how often and why. `formulas` and `best` are the tables of a study file; with
    `outputs=[]` only the best designs are kept, and the grid may be far larger than memory.
    """
    import xarray as xr

    if isinstance(model, Study) or (isinstance(model, str | Path) and str(model).lower().endswith(".toml")):
        keys = {"outputs": outputs, "formulas": formulas, "best": best, "parts": parts, "stations": stations, **inputs}
        if extra := [key for key, value in keys.items() if value is not None]:
            raise InputError(f"'{extra[0]}' cannot be given beside a study; put it in the study")
        problem = problem_of(model if isinstance(model, Study) else Study.from_file(model))
    else:
        problem = problem_of(
            Study(model, inputs, outputs=outputs, formulas=formulas, best=best, parts=parts, stations=stations)
        )
    values, undefined = compute(problem, workers)
    dims, whole = problem.dims, {axis: slice(0, length) for axis, length in problem.axes.items()}
    variables = {name: (dims[name], values[name], attributes(problem, name)) for name in problem.outputs}
    labels: dict[str, list[str]] = {}
    for reduction in reductions(problem):
        variables |= {name: (v.dims, values[name], v.attrs) for name, v in reduction.variables().items()}
        labels |= reduction.labels()

    def coordinate(name: str, source: Values) -> Any:
        array = source.block(whole)
        if name in problem.labels:
            array = np.asarray(np.array(problem.labels[name], dtype=object)[array.astype(np.intp)], dtype=object)
        elif name in problem.quantities and problem.quantities[name].kind != "real":
            array = array.astype(np.int64)
        return source.dims, array, attributes(problem, name)

    attrs = {"model": problem.model.name}
    if undefined:
        attrs["undefined"] = "; ".join(f"{count} points: {cause}" for cause, count in undefined.items())
    coordinates = {name: coordinate(name, source) for name, source in plan.coordinates(problem).items()}
    return xr.Dataset(variables, coordinates | labels, attrs)


def compute(problem: Problem, workers: int | None = 1) -> tuple[dict[str, Array], Counter[str]]:
    """Each output over the axes it depends on, the best designs, and the points left undefined for each cause."""
    workers = count_workers(workers)
    dims, axes = problem.dims, problem.axes
    spans = [dims[name] for name in problem.outputs] + [values.dims for values in plan.coordinates(problem).values()]
    for best in problem.best:  # its inputs and other quantities, its flags, and its score and place while merging
        spans += [plan.remaining(problem, best)] * (len(best.over) + len(best.report) + 5)
    _refuse_too_large(8 * sum(math.prod(axes[dim] for dim in span) for span in spans))
    results = {name: np.empty([axes[axis] if axis in dims[name] else 1 for axis in axes]) for name in problem.outputs}
    walks = plan.passes(problem)
    chunks = plan.chunk_lengths(problem, walks, in_memory=workers)
    undefined: dict[tuple[str, str], int] = {}

    def part(name: str, window: Window) -> Array:
        box: Any = (*(window[axis] if axis in dims[name] else slice(None) for axis in axes), ...)
        return results[name][box]

    gathered = {each.name: _Gathered(each, plan.Tiling(axes, chunks, each.remaining)) for each in reductions(problem)}
    for walk in walks:
        tiling, program = plan.Tiling(axes, chunks, walk.dims), Walker(problem, walk)

        def task(
            number: int, walk: plan.Pass = walk, tiling: plan.Tiling = tiling, program: Walker = program
        ) -> Counter[tuple[str, str]]:
            window = tiling.window(number)
            into = {
                name: part(name, window) for name in walk.outputs if plan.Tiling(axes, chunks, dims[name]).owns(window)
            }
            block = program.run(window, into)
            for name, partial in block.partials.items():
                gathered[name].merger(window).add(partial)
            return block.undefined

        counts = Counter[tuple[str, str]]()
        run_tasks(task, range(tiling.count), workers, counts.update)
        undefined |= {key: count * (math.prod(axes.values()) // tiling.points) for key, count in counts.items()}
    shaped = {name: array.reshape([axes[dim] for dim in dims[name]]) for name, array in results.items()}
    for each in gathered.values():
        shaped |= each.finish(workers)
    return shaped, by_cause(undefined)


class _Gathered:
    """A reduction whose partial results are merged in memory as they come."""

    def __init__(self, reduction: Reduction, tiling: plan.Tiling) -> None:
        self._reduction, self._tiling = reduction, tiling
        self._mergers: dict[tuple[int, ...], Merger] = {}

    def merger(self, window: Window) -> Merger:
        return self._mergers.setdefault(self._tiling.place(window), self._reduction.merger())

    def finish(self, workers: int) -> dict[str, Array]:
        """Each of its variables. A front is padded with NaN to the length of the longest."""
        reduction, tiling, arrays = self._reduction, self._tiling, dict[str, Array]()
        variables = reduction.variables()

        def fill(finished: Finished) -> None:
            lengths = {**tiling.axes, **reduction.lengths(finished.counts)}
            for window, values in finished.pieces:
                for name, part in values.items():
                    dims = variables[name].dims
                    if name not in arrays:
                        arrays[name] = np.full([lengths[dim] for dim in dims], np.nan)
                    arrays[name][tuple(window.get(dim, slice(None)) for dim in dims)] = part

        def task(number: int) -> Finished:
            return reduction.finish(tiling, number, lambda window: self._mergers.pop(tiling.place(window)).result())

        run_tasks(task, range(reduction.tasks(tiling)), workers, fill)
        return arrays


def by_cause(undefined: dict[tuple[str, str], int]) -> Counter[str]:
    """Formulas that give the same cause fail at the same points, so the largest count stands for them all."""
    counts = Counter[str]()
    for (_, cause), count in sorted(undefined.items()):
        counts[cause] = max(counts[cause], count)
    return counts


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
