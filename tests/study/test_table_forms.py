"""One set of designs, written in forms drawn at random, always gives the same inputs and no warning."""

import csv
import random
from decimal import Decimal

import pandas as pd
import pytest

from sweep import Study
from tests.study.support import saved, values
from tests.study.workbooks import delimited, ods, xlsx

pytestmark = pytest.mark.filterwarnings("error::sweep.SweepWarning")
LABELS = ["Gehäuse A", "B, long", "1003"]
MATERIALS = ["steel-4340", "aluminium-7075-t6", "steel-4340"]
SI = {
    "length": ["1.524", "0.8255", "2.54"],
    "radius": ["0.254", "0.12065", "0.3175"],
    "thickness": ["0.00254", "0.000635", "0.00127"],
}
METRES = {"mm": "0.001", "cm": "0.01", "m": "1", "in": "0.0254"}
"""The sizes above are exact in each of these."""


def column(draw, name, place, comma):
    """A column's header, its cell in a row of units, and its cells."""
    unit = draw.choice(list(METRES))
    numbers = [Decimal(value) / Decimal(METRES[unit]) for value in SI[name]]
    title = draw.choice([name, name.upper(), name.title(), f" {name} "])
    texts = [f"{number:.6f}".replace(".", "," if comma else ".") for number in numbers]
    if place == "cells":
        return title, "", [text + draw.choice(["", " ", "\u00a0"]) + unit for text in texts]
    if place == "header":
        title = draw.choice(["{} [{}]", "{} ({})", "{}, {}", "{} in {}", "{}/{}"]).format(title, unit)
    return title, draw.choice(["{}", "[{}]", "({})"]).format(unit), texts if comma else list(map(float, texts))


def table(draw, comma, plain):
    place = draw.choice(["header", "cells"] + ["above", "below"] * (not plain))
    columns = [column(draw, name, place, comma) for name in SI] + [("Material", "", MATERIALS)]
    columns += [("Remarks", "", ["", "as built; see drawing", ""])] * draw.randrange(2)
    draw.shuffle(columns)
    columns.insert(0, (draw.choice(["name", "Part No.", "Case ID", "Label"]), "", LABELS))
    header, units, cells = zip(*columns, strict=True)
    body = list(zip(*cells, strict=True))
    if plain:
        return [header, *body]
    for extra in draw.sample([[], [""] * len(header), ["# checked"], ["# old", *body[0][1:]]], draw.randrange(3)):
        body.insert(draw.randrange(len(body) + 1), extra)
    head = {"above": [units, header], "below": [header, units]}.get(place, [header])
    titles = draw.choice([[], [["Drums for line 2"], []], [["Project", "Dryer"], ["Revision", "C"], []]])
    return [*titles, *head, *body, *draw.choice([[], [[], ["Note: sizes from drawing 12"]]])]


def cases(draw, folder):
    form = draw.choice(["text", "text", "xlsx", "ods", "frame"])
    comma = form == "text" and draw.random() < 0.4
    rows = table(draw, comma, plain=form == "frame")
    if form == "frame":
        frame = pd.DataFrame(rows[1:], columns=rows[0])
        return draw.choice([frame, frame.set_index(rows[0][0]), frame.to_dict("list")])
    if form == "text":
        quoting, ending = draw.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]), draw.choice(["\n", "\r\n"])
        text = delimited(rows, draw.choice(",;\t|"), quoting=quoting, lineterminator=ending)
        return saved(folder, text.encode(draw.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])), "designs.csv")
    margin = [""] * draw.randrange(3)
    sheets = [[["Read me"], ["Material", "see next sheet"]]] * draw.randrange(2) + [[[*margin, *row] for row in rows]]
    return saved(folder, {"xlsx": xlsx, "ods": ods}[form](*sheets), f"designs.{form}")


@pytest.mark.parametrize("seed", range(6))
def test_one_design_in_many_forms(tmp_path, seed):
    draw = random.Random(seed)
    expected = {name: list(map(float, sizes)) for name, sizes in SI.items()} | {"case": LABELS, "material": MATERIALS}
    for _ in range(40):
        found = values(Study("drum", cases=cases(draw, tmp_path), outputs=["critical_speed"]))
        assert {name: found[name] for name in expected} == expected
