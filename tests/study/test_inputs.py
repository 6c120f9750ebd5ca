import math

import numpy as np
import pint
import pytest
import xarray as xr

from sweep import Study, SweepWarning
from sweep.model import Model, Quantity
from sweep.study.build import problem_of
from tests.study.support import BLADE, DRUM, drum, refusal, values

pytestmark = pytest.mark.filterwarnings("error::sweep.SweepWarning")


def test_lists_and_ranges_are_axes_in_order():
    study = drum(
        thickness={"from": "1 mm", "to": "100 mm", "num": 3, "scale": "log"},
        length={"from": 1, "to": 2, "num": 7},
        radius=["10 in"],
    )
    assert list(problem_of(study).axes.items()) == [("length", 7), ("radius", 1), ("thickness", 3)]
    assert values(study)["length"] == [sixths / 6 for sixths in range(6, 13)]
    assert values(study)["thickness"] == pytest.approx([0.001, 0.01, 0.1], rel=1e-14)


@pytest.mark.parametrize(
    ("start", "stop", "step", "expected"),
    [
        (0.1, 0.7, 0.1, [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]),
        ("100 mm", "1 m", "0.4 m", [0.1, 0.5, 0.9]),
        (3, 2, -0.5, [3, 2.5, 2]),
        (1, 1, 1, [1]),
    ],
)
def test_steps_land_on_the_typed_decimals(start, stop, step, expected):
    assert values(drum(length={"from": start, "to": stop, "step": step}))["length"] == expected


def test_a_step_of_temperature_is_a_difference():
    study = Study("blade", BLADE | {"temperature": {"from": "20 °C", "to": "40 °C", "step": "18 °F"}})
    assert values(study)["temperature"] == pytest.approx([293.15, 303.15, 313.15])


def test_a_long_range_is_never_listed():
    problem = problem_of(drum(length={"from": 1, "to": 11, "num": 10**13}, radius={"from": 0.1, "to": 1, "step": 1e-4}))
    assert problem.axes == {"length": 10**13, "radius": 9001}
    assert problem.given["length"].block({"length": slice(10**13 - 2, 10**13)}) == pytest.approx(
        [11 - 1e-12, 11], 1e-15
    )


def test_whole_numbers_and_flags_as_typed_on_a_command_line():
    assert values(drum(["xi_mode"], mode_n="3"))["mode_n"] == 3
    assert values(drum(["xi_mode"], mode_n={"from": 2, "to": 5}))["mode_n"] == [2, 3, 4, 5]
    assert values(drum(["xi_mode"], mode_n=range(2, 9, 3)))["mode_n"] == [2, 5, 8]
    tube = {"inner_radius": "0.05", "outer_radius": "100mm"}
    for text, flag in (("true", 1), ("No", 0), (True, 1), ("0", 0), ([False, True], [0, 1]), (np.True_, 1)):
        assert values(Study("tube", tube | {"closed_ends": text}, outputs=["axial_stress"]))["closed_ends"] == flag
    assert "true or false" in refusal(Study, "tube", tube | {"closed_ends": "maybe"})


def test_a_category_is_given_by_its_label():
    model = Model("ends")
    model.declare(Quantity("ends", kind="category", labels=("free", "held fast")))
    model.formula(Quantity("twice"))(lambda ends: 2 * ends)
    assert values(Study(model, {"ends": ["Held-Fast", "free"]}))["ends"] == [1, 0]
    assert "did you mean 'free'" in refusal(Study, model, {"ends": "fre"})


def test_pint_quantities_follow_the_same_rules():
    units = pint.UnitRegistry()
    study = drum(
        ["hoop_stress", "xi"],
        speed=50 * units.Hz,
        length=np.array([500, 750]) * units.mm,
        radius=[10 * units.inch, 1 * units.m],
        thickness={"from": 1 * units.mm, "to": 2 * units.mm, "step": 0.5 * units.mm},
        density=units.Quantity(7.8, "g/cm**3"),
    )
    found = values(study)
    assert found["speed"] == pytest.approx(100 * math.pi)
    assert (found["length"], found["radius"], found["density"]) == ([0.5, 0.75], [0.254, 1], 7800)
    assert found["thickness"] == [0.001, 0.0015, 0.002]
    assert "not a length" in refusal(drum, length=3 * units.kg)


def test_data_arrays_broadcast_by_name():
    grid = np.arange(1.0, 7).reshape(2, 3)
    study = drum(
        length=xr.DataArray(grid, dims=("a", "b"), coords={"a": ["x", "y"], "b": [5, 6, 7]}),
        radius=xr.DataArray(100 * grid.T, dims=("b", "a"), attrs={"units": "mm"}),
        material=xr.DataArray(["steel-s355", "inconel-718", "steel-s355"], dims="b"),
    )
    found = values(study)
    assert problem_of(study).axes == {"a": 2, "b": 3}
    assert (found["a"], found["b"], found["radius"]) == (["x", "y"], [5, 6, 7], (grid / 10).tolist())
    assert found["young"] == [210e9, 202.7e9, 210e9]


def test_data_arrays_that_do_not_align_are_refused():
    def along(dim, numbers, **coords):
        return xr.DataArray(numbers, dims=dim, coords=coords)

    assert "3 values along 'd'" in refusal(drum, length=along("d", [1, 2]), radius=along("d", [1, 2, 3]))
    assert "coordinate 'd'" in refusal(drum, length=along("d", [1, 2], d=[0, 1]), radius=along("d", [1, 2], d=[1, 0]))
    assert "also an input" in refusal(drum, length=along("radius", [1, 2]))
    assert "both an output" in refusal(drum, ["n"], length=along("n", [1, 2]))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"lenght": 1}, ["'lenght'", "did you mean 'length'"]),
        ({"Length": 1}, ["twice"]),
        ({"thickness": "-2 mm"}, ["thickness", "> 0", "-2 mm"]),
        ({"thickness": np.array([0.1, 0.0])}, ["thickness", "> 0"]),
        ({"thickness": {"from": 0, "to": 1, "num": 3}}, ["thickness", "from", "> 0"]),
        ({"length": math.nan}, ["length", "finite"]),
        ({"length": np.array([1, math.nan, 2])}, ["length", "finite"]),
        ({"length": np.ma.masked_equal([1, 2], 2)}, ["length", "finite"]),
        ({"length": True}, ["length", "not a number"]),
        ({"length": []}, ["length", "empty"]),
        ({"length": [1, "1000 mm"]}, ["length", "twice"]),
        ({"length": [[1, 2]]}, ["length", "single values"]),
        ({"length": np.ones((2, 2))}, ["length", "DataArray"]),
        ({"length": {"from": 1, "to": 2, "num": 0}}, ["length", "empty"]),
        ({"length": {"from": 2, "to": 1, "step": 0.1}}, ["length", "empty"]),
        ({"length": {"from": 1, "to": 1, "num": 5}}, ["length", "empty"]),
        ({"length": {"from": 1, "to": 2, "step": 0}}, ["length", "step"]),
        ({"length": {"from": 1, "to": 2, "steps": 3}}, ["did you mean 'step'"]),
        ({"length": {"from": 1, "to": 2}}, ["'num' or 'step'"]),
        ({"length": {"from": 1, "to": 2, "num": 2.5}}, ["num", "whole"]),
        ({"length": {"from": 1, "to": 2, "num": 3, "step": 0.5}}, ["both"]),
        ({"length": {"from": 1, "to": 1 + 1e-12, "num": 10**6}}, ["too close"]),
        ({"speed": {"from": 0, "to": 2, "num": 3, "scale": "log"}}, ["speed", "log"]),
        ({"mode_n": [2, 2.5, 3]}, ["mode_n", "whole"]),
        ({"mode_n": {"from": 2, "to": 5, "num": 3}}, ["mode_n", "whole"]),
        ({"length_ratio": 4}, ["'length_ratio'", "'length' and 'radius'"]),
        ({"outputs": ["critcal_speed"]}, ["did you mean 'critical_speed'"]),
        ({"outputs": []}, ["outputs", "empty"]),
        ({"outputs": ["hoop_stress"]}, ["missing", "'speed'"]),
    ],
)
def test_bad_input_names_the_key_and_the_mend(changes, words):
    message = refusal(drum, **changes)
    assert all(word in message for word in words), message


def test_missing_inputs_are_named_when_there_would_be_no_output():
    assert "'thickness'" in refusal(Study, "drum", {"radius": 0.25})
    assert "missing" in refusal(Study, "blade")
    with pytest.warns(SweepWarning, match="most outputs are left out: missing input 'thickness'"):
        Study("drum", {"length": 1, "radius": 0.25, "material": "steel-4340"})
    assert "xi" in problem_of(Study("drum", {"length_ratio": 4, "thickness_ratio": 0.01, "poisson": 0.3})).outputs
    message = refusal(Study, "fit", {"inner_radius": 0, "fit_radius": 0.04}, outputs=["contact_pressure"])
    assert "'young'" in message
    assert "hub_young" not in message  # the hub takes the shaft's material


def test_a_withdrawn_default_is_asked_for():
    assert "'root_radius'" in refusal(Study, "blade", BLADE | {"speed": "3000 rpm"})
    assert "frequency" in problem_of(Study("blade", BLADE | {"speed": 0})).outputs
    shell = {"length": 1, "radius": 0.2, "liner_thickness": 0.002, "material": "steel-4340"}
    assert "'wrap_material'" in refusal(Study, "shell", shell | {"wrap_thickness": "1 mm"})
    with pytest.warns(SweepWarning, match="no effect without 'wrap_thickness'"):
        Study("shell", shell | {"wrap_material": "carbon-epoxy"})


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"young": 210}, 'young: .*"210 GPa"'),
        ({"density": "7.85"}, '"7.85 g/cm³"'),
        ({"radius": {"from": 100, "to": 300, "num": 3}}, '"100 mm"'),
        ({"length": [10, 20, "30 mm"]}, '"10 mm"'),
        ({"speed": [100, 200]}, "'speed' is swept"),
    ],
)
def test_what_is_probably_not_meant_draws_one_warning(changes, words):
    with pytest.warns(SweepWarning, match=words) as caught:
        drum(**changes)
    assert [warning.filename.endswith("support.py") for warning in caught] == [True]


def test_a_unit_settles_an_odd_value():
    assert values(drum(young="210 Pa"))["young"] == 210


def test_display_units_are_chosen_or_typed_or_the_models():
    inputs = DRUM | {"radius": '10"', "speed": "50 HZ", "young": "2.1e6 kg/cm2"}
    shown = problem_of(Study("drum", inputs, units={"critical_speed": "1/min", "length": "ft"})).units
    expected = {"radius": "in", "speed": "Hz", "young": "kgf/cm²", "critical_speed": "1/min", "length": "ft"}
    assert shown.items() >= (expected | {"limit_speed": "rpm"}).items()
    assert "units.mass" in refusal(Study, "drum", DRUM, units={"mass": "mm"})
