"""The study of the whole-run benchmarks, and other ways to do the same job."""

import math
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
import zarr
from zarr.codecs import Crc32cCodec

from bench.models.drum import walk, walk_arrays
from sweep import Study
from sweep.engine.program import Program
from sweep.runs.layout import Layout
from sweep.study.build import problem_of

STORING = 'outputs = ["xi", "n"]'
REDUCING = 'outputs = []\n[best.stiffest]\nmaximize = "xi"\nwhere = "n >= 4"'
POISSON = 0.3


def study_file(folder: Path, points: int, job: str) -> Path:
    side = round(math.sqrt(points / 10 ** (round(math.log10(points)) % 2)))
    path = folder / "drums.toml"
    path.write_text(
        f'model = "drum"\n{job}\n[inputs]\npoisson = {POISSON}\n'
        f"length_ratio = {{ from = 0.5, to = 20, num = {points // side} }}\n"
        f'thickness_ratio = {{ from = 0.002, to = 0.05, num = {side}, scale = "log" }}\n'
    )
    return path


def kernels_alone(study: Study, names: list[str], workers: int) -> None:
    """Evaluate every chunk into reused arrays, and keep nothing."""
    layout = Layout(problem_of(study))
    program, tiling = Program(problem_of(study), names), layout.tiling(layout.grid["grid.0"].dims)
    with ThreadPoolExecutor(workers) as pool:
        list(pool.map(lambda number: bool(program.run(tiling.window(number))), range(tiling.count)))


def zarr_alone(arrays: dict[str, Any], chunks: tuple[int, ...], cube: Path) -> None:
    """Write arrays that are in memory, with the chunks and codecs of a cube."""
    for name, values in arrays.items():
        options: Any = {"chunks": chunks, "compressors": [Crc32cCodec()], "config": {"write_empty_chunks": True}}
        zarr.create_array(cube / name, shape=values.shape, dtype=values.dtype, **options)[:] = values


def by_apply_ufunc(lengths: Any, thicknesses: Any, cube: Path, workers: int) -> None:
    """The scalar walk under xarray and dask, stored with neither compression nor checksum."""

    def both(length: Any, thickness: Any) -> tuple[Any, Any]:
        xi, n = walk_arrays(length, thickness, POISSON)
        return xi, n.astype(np.int16)

    length = xr.DataArray(lengths, {"length_ratio": lengths}).chunk(max(2**20 // len(thicknesses), 1))
    thickness = xr.DataArray(thicknesses, {"thickness_ratio": thicknesses})
    options: Any = {"output_core_dims": [[], []], "dask": "parallelized", "output_dtypes": [float, np.int16]}
    ds = xr.Dataset(dict(zip(("xi", "n"), xr.apply_ufunc(both, length, thickness, **options), strict=True)))
    encoding = {name: {"compressors": None} for name in ds}
    writing = ds.to_zarr(cube, encoding=encoding, consolidated=False, compute=False)
    writing.compute(scheduler="threads", num_workers=workers)


def by_xyzpy(lengths: Any, thicknesses: Any) -> Any:
    """The scalar walk, called once a point. Its process pool is slower than one process for so small a function."""
    import xyzpy

    runner = xyzpy.Runner(walk, var_names=["xi", "n"], constants={"poisson": POISSON})
    return runner.run_combos({"length_ratio": lengths.tolist(), "thickness_ratio": thicknesses.tolist()}, verbosity=0)
