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
TABLE_BYTES = 256 << 20
WORKBOOK_BYTES = 1024 << 20
"""Once unpacked."""
TITLE_ROWS = 100
"""Above a table's header."""
TABLE_ROWS = 5_000_000
TABLE_COLUMNS = 1000
TABLE_CELLS = 30_000_000
"""For a workbook, in the rectangles that its sheets' cells span."""
SAMPLES = 10**13
SOBOL_SAMPLES = 2**32
HYPERCUBE_SAMPLES = 10**7
