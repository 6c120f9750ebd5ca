"""The growths that Gryboś and Yang and Ulitko print, beside the rotor model's."""

import math

import sweep

_TABLE = "Yang and Ulitko 2008, table 6"


def rows() -> list[tuple[str, float, float | None, float | None, str, str]]:
    design = {"radius": 0.2, "liner_thickness": 0.01, "disc_inner_thickness": 0.02, "speed": 1e4 * math.pi / 30}
    solid = sweep.evaluate("rotor", outputs=["growth_mismatch"], bore_radius=0, material="steel-s355", **design)
    spigot = sweep.evaluate(
        "rotor", outputs=["spigot_growth"], bore_radius=0.015, material="aluminium-7075-t6", **design
    )
    unknown = "The paper gives no thicknesses or moduli."
    return [
        (
            "growth of a steel shell with h/R = 1/20 over that of a solid flat disc",
            6.15,
            1 / (1 + float(solid["growth_mismatch"])),
            0.003,
            "Gryboś 1962, section 11",
            "With ν = 0.3, and a disc that reaches the shell's inner radius.",
        ),
        (
            "growth of the spigot at 10,000 rpm [µm]",
            1.875,
            1e6 * float(spigot["spigot_growth"]),
            None,
            _TABLE,
            "Ours is aluminium, of radius 15 mm. The table's growth over its strain is 47 mm here, and 30 mm at the "
            "other speeds.",
        ),
        ("growth of the wrapped shell at 10,000 rpm [µm]", 3.40, None, None, _TABLE, unknown),
        ("growth mismatch with a tapered disc", 380 / 340 - 1, None, None, _TABLE, unknown),
        (
            "growth mismatch with a flat disc",
            0.63,
            None,
            None,
            "Yang and Ulitko 2008, section 4",
            f"{unknown} Its table 6 gives 0.36.",
        ),
    ]
