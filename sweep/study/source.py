"""The text of a study or a table, however it was saved."""

import codecs
import json
import re
import stat
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli

from sweep import _limits
from sweep._errors import InputError
from sweep._messages import warn
from sweep.units.numerals import warn_of_list_commas
from sweep.units.text import shown

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# An unclosed string matches too: if it failed, the search would begin again at each quote within it.
_STRING_OR_COMMENT = "|".join(
    (
        r'"""(?s:[^"\\]|\\.|"(?!""))*+"{0,5}',
        r"'{3}(?:[^']|'(?!''))*+'{0,5}",
        r'"(?:[^"\\\n]|\\.)*+"?',
        r"'[^'\n]*+'?",
        r"#[^\n]*+",
    )
)
_SPACES = "\u00a0\u2000-\u200a\u202f\u205f\u3000"
_TYPOGRAPHY = re.compile(
    rf"(?P<kept>{_STRING_OR_COMMENT})|[“”„](?P<double>[^\"“”„\n]{{0,500}})[“”\"]|[‘’](?P<single>[^'‘’\n]{{0,500}})[‘’']"
    rf"|(?P<space>[{_SPACES}\u200b\ufeff\x0c\x1a])|(?P<minus>[−–])|\b(?P<flag>True|TRUE|False|FALSE)\b"
)
_KEY = re.compile(
    rf"{_STRING_OR_COMMENT}|(?P<before>(?:^|[{{,.]|^[ \t]*+\[\[?)[ \t]*+)(?P<key>\w[\w-]*+)(?=[ \t]*+[=.\]])",
    re.MULTILINE,
)


def read_bytes(path: Path, most: int) -> bytes:
    try:
        if stat.S_ISDIR(path.stat().st_mode):
            raise InputError("this is a folder, not a file")
        with path.open("rb") as file:
            data = file.read(min(path.stat().st_size or most, most) + 1)
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"cannot read the file: {getattr(error, 'strerror', None) or error}") from None
    if len(data) > most:
        raise InputError(f"the file is larger than the {most >> 20} MiB allowed")
    return data


def decode(data: bytes) -> str:
    """Text with plain line ends, from UTF-8, UTF-16 or, failing those, the code page that it seems to have."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if encoding == "utf-8" and max(even, odd) > len(data[:400]) / 4:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = _from_code_page(data) if encoding == "utf-8" and b"\0" not in data else "\0"
    if "\0" in text:
        raise InputError("the file is not plain text; save it as UTF-8")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _from_code_page(data: bytes) -> str:
    """A file that has passed through two editors may hold UTF-8 beside Windows-1252, and that stays UTF-8."""
    from sweep.study import code_pages

    text = data.decode("utf-8", "surrogateescape")
    if re.search("[\xa0-\xff\u2010-\u2212]", text):
        mixed = re.sub(
            "[\udc80-\udcff]", lambda match: bytes([ord(match[0]) - 0xDC00]).decode("cp1252", "replace"), text
        )
        if code_pages.is_plausible(mixed.encode("cp1252", "replace"), code_pages.WESTERN):
            return mixed
    code_page = code_pages.guess(data)
    if code_page != code_pages.WESTERN or not code_pages.is_plausible(data, code_page):
        warn(f"the file is not UTF-8 and is read as {code_page}; if that garbles its names, save it as UTF-8")
    return data.decode(code_page, "replace")


def parse(text: str) -> dict[str, Any]:
    """TOML 1.1, with bare keys in any alphabet, and forgiving what a word processor does to quotes, spaces and signs.

    >>> parse("[materials.Сталь45]\\nbase = “steel-4340”")
    {'materials': {'Сталь45': {'base': 'steel-4340'}}}
    """
    text = _TYPOGRAPHY.sub(_plain, text)
    bare = re.sub(_STRING_OR_COMMENT, "x", text)
    _check_nesting(bare)
    try:
        keys = tomli.loads(text if bare.isascii() else _KEY.sub(_quoted, text))
    except tomli.TOMLDecodeError as error:
        raise InputError(_explain(str(error), text)) from None
    except ValueError:
        raise InputError("a number has too many digits") from None
    warn_of_list_commas(bare)
    return keys


def _quoted(match: re.Match[str]) -> str:
    key = match["key"]
    return f'{match["before"]}"{key}"' if key and not key.isascii() else match[0]


def _plain(match: re.Match[str]) -> str:
    kind = match.lastgroup or "kept"
    quote = {"double": '"', "single": "'"}.get(kind, "")
    return {"space": " ", "minus": "-", "flag": match[kind].lower()}.get(kind, quote + match[kind] + quote)


def _check_nesting(bare: str) -> None:
    depth = deepest = 0
    for sign in re.findall(r"[][{}]", bare):
        depth = depth + 1 if sign in "[{" else max(depth - 1, 0)
        deepest = max(deepest, depth)
    if deepest > _limits.NESTING or re.search(rf"(?:\.[\w \t-]*+){{{_limits.NESTING}}}", bare):
        raise InputError(f"lists and tables are nested deeper than the {_limits.NESTING} levels allowed")


def _explain(error: str, text: str) -> str:
    """Quote the line that is not TOML, with the fix for the usual slips."""
    place = re.search(r"\(at line (\d+), column \d+\)$", error)
    lines = text.rstrip().split("\n")
    number = min(int(place[1]), len(lines)) if place else len(lines)
    line, reason = lines[number - 1].strip(), re.sub(r" \(at [^(]*$", "", error)[:200]
    bare = re.sub(_STRING_OR_COMMENT, '""', line[:1000].partition(" #")[0])
    if "overwrite" in reason or "twice" in reason or "Duplicate" in reason:
        fix = "this is given twice; leave one out"
    elif "\\" in line:
        fix = "write a path with / or in single quotes"
    elif re.search(r"[\[,]\s*\d+,0\d\d\b", bare):
        fix = "write thousands with no comma, as in 12000"
    elif re.search(r"=\s*[-+]?\d+,\d", bare):
        fix = "write a decimal point, not a comma, and several values as a list in [ ]"
    elif re.search(r"[=[,]\s*[-+]?[\d.]+(?:[eE][-+]?\d+)?\s*(?![eE][-+]?\d)(?:[^\W\d_]|[°%])", bare):
        fix = 'put a value with its unit in quotes, as in "250 mm"'
    elif re.search(r"[=[,]\s*[-+]?(?:\.\d|\d+\.(?!\d))", bare):
        fix = "write a digit on each side of a decimal point, as in 0.5"
    elif re.search(r"=\s*\[?\s*(?!true|false)[^\W\d]", bare):
        fix = "put a text in quotes"
    else:
        fix = f"this is not valid TOML ({reason[:1].lower()}{reason[1:]})"
    return f"line {number}, {shown(line)}: {fix}"


def as_json(study: Mapping[str, Any]) -> str:
    """A study built in code, for people to read. Long lists and arrays are only described."""

    def plain(value: Any, depth: int = 0) -> Any:
        if depth > _limits.NESTING:
            return "…"
        if isinstance(value, Mapping):
            return {str(key): plain(item, depth + 1) for key, item in value.items() if item is not None}
        if isinstance(value, list | tuple):
            return [plain(item, depth + 1) for item in value] if len(value) <= 100 else f"{len(value)} values"
        if getattr(value, "shape", ()):
            return f"{' × '.join(map(str, value.shape))} values"
        if hasattr(value, "dims"):
            value = value.values
        return value if isinstance(value, str | float | bool | int) else str(value)

    return json.dumps(plain(study), ensure_ascii=False)
