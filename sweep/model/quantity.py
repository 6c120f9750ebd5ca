"""What a model says of a quantity, and the tables of named values that supply some."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal

from sweep._errors import InputError

KINDS = ("real", "integer", "flag", "category")
PART_NAMES = ("the name of a part",)
"""As a category's `labels`: it takes the names of the study's parts."""


@dataclass(frozen=True)
class Quantity:
    """A named value in SI. A name that begins with an underscore is private to the model's formulas.

    Formulas see every kind as a float: a flag is 0 or 1, a category is its index in `labels`, and NaN is undefined.

    >>> Quantity("thickness", "m", "wall thickness", "h", above=0, display="mm").unit
    'm'
    """

    name: str
    unit: str = ""
    """The SI unit as pint spells it: "m", "kg/m^3", "rad/s" for a speed, "Hz" for a frequency, "" for a ratio."""
    description: str = ""
    """A few words, fit for an axis label."""
    symbol: str = ""
    """Plain Unicode; what follows an underscore is set as a subscript: "ξ", "L/R", "σ_θ"."""
    _: KW_ONLY
    kind: Literal["real", "integer", "flag", "category"] = "real"
    labels: tuple[str, ...] = ()
    above: float | None = None
    at_least: float | None = None
    below: float | None = None
    at_most: float | None = None
    default: float | str | None = None
    """A number, or the name of the quantity whose value stands in."""
    needed_with: str | None = None
    """The default is withdrawn once this other input is given a value that is not its own default."""
    typical: tuple[float, float] | None = None
    """A bare number outside these magnitudes draws a warning that suggests a unit."""
    display: str | None = None
    """The unit to show, where the user has chosen none."""
    failure: str | None = None
    """For a flag of validity: what is wrong where it is false."""
    vouches: tuple[str, ...] = ()
    """For a flag of validity: the outputs that it speaks for, with all that rests on them. By default, every output."""
    on_request: bool = False
    """An output that is not among the default ones; an input whose lack matters only to outputs that are named."""
    size: int | None = None
    """Makes each value an array of this length, for a table's column or between formulas. Never stored."""

    def __post_init__(self) -> None:
        if not self.name.isidentifier():
            raise InputError(f"the quantity name {self.name!r} must be letters, digits and underscores")
        if self.kind not in KINDS:
            raise InputError(f"quantity '{self.name}': kind must be one of {', '.join(KINDS)}")

    @property
    def public(self) -> bool:
        """Whether users may give it and ask for it."""
        return not self.name.startswith("_") and self.size is None

    @property
    def domain(self) -> str:
        """The valid values in words, such as "> 0"; empty if there is no bound."""
        bounds = ((">", self.above), ("≥", self.at_least), ("<", self.below), ("≤", self.at_most))
        return " and ".join(f"{sign} {bound:g}" for sign, bound in bounds if bound is not None)

    def admits(self, values: Any) -> Any:
        """Whether a number, or each of an array of them, is a valid value."""
        valid = abs(values) < float("inf")
        if self.kind != "real":
            valid = valid & (values % 1 == 0)
        if self.kind in ("flag", "category"):
            valid = valid & (values >= 0) & (values < (len(self.labels) or 2))
        if self.above is not None:
            valid = valid & (values > self.above)
        if self.at_least is not None:
            valid = valid & (values >= self.at_least)
        if self.below is not None:
            valid = valid & (values < self.below)
        if self.at_most is not None:
            valid = valid & (values <= self.at_most)
        return valid


Row = Mapping[str, float | Sequence[float]]


@dataclass(frozen=True)
class Table:
    """Named rows of SI values, such as materials. A study adds its own rows under `[name.ROW]`."""

    name: str
    columns: tuple[Quantity, ...]
    rows: Mapping[str, Row]
    """A row may lack columns. An array is padded with NaN to its column's `size`."""
    sources: Mapping[str, str] = field(default_factory=dict)
    note: str = ""
    complete: Callable[[Row], Row] = dict
    """Checks a row, raising ValueError, and adds the columns that follow from the others."""
