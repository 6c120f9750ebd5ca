"""The commands and their options."""

import argparse
from collections.abc import Sequence
from typing import Any

import sweep
from sweep._errors import suggest


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="sweep",
        description="Parametric sweeps and design charts for spinning structures.",
        epilog="To start: sweep init drum && sweep run drum.toml",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"rotorsweep {sweep.__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def command(name: str, handler: str, summary: str) -> Any:
        added = commands.add_parser(name, help=summary, description=f"{summary.capitalize()}.", allow_abbrev=False)
        added.set_defaults(handler=handler)
        return added.add_argument

    workers = {"type": int, "metavar": "N", "help": "threads on this machine (default: one for each core)"}
    unfinished = {"action": "store_true", "help": "take what an unfinished cube holds so far, and say so"}

    add = command("run", "run:run", "compute a study, store its cube and draw its charts; run again to resume")
    add("study", metavar="STUDY", help="a study file")
    add("-o", "--output", metavar="CUBE", help="a folder or s3://bucket/name (default: STUDY, ending in .zarr)")
    add("--workers", **workers)
    add("--scheduler", metavar="ADDRESS", help="run on this dask.distributed scheduler")
    add("--overwrite", action="store_true", help="replace the cube that is there")
    add("--reuse", metavar="OLD", help="take from this cube the values that it shares with the study")
    add("--retry-failed", action="store_true", help="call plain Python formulas again where they failed")
    add("--dry-run", action="store_true", help="print the size and an estimate of the time, and store nothing")

    add = command("eval", "design:evaluate", "evaluate one design")
    add("model", metavar="MODEL", help="a model's name, a .py file, or a study file whose inputs the rest replace")
    add("inputs", metavar="NAME=VALUE", nargs="*", help="such as radius=250mm, sleeve.thickness=1mm or parts=disc.csv")
    add("--outputs", metavar="NAME,NAME", type=_names, help="only these (default: all that the inputs determine)")
    add("--json", action="store_true", help="print a JSON object of SI values")

    add = command("models", "models:models", "list the models, ready studies and materials, or describe one model")
    add("model", metavar="MODEL", nargs="?", help="a model's name, or a .py file")

    add = command("init", "models:init", "copy a ready study here")
    add("name", metavar="NAME", help="as `sweep models` lists them")

    add = command("info", "cubes:info", "describe a cube, or the progress of its run")
    add("cube", metavar="CUBE")
    add("--verify", action="store_true", help="read every chunk, and mark the damaged ones for the next run")

    add = command("chart", "cubes:chart", "draw a cube's charts")
    add("cube", metavar="CUBE")
    add("--study", metavar="STUDY", help="draw this file's charts instead of those stored in the cube")
    add("-o", "--output", metavar="FOLDER", help="default: the cube's name, ending in -charts")
    add("--format", metavar="png,svg,pdf,csv", type=_names, help="instead of each chart's own formats")
    add("--unfinished", **unfinished)

    add = command("view", "view:view", "explore a cube in the browser, also while it is being computed")
    add("cube", metavar="CUBE")
    add("--port", type=int, default=0, metavar="N", help="on 127.0.0.1 (default: any that is free)")
    add("--no-browser", action="store_true", help="only print the address")

    add = command("export", "cubes:export", "write a cube, part of it or its best designs to a file")
    add("cube", metavar="CUBE")
    add("file", metavar="FILE", help="ending in .csv, .xlsx, .parquet or .nc")
    add("--outputs", metavar="NAME,NAME", type=_names, help="only these outputs")
    add("--best", metavar="NAME", help="the designs of [best.NAME]")
    add("--at", metavar="AXIS=VALUE", action="append", default=[], help="the nearest value, or FROM..TO; repeatable")
    add("--si", action="store_true", help="write SI values instead of display units")
    add("--unfinished", **unfinished)
    add("--overwrite", action="store_true", help="replace the file")

    add = command("handbook", "cubes:handbook", "run studies and build a handbook, as PDF and as HTML")
    add("studies", metavar="STUDY", nargs="*", help="default: the ready studies")
    add("-o", "--output", metavar="FOLDER", default="handbook", help="default: handbook")
    add("--title", help="the handbook's title")
    add("--workers", **workers)
    add("--overwrite", action="store_true", help="replace a handbook that was edited after it was built")

    arguments, rest = parser.parse_known_args(argv)
    chosen = commands.choices[arguments.command]
    for word in rest:  # argparse drops the operands that follow an option
        operands = getattr(arguments, "inputs", getattr(arguments, "studies", None))
        if word.startswith("-"):
            options = [option for action in chosen._actions for option in action.option_strings]
            chosen.error(f"unknown option {word!r}; {suggest(word, options)}")
        if operands is None:
            chosen.error(f"unexpected {word!r}; put quotes around a value that has a space")
        operands.append(word)
    return arguments


def _names(text: str) -> list[str]:
    return text.replace(",", " ").split()
