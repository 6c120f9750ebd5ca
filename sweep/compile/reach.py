"""Follow a function into all that it calls and reads, and hash it.

The hash is of loaded bytecode and values, not of files, so it is true to what runs even when a file has been edited
since its import, and it ignores comments. Any other object is followed as pickle would follow it.
"""

import copyreg
import hashlib
import inspect
import os
import sys
import threading
from collections.abc import Iterable
from enum import Enum
from functools import cached_property
from types import BuiltinFunctionType, CodeType, FunctionType, MappingProxyType, MethodType, ModuleType
from typing import Any

import numpy as np

from sweep.compile.bytecode import cells_of, globals_of, names_in
from sweep.compile.decorated import overloaded, undecorate
from sweep.compile.files import package_hash
from sweep.model.origin import Origin, origin_of

_SIMPLE = {type(None), type(...), bool, int, float, complex, str, bytes, bytearray, range}
_LOCKS = (type(threading.Lock()), type(threading.RLock()))
# With these, a function can reach code that its bytecode does not name.
_OPAQUE_BUILT_INS = {"eval", "exec", "globals", "__import__"}
_OPAQUE_IMPORTS = {"import_module", "run_path", "spec_from_file_location"}


class Reach:
    """All that a function reaches.

    compiled: whether numba is to compile it. Then functions are followed into installed packages too, as numba
    follows them. Otherwise such a package is known by its files.
    """

    def __init__(self, function: Any, compiled: bool) -> None:
        self.functions: list[FunctionType] = []
        self.attributes: set[str] = set()
        """The names that any of the functions looks up on an object, which may be a module."""
        self.untrusted: str | None = None
        """Why the hash may miss a change, if it may."""
        self._compiled = compiled
        self._followed = set(Origin) - {Origin.STANDARD} if compiled else {Origin.USER}
        self._known: dict[int, tuple[Any, str]] = {}
        self._modules: list[ModuleType] = []
        self._name = getattr(function, "__name__", "")
        try:
            self.digest = _joined([self._text(function), *self._module_contents()])
        except RecursionError:
            self.digest = ""
            self._distrust(f"it uses '{self._name}', which is nested too deeply to be hashed")
        if compiled:
            self._distrust_overloads()

    @property
    def loops(self) -> bool:
        """Whether it may run for ever."""
        return bool(self.untrusted) or any(names_in(function.__code__).loops for function in self.functions)

    def _distrust(self, reason: str) -> None:
        self.untrusted = self.untrusted or reason

    def _distrust_overloads(self) -> None:
        for target in overloaded():
            if id(target) in self._known or getattr(target, "__name__", None) in self.attributes:
                self._distrust(f"it uses '{target.__name__}', whose numba overload cannot be hashed")

    def _module_contents(self) -> list[str]:
        """What the functions may read from the modules that they reach. That may be further functions and modules."""
        found: dict[tuple[int, str], str] = {}
        while True:
            before = len(found)
            by_name = any({"getattr", "vars"} & set(names_in(f.__code__).globals) for f in self.functions)
            for number, module in enumerate(self._modules):
                space = vars(module)
                own = origin_of(space) is Origin.USER
                public = [name for name in space if not name.startswith("__")] if by_name and own else []
                for name in sorted({*self.attributes, *public, *["__getattr__"] * own} & set(space)):
                    if (number, name) not in found and (own or self._compiled or type(space[name]) in _SIMPLE):
                        found[number, name] = self._named({name: space[name]})
            if len(found) == before:
                return [f"{key}{text}" for key, text in sorted(found.items())]

    def _named(self, values: dict[str, Any]) -> str:
        texts = []
        for name, value in values.items():
            self._name = name
            texts.append(f"{name}={self._text(value)}")
        return _joined(texts)

    def _all(self, values: Iterable[Any]) -> str:
        return _joined(map(self._text, values))

    def _text(self, value: Any) -> str:
        if type(value) in _SIMPLE or isinstance(value, np.dtype):
            return repr(value)
        if id(value) not in self._known:
            self._known[id(value)] = value, "itself"  # stands in a cycle, and keeps the object's id from reuse
            self._known[id(value)] = value, _joined([type(value).__name__, self._describe(value)])
        return self._known[id(value)][1]

    def _describe(self, value: Any) -> str:
        if type(value) in (tuple, list):
            return self._all(value)
        if type(value) in (set, frozenset):
            return _joined(sorted(map(self._text, value)))
        if type(value) in (dict, MappingProxyType):
            return self._all(part for item in value.items() for part in item)
        if type(value) is np.ndarray or isinstance(value, np.generic):
            content = (
                self._text(value.tolist()) if value.dtype.hasobject else hashlib.sha256(value.tobytes()).hexdigest()
            )
            return f"{value.dtype}{value.shape}{content}"
        if isinstance(value, CodeType):
            return self._code(value)
        if isinstance(value, FunctionType):
            return self._function(value)
        if isinstance(value, ModuleType):
            return self._module(value)
        if type(value).__module__.startswith("numba."):
            return self._numba_object(value)
        if isinstance(value, type):
            return self._class(value)
        return self._object(value)

    def _code(self, code: CodeType, docstring: str | None = None) -> str:
        constants = [None if constant is docstring else constant for constant in code.co_consts]
        arguments = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
        return self._all([code.co_code, code.co_exceptiontable, code.co_names, arguments, constants])

    def _function(self, function: FunctionType) -> str:
        if function.__name__ in _OPAQUE_IMPORTS:
            self._distrust(f"it calls {function.__name__}, so what it runs cannot be known")
        bound = [function.__defaults__, function.__kwdefaults__]
        if origin_of(function.__globals__) not in self._followed:
            name = self._library_name(function.__globals__, function.__qualname__)
            made_for_user = "<locals>" in function.__qualname__ or _origin(function) is Origin.USER
            return _joined([name, self._named(cells_of(function))]) if made_for_user else name
        self.functions.append(function)
        names = names_in(function.__code__)
        self.attributes |= names.attributes
        built_ins = set(names.globals) - set(function.__globals__)
        for call in sorted(built_ins & _OPAQUE_BUILT_INS | names.attributes & _OPAQUE_IMPORTS):
            self._distrust(f"it calls {call}, so what it runs cannot be known")
        folder = os.path.dirname(function.__globals__.get("__file__") or "") or None
        own_package = str(function.__globals__.get("__name__")).partition(".")[0]
        own = {name: value for name, value in vars(function).items() if name in names.attributes}
        return _joined(
            [
                self._code(function.__code__, function.__doc__),
                str(self._compiled and hasattr(function, "_sweep_inline")),
                self._all(bound),
                self._named(globals_of(function) | cells_of(function) | own),
                *(package_hash(name or own_package, folder) for name in names.imports),
            ]
        )

    def _library_name(self, namespace: dict[str, Any], name: str = "") -> str:
        """A library's package, and not its module, which may move from one version to the next."""
        package = str(namespace.get("__name__")).partition(".")[0]
        by_files = origin_of(namespace) in (Origin.INSTALLED, Origin.USER)
        return f"{package_hash(package) if by_files else package} {name}"

    def _module(self, module: ModuleType) -> str:
        space = vars(module)
        origin = origin_of(space)
        if origin is not Origin.STANDARD:
            self._modules.append(module)
        if origin in self._followed and str(space.get("__file__") or ".py").endswith(".py"):
            return str(len(self._modules))
        return self._library_name(space, module.__name__)

    def _class(self, kind: type) -> str:
        if _origin(kind) is not Origin.USER:
            return self._library_name(vars(sys.modules[kind.__module__]), kind.__qualname__)
        members = {name: member.value for name, member in kind.__members__.items()} if issubclass(kind, Enum) else {}
        for name, value in sorted(vars(kind).items()):
            # Python keeps its own notes under such names, and adds to them when a class is pickled.
            bookkeeping = name == "_abc_impl" or (name.startswith("_") and name.endswith("_"))
            if name not in members and (not bookkeeping or isinstance(value, FunctionType)):
                members[name] = value
        return _joined([self._all(kind.__bases__), self._named(members)])

    def _numba_object(self, value: Any) -> str:
        if inner := undecorate(value):
            options = [] if self._compiled else [inner.options.get(key) for key in ("fastmath", "error_model")]
            return self._all([inner.function, str(inner.signatures), str(sorted(inner.locals.items())), options])
        if isinstance(value, sys.modules["numba"].types.Type):
            return str(value)
        return "objmode" if value is sys.modules["numba"].objmode else self._unhashable(value)

    def _object(self, value: Any) -> str:
        if isinstance(value, _LOCKS):
            return ""
        if isinstance(value, inspect.Signature):
            return self._all(value.parameters)
        if isinstance(value, Enum):
            return self._all([type(value), value.name, value.value])
        if isinstance(value, MethodType):
            return self._all([value.__func__, value.__self__])
        if isinstance(value, property | cached_property):
            return self._text(value.fget if isinstance(value, property) else value.func)
        if isinstance(value, staticmethod | classmethod) or hasattr(type(value), "cache_info"):
            return self._text(value.__wrapped__)
        if isinstance(value, BuiltinFunctionType):
            return self._all([value.__name__, value.__self__])
        if isinstance(value, np.ufunc):
            homes = (np, sys.modules.get("scipy.special._ufuncs"))
            known = any(getattr(home, value.__name__, None) is value for home in homes)
            return value.__name__ if known else self._unhashable(value)
        try:
            reduce = copyreg.dispatch_table.get(type(value))
            parts = reduce(value) if reduce else value.__reduce_ex__(4)
        except Exception:
            return self._unhashable(value)
        if isinstance(parts, str):  # pickled by name
            return (
                parts if _origin(value) is not Origin.USER else self._all([type(value), getattr(value, "__dict__", 0)])
            )
        return self._all([*parts[:3], *(list(items or ()) for items in parts[3:5])])

    def _unhashable(self, value: Any) -> str:
        self._distrust(f"it uses '{self._name}', which holds a {type(value).__name__} that cannot be hashed")
        return str(getattr(value, "__name__", ""))


def _origin(value: Any) -> Origin:
    """That of the module in which a class or another object says that it lives."""
    module = sys.modules.get(getattr(value, "__module__", None) or "builtins")
    # Classes that are rebuilt from a pickle, or made by a call, may name the module that did so.
    made = isinstance(value, type) and module and module.__name__ in ("types", "abc", "enum")
    if module is None or (made and value.__name__ not in vars(module)):
        return Origin.USER
    return origin_of(vars(module))


def _joined(texts: Iterable[str]) -> str:
    return hashlib.sha256("\0".join(texts).encode(errors="surrogatepass")).hexdigest()
