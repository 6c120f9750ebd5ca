"""Give an expression's tree its meaning: check the dimensions of each part, and add the steps that compute it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

from sweep._errors import InputError, suggest
from sweep.study.expressions import temperatures
from sweep.study.expressions.conversions import alike, convert, settled
from sweep.study.expressions.dimensions import Dimension
from sweep.study.expressions.factors import Factors, suspicion
from sweep.study.expressions.leaves import Leaves
from sweep.study.expressions.parse import COMPARISONS, VARIADIC, Node
from sweep.study.expressions.steps import Operand, Steps, Term, Test, flag
from sweep.units.text import shown

_OF_NUMBERS = {name: name for name in ("exp", "log", "log10", "log2", "sinh", "cosh", "tanh", "floor", "ceil")}
_OF_NUMBERS |= {"ln": "log", "round": "rint"}
_OF_ANGLES = ("sin", "cos", "tan")
_OF_COUNTS = ("floor", "ceil", "round", "log", "ln", "log10", "log2")
_TO_ANGLES = {"asin": "arcsin", "acos": "arccos", "atan": "arctan"}
_ROOTS = {"sqrt": 1 / 2, "cbrt": 1 / 3}
_OF_LIKE = {"min": "minimum", "max": "maximum", "hypot": "hypot", "mod": "mod", "atan2": "arctan2"}
FUNCTIONS = dict.fromkeys([*_OF_NUMBERS, *_OF_ANGLES, *_TO_ANGLES, *_ROOTS, "abs", "sign", "isnan"], 1)
FUNCTIONS |= {"mod": 2, "atan2": 2, "clip": 3, "where": 3} | dict.fromkeys(VARIADIC, 0)
"""How many arguments each takes; 0 stands for two or more."""
_ARITHMETIC = {"+": "add", "-": "subtract", "*": "multiply", "/": "divide"}
_ORDER = {"<": "less", "<=": "less_equal", ">": "less", ">=": "less_equal", "==": "equal", "!=": "not_equal"}
_OUTWARD = {"<=": 1, ">": 1, "<": -1, ">=": -1}
"""The way to move the right side so that values a rounding away from it count as equal to it."""
_ANGLE = Dimension.of("rad")


class Reader:
    """Turns trees into terms."""

    def __init__(self, leaves: Leaves) -> None:
        self.steps, self.leaves = Steps(), leaves

    def read(self, node: Node) -> Term:
        """The term of a whole expression, or of any part but a factor."""
        return settled(self.steps, self._term(node))

    def condition(self, node: Node) -> Term:
        term = self.read(node)
        if not term.tests:
            raise InputError(f"{shown(term.text)} is a number, not a condition; compare it with something")
        return term

    def _apply(self, operation: str, terms: Sequence[Term], text: str, dimension: Dimension | None = None) -> Term:
        operand = self.steps.apply(operation, *(term.operand for term in terms), text=text)
        dimension = dimension or terms[0].dimension
        levels = [term.level for term in terms if term.dimension == dimension and term.level is not None]
        return Term(operand, text, dimension, bare=all(term.bare for term in terms), level=next(iter(levels), None))

    def _term(self, node: Node) -> Term:
        if node.kind == "number":
            return self.leaves.number(node)
        if node.kind == "name":
            return self.leaves.name(node.words[0])
        if node.kind == "label":
            raise InputError(f"the text {shown(node.words[0])} can only be compared with a category, by == or !=")
        if node.kind == "call":
            return self._call(node.words[0], node.operands, node.text)
        if node.words[0] in COMPARISONS:
            pairs = zip(node.words, node.operands, node.operands[1:], strict=False)
            return self._join("and", [self._compare(*pair, node.text) for pair in pairs], node.text)
        if node.words[0] in ("and", "or"):
            return self._join(node.words[0], [self.condition(operand) for operand in node.operands], node.text)
        return self._sum(node) if node.words[0] in "+-" else self._product(node)

    def _sum(self, node: Node) -> Term:
        terms, level = [self.read(operand) for operand in node.operands], None
        if any(term.dimension.is_temperature for term in terms):
            terms, level = temperatures.summands(terms, [1, *(1 if sign == "+" else -1 for sign in node.words)])
        result, *rest = alike(self.steps, terms, added=True)
        for sign, term in zip(node.words, rest, strict=True):
            result = self._apply(_ARITHMETIC[sign], [result, term], node.text)
        in_degrees = next((term.in_degrees for term in terms if term.in_degrees and level), "")
        return replace(result, level=level, in_degrees=in_degrees) if result.dimension.is_temperature else result

    def _product(self, node: Node) -> Term:
        terms = [self._term(operand) for operand in node.operands]
        temperatures.refuse_scales(terms)
        result, factors = terms[0], terms[0].counted
        for sign, term in zip(node.words, terms[1:], strict=True):
            exponent = 1 if sign == "*" else -1
            dimension = result.dimension.times(term.dimension.power(exponent))
            factors = factors.times(term.counted.power(exponent))
            if dimension.is_rate and dimension.rooted:
                factors = factors.times(Factors.of_quantity(dimension, ""))
            level = temperatures.product_level(result, term, exponent, dimension)
            in_degrees = result.in_degrees or term.in_degrees if level else ""
            result = self._apply(_ARITHMETIC[sign], [result, term], node.text, dimension)
            result = replace(result, level=level, in_degrees=in_degrees)
        if message := suspicion(factors, result.dimension):
            self.steps.warn_of_turns(f"{shown(node.text)} {message}")
        return replace(result, factors=factors)

    def _compare(self, sign: str, left: Node, right: Node, text: str) -> Term:
        if sign in ("==", "!=") and "label" in (left.kind, right.kind):
            operands = self.leaves.labelled(*((right, left) if left.kind == "label" else (left, right)))
        else:
            one, other = alike(self.steps, [self.read(left), self.read(right)])
            outward = _OUTWARD.get(sign, 0)
            operands = (self._limit(one, other, -outward), self._limit(other, one, outward))
        operands = operands[::-1] if sign[0] == ">" else operands
        result = self.steps.apply(_ORDER[sign], *operands)
        return flag(result, text) if sign in ("==", "!=") else Term(result, text, tests=(Test(_ORDER[sign], operands),))

    def _limit(self, limit: Term, other: Term, direction: int) -> Operand:
        """A side of a comparison. A constant allows for the rounding of what it limits, in the given direction."""
        if not isinstance(limit.operand, float) or not isinstance(other.operand, str):
            return limit.operand
        if other.level == 0 and other.dimension.is_temperature and limit.operand:
            return limit.operand + direction * temperatures.ROUNDING
        return self.leaves.on_grid(limit.operand, other.operand)

    def _join(self, word: str, terms: Sequence[Term], text: str) -> Term:
        operation = "both" if word == "and" else "either"
        result = reduce(lambda a, b: self.steps.apply(operation, a, b), [term.operand for term in terms])
        tests = tuple(dict.fromkeys(test for term in terms for test in term.tests))
        return Term(result, text, tests=tests) if word == "and" else flag(result, text)

    def _call(self, name: str, nodes: Sequence[Node], text: str) -> Term:
        if name == "not":
            return flag(self.steps.apply("subtract", 1.0, self.condition(nodes[0]).operand), text)
        if name == "-":
            term = self._term(nodes[0])
            negative = self._apply("negative", [term], text)
            return replace(negative, factors=term.counted, level=term.level and -term.level)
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
        terms = alike(self.steps, [self.read(node) for node in nodes])
        if name == "clip":
            return self._apply("minimum", [self._apply("maximum", terms[:2], text), terms[2]], text)
        result = reduce(lambda a, b: self._apply(_OF_LIKE[name], [a, b], text), terms)
        return self._angle(result) if name == "atan2" else result

    def _function(self, name: str, term: Term, text: str) -> Term:
        if name in _ROOTS:
            root = self._apply(name, [term], text, term.dimension.power(_ROOTS[name]))
            return _raised(root, term, _ROOTS[name])
        if name == "isnan":
            return flag(self.steps.apply(name, term.operand), text)
        if name in ("abs", "sign"):
            return self._apply(name, [term], text, term.dimension if name == "abs" else Dimension())
        term = self._plain(term, f"the argument of {name}")
        if name in _OF_ANGLES:
            term = convert(self.steps, term, Term(0.0, "an angle", _ANGLE))
        elif name in _OF_COUNTS and term.dimension.is_angle and term.dimension.swept:
            self.steps.warn_of_turns(
                f"{shown(term.text)} is an angle, so {name} takes its radians; divide it by (1 rev), or by (1 rad)"
            )
        result = self._apply((_OF_NUMBERS | _TO_ANGLES).get(name, name), [term], text, Dimension())
        return self._angle(result) if name in _TO_ANGLES else result

    def _angle(self, term: Term) -> Term:
        self.leaves.units.append(("rad", "deg"))
        return replace(term, dimension=_ANGLE, bare=False)

    def _plain(self, term: Term, role: str) -> Term:
        if term.dimension.base:
            unit = term.dimension.unit
            raise InputError(f"{role} must be a plain number, but {shown(term.text)} is in {unit}; divide it by a unit")
        return term

    def _power(self, base: Term, exponent: Term, text: str) -> Term:
        temperatures.refuse_scales([base])
        if isinstance(exponent.operand, str):
            return self._apply("power", [self._plain(base, "the base of a varying power"), exponent], text, Dimension())
        dimension = base.dimension.power(exponent.operand)
        if exponent.operand in (2, 3, 4):
            power = reduce(
                lambda a, b: self._apply("multiply", [a, b], text, dimension), [base] * int(exponent.operand)
            )
        elif exponent.operand == 0.5:
            power = self._apply("sqrt", [base], text, dimension)
        else:
            power = self._apply("power", [base, exponent], text, dimension)
        return _raised(power, base, exponent.operand)

    def _choose(self, nodes: Sequence[Node], text: str) -> Term:
        condition, steps = self.condition(nodes[0]), self.steps
        quiet, uncounted, steps.quiet = steps.quiet, steps.uncounted, True
        branches = alike(steps, [self.read(node) for node in nodes[1:]])
        steps.quiet = quiet
        result = self._apply("choose", [condition, *branches], text, branches[0].dimension)
        if steps.uncounted > uncounted and not quiet:
            result = replace(result, operand=steps.counted(result.operand, text))
        return flag(result.operand, text) if all(branch.tests for branch in branches) else result


def _raised(power: Term, base: Term, exponent: float) -> Term:
    """A power with its base's factors. The root of a difference's square is a difference again."""
    factors = base.counted.power(exponent)
    if power.dimension.timelike and power.dimension.rooted:
        factors = factors.times(Factors(marks=frozenset({"natural"})))
    return replace(power, factors=factors, level=base.level and 1)
