"""The examples in docstrings run, and every public function has one."""

import doctest
from importlib import import_module
from pathlib import Path

import pytest

import sweep
from sweep.kernels.materials import add_material
from sweep.model import Model, Quantity

ROOT = Path(__file__).parents[1]
MODULES = [
    ".".join([*package, *path.relative_to(ROOT).with_suffix("").parts]).removesuffix(".__init__")
    for folder, package in (("sweep", []), ("kernels", ["sweep"]))
    for path in sorted((ROOT / folder).rglob("*.py"))
    if " >>> " in path.read_text(encoding="utf-8")
]


@pytest.mark.parametrize("name", MODULES)
def test_examples(name, here):
    failed, attempted = doctest.testmod(import_module(name), optionflags=doctest.NORMALIZE_WHITESPACE)
    assert attempted and not failed


def test_the_public_functions_have_an_example():
    public = [sweep.Study, sweep.chart, sweep.evaluate, sweep.export, sweep.open, sweep.run]
    assert [each for each in [*public, Model, Quantity, add_material] if ">>>" not in each.__doc__] == []
