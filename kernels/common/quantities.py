"""Shorthand for the kinds of quantity that every model has, so that each shows and is checked alike."""

from typing import Any

from sweep.model import Quantity


def distance(name: str, description: str, symbol: str, **options: Any) -> Quantity:
    return Quantity(name, "m", description, symbol, **{"display": "mm", "typical": (1e-7, 30.0), **options})


def stress(name: str, description: str, symbol: str, **options: Any) -> Quantity:
    return Quantity(name, "Pa", description, symbol, **{"display": "MPa", "typical": (2e3, 2e10), **options})


def rotation(name: str, description: str, symbol: str, **options: Any) -> Quantity:
    return Quantity(name, "rad/s", description, symbol, **{"display": "rpm", "at_least": 0, **options})
