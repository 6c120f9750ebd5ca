"""Parametric sweeps and design charts for spinning structures."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from sweep._errors import InputError, RunError, SweepWarning

if TYPE_CHECKING:
    from sweep._api import run
    from sweep.charts import chart
    from sweep.cube.open import open_cube as open
    from sweep.exports.write import export
    from sweep.runs.evaluate import evaluate
    from sweep.study import Study

__version__ = "1.1.0"
__all__ = ["InputError", "RunError", "Study", "SweepWarning", "chart", "evaluate", "export", "open", "run"]

# Imported on first use, so that `sweep --help` loads no numerical library.
_LAZY = {
    "Study": ("sweep.study", "Study"),
    "chart": ("sweep.charts", "chart"),
    "evaluate": ("sweep.runs.evaluate", "evaluate"),
    "export": ("sweep.exports.write", "export"),
    "open": ("sweep.cube.open", "open_cube"),
    "run": ("sweep._api", "run"),
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'sweep' has no attribute {name!r}")
    module, attribute = _LAZY[name]
    return getattr(import_module(module), attribute)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
