"""numba's options for all our code."""

from typing import Any

# No fastmath: NaN stays NaN, and a point gets the same bits in a vector lane as in the scalar remainder.
OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": False, "boundscheck": False}
