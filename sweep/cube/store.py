"""Whole files under one root: a folder, or a prefix on S3-compatible storage. A write appears whole or not at all."""

import contextlib
import os
import shutil
import uuid
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from sweep._errors import InputError

PRIVATE = "_sweep"
"""The cube's own bookkeeping. No quantity that is stored can have this name."""
_DRAFTS = f"{PRIVATE}/drafts"


class Entry(NamedTuple):
    size: int
    modified: float


class Folder:
    remote = False

    def __init__(self, root: Path) -> None:
        self.name = str(root)
        self.root = root.expanduser().absolute()
        self.url = str(self.root)

    def read(self, key: str) -> bytes | None:
        try:
            return (self.root / key).read_bytes()
        except (FileNotFoundError, NotADirectoryError, IsADirectoryError):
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
        return os.listdir(self.root) if self.root.exists() else []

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
                        yield folder + entry.name, Entry(entry.stat().st_size, entry.stat().st_mtime)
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
        return shutil.disk_usage(next(path for path in (self.root, *self.root.parents) if path.exists())).free


class Bucket:
    """Credentials and the endpoint come from the usual AWS variables and files."""

    remote = True

    def __init__(self, url: str) -> None:
        self.name = self.url = url.rstrip("/")
        self._root = self.url.partition("://")[2]
        if "/" not in self._root:
            raise InputError(f"{url}: name a cube inside the bucket, such as {self.url}/cube.zarr")

    def __reduce__(self) -> tuple[Any, ...]:
        return Bucket, (self.url,)

    @cached_property
    def _fs(self) -> Any:
        try:
            import s3fs
        except ImportError:
            raise InputError(f"{self.url} needs s3fs: install rotorsweep with its `s3` extra") from None
        return s3fs.S3FileSystem(use_listings_cache=False, skip_instance_cache=True)

    @contextlib.contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except (OSError, InputError):
            raise
        except Exception as error:  # botocore's own, such as missing credentials
            raise OSError(f"{self.url}: {error}") from error

    def read(self, key: str) -> bytes | None:
        with self._errors(), contextlib.suppress(FileNotFoundError):
            return bytes(self._fs.cat_file(f"{self._root}/{key}"))
        return None

    def write(self, key: str, *parts: Any) -> None:
        with self._errors():
            self._fs.pipe_file(f"{self._root}/{key}", b"".join(parts))

    def prepare(self) -> None:
        """A prefix needs no making."""

    def discard_drafts(self) -> None:
        """An object is put in one step."""

    def names(self) -> list[str]:
        with self._errors(), contextlib.suppress(FileNotFoundError):
            return [path.rpartition("/")[2] for path in self._fs.ls(self._root)]
        return []

    def listing(self, prefix: str = "") -> Iterator[tuple[str, Entry]]:
        with self._errors(), contextlib.suppress(FileNotFoundError):
            for path, facts in self._fs.find(f"{self._root}/{prefix}".rstrip("/"), detail=True).items():
                yield path[len(self._root) + 1 :], Entry(facts["size"], facts["LastModified"].timestamp())

    def remove(self, key: str) -> None:
        with self._errors():
            paths = [f"{self._root}/{found}" for found, _ in self.listing(key)]
            for path in paths:
                self._fs.rm_file(path)

    def free_bytes(self) -> int | None:
        return None


Store = Folder | Bucket


def store_at(place: str | os.PathLike[str]) -> Store:
    text = os.fspath(place)
    if text.startswith("s3://"):
        return Bucket(text)
    if "://" in text or not text.strip() or "\0" in text:
        raise InputError(f"{text!r} is not a place for a cube; give a folder or s3://bucket/name")
    return Folder(Path(text))
