"""What each chart file was drawn from, so that a rerun can leave it alone. The records are in the user's cache."""

import contextlib
import hashlib
import json
from collections.abc import Mapping
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from sweep.compile.cache import cache_folder


def recipe(digest: str, table: Mapping[str, Any]) -> bytes:
    """All that a chart depends on: the cube's content, the chart's keys, and the code that draws it."""
    return json.dumps([digest, table, _code()], default=repr).encode()


def is_current(path: Path, recipe: bytes) -> bool:
    """Whether the file was drawn from this recipe, and is still as it was written."""
    try:
        return not path.is_symlink() and _record(path).read_text() == _seal(recipe, path.read_bytes())
    except (OSError, UnicodeError):
        return False


def keep(path: Path, recipe: bytes, content: bytes) -> None:
    with contextlib.suppress(OSError):  # with no cache, charts are drawn every time
        _record(path).parent.mkdir(parents=True, exist_ok=True)
        _record(path).write_text(_seal(recipe, content))


def _record(path: Path) -> Path:
    return cache_folder() / "charts" / hashlib.sha256(bytes(path.absolute())).hexdigest()[:32]


def _seal(recipe: bytes, content: bytes) -> str:
    return hashlib.sha256(recipe + content).hexdigest()


@cache
def _code() -> list[int]:
    """When this package and matplotlib were installed or last edited."""
    matplotlib = find_spec("matplotlib")
    here = Path(__file__).parent
    sources = [*sorted(here.rglob("*.py")), here.parent / "__init__.py", Path(str(matplotlib and matplotlib.origin))]
    return [source.stat().st_mtime_ns for source in sources]
