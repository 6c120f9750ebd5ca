"""All that decides a cube's numbers, part by part, so that a change can be named.

A built-in quantity is known by its revision, an expression by its operations, and a user's formula by its code. So
nothing here changes when a kernel is moved or tuned, or with the version of Python unless the user has formulas.
"""

import hashlib
import json
import re
from collections.abc import Iterable, Iterator

from sweep.compile.code_hash import code_hash, is_built_in
from sweep.engine import plan
from sweep.model import registry
from sweep.model.declare import Formula
from sweep.study.expressions.operations import OPERATIONS
from sweep.study.problem import Best, Problem

SCHEME = "the scheme"
"""A part that the identities of release 1.0.0 lack."""
INPUT, VALUE, CODE = "input '{}'", "the value of '{}'", "the code of '{}'"
REVISION, EXPRESSION = "the revision of '{}'", "the expression of '{}'"
GOALS, WIRING = "the expression of a condition or an objective", "the wiring of the included formulas"
REPORTING = ", reporting "


def short_hash(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:16]


def is_constant(name: str) -> bool:
    """Whether a source is a number in an expression. Its name holds its value."""
    return name.startswith("_constant_")


def is_expression(formula: Formula) -> bool:
    """Whether a formula is one step of an expression."""
    return is_built_in(formula) and formula.function in OPERATIONS.values()


def identity(problem: Problem) -> dict[str, str]:
    """Titles, charts, display units, comments and paths are left out."""
    wanted = wanted_by(problem)
    parts = {
        SCHEME: "2",
        "the model": problem.model.name,
        "the grid": " × ".join(f"{length} {axis}" for axis, length in problem.axes.items()),
        "the outputs": ", ".join(sorted(problem.outputs)),
        "the precision": "float32" if problem.float32 else "float64",
        "chunk_points": str(problem.chunk_points or "automatic"),
        **dict(_inputs(problem, wanted)),
        **definitions(problem, wanted),
        **{f"best.{best.name}": _search(best) for best in problem.best},
    }
    for each in problem.statistics:
        parts[f"statistics.{each.name}"] = " ".join(each.text.split()) + ", with sensitivity" * each.sensitivity
    if problem.over_statistics:  # what it shares with the problem itself is there already
        further = identity(problem.over_statistics)
        parts = further | parts | {GOALS: further.get(GOALS, "") + parts.get(GOALS, "")}
    return parts


def wanted_by(problem: Problem) -> list[str]:
    """The quantities that a cube's numbers are, or are chosen by."""
    wanted = [name for walk in plan.passes(problem) for name in walk.wanted]
    for best in problem.best:
        wanted += [*best.report, *(name for goal in best.objectives for name in (goal.name, goal.score))]
    return list(dict.fromkeys(wanted))


def _inputs(problem: Problem, wanted: list[str]) -> Iterator[tuple[str, str]]:
    used = problem.graph.uses(wanted)
    for name, values in {**problem.indexes, **problem.sources}.items():
        implied = name in problem.implied and name not in problem.given
        if implied and (name not in used or is_constant(name)):
            continue
        labels = list(problem.labels.get(name, ()))
        shown = f" {labels if len(labels) <= 6 else short_hash(labels)}" if labels else ""
        along = f" along {', '.join(values.dims)}" if values.dims not in ((), (name,)) else ""
        yield (VALUE if implied else INPUT).format(name), values.describe() + shown + along


def definitions(problem: Problem, wanted: Iterable[str]) -> dict[str, str]:
    """The parts that say how these quantities follow from the inputs."""
    wanted = list(wanted)
    formulas = problem.graph.formulas(wanted)
    operations = {function: name for name, function in OPERATIONS.items()}
    steps = [formula for formula in formulas if is_expression(formula)]
    own = [formula for formula in formulas if not is_built_in(formula)]
    kernels = [formula for formula in formulas if is_built_in(formula) and not is_expression(formula)]

    parts = {CODE.format(plain_name(formula.outputs[0])): _own_code(problem, formula) for formula in own}
    trees: dict[str, str] = {}  # a step's result is known by what it is made of, not by its number
    for step in steps:
        for number, name in enumerate(step.outputs):
            tree = short_hash([operations[step.function], number, [trees.get(key, key) for key in step.inputs]])
            if name.startswith("_"):
                trees[name] = tree
            else:
                parts[EXPRESSION.format(name)] = tree
    if goals := sorted([name.partition(" ")[0], trees[name]] for name in wanted if name in trees):
        parts[GOALS] = short_hash(goals)

    exposed = {*wanted, *(name for formula in (*own, *steps) for name in formula.inputs)}
    found = revisions(formulas)
    for name in (name for kernel in kernels for name in kernel.outputs if name in exposed and found[name] > 1):
        parts[REVISION.format(name)] = str(found[name])
    if kernels and (own or problem.model.name not in registry.installed()):
        parts[WIRING] = short_hash(sorted([kernel.inputs, list(map(plain_name, kernel.outputs))] for kernel in kernels))
    if problem.model.part_names:
        parts["the parts"] = ", ".join(problem.model.part_names)
    return parts


def revisions(formulas: Iterable[Formula]) -> dict[str, int]:
    """Each quantity's revision: the greatest among the built-in formulas that it rests on, given in running order."""
    found: dict[str, int] = {}
    for formula in formulas:
        own = formula.revision if is_built_in(formula) else 1
        found |= dict.fromkeys(formula.outputs, max([own, *(found.get(name, 1) for name in formula.inputs)]))
    return found


def plain_name(output: str) -> str:
    """An output that the graph drops bears a number that depends on the rest of the model."""
    return re.sub(r"^_unused\.\d+\.", "_unused.", output)


def _own_code(problem: Problem, formula: Formula) -> str:
    units = [problem.quantities[name].unit for name in formula.outputs if name in problem.quantities]
    options = [formula.block, formula.sees_nan, formula.compiled, formula.revision]
    return short_hash(
        [code_hash(formula).digest, formula.inputs, list(map(plain_name, formula.outputs)), units, options]
    )


def untrusted(problem: Problem, wanted: Iterable[str]) -> str | None:
    """Why an edit to the code behind these quantities could go unnoticed, if it could."""
    for formula in problem.graph.formulas(wanted):
        if not is_built_in(formula) and (reason := code_hash(formula).untrusted):
            return f"the code of '{formula.outputs[0]}' may have changed unseen, as {reason}"
    return None


def _search(best: Best) -> str:
    goals = ", ".join(f"{'maximize' if goal.maximize else 'minimize'} {goal.name}" for goal in best.objectives)
    refined = ", refined" * bool(best.refine) + (f" in {', '.join(best.moved)}" if best.moved else "")
    where = " ".join((best.where or "true").split())
    return f"{goals} over {', '.join(best.over)} where {where}{refined}{REPORTING}{', '.join(sorted(best.report))}"
