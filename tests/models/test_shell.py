"""The shell against references, against its own matrices in many digits, and against the limits of other theories."""

import csv

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import sweep
from sweep import InputError
from tests.models import shell_oracle as oracle
from tests.models.support import REFERENCE, at_points, reference

pytestmark = pytest.mark.filterwarnings("ignore:.*a bare number is SI")

AT_REST = ("frequency_1", "frequency_2", "frequency_3")
WAVES = ("forward_frequency", "backward_frequency", "forward_frequency_ground", "backward_frequency_ground")
LOWEST = ("lowest_frequency", "m", "n")
E, NU, RHO = 210e9, 0.3, 7850.0
STEEL = {"young": E, "poisson": NU, "density": RHO}
TUBE = {"radius": 0.1, "length": 2.0, "liner_thickness": 5e-3, **STEEL}
RANGES = {
    "wide": {},
    "very long": {"lengths": (1e3, 1e7), "walls": (1e-8, 0.3), "most_n": 3},
    "very short": {"lengths": (1e-4, 0.1), "walls": (1e-8, 0.3), "most_n": 3000},
}


def shell(outputs, **inputs):
    return at_points("shell", outputs, **inputs)


def without(design, *names):
    return {key: value for key, value in design.items() if key not in names}


def still(design):
    return without(design, "speed", "mode_m", "mode_n")


def test_reference_rows():
    inputs, expected = reference("shell")
    for name, values in shell(expected, **inputs).items():
        assert_allclose(values, expected[name], rtol=1e-7, err_msg=name)


def test_solid_models_and_elasticity():
    with (REFERENCE / "published.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["model"] == "shell"]
    assert len(rows) == 13
    for row in rows:
        inputs = {key: float(value) for key, value in (pair.split("=") for pair in row["inputs"].split())}
        ours = shell([row["output"]], **inputs)[row["output"]]
        assert ours == pytest.approx(float(row["value"]), rel=float(row["tolerance"])), row


@pytest.mark.parametrize("ranges", RANGES)
def test_roots_at_rest_and_whirl_in_many_digits(ranges):
    designs = oracle.designs(1, 40, **RANGES[ranges])
    ours = shell([*AT_REST, "whirl_speed"], **without(designs, "speed"))
    exact = [[*oracle.at_rest(design), oracle.whirl(design)] for design in oracle.each(designs)]
    assert_allclose(np.transpose(list(ours.values())), exact, rtol=1e-12)


@pytest.mark.parametrize("ranges", RANGES)
def test_travelling_waves_in_many_digits(ranges):
    designs = oracle.designs(2, 15, **RANGES[ranges])
    exact = np.array([oracle.spinning(design) for design in oracle.each(designs)])
    miss = abs(np.transpose(list(shell(WAVES, **designs).values())) - exact)
    assert (miss <= 1e-10 * abs(exact) + 1e-15 * designs["speed"][:, None]).all()


@pytest.mark.parametrize("offset", [0.0, 1e-12, 1e-8, 1e-4])
def test_coinciding_roots_keep_their_digits(offset):
    """With ν = 0 and n = 0 the three motions are uncoupled, and two frequencies cross at each of these lengths."""
    for k in (1.0, np.sqrt(2)):
        design = TUBE | {"poisson": 0.0, "liner_thickness": 1e-8, "length": np.pi * 0.1 / k * (1 + offset)}
        design |= {"mode_m": 1, "mode_n": 0}
        assert_allclose(list(shell(AT_REST, **design).values()), oracle.at_rest(design), rtol=1e-13)
        spinning = design | {"speed": 1e-3}
        assert_allclose(list(shell(WAVES, **spinning).values()), oracle.spinning(spinning), rtol=1e-7)


@pytest.mark.parametrize("ranges", RANGES)
def test_every_wave_is_found_and_is_the_lowest(ranges):
    """By Weyl's inequality it lies between those of uncoupled motions with n ± 1 waves and the frequency at rest."""
    designs = oracle.designs(11, 20000, **RANGES[ranges])
    found, turns = shell([*WAVES, "frequency_1"], **designs), designs["speed"] / (2 * np.pi)
    for name, sign in (("forward_frequency_ground", -1), ("backward_frequency_ground", 1)):
        halves = (sign * designs["mode_n"] + np.array([[1], [-1]])) * turns
        total = abs(halves) + np.hypot(halves, found["frequency_1"])
        least, most = np.where(halves > 0, found["frequency_1"] ** 2 / total, total)
        assert ((least * (1 - 1e-8) <= found[name]) & (found[name] <= most * (1 + 1e-8))).all(), name


def test_forward_wave_passes_through_zero_at_the_whirl_speed():
    designs = still(oracle.designs(3, 300, lengths=(5, 1e3), walls=(1e-3, 0.1)))
    whirl = shell(["whirl_speed"], **designs)["whirl_speed"]
    assert_allclose(shell(WAVES, speed=whirl, **designs)["forward_frequency_ground"], whirl / (2 * np.pi), rtol=1e-10)
    for factor in (0.5, 0.999, 1.001, 2.0, 100.0):
        waves = shell(WAVES, speed=factor * whirl, **designs)
        assert (np.sign(waves["forward_frequency"]) == np.sign(1 - factor)).all()
        assert (waves["backward_frequency"] > 0).all()


def test_waves_coincide_at_rest_and_without_waves_around():
    designs = oracle.designs(4, 500)
    rest = shell([*WAVES, "frequency_1"], **designs | {"speed": 0.0})
    round_ = shell(WAVES, **designs | {"mode_n": 0})
    for name in WAVES:
        assert_allclose(rest[name], rest["frequency_1"], rtol=1e-14)
        assert_allclose(round_[name], round_["forward_frequency"], rtol=1e-9)


def test_a_long_tube_is_a_beam():
    length, thickness = np.array([1e2, 1e4, 1e6]), 1e-5
    beam = (np.pi / length) ** 2 * 0.1 * np.sqrt(E / (2 * RHO))
    ours = shell(["frequency_1", "whirl_speed"], **TUBE | {"length": length, "liner_thickness": thickness})
    assert_allclose([2 * np.pi * ours["frequency_1"], ours["whirl_speed"]], [beam, beam], rtol=3e-5)


@pytest.mark.parametrize("n", [2, 3, 10])
def test_a_long_tube_is_bryans_spinning_ring(n):
    speed, thickness = np.array([0.0, 10.0, 100.0]), 1e-4
    ring = E * thickness**2 / (12 * RHO * (1 - NU**2) * 0.1**4) * n**2 * (n**2 - 1) ** 2 / (n**2 + 1)
    mean, split = np.sqrt(ring + (speed * n * (n**2 - 1) / (n**2 + 1)) ** 2), 2 * n * speed / (n**2 + 1)
    ours = shell(WAVES, **TUBE | {"length": 1e4, "liner_thickness": thickness, "mode_n": n, "speed": speed})
    expected = [mean - split, mean + split, mean - split + n * speed, mean + split - n * speed]
    assert_allclose(2 * np.pi * np.array(list(ours.values())), expected, rtol=1e-4)


def assert_lowest(designs):
    ours = shell(LOWEST, **designs)
    for design, frequency, m, n in zip(oracle.each(designs), *ours.values(), strict=True):
        spectrum = oracle.spectrum(design, int(m) + 5, int(2 * n) + 10)
        assert frequency == pytest.approx(spectrum.min(), rel=1e-9)
        assert frequency == pytest.approx(spectrum[int(m) - 1, int(n) - 1], rel=1e-9)
    return ours


def test_lowest_mode_against_every_mode():
    assert_lowest(still(oracle.designs(5, 300, lengths=(0.05, 300), walls=(1e-3, 0.3))))


def test_lowest_mode_has_no_cap_on_n():
    assert assert_lowest(still(oracle.designs(6, 12, lengths=(0.01, 0.3), walls=(1e-7, 1e-5))))["n"].max() > 1000


def test_lowest_mode_may_have_several_half_waves():
    """A wrap with a negative Poisson's ratio couples stretching with bending strongly enough."""
    wrap = dict(zip(oracle.WRAP, (46.2e9, 330e9, 0.34e9, -0.364, 1530.0), strict=True))
    wall = {"liner_thickness": 0.0198, "wrap_thickness": 0.00622, "young": 134e9, "poisson": 0.209, "density": 4870.0}
    designs = {key: np.full(40, value) for key, value in (wrap | wall | {"radius": 1.6}).items()}
    assert set(assert_lowest(designs | {"length": np.linspace(10, 100, 40)})["m"]) >= {1, 2}


def test_lowest_mode_on_both_sides_of_each_switch():
    tube, length = without(TUBE, "length") | {"liner_thickness": 2e-4}, np.geomspace(0.02, 20, 5000)
    every = sweep.evaluate("shell", outputs=["frequency_1"], length=length, mode_n=np.arange(1, 40), **tube)
    ours = shell(LOWEST, length=length, **tube)
    assert_allclose(ours["lowest_frequency"], every["frequency_1"].min("mode_n"), rtol=1e-13)
    assert_array_equal(ours["n"], every["frequency_1"].idxmin("mode_n"))


def test_one_dimensional_modes():
    m = np.array([1, 3, 5])
    names = ["torsion_frequency", "axial_frequency", "axial_frequency_fixed", "ring_frequency"]
    ours, plate = shell(names, mode_m=m, **TUBE), np.sqrt(E / (RHO * (1 - NU**2)))
    twist = np.sqrt(E / (2 * RHO * (1 + NU)) * (1 + 3 * 0.05**2 / 16))
    assert_allclose(ours["torsion_frequency"], m * twist / 4, rtol=1e-13)
    assert_allclose(ours["axial_frequency"], m * plate / 4, rtol=1e-13)
    assert_allclose(ours["axial_frequency_fixed"], (2 * m - 1) * plate / 8, rtol=1e-13)
    assert_allclose(ours["ring_frequency"], plate / (0.2 * np.pi), rtol=1e-13)


def test_torsion_is_a_root_for_n_0():
    ours = shell([*AT_REST, "torsion_frequency"], **without(oracle.designs(7, 300), "speed") | {"mode_n": 0})
    assert np.min([abs(ours[name] / ours["torsion_frequency"] - 1) for name in AT_REST], axis=0).max() < 1e-12


def test_hoop_stresses_carry_the_centrifugal_load():
    d = without(oracle.designs(8, 60), "mode_m", "mode_n", "length")
    ours = shell(["liner_stress", "wrap_stress", "hoop_strain", "hoop_strain_restrained"], **d)
    rim = (d["speed"] * d["radius"]) ** 2
    force = ours["liner_stress"] * d["liner_thickness"] + ours["wrap_stress"] * d["wrap_thickness"]
    assert_allclose(force, rim * (d["density"] * d["liner_thickness"] + d["wrap_density"] * d["wrap_thickness"]))
    membrane = np.array([oracle.laminate(design)[:2, :2] for design in oracle.each(d)])
    assert_allclose(ours["hoop_strain"], rim * np.linalg.inv(membrane)[:, 1, 1], rtol=1e-12)
    assert_allclose(ours["hoop_strain_restrained"], rim / membrane[:, 1, 1], rtol=1e-12)


def everything(**inputs):
    return {name: float(value) for name, value in sweep.evaluate("shell", workers=1, **inputs).data_vars.items()}


WRAPPED = {"length": 0.5, "liner_thickness": 1e-3, "wrap_thickness": 1.5e-3, "speed": 2000.0, "mode_n": 2}
WRAPPED |= {"material": "aluminium-7075-t6", "wrap_material": "glass-epoxy"}


def test_two_layers_of_one_material_are_one_layer():
    common = {"radius": 0.1, "length": 0.7, "speed": 900.0, "mode_n": 2, "material": "steel-4340"}
    one = everything(liner_thickness=3e-3, **common)
    two = everything(liner_thickness=1e-3, wrap_thickness=2e-3, wrap_material="steel-4340", **common)
    assert one["liner_stress"] == pytest.approx(7850 * 90**2)
    assert one["mass"] == pytest.approx(2 * np.pi * 0.1 * 3e-3 * 0.7 * 7850)
    assert two == pytest.approx(one | {"neutral_offset": 0.5e-3, "wrap_stress": one["liner_stress"]}, rel=1e-12)


def test_a_wrap_of_no_thickness_needs_no_properties_and_has_no_effect():
    bare = everything(speed=300.0, **TUBE)
    assert bare["wrap_stress"] == 0
    assert everything(speed=300.0, wrap_thickness=0, **TUBE) == bare
    assert everything(speed=300.0, wrap_thickness=0, wrap_material="carbon-epoxy", **TUBE) == bare
    film = everything(speed=300.0, wrap_thickness="1e-15 m", wrap_material="carbon-epoxy", **TUBE)
    assert without(film, "wrap_stress") == pytest.approx(without(bare, "wrap_stress"), rel=1e-10)
    with pytest.raises(InputError, match="wrap_"):
        shell(["frequency_1"], wrap_thickness=[0, 1e-3], **TUBE)


def test_inner_radius_in_place_of_radius():
    inner = everything(inner_radius=0.069, **WRAPPED)
    assert inner["radius"] == pytest.approx(0.07 + inner["neutral_offset"], rel=1e-14)
    assert inner["mass"] == pytest.approx(np.pi * 0.5 * (2810 * (0.07**2 - 0.069**2) + 1800 * (0.0715**2 - 0.07**2)))
    neutral = everything(radius=inner.pop("radius"), **WRAPPED)
    assert neutral == pytest.approx(inner | {"inner_radius": 0.069}, rel=1e-12)
    with pytest.raises(InputError, match="leave one out"):
        everything(radius=0.07, inner_radius=0.069, **WRAPPED)


@pytest.mark.parametrize("scale", [1e-3, 37.0])
def test_change_of_scale(scale):
    designs, names = oracle.designs(9, 300), [*AT_REST, *WAVES[2:], "whirl_speed", "lowest_frequency"]
    lengths = {key: scale * designs[key] for key in ("radius", "length", "liner_thickness", "wrap_thickness")}
    designs["speed"] = np.minimum(designs["speed"], 100 * shell(["whirl_speed"], **still(designs))["whirl_speed"])
    first = shell([*names, "n", "hoop_strain"], **designs)
    second = shell(first, **designs | lengths | {"speed": designs["speed"] / scale})
    for name, values in second.items():
        assert_allclose(values * (scale if name in names else 1), first[name], rtol=1e-9, err_msg=name)


def test_a_point_does_not_depend_on_its_neighbours():
    designs = oracle.designs(10, 600)
    together = shell([*AT_REST, *WAVES, *LOWEST], **designs)
    apart = shell(together, **{key: values[::-7] for key, values in designs.items()})
    for name, values in apart.items():
        assert_array_equal(values, together[name][::-7], err_msg=name)


@pytest.mark.parametrize(
    ("change", "lost", "cause"),
    [
        ({"liner_thickness": 0.21}, [*AT_REST, *WAVES, *LOWEST, "whirl_speed", "mass", "hoop_strain"], "no bore"),
        (
            dict(zip(oracle.WRAP, (1e9, 1e11, 1e9, 0.3, 1600.0), strict=True), wrap_thickness=1e-3),
            [*AT_REST, *WAVES, *LOWEST, "whirl_speed", "hoop_strain"],
            "no material has such a wrap",
        ),
        ({"length": "1e-9 m"}, LOWEST, "over a million modes"),
        ({"speed": 1e200}, WAVES, "too far beyond"),
    ],
)
def test_no_answer_is_nan_with_its_cause(change, lost, cause):
    result = sweep.evaluate("shell", outputs=list(lost), **TUBE | change)
    assert np.isnan(result.to_dataarray()).all()
    assert cause in result.attrs["undefined"]


def test_flags_mark_what_shell_theory_cannot_describe():
    assert_array_equal(shell(["thin_wall"], **TUBE | {"liner_thickness": [0.01, 0.0101]})["thin_wall"], [1, 0])
    assert_array_equal(shell(["long_waves"], mode_n=[6, 7], **TUBE)["long_waves"], [1, 0])
