"""Run tasks on this machine's cores with dask's threaded scheduler, which opens no port."""

import contextlib
import contextvars
import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import Any, TypeVar

from sweep._errors import InputError
from sweep.engine.stopping import stop_request

T = TypeVar("T")
R = TypeVar("R")

_WAVE = 128
"""Tasks for each worker that the scheduler holds at once."""


def count_workers(workers: int | None) -> int:
    if workers is None:
        from dask.system import CPU_COUNT  # honours affinity and container limits

        return CPU_COUNT or os.cpu_count() or 1
    if isinstance(workers, bool) or not hasattr(workers, "__index__") or not 1 <= workers <= 4096:
        raise InputError(f"workers must be a whole number from 1 to 4096, not {workers!r}")
    return int(workers)


def run_tasks(function: Callable[[T], R], tasks: Iterable[T], workers: int, done: Callable[[R], object]) -> None:
    """Call `function` on each task, and `done` on each result in the calling thread. No task outlives the call."""
    tasks = iter(tasks)
    wave = list(islice(tasks, _WAVE * workers))
    if workers == 1 or len(wave) == 1:
        for part in (wave, tasks):
            for task in part:
                done(function(task))
        return
    from dask.task_spec import Task
    from dask.threaded import get

    def finished(key: Any, result: R, *state: Any) -> None:
        done(result)

    stop, context = threading.Event(), contextvars.copy_context()
    context.run(stop_request.set, stop)

    def run(task: T) -> R:
        return context.copy().run(function, task)

    with ThreadPoolExecutor(workers, thread_name_prefix="sweep") as pool, contextlib.ExitStack() as leaving:
        leaving.callback(stop.set)  # after an error or Ctrl-C, so that the pool need not wait for slow tasks
        while wave:
            # Dask starts independent tasks in falling order of their keys.
            keys = [f"chunk-{len(wave) - number:09}" for number in range(len(wave))]
            graph = {key: Task(key, run, task) for key, task in zip(keys, wave, strict=True)}
            get(graph, keys, pool=pool, callbacks=[(None, None, None, finished, None)])
            wave = list(islice(tasks, _WAVE * workers))
