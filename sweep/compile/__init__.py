"""Compile formulas with numba. All that touches numba's internals is here."""
