"""Time the contenders with pytest-benchmark, and print their ratios as tables."""

import os
import platform
from importlib.metadata import version

import pytest

from bench import results


@pytest.fixture(scope="session", params=range(2))
def lap():
    """Repeat the benchmarks in laps, minutes apart, so that a slow spell of the machine holds back no one contender."""


@pytest.fixture
def timed(benchmark):
    """Time a function, and keep its best time under a measure and a contender's name."""

    def run(measure, name, function, rounds=2, setup=None, scale=1.0):
        benchmark.group, benchmark.name = measure, name
        benchmark.pedantic(function, setup=setup, rounds=rounds)
        best = benchmark.stats.stats.min * scale
        results.seconds[measure, name] = min(best, results.seconds.get((measure, name), best))

    return run


@pytest.fixture
def cores():
    """Hold this process's threads, and what it starts, to some cores, where the system allows that."""
    if not hasattr(os, "sched_setaffinity"):
        yield lambda count: None
        return
    allowed = sorted(os.sched_getaffinity(0))

    def hold(count):
        for thread in os.listdir("/proc/self/task"):
            os.sched_setaffinity(int(thread), allowed[:count])

    yield hold
    hold(len(allowed))


@pytest.hookimpl(wrapper=True)
def pytest_terminal_summary(terminalreporter):
    yield  # after pytest-benchmark's own tables
    names = ("numba", "numpy", "scipy", "dask", "xarray", "zarr", "jax", "xyzpy")
    versions = ", ".join(f"{name} {version(name)}" for name in names)
    terminalreporter.section("ratios")
    terminalreporter.line(
        f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}, {versions}"
    )
    for table in results.tables():
        terminalreporter.line(f"\n{table}")
