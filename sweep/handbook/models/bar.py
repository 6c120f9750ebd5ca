"""The lightest thin-walled section."""

import numpy as np

from sweep.handbook.pen import DIMENSION, LOAD, Pen, ellipse, polar

HEIGHT = 190
CAPTION = "The bar under its two moments, and its section. The wall is thinnest, at g₀, on the neutral axis."
EQUATIONS = (
    (
        "The ring for torsion alone works at τ = k/√3, and just resists buckling with the safety factor j:",
        r"j\,\tau = H\left(\dfrac{g_0}{\varrho_0}\right)^{3/2}, \quad H = \dfrac{E}{3\sqrt{2}\,(1-\nu^2)^{3/4}}, \quad"
        r" M_s = 2\pi\varrho_0^2\,g_0\tau, \quad F_0 = 2\pi\varrho_0\,g_0",
    ),
    (
        "With a bending moment too, the lightest section is an ellipse of area F:",
        r"A = 1 + \dfrac{4}{3}\left(\dfrac{M_g}{M_s}\right)^2, \qquad Y = \varrho_0A^{1/4}, \qquad"
        r" X = \varrho_0A^{-1/4}, \qquad F = F_0A^{1/4}",
    ),
    (
        "At the polar angle θ and the height y = ϱ sin θ, its radius and its wall are",
        r"\varrho = \dfrac{Y}{\sqrt{\sin^2\theta + A\,\cos^2\theta}}, \qquad"
        r" g = \dfrac{g_0}{\sqrt{1 - (1 - 1/A)\,y^2/Y^2}}",
    ),
    (
        "With R the contour's radius of curvature, the wall buckles locally where U exceeds 1:",
        r"U = \dfrac{j\,|\sigma|}{0.605\,E\,g/R} + \left(\dfrac{j\,\tau}{H\,(g/R)^{3/2}}\right)^2",
    ),
)


def sketch(pen: Pen) -> None:
    axis = 92
    pen.box(55, axis - 24, 200, axis + 24, "uncut")
    pen.centre_line((14, axis), (258, axis))
    pen.spin((243, axis), "M_s")
    for points in (ellipse((75, axis), 42, None, 220, 140), ellipse((180, axis), 42, None, -40, 40)):
        pen.line(points[:-4], color=LOAD)
        pen.arrow(tuple(points[-12]), tuple(points[-1]))
        pen.words((points[-1][0], axis + 38), "$M_g$", colour=LOAD)
    centre = (375, axis)
    wall = 2.5 + 3 * np.sin(np.linspace(0, 2 * np.pi, 121)) ** 2
    pen.ring(ellipse(centre, 48 + wall, 68 + wall), ellipse(centre, 48 - wall, 68 - wall))
    pen.centre_line((292, axis), (452, axis))
    pen.centre_line((375, axis - 80), (375, axis + 80))
    pen.dimension(centre, polar(centre, 55.5, 45), r"\varrho", (-5, 8), radius=True)
    pen.line(ellipse(centre, 20, None, 0, 45), color=DIMENSION, linewidth=0.6)
    pen.words(polar(centre, 28, 20), r"$\theta$", colour=DIMENSION)
    pen.radius(axis, 68, 375, 305, "Y")
    pen.extension((423, axis), (423, 7))
    pen.dimension((375, 10), (423, 10), "X", (8, 7), radius=True)
    pen.leader((423, axis + 2), (445, axis + 20), "$g_0$")
    pen.leader((380, axis + 68), (410, axis + 84), r"$g_\mathrm{max}$")
