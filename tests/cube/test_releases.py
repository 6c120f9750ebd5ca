"""A cube stored by an earlier release opens whole."""

import math
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sweep
from tests.support import succeeds

FIXTURES = Path(__file__).parents[1] / "fixtures"


def test_format_1(here):
    cube = shutil.copytree(FIXTURES / "format-1.zarr", here / "old.zarr")
    ds = sweep.open(cube)
    assert ds.sweep_format == 1 and ds.case.values.tolist() == ["short", "long", "solid"]
    hoop = np.outer([7850, 2810], (np.array([100, 500]) * math.pi * 0.25) ** 2)
    np.testing.assert_allclose(ds.hoop_stress, hoop, rtol=1e-14)
    np.testing.assert_array_equal(ds.safe, hoop <= [[710e6], [462e6]])
    short = ds.sel(case="short", material="steel-4340")
    assert short.xi == pytest.approx(0.0365, abs=1e-4) and short.n == 5
    assert ds.xi.sel(case="solid").isnull().all() and ds.n.sel(case="solid").isnull().all()
    np.testing.assert_allclose(ds.light, 2 * math.pi * 0.25 * 0.002 * 2810)

    assert "every chunk is verified" in succeeds("info", "--verify", cube)
    succeeds("chart", cube)
    succeeds("export", cube, "front.csv", "--best", "front")
    assert pd.read_csv("front.csv").front_case.tolist() == ["long", "short", "short"]
