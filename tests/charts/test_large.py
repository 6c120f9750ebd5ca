"""Results too large to draw point by point, or to read whole."""

import dask.array as da
import numpy as np
import pytest
import xarray as xr

import sweep
from tests.charts.support import attrs, points


def test_a_chart_of_a_billion_points_reads_only_its_slice():
    read = set()

    def block(block_info):
        (_, _), (_, _), (start, stop) = where = block_info[None]["array-location"]
        read.add((start, stop))
        a, b, c = np.ogrid[tuple(slice(*ends) for ends in where)]
        return a + 1e-3 * b + 1e-6 * c

    cube = da.map_blocks(block, chunks=((500,) * 2, (100,) * 10, (10,) * 100), meta=np.empty((0, 0, 0)))
    ds = xr.Dataset({"z": (("a", "b", "c"), cube)}, {axis: np.arange(1000.0) for axis in "abc"})
    x, y = points(sweep.chart(ds, x="a", y="z", at={"b": 7, "c": 432}), "z")
    assert y == pytest.approx(x + 0.007432)
    assert read == {(430, 440)}


def test_a_thinned_curve_keeps_peaks_gaps_and_switches():
    length = 5_000_000
    y, mode = np.sin(np.arange(length) / 1e6), np.zeros(length)
    y[1_234_567], y[4_000_001], y[3_000_003], mode[2_222_222] = 9, -7, np.nan, 1
    ds = xr.Dataset({"y": ("x", y), "mode": ("x", mode, attrs("mode", "n", kind="integer"))}).chunk(x=700_000)
    ax = sweep.chart(ds, x="x", y="y", regions="mode")
    across, up = ax.lines[0].get_xydata().T
    assert len(across) < 10_000
    np.testing.assert_array_equal(up, y[across.astype(int)])
    assert {0, 1_234_567, 4_000_001, 3_000_003, 2_222_221, 2_222_222, length - 1} <= set(across)


def test_a_thinned_map_keeps_a_narrow_peak_and_a_thin_band():
    z, mode = np.zeros((2, 3001, 2000))
    z[1501, 777], mode[2222] = 5, 1
    dims = ("x", "y")
    ds = xr.Dataset(
        {"z": (dims, z), "mode": (dims, mode, attrs("mode", "n", kind="integer"))},
        {"x": np.arange(3001.0), "y": np.arange(2000.0)},
    ).chunk(x=700, y=900)
    ax = sweep.chart(ds, kind="contour", x="x", y="y", z="z", levels=[4], regions="mode")
    assert points(ax, "4").mean(axis=1) == pytest.approx([1501, 777], abs=5)
    (band,) = (line.get_xydata() for line in ax.lines if line.get_gid() == "boundary-1")
    assert np.nanmax(np.abs(band[:, 0] - 2222)) < 12


def test_an_axis_too_long_for_memory_is_searched_and_not_read():
    length, read = 2_000_000_000, set()

    def block(block_info):
        (ends,) = block_info[None]["array-location"]
        read.add(ends)
        return np.arange(*ends) * 1e-9

    axis = da.map_blocks(block, chunks=((200_000,) * (length // 200_000),), meta=np.empty(0))
    ds = xr.Dataset({"y": ("x", 2 * axis)}, xr.Coordinates({"x": ("x", axis)}, indexes={}))
    x, y = points(sweep.chart(ds, x="x", y="y", x_range=[1.5, 1.5001]), "y")
    assert (x[0], x[-1]) == pytest.approx((1.5, 1.5001)) and y == pytest.approx(2 * x)
    assert len(read) < 100
