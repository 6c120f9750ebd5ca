"""A wrapped shell closed by two discs."""

from sweep.handbook.pen import LOAD, Pen, ellipse

HEIGHT = 200
CAPTION = "The rotor in section, and the force Q and the moment M that a disc puts on the shell at their joint."
EQUATIONS = (
    (
        "Free of its discs the shell would grow by w_s. Layer i has the thickness hᵢ and the radius rᵢ, and A and D "
        "are the laminate's stiffnesses:",
        r"K = \dfrac{1}{R}\,\sum_i\ \dfrac{Q_{\theta\theta,i}\,h_i}{r_i} - \dfrac{A_{x\theta}^2}{A_{xx}R^2}, \qquad"
        r" w_s = \dfrac{\Omega^2}{RK}\,\sum_i\ \rho_ih_ir_i^2, \qquad \beta = \left(\dfrac{K}{4D}\right)^{1/4}",
    ),
    (
        "The discs hold it back, so the wall bends along y, the distance from a disc's inner face:",
        r"D\,\dfrac{d^4w}{dy^4} + K\,(w - w_s) = 0",
    ),
    (
        "A free disc's rim would grow by u_b, and has the radial stiffness k_r. With the piece of shell over it, it "
        "grows by u₀. The flexibilities F_s of the shell's edge and F_j of the joint then give Q and M:",
        r"u_0 = \dfrac{k_r\,u_b + RKh_b\,w_s}{k_r + RKh_b}, \qquad (F_s + F_j)\,(Q,\ M)^T = (u_0 - w_s,\ 0)^T",
    ),
    (
        "At z from the neutral surface, the liner's strains and stresses are",
        r"\varepsilon_x = -\dfrac{A_{x\theta}}{A_{xx}}\dfrac{w}{R} - z\,\dfrac{d^2w}{dy^2}, \quad"
        r" \varepsilon_\theta = \dfrac{w}{R + z}, \quad"
        r" \sigma_x = \dfrac{E\,(\varepsilon_x + \nu\varepsilon_\theta)}{1 - \nu^2}, \quad"
        r" \sigma_\theta = \dfrac{E\,(\varepsilon_\theta + \nu\varepsilon_x)}{1 - \nu^2}",
    ),
    (
        "Every stress grows with Ω², so each part has a speed at which it reaches its strength. The limit is",
        r"\Omega_\mathrm{lim} = \min(\Omega_\mathrm{whirl},\ \Omega_\mathrm{liner},\ \Omega_\mathrm{wrap},"
        r"\ \Omega_\mathrm{disc},\ \Omega_\mathrm{bond})",
    ),
)


def sketch(pen: Pen) -> None:
    axis, left, right = 92, 70, 290
    pen.box(left, axis - 56, right, axis + 56, "uncut")
    pen.sleeve(axis, left, right, 56, 62)
    pen.sleeve(axis, left, right, 62, 69, "fibre")
    for edge, side in ((left, 1), (right, -1)):
        corners = ((-7, 16), (21, 16), (14, 56), (0, 56))
        pen.turned(axis, [(edge + side * along, radius) for along, radius in corners], "other")
        pen.box(edge - 26 * side, axis - 16, edge + 21 * side, axis + 16, "uncut")
    pen.centre_line((14, axis), (345, axis))
    pen.spin((333, axis), r"\Omega")
    pen.across(left, right, axis + 72, axis + 88, "L")
    pen.radius(axis, 16, 44, 30, "a")
    pen.dimension((150, axis), (150, axis + 56), "R_i", (9, 0), radius=True)
    pen.dimension((190, axis - 62), (190, axis - 56), "h_l", (10, 13))
    pen.dimension((225, axis - 69), (225, axis - 62), "h_w", (11, -13))
    pen.dimension((right - 21, axis - 9), (right + 7, axis - 9), "h_a", (-26, 0))
    pen.across(left, left + 14, axis - 56, axis - 80, "h_b", (28, 0))
    pen.leader((right - 7, axis + 35), (right - 34, axis + 35), "disc")
    pen.leader((right + 14, axis - 12), (right + 18, axis - 38), "spigot")
    pen.box(372, 126, 394, 136)
    pen.shape([(372, 126), (394, 126), (399, 60), (367, 60)], "other")
    pen.box(424, 126, 478, 136)
    pen.arrow((419, 118), (419, 150))
    pen.words((419, 159), "$Q$", colour=LOAD)
    arc = ellipse((422, 131), 15, None, 125, 235)
    pen.line(arc[:-6], color=LOAD)
    pen.arrow(tuple(arc[-22]), tuple(arc[-1]))
    pen.words((410, 108), "$M$", colour=LOAD)
    pen.dimension((426, 114), (460, 114), "y", (6, -8), radius=True)
