"""How the cost of a stack grows with its speeds and with its parts."""

import numpy as np
import pytest

import sweep
from bench.models.rings import DISC, DISC_OUTPUTS, FLYWHEEL, FLYWHEEL_OUTPUTS
from bench.results import OURS, Ratio, ratios

SHAPES, SPEEDS, DESIGNS = 2500, 200, 100_000


def _speeds(parts, outputs, top, **inputs):
    """A new shape for every point, and as many points that are a few shapes at many speeds."""
    hubs = (np.linspace(0.03, 0.05, count) for count in (SHAPES * SPEEDS, SHAPES))
    speeds = (top, np.linspace(0, top, SPEEDS))
    given = inputs | {"parts": parts, "outputs": outputs, "inner_radius": 0.09}
    return {
        name: (given | {"hub_thickness": hub, "speed": speed}, 1.0)
        for name, hub, speed in zip(("a new shape a point", OURS), hubs, speeds, strict=True)
    }


def _parts(count):
    ring = {"material": "carbon-epoxy", "thickness": 0.003, "interference": 2e-5}
    parts = {"hub": {"material": "glass-epoxy", "thickness": 0.003}} | {f"ring{k}": ring for k in range(1, count)}
    bores = np.linspace(0.1, 0.2, DESIGNS)
    return {"parts": parts, "outputs": ["limit_speed"], "inner_radius": bores, "width": 0.01}, 1 / count


MEASURES = {
    "contact pressures at 200 speeds": _speeds(FLYWHEEL, ["rim_contact_pressure"], 2800.0, width=0.03),
    "peaks in rings of one width at 200 speeds": _speeds(FLYWHEEL, FLYWHEEL_OUTPUTS, 2800.0, width=0.03),
    "peaks in tapered rings at 200 speeds": _speeds(DISC, DISC_OUTPUTS, 1000.0),
    "limit_speed of 50 rings, for each ring": {"of 5 rings": _parts(5), OURS: _parts(50)},
}
for measure, (baseline, _) in MEASURES.items():
    linear = baseline == "of 5 rings"
    ratios.append(Ratio(measure, baseline, 1.25 if linear else None, linear, DESIGNS if linear else SHAPES * SPEEDS))


@pytest.mark.parametrize(("measure", "name"), [(measure, name) for measure in MEASURES for name in MEASURES[measure]])
def test_rings(measure, name, timed, cores, lap):
    cores(1)
    keywords, scale = MEASURES[measure][name]
    timed(measure, name, lambda: sweep.evaluate("rings", workers=1, **keywords), scale=scale)
