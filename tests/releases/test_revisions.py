"""A cube knows a built-in quantity by its revision, so its numbers may change only with that."""

import pytest

from sweep.model import registry
from tests.releases import revisions

each_model = pytest.mark.parametrize("model", registry.installed())


@each_model
def test_numbers_change_only_with_their_revision(model):
    advice = f"run `python -m tests.releases.revisions {model}`"
    assert revisions.entries(model), advice
    for entry in revisions.entries(model):
        old, new = entry["numbers"], revisions.numbers(model, entry["study"])
        assert not list(revisions.broken_promises(old, new))
        assert {name: row[0] for name, row in new.items()} == {name: row[0] for name, row in old.items()}, advice


@each_model
def test_every_formula_is_recorded_and_every_revision_explained(model):
    assert not revisions.unreached(model), f"run `python -m tests.releases.revisions {model} STUDY.toml`"
    declared = registry.load(model)
    assert {formula.revision for formula in declared.formulas} <= {1, *declared.corrections}


def test_a_change_beyond_rounding_needs_a_higher_revision():
    old = {"x": [1, 2.0, float("nan")]}
    for values, broken in (([1, 2 + 1e-13, float("nan")], False), ([1, 2 + 1e-7, float("nan")], True)):
        assert bool(list(revisions.broken_promises(old, {"x": values}))) == broken
    assert list(revisions.broken_promises(old, {"x": [1, 2.0, 0.0]})) and list(revisions.broken_promises(old, {}))
    assert not list(revisions.broken_promises(old, {"x": [2, 3.0, 0.0]}))
