"""The rows of a CSV or TSV file."""

import csv
import io
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, islice

from sweep import _limits
from sweep._errors import InputError
from sweep.study.tables.pages import Page, Rows

_PIECE = 1 << 20
_BATCH = 500
_LAST_LINE = "\0"
"""Put after a text, to show whether its last quotation mark is closed."""


class UnclosedError(InputError):
    """A quotation mark that opens a cell is never closed."""


def text_pages(text: str) -> list[Page]:
    """The text split at each delimiter that it may have."""
    if text.count("\n") > _limits.TABLE_ROWS + _limits.TITLE_ROWS:
        raise InputError(f"the table has more than the {_limits.TABLE_ROWS:,} rows allowed")
    return [Page(partial(_rows, text, delimiter), delimiter=delimiter) for delimiter in "\t;,|"]


def _rows(text: str, delimiter: str) -> Rows:
    lines = chain(chain.from_iterable(_pieces(text)), [_LAST_LINE])
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    return chain.from_iterable(_batches(reader))


def _batches(reader: Iterator[list[str]]) -> Iterator[list[list[str]]]:
    """The first rows come singly, so that a fault further down does not hide the header."""
    count, last, batch = 0, [""], list[list[str]]()
    with suppress(csv.Error):
        while True:
            batch.extend(islice(reader, _BATCH if count > 2 * _limits.TITLE_ROWS else 1))
            if (last := batch[-1]) and last[-1].endswith(_LAST_LINE):
                batch.pop()
                yield batch
                break
            yield batch
            count, batch = count + len(batch), []
    if last != [_LAST_LINE]:
        row = count + len(batch) + 1
        raise UnclosedError(f"row {row} opens a quotation mark and never closes it, or has a very long cell")


def _pieces(text: str) -> Iterator[io.StringIO]:
    """Whole lines at a time: a StringIO takes four bytes a character."""
    start = 0
    while start < len(text):
        stop = len(text) if len(text) - start <= _PIECE else text.rfind("\n", start, start + _PIECE) + 1
        if not stop:
            raise InputError(f"a line is longer than the {_PIECE:,} characters allowed")
        yield io.StringIO(text[start:stop])
        start = stop
