"""Loading a million cases from CSV and from xlsx, beside release 1.0.0."""

import zipfile

import numpy as np
import pandas as pd
import xlsxwriter

from bench import release
from bench.results import OURS, Ratio, ratios, seconds

ROWS = 1_000_000
LOAD = """
import sys, time, warnings, sweep
warnings.simplefilter("error", sweep.SweepWarning)
def load(cases):
    start = time.process_time()
    study = sweep.Study("drum", {"material": "steel-4340"}, cases=cases, outputs=["critical_speed"])
    return time.process_time() - start, study
load({"length": [1], "radius": [0.2], "thickness": [0.002]})
spent, study = min((load(sys.argv[1]) for _ in range(int(sys.argv[3]))), key=lambda result: result[0])
assert f"{sys.argv[2]} case" in repr(study)
print(spent)
"""


def designs(rows):
    draw = np.random.default_rng(0)
    sizes = {"length [mm]": (500, 2000), "radius [mm]": (100, 400), "thickness [mm]": (1, 5)}
    columns = {header: draw.uniform(*span, rows).round(2) for header, span in sizes.items()}
    return pd.DataFrame({"name": [f"d{number}" for number in range(rows)]} | columns)


def write_xlsx(frame, path):
    """XlsxWriter gives the frame of the workbook. The rows are written directly, in a tenth of its time."""
    template = path.with_name("template.xlsx")
    with xlsxwriter.Workbook(template, {"constant_memory": True}) as book:
        book.add_worksheet().write_row(0, 0, list(frame))
    rows = "".join(
        f'<row r="{n}"><c r="A{n}" t="inlineStr"><is><t>{name}</t></is></c>'
        f'<c r="B{n}"><v>{b}</v></c><c r="C{n}"><v>{c}</v></c><c r="D{n}"><v>{d}</v></c></row>'
        for n, (name, b, c, d) in enumerate(frame.itertuples(index=False), 2)
    )
    with zipfile.ZipFile(template) as old, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"</sheetData>", rows.encode() + b"</sheetData>"))


def test_loading_cases(tmp_path):
    frame = designs(ROWS)
    frame.to_csv(tmp_path / "designs.csv", index=False)
    write_xlsx(frame, tmp_path / "designs.xlsx")
    for form, rounds in (("csv", 2), ("xlsx", 1)):
        measure = f"load {ROWS:,} cases from {form} (CPU time)"
        ratios.append(Ratio(measure, release.NAME, 1.1, at_most=True))
        for name, old in ((OURS, False), (release.NAME, True)):
            done = release.run(["-c", LOAD, str(tmp_path / f"designs.{form}"), str(ROWS), str(rounds)], old=old)
            seconds[measure, name] = float(done.stdout)
