"""Sobol's indices of a disc's burst margin against SALib, and the memory of a billion draws."""

import json
import subprocess
import sys

import numpy as np
import pytest
from SALib.analyze import sobol as analyze
from SALib.sample import sobol as sample
from scipy import stats

import sweep
from bench.results import OURS, Ratio, figures, ratios

DRAWS = 1 << 15
KSI, INCH, POUND, RPM = 6894757.293168, 0.0254, 0.45359237, np.pi / 30
STUDY = {
    "inputs": {
        "a": {"weibull": [0.958, 25.508]},
        "rho": {"uniform": ["0.28 lb/in^3", "0.30 lb/in^3"]},
        "S": {"normal": ["220 ksi", "5 ksi"]},
        "speed": {"normal": ["21000 rpm", "1000 rpm"]},
        "Ro": {"normal": ["24 in", "0.5 in"]},
        "Ri": {"normal": ["8 in", "0.3 in"]},
    },
    "formulas": {"M": "sqrt(3 * a * S * (Ro - Ri) / (rho * speed^2 * (Ro^3 - Ri^3)))"},
    "outputs": [],
}
MEASURE = "Sobol's indices of the burst margin, with intervals"
SALIB = "SALib and NumPy"
ratios.append(Ratio(MEASURE, SALIB, 10, points=DRAWS))


def by_salib():
    """Its intervals come from its default of 100 resamples."""
    problem = {"num_vars": 6, "names": list(STUDY["inputs"]), "bounds": [[0, 1]] * 6}
    u = sample.sample(problem, DRAWS, calc_second_order=False, seed=0).T
    a, rho = 0.958 * (-np.log1p(-u[0])) ** (1 / 25.508), (0.28 + 0.02 * u[1]) * POUND / INCH**3
    means, deviations = [220 * KSI, 21000 * RPM, 24 * INCH, 8 * INCH], [5 * KSI, 1000 * RPM, 0.5 * INCH, 0.3 * INCH]
    strength, speed, outer, inner = stats.norm.ppf(u[2:]) * np.c_[deviations] + np.c_[means]
    margin = np.sqrt(3 * a * strength * (outer - inner) / (rho * speed**2 * (outer**3 - inner**3)))
    return analyze.analyze(problem, margin, calc_second_order=False, seed=0)["S1"]


def by_sweep():
    study = sweep.Study(**STUDY, statistics={"m": {"of": "M", "sensitivity": True}}, sample={"num": DRAWS})
    return sweep.evaluate(study, workers=1).m_first.values


@pytest.mark.parametrize("name", [OURS, SALIB])
def test_indices(name, timed, cores, lap):
    cores(1)
    ours, found = by_sweep(), []
    timed(MEASURE, name, lambda: found.append(by_sweep() if name == OURS else by_salib()), rounds=1 + (name == OURS))
    np.testing.assert_allclose(found[0], ours, atol=5e-3)


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_billion_draws():
    """The peak is not ru_maxrss, which starts at that of the parent."""
    script = f"""
import json, time, sweep
start = time.perf_counter()
found = sweep.evaluate(sweep.Study(**{STUDY!r}, statistics={{"f": {{"of": "M < 0.37473"}}}}, sample={{"num": 10**9}}))
peak = next(int(line.split()[1]) for line in open("/proc/self/status") if line.startswith("VmHWM"))
print(json.dumps([float(found.f_mean), time.perf_counter() - start, peak]))
"""
    mean, seconds, kibibytes = json.loads(subprocess.check_output([sys.executable, "-c", script]))
    assert abs(mean - 0.99e-3) < 0.03e-3
    row = ["burst margin, 10⁹ draws of 6 inputs", f"{mean:.4g}", f"{seconds:.0f} s", f"{kibibytes / 1024:.0f} MiB"]
    figures["statistic", "probability", "time, all cores", "peak memory"] = {"burst": row}
