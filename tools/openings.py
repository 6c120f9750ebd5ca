"""The sketch and the equations on each model's page, from the same source as the handbook's chapters."""

import re
import textwrap
from collections.abc import Iterator
from pathlib import Path

from sweep.charts.figure import rendered
from sweep.handbook import models

DOCS = Path(__file__).parents[1] / "docs"


def parts() -> Iterator[tuple[str, str, str]]:
    """Each generated part: its page, the name of its marker, and its text."""
    for model in models.names():
        page, opening = f"models/{model}.md", models.opening(model)
        written = (DOCS / page).read_text(encoding="utf-8") if (DOCS / page).exists() else ""
        if "<!-- sketch -->" in written:
            yield page, "sketch", f"![A sketch of the part](../images/{model}.svg)\n\n{_prose(opening.CAPTION)}"
        if "<!-- equations -->" in written:
            equations = (f"{_prose(words)}\n\n{_math(lines)}" for words, *lines in opening.EQUATIONS)
            yield page, "equations", "\n\n".join(equations)


def draw_sketches() -> None:
    for model in models.names():
        (DOCS / "images" / f"{model}.svg").write_bytes(rendered(models.sketch(model), "svg"))


def _prose(words: str) -> str:
    return re.sub(r"_([^\W_²³]+)", r"<sub>\1</sub>", textwrap.fill(words, 120))


def _math(lines: list[str]) -> str:
    body = "\\begin{gathered}\n" + " \\\\\n".join(lines) + "\n\\end{gathered}" if len(lines) > 1 else lines[0]
    return f"```math\n{body}\n```"
