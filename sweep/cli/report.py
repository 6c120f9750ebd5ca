"""Summarise a finished cube from its manifest."""

import math
from collections.abc import Mapping
from typing import Any

from sweep._words import counted
from sweep.cli.text import number, say, share, table
from sweep.cube.manifest import Manifest
from sweep.runs.memory import by_cause
from sweep.units.convert import from_si, unit_label


def grid(axes: Mapping[str, int]) -> str:
    shape = " × ".join(f"{length:,} {axis}" for axis, length in axes.items())
    return counted(math.prod(axes.values()), "point") + (f" ({shape})" if shape else "")


def report(manifest: Manifest, cube: str) -> None:
    summary, points = manifest.part("summary"), math.prod(manifest.part("axes").values())
    arrays = {array.name: array for array in manifest.stored}
    names = [name for name in arrays if name in summary["outputs"]]
    if names:
        rows = [_row(name, arrays[name].attrs, summary["outputs"][name]) for name in names]
        sampled = any(row[3] for row in rows)
        header = ["output", "least", "greatest", "mean" * sampled, "std dev" * sampled, "unit", ""]
        say()
        table([header, *rows], right=range(1, 5))
    say()
    _undefined(summary, points)
    for name in names:
        facts, failure = summary["outputs"][name], arrays[name].attrs.get("failure")
        if failure and facts["count"]:
            count = facts["each"][0] * (points // math.prod(arrays[name].shape))
            _outside({"flag": name, "failure": failure, "count": count, "sample": 0}, points)
    for found in manifest.part("validity") if "validity" in manifest.attrs else ():
        _outside(found, points)
    if "validity" not in manifest.attrs and (unchecked := manifest.part("unchecked")):
        say(f"Validity not checked: add {', '.join(unchecked)} to the outputs to count the points outside the theory.")
    for name, counts in summary["best"].items():
        from sweep.cli.winners import winners  # imports xarray

        say()
        winners(cube, name, counts)


def _undefined(summary: Mapping[str, Any], points: int) -> None:
    causes = by_cause({(name, cause): count for name, cause, count in summary["undefined"]})
    pruned = any(counts.get("skipped") for counts in summary["best"].values())
    for cause, count in causes.most_common():
        say(f"Undefined at {counted(count, 'point')}{' or more' * pruned} ({share(count, points)}): {cause}")
    if not causes:
        say(f"No point{' that was evaluated' * pruned} is undefined.")


def _outside(found: Mapping[str, Any], points: int) -> None:
    count, sample, what = found["count"], found["sample"], f"{found['failure']} ({found['flag']})"
    if count and sample:
        percent = float(f"{100 * count / points:.2g}")
        say(f"Outside the theory at about {percent:g}% of the points, estimated from a sample of {sample:,}: {what}")
    elif count:
        say(f"Outside the theory at {counted(count, 'point')} ({share(count, points)}): {what}")
    elif sample:
        say(f"Within the theory at each of a sample of {sample:,} points ({found['flag']}).")


def _row(name: str, attrs: Mapping[str, Any], facts: Mapping[str, Any]) -> list[str]:
    if not facts["count"]:
        return [name, "", "", "", "", "", "undefined everywhere"]
    if attrs["kind"] == "flag":
        return [name, "", "", "", "", "", f"true for {share(facts['each'][1], facts['count'])}"]
    if attrs["kind"] == "category":
        counts = zip(attrs["flag_meanings"].split(), facts["each"], strict=True)
        return [name, "", "", "", "", "", ", ".join(f"{k} {share(n, facts['count'])}" for k, n in counts if n)]

    def shown(value: float) -> float:
        return float(from_si(value, attrs["units"], attrs["display_units"]))

    moments = ["", ""]
    if "mean" in facts:
        spread = math.sqrt(facts["squares"] / max(facts["count"] - 1, 1))
        moments = [number(shown(facts["mean"])), number(shown(spread) - shown(0), 4)]
    ends = [number(shown(facts[end])) for end in ("min", "max")]
    return [name, *ends, *moments, unit_label(attrs["display_units"]), ""]
