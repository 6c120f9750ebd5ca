"""What each task records once its files are written: their sizes and checksums, and its part of the summary."""

import json
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import Any

from sweep.cube.arrays import read_sealed, write_sealed
from sweep.cube.bucket import REQUESTS
from sweep.cube.store import PRIVATE, Store

DONE = f"{PRIVATE}/done"
Task = tuple[str, int]
"""A phase's name, and a number within it."""
FIRST: Task = ("labels", 0)
Record = dict[str, Any]


def key_of(task: Task) -> str:
    return f"{DONE}/{task[0]}/{task[1]}"


def all_tasks(counts: Mapping[str, int]) -> Iterator[Task]:
    return ((phase, number) for phase, count in counts.items() for number in range(count))


def recorded(counts: Mapping[str, int], keys: Iterable[str]) -> Iterator[Task]:
    """The tasks that have a record among these files. `counts` has the number of tasks in each phase."""
    for key in keys:
        phase, _, number = key.removeprefix(f"{DONE}/").partition("/")
        if number.isdecimal() and int(number) < counts.get(phase, 0) and key == key_of((phase, int(number))):
            yield phase, int(number)


def write_record(store: Store, task: Task, stamp: str, record: Record) -> None:
    write_sealed(store, key_of(task), json.dumps(record | {"stamp": stamp, "task": task}).encode())


def read_record(store: Store, task: Task, stamp: str) -> Record | None:
    """None where it is missing, damaged, or that of another cube or task."""
    data = read_sealed(store, key_of(task))
    try:
        record: Record = json.loads(bytes(data or b""))
        return record if record["stamp"] == stamp and tuple(record.get("task", task)) == task else None
    except (ValueError, KeyError, TypeError):  # a sound file of another kind
        return None


def read_records(store: Store, tasks: Iterable[Task], stamp: str) -> Iterator[tuple[Task, Record | None]]:
    def read(task: Task) -> tuple[Task, Record | None]:
        return task, read_record(store, task, stamp)

    tasks = iter(tasks)
    with ThreadPoolExecutor(REQUESTS) as pool:
        while batch := list(islice(tasks, 64 * REQUESTS)):
            yield from pool.map(read, batch) if store.remote else map(read, batch)


def remove_records(store: Store, tasks: Iterable[Task]) -> None:
    """The cube then no longer passes as whole, and the next run does these tasks again."""
    for task in tasks:
        store.remove(key_of(task))
