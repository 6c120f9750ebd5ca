"""Pruned searches against brute force in NumPy. Declared costs make small grids worth pruning."""

import math

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_array_equal

import sweep
from sweep.cube.store import store_at
from sweep.model import Model, Quantity, inline
from sweep.runs.write import store_cube
from sweep.search import pruning
from sweep.study.build import problem_of
from tests.optimise.support import FREE, span, unbeaten
from tests.support import assert_same_values, contents, succeeds

pytestmark = pytest.mark.filterwarnings("ignore:.*no output uses")
AXES = ("u", "v", "w")
HOLE, HUGE = 1001, 1002
CONDITIONS = {
    "f1 > -1": lambda f: f[1] > -1,
    "f2 <= 0": lambda f: f[2] <= 0,
    "f3 >= 0.5": lambda f: f[3] >= 0.5,
    "f2 == f3": lambda f: f[2] == f[3],
    "f0 < f3": lambda f: f[0] < f[3],
    "-2 <= f1 < 1": lambda f: (f[1] >= -2) & (f[1] < 1),
    "f1 < 0 or f3 > 0": lambda f: (f[1] < 0) | (f[3] > 0),
    "not isnan(f2)": lambda f: ~np.isnan(f[2]),
    "f3 > 5000": lambda f: f[3] > 5000,
}


@pytest.fixture(autouse=True)
def small_searches_too(monkeypatch):
    monkeypatch.setattr(pruning, "_LEAST_SAVING", 0)


@inline
def decoded(code):
    return math.nan if code == HOLE else math.copysign(math.inf, code) if abs(code) == HUGE else code


def tabulated(costs):
    """Each output is its input, but for the codes of NaN and the infinities, which no input may be."""
    model = Model("tables")
    model.declare(*(Quantity(name) for name in "abcd"))
    functions = (lambda a: a, lambda b: b, lambda c: c, lambda d: d)
    for k, (function, cost) in enumerate(zip(functions, costs, strict=True)):
        model.formula(Quantity(f"_code{k}"), cost=cost)(function)
    model.formula(Quantity("f0"), cost=0.5)(lambda _code0: decoded(_code0))
    model.formula(Quantity("f1"), cost=0.5)(lambda _code1: decoded(_code1))
    model.formula(Quantity("f2"), cost=0.5)(lambda _code2: decoded(_code2))
    model.formula(Quantity("f3"), cost=0.5)(lambda _code3: decoded(_code3))
    return model


def some_of(random, things):
    chosen = random.choice(len(things), random.integers(1, min(len(things), 3) + 1), replace=False)
    return [things[k] for k in sorted(chosen)]


class Drawn:
    """A search over rough tables, with ties, holes and infinities. Some tables span only some of the axes."""

    def __init__(self, seed, objectives, lengths):
        random = np.random.default_rng(seed)
        self.lengths = dict(zip(AXES, random.permutation(lengths).tolist(), strict=True))
        whole = random.integers(4)
        self.inputs, self.tables = {"abcd"[whole]: None}, []  # the first input sets the order of the axes
        for k, name in enumerate("abcd"):
            dims = AXES if k == whole or random.random() < 0.6 else some_of(random, AXES)
            levels = random.choice([2, 12, 2000])
            codes = random.integers(-levels, levels, [self.lengths[axis] for axis in dims]) / 4
            for code, share in ((HOLE, 0.1), (HUGE, 0.01), (-HUGE, 0.001)):
                codes[random.random(codes.shape) < share * random.integers(2)] = code
            self.inputs[name] = xr.DataArray(codes, dims=dims)
            shape = [n if axis in dims else 1 for axis, n in self.lengths.items()]
            table = np.select([codes == HOLE, abs(codes) == HUGE], [np.nan, np.copysign(np.inf, codes)], codes)
            self.tables.append(np.broadcast_to(table.reshape(shape), list(self.lengths.values())))
        self.costs = [random.choice([0.5, 0.5, 0.5, 1e5]), *random.choice([0.5, 40, 3e3, 1e5, 1e5], 3)]
        self.over = list(AXES) if random.random() < 0.4 else some_of(random, AXES)
        self.where = some_of(random, list(CONDITIONS))
        self.signs = [random.choice([1, -1]) for _ in range(objectives)]
        self.chunk_points = int(np.prod(lengths) // random.choice([1, 3, 11]))

    def study(self):
        goals = {
            goal: names
            for goal, sign in (("minimize", 1), ("maximize", -1))
            if (names := [f"f{k}" for k, each in enumerate(self.signs) if each == sign])
        }
        best = {"x": {**goals, "where": self.where, "over": self.over, "report": []}}
        storage = {"chunk_points": self.chunk_points}
        return sweep.Study(tabulated(self.costs), self.inputs, outputs=[], best=best, storage=storage)

    def scores(self):
        """With axes of slices, designs and objectives. They are NaN where a condition fails."""
        feasible = np.all([CONDITIONS[text](self.tables) for text in self.where], axis=0)
        scores = np.stack([np.where(feasible, s * f, np.nan) for s, f in zip(self.signs, self.tables, strict=False)], 3)
        order = sorted(range(3), key=lambda k: AXES[k] in self.over)
        return scores.transpose(*order, 3).reshape(-1, math.prod(self.lengths[a] for a in self.over), len(self.signs))

    def designs(self, ds):
        """A row for each slice, padded with NaN."""
        numbers = 0
        for axis in self.over:
            numbers = numbers * self.lengths[axis] + ds[f"x_{axis}"]
        numbers = numbers.transpose(*(axis for axis in AXES if axis not in self.over), ...)
        return numbers.values.reshape(ds.x_feasible.size, numbers.sizes.get("x", 1))


def first_least(scores):
    return np.flatnonzero(scores[:, 0] == np.fmin.reduce(scores[:, 0]))[:1]


@pytest.mark.parametrize(("objectives", "lengths"), [(1, (3, 20, 150)), (2, (3, 7, 60)), (3, (2, 9, 70))])
@pytest.mark.parametrize("seeds", [range(20), pytest.param(range(20, 150), marks=pytest.mark.slow)])
def test_the_winners_are_exactly_the_grids(objectives, lengths, seeds):
    pruned = 0
    for seed in seeds:
        drawn = Drawn(seed, objectives, lengths)
        ds = sweep.evaluate(drawn.study(), workers=1 + seed % 2)
        pruned += "x_pruned" in ds.attrs
        for found, scores in zip(drawn.designs(ds), drawn.scores(), strict=True):
            expected = first_least(scores) if objectives == 1 else unbeaten(scores)
            assert np.sort(found[~np.isnan(found)]).tolist() == expected.tolist(), seed
    assert pruned > len(seeds) / 5


def drums(outputs=(), chunk_points=None, **best):
    """Some walls are thicker than the radius, and so undefined."""
    inputs = {
        "material": ["steel-4340", "aluminium-7075-t6"],
        "radius": span("5 mm", "300 mm", 120),
        "length": span("200 mm", "2 m", 110),
        "thickness": span("0.5 mm", "12 mm", 100),
    }
    best = {"x": {"minimize": "mass", "where": ["volume >= 50 dm^3", "limit_speed >= 9000 rpm"], "report": [], **best}}
    keys = {"formulas": {"volume": "pi * radius^2 * length"}, "outputs": list(outputs), "best": best}
    return sweep.Study("drum", inputs, **keys, storage={"chunk_points": chunk_points} if chunk_points else {})


@pytest.mark.parametrize("over", [["material", "radius", "length", "thickness"], ["radius", "thickness"]])
def test_the_lightest_drum_is_that_of_the_whole_grid(over):
    grid = sweep.evaluate(drums(["mass", "volume", "limit_speed"]))
    masses = grid.mass.where((grid.volume >= 0.05) & (grid.limit_speed >= 300 * math.pi))
    ds = sweep.evaluate(drums(over=over))
    assert "x_pruned" not in grid.attrs and "of 2,640,000 designs could not win" in ds.x_pruned
    assert_array_equal(ds.x, masses.min(over))


class Stop(Exception):
    pass


def stopped_half_way(study, path, workers):
    def stop(done, total):
        if done > total / 2:
            raise Stop

    with pytest.raises(Stop):
        store_cube(problem_of(study), store_at(path), workers=workers, progress=stop)


@pytest.mark.parametrize("more", [{}, {"over": ["radius", "length"]}, {"maximize": "volume"}])
def test_a_cube_is_the_same_whatever_the_workers_or_an_interruption(here, more):
    study = drums(chunk_points=400_000, **more)
    sweep.run(study, "one.zarr", workers=1)
    stopped_half_way(study, "two.zarr", workers=3)
    sweep.run(study, "two.zarr", workers=2)
    assert contents("one.zarr") == contents("two.zarr")
    assert "undefined points are counted only where a formula ran" in succeeds("info", "two.zarr")


def test_a_cube_that_was_begun_unpruned_is_finished_pruned(here, monkeypatch):
    """As those of release 1.0.0 are."""
    study = drums(chunk_points=400_000, over=["radius", "length"])
    with monkeypatch.context() as patch:
        patch.setattr(pruning, "pruners", lambda *_: {})
        stopped_half_way(study, "half.zarr", workers=1)
    assert_same_values(sweep.run(study, "half.zarr"), sweep.run(study, "whole.zarr"))
    assert "could not win" in succeeds("info", "half.zarr")


def ripple(x, y, a):
    return x * y * (1.1 + np.sin(40 * x * y + a))


def logged_model(log):
    model = FREE.copy()

    @model.formula(Quantity("life"), compiled=False)
    def life(x, y, a):
        with open(log, "a") as file:
            file.write(".")
        return ripple(x, y, a)

    return model


@pytest.mark.parametrize("over", [["x", "y", "a"], ["x", "y"]])
def test_plain_python_is_called_only_for_designs_that_may_win(tmp_path, over):
    x, y, a = np.ix_(np.linspace(0.1, 2, 60), np.linspace(0.1, 2, 70), np.array([0.0, 1.0, 2.0]))
    best = {"b": {"minimize": "x + y", "where": ["life >= 0.9", "x >= y"], "over": over, "report": []}}
    inputs = {"x": x.ravel(), "y": y.ravel(), "a": a.ravel()}
    ds = sweep.evaluate(logged_model(str(tmp_path / "log")), **inputs, outputs=[], best=best, workers=2)
    scores = np.where((ripple(x, y, a) >= 0.9) & (x >= y), x + y, np.inf)
    assert_array_equal(ds.b, scores.min(axis=tuple(range(len(over)))))
    rivals = np.count_nonzero(np.broadcast_to((x >= y) & (x + y <= ds.b.values), scores.shape))
    calls = len((tmp_path / "log").read_text())
    assert rivals / 2 < calls < 1.25 * rivals < scores.size / 5
