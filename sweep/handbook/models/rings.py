"""A stack of concentric rings."""

from sweep.handbook.pen import LOAD, Pen

HEIGHT = 185
CAPTION = (
    "Half the section of a stack of three parts. Each has its outer radius b or its thickness t, a width from h to "
    "h_b, and a heating T. A part with an interference Δ is fitted on the one inside it; any other is bonded."
)
EQUATIONS = (
    (
        "With h the width at the radius r, every part is in equilibrium where",
        r"\dfrac{d}{dr}(r\,h\,\sigma_r) = h\,\sigma_\theta - \rho\,\omega^2r^2h",
    ),
    (
        "Index 1 is along the hoop and 2 across it, ν is the major ratio and ν_23 the transverse one; a metal has one "
        "of each. The radial displacement u and the axial strain follow from",
        r"\dfrac{du}{dr} = \dfrac{\sigma_r - \nu_{23}\sigma_z}{E_2} - \dfrac{\nu\sigma_\theta}{E_1} + \alpha_2T, \qquad"
        r" \dfrac{u}{r} = \dfrac{\sigma_\theta - \nu(\sigma_r + \sigma_z)}{E_1} + \alpha_1T",
        r"\varepsilon_z = \dfrac{\sigma_z - \nu_{23}\sigma_r}{E_2} - \dfrac{\nu\sigma_\theta}{E_1} + \alpha_2T",
    ),
    (
        "A thin stack has σ_z = 0. A long one has one ε_z and no net axial force. A segmented part has σ_θ = 0 in "
        "place of the equation for u/r. Across each interface, from the inner part (−) to the outer (+),",
        r"(h\,\sigma_r)_+ = (h\,\sigma_r)_-, \qquad u_+ = u_- + \Delta",
    ),
    (
        "The pressures, and a mass m_r such as blades at the radius r_m, load the bore and the rim:",
        r"\sigma_r(a) = -p_a, \qquad \sigma_r(b) = -p_b + \dfrac{m_r\,r_m\,\omega^2}{2\pi b\,h_b}",
    ),
)


def sketch(pen: Pen) -> None:
    axis, middle, bore, hub, web, rim = 30, 106, 90, 165, 320, 375
    pen.box(bore, middle - 40, hub, middle + 40)
    pen.shape([(hub, middle + 26), (web, middle + 12), (web, middle - 12), (hub, middle - 26)], "other")
    pen.box(web, middle - 24, rim, middle + 24, "fibre")
    pen.centre_line((axis, 4), (axis, 180))
    pen.spin((axis, 164), r"\omega", upright=True)
    for x, edge, level, symbol in ((bore, 42, 50, "a"), (web, 26, 30, "b"), (440, 10, 10, "r_m")):
        pen.extension((x, middle - edge), (x, level - 3))
        pen.dimension((axis, level), (x, level), symbol, radius=True)
    pen.across(hub, web, middle + 28, middle + 62, "t")
    pen.dimension((hub + 10, middle - 25), (hub + 10, middle + 25), "h", (9, 0))
    pen.dimension((web - 10, middle - 13), (web - 10, middle + 13), "h_b", (-11, 0))
    pen.leader((web, middle + 10), (web + 18, middle + 44), r"$\Delta$")
    for y in (-30, -10, 10, 30):
        pen.arrow((bore - 16, middle + y), (bore, middle + y))
    for y in (-17, 17):
        pen.arrow((rim + 16, middle + y), (rim, middle + y))
    pen.words((bore - 28, middle), "$p_a$", colour=LOAD)
    pen.words((rim + 28, middle + 19), "$p_b$", colour=LOAD)
    pen.line([(rim, middle), (440, middle)], marker="o", markersize=11, markevery=[1])
    pen.words((458, middle), "$m_r$")
