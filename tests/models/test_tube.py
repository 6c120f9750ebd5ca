"""The tube against reference rows, Lamé's equations in many digits, and its thin and unbounded limits."""

import csv

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import sweep
from tests.models.support import REFERENCE, at_points, reference

ELASTIC = {"young": 200e9, "poisson": 0.3}


def test_reference_rows():
    given, expected = reference("tube")
    for name, values in at_points("tube", expected, **given).items():
        assert_allclose(values, expected[name], rtol=1e-9, err_msg=name)


def test_published_rows():
    with (REFERENCE / "published.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["model"] == "tube"]
    assert rows
    for row in rows:
        given = {k: float(v.replace("False", "0")) for k, v in (pair.split("=") for pair in row["inputs"].split())}
        ours = sweep.evaluate("tube", **given, outputs=[row["output"]])[row["output"]]
        assert_allclose(ours, float(row["value"]), rtol=float(row["tolerance"]))


def solve(a, b, inner, outer, closed, position, poisson):
    """u = Cr + D/r with a uniform axial strain, fitted to both pressures and the axial force. E is 1."""
    with mp.workdps(50):
        a, b, inner, outer, position, v = map(mp.mpf, (a, b, inner, outer, position, poisson))
        lame, shear = v / ((1 + v) * (1 - 2 * v)), 1 / (1 + v)

        def hooke(r):
            return mp.matrix(
                [
                    [2 * lame + shear, -shear / r**2, lame],
                    [2 * lame + shear, shear / r**2, lame],
                    [2 * lame, 0, lame + shear],
                ]
            )

        force = (inner * a**2 - outer * b**2) * closed
        conditions = mp.matrix([hooke(a).tolist()[0], hooke(b).tolist()[0], hooke(a).tolist()[2]])
        unknowns = mp.lu_solve(conditions, [-inner, -outer, force / (b**2 - a**2)])
        r = a + position * (b - a)
        along = [hooke(a + (b - a) * t / 8) * unknowns for t in range(9)]
        mises = max(mp.sqrt(((x - y) ** 2 + (y - z) ** 2 + (z - x) ** 2) / 2) for x, y, z in along)
        tresca = max(max(stresses) - min(stresses) for stresses in along)
        return [float(x) for x in (*(hooke(r) * unknowns), unknowns[0] * r + unknowns[1] / r, mises, tresca)]


@pytest.mark.filterwarnings("ignore:.*a bare number is SI")
def test_any_wall_and_any_pressures():
    random, count = np.random.default_rng(0), 150
    a = 10 ** random.uniform(-3, 1, count)
    inner = random.uniform(-1e8, 3e8, count)
    given = {
        "inner_radius": a,
        "outer_radius": a * (1 + 10 ** random.uniform(-9, 4, count)),
        "inner_pressure": inner,
        "outer_pressure": inner * random.choice([0, 1, 0.999, 1.1, 0.7, -2, 50], count),
        "closed_ends": random.integers(0, 2, count).astype(float),
        "position": random.uniform(0, 1, count),
        "poisson": random.uniform(-0.9, 0.499, count),
    }
    outputs = ["radial_stress", "hoop_stress", "axial_stress", "displacement", "max_mises_stress", "max_tresca_stress"]
    ours = at_points("tube", outputs, **given, young=1e11)
    ours["displacement"] = ours["displacement"] * 1e11
    expected = np.transpose([solve(*row) for row in zip(*given.values(), strict=True)])
    for name, values in zip(outputs, expected, strict=True):
        assert_allclose(ours[name], values, rtol=1e-10, atol=1e-15, err_msg=name)


def test_equal_pressures_shear_only_an_open_tube():
    ours = sweep.evaluate(
        "tube", inner_radius=1, outer_radius=2, inner_pressure=1e8, outer_pressure=1e8, closed_ends=[False, True]
    )
    assert_array_equal(ours["max_tresca_stress"], [1e8, 0])
    assert_array_equal(ours["max_mises_stress"], [1e8, 0])


def test_the_surfaces_carry_the_pressures():
    ours = sweep.evaluate("tube", inner_radius=0.3, thickness=1e-7, inner_pressure=1e6, position=[0, 1])
    assert_allclose(ours["radial_stress"], [-1e6, 0], rtol=1e-14)
    assert_allclose(ours["hoop_stress"], 1e6 * 0.3 / 1e-7, rtol=1e-6)


@pytest.mark.filterwarnings("ignore:.*a bare number is SI")
@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize(("criterion", "limit"), [("mises", 3**-0.5), ("tresca", 0.5)])
def test_the_required_radius_is_stressed_to_the_allowable(closed, criterion, limit):
    name, given = f"required_radius_{criterion}", {"inner_radius": 0.1, "closed_ends": closed}
    pressures = 4e8 * limit * np.array([1e-4, 0.3, -0.3, 0.999999])
    radii = at_points("tube", [name], **given, inner_pressure=pressures, allowable_stress=4e8)[name]
    (stresses,) = at_points(
        "tube", [f"max_{criterion}_stress"], **given, inner_pressure=pressures, outer_radius=radii
    ).values()
    assert_allclose(stresses, 4e8, rtol=1e-10)

    pressures = 4e8 * limit * np.array([0, 1.000001, -1.1, 10])
    ends = sweep.evaluate("tube", **given, inner_pressure=pressures, allowable_stress=4e8, outputs=[name])
    assert_array_equal(ends[name], [0.1, np.nan, np.nan, np.nan])
    assert "3 points: no wall is thick enough" in ends.attrs["undefined"]


def test_a_bore_as_wide_as_the_tube_is_undefined():
    ours = sweep.evaluate("tube", inner_radius=[1, 2, 3], outer_radius=2, inner_pressure=1e6, position=0.5, **ELASTIC)
    for name in ours:
        assert_array_equal(np.isnan(ours[name]), [False, True, True], err_msg=name)
    assert "2 points: the outer radius is not greater" in ours.attrs["undefined"]


@pytest.mark.parametrize("wall", [{"inner_radius": 0}, {"thickness": 2}])
def test_a_solid_cylinder_is_evenly_compressed(wall):
    given = {"outer_radius": 2, "outer_pressure": 1e8, "closed_ends": [False, True], "position": [0, 0.5, 1]}
    ours = sweep.evaluate("tube", **wall, **given, **ELASTIC)
    for name in ("radial_stress", "hoop_stress"):
        assert_array_equal(ours[name], -1e8)
    assert_array_equal(ours["axial_stress"], [0, -1e8])
    assert_array_equal([ours["max_mises_stress"], ours["max_tresca_stress"]], [[1e8, 0], [1e8, 0]])
    assert_allclose(ours["displacement"], -1e8 / 200e9 * np.outer([0.7, 0.4], [0, 1, 2]), rtol=1e-14)


def test_a_pinhole_doubles_the_stress_and_only_a_bore_takes_pressure():
    given = {"inner_radius": [0, 1e-6], "outer_radius": 1, "inner_pressure": [0, 1e6], "outer_pressure": 1e8}
    ours = sweep.evaluate("tube", **given, allowable_stress=4e8)
    assert_allclose(ours["max_mises_stress"].sel(inner_pressure=0), [1e8, 2e8], rtol=1e-11)
    for name in ("max_mises_stress", "required_radius_mises", "required_radius_tresca"):
        assert_array_equal(np.isnan(ours[name]), [[False, True], [False, False]], err_msg=name)
    assert "a solid cylinder has no bore" in ours.attrs["undefined"]


def test_scale_and_the_ways_to_give_the_wall():
    loads = {"inner_pressure": 1e8, "outer_pressure": 3e7, "closed_ends": True, "position": 0.4, **ELASTIC}
    small = sweep.evaluate("tube", inner_radius=0.1, outer_radius=0.15, **loads)
    for wall in ({"inner_radius": 1, "thickness": 0.5}, {"outer_radius": 1.5, "thickness": 0.5}):
        large = sweep.evaluate("tube", **wall, **loads)
        for name in ("hoop_stress", "max_mises_stress", "displacement", "inner_radius", "outer_radius"):
            assert_allclose(large[name], small[name] * (1 if "stress" in name else 10), rtol=1e-13)


def test_elastic_turns_at_first_yield():
    first_yield = 3e8 * (1 - 1 / 4) / np.sqrt(3)
    pressures = [0.999 * first_yield, 1.001 * first_yield]
    ours = sweep.evaluate(
        "tube", inner_radius=1, outer_radius=2, inner_pressure=pressures, closed_ends=True, yield_strength=3e8
    )
    assert_array_equal(ours["elastic"], [1, 0])
