"""Run a built-in formula as Python, with the arithmetic of its compiled form. For one design that beats compiling.

Python raises where IEEE 754 gives an infinity or NaN, and has its own powers and some of its own functions. So each
formula runs as a copy in which those operators and functions are replaced. Importing this does not import numba.
"""

import ast
import ctypes
import math
import os
import time
from collections.abc import Callable
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from types import BuiltinFunctionType, CodeType, FunctionType, SimpleNamespace
from typing import Any

import numpy as np

from sweep.compile.bytecode import nested
from sweep.compile.rebuild import Rebuilder
from sweep.model.origin import Origin, origin_of
from sweep.model.primitives import fma

_OF_ONE = "sqrt cbrt exp expm1 log log1p log2 log10 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"
_ARGUMENTS = dict.fromkeys(_OF_ONE.split(), 1) | {"hypot": 2, "atan2": 2, "pow": 2, "fma": 3}

deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)
"""The value of `time.thread_time` after which a formula's nested loops raise TimeoutError."""


@cache
def _from_c(name: str) -> Any:
    """The C library's function, which compiled code calls too."""
    kind = ctypes.PYFUNCTYPE(ctypes.c_double, *[ctypes.c_double] * _ARGUMENTS[name])
    return kind((name, ctypes.CDLL("ucrtbase" if os.name == "nt" else None)))


def _as_compiled(function: Any) -> Any:
    """What stands for a function of `math` or NumPy."""
    name = function.__name__.replace("arc", "a").replace("power", "pow")
    if name not in _ARGUMENTS:
        return function
    if isinstance(function, np.ufunc):
        return lambda *values: np.vectorize(_from_c(name), [float])(*values)[()]
    return _from_c(name)


def _divide(a: Any, b: Any) -> Any:
    try:
        return a / b
    except ZeroDivisionError:
        return float(np.divide(a, b))


def _power(base: Any, exponent: Any) -> Any:
    if not isinstance(exponent, int | np.integer):
        return _from_c("pow")(base, exponent)
    result, left = 1, abs(int(exponent))
    while left:
        result, base, left = result * base if left & 1 else result, base * base, left >> 1
    return _divide(1.0, result) if exponent < 0 else result


def _invert(value: Any) -> Any:
    return not value if isinstance(value, bool) else ~value


def _plain(truth: Any) -> Any:
    """NumPy's booleans do not add up as numbers."""
    return bool(truth) if isinstance(truth, np.bool_) else truth


def _watch_the_time() -> None:
    if time.thread_time() > deadline.get():
        raise TimeoutError


_HELPERS = {f"sweep{helper.__name__}": helper for helper in (_divide, _power, _invert, _plain, _watch_the_time)}
_OPERATORS: dict[type[ast.AST], Callable[..., Any]] = {ast.Div: _divide, ast.Pow: _power}


class _Operators(ast.NodeTransformer):
    def _call(self, helper: Callable[..., Any], node: ast.AST, *arguments: ast.expr) -> ast.expr:
        name = ast.copy_location(ast.Name(f"sweep{helper.__name__}", ast.Load()), node)
        return ast.copy_location(ast.Call(name, list(arguments), []), node)

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        self.generic_visit(node)
        folded = isinstance(node.left, ast.Constant) and isinstance(node.right, ast.Constant)
        helper = None if folded else _OPERATORS.get(type(node.op))
        return self._call(helper, node, node.left, node.right) if helper else node

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.expr:
        self.generic_visit(node)
        return self._call(_invert, node, node.operand) if isinstance(node.op, ast.Invert) else node

    def visit_Compare(self, node: ast.Compare) -> ast.expr:
        self.generic_visit(node)
        return self._call(_plain, node, node)

    def visit_For(self, node: ast.For | ast.While) -> ast.stmt:
        self.generic_visit(node)
        if any(isinstance(inner, ast.For | ast.While) for inner in ast.walk(node) if inner is not node):
            node.body.insert(0, ast.copy_location(ast.Expr(self._call(_watch_the_time, node)), node))
        return node

    def visit_While(self, node: ast.While) -> ast.stmt:
        return self.visit_For(node)

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.stmt:
        self.generic_visit(node)
        if type(node.op) not in _OPERATORS or not isinstance(node.target, ast.Name):
            return node
        old = ast.copy_location(ast.Name(node.target.id, ast.Load()), node)
        value = self._call(_OPERATORS[type(node.op)], node.target, old, node.value)
        return ast.copy_location(ast.Assign([node.target], value), node)


@cache
def _rewritten(file: str) -> list[CodeType]:
    return list(nested(compile(_Operators().visit(ast.parse(Path(file).read_bytes())), file, "exec")))


def _rewrite(code: CodeType) -> CodeType:
    """Raises if the source is missing, or if two lambdas on one line cannot be told apart."""
    (found,) = (new for new in _rewritten(code.co_filename) if _place(new) == _place(code))
    return found


def _place(code: CodeType) -> tuple[Any, ...]:
    return code.co_firstlineno, code.co_qualname, code.co_varnames


class Interpreter(Rebuilder):
    """`rebuild` gives the copy of a formula's function."""

    def replace(self, value: Any) -> Any:
        if value is math or value is np:
            found = {name: self.replace(vars(value)[name]) for name in self.attributes if name in vars(value)}
            return SimpleNamespace(**found)
        if value is fma or isinstance(value, BuiltinFunctionType | np.ufunc):
            return _as_compiled(value)
        if isinstance(value, FunctionType) and origin_of(value.__globals__) is Origin.BUILT_IN:
            copy = self.copy(value, **_HELPERS)
            copy.__code__ = _rewrite(value.__code__)
            return copy
        return value
