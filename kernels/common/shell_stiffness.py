"""The stiffness matrix K of one mode of a simply supported cylinder, from Sanders' strains.

Lengths are in radii and stiffnesses are per mass of wall, so an eigenvalue of K is (ωR)². With k = mπR/L the
amplitudes (U, V, W) strain the wall by

    ε_x = −kU     ε_θ = nV + W       γ = kV − nU
    χ_x = k²W     χ_θ = nV + n²W     τ = nU/2 + 3kV/2 + 2knW
"""

from sweep.model import fma, inline

Wall = tuple[float, float, float, float, float, float, float, float, float, float, float]
"""A11, A12, A22, A66, B12, B22, B66, D11, D12, D22, D66 (1 axial, 2 hoop) about the surface where B11 = 0."""

Entries = tuple[float, float, float, float, float, float, float, float, float, float, float]
Quartic = tuple[float, float, float, float, float]

Matrix = tuple[float, float, float, float, float, float, float]
"""K_uu, K_vv, K_ww, K_uv, K_uw, K_vw and det K, which cannot be had from the rounded entries."""


@inline
def in_radii(wall: Wall, radius: float) -> Wall:
    """The wall with its lengths measured in radii."""
    a11, a12, a22, a66, b12, b22, b66, d11, d12, d22, d66 = wall
    b = 1.0 / radius
    d = b * b
    return a11, a12, a22, a66, b * b12, b * b22, b * b66, d * d11, d * d12, d * d22, d * d66


@inline
def entries(wall: Wall, n: float) -> Entries:
    """K in rising powers of k²: two terms of K_uu, two of K_vv, three of K_ww, K_uv/k, K_uw/k and two of K_vw."""
    a11, a12, a22, a66, b12, b22, b66, d11, d12, d22, d66 = wall
    n2 = n * n
    return (
        n2 * (a66 - b66 + 0.25 * d66),
        a11,
        n2 * (a22 + 2.0 * b22 + d22),
        a66 + 3.0 * b66 + 2.25 * d66,
        a22 + n2 * (2.0 * b22 + n2 * d22),
        2.0 * b12 + n2 * (2.0 * d12 + 4.0 * d66),
        d11,
        -n * (a12 + b12 + a66 + b66 - 0.75 * d66),
        -a12 - n2 * (b12 + 2.0 * b66 - d66),
        n * (a22 + b22 + n2 * (b22 + d22)),
        n * (b12 + d12 + 2.0 * b66 + 3.0 * d66),
    )


@inline
def determinant_terms(wall: Wall, n: float) -> Quartic:
    """det K in rising powers of k², to full precision however long or thin the shell.

    The soft mode barely stretches the wall, so the first three terms are tiny differences of the entries' products.
    For those W is replaced by z = (−k, −n, n²), which multiplies det K by n⁴, and whose strains need no subtraction.
    """
    a11, a12, _, _, b12, b22, b66, d11, d12, d22, d66 = wall
    uu0, uu1, vv0, vv1, ww0, ww1, _, uv, uw, _, vw1 = entries(wall, n)
    n2 = n * n
    bend = n2 * (n2 - 1.0)
    # K_zz, K_uz/k, K_vz/n and the minor of U and V, in rising powers of k².
    zz0, zz1, zz2 = d22 * bend * bend, 2.0 * bend * (b12 + n2 * d12 + 2.0 * (n2 - 1.0) * d66), a11 + n2 * n2 * d11
    uz0, uz1 = bend * (d66 - 2.0 * b66 - b12), -a11
    vz0, vz1 = bend * (b22 + d22), a12 + b12 + n2 * (b12 + d12) + (n2 - 1.0) * (2.0 * b66 + 3.0 * d66)
    m0, m1, m2 = uu0 * vv0, uu0 * vv1 + uu1 * vv0 - uv * uv, uu1 * vv1
    both = 2.0 * n * uv
    first = zz0 * m1 + zz1 * m0 + uz0 * (both * vz0 - vv0 * uz0) - n2 * vz0 * (uu1 * vz0 + 2.0 * uu0 * vz1)
    second = zz0 * m2 + zz1 * m1 + zz2 * m0 + both * (uz0 * vz1 + uz1 * vz0)
    second -= uz0 * (vv1 * uz0 + 2.0 * vv0 * uz1) + n2 * vz1 * (uu0 * vz1 + 2.0 * uu1 * vz0)
    scale = 1.0 / max(n2 * n2, 1.0)
    return (
        scale * (zz0 * m0 - n2 * uu0 * vz0 * vz0),
        scale * first,
        scale * second if n > 0.0 else vv1 * (uu1 * ww0 - uw * uw),
        d11 * m1 + ww1 * m2 - uu1 * vw1 * vw1,
        d11 * m2,
    )


@inline
def matrix_at(terms: Entries, quartic: Quartic, k: float) -> Matrix:
    """K, from what `entries` and `determinant_terms` give. Neither depends on the length."""
    uu0, uu1, vv0, vv1, ww0, ww1, ww2, uv, uw, vw0, vw1 = terms
    x = k * k
    determinant = fma(x, fma(x, fma(x, fma(x, quartic[4], quartic[3]), quartic[2]), quartic[1]), quartic[0])
    ww = fma(x, fma(x, ww2, ww1), ww0)
    return fma(x, uu1, uu0), fma(x, vv1, vv0), ww, k * uv, k * uw, fma(x, vw1, vw0), determinant


@inline
def stiffness(wall: Wall, k: float, n: float) -> Matrix:
    return matrix_at(entries(wall, n), determinant_terms(wall, n), k)


@inline
def circular(matrix: Matrix) -> Matrix:
    """The diagonal, the principal minors and the determinant of K in U, (W + V)/√2 and (W − V)/√2.

    These three motions go round the axis with n, n + 1 and n − 1 waves, and in them the terms of spin are diagonal.
    """
    uu, vv, ww, uv, uw, vw, determinant = matrix
    mean = 0.5 * (vv + ww)
    minor, split = uu * mean - 0.5 * (uv * uv + uw * uw), uu * vw - uv * uw
    return uu, mean + vw, mean - vw, vv * ww - vw * vw, minor - split, minor + split, determinant
