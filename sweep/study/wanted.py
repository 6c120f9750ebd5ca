"""Settle the outputs, and say what is missing for them or of no use to them."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from sweep._errors import InputError
from sweep._messages import choose, listed, warn, within
from sweep.model import Model, Quantity
from sweep.model.graph import Graph
from sweep.study.given import Given
from sweep.study.problem import Problem
from sweep.study.values import Chosen, Listed
from sweep.units.convert import worded
from sweep.units.numerals import shown


def public(model: Model) -> Mapping[str, Quantity]:
    """The quantities that users may give and ask for."""
    return _public(model, len(model.quantities))


@lru_cache(maxsize=64)
def _public(model: Model, _count: int) -> Mapping[str, Quantity]:
    return {name: quantity for name, quantity in model.quantities.items() if quantity.public}


@dataclass(frozen=True)
class Needs:
    model: Model
    graph: Graph
    stated: Collection[str]
    """What the user gave or defined."""
    changed: Collection[str]
    """Those of them that differ from their defaults."""
    supplied: Collection[str]
    lacking: Mapping[str, str]
    """Why the chosen materials do not supply a quantity."""

    def named(self, outputs: object) -> list[str]:
        """The outputs that the user named."""
        with within("outputs"):
            words = [outputs] if isinstance(outputs, str) else outputs
            if not isinstance(words, Collection) or isinstance(words, Mapping | bytes):
                raise InputError(f'expected a list of names, such as ["mass"], not {shown(outputs)}')
            choices = public(self.model)
            names = list(dict.fromkeys(choose(word, choices, "output") for word in words))
        self.require(names)
        return names

    def by_default(self, relaxed: Callable[[], Graph], reduced: bool) -> list[str]:
        """All that the inputs determine. `relaxed` gives the graph in which no default is withdrawn.

        reduced: the study has searches or statistics, which may be all that it is after.
        """
        outputs = self.graph.outputs()
        withdrawn = [q for q in self.model.quantities.values() if q.needed_with in self.changed and not q.on_request]
        if any(not self.graph.determines(quantity.name) for quantity in withdrawn):
            met = {quantity.needed_with for quantity in withdrawn if self.graph.determines(quantity.name)}
            lost = [name for name in relaxed().outputs() if name not in outputs]
            if lost and any(quantity.needed_with not in met for quantity in withdrawn):
                self.require(lost)
            if lost:
                warn(f"{listed(lost)} will be left out: {self.explain(lost[0])}")
        results = {name for formula in self.model.formulas for name in formula.outputs}
        others = [name for name in public(self.model) if name in results and not self.graph.determines(name)]
        others = [name for name in others if not self.model.quantities[name].on_request]
        if not reduced:
            self._refuse_sketchy_parts(outputs, others)
        void = not reduced and self.graph.uses(outputs).isdisjoint({*self.stated, *self.supplied})
        if void or len(others) > 3 * len(outputs):
            missing = {name: tuple(self.graph.missing(name)) for name in others}
            counts = Counter(missing.values())
            usual = max(others, key=lambda name: counts[missing[name]], default=None)
            if void:
                raise InputError("the inputs determine no output" + (f": {self.explain(usual)}" if usual else ""))
            if usual and len(missing[usual]) == 1 and counts[missing[usual]] > 3 * len(outputs):
                warn(f"most outputs are left out: {self.explain(usual)}")
        return outputs

    def _refuse_sketchy_parts(self, outputs: Collection[str], left_out: Collection[str]) -> None:
        """A part that has fewer than half of its outputs lacks an input by mistake."""
        keys = self.model.repeated.part.quantities if self.model.repeated else ()
        for part in self.model.part_names:
            names = [f"{part}_{key}" for key in keys]
            lost = [name for name in names if name in left_out]
            if len(lost) > sum(name in outputs for name in names):
                raise InputError(f"{self.explain(lost[0])}; or name the outputs that do without")

    def require(self, names: Sequence[str]) -> None:
        for name in names:
            if not self.graph.determines(name):
                raise InputError(self.explain(name))

    def explain(self, name: str) -> str:
        """What to give so that a quantity is determined."""
        missing, quantities = self.graph.missing(name), self.model.quantities
        if not missing:
            return f"'{name}' rests on itself; give one of the quantities that it needs"
        notes = [self.lacking[key] for key in missing if key in self.lacking][:1]
        if columns := [key for key in missing if quantities[key].size]:  # only a row supplies these
            if columns[0] in self.model.station_columns:
                return f"the stations have no column {listed(columns)}, needed for '{name}'"
            for formula in self.model.formulas:
                if columns[0] in formula.inputs and (causes := [key for key in formula.inputs if key in self.stated]):
                    mend = f"leave it out, or give {listed(formula.outputs)} instead"
                    return "; ".join(
                        [f"{listed(causes)} needs a material with a table of {listed(columns)}", *notes, mend]
                    )
        for choice, source in self.model.choices.items():
            if choice not in self.stated and (keys := [key for key in missing if key in source.supplies]):
                notes.append(f"'{choice}' supplies {'these' if keys == missing and keys[1:] else listed(keys)}")
        if partners := [quantities[key].needed_with for key in missing if quantities[key].needed_with in self.changed]:
            notes.append(f"there is no default once '{partners[0]}' is given")
        return "; ".join(
            [
                f"missing input{'s' * bool(missing[1:])} {listed(missing, 12)}"
                + f", needed for '{name}'" * (missing != [name]),
                *notes,
            ]
        )


def asked_for(problem: Problem) -> set[str]:
    """The outputs, what the searches weigh and report, and what the study's own formulas make those from."""
    names = {*problem.outputs, *(statistic.of for statistic in problem.statistics)}
    names |= asked_for(problem.over_statistics) if problem.over_statistics else set()
    for best in problem.best:
        names |= {*best.report, *(objective.score for objective in best.objectives)}
    own = {name: formula for formula in problem.graph.definitions for name in formula.outputs}
    waiting = list(names)
    while waiting:
        if formula := own.pop(waiting.pop(), None):
            names.update(formula.inputs)
            waiting += formula.inputs
    return names


def flags_for(problem: Problem, names: Collection[str]) -> list[str]:
    """The flags of validity that the inputs determine, and that bear on any of these quantities."""
    flags = [q for q in problem.quantities.values() if q.failure and q.public and q.name in problem.graph.steps]
    used = problem.graph.uses(names) if flags else set()
    return [flag.name for flag in flags if flag.name in used or not flag.vouches or used.intersection(flag.vouches)]


def _wanted(problem: Problem) -> list[str]:
    wanted = [*problem.outputs, *(statistic.of for statistic in problem.statistics)]
    for best in problem.best:
        wanted += [*best.report, *(objective.score for objective in best.objectives)]
    return wanted


def check_use(problem: Problem, given: Mapping[str, Given]) -> None:
    """Warn of a swept input that nothing wanted rests on, and check the inputs that are looked up in a table."""
    wanted = _wanted(problem)
    used = problem.graph.uses(wanted)
    if searched := problem.over_statistics:
        used |= searched.graph.uses(_wanted(searched))
    for name, choice in problem.model.choices.items():
        if any(key in used and key in problem.implied for key in choice.supplies if key not in problem.graph.constants):
            used.add(name)
        partner = next((problem.quantities[key].needed_with for key in choice.supplies), None)
        if name in given and partner and partner in problem.graph.constants:
            warn(f"'{name}' has no effect without '{partner}'")
    if idle := [name for name, item in given.items() if item.lengths and name not in used]:
        warn(f"{listed(idle)} {'are' if idle[1:] else 'is'} swept, but no output uses {'them' if idle[1:] else 'it'}")
    tables = {name for name in problem.implied if name in used and problem.quantities[name].size}
    tables -= problem.model.station_columns.keys()
    for formula in problem.graph.formulas(wanted) if tables else ():
        for column in tables.intersection(formula.inputs):
            for name in given.keys() & formula.inputs:
                if problem.quantities[name].unit == problem.quantities[column].unit != "":
                    _check_span(problem.quantities[name], given[name], problem.implied[column], problem.units[name])


def _check_span(quantity: Quantity, given: Given, table: object, unit: str) -> None:
    """An input with the unit of a table's column beside it in a formula is looked up there, as a temperature is."""
    assert isinstance(table, Chosen | Listed)
    rows = np.atleast_2d(table.column if isinstance(table, Chosen) else table.array)
    lows, highs = np.nanmin(rows, axis=1), np.nanmax(rows, axis=1)

    def span(low: float, high: float) -> str:
        return " to ".join(dict.fromkeys(worded(value, quantity.unit, unit) for value in (low, high)))

    with within(quantity.name):
        if given.high < lows.min() or given.low > highs.max():
            covered = span(lows.min(), highs.max())
            raise InputError(f"{span(given.low, given.high)} is outside the material's table, which covers {covered}")
        if given.low < lows.max() or given.high > highs.min():
            covered = span(lows.max(), highs.min())
            warn(f"{span(given.low, given.high)} goes beyond the material's table ({covered}); results there are NaN")
