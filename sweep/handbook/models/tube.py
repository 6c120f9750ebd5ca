"""A thick-walled tube."""

from sweep.handbook.pen import LOAD, Pen, ellipse, polar

HEIGHT = 175
CAPTION = "The tube across and along its axis. Caps on its ends, if it has them, put the axial stress σ_z in the wall."
EQUATIONS = (
    (
        "Lamé's stresses at the radius r are",
        r"\sigma_r = A - \dfrac{B}{r^2}, \qquad \sigma_\theta = A + \dfrac{B}{r^2}, \qquad"
        r" A = \dfrac{a^2p_a - b^2p_b}{b^2 - a^2}, \qquad B = \dfrac{a^2b^2(p_a - p_b)}{b^2 - a^2}",
    ),
    (
        "With σ_z = A for closed ends and 0 for open ones, the wall moves outwards by",
        r"u = \dfrac{r}{E}\,[\sigma_\theta - \nu(\sigma_r + \sigma_z)]",
    ),
    (
        "The stresses of von Mises and of Tresca are greatest at the bore, under any pair of pressures:",
        r"\sigma_M = \sqrt{3D^2 + C^2}, \qquad \sigma_T = D + \max(D, C), \qquad"
        r" D = \dfrac{|B|}{a^2}, \qquad C = |A - \sigma_z|",
    ),
)


def sketch(pen: Pen) -> None:
    centre = (115, 88)
    pen.ring(ellipse(centre, 66), ellipse(centre, 42))
    for angle in range(150, 331, 30):
        pen.arrow(polar(centre, 28, angle), polar(centre, 42, angle))
        pen.arrow(polar(centre, 80, angle), polar(centre, 66, angle))
    pen.words(polar(centre, 17, 240), "$p_a$", colour=LOAD)
    pen.words(polar(centre, 88, 195), "$p_b$", colour=LOAD)
    pen.dimension(centre, polar(centre, 42, 105), "a", (-7, -2), radius=True)
    pen.dimension(centre, polar(centre, 66, 25), "b", (-12, 3), radius=True)
    axis, left, right = 88, 270, 420
    pen.box(left, axis - 42, right, axis + 42, "uncut")
    pen.sleeve(axis, left, right, 42, 66)
    pen.box(right, axis - 66, right + 14, axis + 66, "other")
    pen.leader((right + 7, axis - 50), (right + 22, axis - 72), "cap")
    pen.centre_line((228, axis), (455, axis))
    for radius in (42, 66):
        pen.extension((left - 2, axis + radius), (left - 19, axis + radius))
    pen.dimension((left - 16, axis + 42), (left - 16, axis + 66), "h", (-8, 0))
    pen.dimension((330, axis), (330, axis + 54), "r", (7, -5), radius=True)
    for y in (-32, -11, 11, 32):
        pen.arrow((right - 15, axis + y), (right, axis + y))
    pen.words((right - 27, axis + 21), "$p_a$", colour=LOAD)
    pen.arrow((left, axis - 54), (left - 20, axis - 54))
    pen.words((left - 30, axis - 54), r"$\sigma_z$", colour=LOAD)
