"""All that decides a cube's numbers, part by part, so that a change can be named."""

import hashlib
import json
from collections.abc import Iterable, Mapping

from sweep.compile.code_hash import inspect_code
from sweep.engine import plan
from sweep.study.problem import Problem

_MOST_SHOWN = 6


def _short(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:16]


def identity(problem: Problem) -> dict[str, str]:
    """Titles, charts, display units, comments and paths are left out."""
    wanted = [name for walk in plan.passes(problem) for name in walk.wanted]
    for best in problem.best:
        wanted += [*best.report, *best.margins, *(objective.name for objective in best.objectives)]
    parts = {
        "the model": problem.model.name,
        "the grid": " × ".join(f"{length} {axis}" for axis, length in problem.axes.items()),
        "the outputs": ", ".join(sorted(problem.outputs)),
        "the precision": "float32" if problem.float32 else "float64",
        "chunk_points": str(problem.chunk_points or "automatic"),
    }
    used = problem.graph.uses(wanted)
    for name, values in {**problem.indexes, **problem.sources}.items():
        if name in used or name not in problem.implied:
            labels = list(problem.labels.get(name, ()))
            shown = f" {labels if len(labels) <= 6 else _short(labels)}" if labels else ""
            along = f" along {', '.join(values.dims)}" if values.dims not in ((), (name,)) else ""
            parts[f"input '{name}'"] = values.describe() + shown + along
    for formula in problem.graph.formulas(wanted):
        units = [problem.quantities[name].unit for name in formula.outputs if name in problem.quantities]
        code = [inspect_code(formula.function)[0], formula.inputs, units, formula.block]
        parts[f"the code of '{formula.outputs[0]}'"] = _short(code)
    for best in problem.best:
        goals = ", ".join(f"{'maximize' if o.maximize else 'minimize'} {o.name}" for o in best.objectives)
        parts[f"best.{best.name}"] = (
            f"{goals} over {', '.join(best.over)} where {' '.join((best.where or 'true').split())}"
            f"{', refined' if best.refine else ''}, reporting {', '.join(sorted(best.report))}"
        )
    return parts


def differences(old: Mapping[str, str], new: Mapping[str, str]) -> str:
    """What differs, in words; empty if nothing does."""
    keys = [key for key in {**old, **new} if old.get(key) != new.get(key)]
    stated = [key for key in keys if not key.startswith("the code") and "'_" not in key]
    # Formulas come and go with the outputs, so they are named only where their code is all that changed.
    hidden = [key for key in keys if key not in stated and (not stated or (key in old and key in new))]
    lines = [f"{key} was {old.get(key) or 'absent'} and is now {new.get(key) or 'absent'}" for key in stated]
    return _first(lines + list(dict.fromkeys(map(_changed, hidden))))


def _changed(key: str) -> str:
    return "an expression, or the code of an intermediate formula, has changed" if "'_" in key else f"{key} has changed"


def _first(lines: Iterable[str]) -> str:
    lines = list(lines)
    more = len(lines) - _MOST_SHOWN
    return "; ".join(lines[:_MOST_SHOWN]) + (f"; and {more} more" if more > 0 else "")
