"""Take from an older cube the values that a study shares with it, so that the new cube is as a fresh run's.

A stored quantity becomes a source of the problem, in place of its formulas: read where the older cube has it for the
same inputs, and computed elsewhere. Calls of plain Python need none of this, as they are in that cube's journal.
"""

import math
import os
import threading
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from sweep._errors import InputError, RunError
from sweep._messages import listed, warn
from sweep.cube import manifest
from sweep.cube.reader import Reader, reading
from sweep.cube.store import CALLS, Store
from sweep.engine import plan
from sweep.engine.program import Block, Program
from sweep.engine.stage import Fold
from sweep.runs.layout import Layout
from sweep.runs.reuse.choose import Chooser, Selection, is_plain
from sweep.runs.reuse.group import Group
from sweep.runs.reuse.stored import OldCube
from sweep.study.problem import Problem
from sweep.study.values import Array, Window

_READING_SECONDS = {False: 2e-8, True: 2e-7}
"""To find a value and read it: from a disk, and from S3."""


def open_older(old: Store, new: Store) -> Reader | None:
    """None, with a warning, if it is a cube but too damaged to say what it holds."""
    if os.path.realpath(old.url) == os.path.realpath(new.url):
        raise InputError(f"{old.name} is the cube to reuse, which is only read; choose another path for the new one")
    try:
        with reading(old):
            sealed = next((each for each in manifest.read_both(old) if each and "seal" in each.attrs), None)
        return Reader(old, partial=True, found=sealed)
    except RunError as error:
        if isinstance(error.__cause__, OSError):
            raise
        warn(f"the metadata of {old.name} is damaged, so none of its arrays is reused")
        return None


class Reuse:
    """One run's use of an older cube. On a cluster each worker has its own."""

    def __init__(self, layout: Layout, reader: Reader) -> None:
        self.reader, self._problem, self._store = reader, layout.problem, reader.store
        self._old = OldCube(reader, layout.problem)
        self._chooser = Chooser(layout.problem, self._old, layout.chunks, _READING_SECONDS[reader.store.remote])
        self._groups: list[Group] = []
        self._taken, self._lock = Counter[str](), threading.Lock()

    def program(self, problem: Problem, wanted: Sequence[str], folds: Sequence[Fold]) -> "Program | _Reusing":
        """In place of `Program(problem, wanted, folds)`."""
        with self._lock, reading(self._store):
            has_journal = any(True for _ in self._store.listing(CALLS))
            selection = self._chooser.choose([*wanted, *(fold.score for fold in folds)], has_journal)
        if not selection.groups:
            return Program(problem, wanted, folds)
        program = _Reusing(problem, wanted, folds, selection, self._old, self._count)
        self._groups += program.groups
        return program

    def _count(self, names: Iterable[str], points: int) -> None:
        with self._lock:
            self._taken.update(dict.fromkeys(names, points))

    def take_count(self) -> Counter[str]:
        """How many values of each quantity have been read since the last call."""
        with self._lock:
            taken, self._taken = self._taken, Counter()
        return +taken

    def in_words(self, taken: Mapping[str, int]) -> Iterator[str]:
        """What a run has taken, and why it has not taken more."""
        problem, reasons = self._problem, dict[str, list[str]]()
        sizes = {name: math.prod(problem.axes[dim] for dim in problem.dims[name]) for name in sorted(taken)}
        if count := sum(min(taken[name], size) for name, size in sizes.items()):  # two passes may read one value
            yield f"Reused {count:,} of the {sum(sizes.values()):,} values of {listed(list(sizes))}."
        disagreeing = [name for group in self._groups if group.disagrees for name in group.names]
        otherwise = dict.fromkeys(disagreeing, "the values now come out otherwise, if only by rounding")
        for name, reason in (self._chooser.passed_over | otherwise).items():
            reasons.setdefault(reason, []).extend([name] * (name not in taken))
        yield from (f"Did not reuse {listed(names)}: {reason}." for reason, names in reasons.items() if names)


class _Reusing:
    """Used as a `Program` is, and gives the same values and counts."""

    def __init__(
        self,
        problem: Problem,
        wanted: Sequence[str],
        folds: Sequence[Fold],
        taken: Selection,
        old: OldCube,
        count: Callable[[Iterable[str], int], None],
    ) -> None:
        self._count, self.groups = count, list[Group]()
        rest, runs = problem, []
        for names in taken.groups:
            self.groups.append(Group(rest, names, old, checked=not is_plain(problem, names[0])))
            runs.append({formula.outputs[0] for formula in rest.graph.formulas(names)})
            rest = self.groups[-1].as_sources()
        self._rest = Program(rest, [*wanted, *taken.counted], folds)
        needed = [*wanted, *taken.counted, *(fold.score for fold in folds)]
        everywhere = {formula.outputs[0] for formula in rest.graph.formulas(needed)}
        # A formula that several of them run has its undefined points counted by only one.
        self._counting = [own - everywhere.union(*runs[:k]) for k, own in enumerate(runs)]

    def run(self, window: Window, into: Mapping[str, Array] | None = None) -> Block:
        block = self._rest.run(window, into)
        for group, counting in zip(self.groups, self._counting, strict=True):
            filled, others = group.fill(window), {a: part for a, part in window.items() if a not in group.dims}
            for cause, count in filled.undefined.items():
                if cause[0] in counting:
                    block.undefined[cause] += count * plan.points_in(others)
            if all(part.start == 0 for part in others.values()):
                self._count(group.names, filled.taken)
        return block
