"""Pickle a user's code for another process."""

import ctypes
import functools
import io
import marshal
import pickle
import sys
import threading
from collections.abc import Callable
from types import CodeType, ModuleType
from typing import Any

import cloudpickle

from sweep.compile.decorated import undecorate
from sweep.model.origin import is_editable

_LOCKS = {type(threading.Lock()): threading.Lock, type(threading.RLock()): threading.RLock}
_lock = threading.Lock()


class _Pickler(cloudpickle.Pickler):
    """Also takes what scripts often keep beside their functions. Each process gets its own."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CodeType):  # cloudpickle drops the file's name, which a traceback needs
            return marshal.loads, (marshal.dumps(value),)
        if type(value) in _LOCKS:
            return _LOCKS[type(value)], ()
        if isinstance(value, ctypes.CDLL):
            declared = {name: (f.argtypes, f.restype) for name, f in vars(value).items() if hasattr(f, "restype")}
            return _library, (type(value), value._name, declared)
        if type(value).__name__ == "CFunc" and (inner := undecorate(value)):
            return _cfunc, (inner.function, *inner.signatures)
        if hasattr(type(value), "cache_info") and not _importable(value):
            return functools.lru_cache(**value.cache_parameters()), (value.__wrapped__,)
        return super().reducer_override(value)


def _importable(function: Any) -> bool:
    module = sys.modules.get(function.__module__)
    return getattr(module, function.__qualname__, None) is function and not _by_value(module)


def _by_value(module: Any) -> bool:
    return module.__name__ in {"__main__", *cloudpickle.list_registry_pickle_by_value()}


def _cfunc(function: Callable[..., Any], signature: Any) -> Any:
    import numba

    return numba.cfunc(signature)(function)


def _library(kind: Callable[[str], Any], path: str, declared: dict[str, tuple[Any, Any]]) -> Any:
    library = kind(path)
    for name, (arguments, result) in declared.items():
        getattr(library, name).restype = result
        if arguments is not None:
            getattr(library, name).argtypes = arguments
    return library


def dumps(value: Any) -> bytes:
    """What can be imported is pickled by name, and the rest by value."""
    file = io.BytesIO()
    _Pickler(file).dump(value)
    return file.getvalue()


def dumps_as_loaded(value: Any) -> bytes:
    """The user's own modules are pickled by value too: their files may have changed since they were imported."""
    with _lock:
        before = cloudpickle.list_registry_pickle_by_value()
        modules = {name: module for name, module in list(sys.modules.items()) if isinstance(module, ModuleType)}
        # cloudpickle takes a package's modules with it, and machine code cannot go by value.
        mixed = {name.partition(".")[0] for name, module in modules.items() if not is_editable(module)}
        own = [m for name, m in modules.items() if name == m.__name__ and name.partition(".")[0] not in mixed]
        added = [module for module in own if module.__name__ not in before]
        for module in added:
            cloudpickle.register_pickle_by_value(module)
        try:
            return dumps(value)
        finally:
            for module in added:
                cloudpickle.unregister_pickle_by_value(module)


class Verified:
    """Pickles as a function by name, which on arrival must have this hash."""

    def __init__(self, function: Any, digest: str) -> None:
        self._arguments = dumps(function), digest

    def __reduce__(self) -> tuple[Any, ...]:
        return _verified, self._arguments


def _verified(payload: bytes, digest: str) -> Any:
    from sweep.compile.reach import Reach

    function = pickle.loads(payload)
    if Reach(function, compiled=False).digest != digest:
        raise ImportError("a module that it uses has changed since it was imported; start Python again")
    return function
