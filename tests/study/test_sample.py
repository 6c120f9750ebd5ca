import pickle
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from sweep import Study, SweepWarning
from sweep.runs.memory import compute
from sweep.study.build import problem_of
from tests.study.support import BLADE, DRUM, refusal, values

pytestmark = pytest.mark.filterwarnings("error::sweep.SweepWarning")
METHODS = ["sobol", "latin-hypercube", "random"]
DRAWN = {"length": {"uniform": ["1 m", "2 m"]}, "radius": {"normal": ["250 mm", "2 mm"]}}


def sampled(inputs=DRAWN, **sample):
    return Study("drum", DRUM | inputs, sample={"num": 4096} | sample, outputs=["xi"])


@pytest.mark.parametrize("method", METHODS)
def test_draws_follow_their_distributions_independently(method):
    found = values(sampled(method=method, seed=3))
    assert stats.kstest(found["length"], stats.uniform(1, 1).cdf).pvalue > 0.01
    assert stats.kstest(found["radius"], stats.norm(0.25, 0.002).cdf).pvalue > 0.01
    assert abs(np.corrcoef(found["length"], found["radius"])[0, 1]) < 0.05


@pytest.mark.parametrize("method", METHODS)
def test_a_seed_gives_the_same_draws_in_any_windows(method):
    whole = values(sampled(method=method, seed=3))["radius"]
    source = pickle.loads(pickle.dumps(problem_of(sampled(method=method, seed=3)).given["radius"]))
    for start, stop in reversed(list(pairwise([0, 1, 37, 1024, 3001, 4096]))):
        assert source.block({"sample": slice(start, stop)}).tolist() == whole[start:stop]
    other = sampled(method=method, seed=4)
    assert values(other)["radius"] != whole
    assert problem_of(other).given["radius"].describe() != source.describe()


@pytest.mark.parametrize("method", METHODS[:2])
def test_each_stratum_has_one_draw(method):
    strata = (np.array(values(sampled(method=method))["length"]) - 1) * 4096
    assert np.array_equal(np.sort(strata.astype(int)), np.arange(4096))


def test_sobol_points_are_scipys():
    inputs = {name: {"uniform": [1, 2]} for name in ("length", "radius", "thickness")}
    given = problem_of(sampled(inputs, num=2**32, seed=5)).given
    engine = stats.qmc.Sobol(3, bits=32, rng=np.random.default_rng(5))
    expected = engine.random(2**18)
    ours = np.stack([given[name].block({"sample": slice(0, 2**18)}) for name in inputs], axis=1)
    np.testing.assert_allclose(ours - 1, expected, rtol=0, atol=2.0**-32)
    far = np.stack([given[name].block({"sample": slice(2**24 - 64, 2**24 + 64)}) for name in inputs], axis=1)
    np.testing.assert_allclose(far - 1, engine.fast_forward(2**24 - 64 - 2**18).random(128), rtol=0, atol=2.0**-32)


def test_a_normal_distribution_is_truncated_to_the_domain():
    with pytest.warns(SweepWarning, match=r"15\.9% .* > 0"):
        draws = values(sampled({"thickness": {"normal": ["1 mm", "1 mm"]}}))["thickness"]
    assert min(draws) > 0
    assert stats.kstest(draws, stats.truncnorm(-1, np.inf, 0.001, 0.001).cdf).statistic < 1e-3


def test_a_deviation_of_temperature_is_a_difference():
    study = Study("blade", BLADE | {"temperature": {"normal": ["100 °C", "10 °C"]}}, sample={"num": 4096})
    draws = values(study)["temperature"]
    assert (np.mean(draws), np.std(draws)) == pytest.approx((373.15, 10), rel=1e-3)


@pytest.mark.parametrize(
    ("inputs", "sample", "words"),
    [
        (DRAWN, {"method": "sobel"}, "did you mean 'sobol'"),
        (DRAWN, {"num": 0}, "sample: num"),
        (DRAWN, {"seed": -1}, "sample: seed"),
        (DRAWN, {"method": "LHS", "num": 10**8}, "10,000,000"),
        ({}, {}, "no input is drawn"),
        ({"length": {"uniform": [2, 1]}}, {}, "lower end first"),
        ({"length": {"uniform": [-1, 1]}}, {}, "> 0"),
        ({"length": {"normal": [1, -1]}}, {}, "standard deviation"),
        ({"length": {"normal": 1}}, {}, "two values"),
        ({"length": {"normal": [1, 1], "num": 3}}, {}, "not a mix"),
        ({"mode_n": {"uniform": [2, 5]}}, {}, "only a real quantity"),
    ],
)
def test_a_bad_sample_is_refused(inputs, sample, words):
    assert words in refusal(sampled, inputs, **sample)


def test_a_distribution_needs_a_sample():
    assert "[sample]" in refusal(Study, "drum", DRUM | DRAWN)


def test_the_ready_tolerance_study_agrees_with_the_closed_form():
    """Parts of one material part where Δ = (3 + ν) ρ ω² b (c² − a²) / 4E; the rest is quadrature over E and c."""
    problem = problem_of(Study.from_file(Path(__file__).parents[2] / "configs" / "fit-tolerance.toml"))
    middles = (np.arange(400) + 0.5) / 400
    young, outer = stats.norm(205e9, 4e9).ppf(middles)[:, None], 0.0995 + 0.001 * middles
    growth = 3.29 * 7850 * (500 * np.pi) ** 2 * 0.04 * (outer**2 - 0.015**2) / (4 * young)
    expected = stats.norm(40e-6, 4.5e-6).cdf(growth).mean()
    assert 1 - compute(problem).values["holds"].mean() == pytest.approx(expected, rel=0.01)
