"""Bring the terms that are compared, added or chosen among to one unit."""

import math
from collections.abc import Sequence
from dataclasses import replace

from sweep._errors import InputError
from sweep._messages import warn
from sweep.study.expressions import temperatures
from sweep.study.expressions.dimensions import Dimension
from sweep.study.expressions.factors import FIX_RATE
from sweep.study.expressions.steps import Steps, Term
from sweep.units.convert import fits, parse_unit, scaled
from sweep.units.text import shown


def alike(steps: Steps, terms: Sequence[Term], *, added: bool = False) -> list[Term]:
    """Terms in one unit: that of a quantity rather than a constant's, and one that counts turns if any does."""

    def weight(term: Term) -> tuple[bool, ...]:
        turns = term.dimension.timelike and bool(term.dimension.angles or term.dimension.cycles)
        return not term.bare, turns, isinstance(term.operand, str), not term.typed, term.level == 0

    like = max(terms, key=weight)
    return [term if term is like else convert(steps, term, like, added=added) for term in terms]


def convert(steps: Steps, term: Term, like: Term, *, added: bool = False) -> Term:
    """A term in the unit of another. Unless the two are `added`, a bare number is taken as SI, with a warning."""
    old, new = term.dimension, like.dimension
    if term.typed and (old.base != new.base or parse_unit(term.typed[1]).per_minute) and fits(term.typed[1], new.unit):
        number, unit = term.typed  # as it would be read for an input of that kind, such as kg/cm² for a stress
        return Term(float(scaled(number, new.unit, unit)), term.text, new)
    if old.base != new.base:
        return _bare_as_si(term, like, added)
    if new.is_temperature and not added:
        term = temperatures.beside(term, like)
    factor = old.factor_to(new)
    if factor is None:
        fix = FIX_RATE if old.timelike else "if one counts radians and the other cycles, write the 2 * pi"
        steps.warn_of_turns(
            f"{shown(term.text)} ({old.unit}) is taken as it stands beside {shown(like.text)} ({new.unit}), "
            f"with no factor of 2π; {fix}"
        )
    for one, other in ((term, like), (like, term)):
        if message := _angle_beside_number(one, other, added):
            steps.warn_of_turns(message)
    return replace(multiplied(steps, term, factor or 1.0), dimension=new)


def multiplied(steps: Steps, term: Term, factor: float) -> Term:
    if factor == 1:
        return term
    operation, operand = ("multiply", factor) if factor > 1 else ("divide", 1 / factor)
    return replace(term, operand=steps.apply(operation, term.operand, operand, text=term.text))


def _bare_as_si(term: Term, like: Term, added: bool) -> Term:
    old, new = term.dimension, like.dimension
    if not term.bare or (added and term.operand != 0):
        fix = f"; give the number its unit, such as {new.display or new.unit}" if term.bare else ""
        raise InputError(
            f"the dimensions differ: {shown(like.text)} is {new.words}, but {shown(term.text)} is {old.words}{fix}"
        )
    if term.operand != 0:
        warn(f"{term.text} has no unit, so it is read as {term.operand:g} {new.unit}; write its unit")
    return replace(term, dimension=new)


def _angle_beside_number(angle: Term, number: Term, added: bool) -> str | None:
    """The warning for a term in radians beside one that probably counts revolutions or degrees."""
    counted = number.dimension
    if counted.angles or counted.cycles or counted.pis or number.operand == 0:
        return None
    if number.typed and angle.dimension == Dimension.of("rad/s"):
        return f"{shown(number.text)} is read as rad/s beside a speed; write rad/s, or rev/s"
    if not angle.dimension.is_angle:
        return None
    if angle.dimension.swept and not added:
        return (
            f"{shown(angle.text)} is an angle, and counts radians beside {shown(number.text)}; "
            "divide it by (1 rev) to count revolutions, or by (1 rad)"
        )
    if number.bare and isinstance(number.operand, float) and abs(number.operand) > math.tau:
        return f"{number.text} has no unit, so it is read as {number.operand:g} rad; write its unit, such as deg"
    return None


def settled(steps: Steps, term: Term) -> Term:
    """A finished product: cycles cancel against radians, and a constant per minute counts revolutions, as rpm does."""
    dimension, factors = term.dimension, term.factors
    if (
        factors
        and factors.per_minutes
        and not factors.pis
        and dimension.base
        and dimension.cycles == factors.per_minutes
    ):
        dimension = replace(dimension, angles=dimension.angles + dimension.cycles, cycles=0 * dimension.cycles)
        if term.typed:
            return replace(
                term, operand=float(scaled(term.typed[0], "rad/s", term.typed[1])), dimension=dimension, factors=None
            )
        return replace(multiplied(steps, term, math.tau**factors.per_minutes), dimension=dimension, factors=None)
    dimension, factor = dimension.settled()
    if dimension.base == (("time", 1),) and dimension.angles == -1 and not dimension.mixed:
        steps.warn_of_turns(
            f"{shown(term.text)} is the time to turn through radians, not revolutions; "
            "multiply it by 1 rev for revolutions, or by 1 rad"
        )
    return replace(multiplied(steps, term, factor), dimension=dimension)
