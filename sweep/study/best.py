"""`[best.NAME]`: what is searched, and what is stored for each winning design."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sweep._errors import InputError, suggest
from sweep._messages import choose, find, listed, warn, within
from sweep.study.expressions.operations import OPERATIONS
from sweep.study.formulas import Definitions, Goal, texts
from sweep.study.problem import Best, Condition, Objective, Problem
from sweep.study.values import Array, Listed, Spaced
from sweep.study.wanted import public
from sweep.units.numerals import shown

FLAGS = ("feasible", "on_edge")
"""Each `[best.NAME]` also stores NAME_feasible and NAME_on_edge."""


@dataclass(frozen=True)
class Range:
    """The span of a searched axis of numbers."""

    low: float
    high: float
    num: int
    log: bool
    real: bool
    """Whether there are values between the grid's points."""

    def fraction(self, values: Array) -> Array:
        """0 at the low end and 1 at the high end."""
        if self.log:
            return np.log(values / self.low) / np.log(self.high / self.low)
        return (values - self.low) / (self.high - self.low)

    def at(self, fractions: Array) -> Array:
        """The inverse of `fraction`, exact at both ends."""
        if self.log:
            values = self.low * np.exp(fractions * np.log(self.high / self.low))
        else:
            values = self.low + fractions * (self.high - self.low)
        return np.where(fractions < 1, np.minimum(values, self.high), self.high)


def ranges(problem: Problem, best: Best) -> dict[str, Range]:
    """The searched inputs that have two ends, and that the objectives or the conditions depend on."""
    used, found = problem.graph.uses(objective.score for objective in best.objectives), {}
    for name, values in problem.given.items():
        kind = problem.quantities[name].kind
        if name not in used or len(values.dims) != 1 or values.dims[0] not in best.over:
            continue
        (axis,) = values.dims
        paired = sum(axis in other.dims for other in problem.given.values()) > 1
        if paired or axis in ("case", "sample") or kind not in ("real", "integer"):
            continue
        length = problem.axes[axis]
        parts = [slice(0, length)] if isinstance(values, Listed) else [slice(0, 1), slice(length - 1, length)]
        ends = np.concatenate([values.block({axis: part}) for part in parts])
        low, high = float(ends.min()), float(ends.max())
        if low < high:
            log = low > 0 and (values.log if isinstance(values, Spaced) else high > 100 * low)
            found[name] = Range(low, high, length, log, kind == "real")
    return found


def movable(problem: Problem, best: Best) -> dict[str, Range]:
    """The inputs that refinement may move."""
    spans = ranges(problem, best) if best.refine else {}
    return {name: span for name, span in spans.items() if span.real and name in (best.moved or spans)}


def stock_sizes(problem: Problem, best: Best) -> dict[str, Array]:
    """The lists that `refine = true` may move, perhaps against the user's wish. An evenly spaced array is a range."""
    found = {}
    for name in () if best.moved else movable(problem, best):
        values = problem.given[name]
        if isinstance(values, Listed) and (values.enumerated or not _evenly_spaced(values.array)):
            found[name] = values.array
    return found


def _evenly_spaced(values: Array) -> bool:
    scales = [values, np.log(values)] if values.min() > 0 else [values]
    return any(np.allclose(np.diff(scale), scale[1] - scale[0], rtol=1e-3, atol=0) for scale in scales)


def stored(problem: Problem, best: Best) -> dict[str, str]:
    """Each variable with the quantity or axis that it holds: the objectives, where they occur, then the rest."""
    goals = [objective.name for objective in best.objectives]
    searched = [name for name, values in problem.given.items() if set(values.dims) & set(best.over)]
    rest = {f"{best.name}_{name}": name for name in (*best.over, *searched, *best.report)}
    return ({f"{best.name}_{name}": name for name in goals} if len(goals) > 1 else {best.name: goals[0]}) | rest


def read(table: Mapping[str, Any], definitions: Definitions, problem: Problem) -> tuple[Best, ...]:
    """Check each `[best.NAME]` against the grid. `formulas.define` has read its expressions."""
    found = tuple(_read(name, definitions, problem) for name in table)
    taken = {*problem.axes, *problem.given, *problem.outputs}
    for best in found:
        names = [*dict.fromkeys([best.name, *stored(problem, best)]), *(f"{best.name}_{flag}" for flag in FLAGS)]
        for name in names:
            if name in taken:
                fix = "rename the quantity" if names.count(name) > 1 else "give the table another name"
                raise InputError(f"best.{best.name}: it would store '{name}', but that name is taken; {fix}")
            taken.add(name)
    return found


def _read(name: str, definitions: Definitions, problem: Problem) -> Best:
    where, goal = f"best.{name}", definitions.goals[name]
    entry = goal.entry
    with within(where):
        _require(goal.named, problem)
        if not problem.axes:
            raise InputError("there is nothing to search; give an input a list or a range")
    with within(f"{where}.over"):
        over = _over(entry.get("over", list(problem.axes)), problem)
    with within(f"{where}.report"):
        report = _report(entry.get("report"), goal, definitions, problem)
    conditions = _conditions(problem, goal.objectives[0])
    best = Best(name, goal.objectives, over, report, goal.where, conditions=conditions)
    with within(f"{where}.refine"):
        best = _refined(best, entry.get("refine", False), problem)
    if problem.sampled and "sample" in over and any("sample" in problem.dims[o.score] for o in goal.objectives):
        warn(
            f"{where}: it searches the random draws too, so it picks the luckiest draw and not a design that is safe; "
            'reduce the draws with [statistics.NAME] and search on that, as in where = "failure_high <= 1e-3", '
            "or leave 'sample' out of over"
        )
    return best


def _conditions(problem: Problem, objective: Objective) -> tuple[Condition, ...]:
    """The terms of `where`, read back from the steps that lead from the first objective to its score."""
    steps, name, found = problem.graph.steps, objective.score, list[Condition]()
    operations = {OPERATIONS[f"only_if_{operation}"]: operation for operation in ("less", "less_equal")}
    while name != objective.name:
        step = steps[name]
        condition = Condition(operations.get(step.function, ""), step.inputs[1:])
        maker = None if condition.operation else steps.get(condition.operands[0])
        while maker and maker.function is OPERATIONS["positive"]:  # a flag of [formulas] may be a copy
            maker = steps.get(maker.inputs[0])
        found.append(Condition("equal", maker.inputs) if maker and maker.function is OPERATIONS["equal"] else condition)
        name = step.inputs[0]
    return tuple(reversed(found))


def _refined(best: Best, value: Any, problem: Problem) -> Best:
    if isinstance(value, bool | np.bool_):
        best = replace(best, refine=bool(value))
    elif (isinstance(value, list | tuple) and value) or find(value, problem.given):
        names = [_movable_input(name, best, problem) for name in texts(value, "the name of an input")]
        best = replace(best, refine=True, moved=tuple(name for name in problem.given if name in names))
    else:
        raise InputError(f'expected true or false, or the inputs that may move, as in ["radius"], not {shown(value)}')
    if best.refine and len(best.objectives) > 1:
        raise InputError(
            "a front is that of the grid and cannot be refined; "
            "leave refine out, or keep one objective and bound the others with where"
        )
    if best.refine and not movable(problem, best):
        warn("no searched axis is a range of real numbers that matters, so the grid's best stands")
    return best


def _movable_input(word: str, best: Best, problem: Problem) -> str:
    spans = [name for name, span in ranges(problem, best).items() if span.real]
    name = find(word, problem.given)
    if name is None:
        raise InputError(f"{shown(word)} is not an input of this study; {suggest(word, spans or problem.given)}")
    if name in spans:
        return name
    dims = problem.given[name].dims
    if problem.quantities[name].kind != "real":
        cause = "it is not a real number; leave it out, and each of its values is tried"
    elif not dims:
        cause = "it has one value; give it a range"
    elif set(dims).isdisjoint(best.over):
        cause = f"it is not searched; add '{dims[0]}' to over"
    elif name not in problem.graph.uses(objective.score for objective in best.objectives):
        cause = "neither the objective nor a condition depends on it; leave it out"
    else:
        cause = "it is not a range or a list of its own; leave it out, and each of its values is tried"
    raise InputError(f"'{name}' cannot move, since {cause}")


def _require(names: Iterable[str], problem: Problem) -> None:
    for name in names:
        if not problem.graph.determines(name):
            missing = listed(problem.graph.missing(name))
            cause = f"needs {missing}, missing from the inputs" if missing else "rests on itself, in a cycle"
            raise InputError(f"'{name}' {cause}")


def _over(value: Any, problem: Problem) -> tuple[str, ...]:
    names = [find(name, problem.axes) or name for name in texts(value, "the name of an axis")]
    if not names:
        raise InputError("the list is empty; name an axis, or leave the key out to search them all")
    for name in names:
        if name not in problem.axes:
            along = problem.given[name].dims if name in problem.given else None
            fix = f"search '{along[0]}'" if along else "give it a list or a range" if along == () else None
            raise InputError(f"{shown(name)} is not an axis; {fix or suggest(name, problem.axes)}")
    return tuple(axis for axis in problem.axes if axis in names)


def _report(value: Any, goal: Goal, definitions: Definitions, problem: Problem) -> tuple[str, ...]:
    """By default, what the expressions name, the study's formulas, and its outputs or else all the model's."""
    if value is None:
        names = [*goal.named, *definitions.names, *(problem.outputs or problem.graph.outputs())]
        taken = {*FLAGS, *(objective.name for objective in goal.objectives)}
        names = [name for name in names if name not in taken and problem.graph.determines(name)]
    else:
        names = [choose(name, public(problem.model), "quantity") for name in texts(value, "the name of a quantity")]
        _require(names, problem)
    return tuple(name for name in dict.fromkeys(names) if name not in problem.given)
