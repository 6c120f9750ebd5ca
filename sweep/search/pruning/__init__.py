"""Search without computing what cannot win.

Cheap formulas run on the whole grid, and costly ones only on the designs that meet the cheap conditions and are not
beaten by a feasible design in hand. Nothing is assumed of the formulas, so the winners are exactly the grid's. No
choice here rests on a clock or on another chunk, so a cube is the same whatever the workers.
"""

from sweep.engine.plan import Pass, remaining
from sweep.search.pruning.order import Costs
from sweep.search.pruning.pruner import Pruner
from sweep.study.problem import Best, Problem

_LEAST_SAVING = 2e8
"""Nanoseconds. An estimate takes some 8 ms, which a search that could save less than this would feel."""
_MOST_COST = 0.7
"""Pruning must be estimated to cost less than this fraction of what it replaces."""


def pruners(problem: Problem, walk: Pass) -> dict[Best, Pruner]:
    """The searches of a pass that are to be pruned. They may share formulas, so all that can be are, or none is."""
    spanning = [best for best in walk.best if best.conditions and _spans(problem, best, walk)]
    if not spanning:
        return {}
    costs = Costs(problem, walk.dims, walk.wanted)
    found = {best: pruner for best in spanning if (pruner := Pruner(problem, best, walk.dims, costs)).defers}
    rest = Pass(walk.dims, walk.outputs, tuple(best for best in walk.best if best not in found))
    replaced = costs.behind(walk.wanted).keys() - costs.behind(rest.wanted).keys()
    spared = {name: formula for each in found.values() for name, formula in each.defers.items() if name in replaced}
    if any(not formula.compiled for formula in spared.values()):
        return found
    if costs.on_grid(spared) * costs.points <= _LEAST_SAVING:
        return {}
    return found if sum(each.estimate() for each in found.values()) < _MOST_COST * costs.on_grid(replaced) else {}


def _spans(problem: Problem, best: Best, walk: Pass) -> bool:
    """Whether each point of the pass is a design of its own to this search."""
    return set(walk.dims) == set(remaining(problem, best)).union(*(problem.dims[o.score] for o in best.objectives))
