"""Formulas that are plain Python: their stage, and the calls that a run has made."""

from sweep.engine.plain.calls import Calls
from sweep.engine.plain.journal import Journal
from sweep.engine.plain.stage import is_failure
from sweep.engine.plain.survey import core_seconds

__all__ = ["Calls", "Journal", "core_seconds", "is_failure"]
