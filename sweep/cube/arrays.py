"""A cube's arrays as Zarr v3 lays them out: metadata, chunk keys and chunk bytes.

Chunks are written here rather than through zarr, whose one event loop and extra copies cost more than the mechanics.
They are uncompressed, so that every chunk's size is known, and end in a CRC-32C that any reader can check.
"""

import math
import struct
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import google_crc32c
import numpy as np
from numpy.typing import NDArray

from sweep._errors import RunError
from sweep.cube.store import Store

if TYPE_CHECKING:
    from sweep.cube.scan import Scan

Files = dict[str, tuple[int, int]]
"""For each file written: its size and its checksum."""
TRAILER = 4


def checksum(data: Any) -> int:
    return int(google_crc32c.value(np.frombuffer(data, np.uint8)))


def write_sealed(store: Store, key: str, data: Any) -> Files:
    """Write bytes, followed by their checksum."""
    crc = checksum(data)
    store.write(key, data, struct.pack("<I", crc))
    return {key: (len(data) + TRAILER, crc)}


def read_sealed(store: Store, key: str) -> memoryview | None:
    """What `write_sealed` wrote, or None if it is missing or damaged."""
    data = memoryview(store.read(key) or b"")
    whole = len(data) > TRAILER and struct.pack("<I", checksum(data[:-TRAILER])) == data[-TRAILER:]
    return data[:-TRAILER] if whole else None


@dataclass(frozen=True)
class Stored:
    """One array of a cube."""

    name: str
    dims: tuple[str, ...]
    shape: tuple[int, ...]
    chunks: tuple[int, ...]
    dtype: str
    """A NumPy name, or "string"."""
    attrs: Mapping[str, Any]
    coordinate: bool = False
    endian: str = sys.byteorder

    @classmethod
    def from_metadata(cls, name: str, metadata: Mapping[str, Any]) -> "Stored":
        chunks = tuple(metadata["chunk_grid"]["configuration"]["chunk_shape"])
        dims, shape = tuple(metadata["dimension_names"]), tuple(metadata["shape"])
        endian = metadata["codecs"][0]["configuration"].get("endian", sys.byteorder)
        return cls(name, dims, shape, chunks, metadata["data_type"], metadata["attributes"], endian=endian)

    @property
    def fill(self) -> Any:
        """What stands for an undefined or unwritten value."""
        return "" if self.dtype == "string" else math.nan if "float" in self.dtype else int(np.iinfo(self.dtype).min)

    @property
    def read_dtype(self) -> np.dtype[Any]:
        """The type that xarray gives it: integers that can be undefined become floats."""
        if self.dtype == "string":
            return np.dtype(object)
        return np.result_type(self.dtype, np.float32) if "_FillValue" in self.attrs else np.dtype(self.dtype)

    @property
    def counts(self) -> tuple[int, ...]:
        """How many chunks lie along each dimension."""
        return tuple(-(-length // chunk) for length, chunk in zip(self.shape, self.chunks, strict=True))

    @property
    def chunk_count(self) -> int:
        return math.prod(self.counts)

    def key(self, index: Sequence[int]) -> str:
        """The file of the chunk with this index along each dimension."""
        return "/".join([self.name, "c", *map(str, index)])

    @property
    def chunk_bytes(self) -> int | None:
        return None if self.dtype == "string" else math.prod(self.chunks) * np.dtype(self.dtype).itemsize + TRAILER

    def metadata(self) -> dict[str, Any]:
        layout = {"name": "bytes", "configuration": {"endian": sys.byteorder}}
        masked = {"_FillValue": self.fill} if "int" in self.dtype and not self.coordinate else {}
        return {
            "zarr_format": 3,
            "node_type": "array",
            "shape": list(self.shape),
            "data_type": self.dtype,
            "chunk_grid": {"name": "regular", "configuration": {"chunk_shape": list(self.chunks)}},
            "chunk_key_encoding": {"name": "default", "configuration": {"separator": "/"}},
            "fill_value": "NaN" if "float" in self.dtype else self.fill,
            "codecs": [
                {"name": "vlen-utf8", "configuration": {}} if self.dtype == "string" else layout,
                {"name": "crc32c"},
            ],
            "attributes": {**self.attrs, **masked},
            "dimension_names": list(self.dims),
        }

    def write_chunk(self, store: Store, window: Mapping[str, slice], values: NDArray[Any]) -> Files:
        """Write the chunk that starts where `window` does. `values` may have further dimensions of length 1."""
        index = [window[dim].start // chunk for dim, chunk in zip(self.dims, self.chunks, strict=True)]
        values = values.reshape([window[dim].stop - window[dim].start for dim in self.dims])
        if self.dtype not in ("string", values.dtype.name):
            values = self.convert(values).stored
        if values.shape != self.chunks:
            padded = np.full(self.chunks, self.fill, values.dtype)
            padded[tuple(map(slice, values.shape))] = values
            values = padded
        data = _texts(values.ravel().tolist()) if self.dtype == "string" else values.ravel().view(np.uint8).data
        return write_sealed(store, self.key(index), data)

    def unpack(self, data: NDArray[np.uint8]) -> NDArray[Any]:
        """A chunk's values from its bytes, less their checksum."""
        if self.dtype == "string":
            return np.array(_read_texts(data.tobytes()), dtype=object).reshape(self.chunks)
        values = data.view(self.dtype).reshape(self.chunks)
        return values if self.endian == sys.byteorder else values.byteswap()

    def decode(self, values: NDArray[Any]) -> NDArray[Any]:
        """Stored values as `read_dtype`, with NaN where they are undefined."""
        if values.dtype == self.read_dtype:
            return values
        decoded = values.astype(self.read_dtype)
        np.copyto(decoded, np.nan, where=values == self.fill)
        return decoded

    def convert(self, values: NDArray[Any]) -> "Scan":
        """Numbers as this array stores them, with their range."""
        from sweep.cube.scan import scan  # imports numba, which reading a cube does not need

        found = scan(values, self.dtype)
        if found.spoiled:
            fix = "store it as float64" if self.dtype == "float32" else "declare it as real"
            raise RunError(f"'{self.name}' has values that {self.dtype} cannot hold; {fix}")
        return found


def _texts(texts: Sequence[str]) -> bytes:
    encoded = [text.encode() for text in texts]
    return struct.pack("<I", len(encoded)) + b"".join(struct.pack("<I", len(text)) + text for text in encoded)


def _read_texts(data: bytes) -> list[str]:
    texts, end = [], 4
    for _ in range(int.from_bytes(data[:4], "little")):
        start = end + 4
        end = start + int.from_bytes(data[end:start], "little")
        texts.append(data[start:end].decode())
    return texts
