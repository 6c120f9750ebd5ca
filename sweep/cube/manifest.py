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
_ROOT, _COPY = "zarr.json", f"{PRIVATE}/zarr.json"


@dataclass(frozen=True)
class Manifest:
    """The root's metadata. A copy lies in the private folder, from which a run repairs a damaged root."""

    attrs: Mapping[str, Any]
    arrays: Mapping[str, Any]
    """Each array's metadata."""

    def part(self, name: str) -> Any:
        """An attribute that is kept as JSON text, since NetCDF and other writers take no nested attributes."""
        return json.loads(self.attrs[name])

    @property
    def complete(self) -> bool:
        return bool(self.attrs["status"] == COMPLETE)

    @property
    def stored(self) -> list[Stored]:
        return [Stored.from_metadata(name, metadata) for name, metadata in self.arrays.items()]

    @property
    def stamp(self) -> str:
        """What a task's record must bear to count for this cube."""
        return fingerprint({name: self.attrs[name] for name in ("fingerprint", "chunks", "tasks")})[:32]

    @property
    def digest(self) -> str:
        """A hash of all that it says."""
        attrs = {name: value for name, value in self.attrs.items() if name != "seal"}
        return hashlib.sha256(json.dumps([attrs, self.arrays]).encode()).hexdigest()

    def sealed(self, **changes: Any) -> "Manifest":
        """With these attributes changed, and with its own digest among them, by which any later change shows."""
        changed = Manifest({**self.attrs, **changes}, self.arrays)
        return Manifest({**changed.attrs, "seal": changed.digest}, self.arrays)

    def files(self) -> dict[str, bytes]:
        """The metadata files, in the order in which they are written: the root's is last."""
        group = {"zarr_format": 3, "node_type": "group"}
        consolidated = {"kind": "inline", "must_understand": False, "metadata": self.arrays}
        files = {
            _COPY: group | {"attributes": {"attrs": self.attrs, "arrays": self.arrays}},
            **{f"{name}/zarr.json": metadata for name, metadata in self.arrays.items()},
            _ROOT: group | {"attributes": self.attrs, "consolidated_metadata": consolidated},
        }
        return {key: json.dumps(content, indent=1).encode() for key, content in files.items()}

    def stale(self, store: Store) -> dict[str, bytes]:
        """Those that the store lacks or has otherwise."""
        return {key: data for key, data in self.files().items() if store.read(key) != data}

    def write(self, store: Store) -> None:
        for key, data in self.stale(store).items():
            store.write(key, data)


def read(store: Store) -> Manifest:
    """The manifest of a cube that must be there. One that release 1.0.0 wrote has no seal, and must equal its copy."""
    root = _read_file(store, _ROOT)
    if isinstance(root, Manifest) and "seal" in root.attrs:
        return root
    root, copy = read_both(store)
    if root and copy and root.digest == copy.digest:
        return root
    if root or PRIVATE in store.names():
        fault = "its zarr.json is missing or altered"
        raise RunError(f"{store.name} is unfinished or damaged: {fault}; run its study again to repair it")
    raise InputError(f"{store.name} is not a rotorsweep cube" if store.names() else f"there is no cube at {store.name}")


def read_both(store: Store) -> tuple[Manifest | None, Manifest | None]:
    """The root's manifest and its copy, each None where it is missing or plainly damaged."""
    found = _read_file(store, _ROOT), _read_file(store, _COPY)
    root, copy = (each if isinstance(each, Manifest) else None for each in found)
    if not root and not copy and (later := [each for each in found if isinstance(each, int)]):
        raise InputError(f"{store.name} is in cube format {later[0]}; upgrade rotorsweep to read it")
    return root, copy


def _read_file(store: Store, key: str) -> Manifest | int | None:
    """A manifest, or the number of a later format, or None."""
    try:
        content = json.loads(store.read(key) or b"")
        if key == _ROOT:
            manifest = Manifest(content["attributes"], content["consolidated_metadata"]["metadata"])
        else:
            manifest = Manifest(**content["attributes"])
        if manifest.attrs["sweep_format"] > FORMAT:
            return int(manifest.attrs["sweep_format"])
        return manifest if _is_sound(manifest) else None
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError):
        return None


def _is_sound(manifest: Manifest) -> bool:
    attrs = manifest.attrs
    for name in ("tasks", "axes", "chunks", "versions", "unchecked"):
        manifest.part(name)
    return (
        attrs.keys() >= {"status", "model", "title", "study", "charts"}
        and attrs.get("seal") in (None, manifest.digest)
        and fingerprint(manifest.part("identity")) == attrs["fingerprint"]
        and all(array.name.strip(".") and not set(array.name) & set("/\\") for array in manifest.stored)
    )


def fingerprint(identity: Mapping[str, str]) -> str:
    return hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()
