"""Charts of stacks and statistics, of results that xarray has changed, and of cubes on disk."""

import itertools

import numpy as np
import pytest
import xarray as xr

import sweep
from sweep.charts import results
from sweep.charts.draw import draw_cube
from sweep.cube.reader import Reader
from sweep.cube.store import store_at
from tests.charts.support import attrs, overlaps, plain, points, words

TUBE = {"inner_radius": "50 mm", "inner_pressure": ["10 MPa", "30 MPa"], "material": "steel-4340"}
OUTER = {"from": "60 mm", "to": "100 mm", "num": 9}
CHART = {"name": "wall", "x": "outer_radius", "y": "max_tresca_stress", "by": "inner_pressure"}


def tresca(pressure, outer):
    return 2 * pressure * outer**2 / (outer**2 - 50**2)


def stack(edges, widths):
    position = np.linspace(0, 1, 1001)
    radius = edges[0] + position * (edges[-1] - edges[0])
    part = np.minimum(np.searchsorted(edges, radius, "right"), len(widths)) - 1
    names = " ".join(f"ring-{k}" for k in range(len(widths)))
    variables = {
        "radius": (radius, attrs("radius", "r", "m", "mm")),
        "local_width": (np.array(widths)[part], attrs("width", "h", "m", "mm")),
        "part": (part, {"long_name": "part", "flag_meanings": names}),
        "radial_stress": (-1e8 * position, attrs("radial stress", "σ_r", "Pa", "MPa")),
        "hoop_stress": (1e8 * (1 + part), attrs("hoop stress", "σ_θ", "Pa", "MPa")),
    }
    return xr.Dataset({name: ("position", *pair) for name, pair in variables.items()}, {"position": position})


def test_a_stack_is_to_scale_and_over_its_stresses():
    ax = sweep.chart(stack([0.05, 0.09, 0.27, 0.3], [0.06, 0.02, 0.04]), kind="stack")
    (section,) = ax.child_axes
    assert not overlaps(ax.figure)
    boxes = [part.get_paths()[0].get_extents().extents for part in section.collections]
    assert np.array(boxes) == pytest.approx(
        np.array([[50, -30, 90, 30], [90, -10, 270, 10], [270, -20, 300, 20]]), abs=0.13
    )
    across, up = section.transData.transform([1, 1]) - section.transData.transform([0, 0])
    assert across == pytest.approx(up, rel=1e-6)
    assert section.transData.transform([90, 0])[0] == pytest.approx(ax.transData.transform([90, 0])[0])
    assert section.bbox.y1 <= ax.figure.bbox.y1
    with pytest.raises(sweep.InputError, match=r"needs position = .* local_width"):
        sweep.chart(stack([0, 1], [1]).drop_vars("part"), kind="stack")


def test_every_part_of_a_stack_is_named_or_said_to_be_missing():
    ax = sweep.chart(stack(np.geomspace(0.01, 0.1, 51), [0.2] * 50), kind="stack")
    names = [text for text in ax.child_axes[0].texts if text.get_text().startswith("ring-")]
    boxes = [name.get_window_extent() for name in names]
    assert len(names) == 50 and all(a.x1 <= b.x0 + 1 for a, b in itertools.pairwise(boxes))
    assert "the greatest width is 200 mm" in words(ax.figure)
    assert "no position lies in ring-1" in words(
        sweep.chart(stack([0, 0.05003, 0.05004, 0.1], [0.01] * 3), kind="stack").figure
    )


def test_sobols_indices_get_their_chart_by_themselves():
    indices = {"first": [0.5, 0.3], "total": [0.7, 0.4]}
    variables = {
        f"margin_{index}{end}": ("factor", np.add(values, shift), {"statistic": "margin"})
        for index, values in indices.items()
        for end, shift in (("", 0), ("_low", -0.02), ("_high", 0.03))
    }
    ds = xr.Dataset(variables, {"factor": ["strength", "speed"]})
    ax = sweep.chart(ds)
    assert [bar.get_height() for bar in ax.patches] == [0.5, 0.3, 0.7, 0.4]
    assert [tick.get_text() for tick in ax.get_xticklabels()] == ["strength", "speed"]
    assert ax.collections[1].get_segments()[0][:, 1] == pytest.approx([0.68, 0.73])
    assert not overlaps(ax.figure)
    assert [bar.get_height() for bar in sweep.chart(ds, y="margin_total").patches] == [0.7, 0.4]
    with pytest.raises(sweep.InputError, match="sensitivity = true"):
        sweep.chart(ds.drop_vars(list(variables)), kind="sensitivity")


def test_a_mean_is_drawn_with_its_interval():
    x, unit = np.linspace(1, 2, 20), attrs("load", "", "Pa", "MPa", statistic="load")
    ds = xr.Dataset({f"load_{end}": ("x", x * k, unit) for end, k in (("mean", 2e6), ("low", 1e6), ("high", 4e6))})
    ax = sweep.chart(ds.assign_coords(x=x), x="x", y="load_mean")
    assert ax.collections[0].get_paths()[0].get_extents().extents == pytest.approx([1, 1, 2, 8])
    assert ax.get_ylim()[1] >= 8 and "95 % interval" in words(ax.figure)


@pytest.fixture(scope="module")
def tube():
    return sweep.evaluate("tube", **TUBE, outer_radius=OUTER, outputs=["max_tresca_stress", "elastic"])


@pytest.mark.parametrize(
    ("change", "at", "pressure"),
    [
        (lambda ds, _: ds.mean("inner_pressure"), {}, 20),
        (lambda ds, _: ds.interp(inner_pressure=15e6), {}, 15),
        (lambda ds, _: xr.concat([ds, ds.isel(inner_pressure=[1, 0])], "run"), {"run": 1, "inner_pressure": 3e7}, 30),
        (
            lambda ds, path: ds.to_zarr(path, consolidated=False) and xr.open_zarr(path, consolidated=False),
            {"inner_pressure": 1e7},
            10,
        ),
    ],
    ids=["mean", "interp", "concat", "to_zarr"],
)
@pytest.mark.filterwarnings("ignore")
def test_a_result_still_charts_after_xarray(tube, tmp_path, change, at, pressure):
    ax = sweep.chart(change(tube, tmp_path / "copy.zarr"), x="outer_radius", y="max_tresca_stress", at=at)
    x, y = ax.lines[0].get_xydata().T
    assert y == pytest.approx(tresca(pressure, x)) and ax.get_ylabel().endswith("(MPa)")


def test_no_stale_unit_or_label_is_applied(tube):
    ds = tube.assign(
        ratio=tube.max_tresca_stress / 1e7, held=tube.elastic.where(tube.inner_pressure < 2e7, 0).mean("inner_pressure")
    )
    with pytest.warns(sweep.SweepWarning, match="its unit is unknown"):
        ax = sweep.chart(ds, x="outer_radius", y="ratio", at={"inner_pressure": 1e7})
    x, y = points(ax, "ratio")
    assert y == pytest.approx(tresca(1, x)) and "Pa" not in ax.get_ylabel()
    ax = sweep.chart(ds, x="outer_radius", y="held", shade=[])
    assert points(ax, "held")[1] == pytest.approx(0.5) and "yes" not in words(ax.figure)


def test_a_unit_that_is_only_assumed_is_said_to_be_on_the_chart(tube):
    ds = tube.assign_coords(inner_radius=tube.inner_radius * 2)
    with pytest.warns(sweep.SweepWarning, match="'inner_radius' was changed"):
        ax = sweep.chart(ds, x="outer_radius", y="max_tresca_stress", by="inner_pressure")
    assert "'inner_radius' was changed" in words(ax.figure)


def test_a_difference_of_temperatures_has_no_offset():
    heating = attrs("heating", "T", "K", "Δ°C", units_metadata="temperature: difference")
    ds = xr.Dataset({"gap": ("heating", [1.0, 2.0, 3.0])}, {"heating": ("heating", [0.0, 40.0, 80.0], heating)})
    ax = sweep.chart(ds, x="heating", y="gap", limits=[{"x": "40 °C", "label": "hot"}])
    assert points(ax, "gap")[0] == pytest.approx([0, 40, 80])
    assert [line.get_xdata()[0] for line in ax.lines if plain(line.get_label()).startswith("hot")] == [40]


def stored(folder, outer=OUTER, **keys):
    inputs = TUBE | {"outer_radius": outer, "material": ["steel-4340", "aluminium-7075-t6"]}
    study = sweep.Study("tube", inputs, outputs=["max_tresca_stress", "elastic"], storage={"chunk_points": 4}, **keys)
    return sweep.run(study, folder / "cube.zarr", overwrite=True), Reader(store_at(folder / "cube.zarr"))


def test_a_cube_read_without_xarray_gives_the_same_slices(tmp_path):
    ds, reader = stored(tmp_path)
    direct, through = results.of_cube(reader), results.of_dataset(ds)
    assert direct.catalog.variables.keys() == through.catalog.variables.keys()
    axes = ["outer_radius", "material", "inner_pressure"]
    for radii in (range(2, 8), np.array([8, 0, 5, 4])):
        for others in (1, range(2), np.array([1, 0])):
            picks = {"outer_radius": radii, "material": others, "inner_pressure": others}
            for name, variable in direct.catalog.variables.items():
                twin = through.catalog.variables[name]
                assert (variable.given, variable.labels) == (twin.given, twin.labels)
                np.testing.assert_array_equal(direct.read(variable, picks, axes), through.read(twin, picks, axes))


def test_a_rerun_redraws_only_what_has_changed(tmp_path):
    def drawn(reader, tables, **keys):
        return [path.name for path, new in draw_cube(reader, tmp_path / "charts", tables, **keys) if new]

    first = CHART | {"shade": []}
    tables, (_, reader) = [first, first | {"name": "other"}], stored(tmp_path)
    assert drawn(reader, tables) == ["wall.png", "other.png"]
    assert drawn(reader, tables) == []
    tables[1] |= {"title": "New"}
    assert drawn(reader, tables) == ["other.png"]
    (tmp_path / "charts/wall.png").write_bytes(b"spoilt")
    assert drawn(reader, tables) == ["wall.png"]
    assert drawn(reader, [first | {"formats": ["png", "svg"]}]) == ["wall.svg"]
    assert drawn(reader, [first], afresh=True) == ["wall.png"]
    assert drawn(stored(tmp_path, OUTER | {"to": "110 mm"})[1], [first]) == ["wall.png"]


def test_a_change_of_display_units_redraws_the_chart(tmp_path):
    def drawn(**keys):
        study = sweep.Study("tube", TUBE | {"outer_radius": OUTER}, outputs=["max_tresca_stress"], **keys)
        sweep.run(study, tmp_path / "cube.zarr")
        ((path, _),) = draw_cube(Reader(store_at(tmp_path / "cube.zarr")), tmp_path, [CHART], ["svg"])
        return path.read_text("utf-8")

    assert "(MPa)" in drawn() and "(ksi)" in drawn(units={"max_tresca_stress": "ksi"})


def test_the_footers_of_winners_and_statistics_have_what_they_rest_on():
    inputs = TUBE | {"outer_radius": OUTER, "position": 0.25}
    best = {"thin": {"minimize": "outer_radius", "where": "elastic", "over": "outer_radius"}}
    ds = sweep.evaluate("tube", **inputs, outputs=["displacement"], best=best)
    footer = words(sweep.chart(ds, x="inner_pressure", y="thin_outer_radius").figure)
    assert "steel-4340" in footer and "= 0.25" not in footer
    inputs |= {"inner_pressure": {"uniform": ["10 MPa", "30 MPa"]}}
    statistics = {"stress": {"of": "max_tresca_stress"}}
    ds = sweep.evaluate("tube", **inputs, outputs=["displacement"], sample={"num": 16}, statistics=statistics)
    footer = words(sweep.chart(ds, x="outer_radius", y="stress_mean").figure)
    assert "a = 50 mm" in footer and "steel-4340" not in footer
