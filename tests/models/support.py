"""What the models' tests share."""

import csv
from pathlib import Path

import numpy as np
import xarray as xr

import sweep

REFERENCE = Path(__file__).parents[1] / "reference"


def at_points(model, outputs, **inputs):
    """Evaluate designs side by side: arrays share one axis instead of spanning a grid."""
    given = {k: xr.DataArray(np.asarray(v, float), dims="design") if np.ndim(v) else v for k, v in inputs.items()}
    result = sweep.evaluate(model, outputs=list(outputs), workers=1, **given)
    return {name: result[name].values for name in outputs}


def reference(model):
    """The inputs and the expected outputs of a reference file, as arrays."""
    with (REFERENCE / f"{model}.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    columns = {
        key: np.array([float({"True": 1, "False": 0}.get(row[key], row[key])) for row in rows]) for key in rows[0]
    }
    expected = {key.removeprefix("expect_"): columns.pop(key) for key in list(columns) if key.startswith("expect_")}
    return columns, expected
