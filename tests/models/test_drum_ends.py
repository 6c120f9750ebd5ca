"""The drum's held ends against a direct solution, and its bearings against their limits and an exact beam."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import brentq

import sweep
from tests.models.support import at_points

TUBE = {"radius": 0.04375, "thickness": 0.0025, "length": 1.5, "material": "steel-s355"}


@pytest.mark.parametrize("poisson", [-0.5, 0.0, 0.3, 0.5])
def test_held_ends_against_a_search_along_the_wall(poisson):
    radius, thickness = 0.25, 0.0025
    beta = (3 * (1 - poisson**2)) ** 0.25 / np.sqrt(radius * thickness)
    spans, expected = np.array([0.1, 1, 2, 3, 3.5, 5, 8, 50]), []
    for span in spans:
        wave = np.cosh((1 + 1j) * np.linspace(0, span / 2, 2001))
        slope = (1 + 1j) * np.sinh((1 + 1j) * span / 2)
        a, b = np.linalg.solve([[wave[-1].real, wave[-1].imag], [slope.real, slope.imag]], [-1, 0])
        hoop = 1 + a * wave.real + b * wave.imag
        axial = (
            thickness * radius * beta**2 * (b * wave.real - a * wave.imag) / (1 - poisson**2) * np.array([[1], [-1]])
        )
        hoop = hoop + poisson * axial
        expected.append((hoop**2 - hoop * axial + axial**2).max() ** -0.25)
    design = {"radius": radius, "thickness": thickness, "material": "steel-4340", "poisson": poisson}
    ours = at_points("drum", ["end_yield_speed", "yield_speed"], length=spans / beta, **design)
    assert_allclose(ours["end_yield_speed"] / ours["yield_speed"], expected, rtol=1e-9)


def test_a_drive_shaft_against_ross():
    """ROSS 2.3.0's first forward critical speeds."""
    ours = at_points("drum", ["whirl_speed"], bearing_stiffness=[1e13, 1e8, 1e7, 2e6], **TUBE)["whirl_speed"]
    assert_allclose(ours * 30 / np.pi, [6651, 6598, 6162, 4845], rtol=0.005)


def test_rigid_bearings_do_not_feel_the_ends_mass():
    rigid = at_points("drum", ["whirl_speed", "mass"], **TUBE)
    loaded = at_points("drum", ["whirl_speed", "mass"], end_mass=5.0, **TUBE)
    stiff = at_points("drum", ["whirl_speed", "mass"], end_mass=5.0, bearing_stiffness="1e30 N/m", **TUBE)
    assert_array_equal([list(loaded.values()), list(stiff.values())], [list(rigid.values())] * 2)


def test_on_soft_bearings_the_drum_bounces_and_that_limits_it():
    ours = at_points("drum", ["whirl_speed", "limit_speed", "mass"], end_mass=5.0, bearing_stiffness=1e3, **TUBE)
    assert ours["limit_speed"] == ours["whirl_speed"] == pytest.approx(np.sqrt(2e3 / (ours["mass"] + 10)), rel=1e-4)


@pytest.mark.parametrize(("stiffness", "end_mass"), [(1e4, 0.0), (1e5, 0.0), (1e5, 20.0), (1e6, 100.0)])
def test_a_slender_tube_against_the_exact_beam_on_springs(stiffness, end_mass):
    length, area = 6.0, 2 * np.pi * 0.04375 * 0.0025
    rigidity, per_length = 210e9 * area * (0.04375**2 / 2 + 0.0025**2 / 8), 7850 * area

    def unbalanced(speed):
        k = (per_length * speed**2 / rigidity) ** 0.25
        half = k * length / 2
        return 2 * (stiffness - end_mass * speed**2) - rigidity * k**3 * (np.tan(half) + np.tanh(half))

    exact = brentq(unbalanced, 0.1, (np.pi / length) ** 2 * np.sqrt(rigidity / per_length) * (1 - 1e-9))
    design = TUBE | {"length": length, "bearing_stiffness": stiffness, "end_mass": end_mass}
    assert at_points("drum", ["whirl_speed"], **design)["whirl_speed"] == pytest.approx(exact, rel=0.003)


def test_a_stiffness_that_rests_on_the_drums_own_outputs_is_used():
    study = sweep.Study("drum", TUBE, formulas={"bearing_stiffness": "mass * (300 rad/s)^2"}, outputs=["whirl_speed"])
    assert sweep.evaluate(study)["whirl_speed"] < 300 * np.sqrt(2)
