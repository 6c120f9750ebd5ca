"""Aids for hot formulas. Each also works as plain Python; `jit` gives them their compiled form."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

F = TypeVar("F", bound=Callable[..., Any])

BLOCK = 256
"""The most points that a block formula receives in one call."""


def inline(function: F) -> F:
    """Mark a helper to be inlined into its callers, so that a loop around it can be vectorised."""
    function._sweep_inline = True  # type: ignore[attr-defined]
    return function


def fma(a: float, b: float, c: float) -> float:
    """a·b + c, as one instruction where the processor has it. The compiler fuses nothing by itself."""
    return a * b + c


def local_array(size: int) -> NDArray[np.float64]:
    """Uninitialised working space on the stack. `size` is a constant, and the array must not be returned."""
    return np.empty(size)
