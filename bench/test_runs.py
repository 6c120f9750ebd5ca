"""Whole runs on two cores, inside one process whose libraries are imported and whose code is compiled."""

import shutil

import numpy as np
import pytest
import xarray as xr
from distributed import Client, LocalCluster

import sweep
from bench import drums
from bench.results import OURS, Ratio, ratios, seconds

STORED, REDUCED, LARGE = "10⁸ drums stored", "10⁹ drums reduced", "10⁹ drums stored"
UFUNC, XYZPY, FLOOR = "`apply_ufunc` + dask + `to_zarr`", "xyzpy", "kernels + zarr writing"
ALONE = {1: "kernels alone on 1 thread", 2: "kernels alone"}
ratios += [
    Ratio(STORED, UFUNC, 4, points=1e8),
    Ratio(STORED, XYZPY, 300, points=1e8),
    Ratio(STORED, FLOOR, 1.25, at_most=True, points=1e8),
    Ratio(REDUCED, "1 worker", 1.8, points=1e9),
    Ratio(REDUCED, ALONE[1], None, points=1e9, ours=ALONE[2]),
    Ratio(REDUCED, ALONE[2], 1.25, at_most=True, points=1e9),
    *(Ratio(f"{m} by dask.distributed", "threads", 1.15, at_most=True, points=1e9) for m in (REDUCED, LARGE)),
]


@pytest.fixture(autouse=True)
def two_cores(cores, lap):
    cores(2)


@pytest.fixture
def cube(tmp_path):
    yield tmp_path / "drums.zarr"
    shutil.rmtree(tmp_path)


def clear(cube):
    return lambda: shutil.rmtree(cube, ignore_errors=True)


@pytest.mark.parametrize("name", [OURS, UFUNC, XYZPY, "kernels", "zarr writing"])
def test_storing(name, timed, cube):
    study = sweep.Study.from_file(drums.study_file(cube.parent, 10**8, drums.STORING))
    ours, other = sweep.run(study, cube, workers=2), cube.with_name("other.zarr")
    axes = ours.length_ratio.values, ours.thickness_ratio.values
    if name == OURS:
        timed(STORED, name, lambda: sweep.run(study, other, workers=2), setup=clear(other))
    elif name == UFUNC:
        drums.by_apply_ufunc(*axes, other, 2)
        xr.testing.assert_allclose(xr.open_zarr(other, consolidated=False), ours.reset_coords(drop=True), rtol=1e-10)
        timed(STORED, name, lambda: drums.by_apply_ufunc(*axes, other, 2), setup=clear(other))
    elif name == XYZPY:  # on every 400th point, storing nothing, and credited with perfect use of the second core
        few = [axis[::20] for axis in axes]
        theirs = drums.by_xyzpy(*few)
        for output in ("xi", "n"):
            np.testing.assert_allclose(theirs[output], ours[output][::20, ::20], rtol=1e-10)
        timed(STORED, name, lambda: drums.by_xyzpy(*few), scale=400 / 2)
    elif name == "kernels":
        timed(STORED, name, lambda: drums.kernels_alone(study, ["xi", "n"], 2))
    else:
        arrays = {key: ours[key].values.astype(ours[key].encoding.get("dtype", float)) for key in ("xi", "n")}
        timed(STORED, name, lambda: drums.zarr_alone(arrays, ours.xi.data.chunksize, other), setup=clear(other))
        seconds[STORED, FLOOR] = seconds[STORED, name] + seconds.get((STORED, "kernels"), np.nan)


@pytest.mark.parametrize("workers", [2, 1])
def test_kernels_alone(workers, timed, cube):
    study = sweep.Study.from_file(drums.study_file(cube.parent, 10**9, drums.STORING))
    timed(REDUCED, ALONE[workers], lambda: drums.kernels_alone(study, ["xi", "n"], workers))


@pytest.mark.parametrize("name", [OURS, "1 worker"])
def test_reducing(name, timed, cube):
    study = sweep.Study.from_file(drums.study_file(cube.parent, 10**9, drums.REDUCING))
    timed(REDUCED, name, lambda: sweep.run(study, cube, workers=2 if name == OURS else 1), setup=clear(cube))
    corner = sweep.evaluate("drum", length_ratio=0.5, thickness_ratio=0.05, poisson=drums.POISSON, outputs=["xi"])
    assert sweep.open(cube).stiffest == corner.xi


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster, Client(cluster) as client:
        yield client


_checksums = {}


@pytest.mark.parametrize("name", ["threads", OURS])
@pytest.mark.parametrize(("measure", "job"), [(REDUCED, drums.REDUCING), (LARGE, drums.STORING)], ids=["best", "all"])
def test_distributed(measure, job, name, timed, cube, client, tmp_path_factory):
    study = drums.study_file(cube.parent, 10**9, job)
    where = {"client": client} if name == OURS else {"workers": 2}
    sweep.run(drums.study_file(tmp_path_factory.mktemp("warm"), 10**7, job), **where)  # new workers import and load
    timed(f"{measure} by dask.distributed", name, lambda: sweep.run(study, cube, **where), 1, clear(cube))
    records = {path.relative_to(cube): path.read_bytes() for path in cube.glob("_sweep/done/*/*")}
    assert _checksums.setdefault(measure, records) == records
