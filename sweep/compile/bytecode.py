"""What a function's bytecode names, with that of the functions nested in it."""

import dis
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from types import CodeType, FunctionType
from typing import Any


@dataclass(frozen=True)
class Names:
    globals: tuple[str, ...]
    attributes: frozenset[str]
    imports: tuple[str, ...]
    """The top-level packages that it imports while it runs; "" for a relative import."""
    loops: bool


def nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested(constant)


@lru_cache(maxsize=4096)
def names_in(code: CodeType) -> Names:
    steps = [step for part in nested(code) for step in dis.get_instructions(part) if step.opname != "EXTENDED_ARG"]
    # An import is preceded by its level and its list of names.
    imports = [
        "" if steps[k - 2].argval else step.argval.partition(".")[0]
        for k, step in enumerate(steps)
        if step.opname == "IMPORT_NAME"
    ]
    return Names(
        tuple(dict.fromkeys(step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"))),
        frozenset(step.argval for step in steps if step.opname in ("LOAD_ATTR", "LOAD_METHOD")),
        tuple(dict.fromkeys(imports)),
        any("BACKWARD" in step.opname for step in steps),
    )


def globals_of(function: FunctionType) -> dict[str, Any]:
    """The global variables that a function reads."""
    space = function.__globals__
    return {name: space[name] for name in names_in(function.__code__).globals if name in space}


def cells_of(function: FunctionType) -> dict[str, Any]:
    """The variables of its closure that have a value."""
    cells = {}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        try:
            cells[name] = cell.cell_contents
        except ValueError:
            continue
    return cells
