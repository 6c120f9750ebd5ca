"""What a run reports of its numbers, measured chunk by chunk and added up."""

import math
from collections import Counter
from collections.abc import Iterable
from itertools import zip_longest
from typing import Any

import numpy as np

from sweep._counts import add_counts
from sweep._errors import RunError
from sweep.cube.arrays import Stored
from sweep.cube.records import Record
from sweep.cube.scan import Scan
from sweep.study.problem import Problem
from sweep.study.values import Array, Window

Facts = dict[str, Any]
_SAMPLE = "sample"
_MOST_DESIGNS = 256
"""The spread over the draws is followed for up to this many designs, evenly spaced over the other axes."""


def measure(problem: Problem, array: Stored, window: Window, scan: Scan) -> Facts:
    """Of a chunk as it is stored: the `count` of defined values, and how many take `each` value of a flag or category.

    Of a number, its `min` and `max`. If it varies with the draws, also the moments of the `draws` of each design.
    """
    name, quantity = array.name, problem.quantities[array.name]
    if not scan.defined:
        return {"count": 0}
    if quantity.kind in ("flag", "category"):
        each = [int(np.count_nonzero(scan.stored == code)) for code in range(len(quantity.labels) or 2)]
        if sum(each) != scan.defined:
            raise RunError(f"'{name}' is declared a {quantity.kind}, but has values beyond 0 to {len(each) - 1}")
        return {"count": scan.defined, "each": each}
    facts: Facts = {"count": scan.defined, "min": scan.low, "max": scan.high}
    if problem.sampled and _SAMPLE in problem.dims[name]:
        facts |= _draws(problem, problem.dims[name], window, array.decode(scan.stored).astype(np.float64, copy=False))
    return facts


def _draws(problem: Problem, dims: tuple[str, ...], window: Window, values: Array) -> Facts:
    """For each followed design in the chunk: how many draws are defined, their mean, and their squared deviations."""
    others = [dim for dim in dims if dim != _SAMPLE]
    shape = [problem.axes[dim] for dim in others]
    designs, values = math.prod(shape), values.reshape([window[dim].stop - window[dim].start for dim in dims])
    followed = min(designs, _MOST_DESIGNS)
    numbers = np.array([k * (designs - 1) // max(followed - 1, 1) for k in range(followed)])
    along = [
        index - window[dim].start for dim, index in zip(others, np.unravel_index(numbers, shape or [1]), strict=False)
    ]
    values = np.moveaxis(values, dims.index(_SAMPLE), -1)
    inside = np.all([numbers >= 0, *((at >= 0) & (at < n) for at, n in zip(along, values.shape, strict=False))], axis=0)
    rows = values[tuple(at[inside] for at in along)] if others else values[None]
    with np.errstate(invalid="ignore", over="ignore", divide="ignore"):
        defined = ~np.isnan(rows)
        counts, where = defined.sum(axis=1), True if defined.all() else defined
        means = rows.sum(axis=1, where=where) / counts
        squares = np.square(rows - means[:, None]).sum(axis=1, where=where)
    moments = zip(numbers[inside].tolist(), counts.tolist(), means.tolist(), squares.tolist(), strict=True)
    return {"designs": designs, "draws": {str(number): rest for number, *rest in moments if rest[0]}}


def _join(old: Facts, new: Facts) -> Facts:
    if not old["count"] or not new["count"]:
        return old if old["count"] else new
    count = old["count"] + new["count"]
    if "each" in new:  # a category may have gained a label since the cube was begun
        return {"count": count, "each": [a + b for a, b in zip_longest(old["each"], new["each"], fillvalue=0)]}
    facts = {"count": count, "min": min(old["min"], new["min"]), "max": max(old["max"], new["max"])}
    if "draws" in old and "draws" in new:
        for design, moments in new["draws"].items():
            old["draws"][design] = _join_moments(old["draws"].get(design), moments)
        facts |= {"designs": new["designs"], "draws": old["draws"]}
    return facts


def _join_moments(old: list[float] | None, new: list[float]) -> list[float]:
    if old is None:
        return new
    count, shift = old[0] + new[0], new[1] - old[1]
    fraction = new[0] / count
    return [count, old[1] * (1 - fraction) + new[1] * fraction, old[2] + new[2] + shift * shift * old[0] * fraction]


def _with_spread(facts: Facts) -> Facts:
    """One design has a `mean` and `squares`. Of several, `spread` has the least and greatest `mean` and `std`."""
    draws, designs = list(facts.pop("draws", {}).values()), facts.pop("designs", 0)
    if designs == 1 and draws:
        return facts | {"mean": draws[0][1], "squares": draws[0][2]}
    if draws:
        means, deviations = [m[1] for m in draws], [math.sqrt(m[2] / max(m[0] - 1, 1)) for m in draws]
        ends = {key: [float(np.min(each)), float(np.max(each))] for key, each in (("mean", means), ("std", deviations))}
        facts["spread"] = {"designs": designs, "followed": min(designs, _MOST_DESIGNS), **ends}
    return facts


def add_up(records: Iterable[Record]) -> dict[str, Any]:
    """The summary of a cube from its records, each with its `phase`."""
    outputs: dict[str, Facts] = {}
    undefined, names = Counter[tuple[str, str]](), dict[str, str]()
    sections: dict[str, Any] = {"best": {}}
    for record in records:
        for name, facts in record.get("outputs", {}).items():
            outputs[name] = _join(outputs.get(name, {"count": 0}), facts)
        # Formulas that give the same cause fail at the same points, so the largest count stands for them all.
        largest = Counter[tuple[str, str]]()
        for name, cause, count in record.get("undefined", ()):
            names.setdefault(cause, name)
            largest |= Counter({(record["phase"], cause): count})
        undefined.update(largest)
        add_counts(sections, {key: record[key] for key in ("best", "statistics") if key in record})
    causes = Counter[str]()
    for (_, cause), count in undefined.items():  # so does a formula that two passes need
        causes[cause] = max(causes[cause], count)
    return {
        "outputs": {name: _with_spread(facts) for name, facts in outputs.items()},
        "undefined": sorted([names[cause], cause, count] for cause, count in causes.items()),
        **sections,
    }
