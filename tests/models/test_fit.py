"""The fit against the reference file, the lecture's formulas, and a direct solution for its four constants."""

import numpy as np
import pytest

import sweep
from tests.models.support import at_points, reference

STEEL = {"young": 2.1e11, "poisson": 0.3, "density": 7850.0}
SHAPE = {"inner_radius": 0.01, "fit_radius": 0.03, "outer_radius": 0.08}
STRESSES = ["contact_pressure", "shaft_mises_stress", "hub_mises_stress"]


def direct(a, b, c, interference, speed, shaft, hub):
    """Solve u = Ar + B/r − (1 − ν²)ρω²r³/8E in both parts together, then search their radii for the greatest stress."""

    def fields(r, young, poisson, density):
        """Rows u, σ_r, σ_θ; columns for A, for B and for the spin."""
        k, spin, one = young / (1 - poisson**2), density * speed**2 / 8, np.ones_like(r)
        inverse = 1 / np.where(r > 0, r, np.inf)
        even, odd = k * (1 + poisson) * one, k * (1 - poisson) * inverse**2
        u = [r, inverse, -spin * r**3 / k]
        return np.array([u, [even, -odd, -(3 + poisson) * spin * r**2], [even, odd, -(1 + 3 * poisson) * spin * r**2]])

    inside, outside = fields(np.linspace(a, b, 200), *shaft), fields(np.linspace(b, c, 200), *hub)

    def row(part, field, end):
        first, second, spin = part[field, :, end]
        return np.array([first, second, 0, 0, spin] if part is inside else [0, 0, first, second, spin])

    edges = [row(inside, 1, 0) if a else np.array([0, 1, 0, 0, 0]), row(outside, 1, -1)]
    gap = row(outside, 0, 0) - row(inside, 0, -1) - [0, 0, 0, 0, interference]
    for joint in ([gap, row(inside, 1, -1) - row(outside, 1, 0)], [row(inside, 1, -1), row(outside, 1, 0)]):
        system = np.array(edges + joint)
        system /= np.abs(system[:, :4]).max(axis=1, keepdims=True)
        x = np.linalg.solve(system[:, :4], -system[:, 4])
        parts = [np.einsum("fkr,k->fr", part[1:], [*y, 1]) for part, y in ((inside, x[:2]), (outside, x[2:]))]
        pressure = -parts[1][0, 0] if joint[0] is gap else 0.0
        if pressure > 0:
            break
    return pressure, *(np.sqrt(s**2 - s * t + t**2).max() for s, t in parts)


def test_reference_file():
    inputs, expected = reference("fit")
    found = at_points("fit", expected, **inputs)
    for name, values in expected.items():
        np.testing.assert_allclose(found[name], values, rtol=1e-8, err_msg=name)


def test_against_a_direct_solution():
    rng, count = np.random.default_rng(5), 400
    b = rng.uniform(0.01, 0.3, count)
    a, c = b * rng.uniform(0.01, 0.99, count) * (rng.random(count) > 0.3), b * (1 + 10 ** rng.uniform(-2, 1, count))
    shaft, hub = (rng.uniform([1e10, -0.5, 1000], [3e11, 0.5, 12000], (count, 3)) for _ in range(2))
    interference, speed = b * rng.uniform(-3e-4, 1e-3, count), rng.uniform(0, 250, count) / c
    materials = dict(zip(STEEL, shaft.T, strict=True)) | {f"hub_{k}": v for k, v in zip(STEEL, hub.T, strict=True)}
    shape = {"inner_radius": a, "fit_radius": b, "outer_radius": c, "interference": interference}
    found = at_points("fit", [*STRESSES, "holds"], **shape, **materials, speed=speed)
    expected = np.array([direct(*design) for design in zip(a, b, c, interference, speed, shaft, hub, strict=True)])
    for name, values in zip(STRESSES, expected.T, strict=True):
        np.testing.assert_allclose(found[name], values, rtol=1e-8, err_msg=name)
    np.testing.assert_array_equal(found["holds"], expected[:, 0] > 0)
    assert 0.2 < found["holds"].mean() < 0.8


def test_one_material_at_rest():
    a, b, c = SHAPE.values()
    pressure = 2.1e11 * 2e-5 * (b**2 - a**2) * (c**2 - b**2) / (2 * b**3 * (c**2 - a**2))
    names = ["contact_pressure", "axial_capacity", "torque_capacity"]
    found = at_points("fit", names, **SHAPE, **STEEL, diametral_interference=4e-5, friction=0.15, length=0.05)
    force = 0.15 * pressure * 2 * np.pi * b * 0.05
    assert [found[name] for name in names] == pytest.approx([pressure, force, force * b], rel=1e-13)


def test_pressure_falls_with_the_square_of_speed_and_then_the_parts_spin_freely():
    fit = SHAPE | STEEL | {"interference": 2e-5}
    release = at_points("fit", ["release_speed"], **fit)["release_speed"]
    found = at_points("fit", STRESSES, **fit, speed=release * np.array([0, 0.5, 2]))
    np.testing.assert_allclose(found["contact_pressure"] / found["contact_pressure"][0], [1, 0.75, 0], rtol=1e-13)
    for name, bore, rim in (("shaft_mises_stress", 0.01, 0.03), ("hub_mises_stress", 0.03, 0.08)):
        assert found[name][2] == pytest.approx(
            7850 * (2 * release) ** 2 * (3.3 * rim**2 + 0.7 * bore**2) / 4, rel=1e-13
        )


def test_no_interference_holds_nothing():
    names = ["contact_pressure", "release_speed", "holds", "torque_capacity"]
    found = at_points("fit", names, **SHAPE, **STEEL, interference=[0, -1e-5], speed=100, friction=0.1, length=0.1)
    for values in found.values():
        assert values.tolist() == [0, 0]


def test_spin_tightens_a_light_stiff_ring_on_a_heavy_shaft():
    fit = {"inner_radius": 0.08, "fit_radius": 0.1, "outer_radius": 0.105, "hub_young": 2e11, "hub_density": 1600}
    names = ["contact_pressure", "release_speed"]
    found = at_points("fit", names, **fit, **STEEL, interference=[1e-5, 1e-5, -1e-5, -1e-5], speed=[0, 2e3, 0, 2e3])
    assert found["release_speed"].tolist() == [np.inf, np.inf, 0, 0]
    rest, spinning, loose, closed = found["contact_pressure"]
    assert spinning > closed > rest > loose == 0


def test_the_hub_is_of_the_shafts_material_unless_named():
    fit = SHAPE | {"interference": 2e-5, "speed": 500, "material": "steel-4340"}
    plain, same, other = (
        at_points("fit", STRESSES, **fit, **hub)
        for hub in ({}, {"hub_material": "steel-4340"}, {"hub_material": "aluminium-7075-t6"})
    )
    assert plain == same
    assert other["contact_pressure"] < 0.6 * plain["contact_pressure"]
    with pytest.raises(sweep.InputError, match="hub_young"):
        at_points("fit", STRESSES, **fit, hub_material="carbon-epoxy")


def test_a_shaft_that_yields_on_assembly_is_never_elastic():
    fit = SHAPE | STEEL | {"interference": 2e-5, "hub_yield_strength": 1e9}
    stresses = at_points("fit", STRESSES, **fit, speed=[0, 1500])["shaft_mises_stress"]
    assert stresses[1] < stresses[0]
    strength = [stresses.mean(), 1.01 * stresses[0], 1.01 * stresses[0]]
    found = at_points("fit", ["elastic"], **fit, speed=[1500, 1500, 6000], yield_strength=strength)
    assert found["elastic"].tolist() == [0, 1, 0]


def test_radii_out_of_order_are_undefined():
    fit = SHAPE | STEEL | {"fit_radius": [0.005, 0.01, 0.03, 0.08, 0.1], "interference": -1e-5}
    for values in at_points("fit", [*STRESSES, "release_speed"], **fit).values():
        assert np.isnan(values).tolist() == [True, True, False, True, True]


def test_change_of_scale():
    inputs, _ = reference("fit")
    inputs["length"] = inputs["fit_radius"]
    powers = dict.fromkeys(STRESSES, 0) | {"release_speed": -1, "torque_capacity": 3}
    lengths = ("radius", "interference", "length")
    scaled = {k: v * 7 if k.endswith(lengths) else v / 7 if k == "speed" else v for k, v in inputs.items()}
    small, large = (at_points("fit", powers, **given, friction=0.1) for given in (inputs, scaled))
    for name, power in powers.items():
        np.testing.assert_allclose(large[name], small[name] * 7.0**power, rtol=1e-11, equal_nan=False)
