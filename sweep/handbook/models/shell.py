"""A metal liner in a wrap."""

import numpy as np

from sweep.handbook.pen import LOAD, Pen, ellipse

HEIGHT = 175
CAPTION = (
    "The tube in section, and from its end. R is the radius of the neutral surface. A mode has m half-waves along the "
    "tube and n waves around it."
)
EQUATIONS = (
    (
        "With κ = mπ/L and φ = nθ + ωt, a mode moves the wall along, around and outwards by",
        r"u = U\,\cos\kappa x\,\cos\varphi, \qquad v = V\,\sin\kappa x\,\sin\varphi, "
        r"\qquad w = W\,\sin\kappa x\,\cos\varphi",
    ),
    (
        "Sanders' strains and changes of curvature (axial, hoop and shear) then have the amplitudes",
        r"\varepsilon = \left(-\kappa U,\ \ \dfrac{nV + W}{R},\ \ \kappa V - \dfrac{nU}{R}\right), \qquad"
        r" \chi = \left(\kappa^2 W,\ \ \dfrac{nV + n^2W}{R^2},"
        r"\ \ \dfrac{nU}{2R^2} + \dfrac{\kappa(3V + 4nW)}{2R}\right)",
    ),
    (
        "A, B and D are the laminate's stiffnesses about its neutral surface, and μ is its mass per area. For "
        "q = (U, V, W), the symmetric matrices of stiffness, of hoop tension less spin softening, and of the Coriolis "
        "force are given by",
        r"\mu\,q^T K q = \varepsilon^T A\,\varepsilon + 2\,\varepsilon^T B\,\chi + \chi^T D\,\chi",
        r"q^T G q = n^2(U^2 + V^2 + W^2) + 4nVW, \qquad q^T C q = 2VW",
    ),
    (
        "At the speed Ω the frequencies ω, seen from the rotor, are the roots of the first equation. The whirl speed "
        "is the least root of the second, for m = n = 1.",
        r"\det(K + \Omega^2 G - 2\Omega\omega\,C - \omega^2 I) = 0, \qquad \det(K + \Omega_w^2 G) = 0",
    ),
    (
        "With its ends free to shorten, spin stretches the wall by",
        r"\varepsilon_\theta = \dfrac{\mu\,\Omega^2R^2}{A_{\theta\theta} - A_{x\theta}^2/A_{xx}}",
    ),
)


def sketch(pen: Pen) -> None:
    axis, left, right = 80, 50, 275
    pen.box(left, axis - 40, right, axis + 40, "uncut")
    pen.sleeve(axis, left, right, 40, 47)
    pen.sleeve(axis, left, right, 47, 56, "fibre")
    pen.support((left, axis - 56))
    pen.support((right, axis - 56))
    pen.centre_line((20, axis), (320, axis))
    pen.spin((305, axis), r"\Omega")
    pen.across(left, right, axis + 59, axis + 76, "L")
    pen.radius(axis, 45, left, 32, "R")
    pen.dimension((85, axis), (85, axis + 40), "R_i", (9, 0), radius=True)
    pen.dimension((125, axis - 47), (125, axis - 40), "h_l", (10, 13))
    pen.dimension((170, axis - 56), (170, axis - 47), "h_w", (11, -14))
    pen.leader((215, axis + 43), (225, axis + 26), "liner")
    pen.leader((215, axis - 52), (225, axis - 68), "wrap")
    centre = (402, axis)
    pen.ring(ellipse(centre, 47), ellipse(centre, 40))
    pen.ring(ellipse(centre, 56), ellipse(centre, 47), "fibre")
    pen.dashed(ellipse(centre, 48 + 16 * np.cos(2 * np.linspace(0, 2 * np.pi, 121))))
    pen.centre_line((332, axis), (472, axis))
    pen.centre_line((402, axis - 64), (402, axis + 64))
    pen.words((456, axis + 56), "$n = 2$", colour=LOAD)
