"""Parts and stations through the declaration API, on a model of springs whose answers are known."""

import numpy as np
import pytest

import sweep
from sweep.model import PART_NAMES, Model, Quantity
from tests.support import written


def springs():
    """Springs in series under one force."""
    part = Model("spring")
    part.declare(
        Quantity("stiffness", "N/m", "stiffness", above=0),
        Quantity("length", "m", "length", above=0, default="whole_length"),
        Quantity("gap", "m", "gap before it", default=0.0),
        Quantity("outer_radius", "m", "radius of the coil", above=0),
    )
    part.first_part_lacks("gap")

    @part.formula(Quantity("end", "m", "position of its end"))
    def end(previous_end, gap, length, stiffness, whole_force):
        return previous_end + gap + length + whole_force / stiffness

    @part.formula(Quantity("_least"), Quantity("_which"))
    def softest(next__least, next__which, stiffness, part_index):
        return (stiffness, part_index) if stiffness <= next__least else (next__least, next__which)

    @part.check_inputs("the gap is longer than the spring")
    def overlong(gap, length):
        return gap > length

    model = Model("springs")
    model.declare(Quantity("force", "N", "force"), Quantity("length", "m", "length of each", above=0))
    model.parts(part, before={"end": 0.0}, after={"_least": np.inf, "_which": -1})

    @model.formula(Quantity("reach", "m", "reach"), Quantity("softest", kind="category", labels=PART_NAMES))
    def whole(last_end, first__which):
        return last_end, first__which

    return model


SPRINGS = springs()


def test_parts_are_chained_and_their_inputs_are_axes():
    parts = {"a": {"stiffness": "2 N/mm"}, "b": {"stiffness": [1000, 4000], "length": "2 m", "gap": "1 m"}}
    found = sweep.evaluate(SPRINGS, force=100, length=1, parts=parts)
    assert found.reach.dims == ("b_stiffness",)
    assert found.a_end.dims == ()
    np.testing.assert_allclose(found.reach, [4 + 0.05 + 0.1, 4 + 0.05 + 0.025])
    assert [found.softest.attrs["flag_meanings"].split()[int(code)] for code in found.softest] == ["b", "a"]


def test_fifty_parts_add_up():
    parts = {f"p{k}": {"stiffness": k + 1} for k in range(50)}
    assert float(sweep.evaluate(SPRINGS, force=1, length=1, parts=parts).reach) == pytest.approx(
        50 + sum(1 / k for k in range(1, 51))
    )


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        (None, "needs parts"),
        ({f"p{k}": {"stiffness": 1} for k in range(51)}, "51, and 50 are allowed"),
        ({"a": {"stifness": 1}}, "parts.a: unknown key 'stifness'; did you mean 'stiffness'"),
        ({"a": {"stiffness": "1 kg"}}, "parts.a.stiffness"),
        ({"a": {"stiffness": 1, "gap": 1}}, "first part has no 'gap'"),
        ({"a": {"stiffness": 1}, "A": {"stiffness": 1}}, "two are named"),
        ({"a/b": {"stiffness": 1}}, "cannot be a name"),
        ({"a": {"stiffness": 1}, "b": {"stiffness": 1, "gap": [2, 3]}}, "part 'b': the gap is longer"),
        ({f"p{k}": {"stiffness": 1} if k != 30 else {} for k in range(50)}, "p30_stiffness"),
    ],
)
def test_bad_parts_are_named(parts, words):
    with pytest.raises(sweep.InputError, match=words):
        sweep.Study(SPRINGS, {"force": 1, "length": 1}, parts=parts, outputs=["reach"])


def test_a_sweep_with_some_possible_designs_is_taken():
    parts = {"a": {"stiffness": 1}, "b": {"stiffness": 1, "gap": [3, 0.5, 2]}}
    assert "3 b_gap" in repr(sweep.Study(SPRINGS, {"force": 1, "length": 1}, parts=parts))


def test_parts_from_a_table_take_inputs_by_their_full_names(here):
    written("parts.csv", "name,stiffness [N/mm],length [mm],OD [mm]\nsoft one,1,,20\nhard,,500,30\n")
    found = sweep.evaluate(
        SPRINGS,
        force=100,
        length=1,
        parts="parts.csv",
        hard_stiffness=[2000, 4000],
        outputs=["reach", "hard_outer_radius"],
    )
    np.testing.assert_allclose(found.reach, [1.5 + 0.1 + 0.05, 1.5 + 0.1 + 0.025])
    assert float(found.hard_outer_radius) == 0.015
    with pytest.warns(sweep.SweepWarning, match="takes the place of .*row 2"):
        sweep.Study(SPRINGS, {"force": 1, "length": 1, "soft_one_stiffness": 1, "hard_stiffness": 1}, parts="parts.csv")


def rod():
    model = Model("rod")
    model.declare(Quantity("length", "m", "length", above=0))
    model.stations(
        Quantity("position", at_least=0, at_most=1),
        Quantity("area", "m^2", "area", above=0),
        Quantity("filled", default=1.0),
    )

    @model.formula(Quantity("volume", "m^3", "volume"))
    def volume(position, area, filled, station_count, length):
        total = 0.0
        for i in range(1, int(station_count)):
            total += (area[i] * filled[i] + area[i - 1] * filled[i - 1]) / 2 * (position[i] - position[i - 1])
        return total * length

    return model


ROD = rod()


@pytest.mark.parametrize("count", [2, 1000])
def test_stations_reach_a_formula_as_arrays(count):
    stations = {"position": np.linspace(0, 1, count), "area [cm^2]": np.linspace(1, 3, count)}
    np.testing.assert_allclose(sweep.evaluate(ROD, length=[1, 2], stations=stations).volume, [2e-4, 4e-4])


@pytest.mark.parametrize(
    ("stations", "words"),
    [
        (None, "needs stations"),
        ({"position": [0, 0.6, 0.5, 1], "area": [1, 1, 1, 1]}, "row .: 'position' must rise, but 0.5 follows 0.6"),
        ({"position": [0, 1], "area": [1, -1]}, "row .: must be > 0"),
        ({"position": [0, 1]}, "no column 'area'"),
        ({"position": np.linspace(0, 1, 1001), "area": np.ones(1001)}, "1,000 are allowed"),
    ],
)
def test_bad_stations_are_named(stations, words):
    with pytest.raises(sweep.InputError, match=words):
        sweep.Study(ROD, {"length": 1}, stations=stations, outputs=["volume"])
