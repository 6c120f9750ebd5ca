"""All the plain calls of one run: its worker processes, and what each function has returned."""

import contextlib
import logging
import threading
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from sweep._errors import RunError
from sweep.engine.plain.journal import Journal
from sweep.model import Quantity
from sweep.model.declare import Formula
from sweep.study.problem import Problem
from sweep.study.values import Array

if TYPE_CHECKING:
    from sweep.engine.plain.caller import Arrays, Caller
    from sweep.plain.pool import Pace, Pool

_FEWEST_FOR_A_VERDICT = 8

_log = logging.getLogger("sweep")
_current: ContextVar["Calls | None"] = ContextVar("calls", default=None)


@dataclass
class Tally:
    """What a cluster worker has to report."""

    made: int = 0
    reused: int = 0
    first_failures: dict[str, str] = field(default_factory=dict)


class Calls:
    """Within `with Calls(...)`, the problem's plain formulas share these processes, and no call is made twice.

    journal: where finished calls are kept, and earlier ones are found.
    reuse: another cube's journal, which is only read.
    remote: this is a cluster worker's share of the run, so others write to the journal too.
    """

    def __init__(
        self,
        problem: Problem,
        workers: int,
        journal: Journal | None = None,
        reuse: Journal | None = None,
        remote: bool = False,
    ) -> None:
        self.problem, self.journal, self.reuse = problem, journal, reuse
        self._formulas = {id(f.function): f for f in problem.graph.steps.values() if not f.compiled}
        self.before_closing: list[Callable[[], None]] = []
        self._workers, self._remote = workers, remote
        self._pool: Pool | None = None
        self._callers: dict[Hashable, Caller] = {}
        self._verdicts: dict[Caller, str | None] = {}
        self._elsewhere, self._reported = Tally(), Tally()
        self._shown: dict[str, str] = {}
        self._lock, self._survey_lock = threading.Lock(), threading.RLock()
        self._contexts = contextlib.ExitStack()

    @staticmethod
    def current() -> "Calls | None":
        return _current.get()

    @contextlib.contextmanager
    def in_use(self) -> Iterator[None]:
        token = _current.set(self)
        try:
            yield
        finally:
            _current.reset(token)

    def __enter__(self) -> "Calls":
        self._contexts.enter_context(self.in_use())
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        with self._contexts, contextlib.suppress(*[OSError] * bool(kind)):  # a full disk must not hide the first error
            self.close()

    def close(self, save: bool = True) -> None:
        """End the processes, and write the last calls to the journal."""
        if self._pool:
            self._pool.close()
        while self.before_closing:
            self.before_closing.pop()()
        for caller in list(self._callers.values()) if save else ():
            caller.save(closing=True)

    def finish(self) -> None:
        """Leave the journal as a finished cube keeps it."""
        self.close()
        if self.journal and self._formulas:
            self.journal.merge()

    @property
    def made(self) -> int:
        return self._elsewhere.made + sum(caller.pace.calls for caller in list(self._callers.values()))

    @property
    def reused(self) -> int:
        return self._elsewhere.reused + sum(caller.memory.reused for caller in list(self._callers.values()))

    def serves(self, formulas: Iterable[Formula]) -> bool:
        return all(id(formula.function) in self._formulas for formula in formulas)

    def pace(self, formula: Formula) -> "Pace":
        return self._caller(formula, self.problem.quantities).pace

    def read_journal(self) -> None:
        for caller in list(self._callers.values()):
            caller.memory.read()

    def take_tally(self) -> Tally:
        """What has happened here since the last one."""
        with self._lock:
            old, self._reported = self._reported, Tally(self.made, self.reused)
            return Tally(self._reported.made - old.made, self._reported.reused - old.reused, dict(self._shown))

    def add_tally(self, tally: Tally) -> None:
        self._elsewhere.made += tally.made
        self._elsewhere.reused += tally.reused
        for name, failure in tally.first_failures.items():
            self._show(name, failure)

    def results(
        self, formula: Formula, quantities: Mapping[str, Quantity], rows: Array, arrays: "Arrays"
    ) -> tuple[Array, Counter[str]]:
        """As `Caller.__call__`. Raises RunError if the function seems to fail everywhere."""
        caller = self._caller(formula, quantities)
        caller.encode(rows)
        if self._remote:
            caller.memory.read(if_due=True)
        if not caller.succeeded:
            self._require_a_success(caller, formula, rows, arrays)
        found = caller(rows, arrays, urgent=not caller.succeeded)
        if caller.first_failure and (caller.succeeded or self._verdicts.get(caller) == ""):
            self._show(caller.first_failure.partition("(")[0], caller.first_failure)
        return found

    def _caller(self, formula: Formula, quantities: Mapping[str, Quantity]) -> "Caller":
        from sweep.engine.plain.caller import Caller, argument_kinds
        from sweep.engine.plain.survey import points_of
        from sweep.plain.pool import Pool

        key = (id(formula.function), argument_kinds(formula, quantities), formula.returns, formula.timeout)
        with self._lock:
            if key not in self._callers:
                self._pool = self._pool or Pool(self._workers)
                points = points_of(self.problem, self._own(formula))
                self._callers[key] = Caller(formula, quantities, points, self._pool, (self.journal, self.reuse))
            return self._callers[key]

    def _own(self, formula: Formula) -> Formula:
        """The formula as the run's problem has it. A search may evaluate it within another."""
        step = self.problem.graph.steps.get(formula.outputs[0])
        return step if step and step.function is formula.function else self._formulas[id(formula.function)]

    def _require_a_success(self, caller: "Caller", formula: Formula, rows: Array, arrays: "Arrays") -> None:
        """If the first calls fail, try points all over the grid: only a corner of it may be bad."""
        from sweep.engine.plain.survey import points_of, survey

        if caller not in self._verdicts:
            caller.begin(rows, arrays)
        with self._survey_lock:
            if not caller.succeeded and caller not in self._verdicts:
                self._verdicts[caller] = None  # the survey itself comes back here
                formula = self._own(formula)
                survey(self.problem, formula, until=lambda: caller.succeeded)
                enough = caller.failures >= min(_FEWEST_FOR_A_VERDICT, points_of(self.problem, formula) or float("inf"))
                self._verdicts[caller] = _hopeless(caller) if enough and not caller.succeeded else ""
            if verdict := self._verdicts.get(caller):
                raise RunError(verdict)

    def _show(self, name: str, failure: str) -> None:
        with self._lock:
            new = name not in self._shown
            self._shown.setdefault(name, failure)
        if new and not self._remote:
            _log.warning("A call failed, so its point is undefined. Other failures are only counted.\n%s", failure)


def _hopeless(caller: "Caller") -> str:
    from sweep.plain.once import forget_results

    forget_results(caller.routine)
    if caller.failures == 1:
        return caller.first_failure
    return (
        f"every call failed, at {caller.failures} points from all over the grid, so the run stops. (Where a point has "
        f"no answer, return math.nan.) The first was:\n{caller.first_failure}"
    )
