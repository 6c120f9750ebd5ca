"""Lay the inputs out on one grid."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from sweep import _limits
from sweep._errors import InputError
from sweep.study.given import Given
from sweep.study.values import Listed


def lay_out(given: dict[str, Given]) -> tuple[dict[str, int], dict[str, Given]]:
    """The axes in the order that they first appear, and their coordinates. Arrays are turned to follow that order."""
    axes: dict[str, int] = {}
    indexes: dict[str, Given] = {}
    owners: dict[str, str] = {}
    for name, item in given.items():
        for axis, length in item.lengths.items():
            owner = owners.setdefault(axis, name)
            if axes.setdefault(axis, length) != length:
                raise InputError(f"'{name}' has {length} values along '{axis}', but '{owner}' has {axes[axis]}")
            if axis in given and tuple(given[axis].lengths) != (axis,):
                raise InputError(f"'{name}' has a dimension '{axis}', which is also an input; rename the dimension")
        for axis, index in item.indexes.items():
            if not _same(given.get(axis) or indexes.setdefault(axis, index), index):
                raise InputError(f"the coordinate '{axis}' of '{name}' differs from that of another input; align them")
        dims = tuple(axis for axis in axes if axis in item.lengths)
        if dims != item.values.dims:
            assert isinstance(item.values, Listed)
            array = item.values.array.transpose([item.values.dims.index(dim) for dim in dims])
            given[name] = replace(item, values=Listed(dims, array))
    _check_size(axes)
    return axes, indexes


def _same(one: Given, other: Given) -> bool:
    if one is other:
        return True
    whole = {axis: slice(0, length) for axis, length in one.lengths.items()}
    if one.lengths != other.lengths or one.labels != other.labels:
        return False
    return np.allclose(one.values.block(whole), other.values.block(whole), rtol=1e-12, atol=0, equal_nan=True)


def _check_size(axes: Mapping[str, int]) -> None:
    if len(axes) > _limits.AXES:
        raise InputError(f"there are {len(axes)} axes, and {_limits.AXES} are allowed; fix some inputs")
    if (points := math.prod(axes.values())) > _limits.POINTS:
        raise InputError(f"the grid has about 1e{len(str(points)) - 1} points, and {_limits.POINTS:.0e} are allowed")
