"""Results that were joined, reduced or worked on in xarray, and then exported."""

import warnings

import h5netcdf
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import sweep
from sweep import InputError, SweepWarning
from sweep.engine.provenance import mark_result

pytestmark = [pytest.mark.usefixtures("here"), pytest.mark.filterwarnings("error::sweep.SweepWarning")]
RPM = 30 / np.pi
FLAG = {"long_name": "holds", "kind": "flag", "flag_values": [0, 1], "flag_meanings": "false true"}


def real(name, unit, display, **more):
    return {"long_name": name, "kind": "real", "units": unit, "display_units": display, **more}


def result(radii=(0.1, 0.2)):
    dims = ("radius", "sample")
    variables = {
        "limit": (dims, [[100.0, 300.0], [50.0, 150.0]], real("limit", "rad/s", "rpm")),
        "critical": (dims, [[50.0, 100.0], [50.0, 50.0]], real("critical", "rad/s", "rpm")),
        "holds": (dims, [[1.0, 0.0], [1.0, 1.0]], FLAG),
        "n": (dims, [[2.0, 2.0], [3.0, 3.0]], {"long_name": "waves", "kind": "integer", "units": "1"}),
        "heat": (dims, [[300.0, 320.0], [300.0, 340.0]], real("heat", "K", "°C")),
    }
    return mark_result(xr.Dataset(variables, {"radius": ("radius", list(radii), real("radius", "m", "mm"))}))


def exported(ds, **keys):
    """The CSV, once the other formats have taken the dataset too."""
    with warnings.catch_warnings(action="ignore", category=SweepWarning):
        for form in ("xlsx", "parquet", "nc"):
            sweep.export(ds, f"out.{form}", overwrite=True, **keys)
    sweep.export(ds, "out.csv", overwrite=True, **keys)
    return pd.read_csv("out.csv")


def test_means_and_interpolations_keep_their_units_and_become_real():
    mean = exported(result().mean("sample"))
    assert mean["limit [rpm]"].tolist() == pytest.approx([200 * RPM, 100 * RPM])
    assert mean.holds.tolist() == [0.5, 1]
    with xr.open_dataset("out.nc") as stored:
        assert stored.holds.values.tolist() == [0.5, 1] and "flag_meanings" not in stored.holds.attrs
    between = exported(result().interp(radius=[0.125]))
    assert (between["radius [mm]"][0], between.n[0]) == (125, 2.25)
    assert between["limit [rpm]"][0] == pytest.approx(87.5 * RPM)


def test_a_spread_of_temperatures_gets_no_offset():
    assert exported(result().std("sample"))["heat [K]"].tolist() == [10, 20]
    assert exported(result())["heat [°C]"][0] == pytest.approx(26.85)


def test_a_difference_of_temperatures_gets_no_offset():
    attrs = real("rise", "K", "Δ°F", units_metadata="temperature: difference")
    ds = mark_result(xr.Dataset({"y": ("rise", [1.0, 2.0])}, {"rise": ("rise", [10.0, 80.0], attrs)}))
    assert exported(ds, at={"rise": "80 °C"})["rise [Δ°F]"].tolist() == [144]


@pytest.mark.parametrize("work", [lambda ds: ds.limit / ds.critical, lambda ds: ds.limit * RPM, lambda ds: ds.heat**2])
def test_a_new_variable_is_written_as_it_stands(work):
    ds = result()
    ds["mine"] = work(ds)
    for table in (ds, ds[["mine"]], ds.mine):
        with pytest.warns(SweepWarning, match="'mine' was worked out"):
            assert exported(table).mine.tolist() == pytest.approx(ds.mine.values.ravel())
    ds.mine.attrs = {"units": "kg"}
    assert exported(ds)["mine [kg]"].tolist() == pytest.approx(ds.mine.values.ravel())


def test_arithmetic_under_the_old_name_draws_a_warning_but_masking_and_renaming_do_not():
    ds = result()
    with pytest.warns(SweepWarning, match="'limit' was changed"):
        exported(ds.assign(limit=ds.limit * RPM))
    with pytest.warns(SweepWarning, match="'radius' was changed"):
        exported(ds.assign_coords(radius=ds.radius * 1000))
    masked = exported(ds.where(ds.holds == 1))
    assert "top [rpm]" in exported(ds.rename(limit="top"))
    assert masked["limit [rpm]"].tolist() == pytest.approx([100 * RPM, np.nan, 50 * RPM, 150 * RPM], nan_ok=True)
    assert masked.holds.dropna().tolist() == [True] * 3


@pytest.mark.filterwarnings("ignore:Consolidated metadata")
def test_joined_stacked_and_stored_results():
    both = xr.concat([result(), result((0.3, 0.4))], "radius")
    both.to_zarr("both.zarr")
    for ds in (both, both.stack(design=["radius", "sample"]), xr.open_zarr("both.zarr")):
        rows = exported(ds)
        assert rows["radius [mm]"].unique().tolist() == [100, 200, 300, 400]
        assert rows["limit [rpm]"][5] == pytest.approx(300 * RPM)
        assert rows.holds.tolist() == [True, False, True, True] * 2


@pytest.mark.filterwarnings("ignore:Consolidated metadata")
def test_a_new_variable_is_known_after_it_was_stored():
    ds = result()
    ds.assign(double=2 * ds.limit).to_zarr("more.zarr")
    with pytest.warns(SweepWarning, match="'double' was worked out"):
        rows = exported(xr.open_zarr("more.zarr"))
    assert (rows.double[0], rows["limit [rpm]"][0]) == pytest.approx((200, 100 * RPM))


def test_variables_over_fewer_or_other_axes_repeat_in_each_row():
    ds = result().assign(share=(("radius", "factor"), [[0.2, 0.8], [0.4, 0.6]]), level=("radius", [1.0, 2.0]))
    rows = exported(ds.assign_coords(factor=["load", "gap"]), outputs=["share", "level"])
    assert rows.values.tolist() == [
        [100, "load", 0.2, 1],
        [100, "gap", 0.8, 1],
        [200, "load", 0.4, 2],
        [200, "gap", 0.6, 2],
    ]


def winner(materials, speed):
    """A search in which the first material wins."""
    attrs = {"long_name": "material", "kind": "category", "labels": materials, "best": "b", "quantity": "material"}
    return mark_result(xr.Dataset({"b_material": ("speed", [0.0], attrs)}, {"speed": [speed], "material": materials}))


def test_codes_of_joined_winners_are_applied_only_where_the_lists_were_the_same():
    def joined(one, other):
        return xr.concat([winner(one, 1), winner(other, 2)], "speed", join="outer")

    assert exported(joined(["steel", "alu"], ["steel", "alu"])).b_material.tolist() == ["steel", "steel"]
    for other in (["alu", "steel"], ["titanium", "inconel"], ["alu"]):
        with pytest.raises(InputError, match="different lists of 'material'"):
            exported(joined(["steel", "alu"], other))
    with pytest.warns(SweepWarning, match="only if the joined studies"):
        exported(joined(["alu", "steel"], ["steel", "alu"]))


def test_a_winner_among_very_many_labels():
    labels = [f"Fall {number} für Ø" for number in range(20_000)]
    assert exported(winner(labels, 1)).b_material.tolist() == labels[:1]


def test_a_real_result_is_marked_and_its_flags_follow_cf():
    inputs = {"radius": [0.1, 0.2], "length": 1, "thickness": 0.001, "material": "steel-4340"}
    study = sweep.Study("drum", inputs, outputs=["critical_speed", "elastic"])
    for ds in (sweep.evaluate(study), sweep.run(study, "drums.zarr")):
        assert exported(ds.mean("radius")).elastic.dtype != bool
        with pytest.warns(SweepWarning, match="'square' was worked out"):
            exported((ds.critical_speed**2).rename("square"))
        exported(ds)
        with h5netcdf.File("out.nc") as file:
            assert file["elastic"].attrs["flag_values"].dtype == file["elastic"].dtype


def test_the_file_of_an_unfinished_cube_says_so():
    ds = result().assign_attrs(sweep_format=1, status="unfinished")
    assert set(exported(ds).status) == set(pd.read_excel("out.xlsx").status) == {"unfinished"}
    with xr.open_dataset("out.nc") as stored:
        assert stored.status == "unfinished"
    assert "status" not in exported(ds.assign_attrs(status="complete"))
