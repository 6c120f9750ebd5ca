"""Tables as people save them: each is read rightly, warned of, or refused with its cause."""

import datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import sweep
from sweep import Study, SweepWarning
from sweep.model import Quantity
from sweep.study.tables.read import read_table
from tests.study.support import refusal, saved, values
from tests.study.workbooks import Cell, delimited, ods, xlsx

pytestmark = pytest.mark.filterwarnings("error::sweep.SweepWarning")
books = pytest.mark.parametrize("book", [xlsx, ods])
HEAD = ["name", "inner_radius [mm]", "outer_radius [mm]", "inner_pressure [MPa]"]
BARE = ["name", "inner_radius", "outer_radius", "inner_pressure"]
A, B = ["A", 40, 60, 100], ["B", 50, 80, 120]
EXPECTED = {
    "case": ["A", "B"],
    "inner_radius": [0.04, 0.05],
    "outer_radius": [0.06, 0.08],
    "inner_pressure": [1e8, 1.2e8],
}


@pytest.fixture
def read(tmp_path):
    def read(content, inputs=None, outputs=("max_mises_stress",), **keys):
        content = delimited(content) if isinstance(content, list) else content
        cases = saved(tmp_path, content, "designs") if isinstance(content, str | bytes) else content
        return values(Study("tube", inputs, cases=cases, outputs=outputs, **keys))

    return read


def assert_expected(found):
    assert {name: found[name] for name in EXPECTED} == EXPECTED


def beside(header, first, second):
    return [[*HEAD, header], [*A, first], [*B, second]]


CLEAN = {
    "units above": [["", "mm", "mm", "MPa"], BARE, A, B],
    "units in a comment": [BARE, ["# units", "mm", "mm", "MPa"], A, B],
    "symbols, then units": [BARE, ["", "a", "b", "p"], ["", "[mm]", "[mm]", "[MPa]"], A, B],
    "a group's unit": [["", "Sizes (mm)", "", "Loads (MPa)"], BARE, A, B],
    "a header in two rows": [["name", "Radius [mm]", "", HEAD[3]], ["", "inner", "outer", ""], A, B],
    "a commented row": [HEAD, A, ["# old", 1, 2, 3], B],
    "a long comment": [HEAD, A, ["# a", "b", "c", "d", "e", 6], B],
    "a footnote": [HEAD, A, B, [], ["Note: from drawing 1234", "rev. B"], ["* measured"]],
    "the header on each page": [HEAD, A, [], HEAD, B],
    "a title with numbers": [["Tubes of 60 mm, in stock"], ["Revision", 3], HEAD, A, B],
    "a note of numbers": beside("note: cost", 3.5, 4.5),
}


@pytest.mark.parametrize("form", [delimited, xlsx, ods])
@pytest.mark.parametrize("name", CLEAN)
def test_a_clean_table_draws_no_warning(read, form, name):
    assert_expected(read(form(CLEAN[name])))


SI = [BARE, ["A", 1.5, 2, 3e7], ["B", 1.75, 2.5, 3e7]]


@pytest.mark.parametrize(
    ("rows", "words", "labels"),
    [
        ([HEAD, A, B, ["Grand Total", 90, 140, 220]], "'Grand Total', is read as a design", ["A", "B", "Grand Total"]),
        ([HEAD, A, ["Summe", 40, 60, 100], B], "'Summe' is read as a design", ["A", "Summe", "B"]),
        ([HEAD, A, B, ["", 90, 140, 220]], "is the sum of the others", ["A", "B", "row 4"]),
        ([HEAD, A, B, ["", 45, 70, 110]], "is the mean of the others", ["A", "B", "row 4"]),
        ([HEAD, A, ["Avg", *A[1:]], ["Min", *A[1:]], ["Max", *A[1:]]], "'Avg'", ["A", "Avg", "Min", "Max"]),
        ([HEAD, A, B, ["Total", "", "", 220]], "row 4, 'Total', is a total and is passed over", ["A", "B"]),
        ([HEAD, A, ["Thick walls"], B], "row 3, 'Thick walls', has no values", ["A", "B"]),
        ([HEAD, A, ["#old", 1, 2, 3]], "'#old', is read as a design", ["A", "#old"]),
        ([HEAD, A, ["# 2", 1, 2, 3]], "passed over as a comment", ["A"]),
        ([HEAD[:3], A[:3], [], HEAD, B], "row 1, above the header in row 4, begins another table", ["B"]),
        ([A, HEAD, B], "looks like a design", ["B"]),
        ([["outer_pressure", "5 MPa"], HEAD, A, B], "gives 'outer_pressure'", ["A", "B"]),
        ([["# all sizes in inches"], *SI], "row 1 mentions 'inches'", ["A", "B"]),
        ([*SI, ["Note: units are in, psi"]], "row 4 mentions", ["A", "B"]),
        (beside("Qty", 3, 12), "'Qty' is no input", ["A", "B"]),
        (beside("Weight [kg]", 3.5, 12), "is no input", ["A", "B"]),
        (beside("Date", "2026-03-08", "2026-03-09"), "'Date' is no input", ["A", "B"]),
    ],
)
def test_a_doubtful_row_or_column_is_named(read, rows, words, labels):
    with pytest.warns(SweepWarning) as caught:
        assert read(rows)["case"] == labels
    assert words in str(caught[0].message)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([HEAD, A, [], [HEAD[0], *HEAD[:0:-1]], B], "row 4 begins a second table"),
        ([HEAD, A, [], [cell.replace("mm", "in") for cell in HEAD], B], "row 4 begins a second table"),
        ([BARE, ["", "mm", "mm", "MPx"], A], "column 'inner_pressure': row 2: unknown unit 'MPx'"),
        ([["", "in", "in", "MPa"], HEAD, A], "two units"),
        ([HEAD, ["A", "8-Mar", 60, 100]], "row 2: the cell is a date"),
        ([HEAD[1:], A[1:], ["#DIV/0!", 60, 100]], "row 3: the cell shows the error #DIV/0!"),
        ([HEAD, A, ["B", "tbd", "tbd", "tbd"]], "row 3: 'tbd' is not a number"),
        ([["title"]] * 101 + [HEAD, A], "100 title rows"),
        (beside("outer_presure", 1, 2), "did you mean 'outer_pressure'"),
        (beside("Gegendruck [MPa]", 1, 2), "unknown column"),
        (beside("nu", 0.3, 0.33), "unknown column"),
        ([["ID", "OD [mm]", HEAD[3]], A[1:], B[1:]], "may hold inner diameters or labels"),
        ([[*HEAD, "OD [mm]"], [*A, 130]], "outer_"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(read, rows, words):
    assert words in refusal(read, rows)


@pytest.mark.parametrize("labels", [["#1", "#2"], ["# 1", "# 2"], ["min", "mean"], ["Total loss of oil", "Drum"]])
def test_labels_that_only_look_like_comments_or_totals(read, labels):
    rows = [HEAD, [labels[0], *A[1:]], [labels[1], *B[1:]]]
    assert read(rows)["case"] == labels


@pytest.mark.parametrize("header", ["Part No.", "Case ID", "ID", "Run", "Size", "date", "Qty", "S/N", "Teilenummer"])
def test_numbers_that_are_no_input_become_labels(read, header):
    assert read([[header, *HEAD[1:]], [1001, *A[1:]], [1002, *B[1:]]])["case"] == ["1001", "1002"]


@pytest.mark.parametrize(
    "rows",
    [
        [["Case ID", "OD [mm]", "ID [mm]"], [7, 120, 80]],
        [["id", "O.D. (mm)", "I.D. (mm)"], [7, 120, 80]],
        [["No.", "OD", "ID"], ["", "mm", "mm"], [7, 120, 80]],
        [["No.", "OD", "ID"], [7, "120 mm", "80 mm"]],
        [["No.", "OD", "ID"], [7, 0.12, 0.08]],
        [["ID", "Ø outer [mm]", "Inside dia. [mm]"], [7, 120, 80]],
    ],
)
def test_diameters(read, rows):
    found = read(rows, {"inner_pressure": "1 MPa"})
    assert (found["case"], found["outer_diameter"], found["inner_diameter"]) == (["7"], [0.12], [0.08])


def test_a_hint_never_offers_a_radius_for_a_diameter():
    radii = {name: Quantity(name, "m") for name in ("inner_radius", "outer_radius")}
    for header in ("OD [mm]", "outer_diameter"):
        assert "halve" in refusal(read_table, {"inner_radius": [1], header: [2]}, Path(), radii)


@pytest.mark.parametrize(
    ("text", "pressure"),
    [
        ('outer_radius,inner_pressure\n1.25,"3,000,000"\n2.5,"10,000"', [3e6, 1e4]),
        ('outer_radius,inner_pressure [kPa]\n1.25,"3,000"\n2.5,950', [3e6, 9.5e5]),
        ("outer_radius;inner_pressure [kPa]\n1,25;3.000\n2,5;950", [3e6, 9.5e5]),
        ("outer_radius;inner_pressure [kPa]\n1,25;3 000\n2,5;1.950,5", [3e6, 1950500]),
    ],
)
def test_grouped_digits(read, text, pressure):
    assert read(text, {"inner_radius": 1})["inner_pressure"] == pressure


def test_a_point_that_may_group_thousands_draws_a_warning(tmp_path):
    path = saved(tmp_path, "speed [rpm]\n10.000\n12.000", "speeds.csv")
    with pytest.warns(SweepWarning, match="row 2: '10.000' is read as 10 rpm"):
        Study("drum", {"radius": 1, "density": 7800}, cases=path, outputs=["hoop_stress"])


@books
@pytest.mark.parametrize("header", ["position", "position [%]"])
def test_per_cent_is_read_as_it_shows(read, book, header):
    rows = beside(header, Cell(0.25, "0%", "25%"), 50 if "%" in header else 0.5)
    assert read(book(rows), outputs=["hoop_stress"])["position"] == [0.25, 0.5]


@books
def test_a_unit_in_a_format_or_a_comment_draws_a_warning_unless_the_header_agrees(read, book):
    inches = ["A", Cell(1.5, '0.000\\"', '1.500"'), 2, 3e7]
    with pytest.warns(SweepWarning, match=r"row 2: the cell's format shows.*'inner_radius \[in\]'"):
        assert read(book([BARE, inches]))["inner_radius"] == [1.5]
    assert read(book([["name", "inner_radius [in]", *BARE[2:]], inches]))["inner_radius"] == [0.0381]
    with pytest.warns(SweepWarning, match="the comment .* mentions 'psi'"):
        read(book([[*BARE[:3], Cell(BARE[3], comment="in psi")], *SI[1:]]))


@books
def test_formulas_errors_and_dates(read, book):
    def with_cell(cell):
        return book([HEAD, A, ["B", 50, 80, cell]])

    assert_expected(read(with_cell(Cell(120, formula="=C3*1.5"))))
    assert "row 3: the formula '=C3*1.5' has no saved value" in refusal(read, with_cell(Cell(None, formula="=C3*1.5")))
    assert "row 3: the cell shows the error #N/A" in refusal(read, with_cell(Cell("#N/A", formula="=NA()")))
    assert "row 3: the cell is a date" in refusal(read, with_cell(Cell(datetime.date(2026, 3, 8), "d-mmm")))
    only_formulas = book([HEAD, A, ["", *[Cell(None, formula="=B2")] * 3]])
    assert "no saved value" in refusal(read, only_formulas)


def test_a_workbook_that_was_never_calculated(read):
    with pytest.warns(SweepWarning, match="row 2: the workbook was never calculated"):
        read(xlsx([HEAD, ["A", 40, 60, Cell(0, formula="=B2*2.5")]]))


@books
def test_cover_sheets_and_further_sheets(read, book):
    cover = [["Pump study"], ["Material", "steel-4340"], ["Revision", 3]]
    assert_expected(read(book(cover, [HEAD, A, B])))
    with pytest.warns(SweepWarning, match=r"only 'Sheet2' is read, not 'Sheet1 \(hidden\)' and 'Sheet3'"):
        assert_expected(read(book([HEAD, B], [HEAD, A, B], [HEAD, A], hidden=[0])))


@books
def test_merged_cells(read, book):
    top = [Cell("name", rows=2), Cell("Geometry", columns=2), "", Cell(HEAD[3], rows=2)]
    assert_expected(read(book([top, ["", *HEAD[1:3]], A, B])))
    assert_expected(read(book([BARE, ["", Cell("mm", columns=2), "", "MPa"], A, B])))
    assert read(book([HEAD, [*A[:3], Cell(100, rows=2)], B[:3]]))["inner_pressure"] == [1e8, 1e8]


@pytest.mark.parametrize(
    ("encoding", "labels"),
    [
        ("cp1250", ["Wał napędowy", "Tuleja łożyska"]),
        ("cp1250", ["Hřídel", "Kroužek"]),
        ("cp1251", ["Диск 1", "Обод 2"]),
        ("cp1254", ["Dış gövde", "İç halka"]),
        ("gbk", ["转子", "叶轮"]),
        ("cp932", ["ローター", "主軸"]),
    ],
)
def test_other_code_pages(read, encoding, labels):
    with pytest.warns(SweepWarning, match=f"read as {encoding}"):
        assert read(delimited([HEAD, [labels[0], *A[1:]], [labels[1], *B[1:]]]).encode(encoding))["case"] == labels


def test_western_text_draws_no_warning(read):
    labels = ["Gehäuse „alt“, 20 °C ± 5", "Pièce façonnée à Ø20, 80 µm, 2 m³"]
    assert read(delimited([HEAD, [labels[0], *A[1:]], [labels[1], *B[1:]]]).encode("cp1252"))["case"] == labels


def test_a_frame_keeps_its_index_and_its_units(read):
    frame = pd.DataFrame([A[1:], B[1:], A[1:]], columns=HEAD[1:])
    assert "case" not in read(frame)
    assert read(frame.iloc[[0, 2]])["case"] == ["0", "2"]
    assert read(frame[1:])["case"] == ["1", "2"]
    assert read(frame.set_axis(pd.Index([7, 8, 9], name="Lager")))["case"] == ["7", "8", "9"]
    levels = pd.MultiIndex.from_tuples(zip(BARE, ["", "mm", "mm", "MPa"], strict=True))
    assert_expected(read(pd.DataFrame([A, B], columns=levels)))
    columns = {"name": np.array([b"A", b"B"]), "inner_radius": xr.DataArray([40, 50], attrs={"units": "mm"})}
    assert_expected(read(columns | {HEAD[2]: [60, 80], HEAD[3]: [100, 120]}))
    assert "row 2: the cell is empty" in refusal(read, frame.replace(80, np.nan))


def test_a_column_that_an_expression_names_is_an_input(read):
    rows = beside("Payload (g)", 100, 250)
    assert read(rows, formulas={"double": "2 * payload"}, outputs=["double", "max_mises_stress"])["payload"] == [
        0.1,
        0.25,
    ]
    assert "unknown column 'Payload (g)'" in refusal(read, rows)


def test_empty_cells_mean_not_given_where_that_is_allowed():
    quantities = {"width": Quantity("width", "m"), "solid": Quantity("solid", kind="flag")}
    table = {"name": ["hub", "web", "rim"], "width [mm]": [None, "1 in", 20], "solid": ["yes", "-", ""]}
    parts = read_table(table | {"finish": ["", "ground", ""]}, Path(), quantities, texts=["finish"], empty=True)
    np.testing.assert_array_equal(parts.columns["width"].values, [np.nan, 0.0254, 0.02])
    records = [{"solid": True}, {"width": "1.0 in", "finish": "ground"}, {"width": "20.0 mm"}]
    assert [parts.record(index) for index in range(3)] == records


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_an_export_is_read_back_as_cases(read, tmp_path, form):
    labels, formulas = ["-40 °C run", "=B"], {"ratio": "max_mises_stress / inner_pressure"}
    cases = pd.DataFrame([A[1:], B[1:]], columns=HEAD[1:], index=labels)
    outputs = ["max_mises_stress", "elastic", "ratio"]
    ds = sweep.evaluate(Study("tube", {"material": "steel-4340"}, cases=cases, formulas=formulas, outputs=outputs))
    sweep.export(ds, tmp_path / f"out.{form}")
    with pytest.warns(SweepWarning, match="ignored.*'max_mises_stress', 'elastic' and 'ratio'"):
        found = read(tmp_path / f"out.{form}", formulas=formulas, outputs=outputs)
    assert {name: found[name] for name in EXPECTED} == EXPECTED | {"case": labels}
