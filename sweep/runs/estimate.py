"""Estimate a run's time from a few of its chunks."""

import tempfile
import time
from pathlib import Path

from sweep.cube.store import Folder
from sweep.runs.job import Job
from sweep.runs.write import Prospect

_SECONDS = 0.5
_MOST_CHUNKS = 12
_GOLDEN = 0.6180339887


def core_seconds(prospect: Prospect) -> float:
    """The time that one core needs for the chunks still to do. The trial's chunks go to a temporary folder."""
    layout, total = prospect.layout, 0.0
    for phase in (*layout.inputs, *layout.grid):
        if not (pending := prospect.pending(phase)[1]):
            continue
        with tempfile.TemporaryDirectory(prefix="sweep-trial-") as folder:
            job, times = Job(layout, Folder(Path(folder)), ""), list[float]()
            job.store.prepare()
            job.run((phase, 0))  # compiles
            while len(times) < min(_MOST_CHUNKS, layout.tasks[phase]) and sum(times) < _SECONDS:
                start = time.perf_counter()
                job.run((phase, int((len(times) + 1) * _GOLDEN % 1 * layout.tasks[phase])))  # spread over the grid
                times.append(time.perf_counter() - start)
        total += pending * sum(times) / len(times)
    return total
