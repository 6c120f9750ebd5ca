"""Build a handbook, as one PDF and one HTML file, from studies."""

from sweep.handbook.assemble import build

__all__ = ["build"]
