"""Summarise a finished cube from its manifest."""

import math
from collections.abc import Mapping
from typing import Any

from sweep._words import counted
from sweep.cli.text import number, say, share, table
from sweep.cube.manifest import Manifest
from sweep.cube.read import open_cube
from sweep.engine.memory import by_cause
from sweep.study.units import from_si, unit_label

_MOST_WINNERS = 20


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
    causes = by_cause({(name, cause): count for name, cause, count in summary["undefined"]})
    say()
    for cause, count in causes.most_common():
        say(f"Undefined at {counted(count, 'point')} ({share(count, points)}): {cause}")
    if not causes:
        say("No point is undefined.")
    for name in names:
        facts, failure = summary["outputs"][name], arrays[name].attrs.get("failure")
        if failure and facts["count"] and facts["each"][0]:
            count = facts["each"][0] * (points // math.prod(arrays[name].shape))
            say(f"Outside the theory at {counted(count, 'point')} ({share(count, points)}): {failure} ({name})")
    if unchecked := manifest.part("unchecked"):
        say(f"Validity not checked: add {', '.join(unchecked)} to the outputs to count the points outside the theory.")
    for name, counts in summary["best"].items():
        say()
        _winners(cube, name, counts)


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


def _winners(cube: str, name: str, counts: Mapping[str, int]) -> None:
    import numpy as np

    from sweep.cube.select import select
    from sweep.cube.table import Table

    ds = select(open_cube(cube), best=name)
    ds = ds.drop_vars([key for key in ds.coords if key not in ds.dims])
    goals = [f"{a.attrs['goal']} {a.attrs['quantity']}" for a in ds.data_vars.values() if "goal" in a.attrs]
    say(f"{name} ({', '.join(goals)}): {counted(counts['designs'], 'design')}")
    if counts["designs"]:
        room, picks = _MOST_WINNERS, dict[Any, Any]()
        for dim, length in sorted(ds.sizes.items(), key=lambda item: item[1]):
            count = min(length, max(round(room ** (1 / (len(ds.sizes) - len(picks)))), 1))
            picks[dim], room = np.linspace(0, length - 1, count).round().astype(int), max(room // count, 1)
        shown = Table(ds.assign_coords({d: ds[d] for d in ds.dims if d not in ds.coords and d != name}).isel(picks))
        _designs(shown, name)
        if shown.rows < math.prod(ds.sizes.values()):
            say(f"  These are spread over the whole; `sweep export {cube} FILE --best {name}` writes them all.")
    if counts["infeasible"]:
        where = f" in {counts['infeasible']:,} of {counts['slices']:,} slices" if counts["slices"] > 1 else ""
        say(f"  Nothing is feasible{where}.")
    for key, count in counts.items():
        if key.startswith("on_edge."):
            say(f"  On the edge of the swept range of {key[8:]}: {counted(count, 'design')}; widen it to be sure.")


def _designs(designs: Any, name: str) -> None:
    marks = {f"{name}_feasible": {0: "nothing feasible"}, f"{name}_on_edge": {1: "on the edge"}}
    rows = [row for block in designs.blocks() for row in zip(*block, strict=True)]
    notes, columns = [[] for _ in rows], []  # type: ignore[var-annotated]
    for k, column in enumerate(designs.columns):
        if column.name in marks:
            for note, row in zip(notes, rows, strict=True):
                note += filter(None, [marks[column.name].get(row[k])])
        elif column.name != name or "quantity" in column.variable.attrs:
            title = column.variable.attrs.get("quantity", column.name)
            columns.append([title, unit_label(column.unit), *(_cell(row[k], column.kind) for row in rows)])
    table(zip(*columns, ["", "", *map(", ".join, notes)], strict=True), right=range(len(columns)))


def _cell(value: Any, kind: str) -> str:
    if value is None or value != value:
        return "-"
    return str(value) if kind == "text" else str(bool(value)).lower() if kind == "flag" else number(value)
