"""A cube on disk or on S3: its files, the lease on it, the checks of it, and reading it back. It knows no study."""

import os
import sys
import threading


def _forget_dask_threads() -> None:
    """A forked process has dask's pools but not their threads, and would wait on them for ever."""
    if threaded := sys.modules.get("dask.threaded"):
        vars(threaded).update(default_pool=None, pools_lock=threading.Lock())
        threaded.pools.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_dask_threads)
