"""Long labels, other scripts, crowded crossings, and what a chart says of itself."""

import csv
import json
import math
import sys
from types import SimpleNamespace

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure

import sweep
from sweep.charts import crossings, draw_charts, wrapping
from sweep.charts.figure import rendered
from tests.charts.support import attrs, beam, labels, overlaps, plain, words

MILD = {"x": "span", "y": "stress", "at": {"grade": "mild", "load": 4e8}, "shade": []}


def said(ax):
    return " ".join(words(ax.figure).split())


def cases(names):
    stress = attrs("greatest von Mises stress in the liner of the second stage, after autofrettage", "σ", "Pa", "MPa")
    return xr.Dataset({"stress": ("case", 1e7 * np.arange(len(names)), stress)}, {"case": names})


@pytest.mark.parametrize(("count", "role"), [(2, "x"), (14, "x"), (30, "x"), (9, "y")])
def test_long_labels_stay_distinct_and_leave_the_plot_its_room(count, role):
    names = [
        f"High pressure cylinder liner of the second stage, drawing 47{k:02} rev A, nitrided" for k in range(count)
    ]
    ax = sweep.chart(cases(names), **{"x": "stress", "y": "stress", role: "case"})
    assert not overlaps(ax.figure)
    ticks = [tick.get_text() for tick in getattr(ax, f"get_{role}ticklabels")()]
    assert len(set(ticks)) == len(ticks) == count
    assert (ax.get_ylabel() if role == "x" else ax.get_xlabel()).endswith("(MPa)")
    assert min(ax.bbox.size) / ax.figure.dpi > 3


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.text("ab _转", min_size=1, max_size=6), min_size=1, max_size=6, unique=True), st.integers(1, 3))
def test_shortened_labels_fit_and_differ(middles, lines):
    names = [f"{'pump sleeve ' * 4}<{middle}>{' with flange' * 4}" for middle in middles]
    short = wrapping.fitted(names, 9, lines)
    assert len(set(short)) == len(names)
    assert all(label.count("\n") < lines and wrapping.width(label) <= 9.001 for label in short)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("pair", [("转子甲", "转子乙"), ("ロータあ", "ロータい"), ("로터 가", "로터 나")])
def test_chinese_japanese_and_korean_are_drawn_as_letters(pair):
    """The boxes that stand for missing letters of one script are all alike."""
    figures = [sweep.chart(cases([name, "B"]), x="case", y="stress").figure for name in pair]
    for figure in figures:
        figure.canvas.draw()
    assert not np.array_equal(*(np.asarray(figure.canvas.buffer_rgba()) for figure in figures))
    assert rendered(figures[0], "pdf").startswith(b"%PDF")


def test_a_letter_that_no_font_has_draws_one_warning(tmp_path):
    with pytest.warns(sweep.SweepWarning, match="the font has no") as caught:
        draw_charts(beam(), tmp_path, [MILD | {"title": "\U0010fff0"}])
    assert len(caught) == 1


def blade():
    """Mode m has f² = (20m)² + 2s² at s revolutions a second, so it meets order k at s = 20m/√(k² − 2)."""
    speed, mode = np.linspace(0, 100, 801), np.arange(1, 7)
    frequency = np.sqrt((20 * mode[:, None]) ** 2 + 2 * speed**2)
    coords = {"speed": ("speed", math.tau * speed, attrs("speed", "ω", "rad/s", "rpm"))}
    coords["mode"] = ("mode", mode, attrs("mode", "m", kind="integer"))
    return xr.Dataset({"f": (("mode", "speed"), frequency, attrs("frequency", "f", "Hz"))}, coords)


CAMPBELL = {"kind": "campbell", "x": "speed", "y": "f", "by": "mode", "orders": [1, 2, 6, 7, 8]}
EXACT = sorted((20 * m / math.sqrt(k**2 - 2), m, k) for m in range(1, 7) for k in (2, 6, 7, 8))


def test_crossings_come_as_a_table_with_mode_order_and_speed(tmp_path):
    table = crossings(blade(), **CAMPBELL)
    assert list(zip(table["mode"], table["order"], strict=True)) == [(m, k) for _, m, k in EXACT]
    assert table["speed"].tolist() == pytest.approx([math.tau * s for s, _, _ in EXACT], rel=1e-4)
    (path,) = draw_charts(blade(), tmp_path, [CAMPBELL | {"formats": "csv"}])
    rows = list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))
    assert [float(row["speed [rpm]"]) for row in rows] == pytest.approx([60 * s for s, _, _ in EXACT], rel=1e-4)
    with pytest.raises(sweep.InputError, match="csv is for a campbell"):
        draw_charts(beam(), tmp_path, [MILD], ["csv"])


def test_crowded_crossings_have_their_speeds_under_the_chart_and_a_mark_of_their_own():
    ax = sweep.chart(blade(), **CAMPBELL)
    printed = [plain(text.get_text()) for text in ax.figure.texts]
    for mode in range(1, 7):
        row = printed[printed.index(f"m = {mode}") + 1 :][:4]
        assert [*map(float, row)] == pytest.approx([1200 * mode / math.sqrt(k**2 - 2) for k in (2, 6, 7, 8)], rel=1e-3)
    assert not any(label.replace(".", "").isdigit() and float(label) > 100 for label in labels(ax))
    assert all(line.get_label().startswith("crossings") for line in ax.lines if line.get_marker() == "o")
    assert not overlaps(ax.figure)


def test_a_chart_counts_what_it_leaves_out():
    ds = beam()
    assert "Not shown" not in said(sweep.chart(ds, **MILD))
    ds.stress[10:20] = np.nan
    assert "are undefined (10 of 91)" in said(sweep.chart(ds, **MILD))
    assert "outside the chart's range (50 of 91)" in said(sweep.chart(ds, **MILD, y_range=[0, "100 MPa"]))
    assert "outside the chart's range (60 of 91)" in said(sweep.chart(ds, **MILD, x_range=[0.5, 0.8]))
    ds.stress[:3] = -1
    assert "outside the chart's range (3 of 91)" in said(sweep.chart(ds, **MILD, log="y"))
    assert "the other 54 values of load" in said(sweep.chart(ds, x="span", y="stress", by="load", at={"grade": "mild"}))


def test_points_that_thinning_drops_are_counted_too():
    z = np.add.outer(np.arange(1500.0), np.arange(900.0))
    z[701, 301:308] = np.nan
    assert "undefined (7 of 1350000)" in said(sweep.chart(xr.Dataset({"z": (("a", "b"), z)}), x="a", y="b", z="z"))


def test_an_unfinished_run_is_named_on_any_axes():
    ds = beam().assign_attrs(status="unfinished")
    ds.stress[50:] = np.nan
    for ax in (None, Figure().add_subplot()):
        text = said(sweep.chart(ds, ax=ax, **MILD))
        assert "Unfinished run" in text and "not yet computed (41 of 91)" in text
    assert "Unfinished" not in said(sweep.chart(ds.assign_attrs(status="complete"), **MILD))


def test_the_footer_has_only_the_inputs_that_bear_on_the_chart():
    inputs = {"inner_radius": "50 mm", "outer_radius": ["60 mm", "70 mm"], "inner_pressure": "10 MPa"}
    ds = sweep.evaluate(
        "tube", **inputs, material="steel-4340", position=0.5, outputs=["max_tresca_stress", "displacement"]
    )
    stress, growth = (said(sweep.chart(ds, x="outer_radius", y=y)) for y in ("max_tresca_stress", "displacement"))
    assert "a = 50 mm" in stress and "steel" not in stress and "= 0.5" not in stress
    assert "steel-4340" in growth and "= 0.5" in growth


def test_a_notebook_shows_each_chart_once(monkeypatch):
    shown, hooks = [], []
    events = SimpleNamespace(register=lambda _, hook: hooks.append(hook), unregister=lambda _, hook: hooks.remove(hook))
    shell = SimpleNamespace(kernel=object(), events=events)
    ipython = SimpleNamespace(get_ipython=lambda: shell, display=SimpleNamespace(display=shown.append))
    ds = beam().assign_attrs(charts=json.dumps([MILD]))
    sweep.chart(ds).figure.canvas.draw()  # matplotlib looks for IPython too, but only at first
    monkeypatch.setitem(sys.modules, "IPython", ipython)
    assigned, last = sweep.chart(ds), sweep.chart(ds)
    assert last._repr_mimebundle_()[0]["image/png"].startswith(b"\x89PNG")
    for hook in list(hooks):
        hook(None)
    assert shown == [assigned.figure] and not hooks
