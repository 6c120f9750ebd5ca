"""The hole-basis fits of ISO 286 that can grip: the holes H6 to H8, and the shafts k to x in grades 5 to 8.

The values were read in transcription, not in the standard: two whole transcriptions agree in every cell.
"""

from collections.abc import Mapping
from math import nan
from typing import Any

from sweep.model import Quantity, Table

_LETTERS, _FINEST_GRADE = "kmnprstux", 5
# fmt: off
_RANGES = tuple(tuple(map(float, row)) for row in (
    # The upper end of the range of sizes in mm; then, in µm, the tolerances and the shafts' fundamental deviations.
    # to  IT5  IT6  IT7  IT8    k    m    n    p    r    s    t    u    x
    (  3,   4,   6,  10,  14,   0,   2,   4,   6,  10,  14, nan,  18,  20),
    (  6,   5,   8,  12,  18,   1,   4,   8,  12,  15,  19, nan,  23,  28),
    ( 10,   6,   9,  15,  22,   1,   6,  10,  15,  19,  23, nan,  28,  34),
    ( 14,   8,  11,  18,  27,   1,   7,  12,  18,  23,  28, nan,  33,  40),
    ( 18,   8,  11,  18,  27,   1,   7,  12,  18,  23,  28, nan,  33,  45),
    ( 24,   9,  13,  21,  33,   2,   8,  15,  22,  28,  35, nan,  41,  54),
    ( 30,   9,  13,  21,  33,   2,   8,  15,  22,  28,  35,  41,  48,  64),
    ( 40,  11,  16,  25,  39,   2,   9,  17,  26,  34,  43,  48,  60,  80),
    ( 50,  11,  16,  25,  39,   2,   9,  17,  26,  34,  43,  54,  70,  97),
    ( 65,  13,  19,  30,  46,   2,  11,  20,  32,  41,  53,  66,  87, 122),
    ( 80,  13,  19,  30,  46,   2,  11,  20,  32,  43,  59,  75, 102, 146),
    (100,  15,  22,  35,  54,   3,  13,  23,  37,  51,  71,  91, 124, 178),
    (120,  15,  22,  35,  54,   3,  13,  23,  37,  54,  79, 104, 144, 210),
    (140,  18,  25,  40,  63,   3,  15,  27,  43,  63,  92, 122, 170, 248),
    (160,  18,  25,  40,  63,   3,  15,  27,  43,  65, 100, 134, 190, 280),
    (180,  18,  25,  40,  63,   3,  15,  27,  43,  68, 108, 146, 210, 310),
    (200,  20,  29,  46,  72,   4,  17,  31,  50,  77, 122, 166, 236, 350),
    (225,  20,  29,  46,  72,   4,  17,  31,  50,  80, 130, 180, 258, 385),
    (250,  20,  29,  46,  72,   4,  17,  31,  50,  84, 140, 196, 284, 425),
    (280,  23,  32,  52,  81,   4,  20,  34,  56,  94, 158, 218, 315, 475),
    (315,  23,  32,  52,  81,   4,  20,  34,  56,  98, 170, 240, 350, 525),
    (355,  25,  36,  57,  89,   4,  21,  37,  62, 108, 190, 268, 390, 590),
    (400,  25,  36,  57,  89,   4,  21,  37,  62, 114, 208, 294, 435, 660),
    (450,  27,  40,  63,  97,   5,  23,  40,  68, 126, 232, 330, 490, 740),
    (500,  27,  40,  63,  97,   5,  23,  40,  68, 132, 252, 360, 540, 820),
))
# fmt: on
_FIRST_TOLERANCE, _FIRST_DEVIATION = 1, 5
_ROUNDING = 1e-9
"""A size this near above the end of a range is that end, as after a conversion from inches."""

COLUMNS = (
    Quantity("_hole_grade", kind="integer", at_least=6, at_most=8),
    Quantity("_shaft_letter", kind="integer", at_least=0, at_most=len(_LETTERS) - 1),
    Quantity("_shaft_grade", kind="integer", at_least=_FINEST_GRADE, at_most=8),
)


def _complete(row: Mapping[str, Any]) -> Mapping[str, Any]:
    if len(row) < len(COLUMNS):
        raise ValueError("for a fit of your own, give the inputs min_ and max_diametral_interference")
    return row


FITS = Table(
    "fits",
    COLUMNS,
    {
        f"H{hole}/{letter}{shaft}": {"_hole_grade": hole, "_shaft_letter": index, "_shaft_grade": shaft}
        for hole in (6, 7, 8)
        for index, letter in enumerate(_LETTERS)
        for shaft in (5, 6, 7, 8)
    },
    note="fit_class is one of ISO 286, such as H7/s6: a hole H6, H7 or H8, and a shaft k, m, n, p, r, s, t, u or x in "
    "a grade from 5 to 8, for diameters up to 500 mm.",
    complete=_complete,
)


def interferences(diameter: float, hole_grade: int, letter: int, shaft_grade: int) -> tuple[float, float]:
    """The least and the greatest diametral interference in metres; NaN where the standard has no entry.

    A hole runs from 0 to +IT, and a shaft from its deviation to that +IT.

    >>> interferences(0.05, 7, "kmnprstux".index("s"), 6)
    (1.8e-05, 5.9e-05)
    """
    for row in _RANGES:
        if 1e3 * diameter <= row[0] * (1.0 + _ROUNDING):
            deviation = 0.0 if letter == 0 and shaft_grade == 8 else row[_FIRST_DEVIATION + letter]
            first = _FIRST_TOLERANCE - _FINEST_GRADE
            return (deviation - row[first + hole_grade]) / 1e6, (deviation + row[first + shaft_grade]) / 1e6
    return nan, nan
