"""A disc of linearly varying thickness."""

from sweep.handbook.pen import LOAD, Pen

HEIGHT = 150
CAPTION = "The disc in section. Its thickness is linear from the bore to the rim, and a solid disc has a = 0."
EQUATIONS = (
    (
        "With h the thickness at the radius r, equilibrium and the loads on the edges are",
        r"\dfrac{d}{dr}(r\,h\,\sigma_r) - h\,\sigma_\theta + \rho\,\omega^2r^2h = 0, \qquad"
        r" \sigma_r(a) = -p_a, \qquad \sigma_r(b) = -p_b",
    ),
    (
        "In plane stress the radial displacement u and the von Mises stress are given by",
        r"\dfrac{u}{r} = \dfrac{\sigma_\theta - \nu\sigma_r}{E}, \qquad"
        r" \dfrac{du}{dr} = \dfrac{\sigma_r - \nu\sigma_\theta}{E}, \qquad"
        r" \sigma_v = \sqrt{\sigma_r^2 - \sigma_r\sigma_\theta + \sigma_\theta^2}",
    ),
    (
        "A cone is solved by power series. A flat disc under spin alone has",
        r"\sigma_r = \dfrac{3+\nu}{8}\,\rho\,\omega^2\left(a^2 + b^2 - \dfrac{a^2b^2}{r^2} - r^2\right)",
        r"\sigma_\theta = \dfrac{3+\nu}{8}\,\rho\,\omega^2\left(a^2 + b^2 + \dfrac{a^2b^2}{r^2}\right)"
        r" - \dfrac{1+3\nu}{8}\,\rho\,\omega^2r^2",
    ),
)


def sketch(pen: Pen) -> None:
    axis, middle, bore, rim = 235, 82, 48, 180
    pen.box(axis - bore, middle - 28, axis + bore, middle + 28, "uncut")
    for side in (1, -1):
        pen.shape([(axis + side * r, middle + half) for r, half in ((bore, 28), (rim, 11), (rim, -11), (bore, -28))])
    pen.centre_line((axis, 4), (axis, 146))
    pen.spin((axis, 130), r"\omega", upright=True)
    for radius, edge, level, symbol in ((bore, 28, 36, "a"), (rim, 11, 12, "b")):
        pen.extension((axis + radius, middle - edge - 2), (axis + radius, level - 3))
        pen.dimension((axis, level), (axis + radius, level), symbol, radius=True)
    pen.dimension((axis - bore + 12, middle - 28), (axis - bore + 12, middle + 28), "h_a", (11, 0))
    for y in (middle - 11, middle + 11):
        pen.extension((axis - rim - 2, y), (axis - rim - 19, y))
    pen.dimension((axis - rim - 16, middle - 11), (axis - rim - 16, middle + 11), "h_b", (-12, 0))
    for y in (-20, -7, 7, 20):
        pen.arrow((axis + bore - 16, middle + y), (axis + bore, middle + y))
    for y in (-8, 0, 8):
        pen.arrow((axis + rim + 16, middle + y), (axis + rim, middle + y))
    pen.words((axis + bore - 28, middle), "$p_a$", colour=LOAD)
    pen.words((axis + rim + 28, middle), "$p_b$", colour=LOAD)
