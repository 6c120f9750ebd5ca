"""Best designs and fronts against brute force, whatever the chunks."""

import itertools
import re
import tracemalloc

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_array_equal

import sweep
from sweep.search import pareto, staircase
from sweep.search.prefilter import Scores, prefilter
from tests.optimise.support import FREE, span, unbeaten

pytestmark = pytest.mark.filterwarnings("error::sweep.SweepWarning")
AXES = {"u": 7, "v": 3, "w": 150}
SUBSETS = [names for size in (1, 2, 3) for names in itertools.combinations(AXES, size)]


def rough(seed, levels):
    """Scores with ties, both signs, holes and infinities. The first place along u has nothing but holes."""
    random = np.random.default_rng(seed)
    values = random.integers(-levels, levels, list(AXES.values())) / 4
    values[random.random(values.shape) < 0.01] = np.inf
    values[random.random(values.shape) < 0.1] = np.nan
    values[0] = np.nan
    return values


def searched(tables, chunk_points, workers=1, **best):
    """An input must be finite, so each table arrives as a quotient."""
    inputs, formulas = {}, {}
    for k, (table, top, bottom) in enumerate(zip(tables, "xyza", ("p", "q", "r", "s4"), strict=False)):
        inputs[top] = xr.DataArray(np.nan_to_num(table, nan=0, posinf=1), dims=list(AXES))
        inputs[bottom] = xr.DataArray(np.isfinite(table) * 1.0, dims=list(AXES))
        formulas[f"f{k}"] = f"{top} / {bottom}"
    keys = {"formulas": formulas, "best": {"b": best}, "storage": {"chunk_points": chunk_points}}
    return sweep.evaluate(sweep.Study(FREE, inputs, outputs=[], **keys), workers=workers)


def by_slice(table, over):
    order = sorted(range(3), key=[axis in over for axis in AXES].__getitem__)
    return table.transpose(order).reshape(-1, np.prod([AXES[axis] for axis in over]))


def places(ds, over):
    return sum(ds[f"b_{axis}"].values * np.prod([AXES[a] for a in over[k + 1 :]]) for k, axis in enumerate(over))


@pytest.mark.parametrize("over", SUBSETS)
@pytest.mark.parametrize("goal", ["minimize", "maximize"])
def test_the_best_is_the_first_of_the_least(over, goal):
    value, other = rough(1, 6), rough(2, 6)
    scores = by_slice(np.where(other > -1, value if goal == "minimize" else -value, np.nan), over)
    feasible = ~np.isnan(scores).all(axis=1)
    first = (scores == np.fmin.reduce(scores, axis=1, keepdims=True)).argmax(axis=1)
    for chunk_points, workers in ((10_000, 1), (500, 2), (97, 2)):
        ds = searched([value, other], chunk_points, workers, **{goal: "f0"}, where="f1 > -1", over=over)
        assert_array_equal(ds.b_feasible.values.ravel(), feasible)
        assert_array_equal(np.ravel(places(ds, over)), np.where(feasible, first, np.nan))
        for name, table in (("b", value), ("b_f1", other)):
            expected = by_slice(table, over)[np.arange(len(first)), first]
            assert_array_equal(ds[name].values.ravel(), np.where(feasible, expected, np.nan))


@pytest.mark.parametrize("over", [("u", "v", "w"), ("w",), ("u", "w"), ("v",)])
@pytest.mark.parametrize(("count", "levels"), [(2, 5), (2, 500), (3, 8), (4, 500)])
def test_a_front_is_exact(over, count, levels):
    tables = [rough(seed, levels) for seed in range(count)]
    tables[0] = tables[0] / 8 + tables[1]  # so that the first two pull against each other
    tables[0][np.isinf(tables[0])] = 0
    goals = {"maximize": "f0", "minimize": [f"f{k}" for k in range(1, count)], "over": over, "report": []}
    ds = searched(tables, 10_000, **goals)
    xr.testing.assert_identical(ds, searched(tables, 130, 2, **goals))
    scores = np.stack([by_slice(table, over) for table in (-tables[0], *tables[1:])], axis=2)
    for found, rising, expected in zip(
        *(np.reshape(array, (len(scores), -1)) for array in (places(ds, over), ds.b_f0.values)), scores, strict=True
    ):
        assert_array_equal(np.sort(found[~np.isnan(found)]), unbeaten(expected))
        assert (np.diff(rising[~np.isnan(rising)]) >= 0).all()


@pytest.mark.parametrize("count", [2, 3])
@pytest.mark.parametrize("shape", [np.exp, np.negative, np.round, lambda v: v - 0.5, lambda v: (v - 0.5) * 1e308])
def test_the_prefilter_keeps_every_design_of_a_smooth_front(count, shape):
    x, y = (grid.ravel() for grid in np.meshgrid(np.linspace(0, 1, 50), np.linspace(0, 1, 40)))
    scores = shape(np.array([x, (1 - x) * (1 + np.sin(9 * y)) / 2, y][:count]))
    passed = prefilter(Scores(list(scores), np.array([0, len(x)])))
    assert_array_equal(passed[pareto.front(0 * passed, scores[:, passed], passed)], unbeaten(scores.T))


def test_a_front_whose_staircase_grows_too_long_is_still_exact():
    """Each design would enter at the head of the staircase. A worse copy of each must go."""
    rising = np.arange(3000.0)
    scores = np.hstack([[rising, -rising, rising], [rising, -rising, rising + 0.5]])
    arguments = np.zeros(6000, int), scores, np.arange(6000)
    assert staircase.unbeaten(*arguments) is None
    assert_array_equal(pareto.front(*arguments), np.arange(3000))


def test_a_front_may_be_the_whole_grid_or_empty():
    keys = {"x": span(0, 1, 200), "y": span(0, 1, 200), "outputs": [], "formulas": {"f": "x + y"}}
    best = {"minimize": ["x", "y"], "maximize": "f"}
    ds = sweep.evaluate(FREE, **keys, best={"all": best, "none": best | {"where": "f > 3"}})
    assert (ds.sizes["all"], ds.sizes["none"], ds.all_feasible, ds.none_feasible) == (40_000, 0, 1, 0)


@pytest.mark.parametrize("over", [["x", "y"], ["x", "y", "a"]])
def test_rounding_does_not_crowd_a_front(over):
    """Only rounding makes f depend on y, so the least y alone belongs. The steps of g are small, but real."""
    formulas = {"f": "a * (x / y) * y", "g": "1 + a * x / 1e9"}
    best = {"b": {"maximize": "f", "minimize": ["g", "y"], "over": over}}
    keys = {"a": [1, np.pi], "x": span(1.1, 2.3, 9), "y": span(0.1, 1, 50)}
    ds = sweep.evaluate(FREE, **keys, outputs=["f"], formulas=formulas, best=best)
    assert (ds.f.max("y") > ds.f.isel(y=0)).any()
    assert ds.b_y.size == 18
    assert_array_equal(ds.b_y, 0.1)


def test_the_two_infinities_differ_by_more_than_rounding():
    scores = np.array([[-np.inf, np.inf], [1.0, 0.0]])
    assert_array_equal(pareto.front_but_for_rounding(np.zeros(2, np.int64), scores, np.arange(2)), [0, 1])


def test_edges_are_those_of_the_ranges_that_matter():
    best = {"b": {"minimize": "(x - a)^2", "over": ["x", "y"], "where": "a < 9"}}
    with pytest.warns(sweep.SweepWarning, match="'y' is swept"):
        ds = sweep.evaluate(FREE, a=[-1, 2, 7, 10], x=[2, 0, 5, 3], y=[1, 2], outputs=[], best=best)
    assert_array_equal([ds.b_x, ds.b_on_edge, ds.b_feasible], [[0, 2, 5, np.nan], [1, 0, 1, np.nan], [1, 1, 1, 0]])


def test_a_stored_run_gives_the_same_designs(tmp_path):
    inputs = {"speed": span("2000 rpm", "90000 rpm", 5), "material": ["steel-4340", "titanium-6al-4v"], "length": 0.5}
    inputs |= {"radius": span(0.05, 0.3, 12), "thickness": "1 mm"}
    light = {"minimize": "mass", "where": "limit_speed >= speed", "over": ["material", "radius"], "report": []}
    best = {"light": light | {"refine": True}, "front": light | {"maximize": "radius"}}
    whole = sweep.evaluate(sweep.Study("drum", inputs, outputs=["mass"], best=best))
    study = sweep.Study("drum", inputs, outputs=["mass"], best=best, storage={"chunk_points": 7})
    cube = sweep.run(study, tmp_path / "cube.zarr", workers=2)
    assert set(cube.data_vars) == set(whole.data_vars)
    for name in whole.data_vars:
        assert_array_equal(cube[name], whole[name], name)
    assert whole.light_material.attrs["flag_meanings"] == "steel-4340 titanium-6al-4v"
    assert (whole.light.attrs["units"], whole.light_feasible[0], whole.light_feasible[-1]) == ("kg", 1, 0)


def test_a_long_axis_is_searched_without_being_held():
    def search(num):
        return sweep.evaluate(FREE, x=span(0, 1, num), outputs=[], best={"b": {"minimize": "abs(x - 0.25)"}}, workers=1)

    search(5)
    tracemalloc.start()
    ds = search(20_000_001)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert ds.b_x == pytest.approx(0.25, abs=1e-15)
    assert peak < 8 * 20_000_000 / 3


@pytest.mark.parametrize(
    ("best", "message"),
    [
        ({"minimize": "x"}, "give each a name"),
        ({"b": {}}, "objectives"),
        ({"b": {"minimise": "x"}}, "did you mean 'minimize'"),
        ({"b": {"minimize": "slenderness"}}, "needs 'radius' and 'thickness'"),
        ({"b": {"minimize": "x", "maximize": "x"}}, "twice"),
        ({"b": {"minimize": ["x", "2 * y"]}}, "needs a name"),
        ({"b": {"minimize": ["x", "y"], "refine": True}}, "cannot be refined"),
        ({"b": {"minimize": "x", "refine": "yes"}}, "true or false"),
        ({"b": {"minimize": "x", "where": "y"}}, "best.b.where: 'y' is a number"),
        ({"b": {"minimize": "x", "over": "a"}}, "give it a list or a range"),
        ({"b": {"minimize": "x", "over": []}}, "empty"),
        ({"b": {"minimize": "x", "report": "nothing"}}, "unknown quantity"),
        ({"y": {"minimize": "x"}}, "name is taken"),
        ({"b": {"minimize": "x"}, "b_x": {"minimize": "y"}}, "name is taken"),
        ({"../b": {"minimize": "x"}}, "cannot be a name"),
    ],
)
def test_a_bad_table_is_refused(best, message):
    with pytest.raises(sweep.InputError, match=re.escape(message)):
        sweep.Study(FREE, {"x": [1, 2], "y": [1, 2], "a": 1}, outputs=[], best=best)


def test_evaluate_refuses_what_cannot_fit_or_be_combined():
    best = {"b": {"minimize": "x + y + z", "over": "z"}}
    study = sweep.Study(FREE, {"x": span(0, 1, 10**6), "y": span(0, 1, 10**7), "z": [1, 2]}, outputs=[], best=best)
    with pytest.raises(sweep.InputError, match="GiB of memory"):
        sweep.evaluate(study)
    with pytest.raises(sweep.InputError, match="'z' cannot be given beside a study"):
        sweep.evaluate(study, z=3)


def test_cases_and_samples_report_the_inputs_of_the_winner():
    inputs = {"z": {"uniform": [0, 1]}}
    keys = {"cases": {"x": [3, 1, 2], "y": [1, 4, 1]}, "sample": {"num": 70_000, "seed": 1}}
    best = {"b": {"minimize": "f"}}
    with pytest.warns(sweep.SweepWarning, match=r"luckiest draw.*\[statistics"):
        ds = sweep.evaluate(sweep.Study(FREE, inputs, outputs=["f"], formulas={"f": "x * y + z"}, best=best, **keys))
    sweep.Study(FREE, inputs, outputs=[], best={"b": {"minimize": "x * y + z", "over": "case"}}, **keys)
    assert (ds.b_case, ds.b_x, ds.b_y, ds.b_on_edge) == (2, 2, 1, 0)
    assert (ds.b, ds.b_z, ds.b_sample) == (ds.f.min(), ds.z.min(), ds.z.values.argmin())
