"""Inputs drawn at random along the axis `sample`. A draw depends on the seed and its index, never on the window."""

import hashlib
import threading
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from sweep import _limits
from sweep._errors import InputError
from sweep._messages import choose, find, keyed, within
from sweep.model import Quantity
from sweep.study import sobol
from sweep.study.distributions import DISTRIBUTIONS, Distribution
from sweep.study.given import Given
from sweep.study.values import Array, Window
from sweep.units.convert import read_count

__all__ = ["AXIS", "DISTRIBUTIONS", "Drawn", "Sampler"]
AXIS = "sample"
_MOST = {"sobol": _limits.SOBOL_SAMPLES, "latin-hypercube": _limits.HYPERCUBE_SAMPLES, "random": _limits.SAMPLES}
_OTHER_NAMES = {"lhs": "latin-hypercube", "latin": "latin-hypercube", "latinhypercube": "latin-hypercube"}
_TAIL = 3e-5
"""The fraction of the draws, at either end, that an input's span leaves out."""
_LOCK = threading.Lock()


@dataclass(frozen=True)
class Drawn:
    """One input's draws: the `column`-th of `columns` that are drawn together."""

    distribution: Distribution
    method: str
    num: int
    seed: int
    column: int
    columns: int = 0

    @property
    def dims(self) -> tuple[str, ...]:
        return (AXIS,)

    def block(self, window: Window) -> Array:
        return self.distribution.at(self._fractions(window[AXIS].start, window[AXIS].stop))

    def redrawn(self) -> "Drawn":
        """Draws of the same distribution that are independent of all the study's own."""
        return replace(self, column=self.column + self.columns, columns=2 * self.columns)

    def _fractions(self, start: int, stop: int) -> Array:
        """Uniform on [0, 1), in an array of their own."""
        if self.method == "random":
            stream = np.random.PCG64([self.seed, self.column]).advance(start)
            return np.random.Generator(stream).random(stop - start)
        with _LOCK:
            if self.method == "latin-hypercube":
                return _hypercube(self.num, self.seed, self.column)[start:stop].copy()
            sequence = sobol.sequence(self.columns, self.seed)
        return sequence.fractions(self.column, start, stop)

    def describe(self) -> str:
        # The first draws stand for the libraries' generators, so that a run is not resumed across a change in them.
        first = hashlib.sha256(self._fractions(0, min(self.num, 64)).tobytes()).hexdigest()[:8]
        return f"{self.num} {self.method} draws, {self.distribution.describe()}, seed {self.seed} ({first})"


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
        (name, values), *others = keys.items()
        if others:
            raise InputError("write a range, { uniform = [low, high] } or { normal = [mean, deviation] }, not a mix")
        if not self._wanted:
            raise InputError(f"a {name} input needs a [sample] table, with 'num' draws")
        if quantity.kind != "real":
            raise InputError("only a real quantity can be drawn at random; give a list")
        meanings, read = DISTRIBUTIONS[name]
        with within(name):
            if not isinstance(values, list | tuple) or len(values) != len(meanings):
                raise InputError(f"expected {'two' if len(meanings) == 2 else 'three'} values, [{', '.join(meanings)}]")
            distribution, unit = read(values, quantity)
        drawn = Drawn(distribution, self._method, self._num, self._seed, self._count)
        self._count += 1
        low, high = distribution.at(np.array([_TAIL, 1 - _TAIL])).tolist()
        return Given(drawn, {AXIS: self._num}, low, high, unit)

    def finish(self, given: dict[str, Given]) -> bool:
        """Tell each drawn input how many there are, and say whether there are any."""
        if self._wanted and not self._count:
            raise InputError("sample: no input is drawn; write one as { uniform = [a, b] } or { normal = [mean, sd] }")
        for name, item in given.items():
            if isinstance(item.values, Drawn):
                given[name] = replace(item, values=replace(item.values, columns=self._count))
        return self._wanted
