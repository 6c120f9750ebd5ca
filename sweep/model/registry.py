"""Find a model: an installed one by entry point, or a user's file by path."""

import hashlib
import sys
import traceback
from functools import cache
from importlib.metadata import EntryPoints, entry_points
from pathlib import Path
from types import ModuleType

from sweep._errors import InputError, suggest
from sweep.model.declare import Model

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
    module.__file__ = str(path)
    beside, before, bytecode = path.resolve().parent, set(sys.modules), sys.dont_write_bytecode
    sys.path.insert(0, str(beside))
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
        # Forget the modules that lie beside the file: they are read afresh next time, and reach workers by value.
        for name in set(sys.modules) - before:
            if Path(getattr(sys.modules[name], "__file__", None) or "/").parent == beside:
                del sys.modules[name]
    model = getattr(module, "model", None)
    if not isinstance(model, Model):
        raise InputError(f'{path} must define a model: model = Model("name"), from sweep.model')
    return model
