"""Any stretch of SciPy's scrambled Sobol sequence, without stepping through the points before it."""

import threading
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

_BITS, _LOW_BITS = 32, 16
_Words = NDArray[np.uint32]


class Sequence:
    """A point is the first one, combined by exclusive or with a direction number for each bit of its index's Gray code.

    The points 2^k − 1 and 2^k differ by the k-th direction number alone, so it can be read off them. SciPy steps
    through the points between, at a few nanoseconds each; that is done once, and only as far as draws are asked for.
    """

    def __init__(self, columns: int, seed: int) -> None:
        from scipy.stats import qmc

        self._engine = qmc.Sobol(columns, bits=_BITS, rng=np.random.default_rng(seed))
        self._directions: list[_Words] = []
        self._lock = threading.Lock()
        self._low = self._point(0)[:, np.newaxis]
        """For each column, its first 2^16 points."""
        for bit in range(_LOW_BITS):
            self._low = np.hstack([self._low, self._low[:, ::-1] ^ self._direction(bit)[:, np.newaxis]])

    def _point(self, index: int) -> _Words:
        """Indexes must not fall from one call to the next."""
        if index >= self._engine.num_generated:
            if index > self._engine.num_generated:
                self._engine.fast_forward(index - self._engine.num_generated)
            self._latest: _Words = (self._engine.random(1)[0] * 2.0**_BITS).astype(np.uint32)
        return self._latest

    def _direction(self, bit: int) -> _Words:
        with self._lock:
            while (known := len(self._directions)) <= bit:
                self._directions.append(self._point(2**known - 1) ^ self._point(2**known))
            return self._directions[bit]

    def fractions(self, column: int, start: int, stop: int) -> NDArray[np.float64]:
        """One column of these points, each in the middle of its cell of 2^-32."""
        words = np.empty(stop - start, np.uint32)
        for lap in range(start >> _LOW_BITS, ((stop - 1) >> _LOW_BITS) + 1):
            first, gray = lap << _LOW_BITS, (lap << _LOW_BITS) ^ (lap << (_LOW_BITS - 1))
            offset = np.uint32(0)
            for bit in (bit for bit in range(gray.bit_length()) if gray >> bit & 1):
                offset ^= self._direction(bit)[column]
            low, high = max(start, first), min(stop, first + (1 << _LOW_BITS))
            np.bitwise_xor(self._low[column, low - first : high - first], offset, out=words[low - start : high - start])
        fractions = np.add(words, 0.5, dtype=np.float64)
        fractions *= 2.0**-_BITS
        return fractions


sequence = lru_cache(maxsize=8)(Sequence)
