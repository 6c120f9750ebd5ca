"""Parse a study's expressions, check their dimensions, and lower them to formulas."""
