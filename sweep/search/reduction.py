"""What a run needs to know of a reduction: a search for the best designs, or statistics over the draws.

Each chunk of the grid gives a partial result. Those that share a window of the remaining axes are merged, and the
reduction's finishing tasks turn them into the variables that are stored.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

from numpy.typing import NDArray

from sweep.engine.plan import Dims, Tiling
from sweep.study.values import Array, Window

Partial = dict[str, NDArray[Any]]


@dataclass(frozen=True)
class Variable:
    dims: Dims
    """Remaining axes, and then any dimension of the reduction's own, such as a front's."""
    kind: str
    """As `Quantity.kind`."""
    attrs: dict[str, Any]


@dataclass(frozen=True)
class Finished:
    """What one finishing task gives."""

    pieces: list[tuple[Window, dict[str, Array]]]
    """Whole chunks of variables. A piece may be shorter than the variable along the reduction's own dimensions."""
    counts: dict[str, Any] = field(default_factory=dict)
    """For the run's summary, where they are added up over the tasks."""


class Merger(Protocol):
    def add(self, partial: Partial) -> None:
        """Take in a partial result. They come in any order and from any thread."""

    def result(self) -> Partial: ...


class Reduction(Protocol):
    name: str
    section: str
    """"best" or "statistics": the name of its phases, and its part of the run's summary."""
    remaining: Dims
    """The axes that it leaves."""
    walked: Dims
    """The axes of the pass that feeds it."""

    def variables(self) -> dict[str, Variable]: ...

    def lengths(self, counts: Mapping[str, Any]) -> dict[str, int]:
        """The length of each of its own dimensions, given the summed counts; they are empty before it is finished."""

    def labels(self) -> dict[str, list[str]]:
        """The coordinates of those of its own dimensions that have one."""

    def attributes(self, counts: Mapping[str, Any]) -> dict[str, str]:
        """What a result in memory says of it, given the summed counts. A cube has the counts in its summary."""

    def merger(self) -> Merger: ...

    def tasks(self, tiling: Tiling) -> int:
        """How many tasks finish it. `tiling` is that of the remaining axes."""

    def finish(self, tiling: Tiling, number: int, merged: Callable[[Window], Partial]) -> Finished:
        """Do one of those tasks. `merged` gives the merged partial results for a window of `tiling`."""
