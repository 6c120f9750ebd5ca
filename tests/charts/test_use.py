"""Choosing a slice, refusing bad keys, and writing files."""

import json
import logging
import re
import subprocess
import sys
from importlib.resources import files

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure

import sweep
from sweep.charts import check_charts, draw_charts
from sweep.study.build import problem_of
from tests.charts.support import beam, labels, overlaps, points, words

CURVE = {"x": "span", "y": "stress", "at": {"grade": "mild", "load": "200 MPa"}}
READY = sorted(entry.name for entry in files("sweep.configs").iterdir() if entry.name.endswith(".toml"))


def test_at_takes_the_nearest_grid_value_and_says_which(caplog):
    with caplog.at_level(logging.INFO, "sweep"):
        ax = sweep.chart(beam(), x="span", y="stress", at={"grade": "Hard", "load": "0.2036 GPa"})
    assert points(ax, "stress σ")[1][-1] == pytest.approx(205 / 2)
    assert "p = 205 MPa; grade: hard" in words(ax.figure)
    assert "load = 205 MPa" in caplog.text


def test_a_value_beyond_the_grid_draws_a_warning():
    with pytest.warns(sweep.SweepWarning, match="outside the study's 100 MPa to 400 MPa"):
        sweep.chart(beam(), **CURVE | {"at": {"grade": "mild", "load": 200}})


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"at": {"load": 2e8}}, "'grade' (mild, hard)"),
        ({"at": {"grade": "mild"}}, "'load' (61 values from 100 MPa to 400 MPa)"),
        ({"at": {"grade": "mlid", "load": 2e8}}, "did you mean 'mild'"),
        ({"at": {"grade": "mild", "load": "2 mm"}}, "at.load"),
        ({"at": {"stress": 1}}, "not an axis"),
        ({"y": "stres"}, "did you mean 'stress'"),
        ({"y": ["stress", "band"]}, "different units"),
        ({"kind": "contuor"}, "did you mean 'contour'"),
        ({"kind": "contour"}, "needs 'z'"),
        ({"kind": "campbell"}, "a speed as x"),
        ({"kind": "front"}, "several objectives"),
        ({"tilte": "a"}, "did you mean 'title'"),
        ({"levels": [1]}, "is for contour, map"),
        ({"shade": "stress"}, "not a flag"),
        ({"x_range": ["1 m", "1 mm"]}, "the lower first"),
        ({"log": "y", "y_range": [0, 1]}, "above zero"),
        ({"limits": [{"x": 1, "y": 2}]}, "exactly one"),
        ({"formats": ["gif"]}, "png, svg, pdf"),
        *(({"name": name}, "becomes a file name") for name in ("../up", "/root", "a/b", "a\\b", "..", "", "a\n")),
    ],
)
def test_bad_keys_are_refused_before_anything_is_written(tmp_path, keys, message):
    with pytest.raises(sweep.InputError, match=re.escape(message)):
        draw_charts(beam(), tmp_path / "charts", [CURVE, CURVE | keys])
    assert not list(tmp_path.iterdir())


def test_two_charts_may_not_share_a_file(tmp_path):
    with pytest.raises(sweep.InputError, match="two charts"):
        draw_charts(beam(), tmp_path, [CURVE | {"name": "a"}, CURVE | {"name": "A"}])


def test_a_bad_chart_stops_the_run_before_it_starts(tmp_path):
    inputs = {"length_ratio": [1, 2], "thickness_ratio": [0.01, 0.02], "poisson": 0.3}
    study = sweep.Study("drum", inputs, outputs=["xi"], charts=[{"x": "length_ratio", "y": "xi"}])
    with pytest.raises(sweep.InputError, match=re.escape("'thickness_ratio' (0.01, 0.02)")):
        sweep.run(study, tmp_path / "cube.zarr")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", READY)
def test_a_ready_study_has_valid_titled_charts(name):
    problem = problem_of(sweep.Study.from_file(files("sweep.configs") / name))
    check_charts(problem)
    assert problem.charts and all(chart["title"] for chart in problem.charts)


def test_a_stored_chart_is_drawn_on_the_callers_axes_with_changes():
    ds = beam().assign_attrs(charts=json.dumps([CURVE | {"name": "mine"}]))
    ax = Figure().add_subplot()
    assert sweep.chart(ds, "mine", ax=ax, at={"grade": "hard", "load": 4e8}) is ax
    assert points(ax, "stress σ")[1][-1] == pytest.approx(200)
    with pytest.raises(sweep.InputError, match="did you mean 'mine'"):
        sweep.chart(ds, "mien")


def test_files_have_the_same_bytes_whatever_the_users_settings(tmp_path, monkeypatch):
    table, before = CURVE | {"name": "a", "formats": ["png", "svg", "pdf"]}, dict(matplotlib.rcParams.copy())
    first = draw_charts(beam(), tmp_path / "first", [table])
    assert dict(matplotlib.rcParams.copy()) == before
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "12345")
    with matplotlib.rc_context({"font.size": 20, "axes.facecolor": "red", "savefig.bbox": "tight"}):
        second = draw_charts(beam(), tmp_path / "second", [table])
    assert [path.read_bytes()[:4] for path in first] == [b"\x89PNG", b"<?xm", b"%PDF"]
    assert [path.read_bytes() for path in first] == [path.read_bytes() for path in second]


def test_importing_loads_no_matplotlib():
    code = "import sys, sweep.charts; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_link_is_not_written_through(tmp_path):
    (kept := tmp_path / "kept").write_text("mine")
    (tmp_path / "a.svg").symlink_to(kept)
    draw_charts(beam(), tmp_path, [CURVE | {"name": "a"}], ["svg"])
    assert kept.read_text() == "mine"


@pytest.mark.parametrize("odd", [r"$\frac{ 5% $", "_a $1 & <b>", "a\\"])
def test_users_text_is_taken_literally(odd):
    ds = beam().assign_coords(grade=[odd, "hard"])
    ds.stress.attrs |= {"long_name": odd, "symbol": "σ_max"}
    keys = {"by": "grade", "title": odd, "limits": [{"x": 0.5, "label": odd}], "at": {"load": 2e8}}
    ax = sweep.chart(ds, x="span", y="stress", **keys)
    assert not overlaps(ax.figure)
    assert {odd, f"{odd}, 500 mm"} <= set(labels(ax))


@pytest.mark.parametrize("value", [np.nan, np.inf, 0.0, -3.0])
@pytest.mark.parametrize("keys", [CURVE, {"kind": "map", "x": "span", "y": "load", "z": "stress", "panels": "grade"}])
def test_a_result_with_one_value_throughout_still_draws(value, keys):
    ds = beam()
    ds.stress[:] = value
    figure = sweep.chart(ds, **keys, log="y").figure
    assert not overlaps(figure)
    assert np.isfinite(value) != bool(re.search("defined|infinite", words(figure)))
