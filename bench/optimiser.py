"""The rotor study beside SciPy's differential evolution, on the same compiled model.

The problem is one point of the front in configs/rotor-front.toml: the most stored energy within a given mass.
"""

import math
import time
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import NonlinearConstraint, differential_evolution

import sweep
from sweep.engine.points import Points
from sweep.study.best import ranges
from sweep.study.build import problem_of

STUDY = Path(__file__).parents[1] / "configs" / "rotor-front.toml"
MASS = 4.0
SEEDS = range(3)


def _study(**best: Any) -> sweep.Study:
    keys = tomllib.loads(STUDY.read_text(encoding="utf-8"))
    tables = {"most": {"report": [], **best}}
    return sweep.Study(keys["model"], keys["inputs"], outputs=[], formulas=keys["formulas"], best=tables)


def _timed(function: Callable[[], float]) -> dict[str, float]:
    start = time.perf_counter()
    energy = function()
    return {"seconds": time.perf_counter() - start, "stored_energy": energy}


def _evolve(study: sweep.Study, seed: int, tol: float) -> float:
    """A whole population goes through the model in one call, which is SciPy's fastest way to use it."""
    problem = problem_of(study)
    spans, points = ranges(problem, problem.best[0]), Points(problem, ["stored_energy", "mass", "thin_wall"])

    def model(x: Any) -> dict[str, Any]:
        x = x.reshape(len(spans), -1)
        return points(dict(zip(spans, x, strict=True)), x.shape[1])

    def limits(x: Any) -> Any:
        found = model(x)
        return np.array([found["mass"], found["thin_wall"]]).reshape(2, *x.shape[1:])

    result = differential_evolution(
        lambda x: -model(x)["stored_energy"],
        [(span.low, span.high) for span in spans.values()],
        constraints=NonlinearConstraint(limits, [0, 1], [MASS, 1]),
        tol=tol,
        rng=seed,
        vectorized=True,
        updating="deferred",
        polish=False,  # its polish needs gradients, which the flag and the switch of limits do not have
    )
    return -float(result.fun) if result.constr_violation == 0 else math.nan


def compare() -> dict[str, dict[str, float]]:
    """For each method on one core: `seconds`, the `stored_energy` it finds in J, and its `shortfall` from the best.

    Differential evolution is random, so its figures are the medians of several seeds.
    """
    goal = {"maximize": "stored_energy", "where": f"thin_wall and mass <= {MASS} kg"}
    grid, refined = _study(**goal), _study(**goal, refine=True)
    front = _study(maximize="stored_energy", minimize="mass", where="thin_wall")

    def from_front() -> float:
        ds = sweep.evaluate(front, workers=1)
        return float(ds.most_stored_energy.where(ds.most_mass <= MASS).max())

    ours = {
        "sweep, grid": lambda: float(sweep.evaluate(grid, workers=1).most),
        "sweep, grid and refine": lambda: float(sweep.evaluate(refined, workers=1).most),
        "sweep, whole front": from_front,
    }
    for method in ours.values():  # compiles
        method()
    results = {name: _timed(method) for name, method in ours.items()}
    for tol in (1e-2, 1e-8):
        runs = [_timed(lambda seed=seed, tol=tol: _evolve(grid, seed, tol)) for seed in SEEDS]
        medians = {key: float(np.median([run[key] for run in runs])) for key in runs[0]}
        results[f"differential_evolution, tol={tol:g}"] = medians
    most = max(result["stored_energy"] for result in results.values())
    return {name: result | {"shortfall": 1 - result["stored_energy"] / most} for name, result in results.items()}
