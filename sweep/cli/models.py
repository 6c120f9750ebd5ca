"""`sweep models` and `sweep init`: what comes with the package."""

import tomllib
from argparse import Namespace
from collections.abc import Iterable
from importlib import resources
from importlib.resources.abc import Traversable
from pathlib import Path

from sweep._errors import InputError, RunError, suggest
from sweep.cli.describe import quantity_rows, table_rows
from sweep.cli.text import paragraph, say, table
from sweep.model import Model, registry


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
    say()
    table(inputs)
    say()
    table(outputs)
    say("\nAn output that is given as an input is not computed.")
    _tables([model])


def _tables(models: Iterable[Model]) -> None:
    for found in {choice.table.name: choice.table for model in models for choice in model.choices.values()}.values():
        say(f"\n{found.name.capitalize()}. {found.note}")
        for rows in table_rows(found):
            table(rows, right=range(1, len(rows[0])))
            say()
        for name, source in found.sources.items():
            paragraph(f"{name}: {source}", "  - ")
