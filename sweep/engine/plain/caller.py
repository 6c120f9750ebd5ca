"""Get one plain function's results for rows of arguments, without making any call twice."""

import hashlib
import inspect
import time
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from sweep.engine.plain.journal import Journal, Known
from sweep.engine.plain.memory import Memory
from sweep.engine.stopping import PATIENCE, raise_if_stopped
from sweep.model import Quantity
from sweep.model.declare import Formula
from sweep.plain.once import take_first_calls
from sweep.plain.pool import Pace, Pool, Request
from sweep.plain.process import Failure, Finished
from sweep.plain.routine import Routine
from sweep.study.values import Array

ALWAYS_REMEMBERED = 1 << 16
"""Over more points than this, a function is remembered only if it is slow enough to be worth the memory and disk."""
_WORTH_REMEMBERING = 1e-4
_TIMED_CALLS, _TIMED_SECONDS = 1000, 2.0
"""Either is enough to tell how slow a function is."""
_SAVE_SECONDS = 1.0

Arrays = Mapping[int, Mapping[float, Array]]
"""For each column of arguments that stands for arrays: the array behind each of its numbers."""


def argument_kinds(formula: Formula, quantities: Mapping[str, Quantity]) -> tuple[Any, ...]:
    """What each argument arrives as: float, int, bool, or one of a tuple of labels."""
    by_label = getattr(formula.function, "_sweep_labels", False)
    kinds = {"real": float, "integer": int, "flag": bool, "category": int}
    declared = [quantities.get(name) or Quantity("any") for name in formula.inputs]
    return tuple(q.labels if by_label and q.labels else kinds[q.kind] for q in declared)


class Caller:
    """Any number of threads may use it. `points` is the size of the grid over the function's axes."""

    def __init__(
        self,
        formula: Formula,
        quantities: Mapping[str, Quantity],
        points: int,
        pool: Pool,
        journals: tuple[Journal | None, Journal | None],
    ) -> None:
        size = quantities[formula.outputs[0]].size if formula.outputs[0] in quantities else None
        arguments = list(inspect.signature(formula.function).parameters)[: len(formula.inputs) + bool(size)]
        self.routine = Routine(formula.function, arguments, formula.timeout)
        self._outputs = size or formula.returns or formula.outputs
        self._width = size or len(formula.outputs)
        self._pool, self._large = pool, points > ALWAYS_REMEMBERED
        kinds = argument_kinds(formula, quantities)
        # A label is remembered by its hash, since its index may be another in the next study.
        self._codes = {
            k: np.array([code_of(str(x).encode()) for x in v]) for k, v in enumerate(kinds) if type(v) is tuple
        }
        self._kinds = [
            dict(zip(self._codes[k].tolist(), v, strict=True)) if k in self._codes else v for k, v in enumerate(kinds)
        ]
        types = [getattr(kind, "__name__", "label") for kind in kinds]
        identity = repr((self.routine.reach.digest, formula.revision, arguments, types, self._outputs))
        own, older = journals
        older = None if self.routine.reach.untrusted else older
        self.memory = Memory(hashlib.sha256(identity.encode()).hexdigest()[:24], own, older, pool.changed)
        self._pending: dict[bytes, Known] = {}
        self._saved = time.monotonic()
        self.pace = Pace()
        self.succeeded = self.memory.any_success
        self.failures = 0
        self.first_failure = ""
        """Its arguments, its cause and its traceback."""
        self._take_first_calls()

    def _take_first_calls(self) -> None:
        for arguments, outcome in take_first_calls(self.routine):
            given = [arguments[name] for name in self.routine.arguments]
            row = [code_of(str(value).encode()) if k in self._codes else value for k, value in enumerate(given)]
            (key,) = _keys(np.array([row], np.float64))
            if not isinstance(outcome, Failure):
                self.memory.known[key], self.succeeded = np.array(outcome).tobytes(), True
            elif key not in self.memory.known:
                self.memory.known[key], self.failures = outcome.cause, self.failures + 1
                self.first_failure = self.first_failure or self._describe(row, outcome)

    @property
    def _too_quick(self) -> bool:
        pace = self.pace
        return self._large and pace.calls >= _TIMED_CALLS and pace.seconds < pace.calls * _WORTH_REMEMBERING

    def encode(self, rows: Array) -> None:
        """Replace each label's index by its code."""
        for column, codes in self._codes.items():
            defined = ~np.isnan(rows[:, column])
            rows[defined, column] = codes[rows[defined, column].astype(np.intp)]

    def begin(self, rows: Array, arrays: Arrays) -> None:
        """Start a call in each process, and wait until one has succeeded or the first few have failed."""
        known, keys = self._ask(rows[: self._pool.size], arrays, urgent=False)
        self._wait(lambda: self.succeeded or self.failures >= self._pool.size or all(key in known for key in keys))

    def __call__(self, rows: Array, arrays: Arrays, urgent: bool = False) -> tuple[Array, Counter[str]]:
        """A row of results for each row of arguments, and how many failed of each cause."""
        if self._large and self.pace.calls < _TIMED_CALLS < len(rows):
            first, rest = self._recall(rows[:_TIMED_CALLS], arrays, urgent), rows[_TIMED_CALLS:]
            second = self._make(rest, arrays) if self._too_quick else self._recall(rest, arrays, urgent)
            return np.concatenate([first[0], second[0]]), first[1] + second[1]
        return self._make(rows, arrays) if self._too_quick else self._recall(rows, arrays, urgent)

    def save(self, closing: bool = False) -> None:
        """Write the finished calls to the journal, once it is clear that they are worth it."""
        self._saved = time.monotonic()
        if not self._too_quick and (closing or not self._large or self.pace.seconds > _TIMED_SECONDS):
            self.memory.save()

    def _make(self, rows: Array, arrays: Arrays) -> tuple[Array, Counter[str]]:
        values, causes, left = np.empty((len(rows), self._width)), Counter[str](), len(rows)

        def deliver(start: int, finished: Finished) -> None:
            nonlocal left
            values[start : start + len(finished.values)] = finished.values
            causes.update(failure.cause for failure in finished.failures.values())
            left -= len(finished.values)

        self._submit(rows, arrays, deliver, urgent=False)
        self._wait(lambda: not left)
        return values, causes

    def _recall(self, rows: Array, arrays: Arrays, urgent: bool) -> tuple[Array, Counter[str]]:
        known, keys = self._ask(rows, arrays, urgent)
        waiting = keys[::-1]

        def all_known() -> bool:
            while waiting and waiting[-1] in known:
                waiting.pop()
            return not waiting

        self._wait(all_known)
        self.save()
        outcomes = [known[key] for key in keys]
        causes, blank = Counter(o for o in outcomes if isinstance(o, str)), np.full(self._width, np.nan).tobytes()
        data = b"".join([blank if isinstance(outcome, str) else outcome for outcome in outcomes])
        return np.frombuffer(data).reshape(len(rows), self._width), causes

    def _ask(self, rows: Array, arrays: Arrays, urgent: bool) -> tuple[Known, list[bytes]]:
        """Submit the calls that are neither known nor under way. Returns where all will be found, and their keys."""
        keys = _keys(rows)
        with self._pool.changed:
            lacking, known = self.memory.lacking(keys), self.memory.known
            new = [key for key in lacking if self._pending.get(key) is not known]
            self._pending.update(dict.fromkeys(new, known))

            def deliver(start: int, finished: Finished) -> None:
                outcomes: list[Any] = _keys(finished.values)
                for index, failure in finished.failures.items():
                    outcomes[index] = failure.cause
                calls = dict(zip(new[start : start + len(outcomes)], outcomes, strict=True))
                self.memory.add(known, calls)
                for key in calls:
                    self._pending.pop(key, None)

            self._submit(rows[[lacking[key] for key in new]], arrays, deliver, urgent)
        return known, keys

    def _submit(self, rows: Array, arrays: Arrays, deliver: Callable[[int, Finished], None], urgent: bool) -> None:
        kinds = [arrays.get(column, kind) for column, kind in enumerate(self._kinds)]

        def note(start: int, finished: Finished) -> None:
            self.succeeded |= len(finished.failures) < len(finished.values)
            self.failures += len(finished.failures)
            if finished.failures and not self.first_failure:
                index, failure = next(iter(finished.failures.items()))
                self.first_failure = self._describe(rows[start + index].tolist(), failure)
            deliver(start, finished)

        if len(rows):
            self._pool.submit(Request(self.routine, rows, kinds, self._outputs, self.pace, note), urgent)

    def _describe(self, row: Sequence[float], failure: Failure) -> str:
        shown = [
            repr(kind.get(x)) if isinstance(kind, dict) else f"{x:.15g}"
            for x, kind in zip(row, self._kinds, strict=True)
        ]
        arguments = ", ".join(f"{name}={value}" for name, value in zip(self.routine.arguments, shown, strict=False))
        return f"{self.routine.name}({arguments}) {failure.cause}\n{failure.traceback}".strip()

    def _wait(self, ready: Callable[[], object]) -> None:
        while True:
            with self._pool.changed:
                if self._pool.changed.wait_for(lambda: ready() or self._pool.error, PATIENCE):
                    if self._pool.error:
                        raise self._pool.error
                    return
            raise_if_stopped()
            if time.monotonic() - self._saved > _SAVE_SECONDS:
                self.save()


def code_of(content: bytes) -> float:
    """A whole number that stands for a label or an array among a call's arguments."""
    return float(int.from_bytes(hashlib.sha256(content).digest()[:8]) >> 11)


def _keys(rows: Array) -> list[bytes]:
    if not rows.shape[1]:
        return [b""] * len(rows)
    keys: list[bytes] = np.ascontiguousarray(rows).view(f"V{8 * rows.shape[1]}").ravel().tolist()
    return keys
