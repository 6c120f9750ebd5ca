"""`sweep models` and `sweep init`: what comes with the package."""

import os
import tomllib
from argparse import Namespace
from collections.abc import Iterable
from importlib import resources
from importlib.resources.abc import Traversable
from pathlib import Path

from sweep._errors import InputError, RunError, suggest
from sweep.cli.text import paragraph, say, table
from sweep.model import Model, registry
from sweep.study.describe import sections, table_rows


def _ready() -> dict[str, Traversable]:
    files = sorted(resources.files("sweep.configs").iterdir(), key=lambda file: file.name.removesuffix(".toml"))
    return {file.name.removesuffix(".toml"): file for file in files if file.name.endswith(".toml")}


def init(arguments: Namespace) -> None:
    ready, name = _ready(), arguments.name.strip().lower().removesuffix(".toml")
    if name not in ready:
        raise InputError(f"there is no ready study {arguments.name!r}; {suggest(name, ready)}")
    path, keys = Path(f"{name}.toml"), tomllib.loads(ready[name].read_text("utf-8"))
    files = {path: ready[name].read_bytes()}
    for beside in (keys[key] for key in ("cases", "parts", "stations") if isinstance(keys.get(key), str)):
        files[Path(beside)] = resources.files("sweep.configs").joinpath(beside).read_bytes()
    try:
        for each, data in files.items():  # another ready study may have brought the same table
            if os.path.lexists(each) and (each == path or each.read_bytes() != data):
                raise InputError(f"{each} exists and is left alone; rename it first")
        for each, data in files.items():
            each.write_bytes(data)
    except OSError as error:
        raise RunError(f"cannot write {error.filename or path}: {error.strerror}") from None
    say(f"Wrote {' and '.join(map(str, files))}. Next: sweep run {path}")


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
    notes = [(text, "Note: ") for text in model.cautions_for(model.quantities)]
    for text, first in [(model.summary, ""), *notes, (model.source, "Source: ")]:
        if text:
            say()
            paragraph(text, first)
    if model.assumptions:
        say("\nAssumptions:")
        for assumption in model.assumptions:
            paragraph(assumption, "  - ")
    for line, rows in sections(model):
        say(f"\n{line}" if line else "")
        table(rows)
    say("\nAn output that is given as an input is not computed. Any radius may be given as a diameter instead.")
    _tables([model])


def _tables(models: Iterable[Model]) -> None:
    takers = [taker for model in models for taker in (model, model.repeated and model.repeated.part) if taker]
    for found in {choice.table.name: choice.table for model in takers for choice in model.choices.values()}.values():
        say(f"\n{found.name.capitalize()}. {found.note}")
        for rows in table_rows(found):
            table(rows, right=range(1, len(rows[0])))
            say()
        for name, source in found.sources.items():
            paragraph(f"{name}: {source}", "  - ")
