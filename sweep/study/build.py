"""Provisional: check a study given in SI numbers."""

from typing import Any

import numpy as np

from sweep._errors import InputError, suggest
from sweep.model import registry
from sweep.model.graph import Graph
from sweep.study.problem import Problem
from sweep.study.values import Listed


class Study:
    def __init__(self, model: Any, inputs: Any = None, *, outputs: Any = None) -> None:
        model = registry.load(model)
        axes: dict[str, int] = {}
        given, implied, labels = {}, {}, {}
        for name, value in (inputs or {}).items():
            if name not in model.quantities:
                raise InputError(f"unknown input {name}; {suggest(name, model.quantities)}")
            dims = tuple(getattr(value, "dims", (name,) if np.ndim(value) else ()))
            if name in model._choices:
                labels[name] = list(np.atleast_1d(value))
                array = np.arange(len(labels[name]), dtype=float).reshape(np.shape(value))
                choice = model._choices[name]
                rows = [choice.table.complete(choice.table.rows[label]) for label in labels[name]]
                for key, column in choice.supplies.items():
                    if key not in inputs and all(column in row for row in rows):
                        size = model.quantities[key].size
                        cells: Any = [row[column] for row in rows]
                        if size:
                            cells = [[*cell, *[np.nan] * (size - len(cell))] for cell in cells]
                        implied[key] = Listed(
                            dims, np.array(cells, float).reshape(array.shape + ((size,) if size else ()))
                        )
            else:
                array = np.array(value, dtype=float)
                if not np.all(model.quantities[name].admits(array)):
                    raise InputError(f"'{name}' must be {model.quantities[name].domain}")
            axes.update(zip(dims, array.shape, strict=True))
            given[name] = Listed(dims, array)
        at_default = [n for n, v in given.items() if np.all(v.array == model.quantities[n].default)]
        graph = Graph(model, given, implied, at_default)
        implied.update({name: Listed((), np.array(value)) for name, value in graph.constants.items()})
        wanted = graph.outputs() if outputs is None else [name for name in outputs if name not in given]
        for name in wanted:
            if not graph.determines(name):
                raise InputError(f"'{name}' needs {graph.missing(name)}")
        self._problem = Problem(model, graph, axes, given, implied, tuple(wanted), labels=labels)
