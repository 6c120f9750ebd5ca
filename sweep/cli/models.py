"""`sweep models` and `sweep init`: what comes with the package."""

import tomllib
from argparse import Namespace
from collections.abc import Iterable
from importlib import resources
from importlib.resources.abc import Traversable
from pathlib import Path

from sweep._errors import InputError, RunError, suggest
from sweep.cli.text import number, paragraph, say, table
from sweep.model import Model, Quantity, Table, registry


def _ready() -> dict[str, Traversable]:
    files = sorted(resources.files("sweep.configs").iterdir(), key=lambda file: file.name.removesuffix(".toml"))
    return {file.name.removesuffix(".toml"): file for file in files if file.name.endswith(".toml")}


def init(arguments: Namespace) -> None:
    ready, name = _ready(), arguments.name.strip().lower().removesuffix(".toml")
    if name not in ready:
        raise InputError(f"there is no ready study {arguments.name!r}; {suggest(name, ready)}")
    path = Path(f"{name}.toml")
    try:
        with path.open("xb") as file:
            file.write(ready[name].read_bytes())
    except FileExistsError:
        raise InputError(f"{path} exists and is left alone; rename it first") from None
    except OSError as error:
        raise RunError(f"cannot write {path}: {error.strerror}") from None
    say(f"Wrote {path}. Next: sweep run {path}")


def models(arguments: Namespace) -> None:
    if arguments.model:
        _describe(registry.load(arguments.model))
        return
    installed = {name: registry.load(name) for name in registry.installed()}
    say("Models (sweep models MODEL):")
    table((name, model.title) for name, model in installed.items())
    say("\nReady studies (sweep init NAME):")
    table((name, tomllib.loads(file.read_text("utf-8")).get("title", "")) for name, file in _ready().items())
    _tables(installed.values())


def _describe(model: Model) -> None:
    say(f"{model.name}: {model.title}")
    for text, first in [(model.summary, ""), (model.caution, "Note: "), (model.source, "Source: ")]:
        if text:
            say()
            paragraph(text, first)
    if model.assumptions:
        say("\nAssumptions:")
        for assumption in model.assumptions:
            paragraph(assumption, "  - ")
    inputs, outputs = quantity_rows(model)
    say("\nInputs:")
    table([("name", "symbol", "SI unit", "valid", "default", "meaning"), *inputs])
    say("\nOutputs (one that is given as an input is not computed):")
    table([("name", "symbol", "SI unit", "meaning"), *outputs])
    _tables([model])


def quantity_rows(model: Model) -> tuple[list[list[str]], list[list[str]]]:
    """Name, symbol, unit, (domain, default,) and meaning of the inputs and of the outputs."""
    from sweep.study.units import unit_label

    computed = {name for formula in model._formulas if not formula.default for name in formula.outputs}
    by_formula = {name for formula in model._formulas if formula.default for name in formula.outputs}
    supplier = {key: name for name, choice in model._choices.items() for key in choice.supplies}
    read = {name for formula in model._formulas for name in formula.inputs}
    inputs, outputs = [], []
    for q in (quantity for quantity in model.quantities.values() if quantity.public):
        start = [q.name, q.symbol, unit_label(q.unit)]
        kind = {"flag": "true or false", "category": ", ".join(q.labels), "integer": "whole"}.get(q.kind, "")
        # A quantity with a valid range that other formulas read is meant to be given, too.
        if q.name not in computed or (q.name in read and q.domain):
            defaults = [f"from {supplier[q.name]}"] if q.name in supplier else []
            defaults += [_default(q)] if q.default is not None else []
            defaults += ["computed"] if q.name in computed | by_formula else []
            inputs.append([*start, f"{kind} {q.domain}".strip(), ", else ".join(defaults), q.description])
        if q.name in computed | by_formula:
            outputs.append([*start, q.description + (f" ({kind})" if kind and q.kind != "integer" else "")])
    return inputs, outputs


def _default(quantity: Quantity) -> str:
    if isinstance(quantity.default, str):
        return quantity.default if not quantity.default.startswith("_") else "computed"
    return str(bool(quantity.default)).lower() if quantity.kind == "flag" else f"{quantity.default:g}"


def _tables(models: Iterable[Model]) -> None:
    for found in {choice.table.name: choice.table for model in models for choice in model._choices.values()}.values():
        say(f"\n{found.name.capitalize()}. {found.note}")
        for rows in table_rows(found):
            table(rows, right=range(1, len(rows[0])))
            say()
        for name, source in found.sources.items():
            paragraph(f"{name}: {source}", "  - ")


def table_rows(found: Table) -> list[list[list[str]]]:
    """A table's rows in display units, under a header; rows that have the same columns stand together."""
    from sweep.study.units import from_si, unit_label

    def cell(column: Quantity, value: object) -> str:
        values = value if isinstance(value, list | tuple) else [value]
        shown = [number(from_si(v, column.unit, column.display or column.unit), 4) for v in values]
        return " ".join(shown)

    groups: dict[tuple[Quantity, ...], list[list[str]]] = {}
    for lists in (False, True):
        for name, row in found.rows.items():
            if columns := tuple(c for c in found.columns if c.name in row and bool(c.size) == lists):
                units = [unit_label(column.display or column.unit) for column in columns]
                header = ["", *(f"{c.name} [{u}]" if u else c.name for c, u in zip(columns, units, strict=True))]
                groups.setdefault(columns, [header]).append([name, *(cell(c, row[c.name]) for c in columns)])
    return list(groups.values())
