"""`rings` against its reference values."""

import json

import pytest

import sweep
from tests.models.support import REFERENCE

DESIGNS = [json.loads(line) for line in (REFERENCE / "rings.jsonl").read_text(encoding="utf-8").splitlines()]

pytestmark = pytest.mark.filterwarnings("ignore::sweep.SweepWarning")


@pytest.mark.parametrize("design", DESIGNS, ids=range(len(DESIGNS)))
def test_reference(design):
    expected = design["expect"]
    result = sweep.evaluate("rings", outputs=list(expected), **design["inputs"])
    greatest = max(abs(value) for name, value in expected.items() if name.endswith("stress"))
    for name, value in expected.items():
        slack = 1e-8 * greatest if name.endswith(("stress", "pressure")) else 0
        assert float(result[name]) == pytest.approx(value, rel=1e-8, abs=slack), name
