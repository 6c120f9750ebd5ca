"""An edit to anything that a formula reaches changes its hash and renews its code. Nothing else does."""

import os
import pickle
import sys
from pathlib import Path

import numba
import pytest
from numba.extending import overload

import sweep
from sweep.compile.code_hash import code_hash
from sweep.model import Model, Quantity, registry
from sweep.plain import pickling
from tests.support import written

pytestmark = pytest.mark.usefixtures("here")

MODEL = """\
{}
from sweep.model import Model, Quantity
model = Model("own")
model.declare(Quantity("x"))
@model.formula(Quantity("y"), compiled={})
def y(x):
    return {}
"""
FROM = ("from law import g", "g(x)")
# For each way: the helper's file and text, in which @@ is the factor, and how the model imports and uses it.
COMPILED = {
    "enum": ("law.py", "import enum\nclass F(enum.Enum):\n    A = @@\ndef g(x): return F.A.value * x", *FROM),
    "ufunc": ("law.py", "import numba\n@numba.vectorize(['f8(f8)'])\ndef g(x): return @@ * x", *FROM),
    "package": ("pk/law.py", "def g(x): return @@ * x", "import pk.law", "pk.law.g(x)"),
    "standard name": ("quopri.py", "A = @@", "import quopri", "quopri.A * x"),
    "default": ("law.py", "def g(x, a=@@): return a * x", *FROM),
    "closure": ("law.py", "def make(a): return lambda x: a * x\ng = make(@@)", *FROM),
    "large array": ("law.py", "import numpy as np\nA = np.full(200_000, @@)\ndef g(x): return A[-1] * x", *FROM),
    "named tuple": (
        "law.py",
        "import collections\nT = collections.namedtuple('T', 'a')(@@)\ndef g(x): return T.a * x",
        *FROM,
    ),
    "cfunc": ("law.py", "import numba\n@numba.cfunc('f8(f8)')\ndef g(x): return @@ * x", *FROM),
    "other folder": (
        "lib/far.py",
        "def g(x): return @@ * x",
        "import sys\nsys.path[:0] = ['lib']\nimport far",
        "far.g(x)",
    ),
}
PLAIN = {
    "dict": ("law.py", "A = {'a': [@@]}\ndef g(x): return A['a'][0] * x", *FROM),
    "method": ("law.py", "class C:\n    def g(self, x): return @@ * x\ng = C().g", *FROM),
    "property": (
        "law.py",
        "class C:\n    @property\n    def a(self): return @@\nc = C()\ndef g(x): return c.a * x",
        *FROM,
    ),
    "dataclass": (
        "law.py",
        "import dataclasses\n@dataclasses.dataclass\nclass C:\n    a: float\nc = C(@@)\ndef g(x): return c.a * x",
        *FROM,
    ),
    "partial": ("law.py", "import functools, operator\ng = functools.partial(operator.mul, @@)", *FROM),
    "cache": ("law.py", "import functools\n@functools.cache\ndef g(x): return @@ * x", *FROM),
    "keyword default": ("law.py", "def g(x, *, a=@@): return a * x", *FROM),
    "getattr": ("law.py", "def g(x): return @@ * x", "import law", "getattr(law, 'G'.lower())(x)"),
    "module as argument": ("law.py", "A = @@", "import law\ndef g(m): return m.A", "g(law) * x"),
    "import within": ("law.py", "A = @@", "def g(x):\n    import law\n    return law.A * x", "g(x)"),
    "interpolator": ("law.py", "from scipy.interpolate import interp1d\ng = interp1d([0, 10], [0, 10 * @@])", *FROM),
    "vectorized": ("law.py", "import numpy as np\ng = np.vectorize(lambda x: @@ * x)", *FROM),
    "table": ("law.py", "import pandas as pd\nT = pd.DataFrame({'a': [@@]})\ndef g(x): return T.a[0] * x", *FROM),
}


def write_model(way, factor):
    file, text, imports, use = (COMPILED | PLAIN)[way]
    Path(file).parent.mkdir(exist_ok=True)
    written(file, text.replace("@@", str(factor)) + "\n")
    os.utime(file, (1e9, 1e9))  # as if each edit came within the same second
    return written("m.py", MODEL.format(imports, way in COMPILED, use))


@pytest.fixture(autouse=True)
def own_path(monkeypatch):
    monkeypatch.syspath_prepend("nowhere")
    monkeypatch.delitem(sys.modules, "quopri", raising=False)


@pytest.mark.parametrize("way", COMPILED | PLAIN)
def test_the_hash_follows_an_edit_and_survives_a_pickle(way):
    formulas = [registry.load(write_model(way, factor)).formulas[0] for factor in (2.0, 2.0)]
    first, again, shipped = map(code_hash, [*formulas, pickle.loads(pickling.dumps(formulas[0]))])
    edited = code_hash(registry.load(write_model(way, 3.0)).formulas[0])
    assert first == again == shipped != edited and not first.untrusted


@pytest.mark.parametrize(
    "way", [way if way in ("enum", "cache") else pytest.param(way, marks=pytest.mark.slow) for way in COMPILED | PLAIN]
)
def test_an_edit_takes_effect_in_the_same_process(way):
    for factor in (2.0, 3.0):
        assert sweep.evaluate(write_model(way, factor), x=5.0).y == 5 * factor


SCALE = 2.0


@numba.njit
def scaled(x):
    return SCALE * x


def model_of(function, **options):
    model = Model("own")
    model.declare(Quantity("x"))
    model.formula(Quantity("y"), **options)(function)
    return model


@pytest.mark.parametrize(("function", "compiled"), [(lambda x: scaled(x), True), (lambda x: SCALE * x, False)])
def test_a_global_that_changes_as_in_a_notebook(function, compiled, monkeypatch):
    model = model_of(function, compiled=compiled)
    for scale in (2.0, 3.0):
        monkeypatch.setitem(globals(), "SCALE", scale)
        assert sweep.evaluate(model, x=5.0).y == 5 * scale


def test_a_global_that_only_shares_an_attributes_name_does_not_count(monkeypatch):
    (formula,) = model_of(lambda x: x.real, compiled=False).formulas
    before = code_hash(formula)
    monkeypatch.setitem(globals(), "real", 1)
    assert code_hash(formula) == before


def test_what_cannot_be_hashed_is_not_trusted():
    def stub(x): ...

    overload(stub)(lambda x: lambda x: 4 * x)
    numbers = (k for k in range(3))
    for function, compiled, named in [
        (lambda x: stub(x), True, "'stub'"),
        (lambda x: next(numbers), False, "'numbers'"),
        (lambda x: eval("x"), False, "eval"),
    ]:
        assert named in code_hash(model_of(function, compiled=compiled).formulas[0]).untrusted
    assert sweep.evaluate(model_of(lambda x: stub(x)), x=5.0).y == 20
