"""Sobol's indices, from draws A, new draws B, and for each factor A with that factor from B.

With a, b and c the values at those three, these have the expectations V, V·first and V·total:

    v = (b − a)²/2        u = (c − a)(b − (a + c)/2)        t = (c − a)²/2

v and t are Jansen's (Analysis of variance designs for model output, 1999). u is Saltelli's b(c − a), with b taken about
(a + c)/2, whose product with c − a has no expectation. All three are differences, so a large mean costs nothing.
"""

from collections.abc import Iterator

import numpy as np

from sweep.study.values import Array

_Z = 1.959963984540054
"""The normal deviate of a 95% interval."""
_LEAST_DRAWS = 10
"""That in effect carry the variance. With fewer, as for a rare event, nothing is known of the indices."""


def terms(a: Array, b: Array, *changed: Array) -> Iterator[Array]:
    """What is summed over the draws: v and v², and then for each factor u, u², uv, t, t² and tv."""
    v = 0.5 * (b - a) ** 2
    yield from (v, v * v)
    for c in changed:
        step = c - a
        for term in (step * (b - 0.5 * (a + c)), 0.5 * step * step):
            yield from (term, term * term, term * v)


def estimates(sums: Array) -> dict[str, Array]:
    """Each index with its 95% interval, by the delta method for a ratio. The factors lie along the last axis."""
    (v, vv), found = sums[:2], dict[str, Array]()
    for order, offset in (("first", 2), ("total", 5)):
        x, xx, xv = (sums[offset + k :: 6] for k in range(3))
        index = x / v
        margin = _Z * np.sqrt(np.maximum(xx - 2 * index * xv + index * index * vv, 0)) / v
        margin = np.where(v * v < _LEAST_DRAWS * vv, np.inf, margin)
        ends = {"": index, "_low": np.minimum(np.maximum(index - margin, 0), index)}
        ends["_high"] = np.maximum(np.minimum(index + margin, 1), index)
        found |= {order + ending: np.moveaxis(array, 0, -1) for ending, array in ends.items()}
    return found
