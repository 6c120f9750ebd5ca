"""The models beside solid finite-element models, and the flags that say where they part."""

import numpy as np
import pytest

import sweep
from validation.solid import compare


def test_the_rotors_limit_speed():
    errors = compare("rotor", "limit_speed").errors
    assert len(errors) == 31
    assert errors.min() > -0.03
    assert errors.max() < 0.01


def test_the_rotors_bond_stress():
    found = compare("rotor", "bond_stress")
    assert np.abs(found.ours - found.solid).max() < 6e6


def test_the_drums_held_ends_yield_a_little_early():
    errors = compare("drum", "end_yield_speed").errors
    assert np.all((errors > -0.035) & (errors < 0))


@pytest.mark.parametrize(
    ("model", "output", "flag"),
    [
        ("disc", "max_mises_stress", "thin_disc"),
        ("fit", "hub_mises_stress", "long_hub"),
        ("blade", "converged_frequency", "slender"),
    ],
)
def test_a_flag_vouches_for_five_percent(model, output, flag):
    found = compare(model, output, flag)
    errors = np.abs(found.errors)
    assert errors[found.vouched].max() < 0.05 < errors[~found.vouched].max()
    assert found.vouched[errors < 0.02].mean() > 0.6


@pytest.mark.parametrize(
    ("model", "flag", "inputs"),
    [
        ("disc", "thin_disc", {"outer_radius": "300 mm", "inner_thickness": "1 mm", "outer_thickness": [0.045, 0.046]}),
        ("fit", "long_hub", {"fit_radius": "1 in", "length": [0.0254, 0.025]}),
        ("blade", "slender", {"length": "300 mm", "width": "60 mm", "depth": [0.03, 0.031], "mode": 2}),
        ("blade", "slender", {"length": "300 mm", "area": 1.8e-3, "inertia": [1.35e-7, 1.4e-7], "mode": 2}),
    ],
)
def test_a_flag_holds_up_to_its_limit(model, flag, inputs):
    assert sweep.evaluate(model, outputs=[flag], **inputs)[flag].values.tolist() == [1, 0]
