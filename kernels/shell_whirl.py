"""The speed at which a shell whirls as a beam."""

import math

from sweep.model import inline

from .shell_roots import outermost
from .shell_stiffness import Wall, circular, stiffness
from .shell_wall import isotropic, one_layer


@inline
def squared_rim_speed(wall: Wall, k: float) -> float:
    """The s = (speed·R)² > 0 with det(K + sG) = 0 for n = 1, for a wall in radii.

    In the circular motions G is diag(1, 3, −1). As K is positive definite, the cubic has three real roots, of which
    exactly one is positive. It is solved for y = det K/s, since a long shell's root is then the largest by far.
    """
    k0, k1, k2, minor0, minor1, minor2, determinant = circular(stiffness(wall, k, 1.0))
    mean = (minor2 - minor0 - 3.0 * minor1) * (1 / 3)
    pairs = (3.0 * (k2 - k0) - k1) * determinant
    product = 3.0 * determinant * determinant
    far = outermost(mean * mean - pairs * (1 / 3), mean * (mean * mean - 0.5 * pairs) + 0.5 * product)
    y = mean + far

    # Where the far root is a negative one, the positive root is in the quadratic that remains.
    inverse = 1.0 / y
    product *= inverse
    centre = 0.5 * (pairs - product) * inverse
    larger = abs(centre) + math.sqrt(abs(centre * centre - product))
    from_pair = far < 0.0
    through_product = from_pair & (centre < 0.0)
    above = determinant * larger if through_product else determinant
    return above / (-product if through_product else larger if from_pair else y)


@inline
def one_layer_whirl_speed(
    radius: float, length: float, thickness: float, young: float, poisson: float, density: float
) -> float:
    """The whirl speed of an isotropic shell with this mid-surface radius; NaN where the wall leaves no bore."""
    inverse = 1.0 / radius
    squared = squared_rim_speed(one_layer(isotropic(1.0, poisson), thickness * inverse), math.pi * radius / length)
    speed = math.sqrt(squared * young / density) * inverse
    return speed if thickness < 2.0 * radius else math.nan
