"""Give an expression's tree its meaning: check the dimensions of each part, and add the steps that compute it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce

from sweep._errors import InputError, suggest
from sweep._messages import warn
from sweep.model import Quantity
from sweep.study.expressions.dimensions import Dimension
from sweep.study.expressions.parse import COMPARISONS, Node
from sweep.study.expressions.steps import Operand, Steps, Term, Test
from sweep.units.convert import parse_unit, scaled
from sweep.units.numerals import shown, spelling

_OF_NUMBERS = {name: name for name in ("exp", "log", "log10", "log2", "sinh", "cosh", "tanh", "floor", "ceil")}
_OF_NUMBERS |= {"ln": "log", "round": "rint"}
_OF_ANGLES = ("sin", "cos", "tan")
_TO_ANGLES = {"asin": "arcsin", "acos": "arccos", "atan": "arctan"}
_ROOTS = {"sqrt": 1 / 2, "cbrt": 1 / 3}
_OF_LIKE = {"min": "minimum", "max": "maximum", "hypot": "hypot", "mod": "mod", "atan2": "arctan2"}
FUNCTIONS = dict.fromkeys([*_OF_NUMBERS, *_OF_ANGLES, *_TO_ANGLES, *_ROOTS, "abs", "sign", "isnan"], 1)
FUNCTIONS |= {"mod": 2, "atan2": 2, "clip": 3, "where": 3, "min": 0, "max": 0, "hypot": 0}
"""How many arguments each takes; 0 stands for two or more."""
CONSTANTS = {"pi": math.pi, "true": 1.0, "false": 0.0}
_ARITHMETIC = {"+": "add", "-": "subtract", "*": "multiply", "/": "divide"}
_ORDER = {"<": "less", "<=": "less_equal", ">": "less", ">=": "less_equal", "==": "equal", "!=": "not_equal"}
_ANGLE = Dimension.of("rad")


def flag(operand: Operand, text: str) -> Term:
    return Term(operand, text, tests=(Test("", (operand,)),))


class Reader:
    """Turns trees into terms. `labels` has the labels of each category, in the order of their codes."""

    def __init__(self, quantities: Mapping[str, Quantity], labels: Mapping[str, Sequence[str]]) -> None:
        self.steps = Steps()
        self.defined: dict[str, Term] = {}
        self.units: list[tuple[str, str | None]] = []
        """The SI and display units met in the expression being read."""
        self._quantities, self._labels = quantities, labels

    def read(self, node: Node) -> Term:
        """The term of a whole expression, or of any part but a factor."""
        term = self._term(node)
        dimension, factor = term.dimension.settled()
        return replace(self._scaled(term, factor), dimension=dimension)

    def condition(self, node: Node) -> Term:
        term = self.read(node)
        if not term.tests:
            raise InputError(f"{shown(term.text)} is a number, not a condition; compare it with something")
        return term

    def convert(self, term: Term, like: Term, *, numbers: bool = True) -> Term:
        """A term in the unit of another. With `numbers`, a bare number is taken as SI, with a warning."""
        old, new = term.dimension, like.dimension
        if old.base != new.base:
            if not (term.bare and (numbers or term.operand == 0)):
                mend = f"; give the number its unit, such as {new.display or new.unit}" if term.bare else ""
                raise InputError(
                    f"the dimensions differ: {shown(like.text)} is {new.words}, "
                    f"but {shown(term.text)} is {old.words}{mend}"
                )
            if term.operand != 0:
                warn(f"{term.text} has no unit, so it is read as {term.operand:g} {new.unit}; write its unit")
            return replace(term, dimension=new)
        factor = old.factor_to(new)
        if factor is None:
            warn(
                f"{shown(term.text)} ({old.unit}) is taken as it stands beside {shown(like.text)} ({new.unit}), "
                "with no factor of 2π; if one counts radians and the other cycles, write the 2 * pi"
            )
        return replace(self._scaled(term, factor or 1.0), dimension=new)

    def _scaled(self, term: Term, factor: float) -> Term:
        if factor == 1:
            return term
        operation = ("multiply", factor) if factor > 1 else ("divide", 1 / factor)
        return replace(term, operand=self.steps.apply(operation[0], term.operand, operation[1], text=term.text))

    def _alike(self, terms: Sequence[Term], *, numbers: bool = True) -> list[Term]:
        """Terms in one unit: that of a quantity rather than a constant's, and one that counts turns if any does."""

        def weight(term: Term) -> tuple[bool, bool, bool]:
            turns = term.dimension.timelike and bool(term.dimension.angles or term.dimension.cycles)
            return not term.bare, turns, isinstance(term.operand, str)

        like = max(terms, key=weight)
        return [term if term is like else self.convert(term, like, numbers=numbers) for term in terms]

    def _apply(self, operation: str, terms: Sequence[Term], text: str, dimension: Dimension | None = None) -> Term:
        operand = self.steps.apply(operation, *(term.operand for term in terms), text=text)
        return Term(operand, text, dimension or terms[0].dimension, bare=all(term.bare for term in terms))

    def _term(self, node: Node) -> Term:
        if node.kind == "number":
            return self._number(node)
        if node.kind == "name":
            return self._name(node.words[0])
        if node.kind == "label":
            raise InputError(f"the text {shown(node.words[0])} can only be compared with a category, by == or !=")
        if node.kind == "call":
            return self._call(node.words[0], node.operands, node.text)
        if node.words[0] in COMPARISONS:
            pairs = zip(node.words, node.operands, node.operands[1:], strict=False)
            return self._join("and", [self._compare(*pair, node.text) for pair in pairs], node.text)
        if node.words[0] in ("and", "or"):
            return self._join(node.words[0], [self.condition(operand) for operand in node.operands], node.text)
        return self._arithmetic(node)

    def _number(self, node: Node) -> Term:
        number, typed = float(node.words[0]), node.words[1]
        unit = parse_unit(typed)
        dimension = Dimension.of(unit) if typed else Dimension.of_number(number)
        if typed:
            si_unit = "rad" if dimension == _ANGLE else dimension.unit
            same = Dimension.of(si_unit) == dimension
            number = float(scaled(number, si_unit, typed)) if same else number * unit.factor
            self.units += [(si_unit, typed)] if same and si_unit else []
        if not math.isfinite(number):
            raise InputError(f"{shown(node.text)} is not a finite number")
        return Term(number, node.text, dimension, bare=not typed, on_scale=bool(unit.offset))

    def _name(self, name: str) -> Term:
        quantity = self._quantities.get(name)
        if quantity is None or not quantity.public:
            if name == "pi":
                return Term(math.pi, name, Dimension.of_number(math.pi), bare=True)
            if name.lower() in ("true", "false"):
                return flag(CONSTANTS[name.lower()], name)
            known = [quantity.name for quantity in self._quantities.values() if quantity.public]
            raise InputError(f"unknown quantity {shown(name)}; {suggest(name, known)}")
        if quantity.kind == "category":
            example = next(iter(self._labels.get(name, ())), "name")
            raise InputError(f"'{name}' is a category, not a number; compare it with a label: {name} == '{example}'")
        self.units.append((quantity.unit, quantity.display))
        if name in self.defined:
            return replace(self.defined[name], text=name)
        return flag(name, name) if quantity.kind == "flag" else Term(name, name, Dimension.of(quantity.unit))

    def _arithmetic(self, node: Node) -> Term:
        additive = node.words[0] in "+-"
        terms = [self.read(operand) if additive else self._term(operand) for operand in node.operands]
        _refuse_scales(terms if set(node.words) != {"-"} else [])
        result, *rest = self._alike(terms, numbers=False) if additive else terms
        for sign, term in zip(node.words, rest, strict=True):
            dimension = result.dimension
            if not additive:
                dimension = dimension.times(term.dimension.power(1 if sign == "*" else -1))
            result = self._apply(_ARITHMETIC[sign], [result, term], node.text, dimension)
        return result

    def _compare(self, sign: str, left: Node, right: Node, text: str) -> Term:
        if sign in ("==", "!=") and "label" in (left.kind, right.kind):
            operands = self._labelled(*((right, left) if left.kind == "label" else (left, right)))
        else:
            operands = tuple(term.operand for term in self._alike([self.read(left), self.read(right)]))
        operands = operands[::-1] if sign[0] == ">" else operands
        result = self.steps.apply(_ORDER[sign], *operands)
        return flag(result, text) if sign in ("==", "!=") else Term(result, text, tests=(Test(_ORDER[sign], operands),))

    def _labelled(self, category: Node, label: Node) -> tuple[Operand, ...]:
        name = category.words[0]
        if category.kind != "name" or name not in self._labels:
            raise InputError(f"{shown(category.text)} is no category of this study, so it cannot equal a text")
        codes = {spelling(text): float(code) for code, text in enumerate(self._labels[name])}
        if spelling(label.words[0]) not in codes:
            mend = suggest(label.words[0], self._labels[name])
            raise InputError(f"'{name}' is never {shown(label.words[0])} in this study; {mend}")
        return name, codes[spelling(label.words[0])]

    def _join(self, word: str, terms: Sequence[Term], text: str) -> Term:
        operation = "both" if word == "and" else "either"
        result = reduce(lambda a, b: self.steps.apply(operation, a, b), [term.operand for term in terms])
        tests = tuple(dict.fromkeys(test for term in terms for test in term.tests))
        return Term(result, text, tests=tests) if word == "and" else flag(result, text)

    def _call(self, name: str, nodes: Sequence[Node], text: str) -> Term:
        if name == "not":
            return flag(self.steps.apply("subtract", 1.0, self.condition(nodes[0]).operand), text)
        if name == "-":
            return self._apply("negative", [self._term(nodes[0])], text)
        if name == "**":
            return self._power(self._term(nodes[0]), self._plain(self.read(nodes[1]), "an exponent"), text)
        if name not in FUNCTIONS:
            raise InputError(f"unknown function {shown(name)}; {suggest(name, FUNCTIONS)}")
        if len(nodes) != (FUNCTIONS[name] or max(len(nodes), 2)):
            count = {0: "two or more arguments", 1: "one argument"}.get(FUNCTIONS[name], f"{FUNCTIONS[name]} arguments")
            raise InputError(f"{name} takes {count}, not {len(nodes)}")
        if name == "where":
            return self._choose(nodes, text)
        if FUNCTIONS[name] == 1:
            return self._function(name, self.read(nodes[0]), text)
        terms = self._alike([self.read(node) for node in nodes])
        if name == "clip":
            return self._apply("minimum", [self._apply("maximum", terms[:2], text), terms[2]], text)
        result = reduce(lambda a, b: self._apply(_OF_LIKE[name], [a, b], text), terms)
        return self._angle(result) if name == "atan2" else result

    def _function(self, name: str, term: Term, text: str) -> Term:
        if name in _ROOTS:
            return self._apply(name, [term], text, term.dimension.power(_ROOTS[name]))
        if name == "isnan":
            return flag(self.steps.apply(name, term.operand), text)
        if name in ("abs", "sign"):
            return self._apply(name, [term], text, term.dimension if name == "abs" else Dimension())
        term = self._plain(term, f"the argument of {name}")
        if name in _OF_ANGLES:
            term = self.convert(term, Term(0.0, "an angle", _ANGLE))
        result = self._apply((_OF_NUMBERS | _TO_ANGLES).get(name, name), [term], text, Dimension())
        return self._angle(result) if name in _TO_ANGLES else result

    def _angle(self, term: Term) -> Term:
        self.units.append(("rad", "deg"))
        return replace(term, dimension=_ANGLE, bare=False)

    def _plain(self, term: Term, role: str) -> Term:
        if term.dimension.base:
            unit = term.dimension.unit
            raise InputError(f"{role} must be a plain number, but {shown(term.text)} is in {unit}; divide it by a unit")
        return term

    def _power(self, base: Term, exponent: Term, text: str) -> Term:
        _refuse_scales([base])
        if isinstance(exponent.operand, str):
            return self._apply("power", [self._plain(base, "the base of a varying power"), exponent], text, Dimension())
        dimension = base.dimension.power(exponent.operand)
        if exponent.operand in (2, 3, 4):
            return reduce(lambda a, b: self._apply("multiply", [a, b], text, dimension), [base] * int(exponent.operand))
        operation, terms = ("sqrt", [base]) if exponent.operand == 0.5 else ("power", [base, exponent])
        return self._apply(operation, terms, text, dimension)

    def _choose(self, nodes: Sequence[Node], text: str) -> Term:
        condition, steps = self.condition(nodes[0]), self.steps
        quiet, uncounted, steps.quiet = steps.quiet, steps.uncounted, True
        branches = self._alike([self.read(node) for node in nodes[1:]])
        steps.quiet = quiet
        result = self._apply("choose", [condition, *branches], text, branches[0].dimension)
        if steps.uncounted > uncounted and not quiet:
            result = replace(result, operand=steps.counted(result.operand, text))
        return flag(result.operand, text) if all(branch.tests for branch in branches) else result


def _refuse_scales(terms: Sequence[Term]) -> None:
    for term in terms:
        if term.on_scale:
            raise InputError(f"{shown(term.text)} could be a temperature or a difference of two here; write it in K")
