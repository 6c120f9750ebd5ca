"""A step of the viewer's slider on a cube of 10⁹ points, beside reading that slice and drawing it."""

import json
import re
import shutil
import subprocess
import sys
import time
import urllib.request

import psutil
import pytest

import sweep
from bench.results import figures
from sweep.charts import results
from sweep.view.drawing import Drawing
from sweep.view.state import view_of

AXES = {"length_ratio": (0.5, 20), "thickness_ratio": (0.002, 0.05), "radius": (0.05, 0.5)}
SIZE, STEPS = (1000, 650), (100, 500, 900)
MAP = {"kind": "map", "z": "critical_speed"}
VIEWS = {
    "7 curves": ("radius", {"x": "length_ratio", "y": "critical_speed", "by": "thickness_ratio"}),
    "a map, the first axis held": ("length_ratio", MAP | {"x": "thickness_ratio", "y": "radius"}),
    "a map, the last axis held": ("radius", MAP | {"x": "length_ratio", "y": "thickness_ratio"}),
}
HEADER = ("viewer, 10⁹ points", "step", "next step", "reading", "drawing", "step / (2 × reading + drawing)", "memory")


@pytest.fixture(scope="module")
def cube(tmp_path_factory):
    """Of 4 GB."""
    folder = tmp_path_factory.mktemp("view")
    inputs = {name: {"from": low, "to": high, "num": 1000} for name, (low, high) in AXES.items()}
    keys = {"outputs": ["critical_speed"], "storage": {"precision": "float32"}}
    sweep.run(sweep.Study("drum", inputs | {"material": "steel-4340"}, **keys), folder / "drums.zarr")
    yield folder / "drums.zarr"
    shutil.rmtree(folder)


@pytest.fixture
def server(cube):
    """The command in a process of its own, and its address."""
    words = [sys.executable, "-m", "sweep", "view", cube, "--no-browser"]
    with psutil.Popen(words, stdout=subprocess.PIPE, text=True) as process:
        yield process, re.search(r"http://\S+", process.stdout.readline())[0]
        process.terminate()


def post(url, route, request):
    sent = urllib.request.Request(url + route, json.dumps(request).encode(), {"Content-Type": "application/json"})
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(sent) as response:
        return response.read()


def clocked(function, *arguments):
    start = time.perf_counter()
    found = function(*arguments)
    return time.perf_counter() - start, found


def peak_memory(process):
    """In MiB. Where the system keeps no peak for a running process, its present size."""
    if sys.platform != "linux":
        return process.memory_info().rss / 2**20
    with open(f"/proc/{process.pid}/status") as status:
        return int(re.search(r"VmHWM:\s*(\d+)", status.read())[1]) / 2**10


@pytest.mark.parametrize("name", VIEWS)
def test_a_sliders_step(name, cube, server):
    """A step finds nothing kept, and the next goes to the neighbouring value.

    Reading is xarray's, of the same slice. Drawing is of that slice from memory, up to the text that the page gets.
    """
    (axis, table), (process, url), ds = VIEWS[name], server, sweep.open(cube)
    request = {"size": SIZE, "table": table}
    aside = {"size": SIZE, "table": {"x": "radius", "y": "critical_speed"}, "change": ["at:thickness_ratio", 0]}
    family = {}
    if by := table.get("by"):
        family[by] = view_of(results.of_dataset(ds), table, {}).selection.picks[by]

    def draw(part):
        return json.dumps(Drawing(view_of(results.of_dataset(part), table, {}).selection, *SIZE).as_json())

    times = []
    post(url, "chart", request)
    for index in STEPS:
        post(url, "chart", aside)
        step, after = (
            clocked(post, url, "chart", request | {"change": [f"at:{axis}", k]})[0] for k in (index, index + 1)
        )
        reading, part = clocked(lambda at: ds.isel(at).compute(), {axis: index, **family})
        times.append((step, after, reading, clocked(draw, part)[0]))
    step, after, reading, drawing = map(min, zip(*times, strict=True))
    ratio, memory = step / (2 * reading + drawing), peak_memory(process)
    row = [name, *(f"{1000 * seconds:,.0f} ms" for seconds in (step, after, reading, drawing))]
    row += [f"{ratio:.2f}", f"{memory:.0f} MiB"]
    figures.setdefault(HEADER, {})[name] = row
