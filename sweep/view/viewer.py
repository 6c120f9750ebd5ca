"""The answers to the page's requests. Each request brings all that the page has chosen."""

import gc
import json
import math
import threading
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from sweep._errors import InputError, SweepWarning
from sweep.charts import text
from sweep.charts.draw import stored_tables
from sweep.charts.keys import PICTURES, read_word
from sweep.charts.source import Source
from sweep.cube.store import Store
from sweep.units.convert import display_unit
from sweep.view import controls, design, editing, follow, pointing, validity
from sweep.view.changes import changed
from sweep.view.drawing import Drawing
from sweep.view.groups import group_of, groups
from sweep.view.listing import Listing
from sweep.view.origin import Origin
from sweep.view.state import Table, View, view_of
from sweep.view.table import table
from sweep.view.traces import Json

Request = Mapping[str, Any]


@dataclass(frozen=True)
class File:
    name: str
    content: bytes
    note: str = ""


class Viewer:
    """A request has `units`, by SI unit, and for a chart its `table`, the values once `held`, and its `size`."""

    def __init__(self, store: Store) -> None:
        self._store, self._lock = store, threading.Lock()
        self._snapshot: follow.Snapshot | None = None
        self._drawn: tuple[object, Drawing] | None = None
        routes = (self.status, self.chart, self.point, self.locate, self.design, self.designs, self.save)
        self.routes: dict[str, Callable[[Request], Any]] = {route.__name__: route for route in routes}

    def answer(self, route: str, request: Request) -> Any:
        """One at a time, since neither matplotlib nor `warnings` is safe among threads."""
        with self._lock, warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", SweepWarning)
            found = self.routes[route](request)
        remarks = [str(each.message).removeprefix("chart: ") for each in caught if each.category is SweepWarning]
        return found | {"warnings": list(dict.fromkeys(remarks))} if route in ("chart", "designs") else found

    @property
    def snapshot(self) -> follow.Snapshot:
        self._snapshot = self._snapshot or follow.Snapshot(self._store)
        return self._snapshot

    def status(self, request: Request) -> Json:
        """Only here is the cube opened again, so that the page learns of each change."""
        if self._snapshot and not self._snapshot.is_current():
            self._snapshot = self._drawn = None
            gc.collect()  # earlier snapshots are cycles, and hold whole chunks
        snapshot = self.snapshot
        attrs, axes = snapshot.manifest.attrs, snapshot.manifest.part("axes")
        grid = " × ".join(f"{length:,} {axis}" for axis, length in axes.items()) or "one design"
        title, about = (
            text.plain(attrs["title"] or self.snapshot.name),
            f"{self._store.name} · {attrs['model']} · {grid}",
        )
        return {"version": snapshot.version, "title": title, "about": text.plain(about), "notice": snapshot.notice}

    def chart(self, request: Request) -> Json:
        """After the `change` of one control, if there is one. With no table, the first chart that can be drawn."""
        source, (key, value) = self._source(request), request.get("change") or ("", None)
        presets, kinds = _offered(self.snapshot)
        held, preset = dict(request.get("held", {})), value if key == "preset" else request.get("preset", "")
        if key == "preset":
            view = view_of(source, presets[read_word(value, list(presets), "chart")], held)
        elif request.get("table"):
            view = view_of(source, request["table"], held)
            view = view_of(source, changed(view, key, value), held) if key else view
            control, _, axis = key.partition(":")
            preset = "" if control in editing.ROLES else preset
            if control == "at":
                self.snapshot.slabs.aim(view.selection, axis)
        elif first := _first(source, presets):
            preset, view = first
        else:
            return {"drawing": None}
        options = [[name, text.plain(name)] for name in presets] + [["", "(changed)"]] * (preset not in presets)
        sections = controls.sections(view.selection, kinds)
        sections["Plot"].insert(0, controls.menu("preset", "chart", preset if preset in presets else "", options))
        held |= {axis: at for axis, at in view.table["at"].items() if isinstance(view.selection.picks.get(axis), int)}
        return {
            "asked": {"table": view.table, "held": held, "preset": preset},
            "controls": sections | self._units(request),
            "drawing": self._drawing(view, request).as_json(),
            "unmarked": validity.unmarked(self.snapshot.manifest, group_of(view.selection.chart, source.catalog)),
            "still": {view.table["x"], *view.table.get("y", [""])} <= set(view.selection.chart.along),
            "zoomed": bool(view.selection.chart.x_range or view.selection.chart.y_range),
        }

    def point(self, request: Request) -> Json | None:
        return pointing.pointed(self._on_screen(request), *request["pointer"])

    def locate(self, request: Request) -> list[list[float] | None]:
        return pointing.located(self._on_screen(request), request["group"], request["point"])

    def design(self, request: Request) -> Json:
        """With `only`, just the values of those quantities."""
        source = self._source(request)
        if "only" in request:
            variables = [source.catalog.find(name, "design") for name in dict.fromkeys(request["only"])]
            numbers = {v.name: float(v.shown(source.read(v, request["point"]))) for v in variables}
            numbers = {name: number for name, number in numbers.items() if math.isfinite(number)}
            return {"values": design.rows(source, variables, request["point"]), "numbers": numbers}
        found = {group.title: group for group in groups(source.catalog)}
        group = found[read_word(request["group"], list(found), "design")]
        return design.whole(self.snapshot, source, group, request["point"])

    def designs(self, request: Request) -> Json:
        listing = Listing(self._source(request), asked := request.get("listing", {}))
        found, unmarked = table(listing, asked), validity.unmarked(self.snapshot.manifest, listing.group)
        return found | {"controls": found["controls"] | self._units(request), "unmarked": unmarked}

    def save(self, request: Request) -> File:
        from sweep.view import saving

        form = read_word(request["form"], (*PICTURES, "csv", "toml", "designs", "study"), "form")
        if form == "study":
            return File(self.snapshot.study_name, Origin(self.snapshot.manifest).as_file().encode())
        if form == "designs":
            listing = Listing(self._source(request), request.get("listing", {}))
            return File(f"{self.snapshot.name}-{listing.group.best or 'designs'}.csv", saving.listing_csv(listing))
        view = self._view(request)
        stem = f"{self.snapshot.name}-{view.selection.chart.name}"
        if form == "csv":
            content, note = saving.chart_csv(view.selection)
            return File(f"{stem}{'-thinned' * bool(note)}.csv", content, note)
        if form == "toml":
            return File(f"{stem}.toml", saving.chart_table(view, self.snapshot.source.catalog).encode())
        return File(f"{stem}.{form}", saving.picture(view.selection, form))

    def _source(self, request: Request) -> Source:
        units = {si: display_unit(unit, si) for si, unit in request.get("units", {}).items() if unit}
        return self.snapshot.source.with_units(units)

    def _units(self, request: Request) -> dict[str, list[Json]]:
        return {"Units": controls.units(self.snapshot.source.catalog, request.get("units", {}))}

    def _view(self, request: Request) -> View:
        return view_of(self._source(request), request["table"], {})

    def _key(self, keys: Table, request: Request) -> object:
        return self.snapshot, json.dumps([keys, request.get("units"), request["size"]])

    def _on_screen(self, request: Request) -> Drawing:
        if self._drawn and self._drawn[0] == self._key(request["table"], request):
            return self._drawn[1]
        return self._drawing(self._view(request), request)

    def _drawing(self, view: View, request: Request) -> Drawing:
        width, height = (min(max(int(side), 240), 4000) for side in request["size"])
        self._drawn = self._key(view.table, request), Drawing(view.selection, width, height)
        return self._drawn[1]


@lru_cache(maxsize=1)
def _offered(snapshot: follow.Snapshot) -> tuple[dict[str, Table], list[str]]:
    return editing.presets(snapshot.source, stored_tables(snapshot.source)), editing.kinds(snapshot.source)


def _first(source: Source, presets: Mapping[str, Table]) -> tuple[str, View] | None:
    for name, keys in presets.items():
        try:
            return name, view_of(source, keys, {})
        except InputError as error:
            warnings.warn(f"the chart '{name}' cannot be drawn: {error}", SweepWarning, stacklevel=1)
    return None
