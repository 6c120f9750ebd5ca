"""The Campbell diagram of the NREL 5 MW blade beside pyBModes, and how the beam's cost grows with its stations."""

import warnings
from importlib.resources import files

import numpy as np
import pandas as pd
import pytest
from pybmodes.campbell import campbell_sweep
from pybmodes.models import RotatingBlade

import sweep
from bench.results import OURS, Ratio, ratios

TABLE = pd.read_csv(files("sweep.configs") / "nrel-5mw.csv", comment="#")
BLADE = {"length": "61.5 m", "root_radius": "1.5 m", "mass_factor": 1.04536, "outputs": ["frequency"], "workers": 1}
DECK = files("pybmodes") / "_examples/reference_decks/nrel5mw_land/NRELOffshrBsline5MW_Onshore_ElastoDyn.dat"
RPM, MODES = np.linspace(0, 15, 1000), [1, 2, 3, 4, 5]

CAMPBELL = "beam: Campbell diagram, 5 modes at 1,000 speeds"
MESHES = {"pyBModes, its own 49 nodes (to 0.11%)": (None, 1.1e-3), "pyBModes, 140 nodes (to 0.01%)": (140, 1e-4)}
"""Its nodes, and how near it then comes to our frequencies."""
EVERY = 100
"""pyBModes solves each speed anew, so it is timed on every hundredth, and its time is scaled."""
ratios += [Ratio(CAMPBELL, name, 100) for name in MESHES]

SWEEPS = {"pitch": np.linspace(0, 1.5, 40), "speed": np.linspace(0, 1.5, 1000)}
FEW, MANY = "100 stations", "1,000 stations"
ratios += [
    Ratio(f"beam over {axis}", FEW, 10, at_most=True, points=5 * len(SWEEPS[axis]), ours=MANY) for axis in SWEEPS
]


def campbell():
    """Without twist, as pyBModes reads this deck; the two directions are still solved together."""
    return sweep.evaluate(
        "beam", stations=TABLE.drop(columns="twist [deg]"), speed=RPM * np.pi / 30, mode=MODES, **BLADE
    )


@pytest.mark.parametrize("name", [OURS, *MESHES])
def test_campbell(name, timed, cores, lap):
    cores(1)
    ours = campbell().frequency.transpose("speed", "mode").values
    if name == OURS:
        timed(CAMPBELL, name, campbell, rounds=3)
        return
    (nodes, tolerance), found = MESHES[name], []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        blade = RotatingBlade.from_elastodyn(DECK, n_nodes=nodes)

        def theirs():
            found.append(campbell_sweep(blade, RPM[::EVERY], len(MODES), 0, track_by_mac=False).frequencies)

        timed(CAMPBELL, name, theirs, rounds=1, scale=EVERY)
    np.testing.assert_allclose(found[0], ours[::EVERY], rtol=tolerance)


@pytest.mark.parametrize("axis", SWEEPS)
@pytest.mark.parametrize(("name", "count"), [(FEW, 100), (MANY, 1000)])
def test_stations(axis, name, count, timed, cores, lap):
    """The same blade, with each column roughened by up to 10%."""
    cores(1)
    x, draw = np.linspace(0, 1, count), np.random.default_rng(0)
    stations = {key: np.interp(x, TABLE["position"], TABLE[key]) * draw.uniform(0.9, 1.1, count) for key in TABLE}
    inputs = {"stations": stations | {"position": x}, "mode": MODES, "speed": 1.0, axis: SWEEPS[axis]}
    timed(f"beam over {axis}", name, lambda: sweep.evaluate("beam", **inputs, **BLADE))
