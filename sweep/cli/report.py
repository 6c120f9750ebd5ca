"""Summarise a finished cube from its manifest."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from sweep._words import counted
from sweep.cli.text import number, percent, say, span, table
from sweep.cube.arrays import Stored
from sweep.cube.manifest import Manifest
from sweep.runs.memory import by_cause
from sweep.units.convert import from_si, si_unit_of, unit_label


def grid(axes: Mapping[str, int]) -> str:
    shape = " × ".join(f"{length:,} {axis}" for axis, length in axes.items())
    return counted(math.prod(axes.values()), "point") + (f" ({shape})" if shape else "")


def report(manifest: Manifest, cube: str) -> None:
    summary, points = manifest.part("summary"), math.prod(manifest.part("axes").values())
    arrays = {array.name: array for array in manifest.stored}
    names = [name for name in arrays if name in summary["outputs"]]
    if names:
        _outputs([arrays[name] for name in names], summary["outputs"])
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
    for counts in summary.get("statistics", {}).values():
        from sweep.cli.statistics import statistics  # imports xarray

        statistics(cube, counts["undefined"])
    for name, counts in summary["best"].items():
        from sweep.cli.winners import winners

        say()
        winners(cube, name, counts)


def _outputs(arrays: Sequence[Stored], facts: Mapping[str, Any]) -> None:
    rows = [_row(array.name, array.attrs, facts[array.name], _spread(array, facts[array.name])) for array in arrays]
    shown = any(row[3] for row in rows)
    say()
    table([["output", "least", "greatest", "mean" * shown, "std dev" * shown, "unit", ""], *rows], right=range(1, 5))
    if spreads := [each["spread"] for each in facts.values() if "spread" in each]:
        some = min((each["followed"] for each in spreads if each["followed"] < each["designs"]), default=0)
        which = f"{some:,} designs spread over the other axes" if some else "the other axes"
        say(f"  A mean and a std dev are over one design's draws, from the least to the greatest among {which}.")


def _spread(array: Stored, facts: Mapping[str, Any]) -> tuple[Sequence[float], Sequence[float]] | None:
    """The ends of the mean and of the standard deviation over the draws, never pooled with other axes."""
    if "spread" in facts:
        return facts["spread"]["mean"], facts["spread"]["std"]
    if "mean" in facts and array.dims == ("sample",):
        return [facts["mean"]], [math.sqrt(facts["squares"] / max(facts["count"] - 1, 1))]
    return None


def _undefined(summary: Mapping[str, Any], points: int) -> None:
    causes = by_cause({(name, cause): count for name, cause, count in summary["undefined"]})
    pruned = any(counts.get("skipped") for counts in summary["best"].values())
    for cause, count in causes.most_common():
        say(f"Undefined at {counted(count, 'point')}{' or more' * pruned} ({percent(count, points)}): {cause}")
    if not causes:
        say(f"No point{' that was evaluated' * pruned} is undefined.")


def _outside(found: Mapping[str, Any], points: int) -> None:
    count, sample, what = found["count"], found["sample"], f"{found['failure']} ({found['flag']})"
    if count and sample:
        rough = float(f"{100 * count / points:.2g}")
        say(f"Outside the theory at about {rough:g}% of the points, estimated from a sample of {sample:,}: {what}")
    elif count:
        say(f"Outside the theory at {counted(count, 'point')} ({percent(count, points)}): {what}")
    elif sample:
        say(f"Within the theory at each of a sample of {sample:,} points ({found['flag']}).")


def _row(name: str, attrs: Mapping[str, Any], facts: Mapping[str, Any], spread: Any) -> list[str]:
    """`spread` has the mean and the standard deviation over the draws, if there are any."""
    if not facts["count"]:
        return [name, "", "", "", "", "", "undefined everywhere"]
    if attrs["kind"] == "flag":
        true = percent(facts["each"][1], facts["count"])
        each = f", by design {span([100 * end for end in spread[0]], 3)}%" if spread else ""
        return [name, "", "", "", "", "", f"true for {true}{each}"]
    if attrs["kind"] == "category":
        counts = zip(attrs["flag_meanings"].split(), facts["each"], strict=True)
        return [name, "", "", "", "", "", ", ".join(f"{k} {percent(n, facts['count'])}" for k, n in counts if n)]

    def shown(value: Any) -> Any:
        return from_si(value, si_unit_of(attrs), attrs["display_units"])

    moments = ["", ""]
    if spread:
        moments = [span(map(shown, spread[0]), 6), span(shown(end) - shown(0.0) for end in spread[1])]
    ends = [number(shown(facts[end])) for end in ("min", "max")]
    return [name, *ends, *moments, unit_label(attrs["display_units"]), ""]
