"""Parts through tables, the command line, draws, ties, cubes and exports; and the stacks that are refused."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sweep
from sweep.study.build import problem_of
from tests.study.workbooks import xlsx
from tests.support import assert_same_values, chunk_files, succeeds, written

CORE = {"material": "steel-4340", "outer_radius": "50 mm"}
SLEEVE = {"material": "carbon-epoxy", "thickness": "2 mm", "interference": "80 µm"}
WHOLE = {"width": "5 mm", "speed": "30000 rpm"}
ROWS = [
    ["name", "material", "outer_radius [mm]", "thickness [mm]", "interference [µm]"],
    ["core", "steel-4340", 50, "", ""],
    ["sleeve", "carbon-epoxy", "", 2, 80],
]
STUDY = """\
model = "rings"
parts = "parts.csv"
outputs = ["sleeve_max_hoop_stress", "limit_speed", "limit_part"]
[inputs]
width = "5 mm"
speed = { from = "0 rpm", to = "40000 rpm", num = 9 }
sleeve_heating = { from = "0 K", to = "50 K", num = 11 }
[storage]
chunk_points = 20
"""

pytestmark = [pytest.mark.usefixtures("here"), pytest.mark.filterwarnings("ignore::sweep.SweepWarning")]


def motor(core=CORE, sleeve=SLEEVE, **inputs):
    return sweep.evaluate("rings", parts={"core": core, "sleeve": sleeve}, workers=1, **WHOLE | inputs)


def write_parts(rows=ROWS):
    pd.DataFrame(rows).to_csv("parts.csv", index=False, header=False)


def test_parts_are_the_same_from_every_source():
    write_parts()
    Path("parts.xlsx").write_bytes(xlsx(ROWS))
    expected = motor()
    for source in ("parts.csv", "parts.xlsx", pd.read_csv("parts.csv")):
        found = sweep.evaluate("rings", parts=source, **WHOLE)
        assert set(found.data_vars) == set(expected.data_vars)
        assert float(found.sleeve_utilisation) == pytest.approx(float(expected.sleeve_utilisation), rel=1e-12)
    keys = [
        f"{name}.{key}={value}" for name, part in (("core", CORE), ("sleeve", SLEEVE)) for key, value in part.items()
    ]
    for words in (keys, ["parts=parts.csv"]):
        printed = succeeds("eval", "rings", "width=5mm", "speed=30000rpm", *words, "--json")
        assert "sleeve_contact_pressure" in json.dumps(json.loads(printed))
        numbers = [float(text) for text in re.findall(r"\d+\.\d+(?:e[+-]?\d+)?", printed)]
        assert pytest.approx(float(expected.sleeve_contact_pressure), rel=1e-12) in numbers


def test_a_parts_inputs_are_drawn_and_tied():
    sleeve = {"material": "carbon-epoxy", "interference": {"uniform": ["60 µm", "90 µm"]}}
    tie = {"sleeve_thickness": "25 * sleeve_interference"}
    drawn = motor(sleeve=sleeve, sample={"num": 64, "seed": 3}, formulas=tie, outputs=["sleeve_contact_pressure"])
    interference = float(drawn.sleeve_interference[5])
    alone = motor(sleeve=SLEEVE | {"interference": interference, "thickness": 25 * interference})
    assert float(drawn.sleeve_contact_pressure[5]) == pytest.approx(float(alone.sleeve_contact_pressure), rel=1e-12)


def test_a_cube_of_parts_resumes_and_is_exported():
    write_parts()
    succeeds("run", written("motor.toml", STUDY))
    whole, before = sweep.open("motor.zarr").load(), chunk_files("motor.zarr")
    lost = next(path for path in before if "sleeve_max_hoop_stress" in str(path))
    lost.unlink()
    succeeds("run", "motor.toml")
    assert_same_values(sweep.open("motor.zarr"), whole)
    assert 0 < len(set(chunk_files("motor.zarr").items()) - set(before.items())) < len(before) / 2
    succeeds("export", "motor.zarr", "motor.csv")
    table = pd.read_csv("motor.csv")
    assert len(table) == 99 and set(table["limit_part"]) <= {"core", "sleeve"}

    write_parts([*ROWS[:2], [*ROWS[2][:4], 90]])
    with pytest.raises((sweep.InputError, sweep.RunError), match="interference"):
        sweep.run("motor.toml", "motor.zarr")


def functions(count, **own):
    ring = {"material": "glass-epoxy", "thickness": "1 mm"} | own
    parts = {"core": CORE | own} | {f"ring{k}": ring | {"interference": "1 µm"} for k in range(count - 1)}
    problem = problem_of(sweep.Study("rings", parts=parts, inputs=WHOLE | {"position": 0.5}))
    return {formula.function for formula in problem.graph.formulas(problem.outputs)}


@pytest.mark.parametrize("own", [{}, {"outer_width": "4 mm"}])
def test_more_parts_need_no_other_compiled_code(own):
    assert functions(50, **own) == functions(2, **own)


def test_plain_parts_are_solved_in_closed_form():
    assert not {function.__name__ for function in functions(3)} & {"cross", "_peaks"}


def test_the_speed_costs_no_new_solution():
    inputs = WHOLE | {"speed": [1.0, 2.0]}
    problem = problem_of(
        sweep.Study("rings", parts={"core": CORE | {"outer_width": 0.002}, "rim": SLEEVE}, inputs=inputs)
    )
    by_speed = {f.function.__name__ for f in problem.graph.formulas(problem.outputs) if problem.dims[f.outputs[0]]}
    assert "superpose" in by_speed and not by_speed & {
        "cross",
        "_closed_form",
        "_outward",
        "_inward",
        "overstress",
    }


METAL = {"thickness": "2 mm", "young": "70 GPa", "poisson": 0.3, "density": 2700}


def without(part, key):
    return {name: value for name, value in part.items() if name != key}


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"sleeve": without(SLEEVE, "thickness") | {"outer_radius": "45 mm"}}, "'sleeve'.*not greater"),
        ({"sleeve": SLEEVE | {"inner_radius": "51 mm"}}, "'sleeve'.*gap"),
        ({"sleeve": SLEEVE | {"interference": "-5 µm"}}, "'sleeve'.*gap"),
        ({"sleeve": SLEEVE | {"thicknes": 1}}, "sleeve.*did you mean 'thickness'"),
        ({"sleeve": SLEEVE | {"outer_radius": "60 mm"}}, "sleeve_thickness.*leave one out"),
        ({"sleeve": SLEEVE | {"bond_strength": "5 MPa"}}, "sleeve_interference.*sleeve_bond_strength"),
        ({"sleeve": without(SLEEVE, "thickness")}, "missing input 'sleeve_(thickness|outer_radius)'"),
        *(
            ({"sleeve": without(METAL, key)}, f"missing input 'sleeve_{key}'")
            for key in ("young", "poisson", "density")
        ),
        ({"sleeve": METAL, "heating": "50 K"}, "missing input 'sleeve_expansion'"),
        ({"sleeve": METAL, "outputs": ["limit_speed"]}, "missing input 'sleeve_yield_strength'"),
        ({"core": CORE | {"interference": "5 µm"}}, "core.*first part"),
        ({"core": CORE | {"material": "carbon-epoxy"}}, "'core'.*isotropic"),
        ({"sleeve": SLEEVE | {"segmented": True}, "long": True}, "'sleeve'.*segmented"),
        ({"sleeve": SLEEVE | {"width": "6 mm"}, "long": True}, "'sleeve'.*one width"),
        (
            {"core": CORE | {"segmented": True}, "sleeve": SLEEVE | {"segmented": True}, "inner_radius": 0.01},
            "every part",
        ),
        ({"inner_pressure": "1 MPa"}, "no bore"),
    ],
)
def test_a_bad_stack_is_refused_by_its_parts_name(given, words):
    with pytest.raises(sweep.InputError, match=words):
        motor(**given)


def test_impossible_designs_among_possible_ones_are_undefined():
    result = motor(sleeve=without(SLEEVE, "thickness") | {"outer_radius": ["45 mm", "50 mm", "55 mm"]})
    for name in ("mass", "core_max_hoop_stress", "limit_speed"):
        assert np.isfinite(result[name]).values.tolist() == [False, False, True]
