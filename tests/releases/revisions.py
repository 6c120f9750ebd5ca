"""The numbers that each built-in quantity gives at its present revision, and the tool that records them.

    python -m tests.releases.revisions MODEL [STUDY.toml ...]

It records the new quantities and the raised revisions of a model in numbers/MODEL.json, and adds the studies that are
named; a model with no file yet takes its ready studies. Numbers that have changed at the same revision are refused.
"""

import json
import math
import re
import sys
import tomllib
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import sweep
from sweep.engine.points import Points
from sweep.model import registry
from sweep.runs.identity import revisions
from sweep.study.build import problem_of

FOLDER = Path(__file__).parent / "numbers"
READY = Path(__file__).parents[2] / "configs"
POINTS = 32
ROUNDING = 1e-9
_KEPT = ("inputs", "formulas", "materials", "parts", "stations", "sample", "best", "statistics")
_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53)


def entries(model):
    """Each has a `study`, and `numbers`: for each quantity, its revision and then its values."""
    path = FOLDER / f"{model}.json"
    return json.loads(path.read_text(encoding="utf-8")) if path.exists() else []


def problem(model, study):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sweep.SweepWarning)
        return problem_of(sweep.Study(model, **study))


def quantities(model, study):
    """The study's problem, and all the public quantities of the model that it computes."""
    found = problem(model, study)
    public = (name for name, quantity in found.quantities.items() if quantity.public)
    return found, [name for name in public if name in found.graph.steps and name not in study.get("formulas", {})]


def numbers(model, study):
    """At points that are scattered over the grid, and are always the same."""
    found, names = quantities(model, study)
    steps = np.arange(1, POINTS + 1)
    axes = zip(found.axes.items(), _PRIMES, strict=False)
    index = {axis: (steps * math.sqrt(prime) % 1 * length).astype(np.int64) for (axis, length), prime in axes}
    points, revision = Points(found, names), revisions(found.graph.formulas(names))
    values = points(points.inputs(index), POINTS)
    return {name: [revision[name], *(float(f"{value:.12g}") for value in values[name])] for name in names}


def differ(old, new):
    """Whether two lists of values differ by more than rounding."""
    scale = max((abs(value) for value in old if math.isfinite(value)), default=0)
    return not np.allclose(new, old, rtol=ROUNDING, atol=ROUNDING * scale / 100, equal_nan=True)


def broken_promises(old, new):
    """What would orphan a stored cube, or mix other numbers into one."""
    for name, (revision, *values) in old.items():
        if name not in new:
            yield f"'{name}' is no longer computed"
        elif new[name][0] < revision:
            yield f"the revision of '{name}' has fallen"
        elif new[name][0] == revision and differ(values, new[name][1:]):
            yield f"'{name}' has changed: raise its formula's revision above the model's others, and add a correction"


def unreached(model):
    """The formulas of a model that no recorded study of any model runs."""
    reached = set()
    for name in dict.fromkeys([model, *registry.installed()]):
        for entry in entries(name):
            found, names = quantities(name, entry["study"])
            reached |= {formula.function.__code__ for formula in found.graph.formulas(names)}
        declared = registry.load(model)
        formulas = [*declared.formulas, *(declared.repeated.part.formulas if declared.repeated else ())]
        if not (left := [formula for formula in formulas if formula.function.__code__ not in reached]):
            break
    return list(dict.fromkeys(f"{', '.join(f.outputs)} from {', '.join(f.inputs)}" for f in left))


def save(model, found):
    """With each list on one line."""
    text = json.dumps(found, indent=1, ensure_ascii=False)
    text = re.sub(r"\[[^\[\]{}]*\]", lambda match: re.sub(r"\n *", "", match[0]), text)
    (FOLDER / f"{model}.json").write_text(text + "\n", encoding="utf-8")


def record(model, *paths):
    found = entries(model)
    for path in paths or (() if found else sorted(READY.glob("*.toml"))):
        keys = tomllib.loads(Path(path).read_text(encoding="utf-8"))
        study = {key: keys[key] for key in _KEPT if key in keys}
        if isinstance(study.get("stations"), str):  # a record stands alone
            study["stations"] = pd.read_csv(Path(path).parent / study["stations"], comment="#").to_dict("list")
        if keys.get("model") == model and study["inputs"] not in [entry["study"]["inputs"] for entry in found]:
            found.append({"study": study, "numbers": {}})
    for entry in found:
        old, new = entry["numbers"], numbers(model, entry["study"])
        if faults := list(broken_promises(old, new)):
            sys.exit("\n".join(faults))
        entry["numbers"] = new | {name: kept for name, kept in old.items() if kept[0] == new[name][0]}
    save(model, found)
    for formula in unreached(model):
        print(f"No study reaches {formula}; name one that does.")


if __name__ == "__main__":
    record(*sys.argv[1:])
