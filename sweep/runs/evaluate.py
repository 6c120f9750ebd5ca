"""Evaluate a study in memory."""

import contextlib
import math
from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from sweep._errors import InputError
from sweep._progress import Progress
from sweep.engine import plan
from sweep.engine.attributes import attributes
from sweep.engine.plain import Calls
from sweep.engine.provenance import mark_result
from sweep.engine.threads import count_workers
from sweep.model import Model
from sweep.plain.once import first_calls_kept
from sweep.runs.memory import Computed, compute
from sweep.runs.validity import count_outside
from sweep.search.walker import reductions
from sweep.study import Study
from sweep.study.build import problem_of
from sweep.study.function import arguments_of
from sweep.study.keys import load_model
from sweep.study.problem import Problem
from sweep.study.values import Array, Values

if TYPE_CHECKING:
    import xarray as xr


def evaluate(
    model: Model | Study | str | Path | Callable[..., Any] | None = None,
    /,
    *,
    outputs: Sequence[str] | None = None,
    formulas: Mapping[str, Any] | None = None,
    best: Mapping[str, Any] | None = None,
    statistics: Any = None,
    sample: Any = None,
    parts: Any = None,
    stations: Any = None,
    workers: int | None = None,
    progress: Any = None,
    **inputs: Any,
) -> "xr.Dataset":
    """Evaluate a model, a plain function, a `Study` or a study file in memory.

    Each input is an SI number, a text with its unit, a list or range (an axis), or a DataArray (broadcast by name).
    By default the outputs are all that the inputs determine. Every output is float64, with NaN where it is undefined;
    the attribute `undefined` then says how often and why, and `outside_theory` where a flag of validity is false.
    `progress=True` shows a bar. The other keywords are the tables of a study file; with `outputs=[]` only best designs
    and statistics are kept, and the grid may be far larger than memory.

    >>> drums = evaluate("drum", material="steel-4340", radius=["100 mm", "200 mm"], outputs=["yield_speed"])
    >>> drums.yield_speed.values.round().tolist()  # rad/s
    [3007.0, 1504.0]
    """
    keys = {"statistics": statistics, "sample": sample, "parts": parts, "stations": stations, "progress": progress}
    keys = {key: value for key, value in keys.items() if value is not None}
    inputs |= {key: keys.pop(key) for key in _taken_as_inputs(model, keys)}
    bar = Progress() if keys.pop("progress", False) else None
    keys |= {"outputs": outputs, "formulas": formulas, "best": best}
    with first_calls_kept(), contextlib.closing(bar) if bar else contextlib.nullcontext():
        problem = problem_of(_study(model, inputs, keys))
        with Calls(problem, count_workers(workers)):
            return _dataset(problem, compute(problem, workers, bar))


def _study(model: Any, inputs: dict[str, Any], keys: dict[str, Any]) -> Study:
    if not isinstance(model, Study) and not _is_study_file(model):
        return Study(model, inputs, **keys)
    if extra := [key for key, value in (keys | inputs).items() if value is not None]:
        raise InputError(f"'{extra[0]}' cannot be given beside a study; put it in the study")
    return model if isinstance(model, Study) else Study.from_file(str(model))


def _is_study_file(model: object) -> bool:
    return isinstance(model, str | Path) and str(model).lower().endswith(".toml")


def _taken_as_inputs(model: Any, keywords: Collection[str]) -> list[str]:
    """A user's model or function keeps its inputs, even those named like one of `evaluate`'s keywords."""
    if not keywords or model is None or isinstance(model, Study) or _is_study_file(model):
        return []
    names = arguments_of(model, ()) if callable(model) else load_model({"model": model}, Path()).quantities
    return [key for key in keywords if key in names]


def _dataset(problem: Problem, computed: Computed) -> "xr.Dataset":
    import xarray as xr

    values = computed.values
    dims, whole = problem.dims, {axis: slice(0, length) for axis, length in problem.axes.items()}
    variables = {name: (dims[name], values[name], attributes(problem, name)) for name in problem.outputs}
    labels: dict[str, list[str]] = {}
    notes: dict[str, str] = {}
    for reduction in reductions(problem):
        variables |= {name: (v.dims, values[name], v.attrs) for name, v in reduction.variables().items()}
        labels |= reduction.labels()
        notes |= reduction.attributes(computed.counts[reduction.name])

    def coordinate(name: str, source: Values) -> Any:
        array = source.block(whole)
        if name in problem.labels:
            array = np.asarray(np.array(problem.labels[name], dtype=object)[array.astype(np.intp)], dtype=object)
        elif name in problem.quantities and problem.quantities[name].kind != "real":
            array = array.astype(np.int64)
        return source.dims, array, attributes(problem, name)

    attrs = {"model": problem.model.name}
    if computed.undefined:
        attrs["undefined"] = "; ".join(f"{count} points: {cause}" for cause, count in computed.undefined.items())
    if outside := _outside_theory(problem, values):
        attrs["outside_theory"] = "; ".join(outside)
    coordinates = {name: coordinate(name, source) for name, source in plan.coordinates(problem).items()}
    return mark_result(xr.Dataset(variables, coordinates | labels, attrs | notes))


def _outside_theory(problem: Problem, values: Mapping[str, Array]) -> list[str]:
    points, found = math.prod(problem.axes.values()), count_outside(problem)
    for name in problem.outputs:
        if failure := problem.quantities[name].failure:
            count = int(np.count_nonzero(values[name] == 0)) * (points // values[name].size)
            found.append({"flag": name, "failure": failure, "count": count, "sample": 0})
    return [
        f"{'about ' * bool(each['sample'])}{each['count']} points: {each['failure']} ({each['flag']})"
        for each in found
        if each["count"]
    ]
