"""Textbook discs, spun and heated, beside the values of `rings`."""

import sweep

Row = tuple[str, float, float | None, float | None, str, str]

_TIMOSHENKO = "Timoshenko, Strength of Materials II, as transcribed in the Ansys verification manual (VM25)"
_HEARN = "Hearn, Mechanics of Materials 2, chapter 4, read in excerpt"


def rows() -> list[Row]:
    steel = {"young": 206.8e9, "poisson": 0.3, "density": 7801.43348, "expansion": 12e-6}
    halves = {"inside": steel | {"outer_radius": 0.15}, "outside": steel | {"outer_radius": 0.2032}}
    outputs = ["inside_max_hoop_stress", "radial_stress"]
    ring = sweep.evaluate(
        "rings", parts=halves, inner_radius=0.1016, width=0.01, speed=1000, position=0.3575, outputs=outputs
    )
    heated = {"disc": steel | {"outer_radius": 0.3, "heating": 0, "outer_heating": 150}}
    centre = sweep.evaluate("rings", parts=heated, width=0.01, position=0, outputs=["hoop_stress"])["hoop_stress"]
    cut = "The ring is cut into two bonded parts."
    return [
        ("hoop stress at the bore [MPa]", 279.84441, float(ring[outputs[0]]) / 1e6, 2e-4, _TIMOSHENKO, cut),
        ("radial stress at r = 5.43 in [MPa]", 32.770781, float(ring["radial_stress"]) / 1e6, 2e-4, _TIMOSHENKO, cut),
        (
            "stress at the centre of a disc whose heating rises to 150 K at the rim [MPa]",
            124,
            float(centre) / 1e6,
            4e-3,
            _HEARN,
            "",
        ),
    ]
