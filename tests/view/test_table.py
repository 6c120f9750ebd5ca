"""Winners and fronts as rows."""

import io

import numpy as np
import pandas as pd
import pytest

import sweep
from sweep.view import listing
from tests.view.support import DENSITIES, RADII, SPEEDS, Page, columns, number, points, stress, values


def largest(speed, density):
    return RADII[stress(RADII, speed, density) < 300].max()


def test_winners_are_filtered_and_sorted(ring):
    filters = [{"name": "speed", "from": "5000", "to": "8000 rpm"}, {"name": "largest_stress", "from": "0.28 GPa"}]
    found = Page(ring).designs(filters=filters, sort="largest", falling=True)
    designs = [(s, d, largest(s, d)) for s in SPEEDS[4:8] for d in DENSITIES if stress(largest(s, d), s, d) >= 280]
    cells = columns(found)
    rows = [tuple(map(number, row)) for row in zip(cells["speed"], cells["density"], cells["radius"], strict=True)]
    assert rows == sorted(designs, key=lambda design: -design[2])
    assert found["summary"] == f"{len(designs)} of 27 designs"
    assert found["asked"]["filters"][1]["from"] == "280 MPa"
    for plot in found["plots"]:
        assert sorted(row for each in plot["data"] for row in each.get("customdata", ())) == sorted(found["rows"])
        assert points(plot["data"][0]).shape == (2, 27 - len(designs))


def test_a_filter_keeps_its_meaning_in_other_units(ring):
    page = Page(ring)
    before = page.designs(filters=[{"name": "largest", "to": "300"}])
    page.held["units"] = {"m": "in"}
    after = page.designs(**before["asked"])
    assert after["rows"] == before["rows"] != []
    assert float(after["controls"]["Filters"][0]["value"][1]) == pytest.approx(300 / 25.4)


def test_a_front_is_paged_and_saved_whole(ring):
    page, front = Page(ring), sweep.open(ring).front_stress.values / 1e6
    found = page.designs(group="best.front", page=1)
    np.testing.assert_allclose([*map(number, columns(found)["stress"])], front[50:100], rtol=1e-5)
    asked = {"group": "best.front", "filters": [{"name": "front_on_edge"}, {"name": "front_stress", "to": "100"}]}
    table = pd.read_csv(io.BytesIO(page.ask("save", form="designs", listing=asked).content))
    np.testing.assert_allclose(table["front_stress [MPa]"], front[front <= 100])
    np.testing.assert_allclose(
        stress(table["front_radius [mm]"], table["front_speed [rpm]"], 2800), front[front <= 100]
    )


def test_too_many_rows_are_held_by_sliders(ring, monkeypatch):
    monkeypatch.setattr(listing, "MOST_ROWS", 30)
    found = Page(ring).designs(group="outputs", held={"radius": "250"})
    assert [control["text"] for control in found["controls"]["Slice"]] == ["250"]
    expected = stress(250, SPEEDS[:, None], DENSITIES).ravel()
    np.testing.assert_allclose([*map(number, columns(found)["stress"])], expected, rtol=1e-5)


@pytest.mark.slow
def test_a_winner_outside_the_theory_is_said_to_be(here):
    inputs = {"thickness_ratio": [0.01, 0.3], "length_ratio": [8, 9], "poisson": 0.3}
    best = {"stiffest": {"maximize": "xi", "over": ["length_ratio"], "report": []}}
    sweep.run(sweep.Study("drum", inputs, best=best, outputs=["xi"]), "drums.zarr")
    page = Page("drums.zarr")
    assert any("thin_wall" in words for words in page.answer["unmarked"])
    assert any("1 of 2 designs" in words and "thin_wall" in words for words in page.designs()["unmarked"])
    thin, thick = (page.ask("design", group="best.stiffest", point={"thickness_ratio": k}) for k in (0, 1))
    assert thick["failures"] and not thin["failures"] and values(thin["inputs"])["length_ratio"] == "8"
