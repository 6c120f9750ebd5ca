"""Prepare a user's formula for numba: fresh copies of its functions, under our options and with our checks."""

from types import FunctionType
from typing import Any, cast

import numba
import numpy as np
from numba.extending import overload, register_jitable

from sweep.compile.checks import MAY_MEET_NAN, CheckedCompiler
from sweep.compile.decorated import Decorated, overloaded, undecorate
from sweep.compile.options import OPTIONS
from sweep.compile.reach import Reach
from sweep.compile.rebuild import Rebuilder
from sweep.model.origin import Origin, origin_of

_CHECKED: dict[str, Any] = OPTIONS | {"boundscheck": True, "pipeline_class": CheckedCompiler, "no_cfunc_wrapper": True}


class UserCode(Rebuilder):
    """`tag` is added to each function's name: numba takes functions of one name, cached by two processes, for one."""

    def __init__(self, reach: Reach, tag: str, block: bool) -> None:
        super().__init__(reach.attributes)
        self._tag, self._block = tag, block
        self._overloaded = overloaded()
        self._fixed: list[tuple[Any, tuple[Any, ...]]] = []

    def rebuild(self, value: Any) -> Any:
        result = super().rebuild(value)
        while self._fixed:  # callees were found later than their callers, and must be ready first
            dispatcher, signatures = self._fixed.pop()
            for signature in signatures:
                dispatcher.compile(signature)
            dispatcher.disable_compile()
        return result

    def replace(self, value: Any) -> Any:
        if isinstance(value, np.ndarray):
            return value.copy(order="K")  # numba refers to a large array, and would see it change
        if inner := undecorate(value):
            return self._vectorized(inner) if inner.vectorized else self._jitted(inner)
        if not isinstance(value, FunctionType) or origin_of(value.__globals__) is Origin.STANDARD:
            return value
        if any(value is target for target in self._overloaded):
            return value
        # It stays a Python function, which a block in numba's object mode may call.
        return register_jitable(forceinline=hasattr(value, "_sweep_inline"), **_CHECKED)(self._copy(value))

    def _copy(self, function: FunctionType) -> FunctionType:
        new = self.copy(function, **{MAY_MEET_NAN: self._block})
        new.__qualname__ = f"{self._tag}.{function.__name__}"
        return new

    def _jitted(self, inner: Decorated) -> Any:
        dispatcher = numba.njit(locals=dict(inner.locals), **_CHECKED)(self._copy(inner.function))
        if inner.signatures:
            self._fixed.append((dispatcher, inner.signatures))
        return dispatcher

    def _vectorized(self, inner: Decorated) -> Any:
        """numba's ufuncs drop exceptions, so the loop over arrays is written out here."""
        scalar = self._jitted(inner)
        numbers = range(inner.function.__code__.co_argcount)
        arguments, items = ", ".join(f"a{k}" for k in numbers), ", ".join(f"arrays[{k}][at]" for k in numbers)
        space: dict[str, Any] = {"scalar": scalar, "np": np}
        exec(_VECTORIZED.format(arguments=arguments, items=items), space)
        for name in ("of_numbers", "of_arrays"):
            space[name].__qualname__ = f"{self._tag}.{name}"

        @overload(space["of_numbers"], strict=False, jit_options=cast(Any, OPTIONS))
        def choose(*kinds: Any) -> Any:
            return space["of_arrays" if any(isinstance(kind, numba.types.Array) for kind in kinds) else "of_numbers"]

        return space["of_numbers"]


_VECTORIZED = """
def of_numbers({arguments}):
    return scalar({arguments})

def of_arrays({arguments}):
    arrays = np.broadcast_arrays({arguments})
    values = []
    for at in np.ndindex(arrays[0].shape):
        values.append(scalar({items}))
    return np.asarray(values).reshape(arrays[0].shape)
"""
