"""The rotor's joint against a slow solution of the same theory, and in its limits."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import sweep
from tests.models.rotor_oracle import joint_stresses
from tests.models.support import at_points

STRESSES = ("liner_mises_stress", "disc_stress", "bond_stress")
SIZES = ("inner_radius", "length", "liner_thickness", "wrap_thickness", "bore_radius")
SIZES += ("disc_inner_thickness", "disc_outer_thickness")
MATERIALS = {"material": "aluminium-7075-t6", "wrap_material": "carbon-epoxy", "disc_material": "titanium-6al-4v"}
PROPERTIES = (71.7e9, 0.33, 2810), (181e9, 10.3e9, 0.28, 1600), (113.8e9, 0.342, 4430)
ROTOR = {"inner_radius": 0.07, "liner_thickness": 1e-3, "bore_radius": 0.015, "disc_inner_thickness": 0.01}
ROTOR |= {"material": "aluminium-7075-t6"}


def designs(count, seed=0):
    """Short and long, bare and wrapped, with solid and bored discs that are flat, thin out or thicken."""
    random = np.random.default_rng(seed)

    def spread(low, high):
        return np.exp(random.uniform(np.log(low), np.log(high), count))

    def often():
        return random.random(count) < 0.7

    b = spread(0.05, 0.5)
    liner, rim = b * spread(0.003, 0.08), b * spread(0.01, 0.3)
    length = 2 * rim + np.sqrt(b * liner) * spread(0.1, 60)
    wrap, bore = liner * spread(0.1, 4) * often(), b * spread(0.02, 0.9) * often()
    return np.array([b, length, liner, wrap, bore, rim * spread(0.2, 10) ** often(), rim])


def test_the_stresses_are_those_of_a_slow_solution():
    sizes = designs(60)
    ours = at_points("rotor", STRESSES, speed=1.0, **dict(zip(SIZES, sizes, strict=True)), **MATERIALS)
    expected = np.array([joint_stresses(*design, *PROPERTIES) for design in sizes.T]).T
    assert_allclose(list(ours.values()), expected, rtol=2e-6)


def test_without_a_length_the_shell_is_long():
    long = at_points("rotor", STRESSES, speed=3000.0, length=[0.4, 20.0], **ROTOR)
    endless = at_points("rotor", STRESSES, speed=3000.0, **ROTOR)
    for name in STRESSES:
        assert_allclose(long[name], endless[name], rtol=1e-12)


def test_a_disc_of_no_stiffness_leaves_the_wall_free():
    limp = {"disc_young": "1 kPa", "disc_density": "1e-9 kg/m^3", "liner_thickness": 1e-5}
    ours = at_points("rotor", ["liner_mises_stress", "liner_stress"], speed=3000.0, length=0.4, **ROTOR | limp)
    assert ours["liner_mises_stress"] == pytest.approx(ours["liner_stress"], rel=1e-3)


def test_a_rigid_disc_holds_a_thin_wall_as_a_drum_is_held():
    rigid = {"disc_young": "1e20 Pa", "liner_thickness": "1e-8 m"}
    ours = at_points("rotor", ["liner_mises_stress", "liner_stress"], speed=1.0, length=0.4, **ROTOR | rigid)
    held = np.sqrt(3 * (1 - 0.33 + 0.33**2) / (1 - 0.33**2))
    assert ours["liner_mises_stress"] / ours["liner_stress"] == pytest.approx(held, rel=2e-3)


def test_only_tension_counts_against_the_bond():
    design = ROTOR | {"length": 0.3, "bore_radius": 0.05, "wrap_material": "carbon-epoxy", "wrap_thickness": [0, 3e-3]}
    pull = at_points("rotor", ["bond_stress"], speed=1.0, **design)["bond_stress"]
    assert pull[0] > 0 > pull[1]
    unlimited = at_points("rotor", ["limit_speed"], **design)["limit_speed"]
    for strength in (0.0, 1e6):
        ours = at_points("rotor", ["limit_speed", "limit_cause"], bond_strength=strength, **design)
        assert_allclose(ours["limit_speed"], [np.sqrt(strength / pull[0]), unlimited[1]], rtol=1e-12)
        assert_array_equal(ours["limit_cause"] == 4, [True, False])


def test_discs_that_fill_the_shell_leave_what_needs_the_joint_undefined():
    joined = [*STRESSES, "limit_speed", "limit_cause"]
    outputs = [*joined, "free_limit_speed", "mass"]
    result = sweep.evaluate("rotor", outputs=outputs, speed=1e3, length=[0.015, 0.02, 0.02 + 1e-12], **ROTOR)
    for name in outputs:
        assert_array_equal(np.isnan(result[name]), [name in joined, name in joined, False], name)
    assert "2 points: the shell is no longer than its two discs" in result.attrs["undefined"]


def test_extreme_discs_tend_to_their_limits():
    shapes = {"bore_radius": ["1e-9 m", "1e-12 m"], "disc_outer_thickness": ["1e-7 m", "2 mm"]}
    result = sweep.evaluate("rotor", outputs=list(STRESSES), speed=1e3, length=0.4, **ROTOR | shapes)
    assert_allclose(*result.to_dataarray().transpose("bore_radius", ...), rtol=1e-5, equal_nan=False)
