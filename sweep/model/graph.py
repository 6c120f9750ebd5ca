"""Which formulas lead from the given inputs to the wanted outputs."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from sweep._errors import InputError
from sweep.model.declare import Formula, Model


def _same(value: float) -> float:
    return value


def _chain(known: Iterable[str], formulas: Sequence[Formula]) -> dict[str, Formula]:
    """The formula behind each quantity that follows from `known`, in an order in which they can run."""
    have, steps = set(known), dict[str, Formula]()
    while True:
        before = len(have)
        for formula in formulas:
            if have.issuperset(formula.inputs) and not have.issuperset(formula.outputs):
                # An output that is known already keeps its value; the formula's own is dropped.
                outputs = tuple(f"_unused.{len(have)}.{name}" if name in have else name for name in formula.outputs)
                steps.update(dict.fromkeys(outputs, replace(formula, outputs=outputs)))
                have.update(outputs)
        if len(have) == before:
            return steps


def _ancestors(steps: Mapping[str, Formula], names: Iterable[str]) -> set[str]:
    found = set(names)
    for name in reversed(list(steps)):
        if name in found:
            found.update(steps[name].inputs)
    return found


class Graph:
    """All that a model determines from one set of inputs.

    given: what the user gave. `at_default` are those among them that equal their default everywhere.
    supplied: what the chosen rows of tables supply.
    definitions: the study's own formulas, each after those it uses. They take precedence over the model's.
    """

    def __init__(
        self,
        model: Model,
        given: Collection[str],
        supplied: Collection[str] = (),
        at_default: Collection[str] = (),
        definitions: Sequence[Formula] = (),
    ) -> None:
        self._model = model
        self._definitions = tuple(definitions)
        self._defined = {name for formula in definitions for name in formula.outputs}
        self._given = set(given)
        self._supplied = set(supplied) - self._defined
        self._changed = (self._given - set(at_default)) | self._defined
        self.constants, self.steps = self._solve()
        """The defaults in force, and the formula behind each computed quantity."""
        self._known = self._given | self._supplied | set(self.constants) | set(self.steps)
        self._refuse_overdetermined()

    def _solve(self, without: str | None = None) -> tuple[dict[str, float], dict[str, Formula]]:
        known = (self._given | self._supplied) - {without}
        defined = self._defined - {without}
        formulas = [f for f in self._definitions if without not in f.outputs] + [
            replace(f, outputs=tuple(f"_replaced.{name}" if name in defined else name for name in f.outputs))
            for f in self._model.formulas
            if not defined.issuperset(f.outputs)
        ]
        defaults = {
            q.name: q.default
            for q in self._model.quantities.values()
            if q.default is not None and q.name not in known | defined and q.needed_with not in self._changed
        }

        def solve(defaults: Mapping[str, float | str]) -> tuple[dict[str, float], dict[str, Formula]]:
            constants = {name: float(value) for name, value in defaults.items() if not isinstance(value, str)}
            copies = [Formula(_same, (v,), (name,), default=True) for name, v in defaults.items() if isinstance(v, str)]
            return constants, _chain(known | set(constants), formulas + copies)

        # A default stands in only where no formula can give the value.
        for name in [name for name in defaults if any(name in formula.outputs for formula in formulas)]:
            others = {key: value for key, value in defaults.items() if key != name}
            if name in solve(others)[1]:
                defaults = others
        return solve(defaults)

    def _refuse_overdetermined(self) -> None:
        stated = (self._given | self._defined) - set(self._model.choices)
        computed = {name for formula in self._model.formulas if not formula.default for name in formula.outputs}
        for name in reversed([name for name in self._model.quantities if name in stated & computed]):
            steps = self._solve(without=name)[1]
            if name in steps and not steps[name].default:
                others = sorted(n for n in _ancestors(steps, [name]) & stated if n != name and n[0] != "_")
                if others:
                    raise InputError(f"'{name}' is given, but it also follows from {_listed(others)}; leave one out")

    def determines(self, name: str) -> bool:
        return name in self._known

    def outputs(self) -> list[str]:
        """Every public quantity that is computed, in the model's order."""
        quantities = self._model.quantities.values()
        return [
            q.name for q in quantities if q.public and q.name in self.steps and self.steps[q.name].function is not _same
        ]

    def uses(self, names: Iterable[str]) -> set[str]:
        """These quantities and all that they rest on."""
        return _ancestors(self.steps, names)

    def formulas(self, names: Iterable[str]) -> list[Formula]:
        """The formulas that these quantities need, in an order in which they can run."""
        used = self.uses(names)
        return list({id(step): step for name, step in self.steps.items() if name in used}.values())

    def missing(self, name: str) -> list[str]:
        """The fewest further inputs that would determine a quantity; none if it is determined or rests on itself."""
        memo: dict[str, frozenset[str] | None] = {}

        def needs(name: str, path: frozenset[str]) -> frozenset[str] | None:
            if name in self._known or name in path:
                return None if name in path else frozenset()
            if name not in memo:
                pool = self._definitions if name in self._defined else self._model.formulas
                ways = [[needs(i, path | {name}) for i in f.inputs] for f in pool if name in f.outputs]
                options = [frozenset[str]().union(*filter(None, way)) for way in ways if None not in way]
                q = self._model.quantities.get(name)
                if q and isinstance(q.default, str) and not ways and q.needed_with not in self._changed:
                    options = [needs(q.default, path | {name}) or frozenset([name])]
                memo[name] = min(options, key=len, default=None if name in self._defined else frozenset([name]))
            return memo[name]

        for formula in self._definitions:  # in their order, so that a long chain needs no deep recursion
            needs(formula.outputs[0], frozenset())
        lacking = needs(name, frozenset()) or ()
        return [name for name in self._model.quantities if name in lacking]


def _listed(names: Sequence[str]) -> str:
    quoted = [f"'{name}'" for name in names]
    return quoted[0] if len(quoted) == 1 else f"{', '.join(quoted[:-1])} and {quoted[-1]}"
