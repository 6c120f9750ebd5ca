"""Each model through `sweep.evaluate` on one core, beside its baselines."""

import math
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

from bench.results import OURS, Ratio, ratios

FILL = "filling the outputs"
MODELS = sorted(path.stem for path in Path(__file__).parent.glob("models/*.py"))
CASES = [case for name in MODELS for case in import_module(f"bench.models.{name}").CASES]
CONTENDERS = []
for case in CASES:
    points = math.prod(np.size(value) for value in case.inputs.values())
    targets = {baseline.name: baseline.target for baseline in case.baselines}
    if case.memory_bound:
        targets = dict.fromkeys(targets, 1) | {FILL: 0.7}
    ratios += [Ratio(case.name, name, target, points=points) for name, target in targets.items()]
    CONTENDERS += [pytest.param(case, name, id=f"{case.name}-{name}") for name in (OURS, *targets)]


@pytest.mark.parametrize(("case", "name"), CONTENDERS)
def test_kernel(case, name, timed, cores, lap):
    cores(1)
    ours, inputs = case.ours(), case.broadcastable()
    if name == OURS:
        timed(case.name, name, case.ours, rounds=5)
    elif name == FILL:
        shapes = [ours[output].shape for output in case.outputs]
        timed(case.name, name, lambda: [np.full(shape, 1.0) for shape in shapes], rounds=5)
    else:
        baseline = next(baseline for baseline in case.baselines if baseline.name == name)
        theirs = baseline.function(**inputs)
        axes = [axis for axis, value in case.inputs.items() if np.ndim(value)]
        for output in case.outputs:
            shape = [ours[output].sizes.get(axis, 1) for axis in axes]
            found, expected = np.broadcast_arrays(ours[output].values.reshape(shape), theirs[output])
            np.testing.assert_allclose(found, expected, rtol=baseline.rtol, err_msg=output)
        timed(case.name, name, lambda: baseline.function(**inputs))
