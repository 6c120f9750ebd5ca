"""What each kind of chart draws."""

import math
import tomllib
from importlib.resources import files

import numpy as np
import pytest
import xarray as xr
from matplotlib.patches import StepPatch
from scipy.stats import norm

import sweep
from tests.charts.support import attrs, beam, labels, overlaps, points, words

MILD = {"grade": "mild"}


def test_a_family_is_drawn_in_display_units_and_labelled_on_its_curves():
    ax = sweep.chart(beam(), x="span", y="stress", by="load", at=MILD | {"load": ["100 MPa", "0.25 GPa", 4e8]})
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Span L (mm)", "Stress σ (MPa)")
    for load in (100, 250, 400):
        x, y = points(ax, f"p = {load} MPa")
        assert x == pytest.approx(np.linspace(100, 1000, 91))
        assert y == pytest.approx(load * (x / 1000) ** 2)
        across, up = labels(ax)[f"p = {load} MPa"]
        assert up == pytest.approx(load * (across / 1000) ** 2, abs=20)
    assert not overlaps(ax.figure)


def test_the_grid_lets_a_value_be_read_to_a_fortieth_of_the_axis():
    ax = sweep.chart(beam(), x="span", y="stress", at=MILD | {"load": 4e8})
    ax.figure.canvas.draw()
    for k, (gid, ends) in enumerate((("x-grid", ax.get_xlim()), ("y-grid", ax.get_ylim()))):
        (grid,) = (lines for lines in ax.collections if lines.get_gid() == gid)
        assert np.diff([segment[0, k] for segment in grid.get_segments()]).max() <= np.ptp(ends) / 40 + 1e-9


def test_contours_lie_on_their_levels_and_carry_them():
    ax = sweep.chart(beam(), kind="contour", x="span", y="load", z="stress", at=MILD, levels=["50 MPa", "0.15 GPa"])
    for level in (50, 150):
        x, y = points(ax, str(level))
        assert y * (x / 1000) ** 2 == pytest.approx(level, rel=1e-3)
        across, up = labels(ax)[str(level)]
        assert up * (across / 1000) ** 2 == pytest.approx(level, rel=0.03)
    assert "Stress σ (MPa)" in words(ax.figure)


def test_a_failed_flag_is_shaded_and_named():
    ax = sweep.chart(beam(), kind="contour", x="span", y="load", z="stress", at=MILD)
    (shade,) = (patch for patch in ax.patches if patch.get_label() == "the beam yields")
    inside = shade.get_path().contains_point
    assert shade.get_hatch() and inside((900, 300)) and not inside((750, 300))
    assert "The beam yields" in words(ax.figure)
    assert not sweep.chart(beam(), kind="contour", x="span", y="load", z="stress", at=MILD, shade=[]).patches


def test_a_map_names_each_regime_inside_it():
    ax = sweep.chart(beam(), kind="map", x="span", y="load", z="band", at=MILD)
    for band in range(4):
        x, y = labels(ax)[f"k = {band}"]
        assert y * (x / 1000) ** 2 // 100 == band
    (edge,) = (line.get_xydata() for line in ax.lines if line.get_gid() == "boundary-1")
    assert edge[:, 1] * (edge[:, 0] / 1000) ** 2 == pytest.approx(100, rel=0.03)


def test_a_map_does_not_interpolate_between_categories():
    ax = sweep.chart(beam(), kind="contour", x="grade", y="load", z="stress", at={"span": 1}, levels=["150 MPa"])
    x, y = points(ax, "150")
    assert y[x < 0.499] == pytest.approx(150) and y[x > 0.501] == pytest.approx(300)
    assert (x.min(), x.max()) == pytest.approx((-0.5, 1.5), abs=1e-3)


def test_panels_share_their_scales_and_log_axes_and_limits_are_obeyed():
    keys = {"panels": "grade", "at": {"load": 4e8}, "log": ["x", "y"], "limits": [{"y": "0.1 GPa", "label": "most"}]}
    first, second = sweep.chart(beam(), x="span", y="stress", **keys).figure.axes
    assert (first.get_title(), second.get_title()) == ("mild", "hard")
    assert (first.get_xscale(), second.get_yscale(), first.get_ylim()) == ("log", "log", second.get_ylim())
    assert points(second, "stress σ")[1] == pytest.approx(points(first, "stress σ")[1] / 2)
    assert points(second, "most, 100 MPa")[1] == pytest.approx(100)
    assert not overlaps(first.figure)


def test_curves_with_no_room_for_labels_get_marks_and_a_key():
    ds = beam()
    ds.stress[2:] = np.nan
    ax = sweep.chart(ds, x="span", y="stress", at=MILD | {"load": np.linspace(1e8, 2.1e8, 12)}, shade=[])
    assert all(f"{load} MPa" in words(ax.figure) for load in range(100, 211, 10))
    marks = [line.get_marker() for line in ax.lines if line.get_marker() != "none"]
    assert len(set(marks)) == len(marks) > 1
    assert not overlaps(ax.figure)


@pytest.mark.parametrize(("unit", "turn"), [("Hz", 1), ("rad/s", math.tau)])
def test_a_campbell_diagram_marks_the_crossings(unit, turn):
    speed = np.linspace(0, 100, 401)  # revolutions a second
    ds = xr.Dataset(
        {"f": ("speed", turn * np.sqrt(90**2 + 2 * speed**2), attrs("frequency", "f", unit, "Hz"))},
        {"speed": ("speed", math.tau * speed, attrs("speed", "ω", "rad/s", "rpm"))},
    )
    ax = sweep.chart(ds, kind="campbell", x="speed", y="f", orders=[1, 2, 3])
    for order in (2, 3):
        x, y = points(ax, f"{order}×")
        assert y == pytest.approx(order * x / 60)
        exact = 90 / math.sqrt(order**2 - 2)
        assert points(ax, f"crossings of {order}×").ravel() == pytest.approx([60 * exact, order * exact], rel=1e-5)
        assert f"{60 * exact:.0f}" in labels(ax)
    assert not any(line.get_label() == "crossings of 1×" for line in ax.lines)


def test_a_histogram_shows_fractions_of_all_the_samples():
    values = norm.ppf((np.arange(20_000) + 0.5) / 20_000, 0.05, 0.002)
    ds = xr.Dataset({"gap": ("sample", np.append(values, [np.nan] * 20_000), attrs("gap", "g", "m", "mm"))})
    ax = sweep.chart(ds, kind="histogram", x="gap", limits=[{"x": "48 mm"}])
    (bars,) = (patch.get_data() for patch in ax.patches if isinstance(patch, StepPatch))
    assert bars.values == pytest.approx(50 * np.diff(norm.cdf(bars.edges, 50, 2)), abs=0.01)
    assert "50 % of the points are undefined" in words(ax.figure)
    assert "7.93 % below 48 mm" in words(ax.figure).replace("\n", " ")


def test_a_profile_marks_its_peak():
    radius = np.linspace(0.1, 0.3, 201)
    stress = ("radius", -1e10 * (radius - 0.1) * (0.3 - radius), attrs("stress", "σ", "Pa", "MPa"))
    ds = xr.Dataset({"stress": stress}, {"radius": ("radius", radius, attrs("radius", "r", "m", "mm"))})
    ax = sweep.chart(ds, kind="profile", x="radius", y="stress")
    assert labels(ax)["-100"] == pytest.approx((200, -100), abs=15)
    assert ax.get_ylim()[1] >= 0


def test_a_section_is_to_scale():
    angle = np.radians(np.arange(361))
    length = attrs("length", "", "m", "mm")
    radius = 1 / np.hypot(np.cos(angle) / 0.08, np.sin(angle) / 0.12)
    ds = xr.Dataset(
        {"radius": ("angle", radius, length), "wall": ("angle", 0.004 + 0.002 * np.sin(angle) ** 2, length)},
        {"angle": ("angle", angle, attrs("angle", "θ", "rad", "deg"))},
    )
    ax = sweep.chart(ds, kind="section", x="angle", y="radius", z="wall")
    outer, inner = (line.get_xydata().max(axis=0) for line in ax.lines[:2])
    assert [*outer, *inner] == pytest.approx([82, 123, 78, 117], abs=1e-3)
    ax.figure.canvas.draw()
    across, up = ax.transData.transform([1, 1]) - ax.transData.transform([0, 0])
    assert across == pytest.approx(up)


def test_a_front_shows_the_designs_that_nothing_beats(tmp_path):
    inputs = {"inner_radius": "50 mm", "outer_radius": {"from": "60 mm", "to": "100 mm", "num": 9}}
    inputs |= {"inner_pressure": ["20 MPa", "10 MPa"], "material": "steel-4340"}
    best = {"lean": {"minimize": ["outer_radius", "max_tresca_stress"]}}
    study = sweep.Study("tube", inputs, outputs=[], best=best, charts=[{"kind": "front", "z": "inner_pressure"}])
    ax = sweep.chart(sweep.run(study, tmp_path / "cube.zarr"))
    x, y = points(ax, "front")
    assert ax.collections[0].get_array().tolist() == [10] * 9 and not overlaps(ax.figure)
    assert x == pytest.approx(np.linspace(60, 100, 9))
    assert y == pytest.approx(2 * 10 * x**2 / (x**2 - 50**2))


def test_grybos_chart_has_its_curves_boundaries_and_limits():
    study = tomllib.loads(files("sweep.configs").joinpath("drum.toml").read_text("utf-8"))
    grid = {"length_ratio": np.linspace(0.5, 10, 951), "thickness_ratio": np.linspace(0.002, 0.05, 481)}
    steel = {"young": 2e11, "poisson": 0.3, "yield_strength": 4e8}
    ds = sweep.evaluate("drum", **grid, **steel, outputs=["xi", "n", "elastic", "long_enough"])
    ax = sweep.chart(ds, **study["chart"][0])
    assert np.interp(2, *points(ax, "h/R = 0.02")) == pytest.approx(0.0365, abs=5e-5)
    assert points(ax, "elastic limit")[1] == pytest.approx(0.043, abs=0.001)  # the paper's value for this steel
    assert np.interp(9.8 * math.sqrt(0.02), *points(ax, "h/R = 0.02")) == pytest.approx(
        np.interp(9.8 * math.sqrt(0.02), *np.sort(points(ax, "short-drum line"))), rel=0.02
    )
    assert {"n = 3", "n = 4", "n = 5", "elastic limit", "short-drum line"} <= set(labels(ax))
    assert {f"boundary-{n}" for n in range(3, 10)} <= {line.get_gid() for line in ax.lines}
    assert not overlaps(ax.figure)
