"""The page's side of the viewer, without a browser."""

import base64
import contextlib
import json
import threading

import numpy as np

from sweep.cube.store import store_at
from sweep.view.server import Server
from sweep.view.viewer import Viewer

RING = """\
title = "Rings"
outputs = ["stress", "rim_speed", "safe"]

[inputs]
radius = { from = "100 mm", to = "500 mm", step = "10 mm" }
speed = { from = "1000 rpm", to = "9000 rpm", step = "1000 rpm" }
density = ["2800 kg/m^3", "4400 kg/m^3", "7850 kg/m^3"]

[formulas]
rim_speed = "speed * radius"
stress = "density * rim_speed^2"
safe = "stress < 300 MPa"

[units]
stress = "MPa"

[best.largest]
maximize = "radius"
where = "safe"
over = ["radius"]
report = ["stress"]

[best.front]
minimize = "stress"
maximize = "rim_speed"

[storage]
chunk_points = 100

[[chart]]
name = "stress"
title = "Stress in a thin ring"
x = "radius"
y = "stress"
by = "density"
at = { speed = "3000 rpm" }
shade = "safe"
"""
RADII, SPEEDS, DENSITIES = np.arange(100, 501, 10), np.arange(1000, 9001, 1000), np.array([2800, 4400, 7850])


def stress(radius, speed, density):
    """In MPa, of mm, rpm and kg/m³."""
    return density * (speed * np.pi / 30 * radius / 1000) ** 2 / 1e6


class Page:
    """It holds what the page holds, and all that it sends and gets passes through JSON."""

    def __init__(self, cube, size=(800, 500)):
        self.viewer, self.held = Viewer(store_at(cube)), {"size": size, "units": {}}
        self.change()

    def ask(self, route, **more):
        answer = self.viewer.answer(route, json.loads(json.dumps(self.held | more)))
        return answer if route == "save" else json.loads(json.dumps(answer, allow_nan=False))

    def change(self, *change):
        self.answer = self.ask("chart", change=change)
        self.held |= self.answer.get("asked", {})
        return self

    @property
    def table(self):
        return self.held["table"]

    @property
    def controls(self):
        every = [control for section in self.answer["controls"].values() for control in section]
        return {control["key"]: control for control in every + [c["beside"] for c in every if "beside" in c]}

    @property
    def plot(self):
        return self.answer["drawing"]["panels"][0]["plot"]

    def curves(self):
        """The lines as wide as a chart's curves are."""
        return [points(each) for each in self.plot["data"] if 2 < each.get("line", {}).get("width", 0) < 2.1]

    def pixels(self, x, y):
        """Where Plotly puts these values."""
        layout, found = self.plot["layout"], []
        margin = layout["margin"]
        sides = (margin["l"], layout["width"] - margin["r"]), (layout["height"] - margin["b"], margin["t"])
        for value, axis, ends in zip((x, y), (layout["xaxis"], layout["yaxis"]), sides, strict=True):
            found.append(float(np.interp(np.log10(value) if axis["type"] == "log" else value, axis["range"], ends)))
        return found

    def point(self, x, y):
        return self.ask("point", pointer=[0, *self.pixels(x, y)])

    def designs(self, **listing):
        return self.ask("designs", listing=listing)


def points(trace):
    return np.array([np.frombuffer(base64.b64decode(trace[role]["bdata"])) for role in "xy"])


def number(words):
    return float(words.replace("\u202f", "").replace("−", "-"))


def values(rows):
    return {row["name"]: row["value"] for row in rows}


def columns(designs):
    return dict(zip([title for _, title, *_ in designs["columns"]], zip(*designs["cells"], strict=True), strict=True))


@contextlib.contextmanager
def serving(cube):
    with Server(Viewer(store_at(cube)), 0) as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
