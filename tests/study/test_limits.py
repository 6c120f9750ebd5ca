"""Any text gives a study or a clear refusal, within a cap on memory and time."""

import contextlib
import json
import subprocess
import sys
import zipfile

import numpy as np
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from sweep import InputError, Study, _limits
from sweep.study.build import problem_of
from sweep.units import convert as units
from tests.study.support import saved

pytestmark = pytest.mark.filterwarnings("ignore::sweep.SweepWarning", "error::RuntimeWarning")
SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=200)
HEAD = 'model = "drum"\n[inputs]\n'
CAPPED = """
import json, resource, sys
import psutil, sweep
sweep.Study("drum", {"length": 1, "radius": 1})
resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + (700 << 20),) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
for path in sys.argv[1:]:
    try:
        sweep.Study.from_file(path)
    except sweep.InputError as error:
        print(json.dumps(str(error)))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on the address space")
def test_past_a_limit_there_is_a_quick_refusal(tmp_path):
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(_limits.TABLE_BYTES + 1)
    saved(tmp_path, "length\n" + "1\n" * (_limits.TABLE_ROWS + 1000), "long.csv")
    saved(tmp_path, "length" + ",a" * 2000, "wide.csv")
    saved(tmp_path, "," * 3_000_000, "line.csv")
    with xlsxwriter.Workbook(tmp_path / "stray.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "length")
        sheet.write("XFD1048576", 1)
    with zipfile.ZipFile(tmp_path / "packed.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", "")
        archive.filelist[0].file_size = _limits.WORKBOOK_BYTES + 1
    wide = "".join(f"{name} = {{ from = 1, to = 2, num = 1e9 }}\n" for name in ("length", "radius", "thickness"))
    studies = {
        "#" * (_limits.STUDY_BYTES + 1): "larger than",
        HEAD + "length = " + "[" * 100_000: "nested",
        HEAD + "length = " + "{a=" * 100_000: "nested",
        HEAD + "a." * 100_000 + "a = 1": "nested",
        HEAD + "length = " + "9" * 100_000: "digits",
        HEAD + "length = 0x" + "f" * 100_000: "finite",
        HEAD + f'length = "{"1" * 100_000}"': "longer than",
        HEAD + 'length = "' + '\\"' * 500_000: "line 3",
        HEAD + "length = " + "“" * 500_000: "line 3",
        HEAD + "length = " + "'''a" * 200_001: "line 3",
        HEAD + f"{'a' * 1_000_000} = 1": "unknown input",
        HEAD + "length = { from = 1, to = 2, num = 1e14 }": "whole number",
        HEAD + "length = { from = 1, to = 2, step = 1e-300 }": "allowed",
        HEAD + wide: "points",
        HEAD + "".join(f"[materials.m{number}]\n" for number in range(2000)): "allowed",
    }
    tables = {"large.csv": "larger than", "long.csv": "rows", "wide.csv": "columns", "line.csv": "longer than"}
    tables |= {"stray.xlsx": "stray cells", "packed.xlsx": "unpacked"}
    studies |= {f'model = "drum"\ncases = "{name}"': words for name, words in tables.items()}
    paths = [saved(tmp_path, text, f"{number}.toml") for number, text in enumerate(studies)]
    done = subprocess.run([sys.executable, "-c", CAPPED, *paths], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr[-2000:]
    for line, words in zip(done.stdout.splitlines(), studies.values(), strict=True):
        assert words in json.loads(line)
        assert len(line) < 1500


def check(build):
    """A study that is accepted must also yield valid values."""
    with contextlib.suppress(InputError):
        problem = problem_of(build())
        for name, source in problem.given.items():
            for at_end in (0, 1):
                starts = {axis: at_end * (length - 1) for axis, length in problem.axes.items()}
                block = source.block({axis: slice(start, start + 1) for axis, start in starts.items()})
                assert name in problem.labels or np.all(problem.quantities[name].admits(block))


STUDY = {
    "model": "blade",
    "title": "Blade",
    "outputs": ["frequency"],
    "inputs": {
        "length": {"from": "100 mm", "to": "300 mm", "num": 5, "scale": "log"},
        "width": {"from": 0.05, "to": 0.06, "step": 0.005},
        "depth": {"normal": ["12 mm", "0.1 mm"]},
        "area_taper": {"uniform": [0, 0.5]},
        "mode": [1, 2],
        "temperature": "100 °C",
        "material": ["own", "steel-4340"],
    },
    "materials": {"own": {"base": "inconel-718", "temperatures": [300, 400], "young_factors": [1, 0.9]}},
    "sample": {"method": "random", "num": 8, "seed": 1},
    "units": {"frequency": "rpm"},
    "storage": {"precision": "float32", "chunk_points": 10},
    "chart": [{"x": "length"}],
}
WORDS = ["from", "to", "num", "step", "uniform", "normal", "base", "cases", "best", "formulas", "speed", "young", "log"]
PIECES = [*"0123456789.,-+e/*^()[]{}=#\"' \n\t;|°²µ½%\\", "mm", "kg", "rpm", "Hz", "C", "1e308", "1e-320", "min", "per"]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=8).map("".join)
VALUES = st.recursive(
    st.one_of(
        st.booleans(), st.integers(), st.floats(), st.sampled_from([0, 1e308, -1e308, 5e-324, 10**400, *WORDS]), TEXTS
    ),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(WORDS), inner, max_size=3),
    max_leaves=4,
)


def places(value):
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        yield value, key
        if isinstance(item, dict | list):
            yield from places(item)


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(toml, value))}]"
    return repr(value) if isinstance(value, float) else json.dumps(value)


def text_of(study):
    return "\n".join(f"{key} = {toml(value)}" for key, value in study.items())


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("any")
    assert problem_of(Study.from_file(saved(folder, text_of(STUDY)))).sampled
    return folder


@SEEDED
@given(st.lists(st.tuples(st.integers(0, 999), st.none() | st.sampled_from(WORDS), VALUES), min_size=1, max_size=2))
def test_any_value_under_any_key(folder, edits):
    study = json.loads(json.dumps(STUDY))
    for number, new_key, value in edits:
        spots = list(places(study))
        owner, key = spots[number % len(spots)]
        owner[new_key if new_key and isinstance(owner, dict) else key] = value
    check(lambda: Study.from_file(saved(folder, text_of(study))))


def edited(text):
    def apply(edits):
        data = text.encode()
        for start, length, new in edits:
            data = data[:start] + new + data[start + length :]
        return data

    news = TEXTS.map(str.encode) | st.binary(max_size=4)
    return st.lists(st.tuples(st.integers(0, len(text)), st.integers(0, 9), news), min_size=1, max_size=3).map(apply)


@SEEDED
@given(edited(text_of(STUDY)))
def test_any_edit_of_a_study(folder, data):
    check(lambda: Study.from_file(saved(folder, data)))


@SEEDED
@given(edited("name,length [mm],radius,mode_n,material\na,100,0.5 m,2,steel-4340\nb,200.5,20 in,3,steel-s355\n"))
def test_any_edit_of_a_table(folder, data):
    check(lambda: Study("drum", cases=saved(folder, data, "cases.csv")))


@SEEDED
@given(TEXTS, st.sampled_from(["m", "rad/s", "K", "Pa", ""]))
def test_any_unit_is_refused_or_converts_both_ways(text, si):
    with contextlib.suppress(InputError):
        shown = units.display_unit(text, si)
        assert units.from_si(units.into_si(3.0, si, text), si, shown) == pytest.approx(3.0)
