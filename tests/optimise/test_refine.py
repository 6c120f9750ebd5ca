"""Refined optima against closed forms."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import sweep
from sweep.search.refine import starts
from tests.optimise.support import FREE, span

pytestmark = pytest.mark.filterwarnings("error::sweep.SweepWarning")
A = np.array([1.01, 1.37, 1.93])
ROOT, CUBE = np.sqrt(A), np.cbrt(A)
CONFIGS = Path(__file__).parents[2] / "configs"


def as_flag(condition):
    """The same condition, with no margin for a gradient to follow."""
    return f"where({condition}, true, false)"


@pytest.mark.parametrize(
    ("objective", "where", "least", "place"),
    [
        ("x + a / x", [], 2 * ROOT, [ROOT]),
        ("max(x, a / x)", [], ROOT, [ROOT]),
        ("x", "x * x > a", ROOT, [ROOT]),
        ("1 + (x - 0.1 - a / 1000)^2 * 100", [], 1, [0.1 + A / 1000]),
        ("x + sqrt(x - a)^2", [], A, [A]),
        ("1 + 100 * (y - x * x / a)^2 + (a - x)^2", [], 1, [A, A]),
        ("x + y", "x * y >= a", 2 * ROOT, [ROOT, ROOT]),
        ("x + y", as_flag("x * y >= a"), 2 * ROOT, [ROOT, ROOT]),
        ("-x - 2 * y", as_flag("x * x + y * y <= a"), -ROOT * 5**0.5, [ROOT / 5**0.5, 2 * ROOT / 5**0.5]),
        ("max(x + y, 4 * a / sqrt(x * y))", [], 8**0.5 * ROOT, [2**0.5 * ROOT] * 2),
        ("y + x / 100", as_flag("x * y >= a"), A / 3 + 0.03, [3, A / 3]),
        ("2 * max(x, y) + z", as_flag("x * y * z >= a"), 3 * CUBE, [CUBE] * 3),
    ],
)
@pytest.mark.parametrize("scale", ["linear", "log"])
def test_closed_forms(objective, where, least, place, scale):
    axes = dict.fromkeys("xyz"[: len(place)], span(0.1, 3, 9, scale=scale))
    grid = {"minimize": objective, "where": where, "over": list(axes)}
    ds = sweep.evaluate(FREE, a=A, **axes, outputs=[], best={"grid": grid, "b": grid | {"refine": True}})
    assert_allclose(ds.b, least, rtol=1e-9)
    assert (ds.b <= ds.grid).all()
    for axis, expected in zip(axes, place, strict=True):
        assert_allclose(ds[f"b_{axis}"], expected, rtol=1e-6)
    assert_array_equal(ds.b_on_edge, np.all(place[0] == 3))
    again = {axis: ds[f"b_{axis}"].drop_vars("a").rename(a="design") for axis in axes}
    check = sweep.evaluate(
        FREE, **again, a=xr.DataArray(A, dims="design"), formulas={"f": objective, "ok": where or "true"}
    )
    assert_array_equal(check.f, ds.b)
    assert check.ok.all()


def test_integers_are_held_and_an_exact_grid_point_stays():
    best = {"b": {"maximize": "-(x - a)^2 - (m - 2.4)^2", "over": ["x", "m"], "refine": True}}
    ds = sweep.evaluate(FREE, a=[0.5, 0.6, 7], x=span(0, 1, 5), m=[1, 2, 3], outputs=[], best=best)
    assert_array_equal([ds.b_m, ds.b_on_edge], [[2, 2, 2], [0, 0, 1]])
    assert (ds.b_x[0], ds.b_x[1].item(), ds.b_x[2]) == (0.5, pytest.approx(0.6, rel=1e-6), 1)


def test_the_result_has_the_same_bits_whatever_the_chunks():
    inputs = {"a": span(1, 2, 7), "x": span(0.1, 3, 9), "y": span(0.1, 3, 9, scale="log")}
    best = {"b": {"minimize": "max(x, 2 * y)", "where": "x * y >= a", "over": ["x", "y"], "refine": True}}
    first, second = (
        sweep.evaluate(sweep.Study(FREE, inputs, outputs=[], best=best, storage={"chunk_points": size}), workers=2)
        for size in (1000, 10)
    )
    xr.testing.assert_identical(first, second)


def test_the_widest_drum_is_at_its_yield_speed():
    """σ = ρ(ΩR)², and the material with the greatest σ/ρ wins."""
    rows = {"weak": 2e8, "strong": 9e8}
    materials = {name: {"young": 2e11, "poisson": 0.3, "density": 8e3, "yield_strength": s} for name, s in rows.items()}
    inputs = {"material": list(rows), "radius": span(0.05, 0.6, 7), "speed": [700.0, 1500.0]}
    best = {"maximize": "radius", "where": "yield_speed >= speed", "over": ["material", "radius"], "refine": True}
    ds = sweep.evaluate(sweep.Study("drum", inputs, outputs=[], materials=materials, best={"b": best | {"report": []}}))
    assert_allclose(ds.b, np.sqrt(9e8 / 8e3) / ds.speed, rtol=1e-12)
    assert_array_equal(ds.b_material, 1)


def test_the_ready_fit_is_bound_by_its_torque_and_the_ready_disc_matches():
    fit = sweep.evaluate(CONFIGS / "fit-speed.toml")
    assert_allclose(fit.fastest_contact_pressure, 500 / (0.15 * 2 * np.pi * 0.04**2 * 0.06), rtol=1e-6)
    disc = sweep.evaluate(str(CONFIGS / "matched-disc.toml"))
    inside = disc.matched.values[disc.matched_on_edge == 0]
    assert inside.size > 100
    assert inside.max() < 1e-12


def refined(objective, where=(), refine=True, over=None, **inputs):
    best = {"minimize": objective, "where": list(where), "refine": refine} | ({"over": over} if over else {})
    return sweep.evaluate(FREE, **inputs, outputs=[], best={"b": best})


@pytest.mark.parametrize("choices", [3, 40])
def test_a_choice_that_loses_on_the_grid_wins_once_refined(choices):
    """The greater m, the further x may go, but never as far as the grid's next point."""
    ds = refined(
        "m / 1e6 - x", ["x <= a + m / 100"], over=["m", "x"], a=[0, 1], m=range(1, choices + 1), x=span(0, 2, 3)
    )
    assert_array_equal(ds.b_m, choices)
    assert_allclose(ds.b_x, ds.a + choices / 100, rtol=1e-9)


def test_too_many_choices_to_refine_draw_a_warning(monkeypatch):
    monkeypatch.setattr(starts, "MOST_CHOICES", 4)
    with pytest.warns(sweep.SweepWarning, match="of 9 choices of 'm', only the grid's best and 4 evenly spread"):
        assert refined("(x - 0.3)^2 + (m - 2)^2", m=range(1, 10), x=span(0, 1, 3)).b_m == 2


def test_a_case_with_nothing_feasible_on_the_grid_can_win():
    cases = {"p": [0.0, 0.62, 2.0], "q": [0.1, 0.63, 3.0]}
    best = {"b": {"maximize": "x", "where": "p <= x <= q", "refine": True}}
    ds = sweep.evaluate(sweep.Study(FREE, {"x": span(0, 1, 5)}, cases=cases, outputs=[], best=best))
    assert (ds.b_case, ds.b_p, ds.b.item()) == (1, 0.62, pytest.approx(0.63, rel=1e-9))


def test_choices_that_tie_once_refined_keep_the_grids_winner():
    ds = refined("(x - 0.3)^2 + 1 + 0 * m", m=range(1, 12), x=span(0, 1, 5))
    assert (ds.b_m, ds.b_x.item()) == (1, pytest.approx(0.3, rel=1e-6))


@pytest.mark.parametrize(
    ("objective", "where", "place"),
    [
        ("x + y", ["a < x * y < a + 1e-4"], [ROOT, ROOT]),
        ("x + y", ["abs(x * y - a - 0.001) <= 0.001"], [ROOT, ROOT]),
        ("x", ["(x - a)^2 + (y - 1.2)^2 <= 1e-6"], [A - 1e-3, 1.2]),
        ("x", ["x * x == a"], [ROOT]),
        ("-x", ["sin(4 * x) == a / 4"], [(3 * np.pi - np.arcsin(A / 4)) / 4]),
        ("x + y", ["x * y == a"], [ROOT, ROOT]),
        ("x + y", ["x * y - a == 0"], [ROOT, ROOT]),
        ("max(x, 4 * y)", ["x * y == a"], [2 * ROOT, ROOT / 2]),
        ("y", ["x * y == a"], [3, A / 3]),
        ("x", ["x * y == a", "x == 2 * y"], [2**0.5 * ROOT, ROOT / 2**0.5]),
        ("x + y + z", ["x * y * z == a", "z <= 0.5"], [2**0.5 * ROOT, 2**0.5 * ROOT, 0.5]),
        ("x + y + z", ["x * y * z == a"], [CUBE] * 3),
        ("x + y", ["a <= x * y <= a"], [ROOT, ROOT]),
        ("x + y", ["abs(x * y - a) <= 1e-8"], [ROOT, ROOT]),
        ("x + y", ["x * y == 2 * a or x * y == a"], [ROOT, ROOT]),
        ("x + y", ["not (x * y < a or x * y > a + 1e-4)"], [ROOT, ROOT]),
        ("x", ["x >= 2.5 or a <= x <= a + 1e-4"], [A]),
        ("x", ["x >= 2.5 or 0 <= sqrt(x - a) <= 0.01", "not isnan(sqrt(x - 1))"], [A]),
        ("(x - a)^2", ["abs(x - a + 1e-3) >= 0.01"], [A + 0.009]),
        ("x", ["not x * x != a"], [ROOT]),
    ],
)
def test_what_the_grid_steps_over_is_found(objective, where, place):
    axes = dict.fromkeys("xyz"[: len(place)], span(0.1, 3, 8))
    ds = refined(objective, where, over=list(axes), a=A, **axes)
    for axis, expected in zip(axes, place, strict=True):
        assert_allclose(ds[f"b_{axis}"], expected, rtol=1e-6)


def test_an_equality_that_one_poor_point_of_the_grid_meets_is_still_followed():
    ds = refined("x + y", ["x * y == 2", "m == 2"], x=span(0.5, 4, 2), y=span(0.5, 4, 2), m=[1, 2, 3])
    assert_allclose([ds.b_x, ds.b_y, ds.b_m], [2**0.5, 2**0.5, 2], rtol=1e-6)


@pytest.mark.parametrize("where", ["x * y == a", "a <= x * y <= a + 1e-3"])
def test_what_cannot_be_met_stays_infeasible(where):
    ds = refined("x + y", [where], over=["x", "y"], a=[2.0, 9.000001], x=span(1, 3, 4), y=span(1, 3, 4))
    assert_array_equal([ds.b_feasible, np.isnan(ds.b_x)], [[1, 0], [0, 1]])


def test_an_equality_that_the_grid_misses_draws_a_warning_without_refine():
    with pytest.warns(sweep.SweepWarning, match="seldom meets an equality exactly; add refine = true"):
        assert not refined("x", ["x * x == 2"], False, x=span(0, 4, 5)).b_feasible
    assert refined("x", ["x * x == 4"], False, x=span(0, 4, 5)).b == 2


def test_only_the_named_inputs_move_and_every_stock_size_is_tried():
    keys = {"x": span(0, 4, 3), "y": [0.5, 1.0, 1.5, 3.0]}
    ds = refined("x + y", ["x * y >= 2"], ["x"], **keys)  # the grid's best has y = 1
    assert (ds.b_y, ds.b_x.item()) == (1.5, pytest.approx(4 / 3, rel=1e-9))
    with pytest.warns(sweep.SweepWarning, match=r"""'y' moved off the values listed.*refine = \["x"\]"""):
        assert_allclose(refined("x + y", ["x * y >= 2"], **keys).b_y, 2**0.5, rtol=1e-6)
    assert_allclose(refined("x + y", ["x * y >= 2"], ["x", "y"], **keys).b_y, 2**0.5, rtol=1e-6)


def test_an_even_array_or_a_list_that_keeps_its_values_draws_no_warning():
    assert_allclose(refined("(x - 0.3)^2", x=np.linspace(0, 1, 5)).b_x, 0.3, rtol=1e-6)
    assert refined("x + y", ["x >= 0.3"], x=span(0, 1, 3), y=[1, 2, 5]).b_y == 1


@pytest.mark.parametrize(
    ("refine", "message"),
    [
        (["xx"], "'xx' is not an input.*'x'"),
        (["m"], "not a real number"),
        (["a"], "has one value"),
        (["y"], "add 'y' to over"),
        ([], "true or false"),
        ([1], "in quotes"),
    ],
)
def test_an_input_that_cannot_move_is_refused(refine, message):
    with pytest.raises(sweep.InputError, match=f"best.b.refine: .*{message}"):
        refined("x + y + m + a", [], refine, ["x", "m"], x=[1, 2], y=[1, 2], m=[1, 2], a=1)
