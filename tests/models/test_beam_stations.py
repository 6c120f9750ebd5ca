"""A table of stations on its way through the product."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import sweep
from sweep.compile import jit
from tests.support import assert_same_values, refused, succeeds, written

pytestmark = [pytest.mark.usefixtures("here"), pytest.mark.filterwarnings("error::sweep.SweepWarning")]

SI = {
    "position": [0, 0.4, 1],
    "twist": [np.pi / 6, np.pi / 18, 0],
    "mass_per_length": [3, 2, 1],
    "flap_stiffness": [3e3, 2e3, 1e3],
    "edge_stiffness": [9e3, 8e3, 7e3],
}
CSV = """\
position [%],twist [deg],mass_per_length [g/mm],flap_stiffness (kNm^2),edge_stiffness [N·m²]
0,30,3,3,9000
40,10,2,2,8000
100,0,1,1,7000
"""
RECTANGLES = {"position": [0, 1], "width [mm]": [60, 60], "depth [mm]": [12, 4]}
STUDY = """\
model = "beam"
stations = "blade.csv"
outputs = ["frequency", "resonance_margin", "mass"]

[inputs]
length = "1 m"
mode = [1, 2]
speed = { from = "100 rpm", to = "900 rpm", num = 9 }

[storage]
chunk_points = 4
"""


def frequency(stations=SI, **inputs):
    return sweep.evaluate("beam", stations=stations, outputs=["frequency"], **{"length": 1} | inputs).frequency


def without(columns, name):
    return {key: column for key, column in columns.items() if key != name}


def test_every_form_of_a_table_gives_the_same_blade():
    frame = pd.read_csv(written("blade.csv", CSV))
    frame.to_excel("blade.xlsx", index=False)
    expected = float(frequency(speed=50))
    for stations in ("blade.csv", Path("blade.xlsx"), frame, frame.to_dict("list")):
        assert float(frequency(stations, speed=50)) == pytest.approx(expected, rel=1e-9)
    shown = succeeds("eval", "beam", "stations=blade.xlsx", "length=1m", "speed=50rad/s")
    assert float(re.search(r" frequency +(\S+)", shown)[1]) == pytest.approx(expected, rel=1e-5)


def test_another_table_costs_no_compilation():
    frequency()
    compiled = set(jit._compiled)
    x = np.linspace(0, 1, 1000)
    frequency({name: np.interp(x, SI["position"], column) for name, column in without(SI, "twist").items()})
    assert set(jit._compiled) == compiled


@pytest.mark.parametrize(
    ("stations", "words"),
    [
        (SI | {"position": [0, 0.6, 0.5]}, "row 3: 'position' must rise"),
        (SI | {"position": [0, 0, 1]}, "row 2: .* for a step, put the two stations a little apart"),
        (SI | {"position": [0, 5, 10]}, "'position': row 2: must be ≥ 0 and ≤ 1"),
        (SI | {"position": [0.1, 0.5, 1]}, "first row's 'position' must be 0"),
        (SI | {"position": [0, 0.5, 0.9]}, "last row's 'position' must be 1"),
        (SI | {"flap_stiffness": [1, 1, 0]}, "'flap_stiffness': row 3: must be > 0"),
        (SI | {"mass_per_length": [1, np.nan, 1]}, "'mass_per_length': row 2: the cell is empty"),
        (SI | {"twsit": [0, 0, 0]}, "did you mean 'twist'"),
        (SI | {"width": [0.1] * 3, "depth": [0.01] * 3}, "'mass_per_length' and 'width' cannot be given together"),
        (without(SI, "edge_stiffness"), "no column 'edge_stiffness',"),
        (RECTANGLES, "'material'"),
    ],
)
def test_a_bad_table_is_refused_by_its_row_or_column(stations, words):
    with pytest.raises(sweep.InputError, match=words):
        sweep.evaluate("beam", stations=stations, length=1)


def test_a_column_is_no_input_and_a_rounded_tip_is_the_tip():
    with pytest.raises(sweep.InputError, match="twist: is a column of the stations"):
        frequency(twist=0.1)
    with pytest.raises(sweep.InputError, match="no column 'depth',"):
        frequency(without(RECTANGLES, "depth [mm]"), material="steel-4340")
    assert_allclose(frequency(SI | {"position": [0, 0.4, 1 + 1e-15]}), frequency(), rtol=1e-9)


def test_a_run_resumes_with_its_own_table_alone_and_exports():
    written("blade.csv", CSV)
    succeeds("run", written("blade.toml", STUDY))
    whole = sweep.open("blade.zarr").load()
    assert_allclose(whole.frequency, frequency(mode=[1, 2], speed=whole.speed.values), rtol=1e-9)
    next(Path("blade.zarr/_sweep/done").glob("*/*")).unlink()
    written("blade.csv", CSV.replace("8000", "8001"))
    assert "stations" in refused("run", "blade.toml")
    written("blade.csv", "# the same blade\n" + CSV)
    succeeds("run", "blade.toml")
    assert_same_values(sweep.open("blade.zarr"), whole)
    Path("blade.csv").unlink()
    succeeds("export", "blade.zarr", "out.csv")
    succeeds("export", "blade.zarr", "out.nc")
    assert_allclose(pd.read_csv("out.csv")["frequency [Hz]"], whole.frequency.values.ravel())
    assert_allclose(xr.load_dataset("out.nc").frequency, whole.frequency)


def test_a_run_counts_what_cannot_be_resolved():
    written("blade.csv", CSV)
    summary = succeeds("run", written("blade.toml", STUDY.replace('"900 rpm", num = 9', '"1e8 rpm", num = 2')))
    assert "the mode cannot be resolved" in summary and int(sweep.open("blade.zarr").frequency.isnull().sum()) == 2


def test_draws_and_ties():
    """At rest, a frequency goes as the root of the stiffness over the mass."""
    inputs = {"length": 1, "mass_factor": {"uniform": [0.9, 1.1]}, "flap_factor": {"normal": [1, 0.05]}}
    keys = {"sample": {"num": 64, "seed": 1}, "formulas": {"edge_factor": "flap_factor"}}
    drawn = sweep.evaluate("beam", stations=SI, outputs=["frequency"], **inputs, **keys)
    assert_allclose(drawn.frequency, frequency() * np.sqrt(drawn.flap_factor / drawn.mass_factor), rtol=1e-7)


def test_a_search_finds_the_longest_blade_with_a_margin():
    best = {"longest": {"maximize": "length", "where": "resonance_margin >= 0.2", "refine": True}}
    inputs = {"length": {"from": 0.5, "to": 2, "num": 7}, "speed": "300 rpm", "order": 3}
    length = float(sweep.evaluate("beam", stations=SI, outputs=[], best=best, **inputs).longest)
    assert float(frequency(length=length, speed="300 rpm")) == pytest.approx(1.2 * 15, rel=1e-5)


def test_the_ready_studies_bring_their_tables():
    for name in ("beam", "blade-margins"):
        succeeds("init", name)
        assert "frequency" in repr(sweep.Study.from_file(f"{name}.toml"))
