"""What a run reports of its numbers, measured chunk by chunk and added up."""

import math
from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np

from sweep.cube.ledger import Record
from sweep.study.values import Array


def measure(values: Array, moments: bool) -> dict[str, float]:
    """The range of the defined values and their count; with `moments`, their mean and sum of squared deviations."""
    low = float(values.min())
    if math.isnan(low):
        values = values[~np.isnan(values)]
        if not values.size:
            return {"count": 0}
        low = float(values.min())
    facts = {"count": values.size, "min": low, "max": float(values.max())}
    if moments:
        with np.errstate(invalid="ignore", over="ignore"):
            facts |= {"mean": float(values.mean()), "squares": float(values.var()) * values.size}
    return facts


def _join(old: dict[str, float], new: dict[str, float]) -> dict[str, float]:
    if not old["count"] or not new["count"]:
        return old if old["count"] else new
    count = old["count"] + new["count"]
    facts = {"count": count, "min": min(old["min"], new["min"]), "max": max(old["max"], new["max"])}
    if "mean" in new:
        shift, share = new["mean"] - old["mean"], new["count"] / count
        facts["mean"] = old["mean"] * (1 - share) + new["mean"] * share
        facts["squares"] = old["squares"] + new["squares"] + shift * shift * old["count"] * share
    return facts


def add_up(records: Iterable[tuple[str, Record]]) -> dict[str, Any]:
    """The summary of a cube from its records, each with its phase."""
    outputs: dict[str, dict[str, float]] = {}
    undefined = Counter[tuple[str, str, str]]()
    best: dict[str, Any] = {}
    for phase, record in records:
        for name, facts in record.get("outputs", {}).items():
            outputs[name] = _join(outputs.get(name, {"count": 0}), facts)
        for name, cause, count in record.get("undefined", ()):
            undefined[phase, name, cause] += count
        _add_counts(best, record.get("best", {}))
    # A formula that two passes need fails at the same points in both.
    once = {(name, cause): count for (_, name, cause), count in undefined.items()}
    return {"outputs": outputs, "undefined": [[*key, count] for key, count in sorted(once.items())], "best": best}


def _add_counts(total: dict[str, Any], counts: dict[str, Any]) -> None:
    for key, count in counts.items():
        if isinstance(count, dict):
            _add_counts(total.setdefault(key, {}), count)
        else:
            total[key] = total.get(key, 0) + count
