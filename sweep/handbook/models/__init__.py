"""How each built-in model's chapter and page open: a sketch of the part, and the governing equations.

A module here has `HEIGHT` and `sketch(pen)`, the sketch's `CAPTION`, and `EQUATIONS`: pairs of a sentence and the lines
that follow it. A line is in the part of LaTeX that both matplotlib and a Markdown page can set.
"""

from importlib import import_module
from pkgutil import iter_modules
from types import ModuleType

from matplotlib.figure import Figure

from sweep.charts.figure import house_style
from sweep.handbook.pen import Pen

MATHEMATICS = {"mathtext.fontset": "stix"}


def names() -> list[str]:
    return [module.name for module in iter_modules(__path__)]


def opening(model: str) -> ModuleType:
    return import_module(f"{__name__}.{model}")


def sketch(model: str) -> Figure:
    with house_style(MATHEMATICS):
        pen = Pen(opening(model).HEIGHT)
        opening(model).sketch(pen)
    return pen.figure
