"""Exports, read back by other libraries."""

import csv
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xarray as xr

import sweep
from sweep.exports import table
from tests.support import DRUMS, assert_same_values, refused, succeeds, written

pytestmark = pytest.mark.usefixtures("here")

READERS = {"csv": pd.read_csv, "xlsx": partial(pd.read_excel, engine="openpyxl"), "parquet": pd.read_parquet}
TUBES = """\
model = "tube"
outputs = ["hoop_stress"]
[inputs]
inner_radius = ["30 mm", "70 mm", "110 mm"]
outer_radius = { from = "100 mm", to = "200 mm", step = "10 mm" }
inner_pressure = ["1 MPa", "50 MPa"]
position = 0
[units]
hoop_stress = "MPa"
[storage]
chunk_points = 7
"""


@pytest.mark.parametrize("cells", [20, 90, 10**6])
@pytest.mark.parametrize("form", READERS)
def test_each_row_is_one_design_in_the_units_of_its_header(form, cells, monkeypatch):
    monkeypatch.setattr(table, "_BLOCK_CELLS", cells)
    sweep.run(written("tubes.toml", TUBES))
    succeeds("export", "tubes.zarr", f"out.{form}")
    rows = READERS[form](f"out.{form}")
    a, b, p = (rows[name] for name in ("inner_radius [mm]", "outer_radius [mm]", "inner_pressure [MPa]"))
    assert list(zip(a, b, p, strict=True)) == [
        (i, o, q) for i in (30, 70, 110) for o in range(100, 201, 10) for q in (1, 50)
    ]
    thick = abs(b - a) > 1
    expected = (p * (b**2 + a**2) / (b**2 - a**2)).where(b > a)
    np.testing.assert_allclose(rows["hoop_stress [MPa]"][thick], expected[thick], rtol=1e-12)


def test_a_selection_takes_nearest_values_and_ranges():
    sweep.run(written("tubes.toml", TUBES))
    at = ["--at", "inner_radius=2.8 in", "--at", "outer_radius=0.12 m..140 mm", "--at", "inner_pressure=500 bar"]
    assert "inner_radius = 70 mm" in succeeds("export", "tubes.zarr", "out.csv", "--si", *at)
    rows = pd.read_csv("out.csv")
    np.testing.assert_allclose(rows.iloc[:, :3], [[0.07, outer, 5e7] for outer in (0.12, 0.13, 0.14)])
    assert rows["hoop_stress [Pa]"][2] == pytest.approx(5e7 * 5 / 3)
    assert "outside" in refused("export", "tubes.zarr", "other.csv", "--at", "inner_radius=70")
    assert "did you mean 'inner_radius'" in refused("export", "tubes.zarr", "other.csv", "--at", "iner_radius=70")


def test_kinds_survive_and_netcdf_holds_the_cube():
    ds = sweep.run(written("drums.toml", DRUMS + '[best.fast]\nmaximize = "critical_speed"\nover = ["material"]'))
    sweep.export("drums.zarr", "out.parquet")
    rows = pd.read_parquet("out.parquet")
    assert (rows.n.dtype, rows.elastic.dtype) == (np.int64, bool) and set(rows.material) == set(ds.material.values)
    sweep.export("drums.zarr", "out.nc")
    with xr.open_dataset("out.nc") as stored:
        assert_same_values(stored, ds)
        assert stored.critical_speed.units == "rad/s"
    sweep.export(ds, "best.csv", best="fast", si=True)
    best = pd.read_csv("best.csv")
    np.testing.assert_allclose(best["fast [rad/s]"], ds.critical_speed.max("material").values.ravel(), rtol=1e-14)
    assert best.fast_material.tolist() == ds.critical_speed.compute().idxmax("material").values.ravel().tolist()


def test_a_front_is_written_without_its_padding():
    front = '[best.f]\nminimize = "thickness_ratio"\nmaximize = "xi"\nwhere = "elastic"\nover = ["thickness_ratio"]'
    ds = sweep.run(written("drums.toml", DRUMS + front))
    sweep.export(ds, "front.csv", best="f")
    assert len(pd.read_csv("front.csv")) == ds.elastic.sum().compute() < ds.f_xi.size


def test_labels_stay_text_in_a_spreadsheet():
    labels = ["=1+1", "+cmd", "-2", "@SUM(A1)", 'Żuraw, "B"', "007"]
    with open("d.csv", "w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([["label", "length_ratio"], *([label, 2] for label in labels)])
    inputs = {"thickness_ratio": 0.02, "poisson": 0.3}
    ds = sweep.run(sweep.Study("drum", inputs, cases="d.csv", outputs=["xi"]), "d.zarr")
    for form in ("xlsx", "csv", "parquet"):
        sweep.export(ds, f"out.{form}")
    cells = [row[0] for row in openpyxl.load_workbook("out.xlsx").active.iter_rows(min_row=2)]
    assert [(cell.value, cell.data_type) for cell in cells] == [(label, "s") for label in labels]
    assert pd.read_csv("out.csv", dtype=str).case.tolist() == ["'" + label for label in labels[:4]] + labels[4:]
    assert pd.read_parquet("out.parquet").case.tolist() == labels


def test_a_table_too_large_or_a_file_in_the_way_is_refused():
    ds = xr.Dataset({"y": (("a", "b"), np.zeros((1025, 1024)))})
    with pytest.raises(sweep.InputError, match=r"1,049,600 rows.*--at"):
        sweep.export(ds, "out.xlsx")
    sweep.run(written("tubes.toml", TUBES))
    assert "--overwrite" in refused("export", "tubes.zarr", written("mine.csv", "keep"))
    assert ".parquet" in refused("export", "tubes.zarr", "out.txt")
    assert sorted(path.name for path in Path().iterdir()) == ["mine.csv", "tubes.toml", "tubes.zarr"]
    assert Path("mine.csv").read_text() == "keep"
