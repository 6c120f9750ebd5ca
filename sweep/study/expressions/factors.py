"""Conversions written by hand. Textbooks write 2π n/60 for a speed in rpm, but a speed here has its unit already.

A product is computed as it is written. Its factors are only counted, so that a conversion among them draws a warning.
"""

import math
from dataclasses import dataclass

from sweep.study.expressions.dimensions import Dimension

_CONVERSIONS = {
    # number: the powers of π, 2, 60 and 180 that it holds
    math.pi: (1, 0, 0, 0),
    math.tau: (1, 1, 0, 0),
    math.tau**2: (2, 2, 0, 0),
    30 / math.pi: (-1, -1, 1, 0),
    30e3 / math.pi: (-1, -1, 1, 0),  # kW from N·m
    33e3 / math.tau: (-1, -1, 1, 0),  # horsepower from lbf·ft
    396e3 / math.tau: (-1, -1, 1, 0),  # horsepower from lbf·in
    60e3 / math.pi: (-1, 0, 1, 0),  # m/s from a diameter in mm
    180 / math.pi: (-1, 0, 0, 1),
}
_WHOLE = {
    2: (0, 1, 0, 0),
    4: (0, 2, 0, 0),
    30: (0, -1, 1, 0),
    60: (0, 0, 1, 0),
    900: (0, -2, 2, 0),
    3600: (0, 0, 2, 0),
    60000: (0, 0, 1, 0),
    180: (0, 0, 0, 1),
    360: (0, 1, 0, 1),
}
_FIX_SPEED = (
    "a speed or a frequency has its unit, so leave the conversion out and choose the unit shown under [units]; "
    "for the plain number of rpm, divide by (1 rpm)"
)
FIX_RATE = "multiply the rate by 1 rad if it counts radians, or by 1 rev if it counts cycles"


@dataclass(frozen=True)
class Factors:
    """The powers in which some numbers and kinds of quantity enter a product."""

    pis: float = 0
    twos: float = 0
    sixties: float = 0
    half_turns: float = 0
    """Of 180."""
    speeds: float = 0
    frequencies: float = 0
    angles: float = 0
    per_minutes: float = 0
    """Of constants such as 3000 min⁻¹, which are among the frequencies too."""
    lengths: float = 0
    """Above and below the line alike: an area, which brings a π of its own, takes two."""
    marks: frozenset[str] = frozenset()
    """"rounded" for a number such as 3.14, "even" for an even one, "time", "radius", and "natural" for √(k/m)."""

    @classmethod
    def of_number(cls, number: float) -> "Factors":
        for known, tolerance in ((_WHOLE, 1e-12), (_CONVERSIONS, 1.5e-3)):
            for value, powers in known.items():
                for sign in (1, -1):
                    if math.isclose(number, value**sign, rel_tol=tolerance):
                        marks = {"rounded": bool(powers[0]) and number != math.pi, "even": value != math.pi}
                        return cls(*powers, marks=frozenset(filter(marks.get, marks))).power(sign)
        return cls(marks=frozenset({"even"} if number % 2 == 0 else ()))

    @classmethod
    def of_quantity(cls, dimension: Dimension, name: str) -> "Factors":
        base, angles = dict(dimension.base), float(dimension.angles)
        if list(base) == ["length"]:
            radial = name.isidentifier() and ("radius" in name or "diameter" in name)
            return cls(lengths=abs(float(base["length"])), marks=frozenset({"radius"} if radial else ()))
        if not dimension.timelike:
            return cls()
        if not base:
            return cls(angles=0 if dimension.mixed else angles)
        if angles or dimension.cycles:
            return cls(speeds=angles, frequencies=float(dimension.cycles))
        return cls(marks=frozenset({"natural" if dimension.rooted else "time"}))

    @property
    def _powers(self) -> tuple[float, ...]:
        numbers = (self.pis, self.twos, self.sixties, self.half_turns)
        return (*numbers, self.speeds, self.frequencies, self.angles, self.per_minutes)

    def power(self, exponent: float) -> "Factors":
        powers = [*(power * exponent for power in self._powers), self.lengths * abs(exponent)]
        return Factors(*powers, marks=self.marks)  # type: ignore[arg-type,misc]

    def times(self, other: "Factors") -> "Factors":
        powers = [*(a + b for a, b in zip(self._powers, other._powers, strict=True)), self.lengths + other.lengths]
        return Factors(*powers, marks=self.marks | other.marks)  # type: ignore[arg-type,misc]


def suspicion(factors: Factors, dimension: Dimension) -> str | None:
    """What is probably wrong with a product, and what to write; None if nothing is."""
    if _converts_minutes(factors, dimension):
        return (
            f"seems to convert to or from rpm, which would be done twice; {_FIX_SPEED}; "
            "if the number is a count, give it a name under [formulas]"
        )
    if dimension.is_rate and factors.sixties == 1 == -factors.pis:
        return f"seems to convert to rpm, but stays in 1/s; leave the conversion out, and {FIX_RATE}"
    if factors.angles and (
        factors.half_turns == -factors.angles or factors.half_turns == -factors.pis == factors.angles
    ):
        return (
            "seems to convert to or from degrees, but an angle has its unit; leave the conversion out, "
            "or give the number its unit, as in 360 deg; for the plain number of degrees, divide by (1 deg)"
        )
    if _compares_natural_rate(factors, dimension):
        return f"sets a rate against a speed or a frequency with no factor of 2π between them; {FIX_RATE}"
    turning = factors.speeds + factors.angles
    if turning and factors.pis == turning and factors.lengths < 2 * abs(turning):
        return (
            "multiplies by π a speed or an angle that counts radians already, which is 2π too much if it "
            "stands for revolutions; leave the 2 * pi out, or write speed / (1 rev) for revolutions a second"
        )
    if _takes_half_a_turn(factors, dimension):
        return "has a lone π, which is taken to convert between cycles and radians; write 2 * pi, or leave it out"
    if (
        dimension.base
        and dimension.cycles > 0
        and "radius" in factors.marks
        and not (factors.pis or factors.per_minutes)
    ):
        return "takes a frequency times a radius with no factor of 2π; write (2 * pi * frequency), or a speed in rpm"
    return None


def _converts_minutes(factors: Factors, dimension: Dimension) -> bool:
    """60 × speed alone may be sixty teeth passing, and 30 is only half of 60 beside a π."""
    sixties, speeds, frequencies = factors.sixties, factors.speeds, factors.frequencies
    if not sixties or (factors.twos * sixties < 0 and not factors.pis):
        return False
    counts_turns = "time" in factors.marks and not dimension.base
    if sixties == speeds:
        return factors.pis == -speeds or counts_turns
    return sixties in (-speeds, frequencies) or sixties == -frequencies == -factors.pis


def _compares_natural_rate(factors: Factors, dimension: Dimension) -> bool:
    """√(k/m) counts radians, and over 2π cycles. With one π above the line, as in πc/L or πc/2L, it may be either."""
    if dimension.base or not dimension.rooted or not factors.marks & {"natural", "radius"}:
        return False
    if dimension.cycles and not dimension.angles:
        return dimension.pis / dimension.cycles in (0, -2)
    return "natural" in factors.marks and dimension.angles * dimension.pis >= 1


def _takes_half_a_turn(factors: Factors, dimension: Dimension) -> bool:
    if not factors.pis or dimension.pis or not dimension.timelike or "even" in factors.marks:
        return False
    kinds = bool(factors.speeds) + bool(factors.frequencies)
    return kinds == 2 or (kinds == 1 and "rounded" in factors.marks)
