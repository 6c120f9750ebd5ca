"""Assemble a model for a study's parts. Each part repeats the same functions, so none is compiled again."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from sweep._errors import InputError
from sweep.model.declare import Model, Parts
from sweep.model.quantity import PART_NAMES, Quantity

MOST_PARTS = 50
_COUNT = "_part_count"


def assemble(model: Model, names: Sequence[str]) -> Model:
    """A model with the quantities and formulas of these parts, in this order."""
    assert model.repeated
    namer = _Namer(model.repeated, names)
    whole = model.copy()
    whole.quantities, whole.formulas, whole.choices, whole.checks, whole.exclusions = {}, [], {}, [], []
    whole.part_names = tuple(names)
    whole.take_in(model, lambda name: name if name in model.quantities else namer.in_whole(name))
    whole.cautions = [(text, tuple(map(namer.in_whole, outputs))) for text, outputs in model.cautions]
    _refuse_clashes(model, namer)
    for index, name in enumerate(names):
        part, named = _worded(model.repeated.part, name), partial(namer.in_part, index)
        whole.take_in(part, named)
        whole.cautions += [(text, tuple(map(named, outputs))) for text, outputs in part.cautions]
    whole.declare(*(Quantity(name, default=value) for name, value in namer.constants.items()))
    for quantity in [quantity for quantity in whole.quantities.values() if quantity.labels == PART_NAMES]:
        whole.quantities[quantity.name] = replace(quantity, labels=tuple(names))
    whole.check()
    return whole


class _Namer:
    """Turns the names that formulas use into those of the assembled model."""

    def __init__(self, parts: Parts, names: Sequence[str]) -> None:
        self.parts, self.names = parts, names
        self.constants: dict[str, float] = {_COUNT: len(names)}

    def own(self, index: int, name: str) -> str:
        hidden = name.startswith("_") or (index == 0 and name in self.parts.part.absent_from_first)
        return f"_{self.names[index]}__{name}" if hidden else f"{self.names[index]}_{name}"

    def in_whole(self, name: str) -> str:
        side, _, rest = name.partition("_")
        if side in ("first", "last") and rest in self.parts.part.quantities:
            return self.own(0 if side == "first" else len(self.names) - 1, rest)
        return _COUNT if name == "part_count" else name

    def in_part(self, index: int, name: str) -> str:
        side, _, rest = name.partition("_")
        if name in self.parts.part.quantities:
            return self.own(index, name)
        if name == "part_index":
            return self._constant(f"_part_index_{index}", index)
        if side == "previous":
            return self.own(index - 1, rest) if index else self._beyond("before", self.parts.before, rest)
        if side == "next":
            last = index + 1 == len(self.names)
            return self._beyond("after", self.parts.after, rest) if last else self.own(index + 1, rest)
        return rest if side == "whole" else _COUNT if name == "part_count" else self.own(index, name)

    def _beyond(self, side: str, values: Mapping[str, str | float], name: str) -> str:
        if name not in values:
            raise InputError(f"a part names its neighbour's '{name}'; say what stands for it at the end, with {side}=")
        value = values[name]
        return value if isinstance(value, str) else self._constant(f"_{side}__{name}", value)

    def _constant(self, name: str, value: float) -> str:
        self.constants[name] = value
        return name


def _refuse_clashes(model: Model, namer: _Namer) -> None:
    owners = dict.fromkeys(model.quantities, "the whole")
    for index, part in enumerate(namer.names):
        for key in namer.parts.part.quantities:
            name = namer.own(index, key)
            if name in owners:
                raise InputError(
                    f"part '{part}': its '{key}' would be named '{name}', as a quantity of {owners[name]} is; "
                    "give the part another name"
                )
            owners[name] = f"part '{part}'"


def _worded(part: Model, name: str) -> Model:
    """The part, with its name in all that users read."""
    worded, words = part.copy(), name.replace("_", " ")
    worded.quantities = {
        key: replace(
            q,
            description=f"{words} {q.description or key}",
            symbol=_subscripted(q.symbol, name),
            failure=q.failure and f"{name}: {q.failure}",
        )
        for key, q in part.quantities.items()
    }
    worded.formulas = [replace(f, undefined=f"{name}: {f.undefined}") if f.undefined else f for f in part.formulas]
    worded.checks = [replace(check, message=f"part '{name}': {check.message}") for check in part.checks]
    return worded


def _subscripted(symbol: str, name: str) -> str:
    """A symbol with a part's name in its subscript. An expression can take none, and is dropped.

    >>> _subscripted("b", "hub"), _subscripted("σ_θ", "outer_sleeve"), _subscripted("h/R", "hub")
    ('b_hub', 'σ_θ,outer,sleeve', '')
    """
    if not re.fullmatch(r"\w[\w,]*", symbol):
        return ""
    return symbol + ("," if "_" in symbol else "_") + ",".join(filter(None, name.split("_")))
