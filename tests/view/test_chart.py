"""What the page is given to draw, held against closed forms."""

import io
import random
import shutil

import numpy as np
import pandas as pd
import pytest
from matplotlib.path import Path as Outline

import sweep
from sweep import InputError
from sweep.charts import results
from sweep.cube.reader import Reader
from sweep.view import saving, slabs
from tests.support import succeeds, written
from tests.view.support import DENSITIES, RADII, RING, SPEEDS, Page, number, points, stress, values


def test_it_opens_on_the_studys_chart_and_a_slider_moves_it(ring):
    page = Page(ring)
    assert page.answer["drawing"]["title"] == "Stress in a thin ring"
    assert (page.controls["at:speed"]["text"], page.controls["at:speed"]["last"]) == ("3000", 8)
    for typed, speed in ((7, 8000), ("5100", 5000), ("100 Hz", 6000)):
        page.change("at:speed", typed)
        assert page.controls["at:speed"]["text"] == str(speed)
        np.testing.assert_allclose(page.curves(), [[RADII, stress(RADII, speed, density)] for density in DENSITIES])


@pytest.mark.parametrize("room", [1 << 20, 3000, 1])
def test_a_step_reads_only_the_chunks_that_it_crosses_and_the_next_may_read_none(ring, monkeypatch, room):
    monkeypatch.setattr(slabs, "_MOST_BYTES", room)
    monkeypatch.setattr(results, "_KEPT_CHUNKS", 0)
    read, chunk = [], Reader.chunk
    monkeypatch.setattr(Reader, "chunk", lambda *asked: read.append(asked[1:]) or chunk(*asked))
    page, chunks = Page(ring).change("x", "speed"), sweep.open(ring).stress.chunksizes["radius"][0]
    for index in (0, 1, 2, 40, 39, 17):
        read.clear()
        page.change("at:radius", index)
        np.testing.assert_allclose(page.curves(), [[SPEEDS, stress(RADII[index], SPEEDS, d)] for d in DENSITIES])
        crossed = {numbers[0] for name, numbers in read if name == "stress"}
        assert crossed <= {index // chunks} and not (crossed and room > 3000 and index == 1)


def test_roles_change_places_and_a_held_axis_is_remembered(ring):
    page = Page(ring).change("at:speed", 6).change("x", "density")
    assert (page.table["x"], page.table["by"]) == ("density", "radius")
    page.change("values:radius", "200; 0.4 m")
    np.testing.assert_allclose(page.curves(), [[DENSITIES, stress(radius, 7000, DENSITIES)] for radius in (200, 400)])
    assert "title" not in page.table
    page.change("x", "speed").change("x", "density")
    assert page.table["at"]["speed"] == "7000 rpm"
    page.change("z", "stress")
    assert [page.table[key] for key in ("kind", "x", "y", "z")] == ["map", "density", ["radius"], "stress"]
    page.change("z", "")
    assert [page.table[key] for key in ("kind", "x", "y", "by")] == ["lines", "density", ["stress"], "radius"]
    page.change("y", "largest")
    assert set(page.table["at"]) == {"speed"} and "by" not in page.table


def test_units_logarithms_and_zoom(ring):
    page = Page(ring)
    page.held["units"] = {"m": "in", "Pa": "ksi"}
    page.change("log:y", True).change("zoom", {"x": [8, 12]})
    layout, (x, y) = page.plot["layout"], page.curves()[2]
    assert layout["yaxis"]["type"] == "log" and "(ksi)" in layout["yaxis"]["title"]["text"]
    assert layout["xaxis"]["range"] == pytest.approx([8, 12])
    np.testing.assert_allclose(x * 25.4, np.arange(200, 311, 10))
    np.testing.assert_allclose(y * 6.894757293, stress(x * 25.4, 3000, 7850))
    assert "outside the chart's range" in page.answer["drawing"]["omitted"]
    assert len(page.change("zoom", None).curves()[0][0]) == len(RADII)


def test_hatching_covers_just_the_designs_that_fail(ring):
    page = Page(ring).change("z", "stress").change("y", "speed").change("at:density", 2)
    (hatched,) = [points(each).T for each in page.plot["data"] if "fillpattern" in each]
    grid = np.array([(radius, speed) for radius in RADII[1:-1] for speed in SPEEDS[1:-1]])
    np.testing.assert_array_equal(Outline(hatched).contains_points(grid), stress(*grid.T, 7850) >= 300)
    assert not [each for each in page.change("shade:safe", False).plot["data"] if "fillpattern" in each]


def test_pointing_gives_the_values_of_a_grid_point(ring):
    page = Page(ring).change("log:y", True)
    found = page.point(303, 1.02 * stress(303, 3000, 4400))
    assert found["point"] == {"radius": 20, "speed": 2, "density": 1}
    assert found["spot"] == pytest.approx(page.pixels(300, stress(300, 3000, 4400)))
    assert number(values(found["values"])["stress"]) == pytest.approx(stress(300, 3000, 4400), rel=1e-5)
    assert page.ask("locate", **found) == [pytest.approx(found["spot"])]
    assert page.change("at:speed", 3).ask("locate", **found) == [None]
    assert page.ask("point", pointer=[0, 1, 1]) is None
    found = page.change("z", "stress").change("y", "speed").change("at:density", 2).point(448, 8100)
    assert values(found["values"]) == {
        "radius": "450",
        "speed": "8000",
        "stress": f"{stress(450, 8000, 7850):.6g}",
        "safe": "no",
    }


@pytest.mark.slow
def test_pointing_at_a_thinned_curve_or_map_gives_the_cubes_own_value(here):
    inputs = {"a": {"from": 0, "to": 1, "num": 5001}, "b": {"from": 0, "to": 1, "num": 30}}
    sweep.run(sweep.Study(None, inputs, formulas={"y": "sin(9000 * a) + b"}, outputs=["y"]), "waves.zarr")
    page = Page("waves.zarr")
    for found in (page.point(0.37, 0.5), page.change("z", "y").point(0.37, 0.5)):
        a, b = found["point"]["a"] / 5000, found["point"]["b"] / 29
        assert abs(a - 0.37) < 0.02
        assert number(values(found["values"])["y"]) == pytest.approx(np.sin(9000 * a) + b, rel=1e-5)


def test_samples_open_as_a_histogram(here):
    study = sweep.Study(None, {"a": {"uniform": [0, 1]}}, formulas={"y": "10 * a"}, sample={"num": 4096}, outputs=["y"])
    drawn = sweep.run(study, "draws.zarr").y.values
    page = Page("draws.zarr")
    assert page.table["kind"] == "histogram"
    found = page.point(4.1, 1)
    low, high = map(float, found["values"][0]["name"].split(" to "))
    assert low < 4.1 < high and abs(drawn[found["point"]["sample"]] - 4.1) < 0.1
    assert number(found["values"][0]["value"][:-2]) == pytest.approx(
        100 * np.mean((drawn >= low) & (drawn < high)), 0.01
    )


@pytest.mark.slow
def test_the_saved_table_prints_the_saved_picture(ring, here):
    page = Page(ring)
    page.held["units"] = {"m": "in"}
    page.change("x", "speed").change("at:radius", 11).change("log:y", True).change("zoom", {"y": [5, 150]})
    chart, _, units = page.ask("save", form="toml").content.decode().partition("[units]\n")
    study = RING[: RING.index("[[chart]]")].replace("[units]\n", f"[units]\n{units}") + chart
    shutil.copytree(ring, "ring.zarr")
    succeeds("run", written("ring.toml", study))
    assert (here / "ring-charts/chart-1.png").read_bytes() == page.ask("save", form="png").content
    assert page.ask("save", form="pdf").content.startswith(b"%PDF")


def test_the_csv_holds_the_slice_in_the_units_on_screen(ring, monkeypatch):
    page = Page(ring).change("at:speed", 8)
    page.held["units"] = {"m": "cm"}
    table = pd.read_csv(io.BytesIO(page.ask("save", form="csv").content))
    assert len(table) == len(RADII) * 3 and set(table["speed [rpm]"]) == {9000}
    expected = stress(10 * table["radius [cm]"], 9000, table.filter(like="density").iloc[:, 0])
    np.testing.assert_allclose(table["stress [MPa]"], expected)
    np.testing.assert_array_equal(table["safe"], expected < 300)
    monkeypatch.setattr(saving, "MOST_ROWS", 50)
    file = page.ask("save", form="csv")
    table = pd.read_csv(io.BytesIO(file.content))
    assert "thinned" in file.name and f"{len(table)} of the slice's 123 points" in file.note and 30 < len(table) < 50
    np.testing.assert_allclose(table["stress [MPa]"], stress(10 * table["radius [cm]"], 9000, table.iloc[:, 0]))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (("at:speed", "3 mm"), "speed: '?mm'? is a length"),
        (("at:speed", 9), "has 9 values"),
        (("x", "radios"), "did you mean 'radius'"),
        (("values:density", "heavy"), "density"),
        (("kind", "sensitivity"), "nothing for a sensitivity chart"),
    ],
)
def test_a_bad_choice_is_refused_by_name(ring, change, words):
    with pytest.raises(InputError, match=words):
        Page(ring).change(*change)


def wander(page, steps):
    """Use the controls at random: whatever they offer must be drawn, and lead to a design."""
    dice = random.Random(1)
    for _ in range(steps):
        control = dice.choice([each for key, each in page.controls.items() if not key.startswith("unit:")])
        if control["type"] == "menu":
            value = dice.choice([value for value, words, *_ in control["options"] if words != "(changed)"])
        else:
            value = dice.randint(0, control["last"]) if "last" in control else control["value"]
        page.change(control["key"], not value if control["type"] == "tick" else value)
        assert not page.answer["warnings"]
        if found := page.ask("point", pointer=[0, dice.randint(100, 350), dice.randint(20, 240)]):
            assert page.ask("locate", **found)[0] and page.ask("design", **found)["inputs"]


@pytest.mark.slow
def test_every_choice_leads_to_a_chart(ring):
    wander(Page(ring), 20)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["cases", "rim", "rotor", "samples", "search", "search-half", "samples-half"])
def test_the_cubes_of_the_first_release(released, name):
    page = Page(released / f"{name}.zarr")
    wander(page, 8)
    for group, _ in page.designs()["controls"]["Designs"][0]["options"]:
        assert page.ask("save", form="designs", listing={"group": group}).content


@pytest.mark.slow
def test_statistics_open_on_their_indices_and_are_no_one_design(here):
    inputs = {"a": {"uniform": [0, 1]}, "b": {"uniform": [0, 1]}, "gain": [1, 2, 3]}
    statistics = {"y": {"of": "gain * a + b", "sensitivity": True}}
    sweep.run(sweep.Study(None, inputs, statistics=statistics, sample={"num": 4096}, outputs=[]), "spread.zarr")
    page = Page("spread.zarr").change("at:gain", 2)
    found = page.point(0, 0.2)
    assert number(values(found["values"])["y_first"]) == pytest.approx(9 / 10, abs=0.03)
    design = page.ask("design", **found)
    assert number(values(design["results"])["y_mean"]) == pytest.approx(2, abs=0.01)
    assert not design["line"] and "'a' and 'b'" in design["notes"][0]
    wander(page, 10)
