"""The line that the viewer gives for a design is run, and must give the cube's numbers."""

import json
import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest

import sweep
from sweep.charts.catalog import Variable
from sweep.units.convert import read_value
from sweep.view.literals import literal
from tests.support import succeeds, written
from tests.view.support import Page, stress

ROOT = Path(__file__).parents[2]


def repeated(cube, group="outputs", **point):
    """The design, and what its line prints."""
    page = Page(cube)
    design = page.ask("design", group=group, point=point)
    if design.get("study"):
        study = page.ask("save", form="study")
        Path(study.name).write_bytes(study.content)
    program, *words = shlex.split(design["line"])
    assert program == "sweep"
    return design, json.loads(succeeds(*words, "--json"))


def assert_repeats(cube, group="outputs", **point):
    design, found = repeated(cube, group, **point)
    best = group.partition(".")[2] or None
    stored = {
        v.attrs.get("quantity", k): v for k, v in sweep.open(cube).isel(point).items() if v.attrs.get("best") == best
    }
    stored = {name: float(v) for name, v in stored.items() if v.attrs["kind"] != "category"}
    for name in stored.keys() - {"feasible", "on_edge", best, "case", "sample"}:
        assert found[name] == pytest.approx(stored[name], rel=1e-12), name
    return design


def test_a_study_of_formulas_is_named_if_it_lies_beside_the_cube_and_else_saved(ring, here):
    design, found = repeated(ring, radius=3, speed=4, density=2)
    assert shlex.split(design["line"])[2:6] == [
        str(ring.with_suffix(".toml")),
        "radius=130 mm",
        "speed=5000 rpm",
        "density=7850 kg/m³",
    ]
    assert found["stress"] == pytest.approx(1e6 * stress(130, 5000, 7850))
    shutil.copytree(ring, "ring.zarr")
    written("ring.toml", ring.with_suffix(".toml").read_text().replace("rim_speed^2", "2 * rim_speed^2"))
    for group, point in (("best.largest", {"speed": 7, "density": 1}), ("best.front", {"front": 17})):
        design = assert_repeats("ring.zarr", group, **point)
        assert "ring-study.toml" in design["line"] and "needs the study" in design["notes"][0]


@pytest.mark.parametrize(("unit", "display"), [("m", "in"), ("K", "°F"), ("rad/s", "rpm"), ("Pa", "MPa"), ("1", "%")])
def test_a_typed_value_has_the_same_bits(unit, display):
    variable = Variable("value", (), {"units": unit, "display_units": display}, True)
    for si in (0.1 + 0.2, 1e-7 / 3, 293.15, 1.047197551196598, 0.0254, 2e11):
        assert read_value(literal(variable, si), unit.strip("1"))[0] == si


@pytest.mark.slow
def test_a_function_is_repeated_in_python(here):
    def area(sides, width):
        return sides * width**2 if isinstance(sides, int) else -1.0

    sweep.run(sweep.Study(area, {"sides": [3, 4], "width": [0.1, 1 / 3]}), "areas.zarr")
    design = Page("areas.zarr").ask("design", group="outputs", point={"sides": 1, "width": 1})
    assert "defined in Python" in design["notes"][0]
    assert float(eval(design["line"], {"sweep": sweep, "area": area}).area) == 4 * (1 / 3) ** 2


def test_a_model_file_is_never_run(released, here, monkeypatch):
    monkeypatch.setattr(sweep, "__version__", "2.0.0")
    shutil.copytree(released / "rim.zarr", "rim.zarr")
    written("rim.py", "open('ran', 'w')")
    design = Page("rim.zarr").ask("design", group="outputs", point={"radius": 2, "material": 1})
    assert not Path("ran").exists()
    assert "rim.py" in design["notes"][0] and "1.0.0" in design["notes"][-1]


def test_an_infeasible_winner_has_no_line(released):
    design = Page(released / "search.zarr").ask("design", group="best.light", point={"speed": 2})
    assert not design["line"] and "none is feasible" in design["notes"][0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "group", "point"),
    [
        ("rim", "outputs", {"radius": 5, "material": 1}),
        ("samples", "outputs", {"sample": 7}),
        ("search", "best.keen", {"speed": 1, "material": 1}),
        ("search", "best.front", {"front": 3}),
    ],
)
def test_designs_of_the_first_release(released, here, name, group, point):
    shutil.copy(ROOT / "tests/releases/1.0.0/rim.py", here)
    cube = released / f"{name}.zarr"
    others = {axis: 0 for axis in sweep.open(cube).dims if axis not in point and group == "outputs"}
    assert_repeats(cube, group, **point, **others)


@pytest.mark.slow
def test_cases_and_diameters_need_no_file(here):
    written("tubes.csv", "name,inner_diameter [in],material\nthin,3,steel-4340\nthick,1.1,aluminium-7075-t6\n")
    inputs = {"outer_radius": "45 mm", "inner_pressure": ["10 MPa", "70 MPa"], "closed_ends": True, "position": 0}
    sweep.run(sweep.Study("tube", inputs, cases="tubes.csv", outputs=["displacement"]), "tubes.zarr")
    design = assert_repeats("tubes.zarr", case=1, inner_pressure=1)
    assert design["line"].startswith("sweep eval tube ") and '"1.1 in"' in design["line"] and not design["notes"]


@pytest.mark.slow
def test_a_study_from_python_is_saved_with_its_materials_and_formulas(here):
    keys = {"materials": {"our steel": {"base": "steel-4340", "yield_strength": "900 MPa"}}, "outputs": ["margin"]}
    inputs = {"material": "our steel", "radius": [0.1, 0.2], "top": "9000 rpm"}
    sweep.run(sweep.Study("drum", inputs, formulas={"margin": "yield_speed / top"}, **keys), "drums.zarr")
    assert assert_repeats("drums.zarr", radius=1)["study"]


@pytest.mark.slow
def test_stations_are_saved_with_the_study_or_said_to_be_lacking(here):
    inputs = {"material": "steel-4340", "length": "300 mm", "speed": [0, 300], "root_radius": "0.2 m"}
    stations = {"position": [0, 1], "width": ["40 mm", "30 mm"], "depth": ["8 mm", "4 mm"]}
    keys = {"outputs": ["centrifugal_stress"]}
    sweep.run(sweep.Study("beam", inputs, stations=stations, **keys), "listed.zarr")
    assert_repeats("listed.zarr", speed=1)
    sweep.run(sweep.Study("beam", inputs, stations=pd.DataFrame(stations), **keys), "framed.zarr")
    assert "stations" in Page("framed.zarr").ask("design", group="outputs", point={"speed": 1})["notes"][-1]


@pytest.mark.slow
def test_parts_are_given_in_their_order(here):
    parts = {
        "shaft": {"material": "steel-4340", "outer_radius": "10.5 mm"},
        "hub": {"material": "titanium-6al-4v", "thickness": ["1 mm", "2 mm"], "interference": "20 µm"},
    }
    keys = {"parts": parts, "outputs": ["hub_contact_pressure"]}
    sweep.run(sweep.Study("rings", {"speed": "50000 rpm", "width": "30 mm"}, **keys), "rings.zarr")
    assert 'hub.thickness="2 mm"' in assert_repeats("rings.zarr", hub_thickness=1)["line"]
    keys |= {"formulas": {"speed": "top / 2"}}
    sweep.run(sweep.Study("rings", {"top": "90000 rpm", "width": "30 mm"}, **keys), "tied.zarr")
    assert assert_repeats("tied.zarr", hub_thickness=1)["study"]
