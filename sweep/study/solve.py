"""Find what a study's inputs, materials and own formulas determine."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from sweep._errors import InputError
from sweep.model import Model, Table
from sweep.model.declare import Formula
from sweep.model.graph import Graph
from sweep.study import diameters
from sweep.study.checks import refuse_exclusive
from sweep.study.choices import supplies
from sweep.study.given import Given
from sweep.study.values import Listed, Values
from sweep.study.wanted import Needs

if TYPE_CHECKING:
    from sweep.study.formulas import Definitions

_Names = tuple[str, ...]


@dataclass(frozen=True)
class Solved:
    needs: Needs
    """The model with the study's own quantities, and its graph."""
    definitions: "Definitions | None"
    implied: dict[str, Values]
    """As `Problem.implied`."""
    relaxed: Callable[[], Graph]
    """Gives the graph in which no default is withdrawn."""


@dataclass(frozen=True)
class Solver:
    keys: Mapping[str, Any]
    given: Mapping[str, Given]
    own: Collection[str]
    """The inputs that the study has added to the model."""
    tables: Mapping[str, Table]
    stations: Mapping[str, Values]
    diameters: Collection[str]
    named: Collection[str]
    """What the expressions and the list of outputs mention."""

    def solve(
        self, model: Model, searches: Any, sampled: Mapping[str, str], further: Mapping[str, Values] | None = None
    ) -> Solved:
        """`searches` are `[best]` tables, `sampled` each statistic's expression, and `further` other known values."""
        given, definitions = self.given, self._define(model, searches, sampled)
        defined, steps = (definitions.names, definitions.formulas) if definitions else ((), ())
        model = definitions.model if definitions else model
        model, links = diameters.link(model, self.diameters, {*given, *defined}, self.named)
        stated = {*given, *defined, *(name for link in links for name in link.outputs)}
        refuse_exclusive(model, stated)
        implied, lacking = supplies(model, self.tables, given, stated)
        implied |= {**self.stations, **_fixed(definitions.constants if definitions else {}), **(further or {})}
        at_default = [name for name, item in given.items() if item.low == item.high == model.quantities[name].default]
        size = len(model.formulas) + len(model.quantities)
        graph_for = partial(_graph, model, size, (*steps, *links), tuple(given), tuple(implied))
        graph = graph_for(tuple(at_default))
        needs = Needs(model, graph, stated, stated.difference(at_default), implied, lacking)
        return Solved(needs, definitions, implied | _fixed(graph.constants), partial(graph_for, tuple(given)))

    def _define(self, model: Model, searches: Any, sampled: Mapping[str, str]) -> "Definitions | None":
        table, given = self.keys.get("formulas", {}), self.given
        if table == {} and searches == {} and not sampled:
            return None
        from sweep.study.formulas import define

        rows = {name: item.labels for name, item in given.items() if item.labels is not None}
        units = self.keys.get("units")
        definitions = define(model, table, searches, rows, given=given, own=self.own, units=units, sampled=sampled)
        for name in definitions.names:
            if name in given:
                raise InputError(f"'{name}' is both an input and a formula; leave one out")
        return definitions


def _fixed(constants: Mapping[str, float]) -> dict[str, Values]:
    return {name: Listed((), np.array(value)) for name, value in constants.items()}


@lru_cache(maxsize=64)
def _graph(
    model: Model, _size: int, steps: tuple[Formula, ...], given: _Names, supplied: _Names, at_default: _Names
) -> Graph:
    """Kept, since solving it takes longer than a small evaluation. The size tells when a model has grown."""
    return Graph(model, given, supplied, at_default, steps)
