"""Searches against release 1.0.0, and fronts against their kernels, in processor time on one worker."""

import json

import numpy as np
import pytest

from bench import release, searches
from bench.results import OURS, Ratio, ratios, seconds
from sweep.search import pareto

SEARCHES = {
    "drum": Ratio("lightest drum of 3·10⁸", release.NAME, 8),
    "shell": Ratio("lightest shell of 7·10⁷", release.NAME, 12),
    "disc": Ratio("lightest disc of 6·10⁶", release.NAME, 30),
    "unprunable": Ratio("a search that cannot be pruned", release.NAME, 1.05, at_most=True),
}
KERNELS = "its kernels alone"
FRONTS = {
    "drum_front": "front of three objectives, drum",
    "shell_front": "front of three objectives, shell",
    "wide_front": "front of three objectives that holds a twelfth of its grid",
}
ratios += SEARCHES.values()
for measure in FRONTS.values():
    ratios += Ratio(measure, KERNELS, 2, at_most=True), Ratio(measure, release.NAME, None)


def measured(name, measure, old, rounds):
    """Each release runs in a process of its own. Its least time is kept."""
    found = json.loads(release.run([searches.__file__, name, rounds], old=old).stdout)
    key = measure, release.NAME if old else OURS
    seconds[key] = min(found["seconds"], seconds.get(key, np.inf))
    return found


@pytest.mark.parametrize("name", SEARCHES)
def test_search(name):
    even = name == "unprunable"
    for _ in range(1 + even):
        theirs = measured(name, SEARCHES[name].measure, old=True, rounds=3 if even else 1)
        ours = measured(name, SEARCHES[name].measure, old=False, rounds=3 if even else 6)
    assert ours["pruned"] != even and ours["designs"].keys() == theirs["designs"].keys()
    for variable, values in ours["designs"].items():
        np.testing.assert_allclose(values, theirs["designs"][variable], rtol=1e-12)


@pytest.mark.parametrize("name", FRONTS)
def test_front(name):
    theirs, ours = (measured(name, FRONTS[name], old, rounds=1 if old else 3) for old in (True, False))
    seconds[FRONTS[name], KERNELS] = ours["kernels"]
    assert points_of(ours) <= points_of(theirs)
    # Release 1.0.0 also kept designs that are unbeaten only by a rounding error. Made a little worse, none of them is.
    own, old = scores_of(ours), scores_of(theirs)
    scores = np.hstack([own, old + 1e-11 * abs(old)])
    numbers = np.arange(scores.shape[1])
    assert pareto.front(0 * numbers, scores, numbers).tolist() == list(range(own.shape[1]))


def points_of(found):
    """The sizes of a front's designs in nanometres, since the releases round a range differently."""
    sizes = [values for name, values in found["designs"].items() if name.endswith(("radius", "length", "thickness"))]
    return set(map(tuple, np.round(np.transpose(sizes) * 1e9).tolist()))


def scores_of(found):
    """The objectives come first: the least mass, and the most of two others."""
    return np.array(list(found["designs"].values())[:3]) * [[1], [-1], [-1]]
