"""The integrals and the table of Asaturyan and Kichaev, and published exact frequencies, beside the blade model's."""

import math
from typing import Any

from numpy.polynomial import Chebyshev

import sweep

Row = tuple[str, float, float | None, float | None, str, str]

_PAPER = "Asaturyan and Kichaev 1962, "
_SIZES = dict.fromkeys(("length", "area", "inertia", "inertia4", "section_modulus"), 1.0)
_UNIT: dict[str, Any] = _SIZES | {"young": "1 Pa", "density": "1 kg/m^3"}
"""A blade with s = 1, whose speeds and circular frequencies are the dimensionless ones."""
_TAPERS = {"area_taper": 0.667, "inertia_taper": 0.930, "inertia4_taper": 0.9955}
_NO_RADIUS = "b needs r₀, which the text does not give. Ours takes r₀ = 20, which suits the uniform rows alone."


def _value(output: str, **inputs: Any) -> float:
    return float(sweep.evaluate("blade", outputs=[output], **_UNIT, **inputs)[output])


def _root(mode: int) -> float:
    return math.sqrt(2 * math.pi * _value("linear_frequency", mode=mode))


def _shape(k: float) -> Chebyshev:
    """The first mode R(ξ), 0 ≤ ξ ≤ k, through the model's deflections."""
    crest = _UNIT | {"stress": f"{k * k!r} Pa", "softening": 0.0, "phase": math.pi / 2, "outputs": ["deflection"]}
    return Chebyshev.interpolate(
        lambda xi: sweep.evaluate("blade", **crest, position=xi / k)["deflection"].values, 20, [0, k]
    )


def _integrals(k: float, shape: Chebyshev) -> list[Row]:
    xi, slope, curvature = shape.identity([0, k]), shape.deriv(), shape.deriv(2)
    source, shortening = _PAPER + "section 3", (slope**2).integ(lbnd=0)

    def over(integrand: Chebyshev) -> float:
        return float(integrand.integ(lbnd=0)(k))

    rows: list[Row] = [
        (what, printed, over(integrand), 0.007, source, "The paper integrates numerically.")
        for what, printed, integrand in (
            ("∫R² dξ", 0.46870, shape**2),
            ("∫ξ²R² dξ", 1.11145, xi**2 * shape**2),
            ("∫R″² dξ", 0.47125, curvature**2),
            ("∫ξR″² dξ", 0.17020, xi * curvature**2),
            ("∫R″⁴ dξ", 0.27693, curvature**4),
        )
    ]
    for power, (factor, printed) in enumerate({"": 0.39182, "ξ": 0.55839, "ξ²": 0.84278, "ξ³": 1.31484}.items()):
        inner = over(xi**power * shortening)
        remark = f"Wrong as labelled. With the running integral of R′² in place of R′², it would be {inner:.5f}."
        rows.append((f"∫{factor}R′² dξ", printed, over(xi**power * slope**2), None, source, remark))
    return rows


def _table(k: float, shape: Chebyshev) -> list[Row]:
    """b₀ by the mode's shape; ϑ² and b₂ from the model's frequencies; b from its Southwell coefficient."""
    xi, source, rows = shape.identity([0, k]), _PAPER + "table", list[Row]()
    for name, tapers, b0, theta, b2, column in (
        ("uniform", dict.fromkeys(_TAPERS, 0.0), 0.46870, 1.0, 0.59084, (2.42419, 4.01242)),
        ("tapered", _TAPERS, 0.21659, 1.78662, 0.62631, (4.14446, 7.41757)),
    ):
        mass = float(((1 - tapers["area_taper"] * xi / k) * shape**2).integ(lbnd=0)(k))
        linear = _value("linear_frequency", **tapers)
        # At small amplitude p/p₀ = 1 − (3/8)·a·b₂ for the unit blade under unit stress.
        drop = (1 - _value("frequency", **tapers, stress="1 Pa", softening=1e-6) / linear) / 0.375e-6
        remark = "The tapers are read from a damaged scan as 0.667, 0.930 and 0.9955." if name == "tapered" else ""
        rows += [
            (f"b₀, {name}", b0, mass, 0.001, source, remark),
            (f"ϑ², {name}", theta, (2 * math.pi * linear / k**2) ** 2, 0.007, source, remark),
            (f"b₂, {name}", b2, drop, 0.007, source, remark),
        ]
        for length, printed in zip((50, 100), column, strict=True):
            root = 20 / length
            ours = _value("southwell", **tapers, root_radius=root) / (k * root)
            rows.append((f"b, {name}, l = {length}", printed, ours, None, source, _NO_RADIUS))
    return rows


def rows() -> list[Row]:
    k = _root(1)
    shape = _shape(k)
    roots: list[Row] = [
        (f"root k of mode {mode}", printed, _root(mode), 1e-4, _PAPER + "(1.16)", "")
        for mode, printed in enumerate((1.875, 4.694, 7.855), 1)
    ]
    exact: list[Row] = [
        (
            f"p/√s of the uniform blade at ω = {speed}√s, converged",
            printed,
            2 * math.pi * _value("converged_frequency", root_radius=0.0, speed=speed),
            1e-4,
            "Hodges and Rutkowski 1981, as transcribed in the tests of pyBModes",
            "",
        )
        for speed, printed in ((0, 3.5160), (3, 4.7973), (6, 7.3604), (12, 13.1702))
    ]
    figure = "The paper gives neither the stress nor the steel's data, except in figures."
    claims: list[Row] = [
        ("fall of the frequency through nonlinearity, at least [%]", 6.0, None, None, _PAPER + "section 3", figure),
        ("fall of the frequency with temperature, at least [%]", 20.0, None, None, _PAPER + "section 3", figure),
    ]
    return [*roots, *_integrals(k, shape), *_table(k, shape), *claims, *exact]
