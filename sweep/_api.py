"""Run a study from Python."""

import contextlib
import os
from typing import TYPE_CHECKING, Any

from sweep._errors import InputError
from sweep._progress import Progress
from sweep.charts import check_charts
from sweep.cube.open import open_cube
from sweep.cube.store import store_at
from sweep.runs.write import store_cube
from sweep.study import Study
from sweep.study.build import problem_of

if TYPE_CHECKING:
    import xarray as xr


def run(
    study: Study | str | os.PathLike[str],
    cube: str | os.PathLike[str] | None = None,
    *,
    workers: int | None = None,
    client: Any = None,
    overwrite: bool = False,
    reuse: str | os.PathLike[str] | None = None,
    retry_failed: bool = False,
    progress: bool = False,
) -> "xr.Dataset":
    """Compute what a study's cube still lacks, and return the cube, opened lazily. Draws no chart.

    study: a `Study`, or the path of a study file.
    cube: a folder or an s3:// address; by default the study file's path, ending in .zarr.
    workers: threads on this machine; by default one for each core.
    client: a `dask.distributed.Client` or a scheduler's address, to run there instead.
    overwrite: replace a cube that is there.
    reuse: another cube, which is only read, to take the values from that it shares with the study.
    retry_failed: call plain Python again where it raised, crashed or timed out.
    progress: show a progress bar.

    >>> study = Study("drum", {"length_ratio": [2, 4], "thickness_ratio": 0.02, "poisson": 0.3}, outputs=["n"])
    >>> float(run(study, "drums.zarr").n.sel(length_ratio=2))
    5.0
    """
    if not isinstance(study, Study):
        cube = default_cube(study) if cube is None else cube
        study = Study.from_file(study)
    if cube is None:
        raise InputError('say where to store a study that has no file: sweep.run(study, "cube.zarr")')
    check_charts(problem_of(study))
    with contextlib.closing(Progress()) as bar:
        store_cube(
            problem_of(study),
            store_at(cube),
            workers=workers,
            client=client,
            overwrite=overwrite,
            reuse=None if reuse is None else store_at(reuse),
            retry_failed=retry_failed,
            progress=bar if progress else lambda done, total: None,
        )
    return open_cube(cube)


def default_cube(study: str | os.PathLike[str]) -> str:
    return os.path.splitext(study)[0] + ".zarr"
