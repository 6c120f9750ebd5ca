"""The stiffness matrix K of one mode of a simply supported cylinder, from Sanders' strains.

Lengths are in radii and stiffnesses are per mass of wall, so an eigenvalue of K is (ωR)². With k = mπR/L the
amplitudes (U, V, W) strain the wall by

    ε_x = −kU     ε_θ = nV + W       γ = kV − nU
    χ_x = k²W     χ_θ = nV + n²W     τ = nU/2 + 3kV/2 + 2knW
"""

from sweep.model import inline

Wall = tuple[float, float, float, float, float, float, float, float, float, float, float]
"""A11, A12, A22, A66, B12, B22, B66, D11, D12, D22, D66 (1 axial, 2 hoop) about the surface where B11 = 0."""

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
def entries(wall: Wall, n: float) -> tuple[float, float, float, float, float, float, float, float, float, float, float]:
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
def stiffness(wall: Wall, k: float, n: float) -> Matrix:
    """K and its determinant, the latter to full precision however long or thin the shell.

    The soft mode barely stretches the wall, so det K is a tiny difference of the entries' products. Adding multiples
    of U and V to W leaves it unchanged. W is therefore replaced by z = (−kn², −n³, n⁴ + k⁴)/(n⁴ + k⁴), which is near
    the soft mode for every k and n, and whose small strains are known without subtraction.
    """
    a11, a12, a22, _, b12, b22, b66, d11, d12, d22, d66 = wall
    uu0, uu1, vv0, vv1, ww0, ww1, ww2, uv0, uw0, vw0, vw1 = entries(wall, n)
    x, n2 = k * k, n * n
    uu, vv, uv = uu0 + x * uu1, vv0 + x * vv1, k * uv0

    share = 1.0 / (n2 * n2 + x * x)
    axial, hoop = n2 * x * share, x * x * share
    bend = (n2 - 1.0) + hoop
    twist = 2.0 * k * n * (n2 * (n2 - 1.0) * share + hoop)
    axial_force = a11 * axial + a12 * hoop + b12 * bend
    hoop_force = a12 * axial + a22 * hoop + b12 * x + b22 * bend
    axial_moment = b12 * hoop + d11 * x + d12 * bend
    hoop_moment = b12 * axial + b22 * hoop + d12 * x + d22 * bend
    uz = n * twist * (0.5 * d66 - b66) - k * axial_force
    vz = n * (hoop_force + hoop_moment) + k * twist * (b66 + 1.5 * d66)
    zz = axial * axial_force + hoop * hoop_force + x * axial_moment + bend * hoop_moment + d66 * twist * twist
    determinant = zz * (uu * vv - uv * uv) - uz * (vv * uz - uv * vz) - vz * (uu * vz - uv * uz)
    return uu, vv, ww0 + x * (ww1 + x * ww2), uv, k * uw0, vw0 + x * vw1, determinant


@inline
def circular(matrix: Matrix) -> Matrix:
    """The diagonal, the principal minors and the determinant of K in U, (W + V)/√2 and (W − V)/√2.

    These three motions go round the axis with n, n + 1 and n − 1 waves, and in them the terms of spin are diagonal.
    """
    uu, vv, ww, uv, uw, vw, determinant = matrix
    mean = 0.5 * (vv + ww)
    minor, split = uu * mean - 0.5 * (uv * uv + uw * uw), uu * vw - uv * uw
    return uu, mean + vw, mean - vw, vv * ww - vw * vw, minor - split, minor + split, determinant
