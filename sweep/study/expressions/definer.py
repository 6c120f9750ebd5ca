"""Give expressions their names: new quantities with the units that follow, and tied inputs."""

import copy
import math
import re
import sys
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from typing import Any

from sweep._errors import InputError
from sweep._messages import find, warn, within
from sweep.model import Model, Quantity
from sweep.study.expressions import temperatures
from sweep.study.expressions.conversions import convert
from sweep.study.expressions.dimensions import Dimension
from sweep.study.expressions.factors import FIX_RATE
from sweep.study.expressions.leaves import CONSTANTS, Leaves
from sweep.study.expressions.parse import Node, parse
from sweep.study.expressions.steps import Term
from sweep.study.expressions.terms import Reader
from sweep.study.expressions.tokens import KEYWORDS
from sweep.study.given import Given
from sweep.units.convert import DIFFERENCE, fits, meant, parse_unit
from sweep.units.text import shown

FORMULAS = 1000
"""The most entries in `[formulas]`."""
_RESERVED = (*KEYWORDS, *CONSTANTS, "case", "sample")


def check_name(name: Any, table: str) -> str:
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


class Definer:
    """Adds named expressions to `model`, which is a copy of the one given. `formulas.define` explains the arguments.

    >>> model = Model("plate")
    >>> _ = model.declare(Quantity("load", "N"), Quantity("area", "m^2"))
    >>> definer = Definer(model)
    >>> definer.add_all({"stress": "load / area"})
    >>> definer.model.quantities["stress"].unit
    'Pa'
    """

    def __init__(
        self,
        model: Model,
        labels: Mapping[str, Sequence[str]] | None = None,
        given: Mapping[str, Given] | None = None,
        own: Collection[str] = (),
        units: Any = None,
    ) -> None:
        self.model = copy.copy(model)
        self.model.quantities = dict(model.quantities)
        self.reader = Reader(Leaves(self.model.quantities, labels or {}, given or {}, own))
        self.names: list[str] = []
        """The entries of `[formulas]`, as typed."""
        self._new = set(own)
        self._shown = units if isinstance(units, Mapping) else {}

    def add_all(self, table: Mapping[str, Any]) -> None:
        """Read `[formulas]`, whose entries may name each other in any order."""
        if len(table) > FORMULAS:
            raise InputError(f"formulas: there are {len(table):,} and the most is {FORMULAS:,}; move some into a model")
        self.names += [check_name(name, "formulas") for name in table]
        tied = {name: self.model.quantities[name] for name in table if name in self.model.quantities}
        # The new names keep their order as typed, and can be suggested, before their units are known.
        self.model.quantities.update({name: Quantity(name) for name in table if name not in tied})
        self._new.update(table.keys() - tied.keys())
        trees = {}
        for name, text in table.items():
            with within(f"formulas.{name}"):
                trees[name] = self.parse(text)
        for name in _in_order(trees):
            self.begin(name)
            with within(f"formulas.{name}"):
                if name in tied:
                    self._store(name, self._tie(tied[name], trees[name]))
                else:
                    self._declare(name, name.replace("_", " "), self.reader.read(trees[name]))

    def quantity_of(self, tree: Node, name: str) -> str:
        """The quantity that holds an expression: the one that it names, or else a new one called `name`."""
        term = self.reader.read(tree)
        if tree.kind == "name" and tree.words[0] in self.model.quantities:
            return tree.words[0]
        self._declare(name, tree.text, term)
        return name

    def parse(self, text: Any) -> Node:
        if isinstance(text, int | float) and abs(text) <= sys.float_info.max:
            text = str(text).lower()
        if not isinstance(text, str):
            raise InputError(f'expected an expression in quotes, such as "radius / 50", not {shown(text)}')
        return parse(text, self.model.quantities, self._new)

    def begin(self, owner: str) -> None:
        """Start on the expression that defines `owner`."""
        self.reader.steps.owner, self.reader.leaves.units = owner, []

    def _declare(self, name: str, description: str, term: Term) -> None:
        if term.tests:
            self.model.quantities[name] = Quantity(name, "", description, kind="flag")
        else:
            unit, display = self._unit(term)
            self._check_shown(name, term, unit)
            self.model.quantities[name] = Quantity(name, unit, description, display=display)
        self._store(name, term)

    def _unit(self, term: Term) -> tuple[str, str | None]:
        """The SI and display units: those of the first like quantity or constant in the expression, if there is one."""
        dimension = term.dimension
        like = [pair for pair in self.reader.leaves.units if pair[0] and Dimension.of(pair[0]).same_unit(dimension)]
        unit, display = like[0] if like else (dimension.unit, dimension.display)
        try:
            parse_unit(unit)
        except InputError:
            raise InputError(f"its unit would be {shown(unit)}, which has too high a power") from None
        if dimension.is_temperature:
            temperatures.check_sum(term)
            return DIFFERENCE if term.level == 0 else "K", None
        return unit, display

    def _check_shown(self, name: str, term: Term, unit: str) -> None:
        """Warn where `[units]` asks for a unit that the expression leaves a factor of 2π or 273.15 K short of."""
        text = next((text for key, text in self._shown.items() if find(key, [name]) and isinstance(text, str)), "")
        dimension, warn_of_turns = term.dimension, self.reader.steps.warn_of_turns
        if dimension.is_rate and text and not fits(text, unit) and fits(text, "rad/s"):
            raise InputError(f"it is in 1/s, and cannot be shown in {text}; {FIX_RATE}")
        if not text or not fits(text, unit):
            return
        asked = parse_unit(meant(text, unit))
        if asked.offset and term.level is None and not term.typed:
            warn(f"it is shown in {text} as a temperature; if it is a difference, show it in K or Δ{asked.label}")
        elif dimension.is_rate and dimension.rooted and (asked.cycles or asked.per_minute) and dimension.pis in (0, 2):
            warn_of_turns(f"it is in 1/s, and is shown in {text} with no factor of 2π; {FIX_RATE}")
        elif not dimension.timelike and dimension.cycles > 0 and not (dimension.pis or asked.cycles or asked.angles):
            warn_of_turns(
                f"it is in {unit}, and is shown in {text} with no factor of 2π; write (2 * pi * frequency) "
                "if the frequency is a speed of rotation, or else (frequency / (1 Hz) / (1 s))"
            )

    def _store(self, name: str, term: Term) -> None:
        """Give a term its name. A constant stays one for the expressions that use it."""
        steps = self.reader.steps
        last = steps.formulas[-1] if steps.formulas else None
        if last and last.outputs == (term.operand,) and last.outputs[0].startswith("_") and not term.tests:
            steps.formulas[-1] = replace(last, outputs=(name,))
        else:
            steps.add("positive", (term.operand,), (name,))
        self.reader.leaves.define(name, term)

    def _tie(self, quantity: Quantity, tree: Node) -> Term:
        """The value of one of the model's own quantities: NaN, and counted, where it leaves the quantity's domain."""
        name, apply = quantity.name, self.reader.steps.apply
        if not quantity.public or quantity.kind == "category":
            raise InputError(f"'{name}' is not a number, so no formula can give it; set it under [inputs]")
        if quantity.kind == "flag":
            return self.reader.condition(tree)
        like = Term(name, name, Dimension.of(quantity.unit), level=temperatures.level_of(quantity.unit))
        value = convert(self.reader.steps, self.reader.read(tree), like).operand
        if quantity.kind == "integer":
            value = apply("whole", value, cause=f"the formula for '{name}' does not give a whole number")
        lows = (quantity.at_least, None if quantity.above is None else math.nextafter(quantity.above, math.inf))
        highs = (quantity.at_most, None if quantity.below is None else math.nextafter(quantity.below, -math.inf))
        low = max(float(bound) for bound in (*lows, -sys.float_info.max) if bound is not None)
        high = min(float(bound) for bound in (*highs, sys.float_info.max) if bound is not None)
        cause = f"the formula for '{name}' leaves its domain: it must be {quantity.domain or 'finite'}"
        return replace(like, operand=apply("between", value, low, high, cause=cause))
