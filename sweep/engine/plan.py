"""Cut the grid into chunks, without touching a point."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sweep.engine.cutter import Cutter, Dims, Load, halved, loads_of, size_of
from sweep.study.problem import Best, Problem
from sweep.study.values import Values, Window

_CHUNK_POINTS = 1 << 20
_CHUNK_NANOSECONDS = 5e8
_MOST_CHUNKS = 200_000
"""Past this many, chunks grow as far as memory allows."""
_CHUNKS_EACH, _CUBE_WORKERS = 4, 16
"""A pass that neither stores its chunks nor seeks a front needs only enough of them to share among the workers."""
_PLAIN_CHUNKS, _PLAIN_CALLS = 64, 1 << 16
"""The fewest chunks that share a plain-Python formula's calls, and the most calls in one."""
_LONGEST_IDLE = 1 << 20


@dataclass(frozen=True)
class Pass:
    """One walk over some axes. Quantities that share no common set of axes are computed in separate passes."""

    dims: Dims
    outputs: tuple[str, ...]
    """What this pass stores."""
    best: tuple[Best, ...]
    """The searches that it feeds."""
    sampled: tuple[str, ...] = ()
    """The quantities whose statistics it gathers."""

    @property
    def wanted(self) -> tuple[str, ...]:
        return (*self.outputs, *(goal.score for best in self.best for goal in best.objectives), *self.sampled)

    @property
    def divisible(self) -> Dims:
        """The axes along which a chunk may be evaluated in parts: those that all its searches reduce, if it has only
        searches that might be pruned. Such chunks may be large, since a pruned search needs little memory."""
        if self.outputs or not any(best.conditions for best in self.best):
            return ()
        return tuple(dim for dim in self.dims if all(dim in best.over for best in self.best))


@dataclass(frozen=True)
class Tiling:
    """The chunks of an array over some axes of the grid, numbered in C order."""

    axes: Mapping[str, int]
    chunks: Mapping[str, int]
    dims: Dims

    @property
    def counts(self) -> list[int]:
        return [-(-self.axes[dim] // self.chunks[dim]) for dim in self.dims]

    @property
    def count(self) -> int:
        return math.prod(self.counts)

    @property
    def points(self) -> int:
        return math.prod(self.axes[dim] for dim in self.dims)

    def window(self, number: int) -> dict[str, slice]:
        """A chunk's box. Along the other axes it is the first point."""
        window = dict.fromkeys(self.axes, slice(0, 1))
        for dim, count in zip(reversed(self.dims), reversed(self.counts), strict=True):
            number, index = divmod(number, count)
            window[dim] = slice(index * self.chunks[dim], min((index + 1) * self.chunks[dim], self.axes[dim]))
        return window

    def index(self, window: Window) -> tuple[int, ...]:
        """Which chunk holds a box, along each of the array's axes."""
        return tuple(window[dim].start // self.chunks[dim] for dim in self.dims)

    def owns(self, window: Window) -> bool:
        """Of all the boxes that hold one of these chunks, whether this is the one that writes it."""
        return all(window[axis].start == 0 for axis in self.axes if axis not in self.dims)


def points_in(window: Window) -> int:
    return math.prod(part.stop - part.start for part in window.values())


def passes(problem: Problem) -> list[Pass]:
    """Divide the outputs and the reductions among the fewest passes. Statistics have the last to themselves."""
    dims = problem.dims
    spans = {name: set(dims[name]) for name in problem.outputs}
    for best in problem.best:
        searched = {axis for objective in best.objectives for axis in dims[objective.score]}
        spans[best.name] = searched | set(remaining(problem, best))
    widest = [span for span in spans.values() if not any(span < other for other in spans.values())]
    homes = {
        name: next(tuple(axis for axis in problem.axes if axis in wide) for wide in widest if span <= wide)
        for name, span in spans.items()
    }
    walks = [
        Pass(
            home,
            tuple(name for name in problem.outputs if homes[name] == home),
            tuple(best for best in problem.best if homes[best.name] == home),
        )
        for home in dict.fromkeys(homes.values())
    ]
    if sampled := tuple(dict.fromkeys(each.of for each in problem.statistics)):
        span = {"sample"}.union(*(dims[name] for name in sampled))
        walks.append(Pass(tuple(axis for axis in problem.axes if axis in span), (), (), sampled))
    return walks


def remaining(problem: Problem, best: Best) -> Dims:
    """The axes that a reduction leaves."""
    return tuple(axis for axis in problem.axes if axis not in best.over)


def coordinates(problem: Problem) -> dict[str, Values]:
    """The inputs and indexes that label a result: all but very long ones along which nothing is kept."""
    dims = problem.dims
    spanned = {dim for name in problem.outputs for dim in dims[name]}
    spanned |= {dim for each in problem.statistics for dim in dims[each.of] if dim != "sample"}
    for searched in filter(None, (problem, problem.over_statistics)):
        spanned |= {dim for best in searched.best for dim in remaining(searched, best)}
    return {
        name: values
        for name, values in {**problem.indexes, **problem.given}.items()
        if spanned.issuperset(values.dims) or math.prod(problem.axes[dim] for dim in values.dims) <= _LONGEST_IDLE
    }


def chunk_lengths(problem: Problem, walks: Sequence[Pass], in_memory: int = 0) -> dict[str, int]:
    """A chunk's length along each axis. A cube's depends on the study alone, never on the workers.

    in_memory: the number of workers, if they write straight into a result in memory.

    A chunk is bounded in points, memory and time. It is cut first along the axes that the costly formulas depend on,
    since a formula is needed again in each chunk along an axis that it does not depend on.
    """
    chunks = dict(problem.axes)
    for walk in walks:
        if not problem.chunk_points:
            chunks = _cut_for_plain_formulas(problem, walk, chunks)
        chunks = _cutter(problem, walk, in_memory).cut(chunks)
    for axis, length in problem.axes.items():
        chunks[axis] = min(chunks[axis], problem.chunk_points or 4 * _CHUNK_POINTS)
        chunks[axis] = -(-length // -(-length // chunks[axis]))  # even, so that the last is not mostly padding
    return chunks


def _cut_for_plain_formulas(problem: Problem, walk: Pass, chunks: dict[str, int]) -> dict[str, int]:
    """Spread the calls of each plain-Python formula over enough chunks for a cluster to share, and progress to show.

    Searched axes are cut last, since a chunk that holds a whole slice can rule out the most.
    """
    spans = [problem.dims[f.outputs[0]] for f in problem.graph.formulas(walk.wanted) if not f.compiled]
    for dims in sorted(spans, key=len):
        most = min(_PLAIN_CALLS, max(size_of(problem.axes, dims) // _PLAIN_CHUNKS, 1))
        order = sorted(dims, key=lambda dim: any(dim in best.over for best in walk.best))
        while size_of(chunks, dims) > most:
            chunks = halved(chunks, next(dim for dim in order if chunks[dim] > 1))
    return chunks


def _cutter(problem: Problem, walk: Pass, in_memory: int) -> Cutter:
    direct = [name for name in walk.outputs if in_memory and problem.dims[name] == walk.dims]
    loads = [Load(walk.dims, 0, 1), *loads_of(problem, walk.wanted, direct)]
    # A chunk's winners are written out and merged, which is cheap only while they are few.
    loads += [Load(remaining(problem, best), 8 * (8 + len(best.report)), 30) for best in walk.best]
    if (walk.outputs and not in_memory) or walk.sampled or any(len(best.objectives) > 1 for best in walk.best):
        count = _MOST_CHUNKS
    else:  # what a pruned search counts depends on its chunks, so these must not depend on the workers
        count = _CHUNKS_EACH * (in_memory if in_memory and not problem.best else _CUBE_WORKERS)
    points = problem.chunk_points or max(_CHUNK_POINTS, size_of(problem.axes, walk.dims) // count)
    return Cutter(problem.axes, walk.dims, loads, points, _CHUNK_NANOSECONDS, walk.divisible)
