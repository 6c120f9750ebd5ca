"""What the benchmarks of one run have measured, and the tables made from it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

OURS = "rotorsweep"

seconds: dict[tuple[str, str], float] = {}
"""The best time of each measure and contender."""
figures: dict[tuple[str, ...], dict[object, Sequence[str]]] = {}
"""Further tables, by their headers. A later lap replaces the row with the same key."""


@dataclass(frozen=True)
class Ratio:
    measure: str
    baseline: str
    target: float | None
    at_most: bool = False
    """Whether the ratio is our time over the baseline's. Otherwise it is the baseline's over ours."""
    points: float | None = None
    ours: str = OURS

    def row(self) -> list[str]:
        ours, theirs = seconds[self.measure, self.ours], seconds[self.measure, self.baseline]
        ratio = ours / theirs if self.at_most else theirs / ours
        times = [f"{_short(t * 1e9 / self.points)} ns" if self.points else f"{_short(t)} s" for t in (ours, theirs)]
        target = ""
        if self.target is not None:
            met = ratio <= self.target if self.at_most else ratio >= self.target
            target = f"{'≤' if self.at_most else '≥'} {self.target:g}" + ("" if met else ", **missed**")
        words = f"{_short(ratio)} × {'the time' if self.at_most else 'as fast'}"
        return [
            self.measure if self.ours == OURS else f"{self.measure}: {self.ours}",
            self.baseline,
            *times,
            words,
            target,
        ]


ratios: list[Ratio] = []


def _short(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:#.3g}"


def tables() -> Iterator[str]:
    known = [r for r in ratios if {(r.measure, r.ours), (r.measure, r.baseline)} <= set(seconds)]
    first = {("measure", "baseline", "ours", "theirs", "ratio", "target"): {r: r.row() for r in known}}
    for header, rows in (first | figures).items():
        if rows:
            yield "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows.values()])
