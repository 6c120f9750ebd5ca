"""One optimum of the rotor study on one core, by the grid and by differential evolution."""

from bench import optimiser
from bench.results import figures


def test_optimiser(timed, cores):
    cores(1)
    results = {}
    timed("optimisers", "all in turn", lambda: results.update(optimiser.compare()), rounds=1)
    assert results["sweep, grid"]["stored_energy"] == results["sweep, whole front"]["stored_energy"]
    figures["method", "time", "stored energy", "short of the best by"] = {
        name: [
            name,
            f"{found['seconds']:.2f} s",
            f"{found['stored_energy'] / 1000:.3f} kJ",
            f"{found['shortfall']:.1e}",
        ]
        for name, found in results.items()
    }
