"""The hash by which release 1.0.0 knew a formula. It must not change.

It serves only to recognise that release's cubes, since it misses some of what a formula can reach.
"""

import hashlib
import sys
from collections.abc import Callable, Iterator
from types import FunctionType, ModuleType
from typing import Any

import numpy as np

from sweep.compile.bytecode import nested

_LIBRARIES = {"numpy", "numba", "scipy", "llvmlite", *sys.stdlib_module_names}


def _is_library(module: str | None) -> bool:
    name = module or ""
    return name.partition(".")[0] in _LIBRARIES - {"__main__"} or name == "sweep.model.primitives"


def _referenced(function: FunctionType) -> Iterator[Any]:
    """The values of the globals, module attributes, closure cells and defaults that a function may read."""
    names = list(dict.fromkeys(name for code in nested(function.__code__) for name in code.co_names))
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


def first_hash(function: Callable[..., Any]) -> str:
    digest = hashlib.sha256()
    queue: list[Any] = [function]
    for callee in queue:
        source = getattr(callee, "py_func", callee)
        for code in nested(source.__code__):
            constants = tuple(None if c is source.__doc__ else c for c in code.co_consts)
            digest.update(code.co_code + _text((code.co_argcount, code.co_names, constants)).encode())
        digest.update(repr((hasattr(source, "_sweep_inline"), getattr(callee, "targetoptions", None))).encode())
        for value in _referenced(source):
            digest.update(_text(value).encode())
            target = getattr(value, "py_func", value) if callable(value) else None
            own = isinstance(target, FunctionType) and not _is_library(target.__module__)
            if own and not any(value is seen for seen in queue):
                queue.append(value)
    return digest.hexdigest()
