"""`sweep eval`: one design."""

import json
import math
import sys
from argparse import Namespace
from collections.abc import Iterable

from sweep._errors import InputError
from sweep.cli.text import number, paragraph, say, table
from sweep.engine.program import Program
from sweep.model import Quantity
from sweep.runs.memory import by_cause
from sweep.study.design import read_design
from sweep.study.wanted import asked_for, flags_for
from sweep.units.convert import from_si, unit_label


def evaluate(arguments: Namespace) -> None:
    problem = read_design(arguments.model, _pairs(arguments.inputs), arguments.outputs)
    if problem.axes:
        raise InputError(f"'{next(iter(problem.axes))}' has several values; `sweep eval` takes one design")
    flags, quantities = flags_for(problem, problem.outputs), problem.quantities
    block = Program(problem, dict.fromkeys([*problem.outputs, *flags]), interpret=True).run({})
    results = {name: float(block.values[name]) for name in problem.outputs}
    notes = [f"Undefined: {cause}" for cause in by_cause(block.undefined)]
    notes += [f"Outside the theory: {quantities[name].failure} ({name})" for name in flags if block.values[name] == 0]
    if arguments.json:
        given = {name: float(v.block({})) for name, v in problem.given.items() if name not in problem.labels}
        lines = [f"  {json.dumps(name)}: {_json(quantities[name], value)}" for name, value in (given | results).items()]
        say("{\n" + ",\n".join(lines) + "\n}")
        for note in notes:
            say(note, sys.stderr)
        return
    rows = []
    for name, value in results.items():
        quantity = quantities[name]
        unit = problem.units.get(name, quantity.display or quantity.unit)
        shown = _word(quantity, value) or number(from_si(value, quantity.unit, unit))
        rows.append([name, shown, unit_label(unit), quantity.description])
    table(rows, right=[1])
    for note in notes:
        say(note)
    for caution in problem.model.cautions_for(asked_for(problem)):
        paragraph(caution, "Note: ")


def _pairs(words: Iterable[str]) -> dict[str, str]:
    """A word without `=` belongs to the one before it, so `radius=250 mm` needs no quotes."""
    pairs: dict[str, str] = {}
    for word in words:
        name, sign, value = word.partition("=")
        if sign and name.strip() in pairs:
            raise InputError(f"'{name.strip()}' is given twice")
        if sign and name.strip():
            pairs[name.strip()] = value
        elif pairs and not sign:
            pairs[next(reversed(pairs))] += f" {word}"
        else:
            raise InputError(f"{word!r} is not NAME=VALUE; write an input as radius=250mm")
    return pairs


def _word(quantity: Quantity, value: float) -> str | None:
    """The value of a flag or a category."""
    named = quantity.kind in ("flag", "category") and not math.isnan(value)
    return (quantity.labels or ("false", "true"))[int(value)] if named else None


def _json(quantity: Quantity, value: float) -> str:
    """JSON has no NaN and no infinity; readers take 1e999 for the latter."""
    if not math.isfinite(value):
        return "null" if math.isnan(value) else "1e999" if value > 0 else "-1e999"
    forms = {"real": value, "integer": int(value), "flag": bool(value), "category": _word(quantity, value)}
    return json.dumps(forms[quantity.kind])
