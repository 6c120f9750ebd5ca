"""Statistics over the draws, gathered chunk by chunk, and the searches that name them."""

from sweep.search.reduction import Reduction
from sweep.search.statistics.gather import Gatherer
from sweep.search.statistics.results import Statistics
from sweep.search.statistics.searches import SearchOverStatistics
from sweep.study.problem import Problem

__all__ = ["Gatherer", "reductions"]


def reductions(problem: Problem) -> list[Reduction]:
    statistics = Statistics(problem)
    searches = problem.over_statistics.best if problem.over_statistics else ()
    return [statistics, *(SearchOverStatistics(problem, statistics, best) for best in searches)]
