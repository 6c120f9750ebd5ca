"""The table of stations that a study gives its model."""

from collections.abc import Iterator

import numpy as np

from sweep.charts import text
from sweep.charts.catalog import Variable
from sweep.handbook.blocks import Table
from sweep.handbook.tables import aligned
from sweep.study.problem import Problem
from sweep.units.convert import unit_attributes

_MOST_ROWS = 25


def stations(problem: Problem) -> Iterator[Table]:
    """Of a long table, rows spread from the first to the last."""
    columns = {}
    for name, quantity in problem.model.station_columns.items():
        if name in problem.implied:
            attrs = {"long_name": quantity.description, "symbol": quantity.symbol}
            attrs |= unit_attributes(quantity.unit, problem.units.get(name, quantity.display or quantity.unit))
            values = problem.implied[name].block({}).ravel()
            columns[Variable(name, (), attrs, True)] = values[~np.isnan(values)]
    if columns:
        count = len(next(iter(columns.values())))
        rows = np.unique(np.linspace(0, count - 1, _MOST_ROWS).round().astype(np.intp))
        cells = [aligned(variable, values[rows], values[rows]) for variable, values in columns.items()]
        note = f"{len(rows)} of the {text.fixed(count, 0)} stations." if len(rows) < count else ""
        yield Table("The stations", [text.heading([v]) for v in columns], list(zip(*cells, strict=True)), note)
