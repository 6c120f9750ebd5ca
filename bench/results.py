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

    @property
    def name(self) -> str:
        return self.measure if self.ours == OURS else f"{self.measure}: {self.ours}"

    @property
    def value(self) -> float:
        ours, theirs = seconds[self.measure, self.ours], seconds[self.measure, self.baseline]
        return ours / theirs if self.at_most else theirs / ours

    @property
    def met(self) -> bool:
        return self.target is None or (self.value <= self.target if self.at_most else self.value >= self.target)

    def row(self) -> list[str]:
        both = seconds[self.measure, self.ours], seconds[self.measure, self.baseline]
        times = [f"{_short(t * 1e9 / self.points)} ns" if self.points else f"{_short(t)} s" for t in both]
        return [self.name, self.baseline, *times, f"{_short(self.value)} × {'the time' if self.at_most else 'as fast'}"]


ratios: list[Ratio] = []


def _short(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:#.3g}"


def tables() -> Iterator[str]:
    known = [r for r in ratios if {(r.measure, r.ours), (r.measure, r.baseline)} <= set(seconds)]
    short = {r: [r.name, r.baseline, _short(r.value), f"{r.target:g}"] for r in known if not r.met}
    first = {("measure", "baseline", "ours", "theirs", "ratio"): {r: r.row() for r in known}}
    last = {("short of its target", "baseline", "ratio", "target"): short}
    for header, rows in (first | figures | last).items():
        if rows:
            yield "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows.values()])
