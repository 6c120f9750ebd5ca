"""The terms of an expression's constants, names and labels."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from sweep._errors import InputError, suggest
from sweep.model import Quantity
from sweep.study.expressions.dimensions import Dimension
from sweep.study.expressions.factors import Factors
from sweep.study.expressions.parse import Node
from sweep.study.expressions.steps import Operand, Term, flag
from sweep.study.expressions.temperatures import level_of
from sweep.study.given import Given
from sweep.study.values import Listed, Spaced
from sweep.units.convert import meant, parse_unit, scaled, unit_label
from sweep.units.kinds import warn_if_misread
from sweep.units.numerals import split_number
from sweep.units.text import shown, spelling
from sweep.units.words import UnknownUnitError

CONSTANTS = {"pi": math.pi, "true": 1.0, "false": 0.0}


class Leaves:
    """`labels` has the rows chosen for each material, and `own` names the inputs that no model declares."""

    def __init__(
        self,
        quantities: Mapping[str, Quantity],
        labels: Mapping[str, Sequence[str]],
        given: Mapping[str, Given],
        own: Collection[str],
    ) -> None:
        self.units: list[tuple[str, str | None]] = []
        """The SI and display units met in the expression being read."""
        self._quantities, self._given, self._own = quantities, given, own
        self._labels = {**{name: item.labels for name, item in quantities.items() if item.labels}, **labels}
        self._defined: dict[str, Term] = {}

    def define(self, name: str, term: Term) -> None:
        """A constant stays one for the expressions that use it. Named, 60 is a count, but 30/π still converts."""
        constant = isinstance(term.operand, float)
        factors = term.factors if term.bare and term.factors and term.factors.pis else None
        self._defined[name] = replace(term, operand=term.operand if constant else name, factors=factors)

    def number(self, node: Node) -> Term:
        """A constant is read by the reader of inputs."""
        digits, typed = node.words
        text = f"{digits} {typed}".strip()
        number = split_number(text)[0]
        if not typed:
            return _bare(number, node.text)
        typed = self._meant(typed)
        try:
            unit = parse_unit(typed)
        except UnknownUnitError as error:
            near = suggest(error.word, self._public())
            fix = f"if it is a quantity, {near}" if near.endswith("?") else "write one such as mm, MPa or rpm"
            raise InputError(f"{error} in {shown(text)}; {fix}") from None
        warn_if_misread(text, typed)
        dimension = Dimension.of(unit)
        same = Dimension.of(dimension.unit) == dimension
        value = float(scaled(number, dimension.unit, typed)) if same else number * unit.factor
        if not math.isfinite(value):
            raise InputError(f"{shown(node.text)} is not a finite number")
        term = Term(value, node.text, dimension, typed=(number, typed))
        if unit.per_minute:
            self.units.append(("rad/s", unit_label(typed)))
            return replace(
                term, dimension=replace(dimension, cycles=Fraction(1)), factors=Factors(frequencies=1, per_minutes=1)
            )
        self.units += [(dimension.unit, typed)] if same and dimension.unit else []
        # K alone does not say whether it is a temperature.
        return term if unit.label == "K" and not unit.difference else replace(term, level=level_of(typed))

    def _public(self) -> list[str]:
        return [name for name, quantity in self._quantities.items() if quantity.public]

    def _meant(self, unit: str) -> str:
        """C and F are degrees, unless the model is an electrical one."""
        spelled = meant(unit, "K")
        if spelled != unit and any("current" in parse_unit(item.unit).dimensions for item in self._quantities.values()):
            return unit
        return spelled

    def name(self, name: str) -> Term:
        quantity = self._quantities.get(name)
        if quantity is None or not quantity.public:
            if name == "pi":
                return _bare(math.pi, name)
            if name.lower() in ("true", "false"):
                return flag(CONSTANTS[name.lower()], name)
            raise InputError(f"unknown quantity {shown(name)}; {suggest(name, self._public())}")
        if quantity.kind == "category":
            example = next(iter(self._labels.get(name, ())), "name")
            raise InputError(f"'{name}' is a category, not a number; compare it with a label: {name} == '{example}'")
        self.units.append((quantity.unit, quantity.display))
        if name in self._defined:
            return replace(self._defined[name], text=name)
        if quantity.kind == "flag":
            return flag(name, name)
        term = Term(name, name, Dimension.of(quantity.unit), level=level_of(quantity.unit))
        if name not in self._own or term.level != 1:
            return term
        # Only its unit says what it is, and K may be either a temperature or a difference.
        on_scale = parse_unit(quantity.display or "K").offset
        return replace(term, in_degrees=name) if on_scale else replace(term, level=None)

    def labelled(self, category: Node, label: Node) -> tuple[Operand, ...]:
        """A category's name and the code of one of its labels."""
        name = category.words[0]
        if category.kind != "name" or name not in self._labels:
            raise InputError(f"{shown(category.text)} is no category of this study, so it cannot equal a text")
        codes = {spelling(text): float(code) for code, text in enumerate(self._labels[name])}
        if spelling(label.words[0]) not in codes:
            fix = suggest(label.words[0], self._labels[name])
            raise InputError(f"'{name}' is never {shown(label.words[0])} in this study; {fix}")
        return name, codes[spelling(label.words[0])]

    def on_grid(self, limit: float, name: str) -> float:
        """A limit on an input, moved to the input's value if only rounding parts them, as it may 50 Hz and 3000 rpm."""
        given = self._given.get(name)
        if given is None or not isinstance(given.values, Listed | Spaced):
            return limit
        nearest = given.values.nearest(limit)
        return nearest if math.isclose(nearest, limit, rel_tol=1e-15) else limit


def _bare(number: float, text: str) -> Term:
    return Term(number, text, Dimension.of_number(number), bare=True, factors=Factors.of_number(number))
