import os

import pytest

# The oracles solve many small matrices, and OpenBLAS's threads would only spin beside the other tests.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture
def here(tmp_path, monkeypatch):
    """An empty current folder."""
    monkeypatch.chdir(tmp_path)
    return tmp_path
