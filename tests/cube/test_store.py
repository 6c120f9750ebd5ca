"""What a run stores, and what it refuses to touch."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import sweep
from tests.support import DRUMS, assert_same_values, chunk_files, contents, refused, succeeds, written

pytestmark = pytest.mark.usefixtures("here")

RINGS = {"inner_radius": [0.05, 0.1, 0.3], "outer_radius": np.linspace(0.2, 0.5, 7), "inner_pressure": [1e6, 5e7]}


@pytest.mark.parametrize("chunk_points", [2, 13, 1000])
@pytest.mark.parametrize("workers", [1, 3])
def test_cube_holds_lame_stress_whatever_the_chunks(chunk_points, workers):
    study = sweep.Study(
        "tube", RINGS | {"position": 0}, outputs=["hoop_stress"], storage={"chunk_points": chunk_points}
    )
    ds = sweep.run(study, "tube.zarr", workers=workers)
    a, b = ds.inner_radius, ds.outer_radius
    expected = (ds.inner_pressure * (b**2 + a**2) / (b**2 - a**2)).where(b > a + 1e-12)
    stress = ds.hoop_stress.where(abs(b - a) > 1e-12)
    xr.testing.assert_allclose(stress, expected.transpose(*stress.dims), rtol=1e-13)
    assert_same_values(ds, sweep.evaluate("tube", **RINGS, position=0, outputs=["hoop_stress"]))


@pytest.mark.parametrize("consolidated", [None, False])
@pytest.mark.filterwarnings("error")
def test_plain_xarray_opens_a_labelled_cube(consolidated):
    ours = sweep.run(written("drums.toml", DRUMS))
    ds = xr.open_zarr("drums.zarr", consolidated=consolidated)
    assert_same_values(ds, ours)
    assert ds.xi.dims == ("length_ratio", "thickness_ratio", "material")
    assert ds.yield_speed.dims == ("material",)
    assert ds.yield_speed.sel(material="steel-4340") == pytest.approx((710e6 / 7850) ** 0.5 / 0.25)
    assert "radius" in ds.coords and ds.radius == 0.25 and ds.radius.units == "m"
    assert ds.critical_speed.units == "rad/s" and ds.critical_speed.long_name
    assert ds.elastic.flag_meanings == "false true"
    assert ds.sweep_format == 1 and "length_ratio" in ds.study
    assert json.loads(ds.versions)["rotorsweep"] == sweep.__version__


def test_one_design_is_a_cube_too():
    ds = sweep.run(sweep.Study("drum", {"length_ratio": 2, "thickness_ratio": 0.02, "poisson": 0.3}), "one.zarr")
    assert ds.xi == pytest.approx(0.0365, abs=1e-4) and ds.n == 5


def test_progress_is_shown_only_on_request(capsys):
    for progress in (False, True):
        sweep.run(written("drums.toml", DRUMS), overwrite=True, progress=progress)
        assert ("100%" in capsys.readouterr().err) == progress


def test_float32_is_the_rounded_float64():
    single = sweep.run(written("single.toml", DRUMS + 'precision = "float32"\n'))
    double = sweep.run(written("double.toml", DRUMS))
    assert single.xi.dtype == np.float32 and single.length_ratio.dtype == np.float64
    np.testing.assert_array_equal(single.xi, double.xi.astype(np.float32))


@pytest.mark.parametrize("chunk_points", [7, 64, 10_000])
def test_best_designs_and_fronts_are_stored_as_evaluate_gives_them(chunk_points):
    inputs = {
        "speed": [300, 600, 900, 1e5],
        "thickness": np.linspace(1e-3, 1e-2, 19),
        "radius": np.linspace(0.1, 0.3, 5),
        "material": ["steel-4340", "aluminium-7075-t6"],
        "length": 1,
    }
    searched = {"where": "limit_speed >= speed", "over": ["thickness", "radius", "material"]}
    best = {
        "light": {"minimize": "mass", **searched},
        "front": {"minimize": "mass", "maximize": "critical_speed", **searched},
        "none": {"minimize": "mass", "maximize": "critical_speed", "where": "mass < 0 kg"},
    }
    study = sweep.Study("drum", inputs, outputs=[], best=best, storage={"chunk_points": chunk_points})
    assert_same_values(sweep.run(study, "best.zarr"), sweep.evaluate(study))
    assert "verified" in succeeds("info", "--verify", "best.zarr")


def test_a_finished_study_computes_nothing_when_only_its_looks_change():
    succeeds("run", written("drums.toml", DRUMS))
    before = chunk_files("drums.zarr")
    chart = '[[chart]]\nname = "m"\nkind = "map"\nx = "length_ratio"\ny = "thickness_ratio"\nz = "n"\n'
    chart += 'at = { material = "steel-4340" }\n'
    looks = '# A comment\ntitle = "New"\n' + DRUMS.replace("250 mm", "0.25 m") + '[units]\nyield_speed = "Hz"\n' + chart
    assert "nothing was computed" in succeeds("run", written("drums.toml", looks))
    assert chunk_files("drums.zarr") == before and Path("drums-charts/m.png").exists()
    ds = sweep.open("drums.zarr")
    assert ds.title == "New" and ds.yield_speed.display_units == "Hz"
    succeeds("info", "--verify", "drums.zarr")


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("250 mm", "251 mm", "'radius' was 0.25 and is now 0.251"),
        ("num = 23", "num = 24", "length_ratio"),
        ("to = 8", "to = 9", "length_ratio"),
        ("steel-4340", "steel-s355", "steel-s355"),
        ('"n", ', "", "outputs"),
        ("chunk_points = 60", 'chunk_points = 60\nprecision = "float32"', "precision"),
    ],
)
def test_a_changed_study_is_never_mixed_in(old, new, named):
    succeeds("run", written("drums.toml", DRUMS))
    before = contents("drums.zarr")
    message = refused("run", written("drums.toml", DRUMS.replace(old, new)))
    assert named in message and "--overwrite" in message and contents("drums.zarr") == before
    succeeds("run", "drums.toml", "--overwrite")
    succeeds("run", "drums.toml", "-o", "fresh.zarr")
    assert contents("drums.zarr") == contents("fresh.zarr")


def test_a_changed_table_of_cases_is_never_mixed_in():
    written("cases.toml", 'model = "drum"\ncases = "d.csv"\noutputs = ["xi"]\n[inputs]\npoisson = 0.3\n')
    written("d.csv", "label,length_ratio,thickness_ratio\na,2,0.02\nb,3,0.01\n")
    assert sweep.run("cases.toml").xi.sel(case="a") == pytest.approx(0.0365, abs=1e-4)
    written("d.csv", "label,length_ratio,thickness_ratio\na,2,0.02\nb,3,0.011\n")
    assert "thickness_ratio" in refused("run", "cases.toml")


@pytest.mark.parametrize("flags", [[], ["--overwrite"]])
def test_what_is_not_a_cube_is_left_alone(flags):
    written("drums.toml", DRUMS)
    Path("notes/_sweep").mkdir(parents=True)
    written("notes/mine.txt", "keep")
    xr.Dataset({"a": ("x", [1.0])}).to_zarr("theirs.zarr", consolidated=False)
    before = contents(".")
    for target in ("notes", "theirs.zarr", "drums.toml", "."):
        assert "not a" in refused("run", "drums.toml", "-o", target, *flags)
    assert contents(".") == before


def test_overwrite_keeps_the_users_files_and_waits_for_a_good_study():
    succeeds("run", written("drums.toml", DRUMS))
    written("drums.zarr/notes.txt", "keep")
    before = contents("drums.zarr")
    refused("run", written("drums.toml", DRUMS.replace("250 mm", "-1 mm")), "--overwrite")
    assert contents("drums.zarr") == before
    succeeds("run", written("drums.toml", DRUMS.replace('"n", ', "")), "--overwrite")
    assert Path("drums.zarr/notes.txt").read_text() == "keep" and not Path("drums.zarr/n").exists()


def test_a_run_too_large_for_the_disk_or_the_memory_is_refused():
    huge = DRUMS.replace("num = 23", "num = 30_000_000").replace("num = 17", "num = 1_000_000").split("[storage]")[0]
    message = refused("run", written("huge.toml", huge))
    assert "PiB of disk space" in message and "outputs = []" in message and not Path("huge.zarr").exists()
    plan = succeeds("run", "huge.toml", "--dry-run")
    assert "60,000,000,000,000 points" in plan and "will not fit" in plan and "about" in plan
    assert not Path("huge.zarr").exists()
    with pytest.raises(sweep.InputError, match="GiB of memory"):
        sweep.evaluate(sweep.Study.from_file("huge.toml"))


def test_dry_run_foretells_the_disk_space():
    study = DRUMS.replace("num = 23", "num = 1009").replace("num = 17", "num = 499").replace("= 60", "= 200_000")
    foretold = succeeds("run", written("drums.toml", study), "--dry-run").split("disk space")[1].split()
    succeeds("run", "drums.toml")
    assert foretold[1] == "MiB"
    assert float(foretold[0]) == pytest.approx(sum(map(len, contents("drums.zarr").values())) / 2**20, rel=0.02)


def test_a_cube_of_a_later_format_asks_for_an_upgrade():
    succeeds("run", written("drums.toml", DRUMS))
    shutil.rmtree("drums.zarr/_sweep")
    root = Path("drums.zarr/zarr.json")
    root.write_text(root.read_text().replace('"sweep_format": 1', '"sweep_format": 99'))
    assert "upgrade" in refused("info", "drums.zarr") and "upgrade" in refused("run", "drums.toml")
