"""A model: quantities, formulas, and inputs that choose a table's row."""

import copy
import inspect
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any

from sweep._errors import InputError, suggest
from sweep.model.primitives import F, inline
from sweep.model.quantity import Quantity, Table


@dataclass(frozen=True)
class Formula:
    """A function with the quantities that it takes and gives. `Model.formula` explains the options."""

    function: Callable[..., Any]
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    undefined: str | None = None
    block: bool = False
    default: bool = False
    cost: float = 1.0
    sees_nan: bool = False
    compiled: bool = True
    timeout: float | None = None
    revision: int = 1
    returns: tuple[str, ...] = ()
    """The outputs' names as they were declared: the keys of a mapping that plain Python returns."""

    @property
    def place(self) -> str:
        function = getattr(self.function, "func", self.function)  # a partial
        name, code = getattr(function, "__name__", type(function).__name__), getattr(function, "__code__", None)
        return f"'{name}' ({code.co_filename}, line {code.co_firstlineno})" if code else f"'{name}'"


@dataclass(frozen=True)
class Choice:
    """An input that names a row of a table, and so supplies other quantities."""

    table: Table
    supplies: Mapping[str, str]
    """Quantity name to column name."""
    optional: bool = False


@dataclass(frozen=True)
class Check:
    """A test of a study's inputs. `Model.check_inputs` explains it."""

    function: Callable[..., Any]
    inputs: tuple[str, ...]
    message: str


@dataclass(frozen=True)
class Parts:
    """What a model's parts are. `Model.parts` explains the fields."""

    part: "Model"
    before: Mapping[str, str | float]
    after: Mapping[str, str | float]


MOST_STATIONS = 1000
STATION_COUNT = "_station_count"


class Model:
    """A graph of formulas over declared quantities.

    `summary` says what the model answers, `assumptions` its limits, and `caution` what a reader must not overlook.
    They appear in `sweep models` and in the handbook, with `source`.

    >>> import sweep
    >>> rim = Model("rim")
    >>> rim.declare(Quantity("radius", "m", "mean radius", above=0), Quantity("speed", "rad/s", "speed"))
    >>> @rim.formula(Quantity("rim_speed", "m/s", "speed of the rim"))
    ... def rim_speed(radius, speed):
    ...     return radius * speed
    >>> float(sweep.evaluate(rim, radius="250 mm", speed="400 rad/s").rim_speed)
    100.0
    """

    def __init__(
        self,
        name: str,
        title: str = "",
        *,
        summary: str = "",
        assumptions: Sequence[str] = (),
        caution: str = "",
        source: str = "",
    ) -> None:
        self.name = name
        self.title = title or name
        self.summary = summary
        self.assumptions = tuple(assumptions)
        self.source = source
        self.cautions: list[tuple[str, tuple[str, ...]]] = [(caution, ())] if caution else []
        self.corrections: dict[int, str] = {}
        """For a built-in model: what each revision after the first corrected, and how to have the old value."""
        self.quantities: dict[str, Quantity] = {}
        self.formulas: list[Formula] = []
        self.choices: dict[str, Choice] = {}
        self.checks: list[Check] = []
        self.newer_names: set[str] = set()
        """For a built-in model: the quantities that its first release lacked, whose names a study may have coined."""
        self.exclusions: list[tuple[str, ...]] = []
        self.repeated: Parts | None = None
        self.absent_from_first: set[str] = set()
        self.part_names: tuple[str, ...] = ()
        """The study's parts, once the model has been assembled for them."""
        self.station_columns: dict[str, Quantity] = {}

    @property
    def caution(self) -> str:
        """All its cautions, as one text."""
        return " ".join(dict.fromkeys(text for text, _ in self.cautions))

    @caution.setter
    def caution(self, text: str) -> None:
        self.cautions = [(text, ())] if text else []

    def __repr__(self) -> str:
        return f"<Model {self.name}: {self.title}; {len(self.formulas)} formulas>"

    def _repr_html_(self) -> str:
        """Showing units needs packages that rest on this one, so they are imported only when a notebook asks."""
        return str(import_module("sweep.study.display").model_html(self))

    def declare(self, *quantities: Quantity) -> None:
        """Add quantities. One that no formula gives is an input."""
        for quantity in quantities:
            if quantity.name in self.quantities:
                raise InputError(f"model '{self.name}' declares '{quantity.name}' twice")
            self.quantities[quantity.name] = quantity

    def formula(
        self,
        *outputs: Quantity | str,
        undefined: str | None = None,
        block: bool = False,
        default: bool = False,
        cost: float = 1.0,
        sees_nan: bool = False,
        compiled: bool = True,
        timeout: float | None = None,
        revision: int = 1,
    ) -> Callable[[F], F]:
        """Register a function whose arguments name its inputs and which returns `outputs`, as a tuple if several.

        A `Quantity` among the outputs is declared here; a string names one declared before. A quantity may have
        several formulas, and the first whose inputs are known is used. Where an input is NaN the outputs are NaN.

        undefined: why the function returns NaN, where it does; the run counts those points under this cause.
        block: the function takes arrays of up to `BLOCK` points, inputs and then outputs, and fills the outputs.
            It may meet NaN inputs, and a point's result must not depend on its neighbours. An input with a `size`
            is passed as one array, which all the points of the call share.
        default: the result is only a default, which users may replace while also giving the formula's inputs.
        cost: rough nanoseconds a point. Chunks are shaped so that costly formulas are not run twice.
        sees_nan: the function is called with undefined inputs too, and decides for itself what follows.
        compiled: if false, the function is any Python, and is called once a point in worker processes.
        timeout: for such a function, the seconds after which a call is ended and its point is undefined.
        revision: how a cube knows a built-in formula; a user's is known by its code. It is raised, above all others
            of its model, only when the numbers change by more than rounding.

        An output with a `size` is the formula's only one. It is passed as the last argument, to be filled, and is
        undefined where its first element is NaN.
        """
        if not outputs or not all(isinstance(output, Quantity | str) for output in outputs):
            raise InputError('write @model.formula(Quantity("name", "unit", "description")) above the function')
        if block and not compiled:
            raise InputError("a formula with compiled=False is called a point at a time; leave block=True out")
        if timeout is not None and (compiled or not isinstance(timeout, int | float) or not timeout > 0):
            raise InputError("timeout is a number of seconds above 0, for a formula with compiled=False")
        self.declare(*(output for output in outputs if isinstance(output, Quantity)))
        names = tuple(output if isinstance(output, str) else output.name for output in outputs)

        def register(function: F) -> F:
            plain = inline(getattr(function, "py_func", function)) if compiled else function
            arguments = tuple(inspect.signature(plain).parameters)
            if block or any(self.quantities[name].size for name in names if name in self.quantities):
                arguments = arguments[: -len(names)]
            if self.station_columns:
                arguments = tuple(STATION_COUNT if name == "station_count" else name for name in arguments)
            options = (undefined, block, default, cost, sees_nan, compiled, timeout, revision, names)
            self.formulas.append(Formula(plain, arguments, names, *options))
            return function

        return register

    def add_caution(self, text: str, *outputs: str) -> None:
        """What a reader must not overlook about some outputs. It is shown only where one of them is asked for."""
        self.cautions.append((text, outputs))

    def cautions_for(self, names: Collection[str]) -> list[str]:
        """The cautions that bear on these quantities."""
        bearing = (text for text, outputs in self.cautions if not outputs or any(name in names for name in outputs))
        return list(dict.fromkeys(bearing))

    def choice(
        self, name: str, description: str, table: Table, supplies: Mapping[str, str], *, optional: bool = False
    ) -> None:
        """Add an input that names a row of `table`. `supplies` maps this model's quantities to its columns.

        optional: a column that only some of the chosen rows have is supplied, as NaN for the others.
        """
        self.declare(Quantity(name, "", description, kind="category"))
        self.choices[name] = Choice(table, dict(supplies), optional)

    def check_inputs(self, message: str) -> Callable[[F], F]:
        """Register a plain function that is true where a design is impossible. Its arguments name quantities.

        A study is refused with `message` if all its designs are impossible. Where only some are, it runs, and the
        formulas must leave those undefined.
        """

        def register(function: F) -> F:
            self.checks.append(Check(function, tuple(inspect.signature(function).parameters), message))
            return function

        return register

    def exclusive(self, *names: str) -> None:
        """Refuse a study that gives more than one of these. What a material supplies is not given."""
        self.exclusions.append(names)

    def parts(
        self,
        part: "Model",
        *,
        before: Mapping[str, str | float] | None = None,
        after: Mapping[str, str | float] | None = None,
    ) -> None:
        """Let a study give a row of parts, each an instance of `part`, whose quantity X becomes NAME_X.

        A part's formulas and defaults may name `previous_X` and `next_X` of its neighbours, `whole_X` of this model,
        `part_index` and `part_count`. This model's may name `first_X` and `last_X`. `before` and `after` say what
        stands for the X of the neighbour that the first and the last part lack: a quantity of this model, or a number.
        """
        self.repeated = Parts(part, dict(before or {}), dict(after or {}))

    def first_part_lacks(self, *names: str) -> None:
        """For a model that serves as a part: what cannot be given or asked for in the first one."""
        self.absent_from_first.update(names)

    def stations(self, *columns: Quantity) -> None:
        """Let a study give a table of stations, whose first column rises.

        Formulas get each column as an array, of which the first `station_count` values count; the rest are NaN.
        """
        self.station_columns = {column.name: column for column in columns}
        self.declare(*(replace(column, size=MOST_STATIONS, default=None) for column in columns))
        self.declare(Quantity(STATION_COUNT, "", "number of stations"))

    def include(self, other: "Model", *, prefix: str = "", rename: Mapping[str, str] | None = None) -> None:
        """Take in another model's quantities and formulas, named by `rename` or else with `prefix`.

        A quantity whose new name this model already has is shared: it keeps its declaration and formulas from here.
        """

        def named(name: str) -> str:
            if rename and name in rename:
                return rename[name]
            return f"_{prefix}{name[1:]}" if name.startswith("_") else prefix + name

        self.take_in(other, named)

    def take_in(self, other: "Model", named: Callable[[str], str]) -> None:
        """As `include`, with a function that gives each new name."""
        shared = set(self.quantities)
        for quantity in other.quantities.values():
            if named(quantity.name) not in shared:
                links: dict[str, Any] = {
                    "default": named(quantity.default) if isinstance(quantity.default, str) else quantity.default,
                    "needed_with": quantity.needed_with and named(quantity.needed_with),
                    "vouches": tuple(map(named, quantity.vouches)),
                }
                self.declare(replace(quantity, name=named(quantity.name), **links))
        for formula in other.formulas:
            inputs, outputs = tuple(map(named, formula.inputs)), tuple(map(named, formula.outputs))
            if not shared.issuperset(outputs):
                self.formulas.append(replace(formula, inputs=inputs, outputs=outputs))
        for name, choice in other.choices.items():
            supplies = {named(key): column for key, column in choice.supplies.items() if named(key) not in shared}
            if named(name) not in shared:
                self.choices[named(name)] = replace(choice, supplies=supplies)
        self.checks += [replace(check, inputs=tuple(map(named, check.inputs))) for check in other.checks]
        self.exclusions += [tuple(map(named, names)) for names in other.exclusions]
        self.station_columns |= {named(name): column for name, column in other.station_columns.items()}

    def copy(self) -> "Model":
        """A model that can be added to while this one stays as it is."""
        twin = copy.copy(self)
        vars(twin).update({key: held.copy() for key, held in vars(self).items() if isinstance(held, dict | list | set)})
        return twin

    def check(self) -> None:
        """Refuse a formula or a default that names an undeclared quantity."""
        if self.repeated and not self.part_names:
            return  # it is checked once it has been assembled
        named = ((f, name) for f in self.formulas for name in f.inputs + f.outputs)
        uses = [(f"formula {f.place}", name) for f, name in named if name not in self.quantities]
        for quantity in self.quantities.values():
            links = (quantity.default, quantity.needed_with)
            uses += [(f"quantity '{quantity.name}'", name) for name in links if isinstance(name, str)]
        uses += [(f"the check '{check.function.__name__}'", name) for check in self.checks for name in check.inputs]
        for user, name in uses:
            if name not in self.quantities:
                raise InputError(f"{user} uses '{name}', which is not declared; {suggest(name, self.quantities)}")
