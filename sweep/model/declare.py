"""A model: quantities, formulas, and inputs that choose a table's row."""

import inspect
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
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

    @property
    def place(self) -> str:
        code = self.function.__code__
        return f"'{self.function.__name__}' ({code.co_filename}, line {code.co_firstlineno})"


@dataclass(frozen=True)
class Choice:
    """An input that names a row of a table, and so supplies other quantities."""

    table: Table
    supplies: Mapping[str, str]
    """Quantity name to column name."""


class Model:
    """A graph of formulas over declared quantities.

    `summary` says what the model answers, `assumptions` its limits, and `caution` what a reader must not overlook.
    They appear in `sweep models` and in the handbook, with `source`.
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
        self.caution = caution
        self.source = source
        self.cautions: list[tuple[str, tuple[str, ...]]] = []
        self.corrections: dict[int, str] = {}
        """For a built-in model: what each revision after the first corrected, and how to have the old value."""
        self.quantities: dict[str, Quantity] = {}
        self.formulas: list[Formula] = []
        self.choices: dict[str, Choice] = {}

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
            It may meet NaN inputs, and a point's result must not depend on its neighbours.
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
        self.declare(*(output for output in outputs if isinstance(output, Quantity)))
        names = tuple(output if isinstance(output, str) else output.name for output in outputs)

        def register(function: F) -> F:
            plain = inline(getattr(function, "py_func", function))
            arguments = tuple(inspect.signature(plain).parameters)
            if block or any(self.quantities[name].size for name in names if name in self.quantities):
                arguments = arguments[: -len(names)]
            options = (undefined, block, default, cost, sees_nan, compiled, timeout, revision)
            self.formulas.append(Formula(plain, arguments, names, *options))
            return function

        return register

    def add_caution(self, text: str, *outputs: str) -> None:
        """What a reader must not overlook about some outputs. It is shown only where one of them is asked for."""
        self.cautions.append((text, outputs))

    def cautions_for(self, names: Collection[str]) -> list[str]:
        """The cautions that bear on these quantities."""
        bearing = [text for text, outputs in self.cautions if any(output in names for output in outputs)]
        return [self.caution, *bearing] if self.caution else bearing

    def choice(self, name: str, description: str, table: Table, supplies: Mapping[str, str]) -> None:
        """Add an input that names a row of `table`. `supplies` maps this model's quantities to its columns."""
        self.declare(Quantity(name, "", description, kind="category"))
        self.choices[name] = Choice(table, dict(supplies))

    def include(self, other: "Model", *, prefix: str = "", rename: Mapping[str, str] | None = None) -> None:
        """Take in another model's quantities and formulas, named by `rename` or else with `prefix`.

        A quantity whose new name this model already has is shared: it keeps its declaration and formulas from here.
        """

        def named(name: str) -> str:
            if rename and name in rename:
                return rename[name]
            return f"_{prefix}{name[1:]}" if name.startswith("_") else prefix + name

        shared = set(self.quantities)
        for quantity in other.quantities.values():
            if named(quantity.name) not in shared:
                default = named(quantity.default) if isinstance(quantity.default, str) else quantity.default
                needed_with = quantity.needed_with and named(quantity.needed_with)
                self.declare(replace(quantity, name=named(quantity.name), default=default, needed_with=needed_with))
        for formula in other.formulas:
            inputs, outputs = tuple(map(named, formula.inputs)), tuple(map(named, formula.outputs))
            if not shared.issuperset(outputs):
                self.formulas.append(replace(formula, inputs=inputs, outputs=outputs))
        for name, choice in other.choices.items():
            supplies = {named(key): column for key, column in choice.supplies.items() if named(key) not in shared}
            if named(name) not in shared:
                self.choices[named(name)] = Choice(choice.table, supplies)

    def check(self) -> None:
        """Refuse a formula or a default that names an undeclared quantity."""
        uses = [(f"formula {f.place}", name) for f in self.formulas for name in f.inputs + f.outputs]
        for quantity in self.quantities.values():
            links = (quantity.default, quantity.needed_with)
            uses += [(f"quantity '{quantity.name}'", name) for name in links if isinstance(name, str)]
        for user, name in uses:
            if name not in self.quantities:
                raise InputError(f"{user} uses '{name}', which is not declared; {suggest(name, self.quantities)}")
