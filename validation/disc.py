"""Published stresses of spinning discs, and the growths that Yang and Ulitko print, beside the disc model's."""

import math

import sweep

Row = tuple[str, float, float | None, float | None, str, str]

_TIMOSHENKO = "Timoshenko, Strength of Materials II, as transcribed in the Ansys verification manual (VM25)"
_TABLE = "Yang and Ulitko 2008, table 6"


def rows() -> list[Row]:
    ring = {"inner_radius": 0.1016, "outer_radius": 0.2032, "inner_thickness": 0.01, "density": 7801.43348}
    stress = sweep.evaluate(
        "disc", **ring, poisson=0.3, speed=1000, position=[0, 0.3575], outputs=["radial_stress", "hoop_stress"]
    )
    unit = {"outer_radius": 1, "inner_thickness": 0.1, "density": 1000, "poisson": 0.3, "speed": 1}
    centre = sweep.evaluate("disc", **unit, inner_radius=0, position=0, outputs=["hoop_stress"])["hoop_stress"]
    flat = sweep.evaluate(
        "disc",
        inner_radius=0.015,
        outer_radius=0.07,
        inner_thickness=0.005,
        material="aluminium-7075-t6",
        speed=1e4 * math.pi / 30,
        outputs=["inner_displacement", "outer_displacement"],
    )
    bore, rim = (1e6 * float(flat[name]) for name in ("inner_displacement", "outer_displacement"))
    unnamed = "The paper gives no material; ours is aluminium. Its own (35) lets the bore grow less than the rim."
    no_shape = "The paper gives neither the thicknesses nor the material."
    return [
        ("hoop stress at the bore [MPa]", 279.84441, float(stress["hoop_stress"][0]) / 1e6, 2e-4, _TIMOSHENKO, ""),
        (
            "radial stress at r = 5.43 in [MPa]",
            32.770781,
            float(stress["radial_stress"][1]) / 1e6,
            2e-4,
            _TIMOSHENKO,
            "",
        ),
        (
            "stress at the centre of a solid disc over ρω²b², ν = 0.3",
            3.3 / 8,
            float(centre) / 1000,
            1e-12,
            "Machniewicz, section 8.5.1",
            "The lecture's formula (3 + ν)/8.",
        ),
        ("growth of a flat disc's bore at 10,000 rpm [µm]", 5.36, bore, None, _TABLE, unnamed),
        ("growth of a flat disc's rim at 10,000 rpm [µm]", 4.65, rim, None, _TABLE, unnamed),
        ("growth of a tapered disc's bore at 10,000 rpm [µm]", 6.67, None, None, _TABLE, no_shape),
        ("growth of a tapered disc's rim at 10,000 rpm [µm]", 3.80, None, None, _TABLE, no_shape),
    ]
