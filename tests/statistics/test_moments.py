"""Means, spreads and intervals against closed forms and SciPy."""

import math

import numpy as np
import pytest
from scipy import stats

import sweep
from sweep import Study
from tests.study.support import refusal
from tests.support import assert_same_values, succeeds, written

pytestmark = pytest.mark.filterwarnings("error::sweep.SweepWarning")
UNIT = {"uniform": [0, 1]}


def reduced(of, num, inputs, method="sobol", seed=0, **keys):
    sample = {"num": num, "method": method, "seed": seed}
    return sweep.evaluate(Study(None, inputs, statistics={"s": {"of": of}}, sample=sample, **({"outputs": []} | keys)))


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ({"weibull": ["958 MPa", 25.5]}, stats.weibull_min(25.5, scale=958e6)),
        ({"lognormal": ["200 MPa", "100 MPa"]}, stats.lognorm(math.sqrt(math.log(1.25)), scale=200e6 / 1.25**0.5)),
        ({"triangular": ["1 mm", "2 mm", "4 mm"]}, stats.triang(1 / 3, loc=1e-3, scale=3e-3)),
        ({"triangular": [1, 1, 2]}, stats.triang(0, loc=1)),
        ({"normal": [1e9, 1]}, stats.norm(1e9, 1)),
    ],
)
def test_distributions(typed, expected):
    found = reduced("x", 1 << 14, {"x": typed})
    assert stats.kstest(found.x.values, expected.cdf).statistic < 1.1 / (1 << 14)
    assert float(found.s_mean) == pytest.approx(expected.mean(), abs=1e-3 * expected.std())
    assert float(found.s_std) == pytest.approx(expected.std(), rel=3e-3)
    assert found.s_low < expected.mean() < found.s_high


def test_the_interval_is_students_over_each_point_of_the_other_axes():
    found = reduced("y", 37, {"x": UNIT, "k": ["1 m", "5 m"]}, "random", formulas={"y": "k * x"}, outputs=["y"])
    assert found.s_mean.dims == ("k",) and found.s_std.attrs["units"] == "m"
    np.testing.assert_allclose(found.s_std, found.y.std("sample", ddof=1), rtol=1e-13)
    expected = stats.ttest_1samp(found.y.transpose("sample", "k").values, 0).confidence_interval()
    np.testing.assert_allclose([found.s_low, found.s_high], expected, rtol=1e-12)


@pytest.mark.parametrize("of", ["x < p", "max(0, ceil(p - x))"])
def test_an_event_has_clopper_and_pearsons_interval(of):
    found = reduced(of, 1000, {"x": UNIT, "p": [0, 0.003, 0.5, 1]}, "random")
    for index, count in enumerate(np.sum(found.x.values < found.p.values[:, None], axis=1).tolist()):
        expected = stats.binomtest(count, 1000).proportion_ci()
        assert found.s_mean[index] == count / 1000
        assert [float(found.s_low[index]), float(found.s_high[index])] == pytest.approx(list(expected), rel=1e-7)


@pytest.mark.parametrize("method", ["sobol", "lhs", "random"])
def test_the_interval_covers_a_rare_probability(method):
    inputs, exact = {"x": {"normal": [0, 1]}, "y": {"normal": [0, 1]}}, stats.norm.sf(4 / math.sqrt(2))
    runs = [reduced("x + y > 4", 1024, inputs, method, seed) for seed in range(40)]
    assert sum(bool(run.s_low <= exact <= run.s_high) for run in runs) >= 37


def test_undefined_draws_never_pass_as_safe():
    best = {
        "b": {"maximize": "shift", "where": "s_high <= 0.01"},
        "c": {"maximize": "shift", "where": "s_mean <= 0.01"},
    }
    found = reduced("sqrt(x - shift) > 2", 1024, {"x": UNIT, "shift": [0, 0.25]}, best=best)
    assert np.isnan(found.s_mean[1]) and found.s_low[1] == 0 and found.s_high[1] > 0.25
    assert found.attrs["s_undefined"] == "256 draws"
    assert found.b == found.c == 0
    assert np.isnan(reduced("sqrt(x - 0.25)", 64, {"x": UNIT}).s_high)


STUDY = """
outputs = []
[sample]
num = 1000
method = "random"
[inputs]
area = { from = "1 cm^2", to = "4 cm^2", num = 13 }
load = { normal = ["20 kN", "2 kN"] }
length = ["1 m", "2 m"]
strength = { weibull = ["200 MPa", 12] }
[formulas]
stress = "load / area"
volume = "area * length"
[statistics.failure]
of = "stress > strength"
sensitivity = true
[statistics.pull]
of = "load"
[statistics.work]
of = "stress * volume"
sensitivity = true
[best.light]
minimize = "volume"
where = "failure_high <= 0.01"
over = "area"
"""


def test_the_same_bits_whatever_the_chunks_and_workers(here):
    whole = sweep.evaluate(written("a.toml", STUDY), workers=1)
    for points, workers in [(700, 2), (3001, 1)]:
        study = written("b.toml", f"{STUDY}[storage]\nchunk_points = {points}")
        assert_same_values(sweep.evaluate(study, workers=workers), whole)
        assert_same_values(sweep.run(study, workers=workers, overwrite=True), whole)
    assert whole.pull_mean.dims == () and whole.work_first.dims == ("area", "length", "factor")


def test_a_search_takes_the_lightest_design_that_is_reliable_enough(here):
    printed = succeeds("run", written("a.toml", STUDY))
    found = sweep.open("a.zarr")
    least = float(found.area[(found.failure_high <= 0.01).values].min())
    assert found.light_area.values.tolist() == [least, least]
    np.testing.assert_allclose(found.light, least * found.length)
    assert (found.light_failure_high <= 0.01).all() and "statistics.failure" in printed
    succeeds("export", "a.zarr", "light.csv", "--best", "light")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('minimize = "volume"', 'minimize = "stress"', "'stress' varies with the draws"),
        ('over = "area"', "refine = true", "known on the grid alone"),
        ('volume = "area * length"', 'volume = "area * length * failure_mean"', "name it in a [best]"),
        ('of = "load"', 'of = "lode"', "statistics.pull.of"),
        ('of = "load"', "sensitivity = true", "say what it is of"),
        ("[formulas]", '[formulas]\npull_mean = "load"', "name"),
        ('["200 MPa", 12]', '[12, "200 MPa"]', "comes second"),
        ('weibull = ["200 MPa", 12]', 'triangular = ["1 MPa", "3 MPa", "2 MPa"]', "in that order"),
    ],
)
def test_mistakes_are_named(here, old, new, words):
    assert words in refusal(Study.from_file, written("a.toml", STUDY.replace(old, new)))


def test_the_summary_does_not_pool_the_draws_with_other_axes(here):
    text = '[sample]\nnum = 4096\n[inputs]\nk = [0, 1000]\nx = { normal = [5, 2] }\n[formulas]\ny = "k + x"'
    row = next(line for line in succeeds("run", written("a.toml", text)).splitlines() if line.split()[:1] == ["y"])
    assert float(row.split()[-1]) == pytest.approx(2, abs=0.01) and "1005" in row
