"""Name a formula's code by a hash."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from sweep.compile.first_hash import inspect_code, is_ours
from sweep.model.declare import Formula

__all__ = ["CodeHash", "code_hash", "first_hash", "inspect_code", "is_built_in", "is_ours"]


@dataclass(frozen=True)
class CodeHash:
    digest: str
    untrusted: str | None = None


def is_built_in(formula: Formula) -> bool:
    return formula.compiled and is_ours(formula.function)


def code_hash(formula: Formula) -> CodeHash:
    return CodeHash(inspect_code(formula.function)[0])


def first_hash(function: Callable[..., Any]) -> str:
    return inspect_code(function)[0]
