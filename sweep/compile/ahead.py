"""Fill an empty cache on several cores. Compiling holds Python's lock, so this takes forked processes."""

import os
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from sweep._forks import side_by_side
from sweep.compile import jit
from sweep.model.declare import Formula
from sweep.model.quantity import Quantity

_FEWEST, _MOST_PROCESSES = 3, 4
_MOST_JOBS = 256
"""Each is named by a byte."""


def compile_ahead(
    formulas: Sequence[Formula],
    quantities: Mapping[str, Quantity],
    routines: Sequence[Callable[[], object]],
    workers: int,
) -> None:
    """Compile the built-in formulas that the cache lacks, and with them what calling these `routines` compiles."""
    lacking = jit.uncached(formulas, quantities) if workers > 1 else []
    if len(lacking) < _FEWEST:
        return
    *small, next_largest, largest = (partial(jit.compile_formulas, [formula], quantities) for formula in lacking)
    small.pop(0)()  # numba's own start is then paid only once
    jobs: list[Callable[[], object]] = [largest, next_largest, *routines, *reversed(small)]
    queue, filling = os.pipe()
    with open(filling, "wb") as file:
        file.write(bytes(range(min(len(jobs), _MOST_JOBS))))

    def work() -> None:
        while number := os.read(queue, 1):
            jobs[number[0]]()

    try:
        list(side_by_side([work] * min(workers, _MOST_PROCESSES), workers))
    finally:
        os.close(queue)
