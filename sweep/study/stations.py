"""`stations`: a fixed table along a model's length."""

from typing import Any

import numpy as np

from sweep._errors import InputError
from sweep._messages import keyed, within
from sweep.model import Model
from sweep.model.declare import MOST_STATIONS, STATION_COUNT
from sweep.study.given import read_one
from sweep.study.values import Listed, Values


def read_stations(value: Any, model: Model) -> dict[str, Values]:
    """Each column that is given or has a default, padded with NaN, and the number of stations."""
    if value is None:
        return {}
    if not model.station_columns:
        raise InputError(f"stations: the model '{model.name}' has no stations; leave them out")
    with within("stations"):
        columns = {
            name: np.array([read_one(cell, model.station_columns[name])[0] for cell in cells])
            for name, cells in keyed(value, model.station_columns, "column").items()
        }
    count = len(next(iter(columns.values())))
    defaults = {name: q.default for name, q in model.station_columns.items() if isinstance(q.default, int | float)}
    columns = {name: np.full(count, float(default)) for name, default in defaults.items()} | columns
    padding = np.full(MOST_STATIONS - count, np.nan)
    arrays: dict[str, Values] = {name: Listed((), np.append(column, padding)) for name, column in columns.items()}
    return arrays | {STATION_COUNT: Listed((), np.array(float(count)))}
