"""The worked example of Mazurkiewicz and Życzkowski, beside the bar model's numbers."""

import math

import sweep

_KGF = 9.80665
_SOURCE = "Mazurkiewicz and Życzkowski 1965, section 5"


def rows() -> list[tuple[str, float, float | None, float | None, str, str]]:
    bar = sweep.evaluate(
        "bar",
        torque=4e5 * _KGF / 100,
        moment_ratio=0.5,
        young=2e6 * _KGF * 1e4,
        poisson=0.3,
        allowable_stress=2000 * _KGF * 1e4,
        safety_factor=3,
        angle=[0, math.pi / 2],
    )
    radius, wall = bar["contour_radius_series"], bar["wall_thickness_series"]
    base_radius, base_wall = bar["base_radius"], bar["base_thickness"]
    slip = "The printed g₀ is 3% off the paper's own (3.8)."
    follows = "Follows from the printed g₀."
    table = [
        ("g₀ [cm]", 0.402, 100 * base_wall, None, slip),
        ("ϱ₀ [cm]", 11.75, 100 * base_radius, None, follows),
        ("F₀ [cm²]", 29.45, 1e4 * bar["base_area"], None, follows),
        ("F/F₀ by the series", 1.0729, bar["area_series"] / bar["base_area"], 1e-4, ""),
        ("ϱ/ϱ₀ at 0° by the series", 0.91728, radius[0] / base_radius, 2e-4, "The paper takes 7/2880 as 0.00233."),
        ("ϱ/ϱ₀ at 90° by the series", 1.08394, radius[1] / base_radius, 2e-4, "Likewise."),
        ("g/g₀ at 0° by the series", 1.0, wall[0] / base_wall, 1e-12, ""),
        ("g/g₀ at 90° by the series", 1.1428, wall[1] / base_wall, None, "The paper's own terms add up to 1.1528."),
        ("ϱ at 0° by the series [cm]", 10.774, 100 * radius[0], None, follows),
        ("ϱ at 90° by the series [cm]", 12.737, 100 * radius[1], None, follows),
        ("g at 90° by the series [cm]", 0.457, 100 * wall[1], None, "Follows from the printed g₀ and ratio."),
        (
            "buckling utilisation at 90°",
            0.15,
            bar["buckling_utilisation"][1],
            None,
            "The paper uses the series (4.7), whose terms do not fall at μ = 0.5; ours is (4.1) on the exact shape.",
        ),
    ]
    return [
        (what, printed, float(ours), tolerance, _SOURCE, remark) for what, printed, ours, tolerance, remark in table
    ]
