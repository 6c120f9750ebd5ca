"""A study after it has been read and checked: all in SI, and all that the engine needs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from sweep.model import Model, Quantity
from sweep.model.graph import Graph
from sweep.study.values import Values


@dataclass(frozen=True)
class Objective:
    name: str
    """The quantity as the user knows it."""
    maximize: bool
    score: str
    """The quantity that is reduced: the objective, which for the first is NaN where the conditions fail."""


@dataclass(frozen=True)
class Condition:
    """One of the terms that `where` joins with `and`."""

    operation: str
    """"less", "less_equal" or "equal" between two quantities, or "" for a flag."""
    operands: tuple[str, ...]


@dataclass(frozen=True)
class Best:
    """One `[best.NAME]`. Several objectives make a Pareto front."""

    name: str
    objectives: tuple[Objective, ...]
    over: tuple[str, ...]
    """The axes searched, in the grid's order."""
    report: tuple[str, ...]
    """The computed quantities that are stored for each winning design, besides its inputs."""
    where: str | None = None
    """The condition as typed."""
    refine: bool = False
    moved: tuple[str, ...] = ()
    """The inputs that `refine` names. If it is just `true` there are none, and all the real ones may move."""
    conditions: tuple[Condition, ...] = ()


@dataclass(frozen=True)
class Statistic:
    """One `[statistics.NAME]`."""

    name: str
    of: str
    """The quantity that is reduced over the draws."""
    text: str
    """That quantity or its expression, as typed."""
    sensitivity: bool = False


@dataclass(frozen=True, eq=False)
class Problem:
    """It is pickled (by cloudpickle) to reach cluster workers."""

    model: Model
    """The model, with the quantities of the study's own formulas added."""
    graph: Graph
    axes: Mapping[str, int]
    """The length of each axis, in order."""
    given: Mapping[str, Values]
    """The user's inputs. Each becomes a coordinate of the result."""
    implied: Mapping[str, Values]
    """The other values that formulas start from: materials' properties, defaults, constants in expressions."""
    outputs: tuple[str, ...]
    """The quantities to store; none of them is in `given`."""
    indexes: Mapping[str, Values] = field(default_factory=dict)
    """The coordinate of each axis that is not itself an input (`case`, `sample`, a DataArray's), where it has one."""
    labels: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """For an entry of `given` or `indexes` whose values are indexes into a list of texts (materials, case labels)."""
    best: tuple[Best, ...] = ()
    statistics: tuple[Statistic, ...] = ()
    over_statistics: "Problem | None" = None
    """The searches that name a statistic, as a problem over the other axes. Its statistics are still NaN."""
    sampled: bool = False
    """Whether there is an axis `sample` of random draws."""
    float32: bool = False
    """Store real outputs in single precision."""
    chunk_points: int | None = None
    # What follows has no bearing on the numbers.
    default_outputs: bool = False
    """Whether the study leaves the choice of outputs to the model."""
    units: Mapping[str, str] = field(default_factory=dict)
    """The display unit of each public quantity, as `units.from_si` accepts it."""
    charts: tuple[Mapping[str, Any], ...] = ()
    """The `[[chart]]` tables as typed; `sweep.charts` checks them."""
    title: str = ""
    text: str = ""
    """The study as TOML or JSON text, kept in the cube for people to read."""

    @property
    def quantities(self) -> Mapping[str, Quantity]:
        return self.model.quantities

    @property
    def sources(self) -> dict[str, Values]:
        return {**self.implied, **self.given}

    @cached_property
    def dims(self) -> Mapping[str, tuple[str, ...]]:
        """The axes that each determined quantity depends on, in the grid's order."""
        found = {name: values.dims for name, values in self.sources.items()}
        for name, step in self.graph.steps.items():
            found[name] = tuple(axis for axis in self.axes if any(axis in found[i] for i in step.inputs))
        return found
