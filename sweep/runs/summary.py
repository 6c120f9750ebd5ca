"""What a run reports of its numbers, measured chunk by chunk and added up."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np

from sweep._errors import RunError
from sweep.cube.records import Record
from sweep.cube.scan import Scan
from sweep.model import Quantity
from sweep.study.values import Array

Facts = dict[str, Any]


def measure(values: Array, scan: Scan, quantity: Quantity, moments: bool) -> Facts:
    """The `count` of the defined values, and how many take `each` value of a flag or category.

    Of a number, its `min` and `max`; with `moments` also its `mean`, and the sum of the `squares` of its deviations.
    """
    if not scan.defined:
        return {"count": 0}
    if quantity.kind in ("flag", "category"):
        each = [int(np.count_nonzero(scan.stored == code)) for code in range(len(quantity.labels) or 2)]
        if sum(each) != scan.defined:
            raise RunError(
                f"'{quantity.name}' is declared a {quantity.kind}, but has values beyond 0 to {len(each) - 1}"
            )
        return {"count": scan.defined, "each": each}
    facts = {"count": scan.defined, "min": scan.low, "max": scan.high}
    if moments:
        with np.errstate(invalid="ignore", over="ignore"):
            defined = values if scan.defined == values.size else values[~np.isnan(values)]
            facts |= {"mean": float(defined.mean()), "squares": float(defined.var()) * scan.defined}
    return facts


def _join(old: Facts, new: Facts) -> Facts:
    if not old["count"] or not new["count"]:
        return old if old["count"] else new
    count = old["count"] + new["count"]
    if "each" in new:
        return {"count": count, "each": [a + b for a, b in zip(old["each"], new["each"], strict=True)]}
    facts = {"count": count, "min": min(old["min"], new["min"]), "max": max(old["max"], new["max"])}
    if "mean" in new:
        shift, share = new["mean"] - old["mean"], new["count"] / count
        facts["mean"] = old["mean"] * (1 - share) + new["mean"] * share
        facts["squares"] = old["squares"] + new["squares"] + shift * shift * old["count"] * share
    return facts


def add_up(records: Iterable[tuple[str, Record]]) -> dict[str, Any]:
    """The summary of a cube from its records, each with its phase."""
    outputs: dict[str, Facts] = {}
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
