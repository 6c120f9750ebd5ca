"""The mechanics: one module for each model, their numerics, and the materials table."""
