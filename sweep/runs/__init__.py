"""Carry out a study: in memory, or into a cube."""
