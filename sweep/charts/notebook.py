"""In a notebook a chart appears by itself, once: as a cell's value, or else when the cell ends."""

import sys
from typing import Any

from matplotlib.figure import Figure


class _Showing:
    def __init__(self, figure: Figure) -> None:
        self._figure, self._shown = figure, False

    def png(self) -> bytes:
        from sweep.charts.figure import rendered

        self._shown = True
        return rendered(self._figure, "png")

    def bundle(self, **_: Any) -> tuple[dict[str, bytes], dict[str, Any]]:
        return {"image/png": self.png()}, {"image/png": {"width": round(100 * self._figure.get_figwidth())}}

    def after_cell(self, *_: Any) -> None:
        ipython = sys.modules["IPython"]
        ipython.get_ipython().events.unregister("post_run_cell", self.after_cell)
        if not self._shown:
            ipython.display.display(self._figure)


def make_visible(figure: Figure) -> None:
    """Let a figure that pyplot does not know, and each of its Axes, show the picture."""
    showing = _Showing(figure)
    for artist in (figure, *figure.axes):
        vars(artist).update(_repr_png_=showing.png, _repr_mimebundle_=showing.bundle)
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if hasattr(shell, "kernel"):
        shell.events.register("post_run_cell", showing.after_cell)  # type: ignore[union-attr]
