"""A model's quantities and tables as rows of text, for `sweep models`, the docs and notebooks."""

import math

from sweep._words import number
from sweep.model import Model, Quantity, Table
from sweep.units.convert import from_si, unit_label


def sections(model: Model) -> list[tuple[str, list[list[str]]]]:
    """The tables that describe a model, each with a line to stand above it, which may be empty."""
    found = [("", rows) for rows in quantity_rows(model)]
    if model.repeated:
        inputs, outputs = quantity_rows(model.repeated.part)
        found += [("Each part takes these keys, and KEY of [parts.NAME] is the input NAME_KEY:", inputs)]
        found += [("Each part gives these, with its name in front:", outputs)]
    if model.station_columns:
        columns = Model(model.name)
        columns.declare(*model.station_columns.values())
        header, *rows = quantity_rows(columns)[0]
        found += [("The columns of its stations:", [["column", *header[1:]], *rows])]
    return [(line, rows) for line, rows in found if rows[1:]]


def quantity_rows(model: Model) -> tuple[list[list[str]], list[list[str]]]:
    """The inputs and the outputs, each under a header."""
    computed = {name for formula in model.formulas if not formula.default for name in formula.outputs}
    by_formula = {name for formula in model.formulas if formula.default for name in formula.outputs}
    supplier = {key: name for name, choice in model.choices.items() for key in choice.supplies}
    # What helps to find one of its own inputs, as a length and its ratio do, may be given or computed.
    links = {(i, o) for formula in model.formulas for i in formula.inputs for o in formula.outputs}
    either = {i for i, o in links if (o, i) in links}
    inputs = [["input", "symbol", "SI unit", "valid", "default", "meaning"]]
    outputs = [["output", "symbol", "SI unit", "meaning"]]
    for q in (quantity for quantity in model.quantities.values() if quantity.public):
        start = [q.name, q.symbol, unit_label(q.unit)]
        kind = {"flag": "true or false", "category": ", ".join(q.labels), "integer": "whole"}.get(q.kind, "")
        if q.name not in computed or q.name in either:
            defaults = [f"from {supplier[q.name]}"] if q.name in supplier else []
            defaults += [_default(q)] if q.default is not None else []
            defaults += ["computed"] if q.name in computed | by_formula else []
            inputs.append([*start, f"{kind} {q.domain}".strip(), ", else ".join(defaults), q.description])
        if q.name in computed | by_formula:
            outputs.append([*start, q.description + (f" ({kind})" if kind and q.kind != "integer" else "")])
    return inputs, outputs


def _default(quantity: Quantity) -> str:
    if isinstance(quantity.default, str):
        if quantity.default.startswith("whole_"):
            return f"the whole's {quantity.default.removeprefix('whole_')}"
        return quantity.default if not quantity.default.startswith("_") else "computed"
    if quantity.default == math.inf:
        return "infinite"
    return str(bool(quantity.default)).lower() if quantity.kind == "flag" else f"{quantity.default:g}"


def table_rows(found: Table) -> list[list[list[str]]]:
    """A table's rows in display units, under a header; rows that have the same columns stand together."""

    def cell(column: Quantity, value: object) -> str:
        values = value if isinstance(value, list | tuple) else [value]
        shown = [number(from_si(v, column.unit, column.display or column.unit), 4) for v in values]
        return " ".join(shown)

    groups: dict[tuple[Quantity, ...], list[list[str]]] = {}
    for lists in (False, True):
        for name, row in found.rows.items():
            if columns := tuple(
                c for c in found.columns if c.name in row and c.name[0] != "_" and bool(c.size) == lists
            ):
                units = [unit_label(column.display or column.unit) for column in columns]
                header = ["name", *(f"{c.name} [{u}]" if u else c.name for c, u in zip(columns, units, strict=True))]
                groups.setdefault(columns, [header]).append([name, *(cell(c, row[c.name]) for c in columns)])
    return list(groups.values())
