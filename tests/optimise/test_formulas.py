import math
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import sweep
from tests.optimise.support import FREE

SI = {"radius": 0.25, "stress": 4e8, "density": 7850.0, "speed": 100 * math.pi, "frequency": 100.0, "temperature": 300}
SI |= {"x": 3.0, "m": 2}
X, Y = np.array([-1.5, -0.25, 0.0, 0.5, 2.0])[:, None], np.array([-2.0, 0.5, 3.0])


def study(**formulas):
    return sweep.Study(FREE, SI, formulas=formulas, outputs=list(formulas))


def test_arithmetic_agrees_with_numpy():
    with np.errstate(all="ignore"):
        expected = {
            "1 - x - y * 2 / 4 / y": 1 - X - Y * 2 / 4 / Y,
            "-x^2 + 2 ** -y + 2^3^2": -(X**2) + 2.0**-Y + 512,
            "sqrt(abs(x)) + min(x, y, 1) * max(x, y)": np.sqrt(abs(X))
            + np.minimum(np.minimum(X, Y), 1) * np.fmax(X, Y),
            "log(x) + y": np.log(X) + Y,
            "clip(x, -1, y)": np.clip(X, -1, Y),
            "x if x > y else y if y < 1 else 7": np.where(X > Y, X, np.where(Y < 1, Y, 7)),
            "-1 < x <= y or not y != 3 and x == -1.5": ((X > -1) & (X <= Y)) | ((Y == 3) & (X == -1.5)),
            "x ≥ y": X >= Y,
        }
    ds = sweep.evaluate(FREE, x=X[:, 0], y=Y, formulas={f"f{k}": text for k, text in enumerate(expected)})
    for k, (text, values) in enumerate(expected.items()):
        assert_allclose(ds[f"f{k}"], values.astype(float), rtol=1e-14, err_msg=text)


@pytest.mark.parametrize(
    ("text", "value", "unit"),
    [
        ("sin(30 deg) + cos(pi) + tan(0.5)", -0.5 + math.tan(0.5), ""),
        ("asin(0.5) + acos(0.5) + atan(1) + atan2(1 mm, -1 mm)", 1.5 * math.pi, "rad"),
        ("exp(1) * ln(2) * log10(1000) * log2(8)", 9 * math.e * math.log(2), ""),
        ("sinh(1) + cosh(1) + tanh(1)", math.e + math.tanh(1), ""),
        ("floor(2.7) + ceil(2.2) * round(1.6) + sign(-3 mm) + mod(-1, 3)", 9, ""),
        ("hypot(3 mm, 4 mm) + cbrt(8 mm^3)", 0.007, "m"),
        ("7850 kg/m^3 / density", 1, ""),
        ("500 mm/radius", 2, ""),
        ("2 m * m", None, None),
        ("(2 m) * m", 4, "m"),
        ("460 J/(kg*K) * 2 K", 920, "J/kg"),
        ("stress / 2 + 100 N/mm²", 3e8, "Pa"),
        ("density * (speed * radius)^2", 7850 * (25 * math.pi) ** 2, "Pa"),
        ("speed * radius", 25 * math.pi, "m/s"),
        ("sqrt(stress / density) / radius", 4 * math.sqrt(4e8 / 7850), "1/s"),
        ("temperature - -20 °C", 46.85, "K"),
        ("5 % * radius", 0.0125, "m"),
        ("stress <= 400 MPa and radius > 0", 1, ""),
        # 100 Hz is twice 3000 rpm, however the text puts it.
        ("frequency / speed", 2, ""),
        ("speed / frequency", 0.5, ""),
        ("2 * pi * frequency / speed", 2, ""),
        ("frequency / speed * 2 * pi", 2, ""),
        ("frequency / (speed / (2 * pi))", 2, ""),
        ("6.2832 * frequency / speed", 2 * 6.2832 / math.tau, ""),
        ("(frequency / speed)^2 + frequency^2 / speed^2", 8, ""),
        ("frequency - speed", 50, "Hz"),
        ("speed + 50 Hz", 200 * math.pi, "rad/s"),
        ("speed / (2 * pi)", 50, "Hz"),
        ("2 * pi * frequency", 200 * math.pi, "rad/s"),
        ("49 Hz < speed < 51 Hz and 5999 rpm < frequency < 6001 rpm", 1, ""),
        ("1.9 * speed < frequency < 2.1 * speed", 1, ""),
        ("sin(frequency * 2.5 ms)", 1, ""),
    ],
)
def test_units_and_functions(text, value, unit):
    if value is None:
        with pytest.raises(sweep.InputError, match="could be a unit or a quantity"):
            study(f=text)
        return
    result = sweep.evaluate(study(f=text)).f
    assert float(result) == pytest.approx(value, rel=1e-13)
    assert result.attrs.get("units", "1") == (unit or "1")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("radius + stress", "dimensions differ"),
        ("radius + 1", "give the number its unit"),
        ("stress < 3 kg", "'stress' is in Pa"),
        ("where(x > 1, radius, stress)", "dimensions differ"),
        ("exp(radius)", "plain number"),
        ("radius ^ x", "plain number"),
        ("x and radius > 0", "not a condition"),
        ("temperature + 20 °C", "write it in K"),
        ("2 * pi * radius * frequency < speed * radius", "(2 * pi * frequency)"),
        ("2 radius", "2 * radius"),
        ("max(radius, 1,5 mm)", "ambiguous"),
        ("radiu", "did you mean 'radius'"),
        ("x = 2", "write =="),
        ("x % 2", "mod(a, b)"),
        ("(x + 1", "ends too soon"),
        ("", "empty"),
        ("sqrt(1, 2)", "one argument"),
        ("9**9**9**9", "not a finite number"),
        ("1e999", "not a finite number"),
        ("radius ** 1e9", "cannot be raised"),
        ("f + 1", "cycle f → f"),
        ("x" + " + x" * 600, "characters"),
        ("(" * 500 + "x" + ")" * 500, "nested"),
        ("-" * 1500 + "x", "nested"),
        ("not " * 400 + "x", "nested"),
        ("1 if x > 0 else " * 100 + "x", "nested"),
        ("__import__('pathlib')", "unknown function"),
        ("x.real", "'.' is not allowed"),
        ("[x for x in y]", "'[' is not allowed"),
        ("lambda: 1", "':' is not allowed"),
        ("'a' * 9", "category"),
        (["x"], "expected an expression"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_text_is_refused_by_name(text, message):
    with pytest.raises(sweep.InputError, match=r"formulas\.f: .*" + re.escape(message)):
        study(f=text)


def test_doubtful_text_draws_a_warning():
    with pytest.warns(sweep.SweepWarning, match="read as 500 Pa"):
        assert sweep.evaluate(study(f="stress <= 500")).f == 0
    with pytest.warns(sweep.SweepWarning, match="no factor of 2π"):
        study(f="sqrt(stress / density) / radius > frequency")


def test_long_chains_are_read_in_any_order_and_cycles_are_named():
    chain = {f"f{k}": f"f{k + 1} + 1" for k in range(300)} | {"f300": "x" + " + x" * 400}
    assert sweep.evaluate(FREE, x=1.0, formulas=chain, outputs=["f0"]).f0 == 701
    with pytest.raises(sweep.InputError, match=r"cycle (\w → ){3}\w"):
        study(u="v", v="w", w="u")
    with pytest.raises(sweep.InputError, match=r"itself|follows from"):
        sweep.Study(FREE, {"radius": 1}, formulas={"thickness": "radius / slenderness"})


def test_a_tied_input_that_leaves_its_domain_is_undefined_and_counted():
    ds = sweep.evaluate(FREE, radius=[0.1, 0.2, 0.4, 1.2], formulas={"thickness": "radius - 200 mm"})
    assert_allclose(ds.slenderness, [np.nan, np.nan, 2, np.nan])
    assert ds.attrs["undefined"] == "3 points: the formula for 'thickness' leaves its domain: it must be > 0 and < 1"
    assert_array_equal(sweep.evaluate(FREE, x=[0, 0.25, 0.3], formulas={"m": "x / 0.1"}).m, [np.nan, np.nan, 3])
    assert sweep.evaluate(FREE, frequency=50, formulas={"speed": "frequency"}).speed == pytest.approx(100 * math.pi)
    for text, message in (("stress", "dimensions differ"), ("-2 mm", "must be > 0")):
        with pytest.raises(sweep.InputError, match=message):
            study(thickness=text)


def test_only_the_branch_taken_can_be_undefined():
    formulas = {"safe": "where(x >= 0, sqrt(x), 0)", "unsafe": "where(x >= -1, sqrt(x), 0)"}
    ds = sweep.evaluate(FREE, x=[-4, -1, 4], formulas=formulas)
    assert_array_equal([ds.safe, ds.unsafe], [[0, 0, 2], [0, np.nan, 2]])
    assert re.fullmatch("1 points: [^;]* in 'unsafe'", ds.attrs["undefined"])


def test_logic_is_undefined_only_where_the_unknown_matters():
    formulas = {"u": "sqrt(x) > 1", "both": "u and y > 0", "either": "u or y > 0", "lost": "isnan(u)"}
    ds = sweep.evaluate(FREE, x=-1, y=[-1, 1], formulas=formulas)
    assert_array_equal([ds.both, ds.either], [[0, np.nan], [np.nan, 1]])
    assert ds.lost == 1


def test_a_material_is_compared_by_name_and_the_model_is_left_alone():
    inputs = {"material": ["steel-4340", "titanium-6al-4v"], "outputs": ["factor"]}
    ds = sweep.evaluate("drum", **inputs, formulas={"factor": "2 if material == 'titanium-6al-4v' else 1.5"})
    assert_array_equal(ds.factor, [1.5, 2])
    with pytest.raises(sweep.InputError, match="did you mean 'steel-4340'"):
        sweep.evaluate("drum", **inputs, formulas={"factor": "material == 'steel-434'"})
    with pytest.raises(sweep.InputError, match="unknown output"):
        sweep.evaluate("drum", **inputs)
