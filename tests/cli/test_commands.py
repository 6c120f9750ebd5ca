"""The commands, as a user meets them."""

import json
import math
import os
import pty
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import sweep
from sweep.model import registry
from sweep.study.build import problem_of
from tests.support import DRUMS, SWEEP, command, refused, succeeds, written

pytestmark = pytest.mark.usefixtures("here")

DRUM = ["radius=250 mm", "length=1", "m", "thickness=2.5mm", "material=steel-4340"]


def test_help_imports_no_heavy_library():
    done = subprocess.run([sys.executable, "-X", "importtime", *SWEEP[1:], "--help"], capture_output=True, text=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0 and "handbook" in done.stdout and "sweep.cli" in imported
    assert not imported & {"numba", "dask", "xarray", "pint", "matplotlib", "numpy"}


def test_eval_prints_si_as_json_and_display_units_as_text():
    found = json.loads(succeeds("eval", "drum", "--json", *DRUM, "speed=50Hz"))
    assert found["hoop_stress"] == pytest.approx(7850 * (100 * math.pi * 0.25) ** 2, rel=1e-14)
    assert found["n"] == 4 and found["elastic"] is True
    lines = succeeds("eval", "drum", *DRUM, "--outputs", "mass,yield_speed").splitlines()
    assert lines[0].split()[:3] == ["mass", f"{2 * math.pi * 0.25 * 0.0025 * 7850:.6g}", "kg"]
    assert lines[1].split()[:3] == ["yield_speed", f"{(710e6 / 7850) ** 0.5 / 0.25 * 30 / math.pi:.6g}", "rpm"]


def test_eval_says_why_a_value_is_undefined_in_strict_json():
    outcome = command("eval", "tube", "inner_radius=2", "outer_radius=1", "inner_pressure=1MPa", "--json")
    found = json.loads(outcome.out, parse_constant=pytest.fail)
    assert outcome.code == 0 and found["max_mises_stress"] is None and "Undefined" in outcome.err


@pytest.mark.parametrize(
    ("words", "named"),
    [
        (["eval", "durm"], "did you mean 'drum'"),
        (["eval", "drum", "radius"], "NAME=VALUE"),
        (["eval", "drum", *DRUM, "radius=1"], "twice"),
        (["eval", "drum", *DRUM, "sped=1"], "did you mean 'speed'"),
        (["eval", "drum", *DRUM, "speed=3 mm"], "speed"),
        (["models", "dsic"], "did you mean 'disc'"),
        (["init", "../drum"], "no ready study"),
        (["run", "absent.toml"], "absent.toml"),
        (["run", "drums.toml", "--overwirte"], "did you mean '--overwrite'"),
        (["run", "drums.toml", "--workers", "0"], "workers"),
        (["run", "drums.toml", "-o", "ftp://nowhere/cube"], "s3://"),
        (["info", "absent.zarr"], "no cube"),
        (["info", "."], "not a rotorsweep cube"),
        (["chart", "drums.toml"], "not a cube"),
    ],
)
def test_bad_input_exits_2_and_names_the_mend(words, named):
    written("drums.toml", DRUMS)
    assert named in refused(*words) and os.listdir() == ["drums.toml"]


def test_models_lists_every_model_with_a_ready_study():
    listing = succeeds("models")
    assert "steel-4340" in listing and "Tsai and Hahn" in listing
    for name in registry.installed():
        assert name in listing and "Source:" in succeeds("models", name)
        succeeds("init", name)
        assert problem_of(sweep.Study.from_file(f"{name}.toml")).model.name == name
    assert "Design to limit_speed" in " ".join(succeeds("models", "drum").split())


def test_init_overwrites_nothing():
    written("drum.toml", "mine")
    assert "exists" in refused("init", "drum") and Path("drum.toml").read_text() == "mine"


def test_the_summary_counts_what_is_undefined_or_outside_the_theory():
    study = DRUMS.replace('radius = "250 mm"', 'radius = ["250 mm", "1 m"]')
    summary = succeeds("run", written("drums.toml", study))
    ds = sweep.open("drums.zarr")
    yielded = int((ds.critical_speed > ds.yield_speed).sum())
    assert f"Outside the theory at {yielded} points" in summary and "Cube: drums.zarr" in summary
    row = next(line.split() for line in summary.splitlines() if line.split()[:1] == ["critical_speed"])
    ends = [float(ds.critical_speed.min()), float(ds.critical_speed.max())]
    np.testing.assert_allclose(np.array(row[1:3], float) * math.pi / 30, ends, rtol=1e-5)
    assert summary.split("\n\n")[1] in succeeds("info", "drums.zarr")

    tubes = "[inputs]\ninner_radius = [1, 3]\nouter_radius = [2, 4]\ninner_pressure = [1e6, 2e6, 3e6]"
    assert "Undefined at 3 points (25%)" in succeeds("run", written("tubes.toml", 'model = "tube"\n' + tubes))


def test_a_sample_is_summarised_by_mean_spread_and_shares():
    study = """
model = "drum"
outputs = ["mass", "heavy"]
[inputs]
radius = 1
thickness = 0.01
density = 1000
length = { uniform = ["1 m", "3 m"] }
[formulas]
heavy = "length > 2.5 m"
[sample]
method = "sobol"
num = 4096
seed = 1
[storage]
chunk_points = 500
"""
    rows = {line.split()[0]: line.split() for line in succeeds("run", written("s.toml", study)).splitlines() if line}
    assert np.array(rows["mass"][3:5], float) == pytest.approx(np.array([2, 3**-0.5]) * 20 * math.pi, rel=1e-3)
    assert rows["heavy"][-1] == "25%"


def test_winners_are_printed_in_display_units():
    study = """
model = "drum"
outputs = []
[inputs]
speed = ["3000 rpm", "1e6 rpm"]
thickness = { from = "1 mm", to = "5 mm", step = "1 mm" }
material = ["steel-4340", "aluminium-7075-t6"]
radius = "250 mm"
length = "1 m"
[best.lightest]
minimize = "mass"
where = "yield_speed >= speed"
over = ["thickness", "material"]
"""
    summary = succeeds("run", written("best.toml", study))
    row = next(line.split() for line in summary.splitlines() if line.split()[:1] == ["3000"])
    assert row[:4] == ["3000", f"{2 * math.pi * 0.25e-3 * 2810:.6g}", "1", "aluminium-7075-t6"]
    assert "Nothing is feasible in 1 of 2" in summary and "edge of the swept range of thickness" in summary


def test_progress_is_a_bar_on_a_terminal_and_plain_lines_elsewhere():
    plain = command("run", written("drums.toml", DRUMS)).err
    assert "100%" in plain and "points/s" in plain and "left" in plain and "\r" not in plain
    ours, theirs = pty.openpty()
    subprocess.run([*SWEEP, "run", "drums.toml", "--overwrite"], stderr=theirs, stdout=subprocess.DEVNULL, check=True)
    shown = os.read(ours, 1 << 16).decode()
    os.close(ours)
    os.close(theirs)
    assert "\r[####" in shown and "points/s" in shown


def test_a_title_cannot_steer_the_terminal():
    assert "\x1b" not in succeeds("run", written("drums.toml", 'title = "a\\u001b[2Jb"\n' + DRUMS))


def test_chart_draws_another_studys_charts_from_the_cube():
    succeeds("run", written("drums.toml", DRUMS))
    assert "no [[chart]]" in refused("chart", "drums.zarr")
    chart = '[[chart]]\nname = "xi"\nx = "length_ratio"\ny = "xi"\nby = "material"\nat = { thickness_ratio = 0.02 }'
    succeeds("chart", "drums.zarr", "--study", written("more.toml", DRUMS + chart), "--format", "svg")
    assert "steel-4340" in Path("drums-charts/xi.svg").read_text(encoding="utf-8")
