"""Run tasks on a dask.distributed cluster, a bounded number at a time."""

from sweep.engine.cluster.client import Cluster, connect

__all__ = ["Cluster", "connect"]
