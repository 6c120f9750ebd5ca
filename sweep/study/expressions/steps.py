"""Terms, and the steps that compute them: one shared operation each, so that no expression needs a compilation."""

import math
import struct
from dataclasses import dataclass, field

import numpy as np

from sweep._errors import InputError
from sweep._messages import warn
from sweep.model.declare import Formula
from sweep.study.expressions.dimensions import Dimension
from sweep.study.expressions.factors import Factors
from sweep.study.expressions.operations import OPERATIONS, PARTIAL, SEE_NAN
from sweep.units.parse import parse_unit
from sweep.units.text import shown

STEPS = 5000
"""The most operations in all of a study's expressions."""
Operand = str | float
"""The name of a quantity or of a step's result, or a constant."""


@dataclass(frozen=True)
class Test:
    """One of the conditions that a flag joins with `and`."""

    operation: str
    """"less" or "less_equal" between two operands, or "" for a flag."""
    operands: tuple[Operand, ...]


@dataclass(frozen=True)
class Term:
    """A part of an expression, in SI."""

    operand: Operand
    text: str
    dimension: Dimension = field(default_factory=Dimension)
    tests: tuple[Test, ...] = ()
    """Empty unless it is a flag."""
    bare: bool = False
    """A number typed with no unit."""
    typed: tuple[float, str] | None = None
    """The number and the unit of a constant, whose reading may depend on what it meets."""
    factors: Factors | None = None
    """Of a number or a product."""
    level: float | None = None
    """1 for a temperature and 0 for a difference; see `temperatures`."""
    in_degrees: str = ""
    """An input of the study's own that is added into it, and was typed in °C or °F, perhaps for a difference."""

    @property
    def on_scale(self) -> bool:
        """Whether it is a constant in °C or °F."""
        return bool(self.typed and parse_unit(self.typed[1]).offset)

    @property
    def counted(self) -> Factors:
        """What it brings to a product."""
        return self.factors or Factors.of_quantity(self.dimension, self.text)


def flag(operand: Operand, text: str) -> Term:
    return Term(operand, text, tests=(Test("", (operand,)),))


class Steps:
    """The formulas and constants of all of a study's expressions."""

    def __init__(self) -> None:
        self.formulas: list[Formula] = []
        self.constants: dict[str, float] = {}
        self.owner = ""
        """What is being defined. Its steps are named after it, and its name is in their causes."""
        self.quiet = False
        """Within a branch that may not be taken, a NaN is not counted."""
        self.uncounted = 0
        self._counts: dict[str, int] = {}
        self._warned: set[str] = set()

    def warn_of_turns(self, message: str) -> None:
        """Warn once for each definition, since one stray 2π shows at every level of an expression."""
        if self.owner not in self._warned:
            self._warned.add(self.owner)
            warn(message)

    def name(self, operand: Operand) -> str:
        if isinstance(operand, str):
            return operand
        name = f"_constant_{struct.pack('>d', operand).hex()}"
        self.constants[name] = operand
        return name

    def _fresh(self) -> str:
        self._counts[self.owner] = self._counts.get(self.owner, 0) + 1
        return f"_{self.owner} {self._counts[self.owner]}"

    def add(self, operation: str, operands: tuple[Operand, ...], outputs: tuple[str, ...], cause: str = "") -> None:
        if len(self.formulas) == STEPS:
            raise InputError(f"the study's expressions have more than {STEPS:,} operations; move some into a model")
        quiet = self.quiet and operation in PARTIAL
        self.uncounted += quiet
        inputs = tuple(map(self.name, operands))
        self.formulas.append(
            Formula(OPERATIONS[operation], inputs, outputs, cause, cost=0.5, sees_nan=quiet or operation in SEE_NAN)
        )

    def apply(self, operation: str, *operands: Operand, text: str = "", cause: str = "") -> Operand:
        """The result of an operation, which is worked out at once if the operands are constants."""
        if all(isinstance(operand, float) for operand in operands):
            with np.errstate(all="ignore"):
                result = float(OPERATIONS[operation](*map(np.float64, operands)))
            if not math.isfinite(result):
                raise InputError(cause or f"{shown(text)} is not a finite number")
            return result
        output = self._fresh()
        self.add(operation, operands, (output,), cause or f"{shown(text)} has no real value, in '{self.owner}'")
        return output

    def counted(self, operand: Operand, text: str) -> Operand:
        """The same value, with all its NaNs counted under one cause."""
        parts = self._fresh(), self._fresh()
        self.add("split", (operand,), parts)
        return self.apply("require", *parts, text=text)
