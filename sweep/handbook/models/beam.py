"""A blade given by its stations."""

import numpy as np

from sweep.handbook.pen import DIMENSION, LOAD, Pen, ellipse, polar

HEIGHT = 165
CAPTION = (
    "The blade in its plane of rotation, with its stations, and one section seen from the tip. The mass per length m, "
    "the flap stiffness F, the edge stiffness G and the twist are linear between stations."
)
EQUATIONS = (
    (
        "Spin pulls on the blade at the distance x from its root with the force",
        r"N(x) = \omega^2\left[\int_x^L m\,(r_0 + y)\,dy + m_\mathrm{tip}(r_0 + L)\right]",
    ),
    (
        "It bends by w out of the plane of rotation and by v in it. With θ the twist plus the pitch, c = cos θ and "
        "s = sin θ, its potential energy Π and its kinetic energy T are given by",
        r"2\Pi = \int_0^L [(Fc^2 + Gs^2)\,(w'')^2 + (Fs^2 + Gc^2)\,(v'')^2 + 2(G - F)\,cs\,w''v'']\,dx",
        r"\qquad + \int_0^L [N\,((w')^2 + (v')^2) - m\,\omega^2v^2]\,dx - m_\mathrm{tip}\,\omega^2v(L)^2",
        r"2T = \int_0^L m\,(\dot w^2 + \dot v^2)\,dx + m_\mathrm{tip}\,[\dot w(L)^2 + \dot v(L)^2]",
    ),
    (
        "The root is clamped, and each mode makes Π − T stationary. A frequency f has this margin from resonance "
        "with the order k of the speed:",
        r"\dfrac{2\pi f}{k\,\omega} - 1",
    ),
)


def sketch(pen: Pen) -> None:
    hub, root, tip = (48, 92), 86, 310
    x = root + (tip - root) * np.array([0, 0.12, 0.28, 0.5, 0.75, 1])
    above, below = hub[1] + np.array([9, 11, 14, 12, 9, 5]), hub[1] - np.array([9, 15, 26, 21, 13, 5])
    pen.shape(ellipse(hub, 39), "other")
    pen.shape([*zip(x, above, strict=True), *zip(x[::-1], below[::-1], strict=True)], "uncut")
    for station in zip(x[1:-1], above[1:-1], below[1:-1], strict=True):
        pen.line([station[:2], station[::2]], linewidth=0.5)
    pen.leader((x[3], above[3] - 4), (x[3] + 10, 128), "station")
    pen.line([(tip, hub[1])], marker="o", markersize=10)
    pen.words((tip, hub[1] + 18), r"$m_\mathrm{tip}$")
    pen.line([hub], marker="+", markersize=9)
    arc = ellipse(hub, 50, None, 50, 115)
    pen.line(arc[:-4], color=LOAD)
    pen.arrow(tuple(arc[-14]), tuple(arc[-1]))
    pen.words(polar(hub, 59, 80), r"$\omega$", colour=LOAD)
    pen.across(root, tip, hub[1] - 11, 22, "L")
    pen.extension(hub, (hub[0], 19))
    pen.dimension((hub[0], 22), (root, 22), "r_0", radius=True)
    centre, turn = (400, 84), np.exp(1j * np.radians(25))
    corners = turn * np.array([-42 - 7j, 42 - 7j, 42 + 7j, -42 + 7j])
    pen.shape(np.column_stack([corners.real, corners.imag]) + centre)
    pen.centre_line(polar(centre, -54, 25), polar(centre, 70, 25))
    pen.arrow(centre, (472, 84))
    pen.arrow(centre, (400, 146))
    pen.words((470, 74), "$v$", colour=LOAD)
    pen.words((390, 144), "$w$", colour=LOAD)
    pen.line(ellipse(centre, 55, None, 0, 25), color=DIMENSION, linewidth=0.6)
    pen.words(polar(centre, 63, 12), r"$\theta$", colour=DIMENSION)
    ends = turn * np.array([-42 - 19j, 42 - 19j, -52 - 7j, -52 + 7j]) + complex(*centre)
    points = [(end.real, end.imag) for end in ends]
    pen.dimension(points[0], points[1], "b", (4, -9))
    pen.dimension(points[2], points[3], "d", (-9, -4))
