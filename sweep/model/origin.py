"""Whose code a module is. Its place decides, since a user's `profile.py` has the name of a standard module."""

import os
import sys
from collections.abc import Mapping
from enum import Enum
from typing import Any

_NUMERICAL = {"numpy", "numba", "scipy", "llvmlite"}
_STANDARD_FOLDER = os.path.dirname(os.__file__) + os.sep


class Origin(Enum):
    STANDARD = "the standard library, NumPy, SciPy, numba, and the primitives of sweep.model"
    BUILT_IN = "the rest of this package"
    INSTALLED = "another installed package"
    USER = "a script, a notebook, a model file, or a module that can be edited where it lies"


def origin_of(namespace: Mapping[str, Any]) -> Origin:
    """The origin of a module, given its variables or a function's globals."""
    name, file = str(namespace.get("__name__")), str(namespace.get("__file__") or "")
    package = name.partition(".")[0]
    if package == "sweep":
        return Origin.STANDARD if name == "sweep.model.primitives" else Origin.BUILT_IN
    if name == "__main__":
        return Origin.USER
    if package in _NUMERICAL:
        return Origin.STANDARD
    if {"site-packages", "dist-packages"} & set(file.split(os.sep)):
        return Origin.INSTALLED
    standard = package in sys.stdlib_module_names and (not file or file.startswith(_STANDARD_FOLDER))
    return Origin.STANDARD if standard else Origin.USER


def is_editable(module: Any) -> bool:
    """Whether a module is a user's, and is Python source or a bare folder."""
    namespace = getattr(module, "__dict__", {})
    file = namespace.get("__file__")
    return (str(file).endswith(".py") if file else "__path__" in namespace) and origin_of(namespace) is Origin.USER
