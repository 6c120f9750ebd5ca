"""What a study's text says, for the questions that a cube's identity cannot settle across releases."""

import json
from collections.abc import Mapping
from typing import Any

from sweep._messages import find
from sweep.cube.manifest import Manifest
from sweep.runs.identity import wanted_by
from sweep.study import source
from sweep.study.problem import Problem


def tables_of(text: str) -> Any:
    """A study's keys from its text, which is JSON if the study was built in code."""
    try:
        return json.loads(text) if text.startswith("{") else source.parse(text)
    except ValueError:
        return {}


def entry_of(table: Any, key: str) -> Any:
    found = find(key, table) if isinstance(table, Mapping) else None
    return None if found is None else table[found]


def _expressions(text: str, problem: Problem) -> str:
    """The expressions in a study's text that bear on the problem's numbers."""
    tables, used = tables_of(text), problem.graph.uses(wanted_by(problem))
    formulas = entry_of(tables, "formulas") or {}
    found = {name: formulas[name] for name in formulas if name in used or problem.over_statistics}
    for section in ("best", "statistics"):
        for name, entry in (entry_of(tables, section) or {}).items():
            found[f"{section}.{name}"] = [entry_of(entry, key) for key in ("minimize", "maximize", "where", "of")]
    return " ".join(json.dumps(found, sort_keys=True, default=str).split())


def same_expressions(old: Manifest, problem: Problem) -> bool:
    return _expressions(old.attrs["study"], problem) == _expressions(problem.text, problem)
