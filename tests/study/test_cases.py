import io
import math

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

from sweep import Study, SweepWarning
from sweep.study.build import problem_of
from tests.study.support import refusal, saved, values

pytestmark = pytest.mark.filterwarnings("error::sweep.SweepWarning")
TABLE = """\
name,length [mm],Radius (mm),thickness,material
Böhler A,1500,250,2.5 mm,steel-4340
=B,820.5,125.25,800 µm,aluminium-7075-t6
"""
EXPECTED = {
    "case": ["Böhler A", "=B"],
    "length": [1.5, 0.8205],
    "radius": [0.25, 0.12525],
    "thickness": [0.0025, 0.0008],
    "young": [205e9, 71.7e9],
}
GERMAN = TABLE.replace(",", ";").replace(".", ",")
ROWS = [line.split(",") for line in TABLE.splitlines()]


def workbook(*sheets, corner=(0, 0)):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"strings_to_numbers": True, "strings_to_formulas": False}) as book:
        for rows in sheets:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(corner[0] + number, corner[1], row)
    return file.getvalue()


def read(folder, content, inputs=None, outputs=("critical_speed",)):
    return Study("drum", inputs, cases=saved(folder, content, "designs.csv"), outputs=outputs)


FORMS = {
    "plain": TABLE,
    "tabs in UTF-16": TABLE.replace(",", "\t").encode("utf-16"),
    "byte-order mark": TABLE.encode("utf-8-sig"),
    "Windows": GERMAN.replace("\n", "\r\n").encode("cp1252"),
    "decimal commas with three places": GERMAN.replace("125,25", "125,250"),
    "quoted decimal commas": '"' + GERMAN.strip().replace(";", '","').replace("\n", '"\n"') + '"',
    "grouped": TABLE.replace("1500", '"1,500.0"'),
    "title": "sep=;\nDrums, by radius\n;;;;\n" + GERMAN,
    "empty rows": TABLE.replace("\n", ",\n\n , ,\n") + "# checked, twice\n",
    "spaces": TABLE.replace(",", "\u00a0, ").replace(" mm", "\u00a0mm").replace(" A", "\u00a0A"),
    "capitals": TABLE.replace("length [mm]", "LENGTH[MM]").replace("aluminium-7075-t6", "Aluminum 7075-T6"),
    "units without brackets": TABLE.replace("length [mm]", "length_mm").replace("Radius (mm)", "radius in mm"),
    "row of units": TABLE.replace(" [mm]", "").replace(" (mm)", "").replace("material\n", "material\n,mm,[mm],,-\n"),
    "a cell's own unit": TABLE.replace("1500", "1.5 m"),
    "index and notes": ",".join(["", *ROWS[0], "notes"]) + "".join(f"\n7,{','.join(row)},ok" for row in ROWS[1:]),
    "workbook": workbook(ROWS),
    "workbook with a cover and margins": workbook([["Cover"]], [], [["Drums"], [], *ROWS], corner=(2, 1)),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_table_however_saved(tmp_path, form):
    found = values(read(tmp_path, FORMS[form]))
    assert {name: found[name] for name in EXPECTED} == EXPECTED


def test_columns_in_memory():
    frame = pd.read_csv(io.StringIO(TABLE))
    for cases in (frame, frame.set_index("name"), frame.to_dict("list")):
        found = values(Study("drum", cases=cases))
        assert {name: found[name] for name in EXPECTED} == EXPECTED
    assert "has 1 values" in refusal(Study, "drum", cases={"length": [1, 2], "radius": [1]})


def test_cases_are_crossed_with_the_axes(tmp_path):
    problem = problem_of(read(tmp_path, TABLE, {"speed": ["50 Hz", "60 Hz", "70 Hz"]}, ["hoop_stress", "xi"]))
    assert list(problem.axes.items()) == [("case", 2), ("speed", 3)]
    assert (problem.dims["hoop_stress"], problem.units["length"]) == (("case", "speed"), "mm")
    assert "also a column" in refusal(read, tmp_path, TABLE, {"radius": 1})


def test_one_column_of_decimal_commas_and_a_speed_in_revolutions(tmp_path):
    study = read(tmp_path, "speed [1/min]\n1500,0\n3000\n", {"radius": 1, "density": 7800}, ["hoop_stress"])
    assert values(study)["speed"] == pytest.approx([50 * math.pi, 100 * math.pi])


def test_flags_and_numbers_as_labels(tmp_path):
    path = saved(
        tmp_path, workbook([["ID", "outer radius", "closed ends"], [101, 0.1, True], [102, 0.2, "no"]]), "a.xlsx"
    )
    found = values(Study("tube", {"inner_radius": 0.05}, cases=path, outputs=["axial_stress"]))
    assert (found["case"], found["closed_ends"]) == (["101", "102"], [1, 0])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (TABLE.replace("1500", '"1,500"'), "column 'length [mm]': row 2: '1,500' is ambiguous"),
        (GERMAN.replace("1500", "1.500"), "ambiguous"),
        (GERMAN.replace("1500", "1.500").replace("2,5", "2.5"), "ambiguous"),
        ("length [mm];radius\n1.500;1\n", "ambiguous"),
        (TABLE.replace("820.5", "820,5"), "row 3 has more cells"),
        (TABLE.replace("820.5", ""), "row 3: the cell is empty"),
        (TABLE.replace("820.5", "nan"), "row 3: 'nan' is not a number"),
        ("Drums\n\n" + TABLE.replace("800", "-800"), "column 'thickness': row 5: must be > 0"),
        (workbook([[], *ROWS, ["C", "x", 1, 1, "steel-4340"]], corner=(3, 2)), "row 8: 'x' is not a number"),
        (TABLE.replace("800 µm", "800 kg"), "row 3: 'kg' is a mass"),
        (TABLE.replace("[mm]", "[kg]"), "'kg' is a mass"),
        (TABLE.replace("4340", "4430"), "row 2: unknown material 'steel-4430'; did you mean 'steel-4340'"),
        (TABLE.replace("Radius", "Raduis"), "unknown column 'Raduis (mm)'; did you mean 'radius [mm]'"),
        (TABLE.replace("material", "materail"), "did you mean 'material'"),
        (TABLE.replace("Radius (mm)", "radius_in"), "unknown column"),
        (TABLE.replace("Radius", "Length"), "two columns of 'length'"),
        (TABLE.replace("=B", '"B'), "row 3 opens a quotation mark"),
        (TABLE.partition("\n")[0], "no rows"),
        ("", "empty"),
        (workbook(ROWS)[:900], "damaged"),
    ],
    ids=lambda value: "table" if len(value) > 60 else None,
)
def test_a_bad_table_is_named_with_the_place_and_the_mend(tmp_path, content, words):
    message = refusal(read, tmp_path, content)
    assert "designs.csv" in message
    assert words in message


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (TABLE.replace(" (mm)", ""), '"250 mm"'),
        (TABLE.replace("=B", "Böhler A"), "several rows"),
        (TABLE.replace("=B", "Total"), "read as a design"),
        (workbook(ROWS, ROWS), "only 'Sheet1'"),
        (TABLE.replace("Böhler", "Барабан").replace("µ", "u").encode("cp1251"), "not UTF-8"),
    ],
    ids=lambda value: "table" if len(value) > 60 else None,
)
def test_a_doubtful_table_draws_a_warning(tmp_path, content, words):
    with pytest.warns(SweepWarning, match=words):
        read(tmp_path, content)


def test_a_long_table_is_read_exactly_and_any_edit_shows_in_its_description(tmp_path):
    lengths = np.random.default_rng(1).uniform(1, 2, 20_000).tolist()
    text = "label,length\n" + "".join(f"d{number},{length!r} m\n" for number, length in enumerate(lengths))
    tables = (text, text.replace(",", ";").replace(".", ","), text.replace(repr(lengths[15_000]), "1.5"))
    studies = [read(tmp_path, table, {"radius": 1}, ["length_ratio"]) for table in tables]
    assert values(studies[0])["length"] == lengths
    first, german, edited = (problem_of(study).given["length"].describe() for study in studies)
    assert first == german != edited
