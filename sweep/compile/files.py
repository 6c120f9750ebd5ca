"""Hashes of code that is known by its files: installed packages, and what a function imports while it runs."""

import hashlib
import importlib.util
import sys
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder, all_suffixes
from pathlib import Path

from sweep.compile.bytecode import names_in
from sweep.model.origin import Origin, origin_of


def package_hash(name: str, folder: str | None = None, seen: set[str] | None = None) -> str:
    """The hash of a top-level module or package, and for a user's also of all that it imports. Nothing is run.

    folder: is searched first, as a model file's is.
    """
    seen = set() if seen is None else seen
    spec = None if name in seen else _find(name, folder)
    seen.add(name)
    if spec is None:
        return name
    places = tuple(spec.submodule_search_locations or [str(spec.origin)])
    origin = origin_of({"__name__": name, "__file__": places[0] if spec.has_location or not spec.origin else None})
    if origin is Origin.INSTALLED:
        return _installed_hash(places)
    if origin is not Origin.USER:
        return name
    digest = hashlib.sha256()
    for path in _files(places):
        digest.update(content := path.read_bytes())
        for imported in _imports(content) if path.suffix == ".py" else ():
            digest.update(package_hash(imported, folder, seen).encode())
    return digest.hexdigest()


def _find(name: str, folder: str | None) -> ModuleSpec | None:
    if not name:
        return None
    if name in sys.modules:
        return getattr(sys.modules[name], "__spec__", None)
    beside = PathFinder.find_spec(name, [folder]) if folder else None
    return beside if beside and beside.has_location else importlib.util.find_spec(name) or beside


def _files(places: tuple[str, ...]) -> list[Path]:
    suffixes = tuple(suffix for suffix in all_suffixes() if suffix != ".pyc")
    paths = [path for place in map(Path, places) for path in (sorted(place.rglob("*")) if place.is_dir() else [place])]
    return [path for path in paths if path.name.endswith(suffixes) and path.is_file()]


def _imports(source: bytes) -> tuple[str, ...]:
    try:
        return names_in(compile(source, "<source>", "exec")).imports
    except (SyntaxError, ValueError):
        return ()


@cache
def _installed_hash(places: tuple[str, ...]) -> str:
    """Not its version, which stays the same when a user edits a package of their own and installs it again."""
    digest = hashlib.sha256()
    for path in _files(places):
        digest.update(path.read_bytes() if path.suffix == ".py" else str(path.stat().st_size).encode())
    return digest.hexdigest()
