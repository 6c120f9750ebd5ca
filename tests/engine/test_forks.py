"""Charts that are drawn side by side come as they would one after another."""

import subprocess
import sys

import pytest

SCRIPT = """
import os, warnings
from sweep._errors import SweepWarning
from sweep._forks import side_by_side

parent = os.getpid()

def at_home():
    return os.getpid() == parent

def warns():
    warnings.warn("mind", SweepWarning)
    return at_home()

def dies():
    return at_home() or os._exit(1)

with warnings.catch_warnings(record=True) as caught:
    assert list(side_by_side([at_home, at_home, at_home, warns], 2)) == [True, False, True, True]
assert [str(each.message) for each in caught] == ["mind"]
assert list(side_by_side([at_home, dies, at_home, at_home], 2)) == [True] * 4
assert list(side_by_side([at_home] * 3, 1)) == [True] * 3
list(side_by_side([at_home, lambda: 1 / 0], 2))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only there is forking safe")
def test_warnings_errors_and_crashes_of_another_process_come_home():
    error = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True, check=False).stderr
    assert error.count("Traceback") == 1 and error.endswith("ZeroDivisionError: division by zero\n")
