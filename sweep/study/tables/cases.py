"""A table of designs, one a row, as inputs along the axis `case`."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from sweep._errors import InputError
from sweep._messages import warn, within
from sweep.model import Model, Quantity, Table
from sweep.model.graph import Graph
from sweep.study.given import Given, held
from sweep.study.tables.read import read_table
from sweep.study.wanted import public
from sweep.units.text import shown

AXIS = "case"


def load_cases(
    cases: Any,
    folder: Path,
    model: Model,
    choices: Mapping[str, Table],
    *,
    own: Collection[str] = (),
    stated: Collection[str] = (),
    defined: Collection[str] = (),
) -> tuple[dict[str, Given], dict[str, Quantity]]:
    """The inputs in a table, and the quantities of those that the model lacks.

    own: the names that the study's expressions use and the model lacks.
    stated, defined: the names under `[inputs]` and under `[formulas]`.
    """
    quantities = public(model)
    computed = partial(_results_among, model=model, stated=stated, defined=defined)
    table = read_table(
        cases, folder, quantities, choices=choices, own=[*own, *defined], stated=stated, computed=computed
    )
    indexes = {}
    if labels := table.labels:
        if len(set(labels)) < len(labels):
            repeated = Counter(labels).most_common(1)[0][0]
            with within(table.where):
                warn(f"several rows have the label {shown(repeated)}, so it cannot select one")
        indexes[AXIS] = held((AXIS,), np.arange(len(labels), dtype=float), labels=labels)
    given = {
        name: replace(held((AXIS,), column.values, column.unit, column.labels), indexes=indexes)
        for name, column in table.columns.items()
    }
    return given, {name: column.quantity for name, column in table.columns.items() if name not in quantities}


def _results_among(names: list[str], model: Model, stated: Collection[str], defined: Collection[str]) -> list[str]:
    """The columns that an export put after its inputs: those that follow from the columns to their left.

    A table that merely gives one size in two ways is no export, and is left to be refused.
    """
    outputs = {name for formula in model.formulas if not formula.default for name in formula.outputs}
    given = [name for name in (*names, *stated) if name in model.quantities and name not in outputs]
    given = [name for name in dict.fromkeys(given) if name not in defined or name in stated]
    supplied = [key for name, choice in model.choices.items() if name in given for key in choice.supplies]
    results = []
    for name in names:
        if name in defined or (name in outputs and _is_overdetermined(model, [*given, name], supplied)):
            results.append(name)
        elif name in outputs:
            given.append(name)
    is_export = any(
        name not in model.quantities or (name in outputs and _is_only_a_result(model, name)) for name in results
    )
    return results if is_export else []


def _is_overdetermined(model: Model, given: list[str], supplied: list[str]) -> bool:
    try:
        Graph(model, given, [name for name in supplied if name not in given])
    except InputError:
        return True
    return False


def _is_only_a_result(model: Model, name: str) -> bool:
    """Whether no chain of formulas leads from a quantity back to itself, as one does from a length to its ratio."""
    reached, count = set[str](), -1
    while len(reached) > count:
        count = len(reached)
        for formula in model.formulas:
            if name in formula.inputs or not reached.isdisjoint(formula.inputs):
                reached.update(formula.outputs)
    return name not in reached and name.rpartition("_")[2] not in ("radius", "diameter")
