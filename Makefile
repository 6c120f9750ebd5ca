# PYTHON must be 3.11 or later. Each target sets up what it needs in .venv.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-slow lint bench chaos docs

demo: .venv/.with-run
	$(BIN)/sweep run configs/drum.toml -o demo/drum.zarr --overwrite

test: .venv/.with-test
	$(BIN)/pytest -q -n auto --maxprocesses 8 --dist loadfile -rfEs -m "not slow"

test-slow: .venv/.with-test
	$(BIN)/pytest -q -n auto --maxprocesses 8 -m slow

lint: .venv/.with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Held to one core, OpenBLAS's threads would wait on each other, and slow the baselines many times over.
bench: .venv/.with-bench
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q bench

chaos: .venv/.with-test
	$(BIN)/python -m tests.cube.chaos 1000

docs: .venv/.with-run
	$(BIN)/python -m tools.write_docs

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "rotorsweep needs Python 3.11 or later: make PYTHON=python3.12 ...")'
	$(PYTHON) -m venv .venv

.venv/.with-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.$(if $(filter run,$*),,[$*])'
	@touch $@
