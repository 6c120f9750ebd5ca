"""Design problems from outside, whose answers two independent solutions agree on; the limits; the ready studies."""

import math
from importlib.resources import files

import numpy as np
import pytest

import sweep
from tests.models.rings_designs import label

RPM = math.pi / 30
RIM = {"inner_radius": "120 mm", "width": "30 mm", "speed": "30000 rpm"}
CORE = {"core": {"material": "steel-4340", "outer_radius": "50 mm"}}

pytestmark = pytest.mark.filterwarnings("ignore::sweep.SweepWarning")


def rings(parts, **inputs):
    return sweep.evaluate("rings", parts=parts, workers=1, **inputs)


def ready(name):
    return sweep.evaluate(files("sweep.configs") / f"{name}.toml", workers=1)


def assert_printed(result, scale, **figures):
    """To the last digit of each figure."""
    for name, figure in figures.items():
        assert f"{float(result[name]) / scale:.{len(figure.partition('.')[2])}f}" == figure, name


def test_a_deep_carbon_flywheel_delaminates():
    result = rings({"rim": {"material": "carbon-epoxy", "outer_radius": "240 mm"}}, **RIM)
    assert_printed(result, 1e6, rim_max_radial_stress="51.63", rim_max_hoop_stress="559.5")
    assert_printed(result, RPM, limit_speed="26407")
    assert (label(result, "limit_cause"), label(result, "limit_part")) == ("strength", "rim")


def test_glass_inside_carbon_does_not():
    glass = {"material": "glass-epoxy", "outer_radius": "180 mm"}
    carbon = {"material": "carbon-epoxy", "outer_radius": "240 mm", "interference": "0.3 mm"}
    result = rings({"glass": glass, "carbon": carbon}, **RIM)
    assert_printed(result, 1e6, glass_max_radial_stress="2.22", carbon_max_radial_stress="6.53")
    assert_printed(result, 1e6, glass_max_hoop_stress="320.9", carbon_max_hoop_stress="1080.3")
    assert_printed(result, 1e6, carbon_contact_pressure="55.54")


@pytest.mark.parametrize(
    ("heating", "magnet", "sleeve", "pressure"), [(0, "13.65", "243.3", "15.60"), ("80 °C", "85.64", "342.9", "23.07")]
)
def test_the_sleeve_of_a_motor(heating, magnet, sleeve, pressure):
    """The rotor of Johnson, Hanson and Severson, Normalized Analytical Model of Stresses in a … Rotor, 2021."""
    keys = ("outer_radius", "young", "poisson", "density", "expansion")
    rows = {
        "shaft": (0.005, 206e9, 0.3, 7870, 12e-6),
        "core": (0.0105, 185e9, 0.3, 7650, 12e-6),
        "magnet": (0.0125, 160e9, 0.24, 7450, 5e-6),
    }
    parts = {name: dict(zip(keys, row, strict=True)) for name, row in rows.items()}
    parts["sleeve"] = {"thickness": "1 mm", "interference": "24 µm", "young_hoop": 125e9, "young_axial": 8.8e9}
    parts["sleeve"] |= {"poisson": 0.28, "density": 1800, "expansion_hoop": -0.47e-6, "expansion_axial": 0.3e-6}
    result = rings(parts, width="1 mm", speed="100000 rpm", heating=heating)
    figures = {"magnet_max_hoop_stress": magnet, "sleeve_max_hoop_stress": sleeve, "sleeve_contact_pressure": pressure}
    assert_printed(result, 1e6, **figures)


def test_the_thinnest_sleeve():
    best = ready("sleeve").isel(speed=4)
    assert_printed(best, RPM, speed="100000")
    assert_printed(best, 1e-3, thinnest="0.1563", thinnest_sleeve_interference="0.1297")


def test_a_bladed_disc():
    """After Hearn, Mechanics of Materials 2, chapter 4."""
    disc = {"outer_radius": 0.3, "young": 206.8e9, "poisson": 0.3, "density": 7470, "yield_strength": 500e6}
    result = rings({"disc": disc}, inner_radius=0.05, width=0.04, rim_mass=200 * 0.153, rim_mass_radius=0.32)
    assert_printed(result, RPM, limit_speed="7433.8")
    heated = rings({"disc": disc | {"expansion": 12e-6, "outer_heating": 150}}, width=0.04, position=0)
    assert_printed(heated, 1e6, hoop_stress="124", radial_stress="124")


def test_hub_web_and_rim():
    radii, widths = (0.05, 0.08, 0.12, 0.22, 0.25, 0.27), (0.08, 0.08, 0.025, 0.018, 0.04, 0.04)
    metal, names = {"young": 190e9, "poisson": 0.3, "density": 8200}, ("hub", "neck", "web", "flare", "rim")
    parts = {
        name: metal | {"outer_radius": radii[k + 1], "width": widths[k], "outer_width": widths[k + 1]}
        for k, name in enumerate(names)
    }
    result = rings(parts, inner_radius=radii[0], speed="10000 rpm", outer_pressure="-120 MPa", position=0)
    result["greatest"] = max(result[f"{name}_max_radial_stress"] for name in names)
    assert_printed(result, 1, mass="58.35")
    assert_printed(result, 1e6, hoop_stress="493.8", greatest="459.0")
    assert not result.thin_disc


@pytest.mark.slow
def test_the_flywheel_and_the_turbine_disc_are_on_their_limits():
    flywheel, disc = ready("flywheel"), ready("turbine-disc")
    assert (flywheel.most.diff("inner_radius") > 0).all()
    np.testing.assert_allclose(flywheel.most, flywheel.most_stored_energy / flywheel.most_mass)
    np.testing.assert_allclose(disc.lightest_limit_speed, 1.1 * disc.speed, rtol=1e-5)
    assert (disc.lightest_burst_speed >= 1.25 * disc.speed).all() and (disc.lightest.diff("speed") > 0).all()


def test_the_stresses_end_where_a_fit_opens():
    parts = CORE | {"hub": {"material": "steel-4340", "thickness": "30 mm", "interference": "20 µm"}}
    at_rest = rings(parts, width="5 mm")
    assert (label(at_rest, "limit_cause"), label(at_rest, "limit_part")) == ("release", "hub")
    assert np.isnan(at_rest.burst_speed)
    spun = rings(parts, width="5 mm", speed=float(at_rest.release_speed) * np.array([0.5, 1, 1.001]))
    pressure = float(at_rest.hub_contact_pressure)
    np.testing.assert_allclose(spun.hub_contact_pressure, [0.75 * pressure, 0, np.nan], atol=1e-9 * pressure)
    assert np.isnan(spun.core_max_hoop_stress[2]) and np.isfinite(spun.stored_energy[2])


def test_a_fit_that_heat_has_opened_holds_no_speed():
    hub = {"material": "aluminium-7075-t6", "thickness": "30 mm", "interference": "20 µm"}
    result = rings(CORE | {"hub": hub}, width="5 mm", heating="100 K")
    assert result.release_speed == result.limit_speed == 0 and np.isnan(result.hub_max_hoop_stress)


def test_segments_hang_on_their_bond():
    """Their pull is ρω²(b³ − a³)/3a."""
    magnet = {"material": "magnet-sm2co17", "thickness": 0.005, "segmented": True, "bond_strength": "10 MPa"}
    result = rings(CORE | {"magnet": magnet}, width="5 mm")
    assert float(result.limit_speed) == pytest.approx(math.sqrt(1e7 * 0.15 / (8500 * (0.055**3 - 0.05**3))), rel=1e-9)
    assert (label(result, "limit_cause"), label(result, "limit_part")) == ("bond", "magnet")
    assert result.release_speed == math.inf


def test_thin_disc_goes_by_the_greatest_width():
    rim = {"material": "steel-4340", "outer_radius": 0.2, "outer_width": [0.03, 0.031]}
    assert rings(CORE | {"rim": rim}, width=0.01).thin_disc.values.tolist() == [True, False]


def test_an_axis_of_materials_may_mix_the_kinds():
    names, given = ["steel-s355", "carbon-epoxy", "magnet-ndfeb"], {"width": 1, "long": True, "heating": 20}
    together = rings(CORE | {"ring": {"material": names, "thickness": 0.01}}, speed=900, **given)
    for index, name in enumerate(names):
        alone = rings(CORE | {"ring": {"material": name, "thickness": 0.01}}, speed=900, **given)
        for output in ("ring_utilisation", "ring_max_hoop_stress", "limit_speed"):
            assert together[output][index] == alone[output] != 0


def test_of_two_parts_that_yield_at_their_shared_face_the_outer_is_named():
    hub = {"material": "steel-4340", "outer_radius": 0.15, "width": 0.08}
    rim = {"material": "steel-4340", "outer_radius": 0.3, "outer_width": 0.08}
    waist = {"hub_outer_width": "waist", "rim_width": "waist"}
    result = rings({"hub": hub, "rim": rim}, waist=[f"{1 + k / 10} mm" for k in range(20)], formulas=waist, speed=100)
    np.testing.assert_allclose(result.hub_utilisation, result.rim_utilisation, rtol=1e-9)
    assert (result.limit_part == 1).all()
