"""Programs, study files and commands that were written against release 1.0.0 keep working."""

import inspect
import re
import shlex
import tarfile
from pathlib import Path

import pytest

import sweep
import sweep.model
from sweep.charts import check_charts
from sweep.study.build import problem_of
from tests.support import command, written

RELEASE = Path(__file__).parent / "1.0.0"
_, *_PARTS = re.split(r"^=== (\S+)\n", (RELEASE / "manual.txt").read_text(encoding="utf-8"), flags=re.MULTILINE)
PAGES = dict(zip(_PARTS[::2], _PARTS[1::2], strict=True))
QUICK = {"cases-and-samples", "own-models", "python", "study-files"}
SIGNATURES = {
    sweep.Study: "model inputs * outputs formulas best charts cases sample materials units storage title",
    sweep.Study.from_file: "path",
    sweep.evaluate: "model * outputs formulas best workers",
    sweep.run: "study cube * workers client overwrite",
    sweep.open: "cube * partial",
    sweep.chart: "ds name * ax",
    sweep.export: "cube file * outputs best at si overwrite",
    sweep.model.Model: "name title * summary assumptions caution source",
    sweep.model.Model.formula: "self * undefined block default cost",
    sweep.model.Model.include: "self other * prefix rename",
    sweep.model.Model.choice: "self name description table supplies",
    sweep.model.Table: "name columns rows sources note complete",
    sweep.model.Quantity: "name unit description symbol * kind labels above at_least below at_most default "
    "needed_with typical display failure size",
}

pytestmark = [pytest.mark.usefixtures("here"), pytest.mark.filterwarnings("error::sweep.SweepWarning")]


def succeeds_quietly(*words):
    outcome = command(*words)
    assert outcome.code == 0 and "warning" not in outcome.err, (words, outcome.err)


@pytest.mark.parametrize("page", [pytest.param(p, marks=[] if p in QUICK else pytest.mark.slow) for p in PAGES])
def test_the_examples_of_its_manual(page):
    """A block whose first line is a comment with a file's name is that file; a CSV block is designs.csv."""
    names, blocks = {}, re.findall(r"^```(\w+)\n(.*?)^```", PAGES[page], re.DOTALL | re.MULTILINE)
    for language, code in sorted(blocks, key=lambda block: block[0] != "csv"):
        if file := re.match(r"# (\w+\.(?:py|toml))\n", code):
            written(file[1], code)
        elif language == "csv":
            written("designs.csv", code)
        elif language == "python":
            exec(code, names)
        elif language == "toml":
            succeeds_quietly("run", written("example.toml", code), "--overwrite")
        else:
            for line in re.split(r"\n|&&", code.replace("\\\n", " ").strip()):
                succeeds_quietly(*shlex.split(line, comments=True)[1:])


def test_its_ready_studies_and_their_charts_are_accepted():
    with tarfile.open(RELEASE / "ready-studies.tar.xz") as archive:
        studies = [written(member.name, archive.extractfile(member).read().decode()) for member in archive]
    assert len(studies) == 14
    for study in studies:
        check_charts(problem_of(sweep.Study.from_file(study)))


@pytest.mark.parametrize("function", SIGNATURES, ids=lambda function: function.__qualname__)
def test_its_arguments_keep_their_names_and_order(function):
    positional, _, keywords = (part.split() for part in SIGNATURES[function].partition("*"))
    signature = inspect.signature(function)
    bound = signature.bind(*positional, **dict.fromkeys(keywords))
    assert [bound.arguments.get(name) for name in positional] == positional
    assert set(keywords) <= set(signature.parameters)
