"""The disc against reference files, a hypergeometric solution in high precision, and its limits."""

import mpmath as mp
import numpy as np
import pytest
import xarray as xr
from scipy.integrate import quad, solve_ivp

import sweep
from tests.models.support import at_points, reference

pytestmark = pytest.mark.filterwarnings("ignore:.*a bare number is SI")  # the designs are dimensionless
STEEL = {"young": 2.1e11, "poisson": 0.3, "density": 7850.0}
UNIT = {"outer_radius": 1.0, "inner_thickness": 1.0, "young": 1.0, "density": 1.0}
LOADS = ("speed", "inner_pressure", "outer_pressure")


def exact(bore, taper, poisson, positions):
    """σ_r, σ_θ and u for each unit load, from Gauss's hypergeometric functions and the polynomial of (33)."""
    with mp.workdps(120):
        a, nu = mp.mpf(bore), mp.mpf(poisson)
        apex = a + (1 - a) / (1 - mp.mpf(taper))
        p = (3 + mp.sqrt(5 - 4 * nu)) / 2
        q = 3 - p
        c3 = -(1 - nu**2) / (11 + nu)
        c2 = -c3 * apex * (3 + nu) / (5 + nu)
        c1 = 3 * c2 * apex / (1 + nu)

        def solutions(r):
            """Each one's u/r and r·d(u/r)/dr."""
            z = r / apex
            found = [(c1 + c2 * r + c3 * r**2, c2 * r + 2 * c3 * r**2)]
            found.append((mp.hyp2f1(p, q, 3, z), z * p * q / 3 * mp.hyp2f1(p + 1, q + 1, 4, z)))
            found.append((mp.hyp2f1(p, q, 1, 1 - z), -z * p * q * mp.hyp2f1(p + 1, q + 1, 2, 1 - z)) if a else (0, 0))
            return [(((1 + nu) * v + d) / (1 - nu**2), ((1 + nu) * v + nu * d) / (1 - nu**2), v * r) for v, d in found]

        known = {x: solutions(a + x * (1 - a)) for x in {0.0, 1.0, *positions}}
        (s0, s1, s2), (t0, t1, t2) = ([s[0] for s in known[x]] for x in (0.0, 1.0))
        result = []
        for spin, inner, outer in np.eye(3).tolist():
            e, f = -inner - spin * s0, -outer - spin * t0
            first, second = (
                ((e * t2 - f * s2) / (s1 * t2 - s2 * t1), (f * s1 - e * t1) / (s1 * t2 - s2 * t1)) if a else (f / t1, 0)
            )
            result.append(
                [
                    [float(mp.re(spin * u + first * v + second * w)) for u, v, w in zip(*known[x], strict=True)]
                    for x in positions
                ]
            )
        return np.array(result)


def random_discs(seed, count):
    """Shapes from the ordinary to the extreme, under loads of either sign and comparable effect."""
    rng = np.random.default_rng(seed)
    u = rng.random(count)
    bore = np.choose(rng.integers(5, size=count), [0 * u, u, u, 10 ** (-8 * u), 1 - 10 ** (-6 * u)])
    taper = 10 ** (rng.choice([0, 1e-6, 0.5, 1, 2, 8], count) * rng.uniform(-1, 1, count))
    inner, outer = rng.normal(size=(2, count)) * rng.choice([0, 0.03, 0.3, 1], (2, count))
    shape = {"inner_radius": bore, "outer_thickness": taper, "poisson": rng.uniform(-0.9, 0.5, count)}
    return (
        UNIT
        | shape
        | {"speed": rng.uniform(0.1, 2, count), "inner_pressure": inner * (bore > 0), "outer_pressure": outer}
    )


def test_reference_file():
    inputs, expected = reference("disc")
    found = at_points("disc", expected, **inputs)
    for name, values in expected.items():
        np.testing.assert_allclose(found[name], values, rtol=1e-8, err_msg=name)


@pytest.mark.parametrize(
    ("position", "name", "value"), [(0, "hoop_stress", 2.7984441e8), (0.3575, "radial_stress", 32770781)]
)
def test_timoshenko(position, name, value):
    disc = {"inner_radius": 0.1016, "outer_radius": 0.2032, "inner_thickness": 0.01, "density": 7801.43348}
    found = at_points("disc", [name], **disc, poisson=0.3, speed=1000, position=position)
    assert found[name] == pytest.approx(value, rel=2e-4)


_RNG = np.random.default_rng(1)
SHAPES = [
    *[(bore, taper, 0.3) for bore in (0, 1e-9, 0.2, 1 - 1e-7) for taper in (1e-9, 0.3, 1.000001, 4, 1e7)],
    (1e-12, 1e-12, 0.5),
    (1e-12, 1e12, -0.9),
    (0, 1e-12, 0.1),
    (0.25, 4.000001, 0.3),
    *zip(_RNG.random(8) ** 2, 10 ** _RNG.uniform(-2, 2, 8), _RNG.uniform(-0.9, 0.5, 8), strict=True),
]


@pytest.mark.parametrize(("bore", "taper", "poisson"), SHAPES)
def test_against_hypergeometric_solution(bore, taper, poisson):
    positions = [0.0, 1e-9, 0.37, 0.999, 1.0]
    names = ["radial_stress", "hoop_stress", "displacement"]
    shape = UNIT | {"inner_radius": bore, "outer_thickness": taper, "poisson": poisson}
    for load, expected in zip(LOADS, exact(bore, taper, poisson, positions), strict=True):
        if bore == 0 and load == "inner_pressure":
            continue
        loads = dict.fromkeys(LOADS, 0.0) | {load: 1.0}
        found = at_points(
            "disc", [*names, "inner_displacement", "outer_displacement"], **shape, **loads, position=positions
        )
        local = np.abs(expected[:, :2]).max(axis=1)
        for k, name in enumerate(names):
            assert np.all(abs(found[name] - expected[:, k]) <= 1e-10 * local), (load, name)
        assert abs(found["inner_displacement"] - expected[0, 2]) <= 1e-10 * local[0] * bore
        assert abs(found["outer_displacement"] - expected[-1, 2]) <= 1e-10 * local[-1]


def test_stresses_are_in_equilibrium_and_compatible_between_the_nodes():
    """Integrate the governing equations from the model's stress at the bore, and meet its stresses all the way out."""
    positions = np.linspace(0, 1, 101)
    for bore, taper in ((0.02, 0.2), (0.3, 0.05), (0.1, 6.0), (0.8, 0.9)):
        disc = UNIT | {"inner_radius": bore, "outer_thickness": taper, "poisson": 0.3, "speed": 1}
        found = np.array(list(at_points("disc", ["radial_stress", "hoop_stress"], **disc, position=positions).values()))

        def slopes(r, stress, bore=bore, taper=taper):
            gap, load = (stress[1] - stress[0]) / r, stress[0] / ((1 - bore) / (taper - 1) + r - bore) + r
            return gap - load, -gap - 0.3 * load

        radii = np.linspace(bore, 1, 101)
        expected = solve_ivp(slopes, (bore, 1), found[:, 0], "DOP853", radii, rtol=1e-13, atol=1e-14).y
        np.testing.assert_allclose(found, expected, rtol=0, atol=1e-10)
        assert found[0, 0] == found[0, -1] == 0


@pytest.mark.parametrize(
    ("axis", "values", "outputs"),
    [
        ("position", np.linspace(0, 1, 301), ["radial_stress", "hoop_stress"]),
        ("position", np.random.default_rng(0).random(50), ["radial_stress", "hoop_stress"]),
        ("inner_pressure", np.linspace(-0.2, 1, 70), ["max_mises_stress"]),
    ],
)
def test_a_point_gets_the_same_bits_along_an_axis_as_on_its_own(axis, values, outputs):
    shapes = {"inner_radius": [0.0, 1e-6, 0.05, 0.4], "outer_thickness": [0.02, 0.5, 1.0, 3.0]}
    disc = UNIT | {"poisson": 0.3, "speed": 1.0}
    grid = sweep.evaluate("disc", **shapes, **{axis: values}, **disc, outputs=outputs, workers=1)
    grid = grid.stack(point=[*shapes, axis])
    alone = at_points("disc", outputs, **disc, **{name: grid[name].values for name in (*shapes, axis)})
    for name in outputs:
        np.testing.assert_array_equal(grid[name], alone[name])


def test_vanishing_taper_gives_the_closed_form():
    a, b, r, nu = 0.05, 0.3, np.linspace(0.05, 0.3, 9), 0.3
    load = 7850 * 900.0**2 * (1 - nu**2) / (8 * 2.1e11)
    expected = load * ((3 + nu) / (1 + nu) * (a**2 + b**2) * r + (3 + nu) / (1 - nu) * a**2 * b**2 / r - r**3)
    for taper in (1.0, 1 + 1e-13, 1 - 1e-13):
        disc = {"inner_radius": a, "outer_radius": b, "inner_thickness": 0.01, "outer_thickness": 0.01 * taper}
        found = at_points("disc", ["displacement", "radius"], **disc, **STEEL, speed=900, position=(r - a) / (b - a))
        np.testing.assert_allclose(found["displacement"], expected, rtol=1e-12)
        np.testing.assert_allclose(found["radius"], r, rtol=1e-14)


def test_at_rest_is_lame():
    a, b, inner, outer, r = 1.0, 3.0, 5e7, 2e7, np.linspace(1, 3, 9)
    mean, swing = (a**2 * inner - b**2 * outer) / (b**2 - a**2), (a * b / r) ** 2 * (inner - outer) / (b**2 - a**2)
    disc = {
        "inner_radius": a,
        "outer_radius": b,
        "inner_thickness": 0.1,
        "inner_pressure": inner,
        "outer_pressure": outer,
    }
    found = at_points("disc", ["radial_stress", "hoop_stress"], **disc, **STEEL, speed=0, position=(r - a) / (b - a))
    np.testing.assert_allclose(found["radial_stress"], mean - swing, rtol=1e-13)
    np.testing.assert_allclose(found["hoop_stress"], mean + swing, rtol=1e-13)


def test_a_pinhole_doubles_the_stress_at_the_centre():
    disc = UNIT | {"poisson": 0.3, "speed": 1, "position": 0}
    found = at_points("disc", ["hoop_stress", "displacement"], **disc, inner_radius=[0, 1e-100])
    np.testing.assert_allclose(found["hoop_stress"], [3.3 / 8, 3.3 / 4], rtol=1e-14)
    assert found["displacement"][0] == 0


@pytest.mark.parametrize("absent", [(), ("outer_pressure",), ("inner_pressure", "outer_pressure")])
def test_greatest_stress_against_a_dense_search(absent):
    discs = {k: v for k, v in random_discs(2 + len(absent), 1000).items() if k not in absent}
    given = {k: xr.DataArray(v, dims="design") if np.ndim(v) else v for k, v in discs.items()}
    crowded = np.geomspace(1e-10, 0.02, 80)
    grid = np.unique(np.concatenate([np.linspace(0, 1, 150), crowded, 1 - crowded]))
    positions = np.tile(grid, (1000, 1))
    rows = np.arange(1000)
    for _ in range(6):
        position = xr.DataArray(positions, dims=("design", "step"))
        found = sweep.evaluate("disc", **given, position=position, outputs=["mises_stress"], workers=1)
        values = found["mises_stress"].transpose("design", "step").values
        best = values.argmax(axis=1)
        ends = [positions[rows, np.clip(best + side, 0, positions.shape[1] - 1)] for side in (-1, 1)]
        positions = np.linspace(*ends, 21, axis=1)
    assert np.mean((positions[:, 0] > 0) & (positions[:, -1] < 1)) > 0.02, "the sample must have peaks inside the disc"
    greatest = at_points("disc", ["max_mises_stress"], **discs)["max_mises_stress"]
    np.testing.assert_allclose(greatest, values.max(axis=1), rtol=1e-9)


def test_yield_speed_is_where_the_greatest_stress_reaches_the_strength():
    discs = random_discs(3, 20000)
    at_rest = at_points("disc", ["max_mises_stress"], **discs | {"speed": 0})["max_mises_stress"]
    strength = np.where(at_rest > 0, at_rest, 1) * (0.9 + 10 * np.random.default_rng(4).random(20000) ** 3)
    del discs["speed"], discs["young"]
    speed = at_points("disc", ["yield_speed"], **discs, yield_strength=strength)["yield_speed"]
    sound = at_rest <= strength
    np.testing.assert_array_equal(np.isfinite(speed), sound)
    speed = np.nan_to_num(speed)
    reached = at_points("disc", ["max_mises_stress"], **discs, speed=speed)["max_mises_stress"]
    np.testing.assert_allclose(reached[sound], strength[sound], rtol=1e-9)
    for factor, elastic in ((0.999, 1), (1.001, 0)):
        flag = at_points("disc", ["elastic"], **discs, speed=factor * speed, yield_strength=strength)["elastic"]
        assert np.all(flag[sound] == elastic)


def test_yield_speed_without_pressures():
    discs = {k: v for k, v in random_discs(5, 500).items() if k not in (*LOADS, "young")} | {"yield_strength": 3.0}
    speed = at_points("disc", ["yield_speed"], **discs)["yield_speed"]
    pressed = at_points("disc", ["yield_speed"], **discs, outer_pressure=1e-300)["yield_speed"]
    np.testing.assert_allclose(speed, pressed, rtol=1e-9, equal_nan=False)
    del discs["yield_strength"]
    np.testing.assert_allclose(at_points("disc", ["max_mises_stress"], **discs, speed=speed)["max_mises_stress"], 3.0)


def test_mass_and_inertia_against_quadrature():
    names = ["mass", "polar_inertia", "diametral_inertia"]
    disc = {"inner_radius": 0.02, "outer_radius": 0.2, "inner_thickness": 0.08, "outer_thickness": 0.01}
    found = at_points("disc", names, **disc, density=7850)

    def over_disc(weight):
        def ring(r):
            h = np.interp(r, [0.02, 0.2], [0.08, 0.01])
            return 2 * np.pi * 7850 * r * h * weight(r, h)

        return quad(ring, 0.02, 0.2)[0]

    weights = (lambda r, h: 1, lambda r, h: r**2, lambda r, h: r**2 / 2 + h**2 / 12)
    assert [found[name] for name in names] == pytest.approx([over_disc(w) for w in weights], rel=1e-13)


def test_change_of_scale():
    inputs, _ = reference("disc")
    powers = {
        "max_mises_stress": 0,
        "hoop_stress": 0,
        "displacement": 1,
        "yield_speed": -1,
        "mass": 3,
        "polar_inertia": 5,
    }
    scaled = {
        k: v * 7 if k.endswith(("radius", "thickness")) else v / 7 if k == "speed" else v for k, v in inputs.items()
    }
    small, large = (at_points("disc", powers, **given, yield_strength=2e9) for given in (inputs, scaled))
    for name, power in powers.items():
        np.testing.assert_allclose(large[name], small[name] * 7.0**power, rtol=1e-11, equal_nan=False)


@pytest.mark.parametrize(
    "fault",
    [
        {"inner_radius": [0.5, 1.0]},
        {"inner_radius": [0.5, 2.0]},
        {"inner_radius": [0.5, 0.0], "inner_pressure": 0.01},
        {"inner_radius": 0.5, "outer_thickness": [0.1, 1e-14]},
    ],
)
def test_a_disc_with_no_answer_is_undefined(fault):
    names = ["hoop_stress", "outer_displacement", "max_mises_stress", "yield_speed"]
    found = at_points("disc", names, **UNIT, **fault, poisson=0.3, speed=1, position=0.5, yield_strength=1)
    for values in found.values():
        assert np.isnan(values).tolist() == [False, True]
