"""The rotor against closed forms, and against the shell and the disc that it is made of."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import sweep
from tests.models.support import at_points

E, NU, RHO, YIELD = 210e9, 0.3, 7850.0, 355e6
GROWTHS = ("shell_growth", "disc_growth", "bore_growth", "spigot_growth")
LENGTHS = {
    "inner_radius": 0.07,
    "length": 0.4,
    "liner_thickness": 1e-3,
    "wrap_thickness": 2e-3,
    "bore_radius": 0.015,
    "disc_inner_thickness": 0.01,
    "disc_outer_thickness": 4e-3,
}
MATERIALS = {"material": "aluminium-7075-t6", "wrap_material": "carbon-epoxy", "disc_material": "titanium-6al-4v"}
BARE = {"radius": 0.2, "liner_thickness": 0.01, "disc_inner_thickness": 0.02, "material": "steel-s355"}


def evaluate(model, **inputs):
    return {name: float(value) for name, value in sweep.evaluate(model, workers=1, **inputs).data_vars.items()}


def test_a_steel_shell_grows_6_15_times_as_much_as_a_solid_disc():
    ours = evaluate("rotor", bore_radius=0, speed=500.0, **BARE)
    ratio = ours["shell_growth"] / ours["disc_growth"]
    assert ratio == pytest.approx(6.15, rel=0.003)
    assert ratio == pytest.approx(4 / (1 - NU) / 0.975**3, rel=1e-12)
    assert ours["growth_mismatch"] == pytest.approx(1 / ratio - 1, rel=1e-12)
    assert ours["bore_growth"] == ours["spigot_growth"] == 0


def test_bare_rotor_with_flat_discs_in_closed_form():
    a, b, c, length, speed = 0.03, 0.195, 0.205, 0.6, 500.0
    load = RHO * speed**2
    inertia = np.pi / 2 * RHO * (length * (c**4 - b**4) + 0.04 * (b**4 - a**4))
    at_bore, at_rim = (load * ((3 + NU) * far**2 + (1 - NU) * near**2) / 4 for near, far in ((a, b), (b, a)))
    expected = {
        "shell_growth": load * 0.2**3 / E,
        "spigot_growth": load * a**3 / E,
        "bore_growth": a * at_bore / E,
        "disc_growth": b * at_rim / E,
        "mass": np.pi * RHO * (length * (c**2 - b**2) + 0.04 * (b**2 - a**2)),
        "polar_inertia": inertia,
        "stored_energy": inertia * speed**2 / 2,
        "free_limit_speed": np.sqrt(YIELD / RHO) / 0.2,
    }
    ours = evaluate("rotor", outputs=list(expected), bore_radius=a, length=length, speed=speed, **BARE)
    assert ours == pytest.approx(expected, rel=1e-11)


def test_it_agrees_with_its_parts():
    ours = evaluate("rotor", speed=3000.0, **LENGTHS, **MATERIALS)
    names = ("inner_radius", "length", "liner_thickness", "wrap_thickness", "material", "wrap_material")
    shared = ["radius", "whirl_speed", "liner_stress", "wrap_stress"]
    wanted = [*shared, "hoop_strain", "mass", "polar_inertia"]
    shell = evaluate("shell", outputs=wanted, speed=3000.0, **{name: (LENGTHS | MATERIALS)[name] for name in names})
    shape = {"inner_radius": 0.015, "outer_radius": 0.07, "inner_thickness": 0.01, "outer_thickness": 4e-3}
    wanted = ["inner_displacement", "outer_displacement", "mass", "polar_inertia"]
    disc = evaluate("disc", outputs=wanted, speed=3000.0, material="titanium-6al-4v", **shape)
    expected = {name: shell[name] for name in shared} | {
        "shell_growth": shell["hoop_strain"] * shell["radius"],
        "disc_growth": disc["outer_displacement"],
        "bore_growth": disc["inner_displacement"],
        "spigot_growth": 4430 * 3000.0**2 * 0.015**3 / 113.8e9,
        "mass": shell["mass"] + 2 * disc["mass"],
        "polar_inertia": shell["polar_inertia"] + 2 * disc["polar_inertia"],
    }
    assert {name: ours[name] for name in expected} == pytest.approx(expected, rel=1e-12)


@pytest.mark.filterwarnings("ignore:.*no output uses")
def test_at_the_limit_speed_its_cause_alone_is_at_its_limit():
    random = np.random.default_rng(1)
    strengths = {
        name: random.uniform(1e8, 1e9, 400) for name in ("yield_strength", "wrap_strength", "disc_yield_strength")
    }
    strengths["bond_strength"] = random.uniform(1e6, 1e8, 400)
    design = LENGTHS | MATERIALS | strengths | {"length": random.uniform(0.2, 0.8, 400)}
    limit = at_points("rotor", ["limit_speed", "limit_cause", "whirl_speed"], **design)
    names = ["liner_mises_stress", "wrap_stress", "disc_stress", "bond_stress"]
    stresses = at_points("rotor", names, speed=limit["limit_speed"], **design)
    used = np.array(
        [limit["limit_speed"] / limit["whirl_speed"], *map(np.divide, stresses.values(), strengths.values())]
    )
    assert_allclose(used.max(axis=0), 1, rtol=1e-12)
    assert_array_equal(limit["limit_cause"], used.argmax(axis=0))
    assert set(limit["limit_cause"]) == {0, 1, 2, 3, 4}
    labelled = sweep.evaluate("rotor", outputs=["limit_cause"], **LENGTHS, **MATERIALS)
    assert labelled["limit_cause"].attrs["flag_meanings"] == "whirl liner wrap disc bond"


def test_the_free_limit_is_the_least_of_the_parts_own():
    strengths = {"yield_strength": [1e7, 1e9, 1e9, 9e9], "wrap_strength": [1e9, 1e7, 1e9, 9e9]}
    design = LENGTHS | MATERIALS | strengths | {"disc_yield_strength": [1e9, 1e9, 1e7, 9e9]}
    ours = at_points("rotor", ["free_limit_speed", "whirl_speed", "liner_stress", "wrap_stress"], speed=1.0, **design)
    shape = {"inner_radius": 0.015, "outer_radius": 0.07, "inner_thickness": 0.01, "outer_thickness": 4e-3}
    disc = at_points("disc", ["yield_speed"], material="titanium-6al-4v", yield_strength=1e7, **shape)["yield_speed"]
    expected = [np.sqrt(1e7 / ours["liner_stress"]), np.sqrt(1e7 / ours["wrap_stress"]), disc, ours["whirl_speed"]]
    assert_allclose(ours["free_limit_speed"], expected, rtol=1e-12)


def test_an_absent_wrap_sets_no_limit():
    design = LENGTHS | MATERIALS | {"wrap_thickness": [0, 1e-3], "wrap_strength": 1e6}
    assert_array_equal(at_points("rotor", ["limit_cause"], **design)["limit_cause"], [1, 2])


def test_the_mismatch_holds_at_rest():
    result = sweep.evaluate("rotor", outputs=["growth_mismatch", *GROWTHS], speed=[0, 2000], **LENGTHS, **MATERIALS)
    assert all(result[name][0] == 0 for name in GROWTHS)
    assert_allclose(result["growth_mismatch"], result["disc_growth"][1] / result["shell_growth"][1] - 1, rtol=1e-12)


def test_change_of_scale():
    powers = dict.fromkeys(GROWTHS, 1) | {"mass": 3, "polar_inertia": 5, "stored_energy": 3, "limit_speed": -1}
    powers |= {"growth_mismatch": 0, "limit_cause": 0}
    first, second = (
        evaluate("rotor", outputs=list(powers), speed=3000 / s, **{k: s * v for k, v in LENGTHS.items()}, **MATERIALS)
        for s in (1.0, 7.0)
    )
    assert second == pytest.approx({name: first[name] * 7.0**power for name, power in powers.items()}, rel=1e-11)


def test_a_bore_wider_than_the_shell_is_nan_with_its_cause():
    outputs = ["growth_mismatch", "mass", "limit_speed", "limit_cause"]
    result = sweep.evaluate("rotor", outputs=outputs, **LENGTHS | {"bore_radius": [0.015, 0.07, 0.08]}, **MATERIALS)
    assert_array_equal(np.isnan(result.to_dataarray()), [[False, True, True]] * 4)
    assert "2 points: the bore is not smaller" in result.attrs["undefined"]
