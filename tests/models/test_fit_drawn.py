"""The fit as it is drawn: classes against ISO 286; roughness and heating against the interference left."""

import csv
from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import sweep
from tests.models.support import REFERENCE

pytestmark = pytest.mark.filterwarnings("error::sweep.SweepWarning")
LIMITS = ["min_diametral_interference", "max_diametral_interference"]
GRIP = ["contact_pressure", "torque_capacity", "axial_capacity", "holds", "release_speed"]
STRESSES = ["shaft_mises_stress", "hub_mises_stress", "elastic"]
PARTS = {"inner_radius": 0.015, "fit_radius": 0.025, "outer_radius": 0.0475, "material": "steel-s355"}
RUNNING = PARTS | {"speed": [0.0, 1500.0, 3000.0], "friction": 0.15, "length": 0.05}
BRASS = {"brass": {"young": 1e11, "poisson": 0.34, "density": 8500, "yield_strength": 2e8}}


def fit(outputs=None, materials=None, **inputs):
    return sweep.evaluate(sweep.Study("fit", inputs, outputs=outputs, materials=materials), workers=1)


def test_every_class_at_both_ends_of_every_range():
    with (REFERENCE / "iso286.csv").open(encoding="utf-8") as file:
        rows = [{key: float(cell or "nan") for key, cell in row.items()} for row in csv.DictReader(file)]
    classes = list(product((6, 7, 8), "kmnprstux", (5, 6, 7, 8)))
    sizes = [(row, size) for row in rows for size in (row["over_mm"] + 0.001, row["to_mm"])]
    expected = np.empty((2, len(classes), len(sizes)))
    for (i, (hole, letter, grade)), (j, (row, _)) in product(enumerate(classes), enumerate(sizes)):
        deviation = 0 if (letter, grade) == ("k", 8) else row[letter]
        expected[:, i, j] = deviation - row[f"IT{hole}"], deviation + row[f"IT{grade}"]
    names = ["H{}/{}{}".format(*each) for each in classes]
    ours = fit(LIMITS, fit_class=names, fit_radius=[f"{size / 2} mm" for _, size in sizes])
    assert_allclose(ours.to_dataarray() * 1e6, expected, atol=1e-9)
    assert "ISO 286 has no such fit" in ours.attrs["undefined"]


@pytest.mark.parametrize(
    "size",
    [
        {"fit_radius": "2.5 cm"},
        {"fit_radius": f"{25 / 25.4} in"},
        {"fit_radius": np.nextafter(0.025, 1)},
        {"fit_diameter": "50 mm"},
        {"fit_diameter": "1.968503937 in"},
    ],
)
def test_fifty_millimetres_however_it_is_written(size):
    assert_allclose(fit(LIMITS, fit_class="H7/s6", **size).to_dataarray(), [18e-6, 59e-6])


def test_a_hollow_shaft_in_h7_s6_at_rest():
    ours = fit(["contact_pressure", "shaft_mises_stress"], fit_class="H7/s6", **PARTS)
    at_bore = 2 * 50**2 / (50**2 - 30**2)  # Lamé's hoop stress for a unit pressure outside
    assert_allclose([ours["contact_pressure"], ours["shaft_mises_stress"] / at_bore], [19.43e6, 63.68e6], rtol=2e-4)


def test_beyond_the_standard_is_undefined():
    assert_array_equal(np.isnan(fit(LIMITS, fit_class="H7/s6", fit_radius=[0.25, 0.2501])[LIMITS[0]]), [False, True])


@pytest.mark.parametrize("band", [{"fit_class": "H7/u6"}, dict(zip(LIMITS, (45e-6, 86e-6), strict=True))])
def test_grip_is_the_loosest_fits_and_stress_the_tightests(band):
    ours = fit(GRIP + STRESSES, **band, **RUNNING)
    for outputs, interference in ((GRIP, 45e-6), (STRESSES, 86e-6)):
        exact = fit(outputs, diametral_interference=interference, **RUNNING)
        assert_allclose(ours[outputs].to_dataarray(), exact.to_dataarray(), rtol=1e-12)


@pytest.mark.parametrize("name", ["interference", "diametral_interference", *LIMITS])
def test_a_class_with_an_interference_is_refused(name):
    with pytest.raises(sweep.InputError, match="leave one out"):
        fit(fit_class="H7/s6", **PARTS, **{name: 2e-5})


def test_roughness_and_heating_act_as_the_interference_that_they_leave():
    design = RUNNING | {"hub_material": "aluminium-7075-t6"}
    surfaces = {"shaft_roughness": "4 µm", "hub_roughness": "6 µm", "shaft_heating": "54 °F", "hub_heating": "40 °C"}
    ours = fit(GRIP + STRESSES, diametral_interference="80 µm", **surfaces, **design)
    left = 80e-6 - 0.4 * 10e-6 + 0.05 * (12e-6 * 30 - 23.6e-6 * 40)
    assert_allclose(ours.to_dataarray(), fit(GRIP + STRESSES, diametral_interference=left, **design).to_dataarray())


def test_a_fit_that_yields_on_assembly_is_not_elastic_when_heat_has_eased_it():
    ours = fit(STRESSES, diametral_interference="120 µm", hub_heating="100 K", **PARTS)
    assert max(ours["shaft_mises_stress"], ours["hub_mises_stress"]) < 355e6
    assert not ours["elastic"]


def test_at_the_assembly_heating_the_clearance_is_left():
    design = PARTS | {"hub_material": "aluminium-7075-t6", "fit_class": "H7/s6", "hub_roughness": "6 µm"}
    for given, clearance in (({}, 50e-6), ({"assembly_clearance": "20 µm"}, 20e-6)):
        heating = fit(["assembly_heating"], **given, **design)["assembly_heating"]
        assert float(heating) * 23.6e-6 * 0.05 - 59e-6 == pytest.approx(clearance)
    magnet = fit(["assembly_heating"], **design | {"hub_material": "magnet-ndfeb"})
    assert "does not grow when it is heated" in magnet.attrs["undefined"]


@pytest.mark.parametrize(("part", "heating"), [("material", "shaft_heating"), ("hub_material", "hub_heating")])
def test_only_a_heated_part_needs_its_expansion(part, heating):
    design = PARTS | {part: "brass", "interference": 1e-5}
    cold = fit(materials=BRASS, **design)
    assert "contact_pressure" in cold
    assert "assembly_heating" not in cold
    with pytest.raises(sweep.InputError, match="'brass' has no 'expansion'"):
        fit(materials=BRASS, **design, **{heating: "50 K"})
