"""Follow a formula into all that it calls and reads, to name its code by a hash.

The hash is of the loaded bytecode and constants, not of files, so it is true to what is compiled even when a file has
been edited since its import, and it ignores comments.
"""

import hashlib
import sys
from collections.abc import Callable, Iterator
from functools import lru_cache
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_LIBRARIES = {"numpy", "numba", "scipy", "llvmlite", *sys.stdlib_module_names}


def _is_library(module: str | None) -> bool:
    name = module or ""
    return name.partition(".")[0] in _LIBRARIES - {"__main__"} or name == "sweep.model.primitives"


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)


def _referenced(function: FunctionType) -> Iterator[Any]:
    """The values of the globals, module attributes, closure cells and defaults that a function may read."""
    names = list(dict.fromkeys(name for code in _codes(function.__code__) for name in code.co_names))
    yield from (cell.cell_contents for cell in function.__closure__ or ())
    yield from function.__defaults__ or ()
    spaces = [function.__globals__]
    for space in spaces:
        for value in (space[name] for name in names if name in space):
            yield value
            if isinstance(value, ModuleType) and not _is_library(value.__name__):
                spaces += [] if any(vars(value) is seen for seen in spaces) else [vars(value)]


def _text(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return f"{value.dtype}{value.shape}{hashlib.sha256(value.tobytes()).hexdigest()}"
    if isinstance(value, tuple | frozenset):
        parts = [_text(item) for item in value]
        return f"({','.join(parts if isinstance(value, tuple) else sorted(parts))})"
    if value is None or isinstance(value, int | float | complex | str | bytes | np.generic):
        return repr(value)
    return getattr(value, "__name__", type(value).__name__)


def is_ours(function: Callable[..., Any]) -> bool:
    return (function.__module__ or "").startswith("sweep.")


def inspect_code(function: Callable[..., Any]) -> tuple[str, list[FunctionType]]:
    """The hash of a function with its callees and constants, and the plain functions among those."""
    # A user's globals may change from one call to the next, as in a notebook.
    return _inspect(function) if is_ours(function) else _inspect.__wrapped__(function)


@lru_cache(maxsize=1024)
def _inspect(function: Callable[..., Any]) -> tuple[str, list[FunctionType]]:
    digest, plain = hashlib.sha256(), list[FunctionType]()
    queue: list[Any] = [function]
    for callee in queue:
        source = getattr(callee, "py_func", callee)
        plain += [source] if source is callee else []
        for code in _codes(source.__code__):
            constants = tuple(None if c is source.__doc__ else c for c in code.co_consts)
            digest.update(code.co_code + _text((code.co_argcount, code.co_names, constants)).encode())
        digest.update(repr((hasattr(source, "_sweep_inline"), getattr(callee, "targetoptions", None))).encode())
        for value in _referenced(source):
            digest.update(_text(value).encode())
            target = getattr(value, "py_func", value) if callable(value) else None
            own = isinstance(target, FunctionType) and not _is_library(target.__module__)
            if own and not any(value is seen for seen in queue):
                queue.append(value)
    return digest.hexdigest(), plain
