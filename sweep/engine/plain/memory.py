"""What a run knows of one function's calls: its own, its cube's, and an older cube's."""

import threading
import time

from sweep.engine.plain.journal import MOST_KNOWN, Journal, Known, learn, only_successes

_READING_FRACTION = 0.05
"""Of its time, what a cluster worker may spend on reading the calls of the others."""


class Memory:
    """`function` names the folder in the journals. `lock` guards the calls, and is not held while files are used."""

    def __init__(
        self, function: str, journal: Journal | None, older: Journal | None, lock: threading.Condition
    ) -> None:
        self._function, self._journal, self._lock = function, journal, lock
        self._files = threading.Lock()
        self._seen: set[str] = set()
        self._unsaved: Known = {}
        self._next_read = 0.0
        self._older = only_successes(older.read(function, set())) if older else {}
        self.known: Known = {}
        self.reused = 0
        self.read()
        self.any_success = bool(self._older) or any(isinstance(value, bytes) for value in self.known.values())
        if not self.any_success:  # the fault was hardly with the points, and may have been repaired since
            self.known = {}
        self._limit = len(self.known) + MOST_KNOWN

    def read(self, if_due: bool = False) -> None:
        """Learn what has been added to the journal."""
        with self._files:
            if self._journal and not (if_due and time.monotonic() < self._next_read):
                start = time.monotonic()
                calls = self._journal.read(self._function, self._seen)
                with self._lock:
                    learn(self.known, calls)
                self._next_read = start + (time.monotonic() - start) / _READING_FRACTION

    def lacking(self, keys: list[bytes]) -> dict[bytes, int]:
        """Those of these calls that must be made, each with its index. `known` then has all the others."""
        if len(self.known) > self._limit:
            self.known = {}  # a new one, since other threads may still wait on the old
        known = self.known
        lacking = {key: index for index, key in enumerate(keys) if key not in known}
        reusable = {key: self._older[key] for key in lacking if key in self._older} if self._older else {}
        self.add(known, reusable)
        self.reused += len(reusable)
        return {key: index for key, index in lacking.items() if key not in reusable} if reusable else lacking

    def add(self, known: Known, calls: Known) -> None:
        known.update(calls)
        if self._journal:
            self._unsaved.update(calls)

    def save(self) -> None:
        with self._files:
            with self._lock:
                calls, self._unsaved = self._unsaved, {}
            if calls and self._journal:
                self._seen.add(self._journal.add(self._function, calls))
