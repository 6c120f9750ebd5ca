"""Show a run's progress: a bar on a terminal or in a notebook, and plain lines elsewhere."""

import contextlib
import shutil
import sys
import time

from sweep._words import in_time

_REDRAW = 0.1
_LONGEST_PAUSE = 60.0


class Progress:
    def __init__(self) -> None:
        self.computed: int | None = None
        """The points of this run, or None while it has had nothing to do."""
        self._terminal = sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel")
        self._first = 0
        self._start = self._shown = self._end = time.monotonic()
        self._warm: tuple[int, float] | None = None
        self._open = False

    def __call__(self, done: int, total: int) -> None:
        now = time.monotonic()
        if self.computed is None:
            self._first, self._start, self._shown = done, now, now
            if done:
                _write(f"Resuming: {done:,} of {total:,} points are done\n")
        moved, self.computed, self._end = done - self._first != (self.computed or 0), done - self._first, now
        if not moved:
            return
        if self._warm is None:  # the first chunk waited for compiling and for the coordinates, so it sets no rate
            self._warm, self._shown = (done, now), now
        pause = _REDRAW if self._terminal else min(1 + (now - self._start) / 5, _LONGEST_PAUSE)
        if done == total or now - self._shown >= pause:
            before, then = (self._first, self._start) if done == total else self._warm
            self._shown = now
            self._show(done, total, (done - before) / max(now - then, 1e-9))

    @property
    def seconds(self) -> float:
        return self._end - self._start

    def _show(self, done: int, total: int, rate: float) -> None:
        speed = f"{rate / 1e6:,.1f} million points/s" if rate >= 1e6 else f"{rate:,.0f} points/s"
        line = f"{100 * done // total:3}%  {speed}  {in_time((total - done) / rate)} left"
        if not self._terminal:
            _write(f"{line}  ({done:,} of {total:,} points)\n")
            return
        width = max(min(shutil.get_terminal_size().columns - 52, 40), 5)
        filled = width * done // total
        _write(f"\r[{'#' * filled}{'.' * (width - filled)}] {line:48}")
        self._open = True

    def close(self) -> None:
        if self._open:
            _write("\n")
            self._open = False


def _write(text: str) -> None:
    with contextlib.suppress(BrokenPipeError):  # a reader that has gone does not stop a run
        print(text, end="", file=sys.stderr, flush=True)
