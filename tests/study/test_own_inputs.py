"""A study's own inputs, studies with no model, and diameters."""

import math

import numpy as np
import pytest

import sweep
from sweep import Study, SweepWarning
from tests.study.support import refusal
from tests.support import succeeds, written

pytestmark = pytest.mark.filterwarnings("error::sweep.SweepWarning")
TUBE = {"inner_pressure": "100 MPa", "outputs": ["max_mises_stress"]}
DISC = {"inner_radius": "50 mm", "outer_radius": "300 mm", "outer_thickness": "20 mm", "inner_thickness": "20 mm"}


def test_an_input_that_an_expression_names_is_the_studys_own():
    pull = "-200 * blade_mass * (320 mm) * speed^2 / (2 * pi * outer_radius * outer_thickness)"
    masses = {"from": "100 g", "to": "200 g", "num": 3}
    found = sweep.evaluate(
        "disc", **DISC, material="steel-4340", speed=300, blade_mass=masses, formulas={"outer_pressure": pull}
    )
    assert found.blade_mass.attrs["units"] == "kg"
    np.testing.assert_allclose(
        found.outer_pressure, -200 * np.array([0.1, 0.15, 0.2]) * 0.32 * 300**2 / (2 * math.pi * 0.3 * 0.02)
    )


def test_a_misspelt_input_is_still_refused_or_warned_of():
    inputs = DISC | {"material": "steel-4340", "sped": 300}
    assert "did you mean 'speed'" in refusal(Study, "disc", inputs, formulas={"x": "2 * mass"})
    tube = {"inner_radius": 0.1, "outer_radius": 0.2, "inner_pressure": 1e8, "outer_presure": 1e7}
    with pytest.warns(SweepWarning, match="'outer_pressure' is not given"):
        Study("tube", tube, formulas={"x": "max_mises_stress / outer_presure"}, outputs=["x"])


def test_a_study_with_no_model(here):
    text = """
    [inputs]
    mass = ["1 kg", "4 kg"]
    stiffness = "1 N/mm"
    [formulas]
    period = "2 * pi * sqrt(mass / stiffness)"
    [best.slow]
    maximize = "period"
    """
    succeeds("run", written("spring.toml", text))
    found = sweep.open("spring.zarr")
    np.testing.assert_allclose(found.period, 2 * math.pi * np.sqrt([1e-3, 4e-3]))
    assert (found.period.attrs["units"], float(found.slow_mass)) == ("s", 4)
    assert "0.596075" in succeeds("eval", "spring.toml", "mass=9kg")
    assert "did you mean 'mass'" in refusal(Study, None, {"mas": 1}, formulas={"x": "2 * mass"})


def test_an_own_input_may_be_drawn_or_a_column():
    drawn = Study(None, {"load": {"uniform": ["1 kN", "3 kN"]}}, formulas={"twice": "2 * load"}, sample={"num": 64})
    found = sweep.evaluate(drawn)
    assert 1000 <= found["load"].min() < found["load"].max() <= 3000
    np.testing.assert_array_equal(found.twice, 2 * found["load"])
    cases = sweep.evaluate(Study(cases={"load [kN]": [1, 2]}, formulas={"twice": "2 * load"}))
    assert (cases.twice.values.tolist(), cases.twice.attrs["units"]) == ([2000, 4000], "N")


def test_a_diameter_is_twice_the_radius_and_keeps_its_name():
    by_radius = sweep.evaluate("tube", inner_radius="20 mm", outer_radius=["30 mm", "40 mm"], **TUBE)
    by_diameter = sweep.evaluate("tube", inner_diameter="40 mm", outer_diameter=["60 mm", "80 mm"], **TUBE)
    assert by_diameter.max_mises_stress.dims == ("outer_diameter",)
    np.testing.assert_array_equal(by_diameter.max_mises_stress.values, by_radius.max_mises_stress.values)
    assert "both given" in refusal(Study, "tube", {"outer_radius": 1, "outer_diameter": 2})
    assert "did you mean 'outer_diameter'" in refusal(Study, "tube", {"outer_diam": 2})


def test_diameters_in_expressions():
    tied = sweep.evaluate("tube", inner_diameter=0.04, formulas={"outer_diameter": "2 * inner_diameter"}, **TUBE)
    plain = sweep.evaluate("tube", inner_radius=0.02, outer_radius=0.04, **TUBE)
    assert float(tied.max_mises_stress) == float(plain.max_mises_stress)
    drum = {"radius": 0.25, "material": "steel-4340"}
    assert float(sweep.evaluate("drum", **drum, formulas={"girth": "pi * diameter"}).girth) == math.pi * 0.5
    assert float(sweep.evaluate("drum", **drum, formulas={"diameter": "2 * radius + 1 m"}).diameter) == 1.5


def test_a_models_input_may_be_named_like_a_keyword_of_evaluate():
    model = sweep.model.Model("kit")
    model.declare(sweep.model.Quantity("parts"))
    model.formula(sweep.model.Quantity("pairs"))(lambda parts: parts / 2)
    assert sweep.evaluate(model, parts=[2, 6]).pairs.values.tolist() == [1, 3]


def test_a_notebook_shows_a_study_and_a_model_with_users_text_as_text():
    study = Study("drum", {"radius": {"from": "1 cm", "to": "9 cm", "num": 9}, "material": "steel-4340"}, title="<b>")
    html = study._repr_html_()
    assert "9 values: 1 … 9 cm" in html and "&lt;b&gt;" in html and "<b>" not in html
    assert "critical_speed" in sweep.model.registry.load("drum")._repr_html_()


def test_a_progress_bar_is_shown_on_request(capsys):
    sweep.evaluate("drum", radius=[0.1, 0.2], material="steel-4340", outputs=["yield_speed"], progress=True)
    assert "100%" in capsys.readouterr().err


def test_a_name_that_a_study_coined_stays_its_own_when_the_model_gains_it():
    blade = {"length": 0.3, "width": 0.06, "depth": 0.012, "material": "steel-4340"}
    assert float(sweep.evaluate("blade", **blade, formulas={"slender": "length / depth"}).slender) == 25
    drum = {"radius": 0.25, "length": 1, "thickness": 0.002, "material": "steel-4340"}
    with pytest.warns(SweepWarning, match="'end_mass' is taken as the study's own"):
        assert float(sweep.evaluate("drum", **drum, formulas={"end_mass": "2 * length"}).end_mass) == 2
