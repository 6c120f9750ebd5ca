"""What `--dry-run` foretells, against the time of the command that follows it."""

import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

from bench import drums
from bench.results import figures

READY = Path(__file__).parents[1] / "configs"
PRUNED = """\
model = "disc"
outputs = []
[inputs]
inner_radius = { from = "10 mm", to = "150 mm", num = 1500 }
outer_thickness = { from = "2 mm", to = "40 mm", num = 1000 }
inner_thickness = { from = "40 mm", to = "80 mm", num = 300 }
outer_radius = "300 mm"
material = "steel-4340"
speed = "9000 rpm"
[best.light]
minimize = "mass"
where = "max_mises_stress <= 450 MPa and mass >= 60 kg"
"""
SLOW_MODEL = """\
import time
from sweep.model import Model, Quantity
model = Model("slow")
model.declare(Quantity("x"))
@model.formula(Quantity("y"), compiled=False)
def y(x):
    time.sleep(0.02)
    return x
"""


def written(folder, text):
    (folder / "slow.py").write_text(SLOW_MODEL)
    (folder / "study.toml").write_text(text)
    return folder / "study.toml"


STUDIES = {
    "the ready `drum`, with its charts": lambda folder: shutil.copy(READY / "drum.toml", folder),
    "the ready `lightest-drum`, refined": lambda folder: shutil.copy(READY / "lightest-drum.toml", folder),
    "10⁹ drums reduced": lambda folder: drums.study_file(folder, 10**9, drums.REDUCING),
    "a pruned search of discs": lambda folder: written(folder, PRUNED),
    "600 plain calls of 20 ms": lambda f: written(
        f, 'model = "slow.py"\n[inputs]\nx = { from = 1, to = 2, num = 600 }'
    ),
}


@pytest.mark.parametrize("name", STUDIES)
def test_dry_run(name, tmp_path):
    words = [sys.executable, "-m", "sweep", "run", STUDIES[name](tmp_path)]
    plan = subprocess.run([*words, "--dry-run"], check=True, capture_output=True, text=True).stdout
    start = time.perf_counter()
    subprocess.run(words, check=True, capture_output=True)
    took, foretold = time.perf_counter() - start, float(re.search(r"about ([\d.]+) s", plan)[1])
    row = [name, f"{foretold:.1f} s", f"{took:.1f} s", f"{foretold / took:.2f}"]
    figures.setdefault(("study", "`--dry-run` foretells", "the run takes", "ratio"), {})[name] = row
    shutil.rmtree(tmp_path)
