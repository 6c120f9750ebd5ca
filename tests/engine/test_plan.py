"""Any grid is cut into chunks of a useful size, and planning touches no point."""

import math
import tracemalloc

import pytest

import sweep
from sweep.engine import plan
from sweep.engine.threads import run_tasks
from sweep.model import Model, Quantity
from sweep.runs.layout import Layout
from sweep.study.build import problem_of

total = Model("total")
total.declare(*(Quantity(name) for name in "abcdefghij"))


@total.formula(Quantity("sum"))
def add(a, b, c, d, e, f, g, h, i, j):
    return a + b + c + d + e + f + g + h + i + j


@pytest.mark.parametrize(
    "shape",
    [(10**12,), (10**9 + 7,), (16,) * 10, (7,) * 10, (10007, 100003), (2, 3, 1_000_000_007), (999_999_937, 2, 3)],
)
def test_chunks_are_neither_tiny_nor_huge_and_waste_little(shape):
    axes = {name: {"from": 0, "to": 1, "num": num} for name, num in zip("abcdefghij", shape, strict=False)}
    tracemalloc.start()
    layout = Layout(problem_of(sweep.Study(total, dict.fromkeys("abcdefghij", 0) | axes)))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    points = math.prod(layout.chunks.values())
    assert 2**18 <= points <= 2**23 and peak < 2**25
    assert layout.tasks["grid.0"] * points <= 1.35 * math.prod(shape)


def test_the_windows_cover_each_point_once():
    tiling = plan.Tiling({"a": 7, "b": 5, "c": 3}, {"a": 3, "b": 2, "c": 3}, ("a", "b", "c"))
    windows = [tiling.window(number) for number in range(tiling.count)]
    points = [(a, b, c) for w in windows for a in range(7)[w["a"]] for b in range(5)[w["b"]] for c in range(3)[w["c"]]]
    assert len(points) == len(set(points)) == 7 * 5 * 3 == sum(map(plan.points_in, windows))


def test_the_scheduler_holds_a_bounded_number_of_tasks():
    taken, done, held = [], [], []

    def tasks():
        for number in range(3000):
            taken.append(number)
            held.append(len(taken) - len(done))
            yield number

    run_tasks(abs, tasks(), 2, done.append)
    assert sorted(done) == taken and max(held) <= 300
