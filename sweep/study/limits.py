"""The stated limits of a study, all well above real use. Past one, it is refused at once."""

STUDY_BYTES = 4 << 20
NESTING = 16
"""Of lists and tables in a study."""
VALUE_LENGTH = 200
"""Characters in a number with its unit."""
OWN_ROWS = 1000
"""Materials that a study defines."""
AXES = 24
AXIS_LENGTH = 10**13
POINTS = 10**18
TABLE_BYTES = 512 << 20
"""Of a table of cases; for a workbook, once unpacked."""
TABLE_ROWS = 5_000_000
TABLE_COLUMNS = 1000
SHEET_CELLS = 30_000_000
"""In the rectangle that a sheet's cells span."""
SAMPLES = 10**13
SOBOL_SAMPLES = 2**32
HYPERCUBE_SAMPLES = 10**7
