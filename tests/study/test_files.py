import dataclasses
import json
from pathlib import Path

import cloudpickle
import pytest

from sweep import Study, SweepWarning
from sweep.study.build import problem_of
from tests.study.support import DRUM, refusal, saved, values

STUDY = """\
title = "Drums at 20 °C, “thin”"
model = "drum"
outputs = ["xi", "critical_speed"]

[inputs]
length = { from = "100 mm", to = "1.5 m", num = 3 }  # don't "change
thickness = ["500 µm", "1.5 mm"]
material = "steel-4340"
radius = 2.5e-1

[storage]
precision = "float32"
chunk_points = 1e3

[[chart]]
x = "length"
y = "xi"
"""
FORMS = {
    "plain": STUDY,
    "byte-order mark": STUDY.encode("utf-8-sig"),
    "UTF-16": STUDY.encode("utf-16"),
    "UTF-16 without a mark": STUDY.encode("utf-16-be"),
    "Windows": STUDY.replace("\n", "\r\n").encode("cp1252"),
    "old Mac": STUDY.replace("\n", "\r"),
    "hard spaces": STUDY.replace(" = ", "\u00a0=\u00a0").replace(" mm", "\u202fmm"),
    "word processor": STUDY.replace('"steel-4340"', "“steel–4340”").replace("e-1", "e−1"),
    "capitals": STUDY.replace("[inputs]", "[Inputs]").replace("radius", "RADIUS").replace('"drum"', '" Drum"'),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_file_however_saved(tmp_path, form):
    study = Study.from_file(saved(tmp_path, FORMS[form]))
    found, problem = values(study), problem_of(study)
    assert found["length"] == pytest.approx([0.1, 0.8, 1.5])
    assert (found["thickness"], found["radius"], found["young"]) == ([0.0005, 0.0015], 0.25, 205e9)
    assert (problem.title, problem.outputs) == ("Drums at 20 °C, “thin”", ("xi", "critical_speed"))
    assert (problem.float32, problem.chunk_points, problem.charts) == (True, 1000, ({"x": "length", "y": "xi"},))
    assert "# don't" in problem.text


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"drum"', '"drumm"', "did you mean 'drum'"),
        ('model = "drum"', "", "'model' is missing"),
        ("model", "modle", "did you mean 'model'"),
        ("outputs", "output", "did you mean 'outputs'"),
        ("[[chart]]", "[[charts]]", "did you mean 'chart'"),
        ("title", "speed", "'speed' belongs under [inputs]"),
        ("[storage]", 'cases = "a.csv"\n[storage]', "top of the file"),
        ("2.5e-1", '"-1 mm"', "inputs.radius: must be"),
        ("2.5e-1", "250 mm", "line 9, 'radius = 250 mm': put a value with its unit in quotes"),
        ("2.5e-1", "0,25", "decimal point"),
        ("2.5e-1", ".25", "each side"),
        ("2.5e-1", "nan", "finite"),
        ("2.5e-1", "2024-01-01", "not a number"),
        ("2.5e-1", "1\nradius = 2", "twice"),
        ('"steel-4340"', "steel-4340", "in quotes"),
        ("float32", "float16", "storage.precision"),
        ("1e3", "0", "storage.chunk_points"),
    ],
)
def test_a_bad_file_is_named_with_the_mend(tmp_path, old, new, words):
    path = saved(tmp_path, STUDY.replace(old, new))
    message = refusal(Study.from_file, path)
    assert message.startswith(f"{path}: ")
    assert words in message


def test_what_is_not_a_study_file(tmp_path):
    assert "cannot read" in refusal(Study.from_file, tmp_path / "absent.toml")
    assert "folder" in refusal(Study.from_file, tmp_path)
    assert "not plain text" in refusal(Study.from_file, saved(tmp_path, bytes(range(256))))


def test_a_warning_names_the_file_and_the_key(tmp_path):
    with pytest.warns(SweepWarning, match=r'study\.toml: inputs\.radius: .*"250 mm"'):
        Study.from_file(saved(tmp_path, STUDY.replace("2.5e-1", "250")))


def test_paths_are_relative_to_the_study(tmp_path):
    model = """from sweep.model import Model, Quantity
model = Model("square")
model.declare(Quantity("side", "m"))
model.formula(Quantity("area", "m^2"))(lambda side: side * side)
"""
    saved(tmp_path, model, "square.py")
    saved(tmp_path, "side [cm]\n1\n2\n", "sides.csv")
    study = Study.from_file(saved(tmp_path, 'model = "square.py"\ncases = "sides.csv"'))
    assert (values(study), problem_of(study).outputs) == ({"side": [0.01, 0.02]}, ("area",))


def test_a_study_built_in_code_keeps_its_text():
    assert json.loads(problem_of(Study("drum", DRUM)).text) == {"model": "drum", "inputs": DRUM}


def test_a_swept_input_that_only_a_search_uses_counts_as_used(recwarn):
    best = {"light": {"minimize": "mass", "where": "hoop_stress < yield_strength"}}
    problem = problem_of(Study("drum", DRUM | {"speed": [100, 200]}, outputs=[], best=best))
    assert ([best.name for best in problem.best], list(recwarn)) == (["light"], [])


@pytest.mark.filterwarnings("error::sweep.SweepWarning")
@pytest.mark.parametrize("path", sorted((Path(__file__).parents[2] / "configs").glob("*.toml")), ids=lambda p: p.stem)
def test_the_ready_studies_read_without_a_warning_and_can_be_sent(path):
    problem = problem_of(Study.from_file(path))
    assert problem.title
    received = dataclasses.replace(cloudpickle.loads(cloudpickle.dumps(problem)))  # drops the cached dims
    assert received.dims == problem.dims


def test_toml_1_1_and_names_in_any_alphabet(tmp_path):
    text = STUDY.replace("{ from", "{\n  from").replace("num = 3 }", "num = 3,\n}").replace('"steel-4340"', '"Сталь45"')
    text = text.replace("“thin”", "тонкие") + '[materials.Сталь45]\nbase = "steel-4340"\nyoung = "200 GPa"\n'
    assert values(Study.from_file(saved(tmp_path, text)))["young"] == 200e9
    with pytest.warns(SweepWarning, match="read as cp1251"):
        study = Study.from_file(saved(tmp_path, text.encode("cp1251")))
    assert problem_of(study).title == "Drums at 20 °C, тонкие"
