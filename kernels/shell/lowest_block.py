"""The lowest mode of a block of shells: guess it and prove the guess in vector passes, and search where that fails."""

import math

from sweep.model import BLOCK, inline, local_array

from ..common.roots import eigenvalues
from ..common.shell_stiffness import Wall, in_radii, stiffness
from .lowest_mode import greatest_strains, lowest_mode, margin, none_lower_from, stays_positive
from .rest import Floats

Walls = tuple[Floats, Floats, Floats, Floats, Floats, Floats, Floats, Floats, Floats, Floats, Floats]

_MOST_PASSES = 128
_OPEN, _PROVED, _DOUBTFUL = 0.0, 1.0, 2.0


@inline
def _wall(w: Walls, radius: Floats, i: int) -> Wall:
    wall = w[0][i], w[1][i], w[2][i], w[3][i], w[4][i], w[5][i], w[6][i], w[7][i], w[8][i], w[9][i], w[10][i]
    return in_radii(wall, radius[i])


@inline
def _approximation(wall: Wall, x: float) -> tuple[float, float, float, float, float, float]:
    """The terms of λ ≈ (stretch/(n⁴ + shear·n² + ring) + hoop·(n² − 1)² + mixed·(n² − 1) + axial)·n²/(n² + 1)."""
    a11, a12, a22, a66, _, b22, _, d11, d12, d22, d66 = wall
    inverse = 1.0 / a22
    modulus = a11 - a12 * a12 * inverse
    shear = x * (modulus / a66 - 2.0 * a12 * inverse)
    hoop = d22 - b22 * b22 * inverse
    return modulus * x * x, shear, x * x * a11 * inverse, hoop, x * (2.0 * d12 + 4.0 * d66), d11 * x * x


def lowest_modes(walls: Walls, radius: Floats, length: Floats, root: Floats, m: Floats, n: Floats) -> None:
    """Fill the last three with what `lowest_mode` gives for each point."""
    count = len(root)
    k, level, best, state = local_array(BLOCK), local_array(BLOCK), local_array(BLOCK), local_array(BLOCK)
    p0, p1, p2 = local_array(BLOCK), local_array(BLOCK), local_array(BLOCK)
    p3, p4, p5 = local_array(BLOCK), local_array(BLOCK), local_array(BLOCK)
    for i in range(count):
        k[i], level[i], best[i] = math.pi * radius[i] / length[i], math.inf, 0.0
        p0[i], p1[i], p2[i], p3[i], p4[i], p5[i] = _approximation(_wall(walls, radius, i), k[i] * k[i])

    # Walk up in n while the approximation falls.
    for waves in range(1, _MOST_PASSES):
        n2, unfinished = float(waves * waves), 0
        for i in range(count):
            bending = (p3[i] * (n2 - 1.0) + p4[i]) * (n2 - 1.0) + p5[i]
            trial = (p0[i] / (n2 * (n2 + p1[i]) + p2[i]) + bending) * (n2 / (n2 + 1.0))
            falls = (trial < level[i]) & (best[i] == waves - 1.0)
            level[i], best[i] = trial, best[i] + falls
            unfinished += falls
        if unfinished == 0:
            break

    for i in range(count):
        wall = _wall(walls, radius, i)
        level[i], state[i] = eigenvalues(stiffness(wall, k[i], best[i]))[0], _OPEN
        p0[i], p1[i], p2[i], p3[i] = greatest_strains(wall)

    # Rule out each other n, and each m > 1.
    for waves in range(1, _MOST_PASSES):
        here, unfinished = float(waves), 0
        for i in range(count):
            t0, t1, t2 = margin(_wall(walls, radius, i), k[i] * k[i], here, level[i])
            clear = stays_positive(0.0 if here == best[i] else t0, t1, t2) & (level[i] > 0.0)
            last = none_lower_from((p0[i], p1[i], p2[i], p3[i]), here + 1.0, level[i]) & (here >= best[i])
            verdict = (_PROVED if last else _OPEN) if clear else _DOUBTFUL
            state[i] = verdict if state[i] == _OPEN else state[i]
            unfinished += state[i] == _OPEN
        if unfinished == 0:
            break

    for i in range(count):
        if state[i] == _PROVED:
            root[i], m[i], n[i] = level[i], 1.0, best[i]
        else:
            root[i], m[i], n[i] = lowest_mode(_wall(walls, radius, i), k[i])
