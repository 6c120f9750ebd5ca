"""What a handbook is made of. Both editions set the same list of these.

Their texts are plain, but for the subscripts of `sweep.charts.text`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import Literal

from sweep.charts.text import SUBSCRIPT


@dataclass(frozen=True)
class Heading:
    level: Literal[1, 2, 3]
    text: str
    anchor: str = ""
    """A heading with one is listed in the contents."""


@dataclass(frozen=True)
class Text:
    text: str
    style: Literal["body", "lead", "note", "caution", "command"] = "body"


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Drawing:
    svg: bytes
    pdf: bytes
    size: tuple[float, float]
    """In points."""


@dataclass(frozen=True)
class Picture:
    title: str
    caption: str
    drawing: Drawing
    number: str = ""


@dataclass(frozen=True)
class Equations:
    latex: str
    drawing: Drawing


@dataclass(frozen=True)
class Table:
    title: str
    head: Sequence[str]
    rows: Sequence[Sequence[str]]
    """A row of one cell heads the rows below it."""
    note: str = ""
    spans: Sequence[str] = ()
    """Headings over equal groups of the columns after the first."""
    words: int = 0
    """How many columns, from the left, hold words rather than numbers. So does one of units."""
    number: str = ""

    @property
    def span_width(self) -> int:
        return (len(self.head) - 1) // max(len(self.spans), 1)

    def is_words(self, column: int) -> bool:
        return column < self.words or self.head[column] == "Unit"


Block = Heading | Text | Bullets | Picture | Equations | Table


def words_of(blocks: Sequence[Block]) -> str:
    """All the text that the editions set themselves."""
    words: list[str] = []
    for block in blocks:
        match block:
            case Heading() | Text():
                words.append(block.text)
            case Bullets(items):
                words += items
            case Picture(title, caption):
                words += [title, caption]
            case Table(title, head, rows, note, spans):
                words += [title, note, *head, *spans, *(cell for row in rows for cell in row)]
    return " ".join(words)


def markup(text: str, subscript: str = "<sub>") -> str:
    """As HTML, which the PDF's paragraphs read too."""
    return SUBSCRIPT.sub(rf"{subscript}\1</sub>", escape(text))
