"""A cube as it is now, while a run may be filling it, repairing it or replacing it."""

import math
from pathlib import Path

from sweep._errors import RunError
from sweep.charts import results, text
from sweep.cube import audit, lease, manifest
from sweep.cube.reader import Reader, reading
from sweep.cube.store import Store
from sweep.view.slabs import Slabs


class Snapshot:
    """The cube at one moment. Its `version` changes whenever a number in it may have."""

    def __init__(self, store: Store) -> None:
        self.store, self._progress, self.notice = store, _progress(store), ""
        self.name = Path(store.url).name.removesuffix(".zarr")
        self.study_name = f"{self.name}-study.toml"
        reader = Reader(store, partial=True)
        self.manifest, self.slabs = reader.manifest, Slabs(results.of_cube(reader))
        self.source = self.slabs.source
        self._damaged = reader.manifest.complete and reader.digest is None
        self.version = self._progress + "-damaged" * self._damaged
        if self._damaged:
            self.notice = f"{_fault(store)}. What is missing is shown as undefined."
        elif not reader.manifest.complete:
            with reading(store):
                (done, total), writer = audit.progress(store, reader.manifest), lease.holder(store)
            state = "This page follows the run." if writer else "No run is at work; run its study again to resume."
            fraction = text.percent(done / (total or math.inf))
            self.notice = f"Unfinished: {done:,} of {total:,} chunks are done ({fraction}). {state}"

    def is_current(self) -> bool:
        """A repair leaves the manifest as it was, so a damaged cube is looked over again."""
        return self._progress == _progress(self.store) and not (self._damaged and Reader(self.store, True).digest)


def _progress(store: Store) -> str:
    """It costs one small file for a complete cube, and a listing of the records for an unfinished one."""
    with reading(store):
        found = manifest.read(store)
        done = 0 if found.complete else sum(1 for _ in store.listing(audit.DONE))
        return f"{found.digest[:16]}-{done}-{'running' if lease.holder(store) else 'still'}"


def _fault(store: Store) -> str:
    try:
        Reader(store)
    except RunError as error:
        return str(error)
    return f"{store.name} is being repaired"
