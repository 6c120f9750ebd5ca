"""Name a formula's code by a hash, so that a cube can tell whether it has changed."""

from dataclasses import dataclass
from typing import Any

from sweep.compile.reach import Reach
from sweep.model.declare import Formula
from sweep.model.origin import Origin, origin_of


@dataclass(frozen=True)
class CodeHash:
    digest: str
    untrusted: str | None = None
    """Why the code may have changed although the digest has not. Nothing that it computed earlier may then be used."""


def is_ours(function: Any) -> bool:
    return origin_of(getattr(function, "__globals__", {})) is Origin.BUILT_IN


def is_built_in(formula: Formula) -> bool:
    """Whether a formula is this package's own, and so is known by its revision."""
    return formula.compiled and is_ours(formula.function)


def code_hash(formula: Formula) -> CodeHash:
    """The hash of all that a formula reaches just now: a user's globals may change between calls, as in a notebook."""
    reach = Reach(formula.function, formula.compiled)
    return CodeHash(reach.digest, reach.untrusted)
