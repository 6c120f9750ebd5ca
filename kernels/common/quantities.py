"""Shorthand for the kinds of quantity that every model has, so that each shows and is checked alike."""

from typing import Any

from sweep.model import Quantity, inline


def distance(name: str, description: str, symbol: str, **options: Any) -> Quantity:
    return Quantity(name, "m", description, symbol, **{"display": "mm", "typical": (1e-7, 30.0), **options})


def stress(name: str, description: str, symbol: str, **options: Any) -> Quantity:
    return Quantity(name, "Pa", description, symbol, **{"display": "MPa", "typical": (2e3, 2e10), **options})


def rotation(name: str, description: str, symbol: str, **options: Any) -> Quantity:
    return Quantity(name, "rad/s", description, symbol, **{"display": "rpm", "at_least": 0, **options})


def validity(name: str, description: str, failure: str, *vouches: str, on_request: bool = False) -> Quantity:
    """A flag that speaks for the outputs `vouches`. `failure` says what is wrong where it is false."""
    return Quantity(name, "", description, kind="flag", failure=failure, vouches=vouches, on_request=on_request)


@inline
def at_most(value: float, limit: float) -> float:
    """A flag for value ≤ limit, which a design exactly on the limit passes however its sizes were rounded."""
    return 1.0 if value <= limit * (1.0 + 1e-12) else 0.0


@inline
def is_slender(mode: float, depth: float, length: float) -> float:
    """A flag for (2·mode − 1)·depth ≤ 0.3·length, where shear and rotary inertia cost a cantilever under 5%."""
    return at_most((2.0 * mode - 1.0) * depth, 0.3 * length)
