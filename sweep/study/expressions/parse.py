"""Read the text of a formula into a tree. Only what this grammar lists is accepted, and nothing is run as Python."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from sweep._errors import InputError
from sweep._messages import warn
from sweep.study.expressions.tokens import KEYWORDS, Tokens
from sweep.units.text import clean, shown

LENGTH = 2000
"""The most characters in an expression."""
DEPTH = 32
"""The deepest nesting of brackets, calls, signs and powers."""
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
VARIADIC = ("min", "max", "hypot")
"""The functions that take any number of arguments."""

_LEVELS = (("or",), ("and",), COMPARISONS, ("+", "-"), ("*", "/"))
"""Operators that join two operands, from the loosest to the tightest."""
_NOT = 2
_FIXES = {
    "=": "write == to compare",
    "&": "write 'and'",
    "|": "write 'or'",
    "!": "write 'not'",
    "~": "write 'not'",
    "%": "write mod(a, b) for a remainder",
    "//": "write floor(a / b)",
    ",": "write decimals with a point, and thousands with no mark",
}


@dataclass(frozen=True)
class Node:
    kind: str
    """"number", "name", "label", "call" (of a function, or of an operator by its sign) or "chain"."""
    text: str
    """As typed, for messages."""
    words: tuple[str, ...]
    """A number and its unit; a name, label or function; or the operators between a chain's operands."""
    operands: tuple["Node", ...] = ()

    def names(self) -> Iterator[str]:
        if self.kind == "name":
            yield self.words[0]
        for operand in self.operands:
            yield from operand.names()


def parse(text: str, quantities: Collection[str], defined: Collection[str] = ()) -> Node:
    """The model's `quantities` and the study's `defined` names show where the unit after a number ends."""
    node, warnings = _parse(text, quantities, defined)
    for message in warnings:
        warn(message)
    return node


def _parse(text: str, quantities: Collection[str], defined: Collection[str]) -> tuple[Node, list[str]]:
    if len(text) > LENGTH:
        raise InputError(f"the expression has {len(text):,} characters and the most is {LENGTH:,}; split it into parts")
    tokens = Tokens(text, quantities, defined)
    parser = _Parser(tokens)
    node = parser.expression()
    parser.expect("")
    return node, tokens.warnings


def mentioned(text: str, known: Collection[str]) -> list[str]:
    """The names in an expression; all its words if it is malformed, so that reading it reports the true mistake."""
    try:
        return list(dict.fromkeys(_parse(text, known, ())[0].names()))
    except InputError:
        return list(dict.fromkeys(re.findall(r"[^\W\d]\w*", clean(text[: 10 * LENGTH]))))


class _Parser:
    def __init__(self, tokens: Tokens) -> None:
        self._tokens, self._peek, self._take, self._depth = tokens, tokens.peek, tokens.take, 0

    def _node(self, start: int, kind: str, words: tuple[str, ...], *operands: Node) -> Node:
        return Node(kind, self._tokens.since(start), words, operands)

    def expect(self, text: str) -> None:
        if self._take(text) is None:
            raise self._unexpected(f"expected an operator{f' or {text!r}' if text else ''}")

    def _unexpected(self, fix: str) -> InputError:
        token = self._peek()
        if token.kind == "end":
            return InputError(f"the expression {'ends too soon' if self._tokens.text else 'is empty'}; {fix}")
        before = self._tokens.text[max(token.start - 30, 0) : token.start].strip()
        where = f"after {before!r}" if before else "at the start"
        return InputError(f"{shown(token.text)} is not allowed {where}; {_FIXES.get(token.text, fix)}")

    def _descend(self) -> None:
        self._depth += 1
        if self._depth > DEPTH:
            raise InputError(f"the expression is nested more than {DEPTH} deep; split it into parts")

    def expression(self) -> Node:
        start, node = self._peek().start, self._chain(0)
        if not self._take("if"):
            return node
        condition = self._chain(0)
        self.expect("else")
        self._descend()
        other = self.expression()
        self._depth -= 1
        return self._node(start, "call", ("where",), condition, node, other)

    def _chain(self, level: int) -> Node:
        start = self._peek().start
        if level == len(_LEVELS):
            return self._factor()
        if level == _NOT and self._take("not"):
            self._descend()
            operand = self._chain(level)
            self._depth -= 1
            return self._node(start, "call", ("not",), operand)
        operands, signs = [self._chain(level + 1)], []
        while sign := self._take(*_LEVELS[level]):
            signs.append(sign)
            operands.append(self._chain(level + 1))
        return self._node(start, "chain", tuple(signs), *operands) if signs else operands[0]

    def _factor(self) -> Node:
        start = self._peek().start
        self._descend()
        if sign := self._take("+", "-"):
            node = self._factor()
            if sign == "-" and node.kind == "number" and node.words[1] and node.text[0] not in "-(":
                node = self._node(start, "number", (f"-{node.words[0]}", node.words[1]))  # -20 °C is not -(293 K)
            elif sign == "-":
                node = self._node(start, "call", ("-",), node)
        else:
            node = self._atom()
            if self._take("**", "^"):
                exponent = self._factor()
                node = self._node(start, "call", ("**",), node, exponent)
        self._depth -= 1
        return node

    def _atom(self) -> Node:
        token = self._peek()
        if self._take("("):
            node = self.expression()
            self.expect(")")
            return self._node(token.start, node.kind, node.words, *node.operands)
        if token.kind not in ("number", "label") and not (token.text.isidentifier() and token.text not in KEYWORDS):
            raise self._unexpected("expected a number, a quantity or a function")
        if token.kind == "number":
            words = self._tokens.take_constant()
            return self._node(token.start, "number", words)
        self._tokens.skip()
        if token.kind == "label":
            return self._node(token.start, "label", (token.text[1:-1],))
        if not self._take("("):
            return self._node(token.start, "name", (token.text,))
        arguments = self._arguments(token.text)
        return self._node(token.start, "call", (token.text,), *arguments)

    def _arguments(self, function: str) -> list[Node]:
        """Up to the closing bracket. A comma between digits may be meant to mark decimals or thousands."""
        tokens, arguments, spaced, pairs = self._tokens, [self.expression()], False, []
        while self._take(","):
            before, after = self._peek(-2), self._peek()
            between_digits = before.text.isdigit() and after.text[:1].isdigit() and tokens.tight(-1) and tokens.tight(0)
            with_unit = self._peek(1).kind == "word" and self._peek(1).text not in KEYWORDS
            spaced |= not tokens.tight(0)
            pairs += [(f"{before.text},{after.text}", with_unit)] if between_digits else []
            arguments.append(self.expression())
        self.expect(")")
        one_too_many = len(arguments) > 2 and function in VARIADIC
        for pair, with_unit in pairs:
            message = f"the comma in {pair} is ambiguous; {_FIXES[',']}, or put a space after the comma"
            if (with_unit and not pair.startswith("0,")) or (one_too_many and (with_unit or spaced)):
                raise InputError(message)
            if one_too_many:
                tokens.warnings.append(message)
        return arguments
