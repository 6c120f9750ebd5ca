"""`stations`: a fixed table along a model's length."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from sweep._errors import InputError
from sweep._messages import listed, within
from sweep.model import Model
from sweep.model.declare import MOST_STATIONS, STATION_COUNT
from sweep.study.checks import refuse_exclusive
from sweep.study.values import Listed, Values

if TYPE_CHECKING:
    from sweep.study.tables.read import Contents


class _Column(Listed):
    def describe(self) -> str:
        """Without its padding."""
        return f"{Listed((), self.array[~np.isnan(self.array)]).describe()} at the stations"


def read_stations(keys: Mapping[str, Any], model: Model, folder: Path) -> dict[str, Values]:
    """Each column that is given or has a default, padded with NaN, and the number of stations."""
    if not (declared := model.station_columns):
        return {}
    if "stations" not in keys:
        names = listed(list(declared))
        raise InputError(f"the model '{model.name}' needs stations: a table whose columns are among {names}")
    from sweep.study.tables.read import read_table

    contents = read_table(keys["stations"], folder, declared, key="stations")
    with within(contents.where):
        _check(contents, next(iter(declared)))
        refuse_exclusive(model, contents.columns)
    count = len(contents.rows)
    columns = {name: np.full(count, float(q.default)) for name, q in declared.items() if q.default is not None}
    columns |= {name: column.values for name, column in contents.columns.items()}
    padding = np.full(MOST_STATIONS - count, np.nan)
    arrays: dict[str, Values] = {name: _Column((), np.append(column, padding)) for name, column in columns.items()}
    return arrays | {STATION_COUNT: Listed((), np.array(float(count)))}


def _check(contents: "Contents", leading: str) -> None:
    rows = contents.rows
    if not 2 <= len(rows) <= MOST_STATIONS:
        raise InputError(f"there are {len(rows):,}, and from 2 to {MOST_STATIONS:,} are allowed")
    if leading not in contents.columns:
        raise InputError(f"the column '{leading}' is missing")
    values = contents.columns[leading].values
    for index in np.flatnonzero(values[1:] <= values[:-1])[:1]:
        step = "; for a step, put the two stations a little apart" * bool(values[index + 1] == values[index])
        raise InputError(
            f"row {rows[index + 1]}: '{leading}' must rise, but {values[index + 1]:g} follows {values[index]:g}{step}"
        )
