"""What a cube says of itself: its format, the study it belongs to, its arrays and the tasks that fill them."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sweep._errors import InputError, RunError
from sweep.cube.arrays import Stored
from sweep.cube.store import PRIVATE, Store

FORMAT = 1
UNFINISHED, COMPLETE = "unfinished", "complete"
INDEXED = 10_000_000
"""The longest axis whose coordinate is one chunk, and is held in memory as an index when the cube is opened."""


@dataclass(frozen=True)
class Manifest:
    """The root's metadata. A copy lies in the private folder, from which a run mends a damaged root."""

    attrs: Mapping[str, Any]
    arrays: Mapping[str, Any]
    """Each array's metadata."""

    def part(self, name: str) -> Any:
        """An attribute that is kept as JSON text, since NetCDF and other writers take no nested attributes."""
        return json.loads(self.attrs[name])

    @property
    def stored(self) -> list[Stored]:
        return [Stored.from_metadata(name, metadata) for name, metadata in self.arrays.items()]

    @property
    def stamp(self) -> str:
        """What a task's record must bear to count for this cube."""
        return fingerprint({name: self.attrs[name] for name in ("fingerprint", "chunks", "tasks")})[:32]

    def stale(self, store: Store) -> dict[str, bytes]:
        """The metadata files that are not as this manifest has them, with their right content; the root's is last."""
        group = {"zarr_format": 3, "node_type": "group"}
        consolidated = {"kind": "inline", "must_understand": False, "metadata": self.arrays}
        files = {
            f"{PRIVATE}/zarr.json": group | {"attributes": {"attrs": self.attrs, "arrays": self.arrays}},
            **{f"{name}/zarr.json": metadata for name, metadata in self.arrays.items()},
            "zarr.json": group | {"attributes": self.attrs, "consolidated_metadata": consolidated},
        }
        contents = {key: json.dumps(content, indent=1).encode() for key, content in files.items()}
        return {key: data for key, data in contents.items() if store.read(key) != data}

    def write(self, store: Store) -> None:
        for key, data in self.stale(store).items():
            store.write(key, data)


def read_root(store: Store) -> Manifest | None:
    try:
        root = json.loads(store.read("zarr.json") or b"")
        return _checked(store, Manifest(root["attributes"], root["consolidated_metadata"]["metadata"]))
    except (json.JSONDecodeError, UnicodeError, KeyError, TypeError):
        return None


def read_copy(store: Store) -> Manifest | None:
    try:
        return _checked(store, Manifest(**json.loads(store.read(f"{PRIVATE}/zarr.json") or b"")["attributes"]))
    except (json.JSONDecodeError, UnicodeError, KeyError, TypeError):
        return None


def _checked(store: Store, manifest: Manifest) -> Manifest:
    if manifest.attrs["sweep_format"] > FORMAT:
        found = manifest.attrs["sweep_format"]
        raise InputError(f"{store.name} is in cube format {found}; upgrade rotorsweep to read it")
    for name in ("tasks", "axes", "chunks", "versions", "unchecked"):
        manifest.part(name)
    if fingerprint(manifest.part("identity")) != manifest.attrs["fingerprint"]:
        raise KeyError("the fingerprint is not that of the identity")
    if any(name.strip(".") == "" or set(name) & set("/\\") for name in (array.name for array in manifest.stored)):
        raise KeyError("an array's name is a path")
    return manifest


def read(store: Store) -> Manifest:
    """The manifest of a cube that must be there."""
    if manifest := read_root(store):
        return manifest
    if PRIVATE in store.names():
        raise RunError(f"{store.name} is unfinished or damaged: it has no readable zarr.json; run its study again")
    raise InputError(f"{store.name} is not a rotorsweep cube" if store.names() else f"there is no cube at {store.name}")


def fingerprint(identity: Mapping[str, str]) -> str:
    return hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()
