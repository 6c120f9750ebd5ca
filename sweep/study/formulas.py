"""`[formulas]`: a study's own quantities and tied inputs, and the scores that its `[best]` tables reduce."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from sweep._errors import InputError
from sweep._messages import keyed, within
from sweep.model import Model, Quantity
from sweep.model.declare import Formula
from sweep.study.expressions.definer import Definer, check_name
from sweep.study.expressions.leaves import CONSTANTS
from sweep.study.expressions.parse import Node, mentioned
from sweep.study.expressions.steps import Operand, Test
from sweep.study.given import Given
from sweep.study.problem import Objective
from sweep.units.text import shown

OBJECTIVES = 16
_BEST_KEYS = ("minimize", "maximize", "where", "over", "refine", "report")


@dataclass(frozen=True)
class Goal:
    """What the expressions of one `[best.NAME]` come to. `Best` explains the fields."""

    entry: Mapping[str, Any]
    """The table, with its keys in their own spelling."""
    objectives: tuple[Objective, ...]
    where: str | None
    named: tuple[str, ...]
    """The quantities that its expressions name."""


@dataclass(frozen=True)
class Definitions:
    model: Model
    """A copy of the model, with the new quantities."""
    formulas: tuple[Formula, ...] = ()
    constants: Mapping[str, float] = field(default_factory=dict)
    names: tuple[str, ...] = ()
    """The public names defined, as typed."""
    goals: Mapping[str, Goal] = field(default_factory=dict)
    sampled: Mapping[str, str] = field(default_factory=dict)
    """The quantity that each statistic is of."""


def define(
    model: Model,
    table: Any,
    conditions: Any,
    labels: Mapping[str, Sequence[str]] | None = None,
    *,
    given: Mapping[str, Given] | None = None,
    own: Collection[str] = (),
    units: Any = None,
    sampled: Mapping[str, Any] | None = None,
) -> Definitions:
    """Read `[formulas]`, and the expressions of `[best]`.

    `labels` has the rows chosen for each material. `own` names the inputs that the study has added to the model.
    `units` is the study's `[units]` table, unchecked. `sampled` has the expression that each statistic is of.
    """
    if not isinstance(table, Mapping):
        raise InputError('formulas: expected a table of names and expressions, such as margin = "limit_speed / speed"')
    if not isinstance(conditions, Mapping) or not all(isinstance(entry, Mapping) for entry in conditions.values()):
        raise InputError('best: give each a name, as in [best.lightest] followed by minimize = "mass"')
    if not table and not conditions and not sampled:
        return Definitions(model)
    definer = Definer(model, labels or {}, given or {}, own, units)
    definer.add_all(table)
    subjects = {check_name(name, "statistics"): _subject(definer, name, text) for name, text in (sampled or {}).items()}
    goals = {check_name(name, "best"): read_goal(definer, name, entry) for name, entry in conditions.items()}
    return replace(definitions_of(definer, goals), sampled=subjects)


def _subject(definer: Definer, statistic: str, text: Any) -> str:
    definer.begin(f"statistics.{statistic}")
    with within(f"statistics.{statistic}.of"):
        return definer.quantity_of(definer.parse(text), f"_of_{statistic}")


def definitions_of(definer: Definer, goals: Mapping[str, Goal] | None = None) -> Definitions:
    """All that a definer has been given so far."""
    steps = definer.reader.steps
    definer.model.quantities.update({name: Quantity(name) for name in steps.constants})
    return Definitions(definer.model, tuple(steps.formulas), dict(steps.constants), tuple(definer.names), goals or {})


def names_in(value: Any, known: Collection[str] = ()) -> list[str]:
    """The names that an expression mentions, or a list or table of them. Nothing is checked, and nothing refused.

    `known` are the names that exist, which tell a quantity from a unit in `2 mm * gap`.

    >>> names_in({"load": "2 kg * gravity + max(preload, 1 kN)"}, ["gravity"])
    ['gravity', 'preload']
    """
    if isinstance(value, str):
        return [name for name in mentioned(value, known) if name not in CONSTANTS]
    items = value.values() if isinstance(value, Mapping) else value if isinstance(value, list | tuple) else ()
    return list(dict.fromkeys(name for item in items for name in names_in(item, known)))


def texts(value: Any, what: str) -> list[str]:
    """A key that takes one text or a list of them."""
    items = list(value) if isinstance(value, list | tuple) else [value]
    if not all(isinstance(item, str) for item in items):
        raise InputError(f"expected {what} in quotes, or a list of them, not {shown(value)}")
    return items


def read_goal(definer: Definer, name: str, entry: Mapping[str, Any]) -> Goal:
    """The expressions of one `[best.NAME]`."""
    where = f"best.{name}"
    with within(where):
        entry = keyed(entry, _BEST_KEYS)
    definer.begin(where)
    with within(f"{where}.where"):
        trees = [definer.parse(text) for text in texts(entry.get("where", []), "a condition")]
        tests = list(dict.fromkeys(test for tree in trees for test in definer.reader.condition(tree).tests))
    aims = _aims(definer, where, entry)
    named = [used for tree in (*(tree for _, tree in aims), *trees) for used in tree.names()]
    return Goal(
        entry,
        _objectives(definer, name, aims, tests),
        " and ".join(f"({tree.text})" if len(trees) > 1 else tree.text for tree in trees) or None,
        tuple(dict.fromkeys(used for used in named if used in definer.model.quantities)),
    )


def _aims(definer: Definer, where: str, entry: Mapping[str, Any]) -> list[tuple[str, Node]]:
    aims = []
    for key in (key for key in entry if key in ("minimize", "maximize")):
        with within(f"{where}.{key}"):
            aims += [(key, definer.parse(text)) for text in texts(entry[key], "a quantity")]
    if not 0 < len(aims) <= OBJECTIVES:
        raise InputError(f'{where}: name from 1 to {OBJECTIVES} objectives, as in minimize = "mass"')
    return aims


def _objectives(
    definer: Definer, best: str, aims: Sequence[tuple[str, Node]], tests: Sequence[Test]
) -> tuple[Objective, ...]:
    objectives: dict[str, Objective] = {}
    for key, tree in aims:
        definer.begin(f"best.{best}")
        with within(f"best.{best}.{key}"):
            quantity = definer.quantity_of(tree, f"_best_{best}")
            if len(aims) > 1 and quantity == f"_best_{best}":
                raise InputError(f"each objective of a front needs a name; define {shown(tree.text)} under [formulas]")
            if quantity in objectives:
                raise InputError(f"'{quantity}' is an objective twice; leave one out")
            score: Operand = quantity
            # A design with any NaN among its scores is infeasible, so the first alone bears the conditions.
            for test in () if objectives else tests:
                score = definer.reader.steps.apply(f"only_if_{test.operation}".rstrip("_"), score, *test.operands)
        objectives[quantity] = Objective(quantity, key == "maximize", str(score))
    return tuple(objectives.values())
