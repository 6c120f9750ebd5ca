"""The form of a kernel benchmark. Each `bench/models/NAME.py` lists its own as `CASES`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

import sweep


@dataclass(frozen=True)
class Baseline:
    """Another way to the same result. It takes the case's inputs as keywords, each axis shaped to broadcast."""

    name: str
    function: Callable[..., Mapping[str, Any]]
    target: float | None
    """How many times as fast as this baseline `sweep.evaluate` should be, if there is an aim."""
    rtol: float = 1e-9


@dataclass(frozen=True)
class Case:
    name: str
    model: str
    inputs: Mapping[str, Any]
    """SI numbers; each 1-D array is an axis."""
    outputs: tuple[str, ...]
    baselines: tuple[Baseline, ...]
    memory_bound: bool = False
    """Whether just filling fresh arrays for the outputs would miss the target, so that its rate is the aim instead."""
    keywords: Mapping[str, Any] = field(default_factory=dict)
    """Further ones for `sweep.evaluate`, such as `parts`."""

    def ours(self) -> Mapping[str, Any]:
        return sweep.evaluate(self.model, **self.inputs, **self.keywords, outputs=list(self.outputs), workers=1)

    def broadcastable(self) -> dict[str, Any]:
        axes = [name for name, value in self.inputs.items() if np.ndim(value)]
        return {**self.inputs, **dict(zip(axes, np.ix_(*(self.inputs[name] for name in axes)), strict=True))}
