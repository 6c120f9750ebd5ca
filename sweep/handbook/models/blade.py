"""A tapered blade on a hub."""

import numpy as np

from sweep.handbook.pen import LOAD, Pen

HEIGHT = 150
CAPTION = "The blade from its edge, bending out of the plane of rotation, and its section at the root."
EQUATIONS = (
    (
        "The material follows a cubic law, and the blade takes the shape R(x) of a uniform cantilever's mode, in "
        "Krylov's functions, with x from 0 at the root to 1 at the tip:",
        r"\sigma = E\,(1 - aE^2\varepsilon^2)\,\varepsilon, \qquad R(x) = U(kx) - \dfrac{S(k)}{T(k)}\,V(kx), \qquad"
        r" \cosh k\,\cos k = -1",
    ),
    (
        "μ, f and f₄ are the factors by which the mass per length, J and J₄ differ from the root's. With "
        "s = EJ/(ρFl⁴) and b₀ = ∫μR² dx, small vibrations have the circular frequency p₀:",
        r"p_0^2 = \dfrac{s}{b_0}\int_0^1 f\,(R'')^2\,dx + B\,\omega^2, \qquad"
        r" B = \dfrac{1}{b_0}\int_0^1 (R')^2\int_x^1 \mu(y)\left(\dfrac{r_0}{l} + y\right)dy\,dx",
    ),
    (
        "A bending stress σ at the root sets the amplitude Q, and so the nonlinear term c:",
        r"Q = \dfrac{\sigma\,W l^2}{EJk^2}, \qquad"
        r" c = aE^2\,\dfrac{J_4}{J}\,\dfrac{Q^2}{l^4}\,\dfrac{s}{b_0}\int_0^1 f_4\,(R'')^4\,dx",
    ),
    (
        "The circular frequency p at that amplitude follows from the complete elliptic integral K:",
        r"p = \dfrac{\pi\sqrt{p_0^2 - c/2}}{2K(M)}, \qquad M = \dfrac{c}{2p_0^2 - c}, \qquad"
        r" K(M) = \int_0^{\pi/2}\dfrac{d\theta}{\sqrt{1 - M\,\sin^2\theta}}",
    ),
)


def sketch(pen: Pen) -> None:
    axis, middle, root, tip = 40, 72, 115, 340
    pen.box(axis, middle - 24, root, middle + 24, "other")
    pen.shape([(root, middle + 10), (tip, middle + 4), (tip, middle - 4), (root, middle - 10)], "uncut")
    pen.centre_line((axis, 6), (axis, 142))
    pen.spin((axis, 124), r"\omega", upright=True)
    x = np.linspace(0, 1, 40)
    pen.dashed(np.column_stack([root + (tip - root) * x, middle + 48 * x**2 * (6 - 4 * x + x**2) / 3]))
    pen.dimension((tip + 10, middle), (tip + 10, middle + 48), "Q", (9, 0))
    pen.extension((tip + 2, middle), (tip + 13, middle))
    pen.extension((tip + 2, middle + 48), (tip + 13, middle + 48))
    pen.words((255, middle + 42), "$R(x)$", colour=LOAD)
    pen.across(root, tip, middle - 6, 20, "l")
    pen.dimension((axis, 20), (root, 20), "r_0", radius=True)
    pen.box(395, middle - 10, 455, middle + 10)
    pen.across(395, 455, middle + 12, middle + 26, "w")
    for y in (middle - 10, middle + 10):
        pen.extension((457, y), (468, y))
    pen.dimension((465, middle - 10), (465, middle + 10), "d", (8, 0))
    pen.words((425, middle - 24), "$F,\\ J,\\ J_4,\\ W$")
