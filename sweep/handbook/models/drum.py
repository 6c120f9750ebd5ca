"""A thin drum on two bearings."""

import numpy as np

from sweep.handbook.pen import LOAD, Pen, ellipse

HEIGHT = 165
CAPTION = "The drum in section, and from its end with a mode of n waves. Each end may carry a mass and a soft bearing."
EQUATIONS = (
    (
        "A mode has m half-waves along the drum and n waves around it. With",
        r"\Lambda = \left(\dfrac{m\pi R}{L}\right)^2, \quad N = n^2, \quad S = \Lambda + N, \quad"
        r" c^2 = \dfrac{h^2}{12R^2}, \quad k = \dfrac{1-\nu}{2}",
    ),
    (
        "ξ² is the least positive root Ω, over all m ≥ 1 and n ≥ 2, of Gryboś's determinant:",
        r"-a_3\Omega^3 + a_2\Omega^2 - a_1\Omega + a_0 = 0",
        r"a_0 = k\,[(1-\nu^2)\Lambda^2 + c^2 S\,(S^3 - 2\nu\Lambda^2 - (6-2\nu)\Lambda N - 2N^2 + S)"
        r" - c^4\Lambda S^2(\Lambda + kN)]",
        r"a_1 = k\,[(N-2)S^2 + \Lambda(\nu\Lambda - N) + c^2\Lambda(\Lambda - N)S]",
        r"a_2 = c^2\Lambda N\,[S^2 - 2N - (3-\nu)\Lambda/2 + 1], \qquad a_3 = \Lambda N(N-2)",
    ),
    (
        "The critical speed, the speed at which the wall yields, and the speed to design to are",
        r"\omega_\mathrm{cr} = \dfrac{\xi}{R}\sqrt{\dfrac{E}{\rho(1-\nu^2)}}, \qquad"
        r" \omega_y = \dfrac{1}{R}\sqrt{\dfrac{\sigma_y}{\rho}}, \qquad \omega_\mathrm{lim} = \min(\omega_w, \omega_y)",
    ),
    (
        "On rigid bearings the drum whirls at ω_r, as a shell of one layer does. With the wall's mass M, and at each "
        "end a mass m_e and a bearing of stiffness k_b, 1/ω_w² is the greater root τ of",
        r"\left(\tau - \dfrac{1}{\omega_r^2}\right)\left(\tau - \dfrac{M + 2m_e}{2k_b}\right)"
        r" = \dfrac{4M}{\pi^2 k_b\,\omega_r^2}",
    ),
    (
        "Ends that are held rigidly bend the wall, which then first yields there at",
        r"\omega_e = \dfrac{\omega_y}{\sqrt{\chi}}\left(\dfrac{1-\nu^2}{3\,(1-\nu+\nu^2)}\right)^{1/4}, \qquad"
        r" \chi = \dfrac{\sinh\beta L - \sin\beta L}{\sinh\beta L + \sin\beta L}, \qquad"
        r" \beta^4 = \dfrac{3\,(1-\nu^2)}{h^2R^2}",
    ),
)


def sketch(pen: Pen) -> None:
    axis, left, right = 78, 75, 255
    pen.box(left, axis - 44, right, axis + 44, "uncut")
    pen.sleeve(axis, left, right, 44, 50)
    for edge, side in ((left, -1), (right, 1)):
        pen.box(edge, axis - 50, edge + 4 * side, axis + 50, "uncut")
        pen.box(edge + 4 * side, axis - 4, edge + 32 * side, axis + 4, "uncut")
        x = edge + 23 * side
        pen.line([(x + 4 * k, axis - 4 - 3.2 * step) for step, k in enumerate([0, 0, 1, -1, 1, -1, 1, -1, 0, 0])])
        pen.line([(x - 8, axis - 33), (x + 8, axis - 33)], linewidth=1.4)
    pen.words((left - 38, axis - 20), "$k_b$")
    pen.leader((left - 2, axis + 28), (left - 24, axis + 40), "$m_e$")
    pen.centre_line((25, axis), (320, axis))
    pen.spin((306, axis), r"\omega")
    pen.across(left, right, axis + 53, axis + 68, "L")
    pen.dimension((125, axis), (125, axis + 47), "R", (-8, 0), radius=True)
    pen.dimension((205, axis - 50), (205, axis - 44), "h", (8, -12))
    centre = (400, axis)
    pen.ring(ellipse(centre, 50), ellipse(centre, 44))
    pen.dashed(ellipse(centre, 47 + 9 * np.cos(4 * np.linspace(0, 2 * np.pi, 121))))
    pen.centre_line((338, axis), (462, axis))
    pen.centre_line((400, axis - 62), (400, axis + 62))
    pen.words((450, axis + 54), "$n = 4$", colour=LOAD)
