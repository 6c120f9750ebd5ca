"""The numbers that Gryboś prints, beside the drum model's."""

import math

import sweep

_KGF_CM2 = 98066.5
_SOURCE = "Gryboś 1962, "


def rows() -> list[tuple[str, float, float | None, float | None, str, str]]:
    steel = {"young": 2e6 * _KGF_CM2, "poisson": 0.3, "density": 7850.0, "yield_strength": 4000 * _KGF_CM2}
    drum = sweep.evaluate("drum", radius=1.0, length=2.0, thickness=0.02, **steel)
    plate_speed = float(drum["critical_speed"] / drum["xi"])
    return [
        (
            "K of alloy steel [km/s]",
            5.17,
            plate_speed / 1000,
            None,
            _SOURCE + "section 7",
            "The paper gives no data for it. Ours takes 7850 kg/m³, and E from its section 10.",
        ),
        (
            "ξ at the elastic limit of alloy steel",
            0.043,
            float(drum["yield_speed"]) / plate_speed,
            0.012,
            _SOURCE + "section 10",
            "Printed to two digits.",
        ),
        (
            "edge length over √(hR), steel",
            9.8,
            float(drum["edge_length"]) / math.sqrt(0.02),
            0.0051,
            _SOURCE + "(11.2)",
            "Printed to two digits.",
        ),
    ]
