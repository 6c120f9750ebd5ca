"""`[formulas]`: a study's own quantities and tied inputs, and the scores that its `[best]` tables reduce."""

import copy
import math
import re
import sys
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from graphlib import CycleError, TopologicalSorter
from typing import Any

from sweep._errors import InputError
from sweep._messages import keyed, within
from sweep.model import Model, Quantity
from sweep.model.declare import Formula
from sweep.study.expressions.dimensions import Dimension
from sweep.study.expressions.parse import KEYWORDS, Node, mentioned, parse
from sweep.study.expressions.steps import Operand, Term
from sweep.study.expressions.terms import CONSTANTS, Reader
from sweep.study.given import Given
from sweep.study.problem import Objective
from sweep.units.convert import parse_unit
from sweep.units.numerals import shown

FORMULAS = 1000
"""The most entries in `[formulas]`."""
OBJECTIVES = 16
_BEST_KEYS = ("minimize", "maximize", "where", "over", "refine", "report")
_RESERVED = (*KEYWORDS, *CONSTANTS, "case", "sample")


@dataclass(frozen=True)
class Goal:
    """What the expressions of one `[best.NAME]` come to. `Best` explains the fields."""

    entry: Mapping[str, Any]
    """The table, with its keys in their own spelling."""
    objectives: tuple[Objective, ...]
    where: str | None
    margins: tuple[str, ...]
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


def define(
    model: Model,
    table: Any,
    conditions: Any,
    labels: Mapping[str, Sequence[str]] | None = None,
    *,
    given: Mapping[str, Given] | None = None,
    own: Collection[str] = (),
    units: Any = None,
) -> Definitions:
    """Read `[formulas]`, and the expressions of `[best]`.

    `labels` has the rows chosen for each material. `own` names the inputs that the study has added to the model.
    `units` is the study's `[units]` table, unchecked.
    """
    if not isinstance(table, Mapping):
        raise InputError('formulas: expected a table of names and expressions, such as margin = "limit_speed / speed"')
    if not isinstance(conditions, Mapping) or not all(isinstance(entry, Mapping) for entry in conditions.values()):
        raise InputError('best: give each a name, as in [best.lightest] followed by minimize = "mass"')
    if not table and not conditions:
        return Definitions(model)
    if len(table) > FORMULAS:
        raise InputError(f"formulas: there are {len(table):,} and the most is {FORMULAS:,}; move some into a model")
    definer = _Definer(model, table, labels or {})
    trees = {}
    for name, text in table.items():
        _check_name(name, "formulas")
        with within(f"formulas.{name}"):
            trees[name] = definer.parse(text)
    for name in _in_order(trees):
        with within(f"formulas.{name}"):
            definer.formula(name, trees[name])
    goals = {_check_name(name, "best"): definer.goal(name, entry) for name, entry in conditions.items()}
    steps = definer.reader.steps
    definer.model.declare(*map(Quantity, steps.constants))
    return Definitions(definer.model, tuple(steps.formulas), steps.constants, tuple(table), goals)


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


def _check_name(name: Any, table: str) -> str:
    if not (isinstance(name, str) and re.fullmatch(r"[^\W\d_]\w{0,63}", name) and name.isidentifier()):
        raise InputError(
            f"{table}: {shown(name)} cannot be a name; use up to 64 letters, digits and underscores, a letter first"
        )
    if name in _RESERVED:
        raise InputError(f"{table}: '{name}' is a reserved word; choose another name")
    return name


def _in_order(trees: Mapping[str, Node]) -> list[str]:
    uses = {name: [used for used in tree.names() if used in trees] for name, tree in trees.items()}
    try:
        return list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        cycle = error.args[1][::-1]
        path = " → ".join(cycle if len(cycle) < 12 else [*cycle[:8], "…", *cycle[-2:]])
        raise InputError(f"formulas.{cycle[0]}: it depends on itself, in the cycle {path}; break the cycle") from None


class _Definer:
    def __init__(self, model: Model, table: Mapping[str, Any], labels: Mapping[str, Sequence[str]]) -> None:
        self._declared = model.quantities
        self._new = [name for name in table if name not in model.quantities]
        self.model = copy.copy(model)
        # The new names hold their places as typed, and can be suggested, before their units are known.
        pending = {name: Quantity(name) for name in self._new if isinstance(name, str) and name.isidentifier()}
        self.model.quantities = model.quantities | pending
        fixed = {name: quantity.labels for name, quantity in model.quantities.items() if quantity.labels}
        self.reader = Reader(self.model.quantities, {**fixed, **labels})

    def parse(self, text: Any) -> Node:
        if isinstance(text, int | float) and abs(text) <= sys.float_info.max:
            text = str(text).lower()
        if not isinstance(text, str):
            raise InputError(f'expected an expression in quotes, such as "radius / 50", not {shown(text)}')
        return parse(text, self._declared, self._new)

    def _begin(self, owner: str) -> None:
        self.reader.steps.owner, self.reader.units = owner, []

    def formula(self, name: str, tree: Node) -> None:
        self._begin(name)
        if name in self._declared:
            self._store(name, self._tie(self._declared[name], tree))
        else:
            self._declare(name, name.replace("_", " "), self.reader.read(tree))

    def _store(self, name: str, term: Term) -> None:
        """Give a term its name. A constant stays one for the expressions that use it."""
        steps = self.reader.steps
        last = steps.formulas[-1] if steps.formulas else None
        if last and last.outputs == (term.operand,) and last.outputs[0].startswith("_") and not term.tests:
            steps.formulas[-1] = replace(last, outputs=(name,))
        else:
            steps.add("positive", (term.operand,), (name,))
        self.reader.defined[name] = term if isinstance(term.operand, float) else replace(term, operand=name)

    def _declare(self, name: str, description: str, term: Term) -> None:
        """The unit is that of the first like quantity or constant in the expression, if there is one."""
        dimension = term.dimension
        like = [pair for pair in self.reader.units if pair[0] and Dimension.of(pair[0]).same_unit(dimension)]
        unit, display = like[0] if like else (dimension.unit, dimension.display)
        try:
            parse_unit(unit)
        except InputError:
            raise InputError(f"its unit would be {shown(unit)}, which has too high a power") from None
        if display and parse_unit(display).offset:
            display = None  # it may be a difference of temperatures
        self.model.quantities[name] = (
            Quantity(name, "", description, kind="flag")
            if term.tests
            else Quantity(name, unit, description, display=display)
        )
        self._store(name, term)

    def _tie(self, quantity: Quantity, tree: Node) -> Term:
        """The value of one of the model's own quantities: NaN, and counted, where it leaves the quantity's domain."""
        name, apply = quantity.name, self.reader.steps.apply
        if not quantity.public or quantity.kind == "category":
            raise InputError(f"'{name}' is not a number, so no formula can give it; set it under [inputs]")
        if quantity.kind == "flag":
            return self.reader.condition(tree)
        like = Term(name, name, Dimension.of(quantity.unit))
        value = self.reader.convert(self.reader.read(tree), like).operand
        if quantity.kind == "integer":
            value = apply("whole", value, cause=f"the formula for '{name}' does not give a whole number")
        lows = (quantity.at_least, None if quantity.above is None else math.nextafter(quantity.above, math.inf))
        highs = (quantity.at_most, None if quantity.below is None else math.nextafter(quantity.below, -math.inf))
        low = max(float(bound) for bound in (*lows, -sys.float_info.max) if bound is not None)
        high = min(float(bound) for bound in (*highs, sys.float_info.max) if bound is not None)
        cause = f"the formula for '{name}' leaves its domain: it must be {quantity.domain or 'finite'}"
        return replace(like, operand=apply("between", value, low, high, cause=cause))

    def goal(self, name: str, entry: Mapping[str, Any]) -> Goal:
        where, steps = f"best.{name}", self.reader.steps
        with within(where):
            entry = keyed(entry, _BEST_KEYS)
        self._begin(where)
        with within(f"{where}.where"):
            trees = [self.parse(text) for text in texts(entry.get("where", []), "a condition")]
            tests = dict.fromkeys(test for tree in trees for test in self.reader.condition(tree).tests)
            margins = [steps.apply("subtract", *test.operands[::-1]) for test in tests if test.operation]
        condition = " and ".join(f"({tree.text})" if len(trees) > 1 else tree.text for tree in trees)
        aims = []
        for key in (key for key in entry if key in ("minimize", "maximize")):
            with within(f"{where}.{key}"):
                aims += [(key, self.parse(text)) for text in texts(entry[key], "a quantity")]
        if not 0 < len(aims) <= OBJECTIVES:
            raise InputError(f'{where}: name from 1 to {OBJECTIVES} objectives, as in minimize = "mass"')
        objectives: dict[str, Objective] = {}
        for key, tree in aims:
            self._begin(where)
            with within(f"{where}.{key}"):
                quantity = self._objective(name, tree, len(aims))
                if quantity in objectives:
                    raise InputError(f"'{quantity}' is an objective twice; leave one out")
                score: Operand = quantity
                # A design with any NaN among its scores is infeasible, so the first alone bears the conditions.
                for test in () if objectives else tests:
                    score = steps.apply(f"only_if_{test.operation}".rstrip("_"), score, *test.operands)
            objectives[quantity] = Objective(quantity, key == "maximize", str(score))
        named = [used for tree in (*(tree for _, tree in aims), *trees) for used in tree.names()]
        return Goal(
            entry,
            tuple(objectives.values()),
            condition or None,
            tuple(margin for margin in margins if isinstance(margin, str)),
            tuple(dict.fromkeys(used for used in named if used in self.model.quantities)),
        )

    def _objective(self, best: str, tree: Node, count: int) -> str:
        term = self.reader.read(tree)
        if tree.kind == "name" and tree.words[0] in self.model.quantities:
            return tree.words[0]
        if count > 1:
            raise InputError(f"each objective of a front needs a name; define {shown(tree.text)} under [formulas]")
        self._declare(f"_best_{best}", tree.text, term)
        return f"_best_{best}"
