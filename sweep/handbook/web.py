"""The HTML edition: one file that needs no network and runs no script."""

import base64
from collections.abc import Sequence
from html import escape
from importlib.resources import files

from sweep.charts.text import typed
from sweep.handbook import glyphs
from sweep.handbook.blocks import Block, Bullets, Drawing, Equations, Heading, Picture, Table, Text, markup

_POLICY = "default-src 'none'; img-src data:; font-src data:; style-src 'unsafe-inline'"


def page(title: str, preface: Sequence[Block], blocks: Sequence[Block], seal: str, letters: str) -> bytes:
    """`letters` are those that a reader may have no font for."""
    listed = [block for block in blocks if isinstance(block, Heading) and block.anchor]
    lines = [
        "<!DOCTYPE html>",
        '<html lang="en">',
        "<head>",
        '<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        f'<meta name="seal" content="{seal}">',
        f"<title>{escape(title)}</title>",
        f"<style>\n{files(__package__).joinpath('handbook.css').read_text('utf-8')}{_font(letters)}</style>",
        "</head>",
        "<body>",
        f"<header><h1>{escape(title)}</h1>",
        *map(_html, preface),
        "</header>",
        '<nav aria-label="Contents">',
        *(f'<a class="level-{h.level}" href="#{h.anchor}">{markup(h.text)}</a>' for h in listed),
        "</nav>",
        "<main>",
        *map(_html, blocks),
        "</main>",
        "</body>",
        "</html>\n",
    ]
    return "\n".join(lines).encode()


def _html(block: Block) -> str:
    match block:
        case Heading(level, words, anchor):
            return f"<h{level + 1}" + (f' id="{anchor}"' if anchor else "") + f">{markup(words)}</h{level + 1}>"
        case Text(words, "command"):
            return f"<pre><code>{escape(words)}</code></pre>"
        case Text(words, style):
            return f'<p class="{style}">{"<b>Caution.</b> " * (style == "caution")}{markup(words)}</p>'
        case Bullets(items):
            return "<ul>" + "".join(f"<li>{markup(item)}</li>" for item in items) + "</ul>"
        case Equations(latex, drawing):
            return f'<div class="equations">{_image(drawing, latex)}</div>'
        case Picture(title, caption, drawing, number):
            return (
                f"<figure><figcaption><b>Figure {number}.\u2002{markup(title)}</b></figcaption>\n"
                f"{_image(drawing, typed(title))}\n{_note(caption)}</figure>"
            )
    return _table(block)


def _image(drawing: Drawing, words: str) -> str:
    (width, height), data = drawing.size, base64.b64encode(drawing.svg).decode()
    size = f'width="{width:.0f}" height="{height:.0f}"'
    return f'<img alt="{escape(words)}" {size} src="data:image/svg+xml;base64,{data}">'


def _font(letters: str) -> str:
    if not letters:
        return ""
    data = base64.b64encode(glyphs.font_of(letters, "Further")).decode()
    return f"@font-face {{ font-family: Further; src: url(data:font/ttf;base64,{data}); }}\n"


def _table(table: Table) -> str:
    def row(cells: Sequence[str], tag: str) -> str:
        if len(cells) == 1:
            return f'<tr><th class="group" colspan="{len(table.head)}">{markup(cells[0])}</th></tr>'
        kinds = ("words" if table.is_words(k) else "number" + " long" * (len(c) > 24) for k, c in enumerate(cells))
        parts = (f'<{tag} class="{kind}">{markup(cell)}</{tag}>' for kind, cell in zip(kinds, cells, strict=True))
        return f"<tr>{''.join(parts)}</tr>"

    spans = "".join(f'<th class="span" colspan="{table.span_width}">{markup(words)}</th>' for words in table.spans)
    return "\n".join(
        [
            f'<figure class="table"><figcaption><b>Table {table.number}.\u2002{markup(table.title)}</b></figcaption>',
            f"<table><thead>{spans and f'<tr><td></td>{spans}</tr>'}{row(table.head, 'th')}</thead><tbody>",
            *(row(cells, "td") for cells in table.rows),
            f"</tbody></table>{_note(table.note)}</figure>",
        ]
    )


def _note(words: str) -> str:
    return f'<p class="note">{markup(words)}</p>' if words else ""
