"""A study and a model as a notebook shows them. All that users typed is escaped."""

import math
from collections.abc import Sequence
from html import escape

from sweep._words import counted, number
from sweep.model import Model
from sweep.study.describe import sections
from sweep.study.problem import Problem
from sweep.units.convert import from_si, unit_label


def model_html(model: Model) -> str:
    texts = [model.summary, *model.cautions_for(model.quantities)]
    html = [f"<h4>{escape(model.name)}{f': {escape(model.title)}' * (model.title != model.name)}</h4>"]
    html += [_paragraph(text) for text in texts]
    html += [_paragraph(line) + _table(rows) for line, rows in sections(model)]
    return f"<div>{''.join(html)}</div>"


def study_html(problem: Problem) -> str:
    points = counted(math.prod(problem.axes.values()), "point")
    rows = [["input", "values", "along"]]
    rows += [[name, _values(problem, name), ", ".join(values.dims)] for name, values in problem.given.items()]
    html = [f"<h4>{escape(problem.title or 'Study')}: {escape(problem.model.name)}, {points}</h4>", _table(rows)]
    html += [_paragraph(f"Outputs: {', '.join(problem.outputs)}")] * bool(problem.outputs)
    html += [_paragraph(f"statistics.{each.name}: of {each.text}") for each in problem.statistics]
    for best in [*problem.best, *(problem.over_statistics.best if problem.over_statistics else ())]:
        goals = " and ".join(f"{'greatest' if goal.maximize else 'least'} {goal.name}" for goal in best.objectives)
        html += [_paragraph(f"best.{best.name}: {goals}" + f" where {best.where}" * bool(best.where))]
    return f"<div>{''.join(html)}</div>"


def _values(problem: Problem, name: str) -> str:
    """A fixed value, a short list, or the count and the ends of a long one."""
    values, quantity = problem.given[name], problem.quantities[name]
    count = math.prod(problem.axes[axis] for axis in values.dims)
    if problem.sampled and "sample" in values.dims:
        return counted(count, "draw")
    if count <= 6:
        windows = [{axis: slice(0, problem.axes[axis]) for axis in values.dims}]
    else:
        windows = [{axis: slice(0, 1) for axis in values.dims}]
        windows += [{axis: slice(problem.axes[axis] - 1, problem.axes[axis]) for axis in values.dims}]
    shown = [value for window in windows for value in values.block(window).ravel().tolist()]
    labels = problem.labels.get(name) or quantity.labels or ("false", "true") * (quantity.kind == "flag")
    unit = problem.units.get(name, "")
    words = [labels[int(value)] if labels else number(from_si(value, quantity.unit, unit)) for value in shown]
    listing = ", ".join(words) if count <= 6 else f"{counted(count, 'value')}: {' … '.join(words)}"
    return f"{listing} {unit_label(unit)}".strip()


def _paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>" if text else ""


def _table(rows: Sequence[Sequence[str]]) -> str:
    lines = [
        "".join(f'<{tag} style="text-align:left">{escape(cell)}</{tag}>' for cell in row)
        for tag, row in zip(["th", *["td"] * (len(rows) - 1)], rows, strict=True)
    ]
    return f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"
