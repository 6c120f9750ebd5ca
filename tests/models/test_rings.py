"""`rings` against reference values, a collocation solution, the simpler models, and itself cut in two."""

import json
import math

import numpy as np
import pytest

import sweep
from sweep.kernels.rings import elementary
from tests.models import rings_designs
from tests.models.rings_oracle import Stack
from tests.models.support import REFERENCE

DESIGNS = [json.loads(line) for line in (REFERENCE / "rings.jsonl").read_text(encoding="utf-8").splitlines()]
STEEL = {"young": 205e9, "poisson": 0.29, "density": 7850.0, "yield_strength": 710e6, "expansion": 12e-6}
TITANIUM = {"young": 114e9, "poisson": 0.34, "density": 4430.0, "yield_strength": 880e6, "expansion": 9e-6}
FIBRE = {
    **{"young_hoop": 180e9, "young_axial": 10e9, "poisson": 0.28, "poisson_transverse": 0.45, "density": 1600.0},
    **{"expansion_hoop": 1e-6, "expansion_axial": 22e-6, "strength": 1.5e9, "transverse_strength": 4e7},
}
POSITIONS = np.linspace(0, 1, 7)

pytestmark = pytest.mark.filterwarnings("ignore::sweep.SweepWarning")


def rings(**keywords):
    return sweep.evaluate("rings", workers=1, **keywords)


def assert_close(found, expected, tolerance=1e-9):
    """Relative to the greatest of the values."""
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance * float(abs(expected).max()), equal_nan=False)


@pytest.mark.parametrize("design", DESIGNS, ids=range(len(DESIGNS)))
def test_reference(design):
    """The values come from shooting with a general ODE solver, and have ten digits."""
    expected = design["expect"]
    result = rings(outputs=list(expected), **design["inputs"])
    greatest = max(abs(value) for name, value in expected.items() if name.endswith("stress"))
    for name, value in expected.items():
        slack = 1e-8 * greatest if name.endswith(("stress", "pressure")) else 0
        assert float(result[name]) == pytest.approx(value, rel=1e-8, abs=slack), name


def assert_as_the_oracle(design):
    assert {name: error for name, error in rings_designs.errors(design).items() if error > 2e-8} == {}


@pytest.mark.parametrize("seed", [*range(12), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(12, 120))])
def test_hard_designs(seed):
    assert_as_the_oracle(rings_designs.draw(seed))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_fifty_parts(seed):
    assert_as_the_oracle(rings_designs.draw(seed, 50))


@pytest.mark.parametrize("long", [False, True])
@pytest.mark.parametrize("gradient", [{}, {"outer_heating": 20.0}])
@pytest.mark.parametrize("k", [1, 2, 3])
def test_it_is_smooth_through_the_resonances(k, gradient, long):
    offsets = np.array([-1e-6, -1e-9, -1e-13, 0, 1e-13, 1e-9, 1e-6])
    across = FIBRE["young_hoop"] / rings_designs.modulus_ratio(k, FIBRE, long)
    ring = FIBRE | {"outer_radius": 0.25, "young_axial": across} | gradient
    whole = {"inner_radius": 0.1, "width": 0.02, "heating": 70.0, "long": long}
    found = rings(parts={"ring": ring | {"young_axial": across * (1 + offsets)}}, speed=2000, position=0.4, **whole)
    for name, exact in Stack({"ring": ring}, **whole).outputs(2000, 0.4).items():
        if name.endswith(("hoop_stress", "mises_stress", "displacement")):
            low, high = found[name].values[[0, -1]]
            np.testing.assert_allclose(found[name], exact + offsets * (high - low) / 2e-6, rtol=2e-9, err_msg=name)


@pytest.mark.parametrize("bore", [0, 1e-4, 0.05])
@pytest.mark.parametrize("taper", [{}, {"outer_width": 0.002}, {"outer_width": 0.09}])
def test_one_part_is_a_disc(bore, taper):
    loads = {"inner_radius": bore, "speed": 700, "inner_pressure": 3e7 * (bore > 0), "outer_pressure": -2e7}
    loads["position"] = POSITIONS
    ours = rings(parts={"web": STEEL | {"outer_radius": 0.3} | taper}, width=0.04, **loads)
    shape = {"outer_radius": 0.3, "inner_thickness": 0.04, "outer_thickness": taper.get("outer_width", 0.04)}
    names = {name: name for name in ("radial_stress", "hoop_stress", "displacement", "mass", "polar_inertia")}
    names |= {"max_mises_stress": "web_max_mises_stress", "yield_speed": "limit_speed", "thin_disc": "thin_disc"}
    disc = sweep.evaluate("disc", outputs=list(names), material="steel-4340", **shape, **loads)
    for theirs, name in names.items():
        assert_close(ours[name] * 1.0, disc[theirs] * 1.0, 1e-8)


@pytest.mark.parametrize("long", [False, True])
def test_one_part_at_rest_is_a_tube(long):
    loads = {"inner_radius": 0.05, "inner_pressure": 9e7, "outer_pressure": 2e7, "position": POSITIONS}
    ours = rings(parts={"wall": STEEL | {"outer_radius": 0.12}}, width=1, long=long, **loads)
    tube = sweep.evaluate("tube", outer_radius=0.12, material="steel-4340", **loads)
    for name in ("radial_stress", "hoop_stress", "displacement"):
        assert_close(ours[name], tube[name])


@pytest.mark.parametrize("bore", [0, 0.015])
def test_two_parts_are_a_fit(bore):
    shared = {"inner_radius": bore, "speed": [0, 1500]}
    hub = TITANIUM | {"outer_radius": 0.09, "interference": 8e-5}
    ours = rings(parts={"shaft": STEEL | {"outer_radius": 0.04}, "hub": hub}, width=0.01, **shared)
    names = {"contact_pressure": "hub_contact_pressure", "release_speed": "release_speed"}
    names |= {f"{part}_mises_stress": f"{part}_max_mises_stress" for part in ("shaft", "hub")}
    given = {f"hub_{name}": TITANIUM[name] for name in ("young", "poisson", "density", "yield_strength")}
    given |= {"fit_radius": 0.04, "outer_radius": 0.09, "interference": 8e-5, "material": "steel-4340"}
    fit = sweep.evaluate("fit", outputs=list(names), **given, **shared)
    for theirs, name in names.items():
        assert_close(ours[name], fit[theirs])


@pytest.mark.parametrize(
    ("ring", "whole"),
    [
        (FIBRE, {}),
        (FIBRE, {"long": True}),
        (FIBRE | {"outer_width": 0.002, "outer_heating": 90.0}, {}),
        (STEEL | {"outer_heating": 90.0}, {"long": True}),
        (STEEL | {"segmented": True}, {}),
    ],
)
def test_cutting_a_ring_in_two_changes_nothing(ring, whole):
    whole = {"width": 0.02, "heating": 10.0, "speed": 900, "position": POSITIONS, **whole}
    core, fit = STEEL | {"outer_radius": 0.1}, {} if "segmented" in ring else {"interference": 4e-4}
    ends = {key: (whole[key], ring[f"outer_{key}"]) for key in ("width", "heating") if f"outer_{key}" in ring}
    cut = {key: 0.7 * inner + 0.3 * outer for key, (inner, outer) in ends.items()}
    inside = ring | fit | {"outer_radius": 0.13} | {f"outer_{key}": value for key, value in cut.items()}
    one = rings(parts={"core": core, "ring": ring | fit | {"outer_radius": 0.2}}, **whole)
    two = rings(parts={"core": core, "inside": inside, "outside": ring | cut | {"outer_radius": 0.2}}, **whole)
    for name in ("radial_stress", "hoop_stress", "displacement", "mass", "polar_inertia", "limit_speed"):
        assert_close(two[name], one[name])
    for name in ("max_hoop_stress", "max_radial_stress", "max_mises_stress", "utilisation"):
        assert_close(np.maximum(two[f"inside_{name}"], two[f"outside_{name}"]), one[f"ring_{name}"], 1e-8)


@pytest.mark.parametrize("long", [False, True])
def test_the_closed_form_and_the_series_find_the_same_peaks(long):
    """Many more designs than the oracle has time for. A part that is given an outer width is solved by series."""
    draws = {
        "ring_thickness": [0.002, 0.4],
        "ring_young_axial": [6e9, 2.4e11],
        "speed": [0, 2500],
        "heating": [-150, 150],
        "inner_pressure": [-5e7, 1e8],
        "outer_pressure": [-5e7, 1e8],
    }
    given = {name: {"uniform": ends} for name, ends in draws.items()} | {"inner_radius": 0.1, "width": 0.02}
    ring = {key: value for key, value in FIBRE.items() if key != "young_axial"} | {"transverse_strength": 4e8}
    outputs = ["ring_max_mises_stress", "ring_max_hoop_stress", "ring_max_radial_stress", "limit_speed"]
    plain, series = (
        rings(parts={"ring": ring | taper}, long=long, outputs=outputs, sample={"num": 20000, "seed": 1}, **given)
        for taper in ({}, {"outer_width": 0.02})
    )
    for name in outputs:
        assert (abs(plain[name] - series[name]) <= 1e-7 * series[outputs[0] if "stress" in name else name]).all(), name


def test_a_design_does_not_depend_on_its_neighbours():
    parts = {"hub": STEEL | {"outer_radius": 0.1}, "rim": FIBRE | {"thickness": np.geomspace(1e-4, 0.3, 70)}}
    given = {"hub_outer_width": [1e-4, 0.02], "width": 0.02, "speed": 1500, "position": 0.8}
    together = rings(parts=parts, **given)
    for index in (0, 33, 69):
        alone = rings(parts=parts | {"rim": FIBRE | {"thickness": parts["rim"]["thickness"][index]}}, **given)
        for name in alone.data_vars:
            np.testing.assert_array_equal(together.isel(rim_thickness=index)[name], alone[name], name)


def test_exponentials_and_logarithms():
    for x in np.concatenate([np.geomspace(1e-18, 600, 300), -np.geomspace(1e-18, 600, 300)]):
        assert elementary.exponential(x) == pytest.approx((math.exp(x), math.expm1(x)), rel=1e-15, abs=0)
    for x in np.geomspace(1e-18, 1e18, 600):
        assert elementary.log1p(x) == pytest.approx(math.log1p(x), rel=1e-15, abs=0)
