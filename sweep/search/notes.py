"""What must be said beside a search's winners, from its counts alone, so that a stored cube can say it too.

The counts are of `slices`, of those that are `infeasible`, of winning `designs` and of those `on_edge`. The others are
there only where they apply:

    on_edge.INPUT   designs at an end of that input's range
    off_list.INPUT  designs that refinement has moved off that list's values
    skipped         designs that were ruled out before all their formulas had run, of so many `searched`
    outside         for each flag of validity, under the words of `failure_text`: the designs where it is false
    outside_at      under the same words, which they are: the first of each run of them, in C order, with its length
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep._words import counted
from sweep.model import Quantity
from sweep.study.values import Indices

Counts = Mapping[str, Any]


def failure_text(flag: Quantity) -> str:
    return f"{flag.failure} ({flag.name})"


def flag_of(text: str) -> str:
    """The inverse of `failure_text`."""
    return text.rpartition("(")[2].removesuffix(")")


def runs_of(designs: Indices, most: int) -> dict[str, int]:
    """An entry of `outside_at`, which is cut short after so many runs."""
    designs = np.sort(designs)
    firsts = np.flatnonzero(np.diff(designs, prepend=-2) != 1)
    lengths = np.diff(firsts, append=len(designs))
    return dict(zip(map(str, designs[firsts[:most]].tolist()), lengths.tolist(), strict=False))


def within_runs(designs: Indices, runs: Mapping[str, int]) -> NDArray[np.bool_]:
    """Which of a few designs are in an entry of `outside_at`."""
    firsts, lengths = np.array([int(first) for first in runs]), np.array(list(runs.values()))
    offsets = np.asarray(designs)[..., None] - firsts
    return np.any((offsets >= 0) & (offsets < lengths), axis=-1)


def by_input(counts: Counts, kind: str) -> dict[str, int]:
    return {key.removeprefix(f"{kind}."): count for key, count in counts.items() if key.startswith(f"{kind}.")}


def outside_theory(counts: Counts) -> list[str]:
    total = counted(counts["designs"], "design")
    return [f"{count:,} of {total}: {text}" for text, count in counts.get("outside", {}).items()]


def pruned(counts: Counts) -> str:
    if not counts.get("skipped"):
        return ""
    return (
        f"{counts['skipped']:,} of {counted(counts['searched'], 'design')} could not win, and were ruled out before "
        "all their formulas had run; undefined points are counted only where a formula ran"
    )
