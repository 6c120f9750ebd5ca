"""See through numba's decorators to the Python function, without importing numba."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from types import FunctionType
from typing import Any

from sweep.model.origin import Origin, origin_of


@dataclass(frozen=True)
class Decorated:
    function: FunctionType
    signatures: tuple[Any, ...] = ()
    """Those that the decorator was given. They convert the arguments, so they bear on the numbers."""
    locals: Mapping[str, Any] = field(default_factory=dict)
    options: Mapping[str, Any] = field(default_factory=dict)
    vectorized: bool = False


def undecorate(value: Any) -> Decorated | None:
    """What `njit`, `vectorize` or `cfunc` was applied to; None for any other value."""
    kind = type(value).__name__ if type(value).__module__.startswith("numba.") else ""
    if kind == "CPUDispatcher":
        fixed = () if value._can_compile else tuple(value.nopython_signatures)
        return Decorated(value.py_func, fixed, value.locals, value.targetoptions)
    if kind == "DUFunc":
        inner = value._dispatcher
        fixed = tuple(result.signature for result in inner.overloads.values()) if value._frozen else ()
        return Decorated(inner.py_func, fixed, inner.locals, inner.targetoptions, vectorized=True)
    if kind == "CFunc":
        return Decorated(value._pyfunc, (value._sig,))
    return None


def overloaded() -> list[Any]:
    """The functions to which others have given a compiled form with `numba.extending.overload`."""
    templates = sys.modules.get("numba.core.typing.templates")
    found = []
    for target, kind in templates.builtin_registry.globals if templates else ():
        for template in getattr(kind, "templates", ()):
            source = getattr(getattr(template, "_overload_func", None), "__globals__", None)
            if source and origin_of(source) in (Origin.USER, Origin.INSTALLED):
                found.append(target)
    return found
