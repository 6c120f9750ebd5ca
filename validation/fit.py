"""Machniewicz prints no numbers for the fit, so his formulas are evaluated for one design, beside the fit model."""

import sweep

_SOURCE = "Machniewicz, section 8.4"


def rows() -> list[tuple[str, float, float | None, float | None, str, str]]:
    a, b, c, interference, young = 0.01, 0.03, 0.08, 2e-5, 2.1e11
    shape = {"inner_radius": a, "fit_radius": b, "outer_radius": c, "interference": interference}
    fit = sweep.evaluate("fit", **shape, young=young, poisson=0.3, density=7850, outputs=["contact_pressure"])
    ours, hub = float(fit["contact_pressure"]), (c**2 + b**2) / (c**2 - b**2)
    general = young * interference / (b * ((a**2 - b**2) / (b**2 - a**2) + hub))
    one_material = young * interference * (b**2 - a**2) * (c**2 - b**2) / (2 * b**2 * (c**2 - a**2))
    table = [
        ("general formula as printed", general, None, "The lecture prints a² − b² for b² + a²."),
        (
            "one-material formula as printed",
            one_material,
            None,
            "The lecture prints 2b² for 2b³, which is no pressure.",
        ),
        ("one-material formula with 2b³", one_material / b, 1e-12, "Steel, radii 10, 30 and 80 mm, Δ = 20 µm."),
    ]
    return [
        (f"contact pressure, {what} [MPa]", printed / 1e6, ours / 1e6, tolerance, _SOURCE, remark)
        for what, printed, tolerance, remark in table
    ]
