"""A study, from a file or from code."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from sweep import _limits
from sweep._messages import within
from sweep.model import Model
from sweep.study import source
from sweep.study.problem import Problem
from sweep.study.resolve import resolve

_Table = Mapping[str, Any]


class Study:
    """A checked study. The arguments are the keys of a study file; bad input raises `InputError`.

    `model` is a model's name, a `Model`, the path of a .py file, a plain function, or None for formulas alone.
    An input is an SI number, a text with its unit, a pint quantity, a list or array (an axis), a range such as
    `{"from": "1 mm", "to": "5 mm", "num": 9}`, or a DataArray, which is broadcast by the names of its dimensions.
    `cases`, `stations` and `parts` may each be the path of a table or a DataFrame.

    >>> Study("drum", {"material": "steel-4340", "diameter": ["200 mm", "300 mm"]}, outputs=["yield_speed"])
    <Study of drum: 2 diameter → yield_speed>
    """

    def __init__(
        self,
        model: Model | str | Path | Callable[..., Any] | None = None,
        inputs: _Table | None = None,
        *,
        outputs: Sequence[str] | None = None,
        formulas: _Table | None = None,
        best: _Table | None = None,
        statistics: _Table | None = None,
        charts: Sequence[_Table] | None = None,
        cases: Any = None,
        parts: Any = None,
        stations: Any = None,
        sample: _Table | None = None,
        materials: _Table | None = None,
        units: _Table | None = None,
        storage: _Table | None = None,
        title: str = "",
    ) -> None:
        keys = {"model": model, "title": title or None, "outputs": outputs, "cases": cases, "inputs": inputs}
        keys |= {"parts": parts, "stations": stations, "materials": materials, "sample": sample, "formulas": formulas}
        keys |= {"statistics": statistics, "best": best, "units": units, "storage": storage, "chart": charts}
        keys = {key: value for key, value in keys.items() if value is not None}
        problem = resolve(keys, Path(), "")
        if isinstance(model, Model) or callable(model):
            keys["model"] = problem.model.name
        self._problem = replace(problem, text=source.as_json(keys))

    @classmethod
    def from_file(cls, path: str | os.PathLike[str]) -> "Study":
        """Read a TOML study file. The paths in it are relative to its folder."""
        study, path = cls.__new__(cls), Path(path)
        with within(str(path)):
            text = source.decode(source.read_bytes(path, _limits.STUDY_BYTES))
            study._problem = replace(resolve(source.parse(text), path.parent, "inputs."), text=text)
        return study

    def __repr__(self) -> str:
        problem = self._problem
        grid = " × ".join(f"{length} {axis}" for axis, length in problem.axes.items()) or "one design"
        return f"<Study of {problem.model.name}: {grid} → {', '.join(problem.outputs) or 'reduced results'}>"

    def _repr_html_(self) -> str:
        from sweep.study.display import study_html

        return study_html(self._problem)


def problem_of(study: Study) -> Problem:
    """The checked study, for the rest of the package."""
    return study._problem
