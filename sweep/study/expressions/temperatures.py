"""Tell a temperature from a difference of two.

A term's `level` says how far it would move if the zero of the scale did: 1 for a temperature, 0 for a difference, and
None where the text does not show it, as for 300 K. A constant in °C or °F takes the kind that its context calls for.
"""

from collections.abc import Sequence
from dataclasses import replace

from sweep._errors import InputError
from sweep._messages import warn
from sweep.study.expressions.dimensions import Dimension
from sweep.study.expressions.steps import Term
from sweep.units.convert import DIFFERENCE, parse_unit, scaled
from sweep.units.text import shown

ROUNDING = 1e-12
"""The most, in kelvins, by which a difference of two typed temperatures misses the typed difference."""
_COLDEST = 150.0
"""A smaller constant in K that is taken from a temperature is a margin, not another temperature."""
_FIX = "write a difference in K or Δ°C"


def level_of(si_unit: str) -> float | None:
    """That of a quantity. One per kelvin, such as an expansion coefficient, leads to differences."""
    unit = parse_unit(si_unit)
    if unit.dimensions == {"temperature": 1}:
        return 0 if unit.difference else 1
    return 0 if unit.dimensions == {"temperature": -1} else None


def beside(term: Term, like: Term) -> Term:
    """A temperature or a difference, read so that it can be compared with another."""
    if term.on_scale and like.level == 0:
        return _as_difference(term)
    if term.on_scale and like.level is None and not like.typed:
        warn(
            f"{shown(term.text)} is read as a temperature, though {shown(like.text)} may be a difference; write it in K"
        )
    elif term.level is not None and like.level is not None and (term.level == 0) != (like.level == 0):
        difference, temperature = (term, like) if term.level == 0 else (like, term)
        warn(
            f"{shown(difference.text)} is a difference of temperatures, but {shown(temperature.text)} is a "
            f"temperature, counted from absolute zero; {_FIX}"
        )
    for side in (term, like):
        check_sum(side)
    return term


def check_sum(term: Term) -> None:
    if term.in_degrees and term.level is not None and term.level > 1:
        warn(f"{shown(term.text)} adds '{term.in_degrees}' as a temperature, counted from absolute zero; {_FIX}")


def summands(terms: Sequence[Term], signs: Sequence[int]) -> tuple[list[Term], float | None]:
    """The terms of a sum with its constants in °C read, and the sum's level."""
    read: list[Term] = []
    level: float = 0
    unknown: list[int] = []
    for term, sign in zip(terms, signs, strict=True):
        if term.on_scale and read:
            if sign > 0:
                refuse_scales([term])
            term = term if level > 0 or level + sum(unknown) > 0 else _as_difference(term)
        read.append(term)
        if term.level is not None:
            level += sign * term.level
        elif not (term.bare or (isinstance(term.operand, float) and abs(term.operand) < _COLDEST)):
            unknown.append(sign)
    if terms[0].on_scale:
        _check_leading(terms, signs, level)
    if level < 0 and sum(unknown) == -level:
        return read, 0
    if level > 0 and -1 not in unknown:
        return read, level
    if unknown:
        return read, 0 if level == sum(unknown) == 0 else None
    return read, level if any(term.level is not None for term in terms) else None


def _check_leading(terms: Sequence[Term], signs: Sequence[int], level: float) -> None:
    """20 °C + heating and 400 °C − temperature have one reading; 80 °C − heating has two."""
    if level > 1:
        refuse_scales(terms)
    if level == 1 and any(
        sign < 0 and term.level == 0 and not term.typed for term, sign in zip(terms, signs, strict=True)
    ):
        warn(f"{shown(terms[0].text)} is read as a temperature, though it may be a difference here; write it in K")


def product_level(left: Term, right: Term, exponent: int, dimension: Dimension) -> float | None:
    """That of left × right, or with an `exponent` of −1 that of left / right."""
    for term, other in ((left, right), (right, left)):
        if term.in_degrees and exponent == 1 and other.dimension.temperature < 0:
            warn(f"'{term.in_degrees}' multiplies as a temperature, counted from absolute zero; {_FIX}")
    if not dimension.temperature:
        return None
    levels = [term.level for term in (left, right) if term.dimension.temperature]
    if len(levels) > 1 or not levels[0]:
        return 0 if set(levels) == {0} else None
    other = right if left.dimension.temperature else left
    if isinstance(other.operand, float) and other.operand and not other.dimension.base and dimension.is_temperature:
        return levels[0] * other.operand**exponent
    return levels[0]


def refuse_scales(terms: Sequence[Term]) -> None:
    for term in terms:
        if term.on_scale:
            raise InputError(f"{shown(term.text)} could be a temperature or a difference of two here; write it in K")


def _as_difference(term: Term) -> Term:
    assert term.typed
    number, unit = term.typed
    return replace(term, operand=float(scaled(number, DIFFERENCE, unit)), typed=None, level=0)
