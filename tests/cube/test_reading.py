"""A dataset gives the numbers of the run that it was opened on, or raises; and it behaves as any other in xarray."""

import multiprocessing
import pickle
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import sweep
from sweep.cube import reader, store
from sweep.runs.write import store_cube
from sweep.study.build import problem_of
from tests.support import DRUMS, refused, succeeds, written

pytestmark = pytest.mark.usefixtures("here")

LENGTHS = np.linspace(0.5, 2, 7)


def drums(radius=0.25):
    inputs = {"length": LENGTHS, "thickness": [0.002, 0.004], "radius": radius, "material": "steel-4340"}
    return sweep.Study("drum", inputs, outputs=["mass", "n", "thin_wall"], storage={"chunk_points": 4})


def mass(length, thickness, radius=0.25):
    return 2 * np.pi * radius * thickness * length * 7850


CHANGES = {
    "is missing": lambda: Path("a.zarr/mass/c/1/0").unlink(),
    "mass/c/1/0 fails": lambda: shutil.copy2("a.zarr/mass/c/0/0", "a.zarr/mass/c/1/0"),
    "fails its checksum": lambda: shutil.copy2("b.zarr/mass/c/1/0", "a.zarr/mass/c/1/0"),
    "overwritten": lambda: sweep.run(drums(0.3), "a.zarr", overwrite=True),
    "moved or removed": lambda: Path("a.zarr").rename("elsewhere.zarr"),
}


@pytest.mark.parametrize("named", CHANGES)
def test_a_change_after_opening_is_named(named):
    ds, _ = sweep.run(drums(), "a.zarr"), sweep.run(drums(0.3), "b.zarr")
    CHANGES[named]()
    for each in (ds, pickle.loads(pickle.dumps(ds))):
        with pytest.raises(sweep.RunError, match=named):
            each.mass.load()


def test_lost_labels_are_not_made_up_even_for_a_partial_reader():
    sweep.run(drums(), "a.zarr")
    Path("a.zarr/material/c").unlink()
    with pytest.raises(sweep.RunError, match="material/c is missing"):
        sweep.open("a.zarr", partial=True)


def test_a_large_cube_is_opened_without_a_listing_and_still_checked(monkeypatch):
    sweep.run(drums(), "a.zarr")
    CHANGES["is missing"]()
    monkeypatch.setattr(reader, "_MOST_LISTED", 5)
    monkeypatch.delattr(store.Folder, "listing")
    ds = sweep.open("a.zarr")
    assert ds.mass[0, 0] == pytest.approx(mass(0.5, 0.002))
    with pytest.raises(sweep.RunError, match="mass/c/1/0 is missing"):
        ds.mass.load()


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_process_reads_it():
    ds = sweep.run(drums(), "a.zarr")
    total = float(ds.mass.sum())  # which starts dask's threads
    context = multiprocessing.get_context("fork")
    sums = context.Queue()
    child = context.Process(target=lambda: sums.put([float(each.mass.sum()) for each in (ds, sweep.open("a.zarr"))]))
    child.start()
    try:
        assert sums.get(timeout=60) == [total, total]
    finally:
        child.kill()


@pytest.mark.filterwarnings("ignore:Consolidated metadata", "ignore:The data type", "error::sweep.SweepWarning")
def test_it_is_joined_reduced_interpolated_and_saved_and_then_exported():
    parts = [sweep.run(drums(radius), f"{radius}.zarr").isel(length=slice(1, None)) for radius in (0.2, 0.3)]
    both = xr.concat(parts, "radius")
    both.to_zarr("saved.zarr")
    for ds in (both, xr.open_zarr("saved.zarr")):
        sweep.export(ds.mean("radius").interp(length=[1.1]), "out.csv", overwrite=True)
        table = pd.read_csv("out.csv")
        np.testing.assert_allclose(table["mass [kg]"], mass(1.1, np.array([0.002, 0.004])))
        np.testing.assert_allclose(table["n"], both.n.mean("radius").interp(length=1.1))


def test_an_unfinished_cube_is_charted_and_exported_only_on_request():
    def stop(done, total):
        if done > total / 2:
            raise KeyboardInterrupt

    chart = '[[chart]]\nname = "m"\nkind = "map"\nx = "length_ratio"\ny = "thickness_ratio"\nz = "xi"\n'
    study = sweep.Study.from_file(written("drums.toml", DRUMS + chart + 'at = { material = "steel-4340" }'))
    with pytest.raises(KeyboardInterrupt):
        store_cube(problem_of(study), store.store_at("drums.zarr"), workers=1, progress=stop)
    for words in (["chart", "drums.zarr", "--format", "svg"], ["export", "drums.zarr", "part.csv"]):
        assert "--unfinished" in refused(*words, code=1)
        succeeds(*words, "--unfinished")
    assert "Unfinished run" in Path("drums-charts/m.svg").read_text(encoding="utf-8")
    part, whole = pd.read_csv("part.csv"), sweep.evaluate(study).xi.values.ravel()
    assert set(part.status) == {"unfinished"} and 0.5 < part.xi.notna().mean() < 0.7
    np.testing.assert_allclose(part.xi.dropna(), whole[part.xi.notna()])
