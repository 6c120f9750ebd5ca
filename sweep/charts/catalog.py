"""What a chart may name: the variables of a result, known alike before a run and after it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sweep._errors import InputError, suggest
from sweep.engine.attributes import attributes
from sweep.model import Quantity
from sweep.study.problem import Problem
from sweep.units import convert as units


@dataclass(frozen=True, eq=False)
class Variable:
    """An input or an output. Charts see every one as floats; one with `labels` holds indices in that list."""

    name: str
    dims: tuple[str, ...]
    attrs: Mapping[str, Any]
    given: bool
    texts: Sequence[str] = ()
    warning: str | None = None
    """What whoever draws it should know, after it was changed in xarray."""
    readable: bool = True
    """False for codes whose labels are lost."""

    @cached_property
    def labels(self) -> Sequence[str]:
        meanings = [word.replace("_", " ") for word in self.attrs.get("flag_meanings", "").split()]
        labels = self.attrs.get("labels", ())  # NetCDF gives a list of one back as a text
        return self.texts or ([labels] if isinstance(labels, str) else list(labels)) or meanings

    @property
    def kind(self) -> str:
        return self.attrs.get("kind") or ("category" if self.labels else "real")

    @property
    def unit(self) -> str:
        return units.si_unit_of(self.attrs) or "1"

    @property
    def display_unit(self) -> str:
        return self.attrs.get("display_units", self.unit)

    @property
    def description(self) -> str:
        return self.attrs.get("long_name") or self.name

    @property
    def symbol(self) -> str:
        return self.attrs.get("symbol", "")

    def shown(self, values: Any) -> Any:
        """SI values in the display unit."""
        return values if self.display_unit == self.unit else units.from_si(values, self.unit, self.display_unit)

    def rests_on(self, given: "Variable") -> bool:
        """Whether an input may bear on this variable."""
        if self.given or (given.dims and set(given.dims).isdisjoint(self.dims)):
            return False
        return given.name not in self.attrs.get("independent_of", "").split()

    def read(self, value: Any, where: str) -> float:
        """A value as the user typed it, in SI or as an index among the labels."""
        if self.kind == "flag" and value in (0, 1):
            return float(value)
        if labels := self.labels:
            wanted = _folded(value)
            indices = [index for index, label in enumerate(labels) if _folded(label) == wanted]
            if not indices:
                raise InputError(f"{where}: there is no {value!r}; {suggest(value, labels[:10_000])}")
            return float(next((index for index in indices if labels[index] == value), indices[0]))
        if isinstance(value, bool) or not isinstance(value, str | int | float):
            raise InputError(f"{where}: expected a number, or a text with a number and its unit, not {value!r}")
        number = units.to_si(value, Quantity("value", "" if self.unit == "1" else self.unit), where)
        if not abs(number) < float("inf"):
            raise InputError(f"{where}: {value!r} is not a finite number")
        return number


def _folded(label: object) -> str:
    return "-".join(str(label).casefold().replace("_", " ").replace("aluminum", "aluminium").split())


@dataclass(frozen=True)
class Catalog:
    variables: Mapping[str, Variable]
    lengths: Mapping[str, int]
    """The length of each axis; 0 for a front's, before the run."""
    value: Callable[[Variable, int], float]
    """An axis's value at one index."""
    unstored: Sequence[str] = ()
    """The model's other quantities, so that a refusal can say how to get one."""

    def find(self, name: Any, where: str) -> Variable:
        if not isinstance(name, str):
            raise InputError(f"{where}: expected the name of a quantity, not {name!r}")
        for spelling in (name, name.strip().lower()):
            if spelling in self.variables:
                return self.variables[spelling]
        if name in self.unstored:
            raise InputError(f"{where}: '{name}' is not among the study's inputs and outputs; add it to one of them")
        raise InputError(f"{where}: unknown quantity {name!r}; {suggest(name, self.variables)}")


def with_bare_axes(variables: Sequence[Variable], lengths: Mapping[str, int]) -> dict[str, Variable]:
    """An axis with no coordinate counts its points."""
    bare = {axis: Variable(axis, (axis,), {"kind": "integer"}, True) for axis in lengths}
    return bare | {variable.name: variable for variable in variables}


def of_problem(problem: Problem) -> Catalog:
    """The variables that a study's cube will hold."""
    from sweep.search.walker import reductions

    dims, given, lengths = problem.dims, {**problem.indexes, **problem.given}, dict(problem.axes)
    variables = [
        Variable(name, values.dims, attributes(problem, name), True, problem.labels.get(name, ()))
        for name, values in given.items()
    ]
    variables += [Variable(name, dims[name], attributes(problem, name), False) for name in problem.outputs]
    for reduction in reductions(problem):
        for name, labels in reduction.labels().items():
            variables.append(Variable(name, (name,), {"long_name": name}, True, labels))
            lengths[name] = len(labels)
        for name, reduced in reduction.variables().items():
            variables.append(Variable(name, reduced.dims, reduced.attrs, False))
            lengths |= {dim: 0 for dim in reduced.dims if dim not in lengths}

    def value(axis: Variable, index: int) -> float:
        return given[axis.name].block({axis.name: slice(index, index + 1)}).item() if axis.name in given else index

    unstored = [quantity.name for quantity in problem.quantities.values() if quantity.public]
    return Catalog(with_bare_axes(variables, lengths), lengths, value, unstored)
