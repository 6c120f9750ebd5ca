"""Settle the outputs, and say what is missing for them or of no use to them."""

import logging
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from sweep._errors import InputError
from sweep.model import Model, Quantity
from sweep.model.graph import Graph
from sweep.study.given import Given
from sweep.study.messages import choose, listed, warn, within
from sweep.study.numerals import shown
from sweep.study.problem import Problem
from sweep.study.units import worded
from sweep.study.values import Chosen, Listed


def public(model: Model) -> list[str]:
    return [name for name, quantity in model.quantities.items() if quantity.public]


@dataclass(frozen=True)
class Needs:
    model: Model
    graph: Graph
    stated: Collection[str]
    """What the user gave or defined."""
    changed: Collection[str]
    """Those of them that differ from their defaults."""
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

    def by_default(self, relaxed: Callable[[], Graph]) -> list[str]:
        """All that the inputs determine. `relaxed` gives the graph in which no default is withdrawn."""
        outputs = self.graph.outputs()
        withdrawn = [q for q in self.model.quantities.values() if q.needed_with in self.changed]
        if any(not self.graph.determines(quantity.name) for quantity in withdrawn):
            met = {quantity.needed_with for quantity in withdrawn if self.graph.determines(quantity.name)}
            lost = [name for name in relaxed().outputs() if name not in outputs]
            if lost and any(quantity.needed_with not in met for quantity in withdrawn):
                self.require(lost)
            if lost:
                warn(f"{listed(lost)} will be left out: {self.explain(lost[0])}")
        if not outputs:
            options = self._uncomputed()
            easiest = min(options, key=lambda name: len(self.graph.missing(name)), default=None)
            mend = f": {self.explain(easiest)}" if easiest else ""
            raise InputError(f"the inputs determine no output{mend}")
        return outputs

    def _uncomputed(self) -> list[str]:
        """The results that more inputs would give, without the model's other ways of stating its inputs."""
        formulas, quantities = self.model._formulas, self.model.quantities
        results = dict.fromkeys(name for f in formulas if len(f.inputs) > 1 for name in f.outputs)
        names = [name for name in results if quantities[name].public and not self.graph.determines(name)]
        return [name for name in names if not quantities[name].domain] or names

    def require(self, names: Sequence[str]) -> None:
        for name in names:
            if not self.graph.determines(name):
                raise InputError(self.explain(name))

    def explain(self, name: str) -> str:
        """What to give so that a quantity is determined."""
        missing, quantities = self.graph.missing(name), self.model.quantities
        if not missing:
            return f"'{name}' rests on itself; give one of the quantities that it needs"
        giveable = [key for key in missing if quantities[key].public]
        notes = [self.lacking[key] for key in missing if key in self.lacking][:1]
        for choice, source in self.model._choices.items():
            if choice not in self.stated and (keys := [key for key in missing if key in source.supplies]):
                notes.append(f"'{choice}' supplies {listed(keys)}")
        for key in self.graph.missing(name) if name not in missing else ():
            if quantities[key].needed_with in self.changed and key not in self.lacking:
                notes.append(f"'{key}' has no default once '{quantities[key].needed_with}' is given")
                break
        if len(giveable) < len(missing):  # a table's column, which only a row supplies
            users = [f for f in self.model._formulas if set(f.inputs) & (set(missing) - set(giveable))]
            causes = [key for f in users for key in f.inputs if key in self.stated]
            instead = [key for f in users for key in f.outputs if quantities[key].public]
            notes += [f"leave out {listed(causes)}, or give {listed(instead)} instead"] * bool(causes and instead)
        lack = f"'{name}' is missing" if missing == [name] else f"'{name}' needs {listed(giveable or missing)}"
        return "; ".join([lack + ("" if notes or missing == [name] else ", missing from the inputs"), *notes])


def check_use(problem: Problem, given: Mapping[str, Given], hint: Needs | None) -> None:
    """Warn of a swept input that nothing wanted rests on, and check the inputs that are looked up in a table."""
    wanted = list(problem.outputs)
    for best in problem.best:
        wanted += [*best.report, *best.margins, *(objective.score for objective in best.objectives)]
    used = problem.graph.uses(wanted)
    for name, choice in problem.model._choices.items():
        if any(key in used and key in problem.implied for key in choice.supplies if key not in problem.graph.constants):
            used.add(name)
    for name, item in given.items():
        if name not in used and item.lengths:
            warn(f"'{name}' is swept, but no output uses it{_more(name, hint)}")
        elif name not in used and hint and logging.getLogger("sweep").isEnabledFor(logging.INFO):
            logging.getLogger("sweep").info("No output uses '%s'%s", name, _more(name, hint))
    tables = {name for name in problem.implied if name in used and problem.quantities[name].size}
    for formula in problem.graph.formulas(wanted) if tables else ():
        for column in tables.intersection(formula.inputs):
            for name in given.keys() & formula.inputs:
                if problem.quantities[name].unit == problem.quantities[column].unit != "":
                    _check_span(problem.quantities[name], given[name], problem.implied[column], problem.units[name])


def _more(name: str, needs: Needs | None) -> str:
    """The output that comes nearest to using an input, and what else it needs."""
    if needs is None:
        return ""
    reached = {name, *(needs.model._choices[name].supplies if name in needs.model._choices else ())}
    for formula in needs.model._formulas * 3:
        if reached.intersection(formula.inputs):
            reached.update(formula.outputs)
    options = [key for key in needs._uncomputed() if key in reached - {name}]
    nearest = min(options, key=lambda key: len(needs.graph.missing(key)), default=None)
    return f"; {needs.explain(nearest)}" if nearest else ""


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
