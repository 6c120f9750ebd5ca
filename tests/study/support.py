"""What the tests of studies share."""

import numpy as np
import pytest

from sweep import InputError, Study
from sweep.study.build import problem_of

DRUM = {"length": "1 m", "radius": "250 mm", "thickness": "2 mm", "material": "steel-4340"}
BLADE = {"length": 0.3, "width": 0.06, "depth": 0.012, "material": "steel-4340"}


def values(study):
    """Every value that the formulas start from, as lists; materials and labels by name."""
    problem = problem_of(study)
    whole = {axis: slice(0, length) for axis, length in problem.axes.items()}
    found = {name: source.block(whole) for name, source in {**problem.indexes, **problem.sources}.items()}
    for name, labels in problem.labels.items():
        found[name] = np.array(labels)[found[name].astype(int)]
    return {name: array.tolist() for name, array in found.items()}


def drum(outputs=("critical_speed",), **changes):
    return Study("drum", DRUM | changes, outputs=outputs)


def refusal(build, *arguments, **keys):
    with pytest.raises(InputError) as caught:
        build(*arguments, **keys)
    return str(caught.value)


def saved(folder, content, name="study.toml"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path
