"""Each built-in model's sketch and equations."""

import re
from pathlib import Path

import pytest
from matplotlib.colors import same_color

from sweep.handbook import models, pictures
from sweep.handbook.pen import DIMENSION
from sweep.model import registry
from tests.charts.support import overlaps

GREEK = {r"\Delta": "Δ", r"\theta": "θ", r"\varrho": "ϱ"}
each_model = pytest.mark.parametrize("name", registry.installed())


@each_model
def test_a_sketch_is_dimensioned_with_the_models_own_symbols(name):
    model, figure = registry.load(name), models.sketch(name)
    declared = [*model.quantities.values(), *(model.repeated.part.quantities.values() if model.repeated else ())]
    drawn = [text.get_text().strip("$") for text in figure.axes[0].texts if same_color(text.get_color(), DIMENSION)]
    known = {quantity.symbol for quantity in declared}
    known |= set(re.findall(r"\w+", " ".join(words for words, *_ in models.opening(name).EQUATIONS)))
    assert len(drawn) >= 3 and {GREEK.get(symbol, symbol) for symbol in drawn} <= known
    assert not overlaps(figure)


@each_model
def test_a_models_page_has_its_sketch_and_equations(name):
    page = (Path(__file__).parents[2] / f"docs/models/{name}.md").read_text(encoding="utf-8")
    assert f"images/{name}.svg" in page.split("\n## ")[0] and "```math" in page


@pytest.mark.slow
@each_model
def test_the_equations_fit_the_page(name):
    for _, *lines in models.opening(name).EQUATIONS:
        assert not overlaps(pictures.typeset(lines))
