"""Reduce a grid to its best designs, fronts and statistics."""
