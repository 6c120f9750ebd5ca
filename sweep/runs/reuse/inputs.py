"""Find the points of an older cube that have a study's inputs, to the bit, however either lays them along its axes."""

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep._errors import RunError
from sweep.cube.manifest import INDEXED
from sweep.cube.reader import Reader
from sweep.engine.attributes import attributes
from sweep.runs.identity import INPUT, VALUE
from sweep.study.problem import Problem
from sweep.study.values import Array, Chosen, Indices, Listed, Window

Bits = NDArray[np.uint64]
_MIX = np.uint64(0x9E3779B97F4A7C15)


def old_values(old: Reader, problem: Problem, name: str) -> Listed | None:
    """The numbers that one of the problem's sources had in the cube. None if it was no source, or they are lost."""
    identity, source = old.manifest.part("identity"), problem.sources[name]
    text = identity.get(INPUT.format(name)) or identity.get(VALUE.format(name))
    if name in old.arrays:
        then, now = (a.get("flag_meanings", "").split() for a in (old.arrays[name].attrs, attributes(problem, name)))
        if any(one != other for one, other in zip(then, now, strict=False)):  # a code now means another label
            return None
    try:
        if text is None:
            return None
        if not source.dims and text == source.describe():
            return Listed((), source.block({}))
        if name in old.arrays:
            return _coordinate(old, name)[0] if math.prod(old.arrays[name].shape) <= INDEXED else None
        if " chosen by " in text:
            return _chosen(old, problem, name, text)
        fixed = _literal(text)
        return None if fixed is None else Listed((), fixed)
    except RunError:
        return None


def _literal(text: str) -> Array | None:
    """The numbers in a description, unless it has only their hash."""
    try:
        return np.array(json.loads(text.replace("nan", "NaN")), np.float64)
    except ValueError:
        return None


def _coordinate(old: Reader, name: str) -> tuple[Listed, list[str]]:
    """Texts come as formulas see them, numbered in the order in which they first appear."""
    array, values = old.arrays[name], old.read(name)
    if array.dtype != "string":
        return Listed(array.dims, values.astype(np.float64)), []
    codes: dict[str, int] = {}
    numbers = [codes.setdefault(text, len(codes)) for text in values.ravel().tolist()]
    return Listed(array.dims, np.array(numbers, np.float64).reshape(array.shape)), list(codes)


def _chosen(old: Reader, problem: Problem, name: str, text: str) -> Listed | None:
    """A property of the cube's materials. Of many it has only a hash, which their present properties must give."""
    choice = next((key for key, each in problem.model.choices.items() if name in each.supplies), "")
    if choice not in old.arrays:
        return None
    (codes, labels), source = _coordinate(old, choice), problem.sources[name]
    column, present = _literal(text.partition(" chosen by ")[0]), list(problem.labels.get(choice, ()))
    if column is None and isinstance(source, Chosen) and set(labels) <= set(present):
        column = source.column[[present.index(label) for label in labels]]
    if column is None or Chosen(codes, column).describe() != text.partition(" along ")[0]:
        return None
    return Listed(codes.dims, column[codes.array.astype(np.intp)])


def joined(olds: Mapping[str, Listed]) -> list[tuple[str, ...]]:
    """The sources in groups that share no axis of the cube, as the columns of a table of cases share theirs."""
    groups: list[list[str]] = []
    for name, values in olds.items():
        linked = [group for group in groups if any(set(values.dims) & set(olds[key].dims) for key in group)]
        groups = [group for group in groups if group not in linked] + [[*(k for g in linked for k in g), name]]
    return [tuple(sorted(group)) for group in groups]


class Match:
    """Looks up one such group's values among those of the cube. `lengths` has those of the cube's axes."""

    def __init__(self, problem: Problem, olds: Mapping[str, Listed], lengths: Mapping[str, int]) -> None:
        self._axes, self._sources = problem.axes, [problem.sources[name] for name in olds]
        self._old_axes = {dim: n for dim, n in lengths.items() if any(dim in each.dims for each in olds.values())}
        columns = [c for each in olds.values() for c in _columns(each.array, each.dims, list(self._old_axes))]
        self._columns = [np.ravel(column) for column in np.broadcast_arrays(*columns)]
        keys = _keys(self._columns)
        self._order = np.argsort(keys, kind="stable")
        self._sorted = keys[self._order]

    def find(self, window: Window) -> tuple[NDArray[np.bool_], dict[str, Indices]]:
        """Which points of a box the cube has, and their index along its axes. All broadcast over the study's axes."""
        columns = [c for each in self._sources for c in _columns(each.block(window), each.dims, list(self._axes))]
        at = self._order[np.minimum(np.searchsorted(self._sorted, _keys(columns)), len(self._order) - 1)]
        found = np.full(np.shape(at), len(columns) == len(self._columns))
        for new, old in zip(columns, self._columns, strict=False):
            found &= new == old[at]
        at = np.where(found, at, np.ravel(at)[np.argmax(found)])  # so that the others have no further chunk read
        along = np.unravel_index(at, list(self._old_axes.values()) or [1])
        return found, dict(zip(self._old_axes, along, strict=False))

    def finds_any(self) -> bool:
        """Whether the study has a point that the cube may have too."""
        dims = {dim for each in self._sources for dim in each.dims}
        if math.prod(self._axes[dim] for dim in dims) > INDEXED:
            return True
        return bool(self.find({axis: slice(0, length) for axis, length in self._axes.items()})[0].any())


def _columns(values: Array, dims: Sequence[str], axes: Sequence[str]) -> list[Bits]:
    """The values' bits with a dimension for each of `axes`; of an array-valued source, each element's."""
    shape = [values.shape[dims.index(axis)] if axis in dims else 1 for axis in axes]
    bits = np.array(values, np.float64, order="C", ndmin=1).view(np.uint64)
    return list(np.moveaxis(bits.reshape([*shape, -1]), -1, 0))


def _keys(columns: Sequence[Bits]) -> Any:
    keys: Any = np.uint64(0)
    with np.errstate(over="ignore"):
        for column in columns:
            keys = (keys ^ (keys >> np.uint64(29))) * _MIX + column
    return keys
