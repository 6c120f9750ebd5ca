"""Inputs drawn at random along the axis `sample`. A draw depends on the seed and its place, never on the window."""

import hashlib
import math
import threading
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from sweep import _limits
from sweep._errors import InputError
from sweep._messages import choose, find, keyed, warn, within
from sweep.model import Quantity
from sweep.study.given import Given, check_value, doubt_bare, doubt_several, read_one
from sweep.study.values import Array, Window
from sweep.units.convert import read_count, read_value

AXIS = "sample"
DISTRIBUTIONS = {"uniform": "[low, high]", "normal": "[mean, standard deviation]"}
_MOST = {"sobol": _limits.SOBOL_SAMPLES, "latin-hypercube": _limits.HYPERCUBE_SAMPLES, "random": _limits.SAMPLES}
_OTHER_NAMES = {"lhs": "latin-hypercube", "latin": "latin-hypercube", "latinhypercube": "latin-hypercube"}
_NOTABLE_SHARE = 1e-4
_LOCK = threading.Lock()


@dataclass(frozen=True)
class Drawn:
    """One input's draws. A normal distribution is truncated to `low` and `high`."""

    method: str
    num: int
    seed: int
    column: int
    columns: int
    low: float
    high: float
    normal: tuple[float, float] | None = None

    @property
    def dims(self) -> tuple[str, ...]:
        return (AXIS,)

    def block(self, window: Window) -> Array:
        shares = self._shares(window[AXIS].start, window[AXIS].stop)
        if self.normal is None:
            return np.clip(self.low + (self.high - self.low) * shares, self.low, self.high)
        from scipy.special import ndtri

        (mean, deviation), (below, above) = self.normal, self.cut
        shares = np.clip(below + (1 - above - below) * shares, 2.0**-53, 1 - 2.0**-53)
        return np.clip(mean + deviation * ndtri(shares), self.low, self.high)

    @property
    def cut(self) -> tuple[float, float]:
        """The shares of the normal distribution that lie below `low` and above `high`."""
        mean, deviation = self.normal or (0.0, 0.0)
        below, above = (
            0.5 * math.erfc(gap / deviation / math.sqrt(2)) if deviation else 0.0
            for gap in (mean - self.low, self.high - mean)
        )
        return below, above

    def _shares(self, start: int, stop: int) -> Array:
        """Uniform on [0, 1)."""
        if self.method == "random":
            stream = np.random.PCG64([self.seed, self.column]).advance(start)
            return np.random.Generator(stream).random(stop - start)
        with _LOCK:
            if self.method == "latin-hypercube":
                return _hypercube(self.num, self.seed, self.column)[start:stop]
            low, high = _sobol(self.columns, self.seed, self.column)
        places = np.arange(start, stop)
        gray = places ^ (places >> 1)
        return ((low[gray & 0xFFFF] ^ high[gray >> 16]) + 0.5) / 2**32

    def describe(self) -> str:
        # The first draws stand for the libraries' generators, so that a run is not resumed across a change in them.
        first = hashlib.sha256(self._shares(0, min(self.num, 64)).tobytes()).hexdigest()[:8]
        shape = f"normal {list(self.normal)}" if self.normal else f"uniform {[self.low, self.high]}"
        return f"{self.num} {self.method} draws, {shape}, seed {self.seed} ({first})"


@lru_cache(maxsize=32)
def _sobol(columns: int, seed: int, column: int) -> tuple[Any, Any]:
    """What the low and the high half of an index's Gray code add to a scrambled Sobol point, by exclusive or.

    SciPy's own `fast_forward` steps through every earlier point, which would make a run quadratic in its length.
    """
    from scipy.stats import qmc

    engine = qmc.Sobol(columns, bits=32, rng=np.random.default_rng(seed))
    tables = [engine._shift[column : column + 1], np.zeros(1, np.uint32)]
    for bit, direction in enumerate(engine._sv[column]):
        table = tables[bit // 16]
        tables[bit // 16] = np.concatenate([table, table ^ direction])
    return tables[0], tables[1]


@lru_cache(maxsize=32)
def _hypercube(num: int, seed: int, column: int) -> Array:
    """The columns of a Latin hypercube are independent, so each is drawn alone."""
    from scipy.stats import qmc

    return qmc.LatinHypercube(1, rng=np.random.default_rng([seed, column])).random(num)[:, 0]


class Sampler:
    """Reads `[sample]` and then each input that is a distribution."""

    def __init__(self, table: object) -> None:
        self._wanted, self._count = table is not None, 0
        if table is None:
            return
        with within("sample"):
            keys = keyed(table, ("method", "num", "seed"))
            if "num" not in keys:
                raise InputError("'num' is missing; say how many draws, as in num = 65536")
            with within("method"):
                word = keys.get("method", "sobol")
                self._method = _OTHER_NAMES.get(find(word, _OTHER_NAMES) or "") or choose(word, _MOST, "method")
            with within("num"):
                self._num = read_count(keys["num"], 1, _MOST[self._method])
            with within("seed"):
                self._seed = read_count(keys.get("seed", 0), 0, 2**64 - 1)

    def read(self, keys: Mapping[str, Any], quantity: Quantity) -> Given:
        (name, pair), *others = keys.items()
        if others:
            raise InputError("write a range, { uniform = [low, high] } or { normal = [mean, deviation] }, not a mix")
        if not self._wanted:
            raise InputError(f"a {name} input needs a [sample] table, with 'num' draws")
        if quantity.kind != "real":
            raise InputError("only a real quantity can be drawn at random; give a list")
        with within(name):
            if not isinstance(pair, list | tuple) or len(pair) != 2:
                raise InputError(f"expected two values, {DISTRIBUTIONS[name]}")
            drawn = Drawn(self._method, self._num, self._seed, self._count, 0, 0.0, 0.0)
            drawn, unit = (_uniform if name == "uniform" else _normal)(drawn, pair, quantity)
        self._count += 1
        mean, deviation = drawn.normal or (0.0, math.inf)
        low, high = max(drawn.low, mean - 4 * deviation), min(drawn.high, mean + 4 * deviation)
        return Given(drawn, {AXIS: self._num}, low, high, unit)

    def finish(self, given: dict[str, Given]) -> bool:
        """Tell each drawn input how many there are, and say whether there are any."""
        if self._wanted and not self._count:
            raise InputError("sample: no input is drawn; write one as { uniform = [a, b] } or { normal = [mean, sd] }")
        for name, item in given.items():
            if isinstance(item.values, Drawn):
                given[name] = replace(item, values=replace(item.values, columns=self._count))
        return self._wanted


def _uniform(drawn: Drawn, pair: Any, quantity: Quantity) -> tuple[Drawn, str]:
    (low, unit), (high, other) = ends = [read_one(value, quantity) for value in pair]
    for value, typed in ends:
        check_value(value, quantity, typed)
    if not 0 <= high - low < math.inf:
        raise InputError("the range is empty; write the lower end first")
    doubt_several(ends, quantity)
    return replace(drawn, low=low, high=high), unit or other


def _normal(drawn: Drawn, pair: Any, quantity: Quantity) -> tuple[Drawn, str]:
    mean, unit = read_one(pair[0], quantity)
    check_value(mean, quantity, unit)
    deviation, other = read_value(pair[1], quantity.unit, difference=True)
    reach = 9 * deviation  # no draw lies further out
    if not 0 <= reach < math.inf or not math.isfinite(abs(mean) + reach):
        raise InputError("the standard deviation must be 0 or more, and finite")
    if not unit:
        doubt_bare(mean, quantity)
    elif deviation and not other and read_value(f"1 {unit}", quantity.unit, difference=True)[0] != 1:
        warn(f'the standard deviation is a bare number, so it is SI; did you mean "{deviation:g} {unit}"?')
    lows = [quantity.at_least, None if quantity.above is None else math.nextafter(quantity.above, math.inf)]
    highs = [quantity.at_most, None if quantity.below is None else math.nextafter(quantity.below, -math.inf)]
    low = max(bound for bound in (mean - reach, *lows) if bound is not None)
    high = min(bound for bound in (mean + reach, *highs) if bound is not None)
    drawn = replace(drawn, low=low, high=high, normal=(mean, deviation))
    if sum(drawn.cut) > _NOTABLE_SHARE:
        warn(f"{100 * sum(drawn.cut):.3g}% of the distribution is not {quantity.domain}; it is cut off there")
    return drawn, unit or other
