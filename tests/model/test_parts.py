"""Parts and stations through the declaration API, on a model of springs whose answers are known."""

import numpy as np
import pytest

import sweep
from sweep.model import PART_NAMES, Model, Quantity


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
