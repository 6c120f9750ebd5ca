import pytest

from sweep import Study, SweepWarning
from tests.study.support import BLADE, DRUM, drum, refusal, values

pytestmark = pytest.mark.filterwarnings("error::sweep.SweepWarning")
HOT = {"base": "titanium-6al-4v", "temperatures": ["20 °C", "400 °C"], "young_factors": [1, "80 %"]}


def test_names_in_any_spelling():
    found = values(drum(material=["Aluminum 7075 T6", "STEEL_4340"]))
    assert (found["material"], found["young"]) == (["aluminium-7075-t6", "steel-4340"], [71.7e9, 205e9])
    assert "did you mean 'steel-4340'" in refusal(drum, material="steel-4430")
    assert "'aluminium-7075-t6' or 'aluminium-2024-t3'" in refusal(drum, material="aluminum")
    assert "twice" in refusal(drum, material=["steel-4340", "Steel 4340"])


def test_a_given_value_wins_over_the_materials():
    found = values(drum(material=["steel-4340", "inconel-718"], young="100 GPa"))
    assert (found["young"], found["density"]) == (100e9, [7850, 8221])


def test_own_materials_with_and_without_a_base():
    own = {
        "soft": {"base": "steel-4340", "young": "100 GPa"},
        "softer": {"base": "soft", "density": "7 g/cm3"},
        "brass": {"young": "15 Msi", "poisson": 0.34, "density": 8500},
    }
    found = values(Study("drum", DRUM | {"material": list(own)}, materials=own, outputs=["critical_speed"]))
    assert found["young"] == pytest.approx([100e9, 100e9, 103.42136e9])
    assert (found["density"], found["poisson"]) == ([7850, 7000, 8500], [0.29, 0.29, 0.34])
    message = refusal(Study, "drum", DRUM | {"material": "brass"}, materials=own, outputs=["elastic"])
    assert "'brass' has no 'yield_strength'" in message
    assert values(drum())["young"] == 205e9  # the built-in table is untouched


def test_a_changed_metal_is_changed_as_a_wrap_too():
    shell = {"length": 1, "radius": 0.2, "liner_thickness": 0.002, "wrap_thickness": 0.001, "material": "steel-4340"}
    own = {"soft": {"base": "steel-s355", "young": "130 GPa"}}
    found = values(Study("shell", shell | {"wrap_material": "soft"}, materials=own))
    assert (found["wrap_young_hoop"], found["wrap_shear"]) == (130e9, pytest.approx(50e9))


def test_a_lamina_is_not_taken_for_a_metal():
    assert "'carbon-epoxy' has no 'young'" in refusal(drum, ["xi"], material="carbon-epoxy")


@pytest.mark.parametrize(
    ("entries", "words"),
    [
        ({"yung": 1}, "did you mean 'young'"),
        ({"base": "steel-434"}, "did you mean 'steel-4340'"),
        ({"base": "own"}, "unknown material"),
        ({"poisson": 0.7}, "poisson: must be"),
        ({"young": "5 mm"}, "young: 'mm' is a length"),
        ({"young": [1, 2]}, "not a number"),
        (HOT | {"temperatures": "20 °C"}, "expected a list"),
        (HOT | {"young_factors": [1]}, "same length"),
        (HOT | {"temperatures": ["400 °C", "20 °C"]}, "must rise"),
        (HOT | {"temperatures": list(range(300, 340))}, "32"),
    ],
)
def test_a_bad_material_is_refused(entries, words):
    message = refusal(Study, "drum", DRUM, materials={"own": entries})
    assert message.startswith("materials.own: ")
    assert words in message


def test_temperature_tables():
    def blade(temperature, material="hot"):
        return Study("blade", BLADE | {"material": material, "temperature": temperature}, materials={"hot": HOT})

    found = values(blade(["20 °C", "400 °C"]))
    assert (found["temperatures"][:2], found["young_factors"][:2]) == ([293.15, 673.15], [1, 0.8])
    assert "20 °C to 400 °C" in refusal(blade, "500 °C")
    assert "'titanium-6al-4v' has no" in refusal(blade, "100 °C", ["hot", "titanium-6al-4v"])
    with pytest.warns(SweepWarning, match="beyond the material's table"):
        blade("500 °C", ["hot", "steel-4340"])
    assert values(blade("68 °F"))["temperature"] == 293.15  # the table's very first entry


@pytest.mark.parametrize("name", ["Steel-4340", "steel_4340", "STEEL 4340"])
def test_an_own_material_replaces_the_built_in_one_in_any_spelling(name):
    own = {name: {"base": "steel-4340", "yield_strength": "470 MPa"}}
    assert values(Study("drum", DRUM, materials=own))["yield_strength"] == 470e6


@pytest.mark.parametrize(
    ("typed", "taken"),
    [("strength", "yield_strength"), ("tensile_strength", "yield_strength"), ("young_hoop", "young")],
)
def test_a_property_that_is_passed_over_for_its_like_is_named(typed, taken):
    own = {"mine": {"base": "steel-4340", typed: "200 MPa"}, "heir": {"base": "mine"}}
    for name in own:
        with pytest.warns(SweepWarning, match=f"'{typed}' has no effect on 'material', which takes '{taken}'"):
            Study("drum", DRUM | {"material": name}, materials=own)


def test_a_full_data_sheet_draws_no_warning_and_an_unchosen_one_does():
    own = {
        "mine": {"base": "steel-4340", "yield_strength": "500 MPa", "ultimate_strength": "700 MPa", "expansion": 1e-5}
    }
    assert values(Study("drum", DRUM | {"material": "mine"}, materials=own))["yield_strength"] == 500e6
    with pytest.warns(SweepWarning, match="no input chooses 'mine'"):
        Study("drum", DRUM, materials=own)
