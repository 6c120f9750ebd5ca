"""What a cube knows of flags of validity that it does not store, and that can therefore not be hatched."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from sweep.charts import text
from sweep.cube.manifest import Manifest
from sweep.search import notes
from sweep.view.groups import Group


def unmarked(found: Manifest, group: Group) -> list[str]:
    """A sentence for each such flag that fails somewhere among a group's designs."""
    if group.best:
        counts = _counts(found, group)
        failures = notes.outside_theory(counts) if counts else []
        stored = {output.attrs["quantity"] for output in group.outputs}
        return [text.plain(f"Outside the theory in {each}") for each in failures if notes.flag_of(each) not in stored]
    if "validity" not in found.attrs:
        flags = ", ".join(found.part("unchecked"))
        return [text.plain(f"Validity is not checked: add {flags} to the outputs to have it hatched.")] * bool(flags)
    return [
        text.plain(f"Outside the theory in part of the cube: {each['failure']}. Store {each['flag']} to see where.")
        for each in found.part("validity")
        if each["count"]
    ]


def failures(found: Manifest, group: Group, point: Mapping[str, int], lengths: Mapping[str, int]) -> list[str]:
    """Those of one winning design."""
    counts = _counts(found, group)
    number: Any = (
        np.ravel_multi_index([point[a] for a in group.axes], [lengths[a] for a in group.axes]) if counts else 0
    )
    marked = counts.get("outside_at", {})
    return [text.plain(words.rpartition(" (")[0]) for words, runs in marked.items() if notes.within_runs(number, runs)]


def _counts(found: Manifest, group: Group) -> notes.Counts:
    return found.part("summary")["best"][group.best] if group.best and found.complete else {}
