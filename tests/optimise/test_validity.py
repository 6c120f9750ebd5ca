"""A winner says where a theory is out of its range, whether or not the flag is stored."""

import re

import numpy as np
import pytest

import sweep
from sweep.cli import main
from sweep.search import notes

STUDY = """
model = "drum"
outputs = []
[inputs]
thickness = ["12 mm", "1 mm", "14 mm", "16 mm", "2 mm"]
radius = { from = "100 mm", to = "200 mm", num = 5 }
length = "2 m"
material = "steel-4340"
[storage]
chunk_points = 2
[best.b]
minimize = "mass"
where = "yield_speed > 100 rpm"
over = "radius"
report = []
"""


@pytest.mark.parametrize(("more", "designs"), [("", 5), ('maximize = "radius"', 25)])
def test_the_summary_marks_each_winner_whose_wall_is_too_thick(tmp_path, capsys, more, designs):
    study, cube = tmp_path / "study.toml", tmp_path / "cube.zarr"
    study.write_text(STUDY + more, encoding="utf-8")
    assert "b_thin_wall" not in sweep.run(study, cube)
    main(["info", str(cube)])
    lines = capsys.readouterr().out.splitlines()
    header = next(line.split() for line in lines if line.split()[:1] == ["thickness"] and "mass" in line)
    rows = [line for line in lines if re.match(r"\s+\d+\s+[\d.]+\s+[\d.]+", line)]
    assert len(rows) >= 5
    for row in rows:
        cells = dict(zip(header, row.split(), strict=False))
        assert ("not thin_wall" in row) == (float(cells["thickness"]) > float(cells["radius"]) / 10)
    text = f"{6 if more else 3} of {designs} designs: the wall is thicker than R/10 (thin_wall)"
    assert f"  Outside the theory in {text}" in lines


def test_runs_of_designs_are_recalled_up_to_their_limit():
    designs = np.array([9, 0, 1, 2, 5, 8])
    assert np.flatnonzero(notes.within_runs(np.arange(12), notes.runs_of(designs, 3))).tolist() == sorted(designs)
    assert notes.runs_of(designs, 2) == {"0": 3, "5": 1}
