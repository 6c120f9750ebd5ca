"""A hub on a shaft."""

from sweep.handbook.pen import LOAD, Pen, ellipse, polar

HEIGHT = 180
CAPTION = "The joint in section, and its two parts before assembly. Δ is the radial interference, drawn much too large."
EQUATIONS = (
    (
        "Index 1 is the shaft and 2 the hub. With the smoothing factor g, the roughnesses Rz and the heatings ΔT "
        "change a diametral interference U into",
        r"2\Delta = U - g\,(Rz_1 + Rz_2) + 2b\,(\alpha_1\Delta T_1 - \alpha_2\Delta T_2)",
    ),
    (
        "Spinning freely, the hub's bore would outgrow the shaft by δω², where",
        r"\delta = \dfrac{b}{4}\left(\dfrac{\rho_2}{E_2}\,[(3+\nu_2)c^2 + (1-\nu_2)b^2]"
        r" - \dfrac{\rho_1}{E_1}\,[(3+\nu_1)a^2 + (1-\nu_1)b^2]\right)",
    ),
    (
        "The contact pressure, which is never negative, is",
        r"p = \dfrac{\Delta - \delta\,\omega^2}{\dfrac{b}{E_1}\left(\dfrac{b^2 + a^2}{b^2 - a^2} - \nu_1\right)"
        r" + \dfrac{b}{E_2}\left(\dfrac{c^2 + b^2}{c^2 - b^2} + \nu_2\right)}",
    ),
    (
        "The fit opens at ω_r. With the friction μ it carries an axial force or a torque of up to",
        r"\omega_r = \sqrt{\Delta/\delta}, \qquad F = 2\pi b\,L\,\mu\,p, \qquad T = 2\pi b^2L\,\mu\,p",
    ),
    (
        "A class of ISO 286 allows any U from U_min, which sets the grip, to U_max, which sets the stresses. To slip "
        "on with the clearance U_a, the hub must be warmer than the shaft by",
        r"\Delta T_a = \dfrac{U_\mathrm{max} + U_a}{2b\,\alpha_2}",
    ),
)


def sketch(pen: Pen) -> None:
    axis, left, right = 78, 140, 215
    pen.box(95, axis - 16, 260, axis + 16, "uncut")
    pen.sleeve(axis, 95, 260, 16, 36)
    pen.sleeve(axis, left, right, 36, 66, "other")
    pen.centre_line((18, axis), (300, axis))
    pen.spin((284, axis), r"\omega")
    pen.across(left, right, axis + 69, axis + 84, "L")
    for radius, edge, x, symbol in ((16, 93, 78, "a"), (36, 93, 55, "b"), (66, left - 2, 32, "c")):
        pen.radius(axis, radius, edge, x, symbol)
    for x in range(left + 10, right, 18):
        pen.arrow((x, axis - 36), (x, axis - 50))
        pen.arrow((x, axis - 36), (x, axis - 22))
    pen.words((left - 9, axis - 45), "$p$", colour=LOAD)
    pen.leader((205, axis + 55), (228, axis + 62), "hub")
    pen.leader((245, axis - 27), (255, axis - 50), "shaft")
    centre = (395, axis)
    pen.ring(ellipse(centre, 66), ellipse(centre, 30), "other")
    pen.ring(ellipse(centre, 38, None, 90, 270), ellipse(centre, 16, None, 90, 270))
    for radius in (30, 38):
        pen.extension(polar(centre, radius, 90), (centre[0] + 78, axis + radius))
    pen.dimension((centre[0] + 73, axis + 30), (centre[0] + 73, axis + 38), r"\Delta", (0, 23))
    pen.centre_line((centre[0], axis - 72), (centre[0], axis + 72))
