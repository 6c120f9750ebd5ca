"""The manual's examples are read as it says."""

import re
from pathlib import Path

import pytest

from sweep import Study
from sweep.study.units import read_value
from tests.study.support import saved

pytestmark = pytest.mark.filterwarnings("error::sweep.SweepWarning")
DOCS = Path(__file__).parents[2] / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)


def test_the_studies(tmp_path):
    saved(tmp_path, blocks("cases-and-samples.md", "csv")[0], "designs.csv")
    texts = blocks("study-files.md", "toml") + blocks("cases-and-samples.md", "toml")
    axes = [list(Study.from_file(saved(tmp_path, text))._problem.axes) for text in texts]
    assert axes == [["length", "thickness", "material"], [], ["case", "speed"], ["sample"]]


def test_the_study_in_python():
    names = {}
    exec(blocks("study-files.md", "python")[0], names)
    assert names["study"]._problem.axes == {"length": 16, "size": 2}


def test_the_spellings_of_units():
    page = (DOCS / "units.md").read_text(encoding="utf-8")
    for start, si in {
        "Length": "m",
        "Speed": "rad/s",
        "Stress": "Pa",
        "Density": "kg/m^3",
        "Temp": "K",
        "Torque": "J",
    }.items():
        texts = re.findall("`(.*?)`", re.search(rf"^\| {start}.*", page, re.MULTILINE)[0])
        assert min(read_value(text, si)[0] for text in texts) > 0
