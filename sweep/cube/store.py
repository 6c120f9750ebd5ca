"""Whole files under one root: a folder, or a prefix on S3-compatible storage. A write appears whole or not at all."""

import contextlib
import os
import shutil
import tempfile
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep._errors import InputError
from sweep.cube.bucket import Bucket, Entry

__all__ = ["CALLS", "PRIVATE", "Bucket", "Entry", "Folder", "Store", "store_at"]

PRIVATE = "_sweep"
"""The cube's own bookkeeping. No quantity that is stored can have this name."""
CALLS = f"{PRIVATE}/calls"
"""The journal of the calls of plain Python."""
_DRAFTS = f"{PRIVATE}/drafts"
_LITTER = {".DS_Store", "Thumbs.db", "desktop.ini"}
"""What a file manager leaves in a folder that it has shown."""
_ABSENT = (FileNotFoundError, NotADirectoryError, IsADirectoryError)


class Folder:
    remote = False

    def __init__(self, root: Path) -> None:
        self.name = str(root)
        self.root = root.expanduser().absolute()
        self.url = str(self.root)

    def read(self, key: str) -> bytes | None:
        with contextlib.suppress(*_ABSENT), open(f"{self.url}/{key}", "rb", buffering=0) as file:
            return file.read()
        return None

    def read_array(self, key: str) -> NDArray[np.uint8] | None:
        """As `read`, into memory that is aligned and may be written to."""
        with contextlib.suppress(*_ABSENT), open(f"{self.url}/{key}", "rb") as file:
            data = np.empty(os.fstat(file.fileno()).st_size, np.uint8)
            return data[: file.readinto(data.data)]
        return None

    def read_end(self, key: str, count: int) -> bytes | None:
        """The last bytes of a file."""
        with contextlib.suppress(*_ABSENT), open(f"{self.url}/{key}", "rb", buffering=0) as file:
            file.seek(max(os.fstat(file.fileno()).st_size - count, 0))
            return file.read(count)
        return None

    def write(self, key: str, *parts: Any) -> None:
        draft, path = f"{self.url}/{_DRAFTS}/{uuid.uuid4().hex}", f"{self.url}/{key}"
        try:
            with open(draft, "wb") as file:
                file.writelines(parts)
            try:
                os.replace(draft, path)
            except FileNotFoundError:
                os.makedirs(os.path.dirname(path), exist_ok=True)
                os.replace(draft, path)
        except BaseException:
            with contextlib.suppress(OSError):
                os.unlink(draft)
            raise

    def prepare(self) -> None:
        """Make the root ready for writing."""
        (self.root / _DRAFTS).mkdir(parents=True, exist_ok=True)

    def discard_drafts(self) -> None:
        for draft in (self.root / _DRAFTS).iterdir():
            draft.unlink(missing_ok=True)

    def names(self) -> list[str]:
        """What lies directly under the root."""
        if self.root.exists() and not self.root.is_dir():
            raise InputError(f"{self.name} is a file, not a cube; choose another path")
        return [name for name in os.listdir(self.root) if name not in _LITTER] if self.root.exists() else []

    def listing(self, prefix: str = "") -> Iterator[tuple[str, Entry]]:
        folders = [f"{prefix}/" if prefix else ""]
        while folders:
            folder = folders.pop()
            try:
                entries = list(os.scandir(f"{self.url}/{folder}"))
            except (FileNotFoundError, NotADirectoryError):
                continue
            for entry in entries:
                try:
                    if entry.is_dir():
                        folders.append(f"{folder}{entry.name}/")
                    else:
                        facts = entry.stat()  # a copy may bring its mtime along, but not its ctime
                        yield folder + entry.name, Entry(facts.st_size, max(facts.st_mtime, facts.st_ctime))
                except FileNotFoundError:  # a draft that has just been renamed
                    continue

    def remove(self, key: str) -> None:
        path = self.root / key
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)
        if path.parent not in (self.root, self.root / _DRAFTS):
            with contextlib.suppress(OSError):
                path.parent.rmdir()  # only if that leaves it empty

    def free_bytes(self) -> int | None:
        return shutil.disk_usage(self._nearest()).free

    def ignores_case(self) -> bool:
        """Whether names that differ only in letter case are one name here."""
        with tempfile.TemporaryDirectory(prefix=".sweep-", dir=self._nearest()) as folder:
            Path(folder, "a").touch()
            return Path(folder, "A").exists()

    def _nearest(self) -> Path:
        return next(path for path in (self.root, *self.root.parents) if path.exists())


Store = Folder | Bucket


def store_at(location: str | os.PathLike[str]) -> Store:
    text = os.fspath(location)
    if text.startswith("s3://"):
        return Bucket(text)
    if "://" in text or not text.strip() or "\0" in text:
        raise InputError(f"{text!r} is not a place for a cube; give a folder or s3://bucket/name")
    return Folder(Path(text))
