"""The finished description that a run hands to the cube: its manifest at the start, and at the end."""

import json
import platform
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from typing import Any

import sweep
from sweep._errors import RunError
from sweep.cube import checksums, records
from sweep.cube.manifest import COMPLETE, FORMAT, UNFINISHED, Manifest, fingerprint
from sweep.cube.store import Store
from sweep.runs.identity import identity
from sweep.runs.layout import Layout
from sweep.runs.summary import add_up
from sweep.runs.validity import count_outside
from sweep.study.problem import Problem


@cache
def versions() -> dict[str, str]:
    libraries = {name: version(name) for name in ("numba", "numpy")}
    return {"rotorsweep": sweep.__version__, "python": platform.python_version(), **libraries}


def unfinished(layout: Layout, begun: Manifest | None = None) -> Manifest:
    """A cube keeps the identity and the versions that it was `begun` with, since its records are stamped with them."""
    problem = layout.problem
    known_as = begun.part("identity") if begun else identity(problem)
    parts: dict[str, Any] = {
        "identity": known_as,
        "axes": dict(problem.axes),
        "chunks": layout.chunks,
        "tasks": layout.tasks,
        "unchecked": [],
        "versions": begun.part("versions") if begun else versions(),
    }
    attrs = {
        "sweep_format": FORMAT,
        "status": UNFINISHED,
        "model": problem.model.name,
        **_looks(problem),
        "fingerprint": fingerprint(known_as),
        **{name: json.dumps(part) for name, part in parts.items()},
    }
    if beside := [name for name, array in layout.coordinates.items() if array.dims != (name,)]:
        attrs["coordinates"] = " ".join(beside)
    return Manifest(attrs, {name: array.metadata() for name, array in layout.arrays().items()}).sealed()


@dataclass(frozen=True)
class Finished:
    manifest: Manifest
    table: checksums.Table


def finished(layout: Layout, started: Manifest, store: Store) -> Finished:
    """The manifest and the checksums of the complete cube, from the records as they lie in the store."""

    def read(phases: Iterable[str]) -> Iterator[records.Record]:
        tasks = records.all_tasks({phase: layout.tasks[phase] for phase in phases})
        for task, record in records.read_records(store, tasks, started.stamp):
            if record is None:
                raise RunError(f"{store.name} was damaged during the run; run this again to repair it")
            yield record | {"phase": task[0]}

    def entered(record: records.Record) -> records.Record:
        table.add(record["files"])
        return record

    arrays = layout.arrays(add_up(read(layout.reductions)))  # first, since they say how long the fronts are
    table = checksums.Table(list(arrays.values()))
    summary = add_up(map(entered, read(layout.tasks)))
    parts = {"summary": json.dumps(summary), "validity": json.dumps(count_outside(layout.problem))}
    manifest = Manifest(started.attrs, {name: array.metadata() for name, array in arrays.items()})
    return Finished(manifest.sealed(status=COMPLETE, checksums=table.digest, **parts), table)


def restyled(old: Manifest, layout: Layout) -> Manifest:
    """A complete cube's manifest with the study's present title, charts and display units."""
    same_release = old.part("identity") == identity(layout.problem)
    if not same_release and all(old.attrs[name] == text for name, text in _looks(layout.problem).items()):
        return old
    arrays, present = dict(old.arrays), layout.arrays()
    for name in arrays.keys() & present.keys():
        attrs, new = arrays[name]["attributes"], present[name].metadata()["attributes"]
        shown = {key: new[key] for key in ("display_units",) if key in new and new["units"] == attrs.get("units")}
        arrays[name] = arrays[name] | {"attributes": new if same_release else attrs | shown}
    return Manifest(old.attrs, arrays).sealed(**_looks(layout.problem))


def _looks(problem: Problem) -> dict[str, str]:
    charts = json.dumps([dict(chart) for chart in problem.charts], default=_plain)
    return {"title": problem.title, "study": problem.text, "charts": charts}


def _plain(value: Any) -> Any:
    """What a chart's table built in code may hold beyond JSON."""
    return value.tolist() if hasattr(value, "tolist") else dict(value) if isinstance(value, Mapping) else str(value)
