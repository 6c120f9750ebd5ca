"""The beam's mechanics, against independent solutions, closed forms and invariants."""

import csv
import json
from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq
from scipy.special import iv, jv

import sweep
from tests.models.beam_oracle import KINDS, Blade, hard_design
from tests.models.support import REFERENCE
from validation.beam import NREL, UNIFORM, WEDGE

FAMILIES = {"frequency": "coupled", "flap_frequency": "flap", "edge_frequency": "edge"}
MODES = np.arange(1, 9)


def beam(outputs=tuple(FAMILIES), **inputs):
    return sweep.evaluate("beam", outputs=list(outputs), workers=1, **inputs)


def uniform(**columns):
    return UNIFORM | {"stations": UNIFORM["stations"] | {name: [value] * 2 for name, value in columns.items()}}


def roots(function, count, step=0.1):
    x = np.arange(1, 1000) * step
    return np.array([brentq(function, x[i], x[i + 1]) for i in np.flatnonzero(np.diff(np.sign(function(x))))[:count]])


def test_the_reference_designs():
    """They were solved with over 120 Hermite elements, and are converged to about 1e-6."""
    for line in (REFERENCE / "beam.jsonl").read_text(encoding="utf-8").splitlines():
        design = json.loads(line)
        found = beam(design["expect"], **design["inputs"])
        assert {name: float(found[name]) for name in design["expect"]} == pytest.approx(design["expect"], rel=5e-6)


def assert_agrees_with_the_oracle(design, families):
    found, oracle = beam([*families, "flap_fraction"], mode=MODES[:6], **design), Blade(**design)
    for name in families:
        frequencies, fractions = oracle.modes(7, FAMILIES[name], step=0.15)
        assert_allclose(found[name], frequencies[:6], rtol=1e-5, err_msg=name)
        if name == "frequency":
            gaps = np.diff(np.log(frequencies))
            apart = np.minimum(gaps, np.r_[1, gaps[:-1]]) > 1e-3
            assert_allclose(found.flap_fraction[apart], fractions[:6][apart], atol=1e-3)


@pytest.mark.parametrize("kind", KINDS)
def test_a_hard_table(kind):
    assert_agrees_with_the_oracle(hard_design(kind, 12, seed=KINDS.index(kind), fastest=30), ["frequency"])


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "count"), [*product(KINDS, (6, 40)), ("rough", 2), ("round", 2), ("rough", 1000)])
def test_more_hard_tables(kind, count):
    assert_agrees_with_the_oracle(hard_design(kind, count, seed=count + KINDS.index(kind), fastest=50), FAMILIES)


@pytest.mark.parametrize("tip", [0, 0.5, 1000])
def test_a_uniform_cantilever_with_a_tip_mass_up_to_the_highest_mode(tip):
    k = roots(lambda k: 1 / np.cosh(k) + np.cos(k) + tip * k * (np.cos(k) * np.tanh(k) - np.sin(k)), 20)
    found = beam(**uniform(edge_stiffness=4), tip_mass=tip, mode=np.arange(1, 21)) * 2 * np.pi
    assert_allclose(found.flap_frequency, k**2, rtol=1e-6)
    assert_allclose(found.edge_frequency, 2 * k**2, rtol=1e-6)
    assert_allclose(found.frequency, np.sort(np.r_[k**2, 2 * k**2])[:20], rtol=1e-6)


def test_a_sharp_wedge_has_kirchhoffs_frequencies():
    z = roots(lambda z: jv(1, z) * iv(2, z) + iv(1, z) * jv(2, z), 6)
    stations = {"position": [0, 1], "width": [0.1, 0.1], "depth [mm]": [10, 1e-8]}
    found = beam(stations=stations, length=1, young=2e11, density=8000, mode=MODES[:6]).flap_frequency
    assert_allclose(found, z**2 / 4 * 0.01 * 5000 / np.sqrt(12) / (2 * np.pi), rtol=1e-6)


def test_a_fast_blade_becomes_a_chain_and_then_says_that_it_is_too_fast():
    """A chain has p² = n(2n − 1)ω², and the layer at the clamp adds a part in proportion to 1/ω."""
    found = beam(**UNIFORM, mode=[1, 2], speed=[1000, 2000, 1e6, 1e200])
    ratio = (2 * np.pi * found.flap_frequency / found.speed).values
    assert_allclose(2 * ratio[:, 1] - ratio[:, 0], np.sqrt([1, 6]), rtol=1e-4)
    softened = (found.flap_frequency**2 - (found.speed[:2] / (2 * np.pi)) ** 2) ** 0.5
    assert_allclose(found.edge_frequency[:, :2], softened, rtol=1e-5)
    assert found.isel(speed=[2, 3]).to_dataarray().isnull().all()


def test_rounding_gives_nan_and_no_wrong_number():
    """Under so heavy a mass the tip is pinned, and tan k = tanh k."""
    k = roots(lambda k: np.sin(k) - np.cos(k) * np.tanh(k), 5)
    found = beam(**UNIFORM, tip_mass=np.geomspace(1e8, 1e16, 40), mode=MODES[1:6]).flap_frequency
    errors = abs(2 * np.pi * found.values / k**2 - 1)
    assert np.isfinite(errors[0]).all() and np.isnan(errors[-1]).all() and np.nanmax(errors) < 1e-4


def test_modes_keep_their_order_where_they_cross():
    """Untwisted, the families do not couple. The first two cross at a speed which is then approached closely."""
    blade = uniform(edge_stiffness=2) | {"root_radius": 0.1}

    def gap(speed):
        found = beam(**blade, speed=speed)
        return float(found.flap_frequency - found.edge_frequency)

    offsets = np.geomspace(1e-12, 0.9, 40)
    speeds = brentq(gap, 1, 10, xtol=1e-13) * np.r_[1 - offsets, 1, 1 + offsets, np.arange(2, 30)]
    found = beam([*FAMILIES, "flap_fraction"], **blade, speed=speeds, mode=MODES)
    both = np.hstack([found.flap_frequency, found.edge_frequency])
    assert_allclose(found.frequency, np.sort(both)[:, :8], rtol=1e-6)
    apart = (np.diff(np.log(np.sort(both))) > 1e-4).all(axis=1)
    assert_allclose(found.flap_fraction[apart], (np.argsort(both) < 8)[apart, :8], atol=1e-6)


def test_a_round_blade_at_rest_has_each_frequency_twice():
    found = beam(**UNIFORM | {"stations": UNIFORM["stations"] | {"twist": [1.0, 0.0]}}, mode=MODES)
    assert_allclose(found.frequency, np.repeat(found.flap_frequency.values[:4], 2), rtol=1e-6)


def test_pitch_at_rest_only_turns_the_modes_even_with_a_hinge():
    stations = {"position": [0, 0.01, 0.0100001, 1], "flap_stiffness": [1e-9, 1e-9, 1, 1]}
    stations |= {"mass_per_length": [1] * 4, "edge_stiffness": [3] * 4}
    pitch = np.array([0, 0.3, -0.8, 1.5])
    found = beam([*FAMILIES, "flap_fraction"], stations=stations, length=1, pitch=pitch, mode=MODES)
    merged = np.sort(np.r_[found.flap_frequency, found.edge_frequency])[:8]
    assert_allclose(found.frequency / merged, 1, rtol=1e-6)
    assert_allclose(found.flap_fraction.sel(mode=1), np.cos(pitch) ** 2, atol=1e-6)


@pytest.mark.parametrize("kind", ["kinked", "lumps", "rectangles"])
def test_stations_on_the_lines_between_others_change_nothing(kind):
    design = hard_design(kind, 8, seed=5)
    old = design["stations"]
    x = np.union1d(old["position"], np.random.default_rng(0).random(992))
    many = {name: np.interp(x, old["position"], column) for name, column in old.items()} | {"position": x}
    few, more = (beam(**design | {"stations": stations}, mode=MODES).to_dataarray() for stations in (old, many))
    assert len(x) == 1000
    assert_allclose(more, few, rtol=1e-5)


def test_a_point_does_not_depend_on_its_neighbours():
    speeds = np.linspace(0, 12, 25)  # past the speed at which the blade gets elements of its own
    swept = beam(**NREL | {"speed": speeds}, mode=3).frequency
    assert [float(beam(**NREL | {"speed": speed}, mode=3).frequency) for speed in speeds[::6]] == list(swept[::6])


@pytest.mark.slow
def test_a_linear_taper_is_the_blade_model():
    shared = {"length": 0.3, "root_radius": 0.5, "material": "steel-4340", "mode": MODES, "speed": [0, 300, 3000]}
    stations = {"position": [0, 1], "width": [0.06, 0.018], "depth": [0.012, 0.012]}
    tapered = {"width": 0.06, "depth": 0.012, "area_taper": 0.7, "inertia_taper": 0.7}
    names = ["mass", "centrifugal_stress"]
    ours = beam(["flap_frequency", *names], stations=stations, **shared)
    theirs = sweep.evaluate("blade", outputs=["converged_frequency", *names], **tapered, **shared)
    for name, other in zip(ours, theirs, strict=True):
        assert (abs(ours[name] - theirs[other]) <= 1e-6 * theirs[other]).all(), name


def test_mass_inertia_force_and_margin():
    stations = UNIFORM["stations"] | {"mass_per_length": [3, 1]}
    inputs = {"length": 2, "root_radius": 1, "tip_mass": 0.5, "mass_factor": 2, "speed": [0, 3], "order": 2.5}
    found = sweep.evaluate("beam", stations=stations, **inputs)
    r = np.polynomial.Polynomial([0, 1])
    moments = [(2 * (4 - r) * r**n).integ(lbnd=1)(3) + 0.5 * 3**n for n in range(3)]
    assert_allclose([found.mass, found.root_force[1] / 9, found.polar_inertia], moments, rtol=1e-13)
    assert_allclose(found.resonance_margin, [np.inf, found.frequency[1] / (2.5 * 3 / (2 * np.pi)) - 1])


def test_the_nrel_5_mw_blade():
    """Two independent solutions agree on these figures."""
    found = beam(**NREL, mode=[1, 2, 3])
    assert_allclose(found.flap_frequency, [0.7293, 2.0085, 4.5727], atol=5e-5)
    assert_allclose(found.edge_frequency[:2], [1.0981, 4.0651], atol=5e-5)


def test_the_wedge_blade():
    found = beam([*FAMILIES, "slender", "slender_edgewise", "long_waves"], **WEDGE, mode=[1, 2, 3, 4, 5])
    assert [float(f"{value:.4g}") for value in found.flap_frequency.values[:3]] == [159.7, 586.7, 1418]
    assert round(float(found.edge_frequency[0])) == 723
    assert found.slender.values.tolist() == [1, 1, 1, 1, 0]
    assert found.slender_edgewise.values.tolist() == [1, 0, 0, 0, 0]
    assert found.long_waves.values.tolist() == [1, 1, 1, 0, 0]


def test_the_flags_vouch_for_five_percent_of_solid_models():
    """Each uniform blade is also turned on its side, where its edgewise modes at rest are the solid's."""
    with (REFERENCE / "solid.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["model"] == "blade" and "area_taper=0 " in row["inputs"]]
    flags = []
    for row in rows:
        given = dict(pair.split("=") for pair in row["inputs"].split())
        inputs = {key: float(given[key]) for key in ("length", "root_radius", "speed", "mode")}
        sides = [float(given["width"])] * 2, [float(given["depth"])] * 2
        views = [("flap_frequency", "slender", sides), ("edge_frequency", "slender_edgewise", sides[::-1])]
        for name, flag, (width, depth) in views[: 1 if inputs["speed"] else 2]:
            stations = {"position": [0, 1], "width": width, "depth": depth}
            found = beam([name, flag], stations=stations, material=given["material"], **inputs)
            flags.append(bool(found[flag]))
            assert flags[-1] == (abs(float(found[name]) / float(row["value"]) - 1) < 0.05), row
    assert set(flags) == {True, False}
