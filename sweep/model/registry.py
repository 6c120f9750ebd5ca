"""Find a model: an installed one by entry point, or a user's file by path."""

import hashlib
import importlib
import sys
import traceback
from functools import cache
from importlib.metadata import EntryPoints, entry_points
from pathlib import Path
from types import ModuleType

from sweep._errors import InputError, suggest
from sweep.model.declare import Model
from sweep.model.origin import is_editable

_GROUP = "rotorsweep.models"


@cache
def _entries() -> EntryPoints:
    """Read once: the search opens a file of every installed package."""
    return entry_points(group=_GROUP)


def installed() -> list[str]:
    return list(dict.fromkeys(entry.name for entry in _entries()))


def load(model: Model | str | Path, folder: Path = Path()) -> Model:
    """A model from its name, or from the path of a .py file relative to `folder`. The file is run."""
    if isinstance(model, Path) or (isinstance(model, str) and model.strip().lower().endswith(".py")):
        model = _run_file(folder / str(model).strip())
    elif not isinstance(model, Model):
        found = list(_entries().select(name=str(model).strip().lower()))
        if not found:
            raise InputError(f"unknown model {model!r}; {suggest(model, installed())}")
        model = found[0].load()
    assert isinstance(model, Model)
    model.check()
    return model


def _run_file(path: Path) -> Model:
    try:
        source = path.read_bytes()
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read the model file {path}: {getattr(error, 'strerror', error)}") from None
    module = ModuleType("sweep_model_" + hashlib.sha256(source).hexdigest()[:16])
    module.__file__ = str(path.resolve())
    beside, before, bytecode = path.resolve().parent, set(sys.modules), sys.dont_write_bytecode
    sys.path.insert(0, str(beside))
    sys.modules[module.__name__] = module  # a dataclass looks for it there
    importlib.invalidate_caches()
    sys.dont_write_bytecode = True  # a cached .pyc can hide an edit made within the same second
    try:
        exec(compile(source, str(path), "exec"), vars(module))
    except Exception as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        place = f"{path}, line {lines[-1]}" if lines else str(path)
        raise InputError(f"{place}: {type(error).__name__}: {error}") from error
    finally:
        sys.path.remove(str(beside))
        sys.dont_write_bytecode = bytecode
        _forget(set(sys.modules) - before)
    model = getattr(module, "model", None)
    if not isinstance(model, Model):
        raise InputError(f'{path} must define a model: model = Model("name"), from sweep.model')
    return model


def _forget(imported: set[str]) -> None:
    """Forget the user's packages among these modules: they are read afresh next time, and reach workers by value.

    One that was imported earlier stays, and so does one with machine code, which cannot be loaded twice.
    """
    packages = imported - {name.partition(".")[0] for name in imported if not is_editable(sys.modules[name])}
    for name in imported:
        if name.partition(".")[0] in packages:
            del sys.modules[name]
