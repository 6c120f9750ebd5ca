"""Keep machine code on disk.

Numba's own cache is keyed on one source file and written beside it, so it misses edits to a callee elsewhere and fails
on a read-only install. Here each piece of machine code is cached beside a stub in the user's cache folder, named by a
hash of everything that went into it. That includes the processor, so unlike machines can share the folder.
"""

import hashlib
import os
import sys
import uuid
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys

from sweep.compile.cache import cache_folder

_COMPILER = ("entries.py", "checks.py", "jit.py", "loops.py", "lowering.py", "options.py", "rebuild.py", "users.py")
_SETTINGS = ("BOUNDSCHECK", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE")


@cache
def _toolchain() -> bytes:
    versions = (sys.version_info[:2], numba.__version__, np.__version__)
    machine = cpu_target.target_context.codegen().magic_tuple()
    settings = [getattr(numba.config, name) for name in _SETTINGS]
    files = [(Path(__file__).parent / name).read_bytes() for name in _COMPILER]
    return hashlib.sha256(repr((versions, machine, settings)).encode() + b"".join(files)).digest()


def entry_name(*parts: str) -> str:
    return "sweep_loop_" + hashlib.sha256(_toolchain() + "\0".join(parts).encode()).hexdigest()[:24]


def is_begun(name: str) -> bool:
    """Whether some process has compiled this, or has set out to."""
    return os.path.exists(cache_folder() / f"{name}.py")


def stub(name: str, source: str) -> str | None:
    """The file beside which numba caches this source, or None where nothing can be written."""
    path = cache_folder() / f"{name}.py"
    try:
        if not path.exists() or path.read_bytes() != source.encode():
            path.parent.mkdir(parents=True, exist_ok=True)
            draft = path.with_suffix(f".{uuid.uuid4().hex}")
            draft.write_bytes(source.encode())
            draft.replace(path)
    except OSError:
        return None
    return str(path)


class Entry(FunctionCache):
    """The cached code of one loop. A damaged, full or read-only cache is no error: the loop is compiled instead.

    built_in: load it without first importing all that numba can compile, which takes longer than importing numba
    itself. The package's own code needs none of the symbols that those imports define. A user's might.
    """

    def __init__(self, loop: Callable[..., Any], built_in: bool) -> None:
        super().__init__(loop)
        self._built_in = built_in

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        if self._built_in:
            rtsys.initialize(target_context)
        else:
            target_context.refresh()
        try:
            return self._load_overload(sig, target_context)
        except Exception:
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        if data.library.has_dynamic_globals:  # it holds addresses of this process
            return
        try:
            self.flush()  # a damaged index could not be added to
            super().save_overload(sig, data)
        except Exception:
            return
