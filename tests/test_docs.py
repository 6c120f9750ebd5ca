"""The README's and the manual's examples run, their links lead somewhere, and their generated tables are current."""

import re
import shlex
from pathlib import Path

import pytest

import sweep
from tests.support import command, written
from tools import write_docs

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
QUICK = {"README", "tutorial", "python"}
"""The examples on the other pages are left to the slow tests."""


def each_page(marks=lambda page: ()):
    pages = [pytest.param(page, id=str(page.relative_to(ROOT)), marks=marks(page)) for page in PAGES]
    return pytest.mark.parametrize("page", pages)


@each_page(lambda page: () if page.stem in QUICK else pytest.mark.slow)
@pytest.mark.filterwarnings("error::sweep.SweepWarning")
def test_examples(page, here):
    """A block whose first line is a comment with a file's name is that file; a CSV block is designs.csv.

    An output block holds lines that the command before it printed.
    """
    text, names, printed = page.read_text(encoding="utf-8"), {}, ""
    blocks = re.findall(r"(?<!<!-- not run -->\n)^```(\w+)\n(.*?)^```", text, re.DOTALL | re.MULTILINE)
    for language, code in sorted(blocks, key=lambda block: block[0] != "csv"):
        if file := re.match(r"# (\w+\.(?:py|toml))\n", code):
            written(file[1], code)
        elif language == "csv":
            written("designs.csv", code)
        elif language == "python":
            exec(code, names)
        elif language == "toml" and re.search("^model =", code, re.MULTILINE):
            succeeds_quietly("run", written("example.toml", code), "--overwrite")
        elif language == "sh":
            for line in re.split(r"\n|&&", code.replace("\\\n", " ").strip()):
                program, *words = shlex.split(line, comments=True)
                assert program == "sweep"
                printed = succeeds_quietly(*words)
        elif language == "output":
            assert " ".join(code.split()) in " ".join(printed.split())


def succeeds_quietly(*words):
    outcome = command(*words)
    assert outcome.code == 0 and "warning" not in outcome.err, (words, outcome.err)
    return outcome.out


@each_page()
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_generated_tables_are_current():
    stale = [path.name for path, text in write_docs.pages() if path.read_text(encoding="utf-8") != text]
    assert not stale, "run `make docs`"


def test_the_public_names_are_documented():
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    assert [name for name in sweep.__all__ if not re.search(rf"`(sweep\.)?{name}\b", page)] == []
