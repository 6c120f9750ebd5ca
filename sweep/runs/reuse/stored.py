"""The values in an older cube that a study may take: those with its formulas and its inputs."""

import contextlib
import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import product

import numpy as np

from sweep._errors import RunError
from sweep.compile.code_hash import is_built_in
from sweep.cube import records
from sweep.cube.manifest import INDEXED
from sweep.cube.reader import Reader
from sweep.runs.compare import same_formulas
from sweep.runs.identity import CODE, EXPRESSION, INPUT, VALUE, is_constant, is_expression
from sweep.runs.reuse.inputs import Match, joined, old_values
from sweep.study.problem import Problem
from sweep.study.values import Array, Indices, Window

_MOST_READ = 1 << 24
"""Values that are read for one box. More are needed only where a few cases are scattered over a large grid."""


class OldCube:
    """A cube as one problem sees it. Whatever is unwritten or damaged there counts as undefined."""

    def __init__(self, reader: Reader, problem: Problem) -> None:
        self._reader, self._problem = reader, problem
        self._lengths, identity = reader.manifest.part("axes"), reader.manifest.part("identity")
        self.outputs = [n for n in identity["the outputs"].split(", ") if n and INPUT.format(n) not in identity]
        self._matches: dict[tuple[str, ...], Match] = {}
        self._lookups: dict[str, list[Match]] = {}

    def is_rounded(self, name: str) -> bool:
        return self._reader.arrays[name].dtype == "float32"

    def obstacle(self, name: str) -> str | None:
        """Why none of an output's values can be taken, if so. Otherwise it is made ready for `read`."""
        problem = self._problem
        formulas = problem.graph.formulas([name])
        if not same_formulas(self._reader.manifest, problem, name):
            return "the formulas differ"
        if any(is_built_in(f) and not is_expression(f) for f in formulas) and not all(f.compiled for f in formulas):
            return "only a call of plain Python could confirm the values"
        if self.is_rounded(name) and not problem.float32:
            return "the values are stored as float32"
        sources = sorted(key for key in problem.graph.uses([name]) if key in problem.sources and not is_constant(key))
        sources = [key for key in sources if not self._is_later_default(key)]
        olds = {key: values for key in sources if (values := old_values(self._reader, problem, key))}
        if unknown := [key for key in sources if key not in olds]:
            return f"its values of '{unknown[0]}' differ or cannot be read"
        if {dim for values in olds.values() for dim in values.dims} != set(self._reader.arrays[name].dims):
            return "the inputs differ"
        for group in joined(olds):
            if math.prod(self._lengths[dim] for dim in {dim for key in group for dim in olds[key].dims}) > INDEXED:
                return f"'{group[0]}' has too many values to look up"
            if group not in self._matches:
                self._matches[group] = Match(problem, {key: olds[key] for key in group}, self._lengths)
            if not self._matches[group].finds_any():
                return f"no value of {' with '.join(map(repr, group))} is shared"
        self._lookups[name] = [self._matches[group] for group in joined(olds)]
        return None

    def _is_later_default(self, name: str) -> bool:
        """A built-in model may gain an input whose default changes no number, unless a revision says so."""
        identity, problem = self._reader.manifest.part("identity"), self._problem
        unknown = not any(pattern.format(name) in identity for pattern in (INPUT, VALUE, CODE, EXPRESSION))
        users = [formula for formula in problem.graph.steps.values() if name in formula.inputs]
        return unknown and name in problem.graph.constants and all(map(is_built_in, users))

    def read(self, name: str, window: Window) -> Array:
        """A box with a dimension for each of the problem's axes, and NaN where the cube has no value."""
        own = self._problem.dims[name]
        shape = [window[axis].stop - window[axis].start if axis in own else 1 for axis in self._problem.axes]
        found, index = np.ones([1] * len(shape), bool), dict[str, Indices]()
        for match in self._lookups[name]:
            has, along = match.find(window)
            found, index = found & has, index | along
        distinct = [np.unique(index[dim]) for dim in self._reader.arrays[name].dims]
        if not found.any() or math.prod(map(len, distinct)) > max(_MOST_READ, math.prod(shape)):
            return np.full(shape, np.nan)
        dims = zip(self._reader.arrays[name].dims, distinct, strict=True)
        values = self._crossed(name, distinct)[tuple(np.searchsorted(each, index[dim]) for dim, each in dims)]
        return np.where(np.broadcast_to(found, shape), values, np.nan)

    def _crossed(self, name: str, indices: Sequence[Indices]) -> Array:
        """An array's values at every combination of some rising indices along its dimensions."""
        array = self._reader.arrays[name]
        values = np.full([len(each) for each in indices], np.nan)
        for pieces in product(*map(_by_chunk, indices, array.chunks)):
            with contextlib.suppress(RunError):
                part = self._reader.chunk(name, [number for number, _, _ in pieces])
                for axis, (_, inside, _) in enumerate(pieces):
                    part = part if len(inside) == part.shape[axis] else part.take(inside, axis)
                values[tuple(target for _, _, target in pieces)] = array.decode(part)
        return values

    @cached_property
    def causes(self) -> set[str]:
        """Why any of its points are undefined."""
        manifest, store = self._reader.manifest, self._reader.store
        if "summary" in manifest.attrs:
            return {cause for _, cause, _ in manifest.part("summary")["undefined"]}
        done = records.recorded(manifest.part("tasks"), (key for key, _ in store.listing(records.DONE)))
        found: list[Mapping[str, list[list[str]]]] = [
            record for _, record in records.read_records(store, done, manifest.stamp) if record
        ]
        return {cause for record in found for _, cause, _ in record.get("undefined", ())}


def _by_chunk(indices: Indices, length: int) -> list[tuple[int, Indices, slice]]:
    """For each chunk that some rising indices touch: its number, the indices within it, and their place among all."""
    numbers, starts = np.unique(indices // length, return_index=True)
    parts = map(slice, starts.tolist(), [*starts[1:].tolist(), len(indices)])
    return [(number, indices[part] % length, part) for number, part in zip(numbers.tolist(), parts, strict=True)]
