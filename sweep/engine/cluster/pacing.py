"""How many tasks go in a batch, and how many batches the scheduler is shown.

A cluster with `adapt()` asks for one thread for every five seconds of work that its scheduler holds, and for no more
threads than it holds tasks. So a long run shows it one batch for every five seconds that are left.
"""

import math
import statistics
from collections import deque

_SHORTEST, _LONGEST = 0.4, 5.0
"""A batch's seconds. Against the shortest, the scheduler's own time is small."""
_BATCHES_A_THREAD = 8
_MOST_IN_BATCH, _MOST_BATCHES, _MOST_TASKS = 2048, 4096, 1 << 18
_FEWEST_TIMINGS = 3
"""A worker's first batch is slowed by compiling, so one timing says little."""
_UNTIMED_PLAIN = 128


class Pacing:
    """plain: whether a task calls plain Python, so that its timing may be hours in coming."""

    def __init__(self, plain: bool) -> None:
        self._timings: deque[float] = deque(maxlen=9)
        self._untimed = _UNTIMED_PLAIN * plain

    def record(self, seconds_a_task: float) -> None:
        self._timings.append(max(seconds_a_task, 1e-6))

    def plan(self, left: int, threads: int) -> tuple[int, int]:
        """The tasks in the next batch and the batches to have in flight, when so many tasks are unfinished."""
        busy = 2 * threads + 1
        if len(self._timings) < _FEWEST_TIMINGS:
            return 1, min(max(busy, self._untimed), _MOST_BATCHES)
        each = statistics.median_low(self._timings)
        seconds = min(max(left * each / (_BATCHES_A_THREAD * threads), _SHORTEST), _LONGEST)
        size = max(1, min(int(seconds / each), left // (2 * threads), _MOST_IN_BATCH))
        shown = min(math.ceil(left * each / _LONGEST), _MOST_TASKS // size)
        return size, min(max(busy, shown), _MOST_BATCHES)
