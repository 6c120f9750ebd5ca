"""Halve a box of the grid until it is small enough in points, memory and time."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product

from sweep.engine.program import group, kept
from sweep.study.problem import Problem

_MOST_BYTES = 48 << 20
_LONG_RUN = 512

Dims = tuple[str, ...]


@dataclass(frozen=True)
class Load:
    """What one point of a stage or an input takes."""

    dims: Dims
    bytes: float
    cost: float


def loads_of(problem: Problem, wanted: Sequence[str], direct: Collection[str] = ()) -> Iterator[Load]:
    """Those of a program. The quantities in `direct` are written straight into the result."""
    groups = group(problem, wanted)
    keep = kept(groups, wanted).difference(direct)
    keep |= {name for formulas in groups.values() for f in formulas if not f.compiled for name in f.inputs + f.outputs}

    def width(name: str) -> int:
        size = problem.quantities[name].size if name in problem.quantities else None
        return 8 * (size + 2 if size else name in keep)

    for dims, formulas in groups.items():
        yield Load(dims, sum(width(name) for f in formulas for name in f.outputs), sum(f.cost for f in formulas))
    for name, values in problem.sources.items():
        if name in keep:
            yield Load(values.dims, width(name), 1)


def size_of(lengths: Mapping[str, int], dims: Dims) -> int:
    return math.prod([lengths[dim] for dim in dims])


def halved(lengths: Mapping[str, int], dim: str) -> dict[str, int]:
    return {**lengths, dim: -(-lengths[dim] // 2)}


@dataclass(frozen=True)
class Cutter:
    axes: Mapping[str, int]
    dims: Dims
    """The axes that it may cut."""
    loads: Sequence[Load]
    most_points: float = math.inf
    most_time: float = math.inf
    divisible: Dims = ()
    """Axes that take no memory, since the box will be evaluated in parts along them."""
    _cuts: dict[tuple[tuple[str, int], ...], dict[str, int]] = field(default_factory=dict, init=False)

    def cut(self, lengths: Mapping[str, int]) -> dict[str, int]:
        while not self._fits(lengths):
            options = [halved(lengths, dim) for dim in self.dims if lengths[dim] > 1]
            prices = [self._price(option) for option in options]
            lengths = next(
                option for option, price in zip(options, prices, strict=True) if price <= min(prices) * 1.002
            )
        return dict(lengths)

    def parts(self, lengths: Mapping[str, int]) -> list[dict[str, slice]]:
        """The parts that a box of these lengths is cut into, measured from its corner."""
        if (key := tuple(lengths.items())) not in self._cuts:
            self._cuts[key] = self.cut(lengths)
        steps = self._cuts[key]
        cuts = [[slice(k, min(k + steps[a], n)) for k in range(0, n, steps[a])] for a, n in lengths.items()]
        return [dict(zip(lengths, part, strict=True)) for part in product(*cuts)]

    def _time(self, lengths: Mapping[str, int]) -> float:
        return sum(size_of(lengths, load.dims) * load.cost for load in self.loads)

    def _fits(self, lengths: Mapping[str, int]) -> bool:
        points, held = size_of(lengths, self.dims), {**lengths, **dict.fromkeys(self.divisible, 1)}
        memory = sum(size_of(held, load.dims) * load.bytes for load in self.loads)
        return points == 1 or (
            points <= self.most_points and memory <= _MOST_BYTES and self._time(lengths) <= self.most_time
        )

    def _price(self, lengths: Mapping[str, int]) -> float:
        """Nanoseconds a point, with a penalty for cutting short the last long axis, along which loops run."""
        run = next((lengths[dim] for dim in reversed(self.dims) if self.axes[dim] >= _LONG_RUN), _LONG_RUN)
        spanned = {dim for load in self.loads for dim in load.dims}.union(self.dims)
        return self._time(lengths) / size_of(lengths, tuple(spanned)) + max(0, _LONG_RUN / run - 1) / 8
