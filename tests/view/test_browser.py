"""The page in Chromium, used as people use it."""

import contextlib
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import sweep
from tests.support import SWEEP, started, wait_until, written
from tests.view.support import DENSITIES, RADII, SPEEDS, number, serving, stress

expect.set_options(timeout=60_000)


@contextlib.contextmanager
def opened(browser, cube, width=1300):
    """The page may raise no error, and ask nothing of anyone but its server."""
    with (
        serving(cube) as server,
        contextlib.closing(browser.new_page(viewport={"width": width, "height": 800})) as page,
    ):
        faults = []
        page.set_default_timeout(60_000)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: "Content Security" in message.text and faults.append(message.text))
        page.on("request", lambda request: request.url.startswith(server.url) or faults.append(request.url))
        page.goto(server.url)
        yield settled(page)
        assert not faults


def settled(page):
    expect(page.locator("body")).to_have_attribute("aria-busy", "false")
    return page


def choose(page, key, label):
    page.locator(f'[data-key="{key}"] select').select_option(label=label)
    settled(page)


def spot(page, x, y, plot="#panels .plot"):
    """Where on the screen Plotly has put these values."""
    script = """(plot, [x, y]) => {
        const {xaxis, yaxis} = plot._fullLayout, {left, top} = plot.getBoundingClientRect();
        return [left + xaxis._offset + xaxis.d2p(x), top + yaxis._offset + yaxis.d2p(y)];
    }"""
    return page.locator(plot).first.evaluate(script, [float(x), float(y)])


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=4)
    page.mouse.up()


def curves(page):
    script = "plot => plot._fullData.filter(t => Math.abs(t.line?.width - 2.03) < 0.01).map(t => [[...t.x], [...t.y]])"
    return np.array(page.locator("#panels .plot").first.evaluate(script), dtype=float)


def value(page, where, name):
    return page.locator(f"{where} tr", has=page.locator("th", has_text=re.compile(f"^{name}$"))).locator("b")


def test_a_slider_pointing_and_a_click_show_the_cubes_values(browser, ring):
    cube = sweep.open(ring)
    with opened(browser, ring) as page:
        expect(page.locator("#chart-title")).to_have_text("Stress in a thin ring")
        for _ in range(3):
            page.get_by_role("slider", name="speed").press("ArrowRight")
        expect(page.get_by_label("speed, value")).to_have_value("6000")
        stored = cube.stress.isel(speed=5).transpose("density", "radius").values / 1e6
        np.testing.assert_allclose(curves(settled(page)), [[RADII, row] for row in stored])
        page.mouse.move(*spot(page, 400, stored[1, 30]))
        expect(value(page, "#tip", "radius")).to_have_text("400")
        assert number(value(page, "#tip", "stress").inner_text()) == pytest.approx(stored[1, 30], rel=1e-5)
        page.mouse.click(*spot(page, 450, stored[2, 35]))
        expect(page.locator("#line")).to_contain_text('radius="450 mm" speed="6000 rpm" density="7850 kg/m³"')
        expect(value(settled(page), "#design", "safe")).to_have_text("no")
        box = page.locator(".pin").bounding_box()
        middle = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        assert middle == pytest.approx(spot(page, 450, stored[2, 35]), abs=1.5)


@pytest.mark.slow
def test_menus_zoom_saving_and_a_bookmark(browser, ring):
    with opened(browser, ring) as page:
        choose(page, "x", "speed")
        page.locator('[name="log:y"]').check()
        page.get_by_text("Units").click()
        choose(settled(page), "unit:Pa", "bar")
        np.testing.assert_allclose(curves(page), [[SPEEDS, 10 * stress(300, SPEEDS, d)] for d in DENSITIES])
        page.get_by_label("radius, value").fill("2 kg")
        page.keyboard.press("Enter")
        expect(page.locator("#error")).to_contain_text("is a mass, not a length")
        expect(page.get_by_label("radius, value")).to_have_value("300")
        drag(page, spot(page, 2500, 2000), spot(page, 6500, 200))
        expect(page.get_by_role("button", name="Whole range")).to_be_visible()
        settled(page).get_by_role("button", name="[[chart]]").click()
        expect(page.locator("#toml pre")).to_contain_text(
            re.compile(r'y_range = \["(19\d|20\d)\S* bar", "(19|20)\d\d\S* bar"]')
        )
        page.keyboard.press("Escape")
        with page.expect_download() as saved:
            page.get_by_role("button", name="CSV").click()
        table = pd.read_csv(saved.value.path())
        np.testing.assert_allclose(table["stress [bar]"], 10 * stress(300, table["speed [rpm]"], table.iloc[:, 0]))
        page.wait_for_url(re.compile("y_range"))
        page.reload()
        np.testing.assert_allclose(curves(settled(page))[0], [SPEEDS[1:7], 10 * stress(300, SPEEDS[1:7], 2800)])


@pytest.mark.slow
def test_the_table_and_its_plots_are_linked(browser, ring):
    cube, plot = sweep.open(ring), "#linked .js-plotly-plot"
    stresses, speeds = cube.front_stress.values / 1e6, cube.front_rim_speed.values
    with opened(browser, ring) as page:
        page.get_by_role("button", name="Table").click()
        choose(settled(page), "group", "best.front")
        drag(page, spot(page, 200, 460, plot), spot(page, 500, 100, plot))
        low, high = (float(page.get_by_label(f"stress {end}").input_value()) for end in ("from", "to"))
        assert (low, high) == pytest.approx((200, 500), abs=5)
        inside = np.flatnonzero((stresses >= low) & (stresses <= high))
        expect(page.locator("#summary")).to_have_text(f"{len(inside)} of {len(stresses)} designs")
        settled(page).mouse.move(*spot(page, stresses[inside[-1]], speeds[inside[-1]], plot))
        expect(value(page, "#tip", "stress")).to_have_text(f"{stresses[inside[-1]]:.6g}")
        page.mouse.down()
        page.mouse.up()
        expect(page.locator('#rows [aria-selected="true"] td').first).to_have_text(f"{stresses[inside[-1]]:.6g}")
        settled(page).locator("#rows tbody tr").first.click()
        expect(value(page, "#design", "stress")).to_have_text(f"{stresses[inside[0]]:.6g}")
        rings = settled(page).locator(plot).evaluate_all("plots => plots.map(plot => plot.data.at(-1).x[0])")
        assert rings == pytest.approx([stresses[inside[0]]] * 2)


@pytest.mark.slow
def test_labels_stay_text_and_a_narrow_page_holds_them(browser, here):
    labels = ["<b>bold</b> &amp; $x^2$", "<img src=x onerror=document.title=1>", '<a href="/x">%{y}</a>']
    cases = pd.DataFrame({"name": labels, "a": [1, 2, 3]})
    chart = {"x": "b", "y": "y", "by": "case", "title": labels[1], "caption": labels[0]}
    keys = {"formulas": {"y": "a * b"}, "cases": cases, "charts": [chart], "title": labels[1]}
    sweep.run(sweep.Study(None, {"b": [1, 2, 3]}, **keys), "labels.zarr")
    with opened(browser, "labels.zarr", width=390) as page:

        def assert_plain():
            assert not settled(page).locator("img, a, #panels [style*='bold']").count() and page.title() == labels[1]
            assert page.evaluate("document.documentElement.scrollWidth") <= 390

        for label in labels:
            expect(page.locator("#chart")).to_contain_text(label)
        page.mouse.click(*spot(page, 2, 6))
        expect(value(page, "#design", "case")).to_have_text(labels[2])
        choose(settled(page), "x", "case")
        assert_plain()
        page.get_by_role("button", name="Table").click()
        expect(page.locator("#rows td:first-child")).to_have_text(labels)
        assert_plain()


GATED = """\
import os, time
from sweep.model import Model, Quantity

model = Model("gated")
model.declare(Quantity("a", "", "a"))

@model.formula(Quantity("y", "", "y"), compiled=False)
def y(a):
    while 10 < a < 15 and not os.path.exists("gate"):
        time.sleep(0.05)
    return a * a
"""


@pytest.mark.slow
def test_it_follows_a_run(browser, here):
    written("gated.py", GATED)
    written(
        "gated.toml", 'model = "gated.py"\n[inputs]\na = { from = 1, to = 20, num = 20 }\n[storage]\nchunk_points = 5'
    )
    with started([*SWEEP, "run", "gated.toml", "--workers", 1]) as run:
        wait_until(Path("gated.zarr/y/c/1").exists, run)
        with opened(browser, "gated.zarr") as page:
            expect(page.locator("#notice")).to_contain_text("2 of 4 chunks are done")
            expect(page.locator("#notice")).to_contain_text("follows the run")
            expect(page.locator("#omitted")).to_contain_text("not yet computed (10 of 20)")
            Path("gate").touch()
            expect(page.locator("#notice")).to_be_hidden()
            expect(page.locator("#omitted")).to_be_hidden()
            np.testing.assert_array_equal(curves(settled(page))[0, 1], np.arange(1, 21) ** 2)
        assert run.wait(60) == 0
