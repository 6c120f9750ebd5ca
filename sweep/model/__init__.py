"""Declare a model: its quantities, and the formulas that lead from some to others."""

from sweep.model.declare import Model
from sweep.model.primitives import BLOCK, fma, inline, local_array
from sweep.model.quantity import PART_NAMES, Quantity, Table

__all__ = ["BLOCK", "PART_NAMES", "Model", "Quantity", "Table", "fma", "inline", "local_array"]
