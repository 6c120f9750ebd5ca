"""Compile formulas, and the engine's own routines, to C functions."""

import contextlib
import math
import re
import sys
import threading
import time
import uuid
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core.ccallback import CFunc
from numba.core.errors import NumbaError, UnsupportedBytecodeError
from numba.core.sigutils import normalize_signature
from numba.extending import register_jitable

from sweep._errors import InputError
from sweep.compile import lowering
from sweep.compile.code_hash import is_built_in, is_ours
from sweep.compile.entries import Entry, entry_name, is_begun, stub
from sweep.compile.loops import MOST_ROWS, loop_source
from sweep.compile.options import OPTIONS
from sweep.compile.reach import Reach
from sweep.model.declare import Formula
from sweep.model.quantity import Quantity

_LOOP_GLOBALS = {
    "carray": numba.carray,
    "float64": np.float64,
    "nan": math.nan,
    "pointer": lowering.pointer,
    "read_only": lowering.read_only,
    "unaliased": lowering.unaliased,
}
_LOCK = threading.RLock()
_compiled: dict[str, Any] = {}
_registered: set[FunctionType] = set()
_cached_seconds: list[float] = []


@dataclass(frozen=True)
class Loop:
    """The compiled loop around a formula, as `loops` describes it."""

    compiled: Any
    may_hang: bool
    """Whether it is a user's code with loops of its own."""

    @property
    def address(self) -> int:
        return int(self.compiled.address)


def compile_function(function: Callable[..., Any], signature: str) -> Any:
    """One of the engine's own routines as a C function. Its `ctypes` form releases the GIL."""
    arguments = ", ".join(f"a{k}" for k in range(function.__code__.co_argcount))
    return _compile_built_in(f"def loop({arguments}):\n    return formula({arguments})\n", signature, function)


def compile_formulas(formulas: Sequence[Formula], quantities: Mapping[str, Quantity]) -> list[Loop]:
    """A function that serves under several names is looked at once."""
    keys = [(formula.function, *_source(formula, quantities)) for formula in formulas]
    loops = {
        key: _compile_formula(formula, *key[1:]) for key, formula in dict(zip(keys, formulas, strict=True)).items()
    }
    return [loops[key] for key in keys]


def uncached(formulas: Sequence[Formula], quantities: Mapping[str, Quantity]) -> list[Formula]:
    """One built-in formula for each loop that is still to be compiled, from the least code to the most."""
    found = []
    distinct = {(f.function, *_source(f, quantities)): f for f in formulas if is_built_in(f)}
    for (function, source, signature), formula in distinct.items():
        reach = _reach_of_built_in(function)
        if (name := entry_name(signature, source, reach.digest)) not in _compiled and not is_begun(name):
            found.append((sum(len(callee.__code__.co_code) for callee in reach.functions), formula))
    return [formula for _, formula in sorted(found, key=lambda pair: pair[0])]


def assembly(formula: Formula) -> str:
    """The machine code of a built-in scalar or block formula's loop, as text."""
    compiled = _compile_built_in(*_source(formula, {}), formula.function, cached=False)
    return str(compiled._library.get_asm_str())


def exception_at(formula: Formula, arguments: Sequence[Any]) -> Exception | None:
    """What a user's formula raises for these arguments. Its loop can only say that it raised."""
    from sweep.compile.users import UserCode

    reach = Reach(formula.function, compiled=True)
    with _LOCK:
        function = UserCode(reach, uuid.uuid4().hex, formula.block).rebuild(formula.function)
    try:
        numba.njit(lambda *values: function(*values))(*arguments)
    except Exception as error:
        return error
    return None


def _source(formula: Formula, quantities: Mapping[str, Quantity]) -> tuple[str, str]:
    if len(formula.inputs) + len(formula.outputs) >= MOST_ROWS:
        raise InputError(f"formula {formula.place} has {MOST_ROWS} or more inputs and outputs; split it")
    *sizes, fills = (quantities[n].size if n in quantities else None for n in (*formula.inputs, formula.outputs[0]))
    guarded = not is_ours(formula.function)
    return loop_source(tuple(sizes), len(formula.outputs), fills, formula.block, formula.sees_nan, guarded)


def _compile_formula(formula: Formula, source: str, signature: str) -> Loop:
    try:
        if is_ours(formula.function):
            return Loop(_compile_built_in(source, signature, formula.function), may_hang=False)
        return _compile_users(formula, source, signature)
    except (NumbaError, UnsupportedBytecodeError) as error:
        advice = "; for any Python, write compiled=False in @model.formula"
        raise InputError(f"numba cannot compile {formula.place}: {_cause(str(error), formula, advice)}") from error


def _compile_users(formula: Formula, source: str, signature: str) -> Loop:
    reach = Reach(formula.function, compiled=True)
    name = entry_name(signature, source, uuid.uuid4().hex if reach.untrusted else reach.digest)

    def prepare() -> Any:
        from sweep.compile.users import UserCode

        return UserCode(reach, name[-24:], formula.block).rebuild(formula.function)

    import sweep.compile.checks  # noqa: F401  # defines a symbol that the cached code needs

    return Loop(_compile(name, source, signature, prepare, built_in=False, cached=not reach.untrusted), reach.loops)


@cache
def _reach_of_built_in(function: Callable[..., Any]) -> Reach:
    return Reach(function, compiled=True)


def _compile_built_in(source: str, signature: str, function: Callable[..., Any], cached: bool = True) -> Any:
    reach = _reach_of_built_in(function)

    def prepare() -> Any:
        for callee in set(reach.functions) - _registered:
            if "<" in callee.__qualname__:  # numba takes functions of one name, cached by two processes, for one
                callee.__qualname__ += _reach_of_built_in(callee).digest[:12]
            register_jitable(forceinline=hasattr(callee, "_sweep_inline"), no_cfunc_wrapper=True, **OPTIONS)(callee)
            _registered.add(callee)
        # Inlining in numba's own representation spares a round of LLVM, but would blur the errors in a user's code.
        return numba.njit(inline="always", **OPTIONS)(function)

    name = entry_name(signature, source, reach.digest if cached else uuid.uuid4().hex)
    return _compile(name, source, signature, prepare, built_in=True, cached=cached)


class _Function(CFunc):
    """The `loop` of a module, whose `formula` is prepared only if the cache lacks the machine code."""

    def __init__(self, module: ModuleType, signature: str, prepare: Callable[[], Any], entry: Entry | None) -> None:
        super().__init__(module.loop, normalize_signature(signature), locals={}, options=dict(OPTIONS))
        self._module, self._prepare = module, prepare
        self._cache: Any = entry or self._cache
        start = time.perf_counter()
        self.compile()
        if entry and not self.cache_hits:
            _cached_seconds.append(time.perf_counter() - start)

    def _compile_uncached(self) -> Any:
        vars(self._module)["formula"] = self._prepare()
        return super()._compile_uncached()  # type: ignore[misc]


def seconds_cached() -> float:
    """The time that this process has spent on compiling what the next will find in the cache."""
    return sum(_cached_seconds)


def _compile(name: str, source: str, signature: str, prepare: Callable[[], Any], built_in: bool, cached: bool) -> Any:
    """Compile the `loop` that `source` defines, which calls what `prepare` gives under the name `formula`."""
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        raise InputError("NUMBA_DISABLE_JIT is set, but sweeps need numba's compiler; unset that variable")
    with _LOCK:
        if name not in _compiled:
            path, entry = stub(name, source) if cached else None, None
            module = sys.modules[name] = ModuleType(name)
            vars(module).update(_LOOP_GLOBALS)
            exec(compile(source, path or name, "exec"), vars(module))
            if path:
                with contextlib.suppress(RuntimeError, OSError):  # numba finds no folder that it may write
                    entry = Entry(module.loop, built_in)
            _compiled[name] = _Function(module, signature, prepare, entry)
        return _compiled[name]


_NOISE = ("Failed in", "TypingError: Failed in", "During:", "Rejected as", ">>>", "With argument", "There are", "- Of")


def _cause(message: str, formula: Formula, advice: str) -> str:
    """The innermost complaint of a numba error, with its line."""
    message = re.sub(r"\x1b\[[0-9;]*m", "", message)
    places = [place for place in re.findall(r'File "([^"]+)", line (\d+)', message) if "sweep_loop_" not in place[0]]
    if not places and "float64" in message:
        count = len(formula.outputs)
        return f"it must return {'one number' if count == 1 else f'a tuple of {count} numbers'}"
    lines = [line.strip() for line in message.split('File "')[0].splitlines()]
    lines = [line for line in lines if line and not line.startswith(_NOISE)]
    complaints = [line for line in lines if not line.startswith(("No implementation", "Overload", "No match"))]
    complaint = (complaints or lines or ["unsupported code"])[-1]
    return complaint + (f" ({Path(places[0][0]).name}, line {places[0][1]})" if places else "") + advice
