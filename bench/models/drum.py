"""The drum's `xi` and `n` beside three ordinary ways to the same numbers.

Each baseline takes m = 1 and, for each n that it tries, two Newton steps on the cubic from a₀/a₁. That gives the right
n, and ξ to 1e-10, for 0.5 ≤ L/R ≤ 20 and 0.002 ≤ h/R ≤ 0.05.
"""

import math
import os
from functools import cache

import numba
import numpy as np

from bench.cases import Baseline, Case

WAVES = np.arange(2.0, 25.0)
_BLOCK = 512  # points; with 23 wave numbers each temporary is 92 kB


def _root(axial, hoop, bending, poisson):
    """Ω for one mode, from Λ, N, c² and ν: scalars, or arrays that broadcast. The cubic is divided by k."""
    k = 0.5 * (1 - poisson)
    total = axial + hoop
    squared = total * total
    first = total * (total * (squared + 1) - 2 * (poisson * axial * axial + hoop * ((3 - poisson) * axial + hoop)))
    second = axial * squared * (axial + k * hoop)
    a0 = (1 - poisson * poisson) * axial * axial + bending * (first - bending * second)
    a1 = (hoop - 2) * squared + axial * (poisson * axial - hoop) + bending * (axial * (axial - hoop) * total)
    both = axial * (1 / k) * hoop
    a2 = bending * (both * (squared - 2 * hoop - (0.5 * (3 - poisson) * axial - 1)))
    a3 = both * (hoop - 2)
    root = a0 / a1
    for _ in range(2):
        cubic = a3 * root
        inner = a2 - cubic
        slope = a1 - root * inner
        root = root + (a0 - root * slope) / (slope - root * (inner - cubic))
    return root


_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}
_compiled_root = numba.njit(inline="always", **_OPTIONS)(_root)


@numba.njit(**_OPTIONS)
def walk(length_ratio, thickness_ratio, poisson):
    """(ξ, n) of one drum, walking up from n = 2 until ξ rises."""
    axial, bending = (math.pi / length_ratio) ** 2, thickness_ratio * thickness_ratio * (1 / 12)
    n, least = 1.0, math.inf
    while True:
        root = _compiled_root(axial, (n + 1) * (n + 1), bending, poisson)
        if not root < least:
            return math.sqrt(least), n
        n, least = n + 1, root


@numba.njit(**_OPTIONS)
def _walk_rows(length_ratio, thickness_ratio, poisson, xi, n):
    for i in range(xi.shape[0]):
        for j in range(xi.shape[1]):
            xi[i, j], n[i, j] = walk(length_ratio[i, j], thickness_ratio[i, j], poisson[i, j])


def walk_arrays(length_ratio, thickness_ratio, poisson):
    """(ξ, n) by `walk` over arrays that broadcast, with the GIL released. Fit for `xarray.apply_ufunc`."""
    shape = np.broadcast_shapes(*map(np.shape, (length_ratio, thickness_ratio, poisson)))
    rows = (-1, shape[-1] if shape else 1)
    given = (
        np.broadcast_to(np.asarray(x, float), shape).reshape(rows) for x in (length_ratio, thickness_ratio, poisson)
    )
    xi, n = np.empty(shape), np.empty(shape)
    _walk_rows(*given, xi.reshape(rows), n.reshape(rows))
    return xi, n


def by_walk(length_ratio, thickness_ratio, poisson):
    return dict(zip(("xi", "n"), walk_arrays(length_ratio, thickness_ratio, poisson), strict=True))


def _least(xp, length_ratio, thickness_ratio, poisson):
    """(ξ, n) for one length and a row of thicknesses, over n = 2…24 at once. `xp` is numpy or jax.numpy."""
    roots = _root((math.pi / length_ratio) ** 2, WAVES[:, None] ** 2, thickness_ratio**2 / 12, poisson)
    return xp.sqrt(roots.min(axis=0)), roots.argmin(axis=0) + 2.0


def by_numpy(length_ratio, thickness_ratio, poisson):
    """For a grid of lengths by thicknesses. What depends on the length and n alone is worked out once a block."""
    lengths, thicknesses = length_ratio.ravel(), thickness_ratio.ravel()
    xi, n = np.empty((2, lengths.size, thicknesses.size))
    for i, length in enumerate(lengths):
        for start in range(0, thicknesses.size, _BLOCK):
            block = slice(start, start + _BLOCK)
            xi[i, block], n[i, block] = _least(np, length, thicknesses[block], poisson)
    return {"xi": xi, "n": n}


@cache
def _jax_grid():
    # XLA sizes its thread pool from these when it starts.
    os.environ["NPROC"] = os.environ["PJRT_NPROC"] = "1"
    os.environ["XLA_FLAGS"] = "--xla_cpu_multi_thread_eigen=false intra_op_parallelism_threads=1"
    import jax

    jax.config.update("jax_platforms", "cpu")
    jax.config.update("jax_enable_x64", True)

    def grid(lengths, thicknesses, poisson):
        return jax.lax.map(lambda length: _least(jax.numpy, length, thicknesses, poisson), lengths)

    return jax.jit(grid)


def by_jax(length_ratio, thickness_ratio, poisson):
    """The NumPy version under `jax.jit`, in float64 on one thread."""
    xi, n = _jax_grid()(length_ratio.ravel(), thickness_ratio.ravel(), poisson)
    return {"xi": np.asarray(xi), "n": np.asarray(n)}


CASES = (
    Case(
        "drum xi and n",
        "drum",
        {
            "length_ratio": np.linspace(0.5, 20, 2048),
            "thickness_ratio": np.geomspace(0.002, 0.05, 2048),
            "poisson": 0.3,
        },
        ("xi", "n"),
        (
            Baseline("scalar numba walk", by_walk, 6, rtol=1e-10),
            Baseline("JAX jit", by_jax, 30, rtol=1e-10),
            Baseline("NumPy", by_numpy, 100, rtol=1e-10),
        ),
    ),
)
