"""Sobol's indices against closed forms and a published job."""

import math

import numpy as np
import pytest

import sweep

ANGLE = {"uniform": [-math.pi, math.pi]}
ISHIGAMI = {"f": {"of": "1e6 + sin(x) + 7 * sin(y)^2 + 0.1 * z^4 * sin(x)", "sensitivity": True}}
PARTS = np.array([(1 + 0.1 * math.pi**4 / 5) ** 2 / 2, 49 / 8, 0.01 * math.pi**8 * 8 / 225])
FIRST, TOTAL = PARTS * [1, 1, 0] / PARTS.sum(), (PARTS + [PARTS[2], 0, 0]) / PARTS.sum()  # noqa: RUF005
BURST = {
    "a": {"weibull": [0.958, 25.508]},
    "rho": {"uniform": ["0.28 lb/in^3", "0.30 lb/in^3"]},
    "S": {"normal": ["220 ksi", "5 ksi"]},
    "speed": {"normal": ["21000 rpm", "1000 rpm"]},
    "Ro": {"normal": ["24 in", "0.5 in"]},
    "Ri": {"normal": ["8 in", "0.3 in"]},
}


def ishigami(**sample):
    return sweep.evaluate(x=ANGLE, y=ANGLE, z=ANGLE, statistics=ISHIGAMI, sample=sample)


def test_ishigamis_function():
    found = ishigami(num=1 << 15)
    assert found.factor.values.tolist() == ["x", "y", "z"]
    np.testing.assert_allclose(found.f_first, FIRST, atol=3e-3)
    np.testing.assert_allclose(found.f_total, TOTAL, atol=3e-3)


def test_the_intervals_cover_and_are_not_idle():
    runs = [ishigami(num=500, method="random", seed=seed) for seed in range(60)]
    for order, exact in (("first", FIRST), ("total", TOTAL)):
        covered = [(run[f"f_{order}_low"] <= exact) & (exact <= run[f"f_{order}_high"]) for run in runs]
        assert 0.9 <= np.mean(covered) <= 0.99


def test_a_rare_event_has_no_known_indices():
    statistics = {"f": {"of": "x + y > 5.9", "sensitivity": True}}
    found = sweep.evaluate(x=ANGLE, y=ANGLE, statistics=statistics, sample={"num": 1024})
    assert (found.f_total_low == 0).all() and (found.f_total_high >= 1).all()


def test_the_burst_margin_of_a_disc():
    """The probability is that of ten million plain draws, and the indices are SALib 1.6.0's."""
    formulas = {"M": "sqrt(3 * a * S * (Ro - Ri) / (rho * speed^2 * (Ro^3 - Ri^3)))"}
    statistics = {"margin": {"of": "M", "sensitivity": True}, "failure": {"of": "M < 0.37473"}}
    found = sweep.evaluate(**BURST, formulas=formulas, statistics=statistics, sample={"num": 1 << 18}, outputs=[])
    assert found.failure_low < 0.99e-3 < found.failure_high
    assert float(found.failure_mean) == pytest.approx(0.99e-3, rel=0.08)
    np.testing.assert_allclose(found.margin_first, [0.177, 0.029, 0.037, 0.660, 0.081, 0.015], atol=2e-3)
