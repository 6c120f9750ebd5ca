"""The three eigenvalues of K for a block of shells at rest.

Roots that lie well apart come from the characteristic cubic, and the others from the matrix, which costs more. The
passes are short, so that the processor overlaps many points instead of waiting for one.
"""

import numpy as np
from numpy.typing import NDArray

from sweep.model import BLOCK, fma, inline, local_array

from ..common.roots import eigenvalues, lower_pair, normalised, trisect
from ..common.shell_stiffness import Matrix, matrix_at

Floats = NDArray[np.float64]


@inline
def _matrix(t: tuple[Floats, ...], k: float, i: int) -> Matrix:
    terms = t[0][i], t[1][i], t[2][i], t[3][i], t[4][i], t[5][i], t[6][i], t[7][i], t[8][i], t[9][i], t[10][i]
    return matrix_at(terms, (t[11][i], t[12][i], t[13][i], t[14][i], t[15][i]), k)


@inline
def roots_at_rest(
    terms: tuple[Floats, ...], wavenumber: Floats, radius: Floats, low: Floats, middle: Floats, top: Floats
) -> None:
    """Fill the last three with the eigenvalues, ascending. `terms` has the `entries`, then the `determinant_terms`."""
    count = len(top)
    means, pairs, products = local_array(BLOCK), local_array(BLOCK), local_array(BLOCK)
    amplitude, cosine = local_array(BLOCK), local_array(BLOCK)
    for i in range(count):
        uu, vv, ww, uv, uw, vw, products[i] = _matrix(terms, wavenumber[i] * radius[i], i)
        means[i] = (uu + (vv + ww)) * (1 / 3)
        pairs[i] = fma(uu, vv + ww, vv * ww) - fma(uv, uv, fma(uw, uw, vw * vw))
        square = means[i] * means[i]
        q = fma(means[i], fma(-0.5, pairs[i], square), 0.5 * products[i])
        amplitude[i], cosine[i] = normalised(fma(-1 / 3, pairs[i], square), q)
    for i in range(count):
        top[i] = fma(amplitude[i], trisect(cosine[i]), means[i])
    close = 0  # A negative middle root marks the points that need the matrix.
    for i in range(count):
        product, centre, half_gap = lower_pair(pairs[i], products[i], top[i])
        apart = (amplitude[i] > 0.0) & (4.0 * half_gap > centre)
        low[i], middle[i] = product, centre + half_gap if apart else -1.0
        close |= not apart
    for i in range(count):
        low[i] /= middle[i]
    for i in range(count if close else 0):
        first, second, third = eigenvalues(_matrix(terms, wavenumber[i] * radius[i], i))
        low[i], middle[i], top[i] = (first, second, third) if middle[i] < 0.0 else (low[i], middle[i], top[i])
