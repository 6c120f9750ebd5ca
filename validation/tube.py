"""The numbers of Machniewicz's lecture and a textbook case, beside the tube model's."""

import math

import sweep

_SOURCE = "Machniewicz, section 8.3.2"


def rows() -> list[tuple[str, float, float | None, float | None, str, str]]:
    textbook = sweep.evaluate(
        "tube", inner_radius="4 in", outer_radius="8 in", inner_pressure="30000 psi", position=0.5
    )
    # The stresses at r = 4a, in a wall so thick that it stands for an unbounded one.
    pressure, wall = 1e8, 1e5
    unbounded = sweep.evaluate(
        "tube", inner_radius=1e-4, thickness=1e-4 * wall, inner_pressure=pressure, position=3 / wall
    )
    load = 0.25
    sized = sweep.evaluate("tube", inner_radius=1.0, inner_pressure=pressure, allowable_stress=pressure / load)
    as_printed, corrected = (
        math.sqrt((1 + load * math.sqrt(4 + sign * 3 * load**2)) / (1 - 3 * load**2)) for sign in (1, -1)
    )
    table = [
        (
            "hoop stress at mid-wall [MPa]",
            191.52257,
            textbook["hoop_stress"] / 1e6,
            1e-4,
            "Timoshenko, Strength of Materials II, as given in the Ansys verification manual (VM25)",
            "Radii 4 and 8 in, 30,000 psi inside.",
        ),
        ("greatest p/k, von Mises", 0.58, pressure / unbounded["max_mises_stress"], 0.009, _SOURCE, "Two digits."),
        ("greatest p/k, Tresca", 0.5, pressure / unbounded["max_tresca_stress"], 1e-9, _SOURCE, ""),
        (
            "hoop stress at r = 4a over p, unbounded wall",
            0.06,
            unbounded["hoop_stress"] / pressure,
            None,
            _SOURCE,
            "The lecture says that it does not exceed 6%. It is 1/16.",
        ),
        (
            "b/a for p/k = 0.25, open ends, formula as printed",
            as_printed,
            sized["required_radius_mises"],
            None,
            _SOURCE,
            "The lecture prints 4 + 3q² for 4 − 3q².",
        ),
        ("b/a for p/k = 0.25, open ends, with 4 − 3q²", corrected, sized["required_radius_mises"], 1e-12, _SOURCE, ""),
    ]
    return [(what, printed, float(ours), rtol, source, remark) for what, printed, ours, rtol, source, remark in table]
