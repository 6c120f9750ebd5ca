"""What each chunk of the grid adds to a reduction, such as its best designs: a line of JSON, then the arrays' bytes."""

import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep._errors import RunError
from sweep.cube.arrays import Files, read_sealed, write_sealed
from sweep.cube.store import PRIVATE, Store

FOLDER = f"{PRIVATE}/winners"


def key_of(reduction: int, chunk: int) -> str:
    return f"{FOLDER}/{reduction}/{chunk}"


def write(store: Store, reduction: int, chunk: int, arrays: Mapping[str, NDArray[Any]]) -> Files:
    header = json.dumps({name: [array.dtype.str, array.shape] for name, array in arrays.items()})
    data = b"".join([header.encode(), b"\n", *(array.tobytes() for array in arrays.values())])
    return write_sealed(store, key_of(reduction, chunk), data)


def read(store: Store, reduction: int, chunk: int) -> dict[str, NDArray[Any]]:
    data = read_sealed(store, key_of(reduction, chunk))
    if data is None:
        raise RunError(
            f"{store.name} is damaged: {key_of(reduction, chunk)} is missing or altered; "
            "to repair it, run `sweep info --verify` and then its study again"
        )
    header, _, body = bytes(data).partition(b"\n")
    arrays, start = {}, 0
    for name, (dtype, shape) in json.loads(header).items():
        arrays[name] = np.frombuffer(body, dtype, math.prod(shape), start).reshape(shape)
        start += arrays[name].nbytes
    return arrays
