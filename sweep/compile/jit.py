"""Compile with numba. All of numba's options, and its disk cache, are here.

Numba's own cache is keyed on one source file and written beside it, so it misses edits to a callee elsewhere and fails
on a read-only install. Here each piece of machine code is cached beside a stub in the user's cache folder, named by a
hash of everything that went into it.
"""

import hashlib
import math
import os
import re
import sys
import threading
import uuid
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
import platformdirs
from numba.core.caching import FunctionCache
from numba.core.ccallback import CFunc
from numba.core.errors import NumbaError, UnsupportedBytecodeError
from numba.core.runtime import rtsys
from numba.core.sigutils import normalize_signature
from numba.extending import register_jitable

from sweep._errors import InputError
from sweep.compile import lowering
from sweep.compile.code_hash import inspect_code, is_ours
from sweep.compile.loops import MOST_ROWS, loop_source
from sweep.model.declare import Formula
from sweep.model.quantity import Quantity

# No fastmath: NaN stays NaN, and a point gets the same bits in a vector lane as in the scalar remainder.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": False, "boundscheck": False}
_LOCK = threading.RLock()
_compiled: dict[str, Any] = {}
_registered: set[FunctionType] = set()


def cache_folder() -> Path:
    return Path(os.environ.get("SWEEP_CACHE_DIR") or platformdirs.user_cache_dir("rotorsweep"))


@cache
def _toolchain() -> str:
    versions = (sys.version_info[:2], numba.__version__, np.__version__, _OPTIONS, MOST_ROWS)
    return hashlib.sha256(repr(versions).encode() + Path(lowering.__file__).read_bytes()).hexdigest()


def _stub(name: str, source: str) -> str | None:
    """The file beside which numba caches this source, or None where nothing can be written."""
    path = cache_folder() / f"{name}.py"
    try:
        if not path.exists() or path.read_text(encoding="utf-8") != source:
            path.parent.mkdir(parents=True, exist_ok=True)
            draft = path.with_suffix(f".{uuid.uuid4().hex}")
            draft.write_text(source, encoding="utf-8")
            draft.replace(path)
    except OSError:
        return None
    return str(path)


class _QuickCache(FunctionCache):
    """Loads without first importing all that numba can compile, which takes longer than importing numba itself.

    The package's own code needs none of the symbols that those imports define. A user's might.
    """

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        rtsys.initialize(target_context)
        return self._load_overload(sig, target_context)


def _cfunc(loop: Callable[..., Any], signature: str, store: type[FunctionCache] | None) -> Any:
    compiled: Any = CFunc(loop, normalize_signature(signature), locals={}, options=dict(_OPTIONS))
    if store:
        compiled._cache = store(loop)
    compiled.compile()
    return compiled


def _compile(source: str, function: Callable[..., Any], signature: str, *, cached: bool = True) -> Any:
    """Compile the `loop` that `source` defines, which calls `function` under the name `formula`."""
    code, callees = inspect_code(function)
    # Loading cached code imports the modules that it came from, so equal code from another module must not stand in.
    homes = sorted({str(f.__module__) for f in callees if not is_ours(f)})
    key = "".join([_toolchain(), signature, source, code, *homes])
    name = "sweep_loop_" + hashlib.sha256(key.encode()).hexdigest()[:24]
    with _LOCK:
        if cached and name in _compiled:
            return _compiled[name]
        for callee in set(callees) - _registered:
            register_jitable(forceinline=hasattr(callee, "_sweep_inline"), no_cfunc_wrapper=True, **_OPTIONS)(callee)
            _registered.add(callee)
        path = _stub(name, source) if cached else None
        module = sys.modules[name] = ModuleType(name)
        # Inlining in numba's own representation spares a round of LLVM, but would blur the errors in a user's code.
        formula = numba.njit(inline="always", **_OPTIONS)(function) if is_ours(function) else function
        vars(module).update(formula=formula, carray=numba.carray, pointer=lowering.pointer)
        vars(module).update(
            nan=math.nan, float64=np.float64, read_only=lowering.read_only, unaliased=lowering.unaliased
        )
        exec(compile(source, path or name, "exec"), vars(module))
        store = _QuickCache if is_ours(function) else FunctionCache
        try:
            compiled = _cfunc(module.loop, signature, store if path else None)
        except (NumbaError, UnsupportedBytecodeError):
            raise
        except Exception:
            if path is None:
                raise
            # The cache is damaged, full or read-only: go without it, and let the next process start it afresh.
            for entry in Path(path).parent.glob(f"__pycache__/{name}.*"):
                if os.access(entry.parent, os.W_OK):
                    entry.unlink(missing_ok=True)
            compiled = _cfunc(module.loop, signature, None)
        return _compiled.setdefault(name, compiled) if cached else compiled


def compile_function(function: Callable[..., Any], signature: str) -> Any:
    """One of the engine's own routines as a C function. Its `ctypes` form releases the GIL."""
    arguments = ", ".join(f"a{k}" for k in range(function.__code__.co_argcount))
    return _compile(f"def loop({arguments}):\n    return formula({arguments})\n", function, signature)


def compile_formula(formula: Formula, quantities: Mapping[str, Quantity], *, cached: bool = True) -> Any:
    """The loop around a formula, as `loops` describes it."""
    sizes = [quantities[name].size if name in quantities else None for name in (*formula.inputs, formula.outputs[0])]
    if len(formula.inputs) + len(formula.outputs) >= MOST_ROWS:
        raise InputError(f"formula {formula.place} has {MOST_ROWS} or more inputs and outputs; split it")
    source, signature = loop_source(tuple(sizes[:-1]), len(formula.outputs), sizes[-1], formula.block, formula.sees_nan)
    try:
        return _compile(source, formula.function, signature, cached=cached)
    except (NumbaError, UnsupportedBytecodeError) as error:
        raise InputError(f"numba cannot compile {formula.place}: {_cause(str(error), formula)}") from error


def _cause(message: str, formula: Formula) -> str:
    """The innermost complaint of a numba error, with its line."""
    message = re.sub(r"\x1b\[[0-9;]*m", "", message)
    places = [place for place in re.findall(r'File "([^"]+)", line (\d+)', message) if "sweep_loop_" not in place[0]]
    if not places and "float64" in message:
        count = len(formula.outputs)
        return f"it must return {'one number' if count == 1 else f'a tuple of {count} numbers'}"
    noise = (
        "Failed in",
        "TypingError: Failed in",
        "During:",
        "Rejected as",
        ">>>",
        "With argument",
        "There are",
        "- Of",
    )
    lines = [line.strip() for line in message.split('File "')[0].splitlines()]
    lines = [line for line in lines if line and not line.startswith(noise)]
    complaints = [line for line in lines if not line.startswith(("No implementation", "Overload", "No match"))]
    complaint = (complaints or lines or ["unsupported code"])[-1]
    return complaint + (f" ({Path(places[0][0]).name}, line {places[0][1]})" if places else "")


def assembly(formula: Formula) -> str:
    """The machine code of a scalar or block formula's loop, as text."""
    return str(compile_formula(formula, {}, cached=False)._library.get_asm_str())
