"""Text as people type it, made plain, and values as messages show them."""

import re
import reprlib
import unicodedata
from functools import lru_cache

_SIGNS = str.maketrans(
    dict.fromkeys("−‐‑‒–—", "-")
    | dict.fromkeys("º˚", "°")
    | dict.fromkeys("“”„″", '"')
    | dict.fromkeys("‘’′", "'")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff\u00ad", "")
)
_SHORT = reprlib.Repr()
_SHORT.maxstring = _SHORT.maxother = 70
_SHORT.maxlevel = 2


def shown(value: object) -> str:
    """A value for a message: quoted if it is text, and cut short if it is long."""
    if isinstance(value, bool):
        return str(value).lower()
    return "a huge number" if isinstance(value, int) and value.bit_length() > 1024 else _SHORT.repr(value)


def clean(text: str) -> str:
    """Plain signs, letters and single spaces for typographic ones. A superscript becomes ^n and ½ becomes 1/2."""
    if not text.isascii():
        text = re.sub("[⁺⁻]?[⁰¹²³⁴-⁹]+", r"^\g<0>", text.translate(_SIGNS))
        text = unicodedata.normalize("NFKC", re.sub("[¼-¾⅐-⅞]", r" \g<0>", text))
        text = text.translate(_SIGNS).replace("⁄", "/").replace("∕", "/")
    return " ".join(text.split())


@lru_cache(maxsize=4096)
def spelling(text: str) -> str:
    """What is left of a name without its letter case and its way of joining words."""
    return re.sub(r"[ _-]+", "_", clean(text).casefold())


def as_text(value: object) -> object:
    """Bytes as the text that they hold, as HDF5 and NetCDF files give labels; anything else as it is."""
    if not isinstance(value, bytes):
        return value
    try:
        return value.decode()
    except UnicodeDecodeError:
        return value.decode("cp1252", "replace")
