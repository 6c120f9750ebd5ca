"""The numbers that Gryboś prints, and the whirl speeds of a rotordynamics program, beside the drum model's."""

import math

import sweep

_Row = tuple[str, float, float | None, float | None, str, str]
_KGF_CM2 = 98066.5
_SOURCE = "Gryboś 1962, "


def _drive_shaft() -> list[_Row]:
    tube = {"radius": 0.04375, "thickness": 0.0025, "length": 1.5, "material": "steel-s355"}
    table: list[_Row] = []
    for stiffness, rpm in ((None, 6651), ("100 MN/m", 6598), ("10 MN/m", 6162), ("2 MN/m", 4845)):
        bearings = {"bearing_stiffness": stiffness} if stiffness else {}
        ours = float(sweep.evaluate("drum", outputs=["whirl_speed"], **tube, **bearings)["whirl_speed"]) * 30 / math.pi
        what = f"whirl speed of a drive shaft on {stiffness or 'rigid bearings'} [rpm]"
        remark = "First forward critical speed. Steel, diameters 90 and 85 mm, 1.5 m long."
        table.append((what, float(rpm), ours, 0.005, "ROSS 2.3.0", remark))
    return table


def rows() -> list[_Row]:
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
        *_drive_shaft(),
    ]
