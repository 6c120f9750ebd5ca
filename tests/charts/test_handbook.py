"""A handbook from a user's own studies and model."""

import base64
import json
import re
import shlex
from html.parser import HTMLParser

import pytest
from pypdf import PdfReader

import sweep
from sweep import handbook
from sweep.cli import main
from sweep.handbook.stations import stations
from sweep.study.build import problem_of

ODD = "<script>alert(1)</script> 5% & $x^ {"
MODEL = f"""
from sweep.model import Model
from sweep.model import Quantity

model = Model("ring", {ODD!r}, summary="Hoop stress of a thin ring.", assumptions=["It is thin."], source="A. Book")
model.declare(Quantity("radius", "m", "radius", "R"), Quantity("speed", "rad/s", "speed", "ω"))

@model.formula(Quantity("stress", "Pa", "hoop stress", "σ_θ", display="MPa"))
def stress(radius, speed):
    return 8000 * (radius * speed) ** 2

@model.formula(Quantity("safe", "", "safe", kind="flag", failure="the ring bursts"))
def safe(stress):
    return stress < 5e8
"""
RING = f"""
title = '{ODD}'
model = "ring.py"
[inputs]
radius = {{ from = "100 mm", to = "1000 mm", step = "10 mm" }}
speed = ["100 rad/s", "300 rad/s"]
[best.widest]
maximize = "radius"
where = "safe"
over = ["radius"]
[[chart]]
title = '{ODD}'
caption = '<img src="x">'
x = "radius"
y = "stress"
by = "speed"
example = {{ radius = "500 mm", speed = "300 rad/s" }}
"""
TUBE = """
model = "tube"
outputs = ["max_tresca_stress"]
[inputs]
inner_radius = "50 mm"
outer_radius = ["75 mm", "100 mm"]
inner_pressure = "30 MPa"
material = "steel-4340"
"""


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.rows, self.text = set(), [], [], ""
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for key, value in attrs if key in ("src", "href")]
        if tag == "tr":
            self.rows.append([])
        if tag in ("td", "th"):
            self._start = len(self.text)

    def handle_endtag(self, tag):
        if tag in ("td", "th"):
            self.rows[-1].append(self.text[self._start :])

    def handle_data(self, data):
        self.text += data.replace("\u00a0", " ")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("studies")
    for name, text in {"ring.py": MODEL, "ring.toml": RING, "tube.toml": TUBE}.items():
        (folder / name).write_text(text, "utf-8")
    return folder


@pytest.fixture(scope="module")
def built(folder):
    return handbook.build([folder / "ring.toml", folder / "tube.toml"], folder / "out", title=ODD, workers=2)


def test_a_chapter_has_its_parts_and_the_right_numbers(built):
    page = Page(built[1])
    for part in ("Hoop stress of a thin ring.", "It is thin.", "A. Book.", "† The ring bursts", "Thick-walled tube"):
        assert part in page.text
    assert ["500", "20.000", "180.000"] in page.rows
    assert ["1000", "80.000", "†720.000"] in page.rows
    assert ["Hoop stress", "σθ", "180", "MPa"] in page.rows
    assert ["300", "830"] in [row[:2] for row in page.rows]  # the ring bursts at 833 mm
    assert ["75", "108.0"] in page.rows  # 2pb²/(b² − a²), from a study with no chart


def test_the_examples_command_repeats_it(built, capsys):
    command = re.search("sweep eval .*", Page(built[1]).text)[0]
    assert not main([*shlex.split(command)[1:], "--outputs", "max_tresca_stress", "--json"])
    assert json.loads(capsys.readouterr().out)["max_tresca_stress"] == pytest.approx(80e6)
    assert ["80", "MPa"] in [row[2:] for row in Page(built[1]).rows]


def test_the_page_is_offline_and_users_text_stays_text(built):
    page = Page(built[1])
    assert "script" not in page.tags and page.text.count(ODD) >= 5 and '<img src="x">' in page.text
    images = [link.removeprefix("data:image/svg+xml;base64,") for link in page.links if not link.startswith("#")]
    assert images and all(b"<svg" in base64.b64decode(image) for image in images)


def test_the_pdf_has_the_text_the_chart_and_bookmarks(built):
    reader = PdfReader(built[0])
    text = "".join(page.extract_text() for page in reader.pages)
    assert reader.metadata.title == ODD and ODD in text and "†720.0" in text
    assert "Radius R (mm)" in text  # the chart's axis
    assert reader.outline[2].title == "2\u2002Thick-walled tube"


def test_a_second_build_gives_the_same_bytes_and_leaves_other_files(folder, built):
    before = [path.read_bytes() for path in built]
    (folder / "out" / "notes.txt").write_text("mine")
    handbook.build([folder / "ring.toml", folder / "tube.toml"], folder / "out", title=ODD, workers=1)
    assert [path.read_bytes() for path in built] == before
    assert {path.name for path in (folder / "out").iterdir()} == {"handbook.pdf", "handbook.html", "notes.txt"}


def test_an_edited_edition_is_replaced_only_when_asked(folder, built, tmp_path):
    (tmp_path / "handbook.html").write_bytes(built[1].read_bytes() + b"<p>my note</p>")
    with pytest.raises(sweep.InputError, match="--overwrite"):
        handbook.build([folder / "tube.toml"], tmp_path)
    assert "my note" not in handbook.build([folder / "tube.toml"], tmp_path, overwrite=True)[1].read_text("utf-8")


@pytest.mark.parametrize("name", ["handbook.pdf", "handbook.html"])
def test_anothers_file_is_never_replaced(folder, tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(sweep.InputError, match="not a handbook that rotorsweep built"):
        handbook.build([folder / "tube.toml"], tmp_path, overwrite=True)
    with pytest.raises(sweep.InputError, match="not a folder"):
        handbook.build([folder / "tube.toml"], tmp_path / name)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_bad_study_is_named_before_any_work(folder, tmp_path):
    (tmp_path / "bad.toml").write_text(TUBE + '[[chart]]\nx = "outer_radius"\ny = "nothing"')
    with pytest.raises(sweep.InputError, match=r"bad\.toml.*nothing"):
        handbook.build([folder / "tube.toml", tmp_path / "bad.toml"], tmp_path / "out")
    assert not (tmp_path / "out").exists()


LONG = "Pump sleeve rev B with extended flange and relief groove per drawing 4711-002"
SLEEVES = """
model = "tube"
cases = "sleeves.csv"
outputs = ["rest", "max_tresca_stress"]
[inputs]
inner_pressure = ["50 MPa", "100 MPa"]
material = "steel-4340"
[formulas]
rest = "(inner_radius + outer_radius) / inner_radius - outer_radius / inner_radius - 1"  # ±2.2e-16
[best.low]
minimize = "max_tresca_stress"
over = "case"
report = ["max_mises_stress", "elastic"]
"""
RELIABLE = """
model = "tube"
outputs = []
[sample]
num = 256
[inputs]
inner_radius = "50 mm"
outer_radius = ["55 mm", "75 mm", "100 mm"]
inner_pressure = { uniform = ["20 MPa", "40 MPa"] }
[statistics.failure]
of = "max_tresca_stress > 150 MPa"
[best.thinnest]
minimize = "outer_radius"
where = "failure_high < 0.02"
"""


@pytest.mark.slow
@pytest.mark.filterwarnings("error::sweep.SweepWarning")
def test_tables_are_legible_and_report_searches_on_statistics(tmp_path):
    cases = f"name,inner_radius [mm],outer_radius [mm]\n转子甲,40,70\n{LONG},56,100\n"
    for name, text in {"sleeves.csv": cases, "sleeves.toml": SLEEVES, "reliable.toml": RELIABLE}.items():
        (tmp_path / name).write_text(text, "utf-8")
    pdf, html = handbook.build([tmp_path / "sleeves.toml", tmp_path / "reliable.toml"], tmp_path, workers=1)
    page, printed = Page(html), "\n".join(page.extract_text() for page in PdfReader(pdf).pages)
    assert [row[1] for row in page.rows if row[0] in ("转子甲", LONG)] == ["0", "0"]
    assert "10⁻" not in page.text and "转子甲" in printed
    assert {"56.00", "100.0", "145.7", "291.4"} <= set(printed.split())  # 2pb²/(b² − a²), each on one line
    assert ["Outer radius", "b", "75", "mm"] in page.rows  # at 40 MPa it has 144 MPa


def test_a_studys_stations_are_tabled():
    given = {"position": [0, 0.5, 1], "width [mm]": [60, 50, 40], "depth [mm]": [12, 8, 4]}
    study = sweep.Study("beam", {"length": "300 mm", "material": "steel-4340"}, stations=given, outputs=["mass"])
    (table,) = stations(problem_of(study))
    column = next(k for k, head in enumerate(table.head) if head.startswith("Width"))
    assert table.head[column].endswith("(mm)") and [float(row[column]) for row in table.rows] == [60, 50, 40]
