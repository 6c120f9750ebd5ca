"""Estimate a run's time by rehearsing it in a temporary folder: all of a short run, and a part of a long one."""

import contextlib
import math
import time
from collections.abc import Iterator
from functools import partial
from itertools import islice

from sweep.compile import jit
from sweep.cube.store import CALLS, Folder, Store
from sweep.engine import plan
from sweep.engine.plain import Calls, Journal, core_seconds
from sweep.engine.threads import run_tasks
from sweep.runs import description
from sweep.runs.job import Job
from sweep.runs.reuse import Reuse
from sweep.runs.survey import Prospect
from sweep.runs.validity import count_outside
from sweep.search.reduction import Merger, Partial, Reduction
from sweep.study.values import Window

_SAMPLE_SECONDS = 0.7
"""A rate is taken from a batch of tasks that has lasted this long."""
_SHORT_SECONDS = 3.0
"""What would take no longer than this is done whole."""
_MOST_BYTES = 1 << 30
_GOLDEN = 0.6180339887


class Rehearsal:
    """Its clock stops for what the run would not do, such as compiling what is now in the cache."""

    def __init__(self, prospect: Prospect, folder: Folder, workers: int) -> None:
        self._prospect, self._layout, self._folder, self._workers = prospect, prospect.layout, folder, workers
        self._start, self._compiled, self._shift = time.perf_counter(), jit.seconds_cached(), 0.0
        self.whole = False
        """Whether the folder holds the finished cube."""
        self.at_most = False
        """Whether every call of plain Python is counted, though pruning or reuse may spare many."""

    @property
    def compiling(self) -> float:
        """The seconds of compiling that the cache now spares the run."""
        return jit.seconds_cached() - self._compiled

    @property
    def seconds(self) -> float:
        """How long the run would have taken to get as far."""
        return time.perf_counter() - self._start - self.compiling + self._shift

    @contextlib.contextmanager
    def _off_the_clock(self) -> Iterator[None]:
        before = self.seconds
        yield
        self._shift += before - self.seconds

    def run(self, reuse: Reuse | None, older: Store | None) -> None:
        layout, problem, (done, total) = self._layout, self._layout.problem, self._prospect.audit.progress
        if self._prospect.whole:
            return
        with self._off_the_clock():
            calling = core_seconds(problem)
        if calling > _SHORT_SECONDS * max(total, 1):  # not even one chunk can be waited for
            self._shift += calling * (1 - done / max(total, 1)) / self._workers
            self.at_most = bool(older or any(best.conditions for best in problem.best))
            return
        self._folder.prepare()
        job, whole = Job(layout, self._folder, self._prospect.manifest.stamp, reuse), True
        with Calls(problem, self._workers, Journal(self._folder, CALLS), Journal(older, CALLS) if older else None):
            for phase in layout.tasks:
                if phase in layout.reductions:
                    whole = self._reduce(job, phase, whole)
                else:
                    whole &= self._sample(job, phase)
            if whole:
                finished = description.finished(layout, self._prospect.manifest, self._folder)
                finished.table.write(self._folder)
                finished.manifest.write(self._folder)
            else:
                count_outside(problem)
        self.whole = whole

    def _sample(self, job: Job, phase: str) -> bool:
        """Do a phase's tasks in growing batches, from all over the grid. Returns whether all of them were done."""
        count, pending = self._layout.tasks[phase], self._prospect.pending(phase)[1]
        if not pending:
            return not count
        stride = next(step for step in range(max(int(count * _GOLDEN), 1), count + 2) if math.gcd(step, count) == 1)
        tasks = ((phase, (count // 2 + k * stride) % count) for k in range(pending))
        most = _MOST_BYTES * sum(self._layout.tasks.values()) // self._layout.bytes
        ran, size = 0, self._workers
        while ran < pending:
            batch, start = list(islice(tasks, size)), self.seconds
            run_tasks(job.run, batch, self._workers, lambda _: None)
            is_first, ran, took = not ran, ran + len(batch), self.seconds - start  # the first batch loads the code
            left = (pending - ran) * took / len(batch)
            if not is_first and (ran >= most or (took > _SAMPLE_SECONDS and left > _SHORT_SECONDS)):
                self._shift += left
                break
            size *= 2 if took < _SAMPLE_SECONDS else 1
        return ran == count

    def _reduce(self, job: Job, phase: str, has_partials: bool) -> bool:
        """Refining may take far longer than the grid, so a search for winners is first tried on some of its slices."""
        reduction, problem = self._layout.reductions[phase], self._layout.problem
        best = next((best for best in problem.best if best.name == reduction.name and len(best.objectives) == 1), None)
        if best and self._prospect.pending(phase)[1] and (best.refine or not has_partials):
            seconds = self._finishing(job, reduction, next(p for p, w in self._layout.grid.items() if best in w.best))
            if seconds > _SHORT_SECONDS or not has_partials:
                self._shift += seconds
                return False
        return has_partials and self._sample(job, phase)

    def _finishing(self, job: Job, reduction: Reduction, fed_by: str) -> float:
        """Seconds to finish every slice, from ever more of them. Each is searched in only one chunk of the grid."""
        layout, walked = self._layout, self._layout.tiling(reduction.walked)
        chunks, seconds = dict.fromkeys(reduction.remaining, 1), None
        while True:
            tiling = plan.Tiling(layout.problem.axes, layout.chunks | chunks, reduction.remaining)
            number, merger = int(tiling.count * (1 - _GOLDEN)), reduction.merger()
            slices = {dim: tiling.window(number)[dim] for dim in chunks}

            with self._off_the_clock() if seconds is not None else contextlib.nullcontext():  # the first loads code
                merger.add(job.walker(fed_by).run(walked.window(walked.count // 2) | slices).partials[reduction.name])
                start = self.seconds
                reduction.finish(tiling, number, partial(_result, merger))
                is_first, seconds = seconds is None, self.seconds - start
            growing = [dim for dim in chunks if chunks[dim] < layout.chunks[dim]]
            if not is_first and (seconds > _SAMPLE_SECONDS or not growing):
                tasks = layout.tiling(reduction.remaining).count
                return seconds * tiling.points / plan.points_in(slices) / min(self._workers, tasks)
            chunks |= {dim: min(4 * chunks[dim], layout.chunks[dim]) for dim in growing[-1:]}


def _result(merger: Merger, window: Window) -> Partial:
    return merger.result()
