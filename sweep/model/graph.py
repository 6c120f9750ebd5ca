"""Which formulas lead from the given inputs to the wanted outputs."""

import copy
import heapq
from collections import defaultdict
from collections.abc import Collection, Generator, Iterable, Mapping, Sequence
from dataclasses import replace

from sweep._errors import InputError
from sweep.model.declare import Formula, Model

_Lacking = frozenset[str] | None
"""The inputs that a quantity lacks; None if it rests on itself."""


def _same(value: float) -> float:
    return value


def _chain(known: Iterable[str], formulas: Sequence[Formula]) -> dict[str, Formula]:
    """The formula behind each quantity that follows from `known`, in an order in which they can run.

    The order is that of going through the list again and again, and taking each formula whose inputs are known by then.
    """
    have, steps = set(known), dict[str, Formula]()
    lacking = [set(formula.inputs) - have for formula in formulas]
    users = defaultdict[str, list[int]](list)
    for index, names in enumerate(lacking):
        for name in names:
            users[name].append(index)
    ready = [(0, index) for index, names in enumerate(lacking) if not names]
    while ready:
        lap, index = heapq.heappop(ready)
        formula = formulas[index]
        if have.issuperset(formula.outputs):
            continue
        if not have.isdisjoint(formula.outputs):  # what is known already keeps its value; the formula's own is dropped
            outputs = tuple(f"_unused.{len(have)}.{name}" if name in have else name for name in formula.outputs)
            formula = replace(formula, outputs=outputs)
        have.update(formula.outputs)
        for name in formula.outputs:
            steps[name] = formula
            for user in users[name]:
                lacking[user].discard(name)
                if not lacking[user]:
                    heapq.heappush(ready, (lap + (user < index), user))
    return steps


def _ancestors(steps: Mapping[str, Formula], names: Iterable[str]) -> set[str]:
    found = set(names)
    waiting = list(found)
    while waiting:
        if step := steps.get(waiting.pop()):
            waiting += set(step.inputs) - found
            found.update(step.inputs)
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
        self.definitions = tuple(definitions)
        self._defined = {name for formula in definitions for name in formula.outputs}
        self._given = set(given)
        self._supplied = set(supplied) - self._defined
        self._changed = (self._given - set(at_default)) | self._defined
        self._listed = [*definitions, *model.formulas]
        self._makers = defaultdict[str, list[int]](list)
        for index, formula in enumerate(self._listed):
            for name in formula.outputs:
                self._makers[name].append(index)
        self._order = {name: index for index, name in enumerate(model.quantities)}
        self.constants, self.steps = self._solve({*model.quantities, *self._makers})
        """The defaults in force, and the formula behind each computed quantity."""
        self._known = self._given | self._supplied | set(self.constants) | set(self.steps)
        self._refuse_overdetermined()

    @property
    def steps(self) -> dict[str, Formula]:
        return self._steps

    @steps.setter
    def steps(self, steps: dict[str, Formula]) -> None:
        self._steps, self._turn = steps, {name: index for index, name in enumerate(steps)}

    def _in_order(self, names: Iterable[str]) -> list[str]:
        """Those that the model declares, in its order."""
        return sorted((name for name in names if name in self._order), key=self._order.__getitem__)

    def _behind(self, name: str, without: str | None) -> set[str]:
        """A quantity, and all that could have a part in determining it."""
        found, waiting = {name}, [name]
        while waiting:
            name = waiting.pop()
            if name == without or not (name in self._given or name in self._supplied):
                links = {key for index in self._makers.get(name, ()) for key in self._listed[index].inputs}
                if name in self._order and isinstance(default := self._model.quantities[name].default, str):
                    links.add(default)
                waiting += links - found
                found |= links
        return found

    def _solve(self, names: set[str], without: str | None = None) -> tuple[dict[str, float], dict[str, Formula]]:
        """The defaults and formulas behind these quantities, as if `without` had not been stated."""
        stated = (self._given | self._supplied | self._defined) - {without}
        quantities = [
            self._model.quantities[n] for n in sorted(names & self._order.keys(), key=self._order.__getitem__)
        ]
        defaults = {
            q.name: q.default
            for q in quantities
            if q.default is not None and q.name not in stated and q.needed_with not in self._changed
        }
        # A default stands in only where no formula can give the value.
        for name in [name for name in defaults if name in self._makers]:
            default = defaults.pop(name)
            if name not in self._follow(self._behind(name, without), defaults, without)[1]:
                defaults[name] = default
        return self._follow(names, defaults, without)

    def _follow(
        self, names: set[str], defaults: Mapping[str, float | str], without: str | None
    ) -> tuple[dict[str, float], dict[str, Formula]]:
        defined, formulas = self._defined - {without}, []
        for index in sorted({index for name in names for index in self._makers.get(name, ())}):
            formula = self._listed[index]
            if index < len(self.definitions):
                formulas += [formula] * (without not in formula.outputs)
            elif defined.isdisjoint(formula.outputs):
                formulas.append(formula)
            elif not defined.issuperset(formula.outputs):
                outputs = tuple(f"_replaced.{name}" if name in defined else name for name in formula.outputs)
                formulas.append(replace(formula, outputs=outputs))
        constants = {}
        for name in self._in_order(names & defaults.keys()):
            if isinstance(default := defaults[name], str):
                formulas.append(Formula(_same, (default,), (name,), default=True))
            else:
                constants[name] = float(default)
        return constants, _chain(((self._given | self._supplied) - {without}) | set(constants), formulas)

    def _refuse_overdetermined(self) -> None:
        stated = (self._given | self._defined) - set(self._model.choices)
        computed = {name for formula in self._model.formulas if not formula.default for name in formula.outputs}
        for name in reversed(self._in_order(stated & computed)):
            steps = self._solve(self._behind(name, name), without=name)[1]
            if name in steps and not steps[name].default:
                others = sorted(n for n in _ancestors(steps, [name]) & stated if n != name and n[0] != "_")
                if others:
                    raise InputError(f"'{name}' is given, but it also follows from {_quoted(others)}; leave one out")

    def without(self, names: Iterable[str]) -> "Graph":
        """The part of the graph that does not rest on these quantities."""
        lost, rest = set(names), copy.copy(self)
        for name, step in self.steps.items():
            if not lost.isdisjoint(step.inputs):
                lost.add(name)
        rest.steps = {name: step for name, step in self.steps.items() if name not in lost}
        rest._known = self._known - lost
        return rest

    def determines(self, name: str) -> bool:
        return name in self._known

    def outputs(self) -> list[str]:
        """Every public quantity that is computed without being asked for, in the model's order."""
        computed = (q for q in self._model.quantities.values() if q.name in self.steps)
        return [q.name for q in computed if q.public and not q.on_request and self.steps[q.name].function is not _same]

    def uses(self, names: Iterable[str]) -> set[str]:
        """These quantities and all that they rest on."""
        return _ancestors(self.steps, names)

    def formulas(self, names: Iterable[str]) -> list[Formula]:
        """The formulas that these quantities need, in an order in which they can run."""
        used = sorted((name for name in self.uses(names) if name in self.steps), key=self._turn.__getitem__)
        return list({id(self.steps[name]): self.steps[name] for name in used}.values())

    def starting_from(self, names: Iterable[str]) -> "Graph":
        """This graph where some computed quantities are at hand, so that they need no formula."""
        graph, at_hand = copy.copy(self), set(names)
        graph.steps = {name: step for name, step in self.steps.items() if name not in at_hand}
        return graph

    def missing(self, name: str) -> list[str]:
        """The fewest further inputs that would determine a quantity; none if it is determined or rests on itself."""
        memo: dict[str, _Lacking] = {}
        path = {name: self._ways(name)}  # a stack of generators, since a chain of parts is too deep for recursion
        answer: _Lacking = None
        while path and name not in self._known:
            latest = next(reversed(path))
            try:
                asked = path[latest].send(answer)
            except StopIteration as end:
                answer = memo[latest] = end.value
                del path[latest]
                continue
            answer = frozenset() if asked in self._known else None if asked in path else memo.get(asked)
            if not (asked in self._known or asked in path or asked in memo):
                path[asked] = self._ways(asked)
        circular = name in self._defined and any(name in self._needs_always(key) for key in answer or ())
        return [] if circular else self._in_order(answer or ())

    def _needs_always(self, name: str) -> set[str]:
        """What lies behind a quantity that has just one formula."""
        return self._behind(name, None) if len(self._makers.get(name, ())) == 1 else set()

    def _ways(self, name: str) -> Generator[str, _Lacking, _Lacking]:
        """What a quantity lacks by its shortest way. It yields each name whose lack it must be sent."""
        indexes = [i for i in self._makers.get(name, ()) if (i < len(self.definitions)) == (name in self._defined)]
        options = []
        for index in indexes:
            lacks = []
            for key in self._listed[index].inputs:
                lacks.append((yield key))
            if None not in lacks:
                options.append(frozenset[str]().union(*filter(None, lacks)))
        q = self._model.quantities.get(name)
        if q and isinstance(q.default, str) and not indexes and q.needed_with not in self._changed:
            options = [(yield q.default) or frozenset([name])]
        return min(options, key=_effort, default=None if name in self._defined else frozenset([name]))


def _effort(lacking: Collection[str]) -> tuple[bool, int]:
    """No user can give a private quantity, so a way that needs one comes last."""
    return any(name.startswith("_") for name in lacking), len(lacking)


def _quoted(names: Sequence[str]) -> str:
    quoted = [f"'{name}'" for name in names]
    return quoted[0] if len(quoted) == 1 else f"{', '.join(quoted[:-1])} and {quoted[-1]}"
