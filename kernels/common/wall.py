"""The stiffness of a wall of two layers, by classical lamination theory."""

from sweep.model import inline

from .shell_stiffness import Wall

Layer = tuple[float, float, float, float]
"""The plane-stress moduli Q_xx, Q_xθ, Q_θθ and Q_ss."""


@inline
def isotropic(young: float, poisson: float) -> Layer:
    plate = young / (1.0 - poisson * poisson)
    return plate, poisson * plate, plate, 0.5 * (1.0 - poisson) * plate


@inline
def _moments(liner: float, wrap: float, h1: float, h2: float, z1: float, z2: float) -> tuple[float, float, float]:
    """∫Q dz, ∫Qz dz and ∫Qz² dz for layers of thickness h whose middles are at z."""
    a1, a2 = liner * h1, wrap * h2
    return a1 + a2, a1 * z1 + a2 * z2, a1 * (z1 * z1 + h1 * h1 * (1 / 12)) + a2 * (z2 * z2 + h2 * h2 * (1 / 12))


@inline
def laminate(liner: Layer, wrap: Layer, liner_thickness: float, wrap_thickness: float, offset: float) -> Wall:
    """The wall about its neutral surface, which lies `offset` outside the interface."""
    h1, h2 = liner_thickness, wrap_thickness
    z1, z2 = -0.5 * h1 - offset, 0.5 * h2 - offset
    a11, _, d11 = _moments(liner[0], wrap[0], h1, h2, z1, z2)
    a12, b12, d12 = _moments(liner[1], wrap[1], h1, h2, z1, z2)
    a22, b22, d22 = _moments(liner[2], wrap[2], h1, h2, z1, z2)
    a66, b66, d66 = _moments(liner[3], wrap[3], h1, h2, z1, z2)
    return a11, a12, a22, a66, b12, b22, b66, d11, d12, d22, d66


@inline
def one_layer(layer: Layer, thickness: float) -> Wall:
    """What `laminate` gives for a single layer, divided by its thickness."""
    q11, q12, q22, q66 = layer
    gyration = thickness * thickness * (1 / 12)
    return q11, q12, q22, q66, 0.0, 0.0, 0.0, gyration * q11, gyration * q12, gyration * q22, gyration * q66


@inline
def free_strains(a11: float, a12: float, a22: float) -> tuple[float, float]:
    """The axial and the hoop strain under a unit hoop force, with the ends free to shorten."""
    hoop = a11 / (a11 * a22 - a12 * a12)
    return -a12 / a11 * hoop, hoop
