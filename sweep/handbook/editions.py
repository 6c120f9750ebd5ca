"""The handbook's files. Each carries a seal, the digest of the rest of it, by which a later build knows its own."""

import hashlib
import re
import uuid
from pathlib import Path

from sweep._errors import InputError, RunError

_PREFIX = "rotorsweephandbook"
BLANK_SEAL = _PREFIX + "0" * 64


def check(path: Path, overwrite: bool) -> None:
    """Refuse a path at which something would be lost."""
    try:
        nearest = next(folder for folder in path.absolute().parents if folder.exists() or folder.is_symlink())
        if not nearest.is_dir():
            raise InputError(f"{nearest} is not a folder; choose another folder for the handbook")
        if not (path.exists() or path.is_symlink()):
            return
        content = path.read_bytes() if path.is_file() and not path.is_symlink() else b""
    except OSError as error:
        raise InputError(f"cannot use {path}: {error.strerror}") from None
    seal = re.search(f"{_PREFIX}[0-9a-f]{{64}}".encode(), content)
    if not seal:
        raise InputError(f"{path} is not a handbook that rotorsweep built; move it, or choose another folder")
    if not overwrite and _sealed(content.replace(seal[0], BLANK_SEAL.encode())) != content:
        raise InputError(f"{path} was changed after it was built; move it, or replace it with --overwrite")


def write(path: Path, content: bytes) -> None:
    """The file appears whole or not at all."""
    draft = path.with_name(f".{path.name}.{uuid.uuid4().hex}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(_sealed(content))
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise RunError(f"cannot write {path}: {error.strerror}") from None


def _sealed(content: bytes) -> bytes:
    return content.replace(BLANK_SEAL.encode(), (_PREFIX + hashlib.sha256(content).hexdigest()).encode())
