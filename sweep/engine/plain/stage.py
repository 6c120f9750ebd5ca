"""The stage of one plain formula: turn a box of inputs into rows of arguments, and the results back into a box."""

import math
from collections import Counter
from collections.abc import Mapping

import numpy as np

from sweep.engine.plain.calls import Calls
from sweep.engine.stage import Fold, Undefined, array_at, cause_of, storage_of
from sweep.model import Quantity
from sweep.model.declare import Formula
from sweep.study.values import Array

_FAILED = "a call of '"


def is_failure(cause: str) -> bool:
    """Whether points are undefined because a call raised, crashed or timed out, rather than returned NaN."""
    return cause.startswith(_FAILED)


class PlainStage:
    """Used as a `Stage` is."""

    folds: tuple[Fold, ...] = ()

    def __init__(self, dims: tuple[str, ...], formula: Formula, quantities: Mapping[str, Quantity]) -> None:
        self.dims, self.formulas, self.kept = dims, [formula], list(formula.outputs)
        self._quantities = quantities
        sizes = {n: quantities[n].size for n in (*formula.inputs, *formula.outputs) if n in quantities}
        self.sizes = {name: size for name in formula.outputs if (size := sizes.get(name))}
        self._array_inputs = {k: size for k, name in enumerate(formula.inputs) if (size := sizes.get(name))}

    def run(self, shape: tuple[int, ...], arrays: Mapping[str, Array]) -> Undefined:
        (formula,), calls = self.formulas, Calls.current()
        assert calls
        columns = np.empty((len(formula.inputs), *shape))
        for column, name in enumerate(formula.inputs):
            columns[column] = arrays[name]
        rows = columns.reshape(len(columns), math.prod(shape)).T
        contents = {column: _replace_addresses(rows[:, column], size) for column, size in self._array_inputs.items()}
        partly = not formula.sees_nan and any(math.isnan(arrays[name].min()) for name in formula.inputs)
        called = np.flatnonzero(~np.isnan(rows).any(axis=1)) if partly else slice(None)
        results = np.full((len(rows), sum(self.sizes.values()) or len(formula.outputs)), np.nan)
        failures = Counter[str]()
        if len(chosen := rows[called]):
            results[called], failures = calls.results(formula, self._quantities, chosen, contents)
        self._store(results.reshape(*shape, -1), arrays)
        undefined = Undefined()
        name = formula.outputs[0]
        for cause, count in failures.items():
            undefined[name, f"{_FAILED}{formula.returns[0] if name[0] == '_' else name}' {cause}"] = count
        lacking = np.isnan(results[called][:, : len(formula.outputs)]).any(axis=1).sum() - failures.total()
        if lacking and not formula.sees_nan:
            undefined[cause_of(formula)] = int(lacking)
        return undefined

    def _store(self, results: Array, arrays: Mapping[str, Array]) -> None:
        for column, name in enumerate(self.kept):
            if name in self.sizes:
                addresses = arrays[storage_of(name)]
                array_at(addresses.flat[0], results.size)[:] = results.ravel()
                arrays[name][...] = np.where(np.isnan(results[..., 0]), np.nan, addresses)
            else:
                arrays[name][...] = results[..., column]


def _replace_addresses(column: Array, size: int) -> dict[float, Array]:
    """Put a code of its content in place of each array's address, and return the array behind each code."""
    from sweep.engine.plain.caller import code_of

    defined = ~np.isnan(column)
    addresses, which = np.unique(column[defined], return_inverse=True)
    contents = [array_at(address, size).tobytes() for address in addresses]
    codes = [code_of(content) for content in contents]
    column[defined] = np.array(codes)[which]
    return {code: np.frombuffer(content) for code, content in zip(codes, contents, strict=True)}
