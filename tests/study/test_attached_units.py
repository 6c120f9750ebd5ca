"""No unit or dimension that comes with a value is dropped in silence."""

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr

import sweep
from sweep import SweepWarning
from sweep.study.formulas import names_in
from sweep.study.inferred import infer_quantity
from tests.study.expressions import study
from tests.study.support import drum, refusal, values

pytestmark = pytest.mark.filterwarnings("error::sweep.SweepWarning")
UNITS = pint.UnitRegistry()
DRUM = {"density": 7850, "outputs": ["hoop_stress"]}


class Tagged(np.ndarray):
    """An array that carries its unit as astropy's do."""

    unit = "cm"


def series(**attrs):
    column = pd.Series([5.0])
    column.attrs = attrs
    return column


FIVE_CENTIMETRES = {
    "a fraction": Fraction(1, 20) * UNITS.m,
    "a decimal": UNITS.Quantity(Decimal(5), "cm"),
    "objects": UNITS.Quantity(np.array([5], dtype=object), "cm"),
    "labelled objects": xr.DataArray(np.array([5.0], dtype=object), dims="k", attrs={"units": "cm"}),
    "labelled texts": xr.DataArray(["5"], dims="k", attrs={"units": "cm"}),
    "texts with their own": xr.DataArray(["50 mm"], dims="k", attrs={"units": "cm"}),
    "a pint unit": xr.DataArray([5.0], dims="k", attrs={"units": UNITS.cm}),
    "bytes": xr.DataArray([5.0], dims="k", attrs={"Unit": b"cm"}),
    "labelled pint": xr.DataArray(np.array([5.0]) * UNITS.cm, dims="k"),
    "a variable": xr.Variable("k", [5.0], {"units": "cm"}),
    "a list of scalars": [xr.DataArray(5.0, attrs={"units": "cm"})],
    "a series": series(units="cm"),
    "a subclass": np.array([5.0]).view(Tagged),
    "text as bytes": np.array([b"5 cm"]),
}


@pytest.mark.parametrize("form", FIVE_CENTIMETRES)
def test_the_unit_is_used(form):
    assert np.ravel(values(drum(radius=FIVE_CENTIMETRES[form]))["radius"]).tolist() == [0.05]
    assert infer_quantity("gap", FIVE_CENTIMETRES[form]).unit == "m"


def test_durations_and_radians_times_hertz():
    assert values(study("time", time=np.array([2], "m8[m]").astype("m8[ns]")))["time"] == [120]
    assert "date" in refusal(study, "time", time=np.array(["2020-01-01"], "M8[ns]"))
    assert values(study("speed", speed=math.tau * UNITS.rad * 50 * UNITS.Hz))["speed"] == pytest.approx(100 * math.pi)


def test_what_cannot_be_used_is_named():
    both = xr.DataArray(np.array([5.0]) * UNITS.cm, dims="k", attrs={"units": "mm"})
    assert "attribute says 'mm'" in refusal(drum, radius=both)
    with pytest.warns(SweepWarning, match="read as SI, not in mm"):
        drum(radius=pd.Series([0.2], name="radius [mm]"))
    with pytest.warns(SweepWarning, match="index 'speed'"):
        drum(radius=pd.Series([0.2], index=pd.Index([100], name="speed")))
    with pytest.warns(SweepWarning, match="does not set the quantity 'speed'"):
        drum(radius=xr.DataArray([0.2], dims="speed"))


def test_a_dimension_named_like_an_input_is_that_input():
    radius = xr.DataArray([0.2, 0.1], coords={"speed": ("speed", [3000, 9000], {"units": "rpm"})})
    for inputs in ({}, {"speed": ["50 Hz", "150 Hz"]}):
        ds = sweep.evaluate("drum", radius=radius, **inputs, **DRUM)
        np.testing.assert_allclose(ds.hoop_stress, 7850 * (np.array([20, 30]) * math.pi) ** 2)
    assert "differs" in refusal(sweep.evaluate, "drum", radius=radius, speed=[3000, 9000], **DRUM)


def test_a_coordinate_keeps_its_unit_and_its_labels():
    def along(numbers, unit):
        return xr.DataArray(numbers, coords={"z": ("z", [1, 2], {"units": unit})})

    assert sweep.evaluate("drum", radius=along([0.2, 0.1], "mm"), speed=100, **DRUM).z.units == "mm"
    assert "align" in refusal(sweep.evaluate, "drum", radius=along([0.2, 0.1], "mm"), speed=along([9, 8], "m"), **DRUM)
    material = xr.DataArray([b"steel-4340"], coords={"part": ["Welle ø".encode()]})
    assert values(drum(material=material))["part"] == ["Welle ø"]


def test_an_own_input_takes_its_kind_from_its_value():
    assert infer_quantity("n", {"num": 3, "from": 0, "to": "3000 1/min"}).unit == "rad/s"
    assert infer_quantity("load", {"normal": ["2 kN", "100 N"]}).display == "kN"
    assert infer_quantity("greased", [True, False]).kind == "flag"
    assert infer_quantity("grade", ["A", "B"]).labels == ("A", "B")
    assert names_in("2 mm * gap + sin(a) if b else (", ["gap"]).count("gap") == 1
