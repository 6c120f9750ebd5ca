"""The layout of the tables through which a stage tells the driver what to do."""

from sweep.model.primitives import BLOCK

ROW = BLOCK + 8
"""Doubles from one scratch row to the next. The padding keeps the rows out of each other's cache sets."""

# A line of the table of loops: its code, its count of undefined points, and where its rows are listed, and how many.
FUNCTION, UNDEFINED, FIRST_USE, INPUTS, USES, LOOP_FIELDS = range(6)
RAISED = -1
"""In place of a count of undefined points: the formula raised an exception. RAISED - 1 - i says at point i."""

# A line of the table of rows: its array's address (or 0) and form, whether it may hold NaN, where the row starts now,
# the address from which its scratch row was last filled (or 0), and its array's strides in bytes.
ADDRESS, FORM, TAINTED, START, HELD, STRIDES = range(6)
# A prefilled row needs no gathering or scattering: it has no array, or one value throughout.
STRIDED, CONTIGUOUS, CONSTANT, PREFILLED = range(4)
