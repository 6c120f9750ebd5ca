"""The dimensions of an expression's values, with radians and cycles told apart.

Values stay in SI: a frequency in hertz and a speed in rad/s. Where a cycle meets a radian the 2π is supplied, unless
the text has supplied it: a frequency times π counts radians, and a speed over π counts cycles.
"""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction

from sweep._errors import InputError
from sweep.units.convert import Unit, parse_unit

_BASE = {"mass": "kg", "length": "m", "time": "s", "temperature": "K", "current": "A", "substance": "mol"}
_NAMED = {"Pa": "MPa", "N": None, "J": None, "W": None, "J/kg": None, "N/m": None, "Pa/m": None}
"""Units with a usual name, and how each is shown."""
_MULTIPLES_OF_PI = {math.pi: 1, math.tau: 1, math.pi / 30: 1, math.tau**2: 2}
_ZERO = Fraction(0)


def _exact(exponent: float) -> Fraction:
    return Fraction(exponent).limit_denominator(1000)


@dataclass(frozen=True)
class Dimension:
    base: tuple[tuple[str, Fraction], ...] = ()
    angles: Fraction = _ZERO
    cycles: Fraction = _ZERO
    pis: Fraction = _ZERO
    """The power of π among the factors that has not turned cycles into radians, or back."""
    mixed: bool = field(default=False, compare=False)
    """It was made of more than times and angles. Its radians may then be gone, as they are from speed × radius."""
    rooted: bool = field(default=False, compare=False)
    """It comes of a root, as a natural frequency does."""
    swept: bool = field(default=False, compare=False)
    """Its radians are those of a speed."""

    @classmethod
    def of(cls, unit: Unit | str) -> "Dimension":
        unit = parse_unit(unit) if isinstance(unit, str) else unit
        base = tuple(sorted((name, _exact(power)) for name, power in unit.dimensions.items()))
        return cls(base, _exact(unit.angles), _exact(unit.cycles), swept=bool(base and unit.angles))

    @classmethod
    def of_number(cls, number: float) -> "Dimension":
        """A plain number. One such as 6.283 or 9.549 stands for its π."""
        for multiple, power in _MULTIPLES_OF_PI.items():
            for sign in (1, -1):
                if math.isclose(number, multiple**sign, rel_tol=1.5e-3):
                    return cls(pis=Fraction(sign * power))
        return cls()

    @property
    def timelike(self) -> bool:
        return all(name == "time" for name, _ in self.base)

    @property
    def temperature(self) -> Fraction:
        """Its power of the kelvin."""
        return dict(self.base).get("temperature", _ZERO)

    @property
    def is_temperature(self) -> bool:
        return self.base == (("temperature", 1),)

    @property
    def is_angle(self) -> bool:
        return not (self.base or self.cycles or self.mixed) and self.angles == 1

    @property
    def is_rate(self) -> bool:
        """Whether it is in 1/s, with nothing to say if it counts radians or cycles."""
        return self.base == (("time", -1),) and not (self.angles or self.cycles)

    def power(self, exponent: float) -> "Dimension":
        by = _exact(exponent)
        if self.base and (abs(by) > 100 or not math.isclose(by, exponent, rel_tol=1e-9)):
            raise InputError(f"a value in {self.unit} cannot be raised to {exponent:g}; divide it by its unit first")
        return replace(
            self,
            base=tuple((name, power * by) for name, power in self.base if by),
            angles=self.angles * by,
            cycles=self.cycles * by,
            pis=self.pis * by,
            mixed=self.mixed or (not self.base and abs(by) != 1 and bool(self.angles)),
            rooted=self.rooted or (by.denominator == 2 and bool(self.base) and not (self.angles or self.cycles)),
        )

    def times(self, other: "Dimension") -> "Dimension":
        powers = dict(self.base)
        for name, power in other.base:
            powers[name] = powers.get(name, _ZERO) + power
        base = tuple(sorted((name, power) for name, power in powers.items() if power))
        if (self.is_rate and other.is_angle) or (other.is_rate and self.is_angle):
            return Dimension.of("rad/s")  # the angle says what the rate counts, whatever its π
        product = Dimension(base, self.angles + other.angles, self.cycles + other.cycles, self.pis + other.pis)
        if base or product.angles or product.cycles:
            mixed = self.mixed or other.mixed or not (self.timelike and other.timelike)
            product = replace(product, mixed=mixed, rooted=self.rooted or other.rooted, swept=self.swept or other.swept)
        for number, rate in ((self, other), (other, self)):
            if number.pis and number == Dimension(pis=number.pis) and rate.timelike:
                return product._spend(number.pis)
        return product

    def _spend(self, pis: Fraction) -> "Dimension":
        if pis * self.cycles > 0:
            turned = min(pis, self.cycles, key=abs)
        elif pis * self.angles < 0:
            turned = min(pis, -self.angles, key=abs)
        else:
            return self
        cycles = self.cycles - turned if self.base or self.cycles else _ZERO
        return replace(self, angles=self.angles + turned, cycles=cycles, pis=self.pis - turned)

    def settled(self) -> tuple["Dimension", float]:
        """With cycles cancelled against radians, as in a frequency over a speed, and the factor that this takes."""
        if self.angles * self.cycles >= 0:
            return self, 1.0
        turned = min(self.cycles, -self.angles, key=abs)
        return replace(self, angles=self.angles + turned, cycles=self.cycles - turned), _turn(turned, self.pis)

    def factor_to(self, other: "Dimension") -> float | None:
        """What brings a value to a dimension with the same base; None if it is unclear whether 2π belongs there."""
        if self.cycles != other.cycles and self.angles + self.cycles == other.angles + other.cycles:
            return _turn(self.cycles - other.cycles, self.pis - other.pis)
        if self.cycles == other.cycles:
            divided = self.timelike and self.base and (self.angles - other.angles) * (self.pis - other.pis) >= 1
            return None if divided else 1.0
        return 1.0 if not self.base or self.pis != other.pis or max(self.cycles, other.cycles) <= 0 else None

    def same_unit(self, other: "Dimension") -> bool:
        """In anything but an angle or a rate of turning, a radian is 1."""
        return (self.base, self.cycles) == (other.base, other.cycles) and (
            self.angles == other.angles or not self.timelike
        )

    @property
    def unit(self) -> str:
        """The SI unit, as `parse_unit` reads it."""
        if self.is_angle:
            return "rad"
        for name in _NAMED:
            if self.same_unit(Dimension.of(name)):
                return name
        powers = {_BASE.get(name, "cd"): power for name, power in self.base}
        if self.base and self.cycles > 0:
            powers = {"Hz": self.cycles, **powers, "s": powers.get("s", _ZERO) + self.cycles}
        elif self.timelike and self.base and self.angles > 0:
            powers = {"rad": self.angles, **powers}
        order = sorted(powers, key=lambda word: word != "kg")
        above = "*".join(_raised(word, powers[word]) for word in order if powers[word] > 0)
        below = "".join(f"/{_raised(word, -powers[word])}" for word in order if powers[word] < 0)
        return (above or "1") + below if below else above

    @property
    def display(self) -> str | None:
        if self.is_angle:
            return "rev" if self.swept else "deg"
        return "rpm" if self.unit == "rad/s" else _NAMED.get(self.unit)

    @property
    def words(self) -> str:
        return f"in {self.unit}" if self.unit else "a plain number"


def _turn(cycles: Fraction, pis: Fraction) -> float:
    if pis:
        raise InputError(
            "a frequency meets a speed beside a π that may or may not be meant to convert them; "
            "write the frequency as (2 * pi * frequency)"
        )
    if abs(cycles) > 100:
        raise InputError("the power of a frequency is too high")
    return float(math.tau ** float(cycles))


def _raised(word: str, power: Fraction) -> str:
    if power.denominator == 1:
        return word if power == 1 else f"{word}^{power}"
    return f"{word}^({power})" if power.denominator < 10 else f"{word}^{float(power):.6f}"
