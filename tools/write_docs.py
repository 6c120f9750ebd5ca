"""Write the parts of the docs that come from the code: `python -m tools.write_docs`.

Each part stands between the lines `<!-- NAME -->` and `<!-- /NAME -->` of its page.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from importlib import import_module
from pathlib import Path

from sweep.kernels.materials import MATERIALS
from sweep.model import registry
from sweep.study.describe import sections, table_rows
from tools import openings
from validation import solid

DOCS = Path(__file__).parents[1] / "docs"


def markdown(rows: Iterable[Sequence[str]], names: bool = True) -> str:
    """`names` sets the first column as code."""
    header, *body = rows
    lines = [header, ["---"] * len(header), *([f"`{row[0]}`" if names else row[0], *row[1:]] for row in body)]
    escaped = ([re.sub(r"([|*])", r"\\\1", cell) for cell in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in escaped)


def quantities(model: str) -> str:
    return "\n\n".join(f"{line}\n\n{markdown(rows)}".strip() for line, rows in sections(registry.load(model)))


def materials() -> str:
    sources = [("material", "source"), *MATERIALS.sources.items()]
    return "\n\n".join(markdown(rows) for rows in [*table_rows(MATERIALS), sources])


def _percent(error: float | None) -> str:
    if error is None:
        return ""
    if abs(error) < 1e-5:
        return "< 0.001%"
    return f"{100 * error:+.0f}%" if abs(error) >= 1 else f"{100 * error:+.3g}%"


def validation() -> str:
    lines = [["model", "what", "published", "ours", "difference", "source", "remark"]]
    for model in registry.installed():
        for what, published, ours, rtol, source, remark in import_module(f"validation.{model}").rows():
            error = None if ours is None else ours / published - 1 if published else ours
            if rtol is not None and not (error is not None and abs(error) <= rtol):
                raise SystemExit(f"{model}, {what}: {ours} is not within {rtol} of {published}")
            held = "" if rtol is not None or (error is not None and abs(error) < 0.005) else "**Not reproduced.** "
            shown = "none" if ours is None else f"{ours if abs(ours) > 1e-12 or published else 0:.5g}"
            lines.append([model, what, f"{published:.6g}", shown, _percent(error), source, held + remark])
    return markdown(lines).replace(r"\*\*", "**")


def pages() -> Iterator[tuple[Path, str]]:
    """Each page with the text that it should have."""
    parts = [(f"models/{model}.md", "quantities", quantities(model)) for model in registry.installed()]
    parts += [("materials.md", "materials", materials()), ("validation.md", "validation", validation())]
    parts += [("validation.md", "solid", markdown(solid.table(), names=False)), *openings.parts()]
    for page, name, text in parts:
        before, rest = (DOCS / page).read_text(encoding="utf-8").split(f"<!-- {name} -->")
        yield DOCS / page, f"{before}<!-- {name} -->\n{text}\n<!-- /{name} -->{rest.split(f'<!-- /{name} -->')[1]}"


if __name__ == "__main__":
    openings.draw_sketches()
    for path, text in pages():
        path.write_text(text, encoding="utf-8")
