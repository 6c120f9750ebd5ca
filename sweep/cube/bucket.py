"""A cube's files under a prefix on S3-compatible storage."""

import contextlib
import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sweep._errors import InputError

REQUESTS = 16
"""How many are made at once."""
_CONDITION_FAILED = {"PreconditionFailed", "ConditionalRequestConflict", "NoSuchKey"}
_NO_CONDITIONS = {"NotImplemented", "InvalidArgument", "InvalidRequest"}


class Entry(NamedTuple):
    """A file in a listing."""

    size: int
    modified: float


class Bucket:
    """Its methods are those of `Folder`. Credentials and the endpoint come from the usual AWS variables and files."""

    remote = True

    def __init__(self, url: str) -> None:
        self.name = self.url = url.rstrip("/")
        self._root = self.url.partition("://")[2]
        self._connections: dict[int, Any] = {}
        if "/" not in self._root:
            raise InputError(f"{url}: name a cube inside the bucket, such as {self.url}/cube.zarr")

    def __reduce__(self) -> tuple[Any, ...]:
        return Bucket, (self.url,)

    @property
    def _fs(self) -> Any:
        """A connection for each process, since one does not survive a fork."""
        if os.getpid() not in self._connections:
            try:
                import s3fs
            except ImportError:
                raise InputError(f"{self.url} needs s3fs: install rotorsweep with its `s3` extra") from None
            self._connections[os.getpid()] = s3fs.S3FileSystem(use_listings_cache=False, skip_instance_cache=True)
        return self._connections[os.getpid()]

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

    def read_array(self, key: str) -> NDArray[np.uint8] | None:
        data = self.read(key)
        return None if data is None else np.frombuffer(data, np.uint8).copy()

    def write(self, key: str, *parts: Any) -> None:
        with self._errors():
            self._fs.pipe_file(f"{self._root}/{key}", b"".join(parts))

    def version(self, key: str) -> str | None:
        """A tag that changes when the object does; None if it is not there."""
        with self._errors(), contextlib.suppress(FileNotFoundError):
            return str(self._call("head_object", key)["ETag"])
        return None

    def write_if(self, key: str, data: bytes, version: str | None) -> bool:
        """Write, if the object is still at this version. A service that knows no conditions writes regardless."""
        condition = {"IfNoneMatch": "*"} if version is None else {"IfMatch": version}
        try:
            with self._errors():
                self._call("put_object", key, Body=data, **condition)
        except OSError as error:
            code = getattr(error.__cause__, "response", {}).get("Error", {}).get("Code")
            if code in _CONDITION_FAILED or isinstance(error, FileExistsError):
                return False
            if code not in _NO_CONDITIONS:
                raise
            self.write(key, data)
        return True

    def _call(self, method: str, key: str, **arguments: Any) -> Any:
        bucket, _, prefix = self._root.partition("/")
        return self._fs.call_s3(method, Bucket=bucket, Key=f"{prefix}/{key}", **arguments)

    def prepare(self) -> None:
        """A prefix needs no making."""

    def discard_drafts(self) -> None:
        """An object is put in one step."""

    def names(self) -> list[str]:
        """A folder's marker, the empty object that consoles name `FOLDER/`, is left out here and in listings."""
        with self._errors(), contextlib.suppress(FileNotFoundError):
            return [name for path in self._fs.ls(self._root) if (name := path.rpartition("/")[2])]
        return []

    def listing(self, prefix: str = "") -> Iterator[tuple[str, Entry]]:
        with self._errors(), contextlib.suppress(FileNotFoundError):
            for path, facts in self._fs.find(f"{self._root}/{prefix}".rstrip("/"), detail=True).items():
                if not path.endswith("/") and "LastModified" in facts:
                    yield path[len(self._root) + 1 :], Entry(facts["size"], facts["LastModified"].timestamp())

    def remove(self, key: str) -> None:
        with self._errors(), ThreadPoolExecutor(REQUESTS) as pool:
            list(pool.map(self._fs.rm_file, [f"{self._root}/{found}" for found, _ in self.listing(key)]))

    def free_bytes(self) -> int | None:
        return None

    def ignores_case(self) -> bool:
        return False
