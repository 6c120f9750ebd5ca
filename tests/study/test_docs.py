"""The manual's spellings of units are all read."""

import re
from pathlib import Path

import pytest

from sweep.units.convert import read_value

pytestmark = pytest.mark.filterwarnings("error::sweep.SweepWarning")
DOCS = Path(__file__).parents[2] / "docs"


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
