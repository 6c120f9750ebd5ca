"""The models beside solid finite-element models, made with CalculiX: `python -m validation.solid` prints the table."""

import csv
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import sweep

_VALUES = Path(__file__).parents[1] / "tests" / "reference" / "solid.csv"


@dataclass(frozen=True)
class Comparison:
    ours: NDArray[np.float64]
    solid: NDArray[np.float64]
    vouched: NDArray[np.bool_]

    @property
    def errors(self) -> NDArray[np.float64]:
        return self.ours / self.solid - 1


def compare(model: str, output: str, flag: str | None = None, *, by: str | None = None) -> Comparison:
    """Every solid model of one output. `by` names another output of ours to set beside it."""
    with _VALUES.open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if (row["model"], row["output"]) == (model, output)]
    ours, vouched, name = [], [], by or output
    for row in rows:
        pairs = (pair.split("=") for pair in row["inputs"].split())
        inputs = {key: value if key.endswith("material") else float(value) for key, value in pairs}
        result = sweep.evaluate(model, outputs=[name, flag] if flag else [name], workers=1, **inputs)
        ours.append(float(result[name]))
        vouched.append(not flag or bool(result[flag]))
    return Comparison(np.array(ours), np.array([float(row["value"]) for row in rows]), np.array(vouched))


def _range(values: NDArray[np.float64], unit: str) -> str:
    return f"{values.min():+.1f} to {values.max():+.1f}{unit}".replace("-", "−")


def table() -> list[tuple[str, ...]]:
    """A header, and a row for each output and each value of its flag."""
    rows = [("model", "output", "where", "solid models", "ours, against them")]
    for model, output, flag, by in (
        ("rotor", "limit_speed", None, None),
        ("rotor", "limit_speed", None, "free_limit_speed"),
        ("rotor", "bond_stress", None, None),
        ("drum", "end_yield_speed", None, None),
        ("disc", "max_mises_stress", "thin_disc", None),
        ("fit", "hub_mises_stress", "long_hub", None),
        ("blade", "converged_frequency", "slender", None),
    ):
        found = compare(model, output, flag, by=by)
        values, unit = (
            ((found.ours - found.solid) / 1e6, " MPa") if output == "bond_stress" else (100 * found.errors, "%")
        )
        for where, chosen in ((f"`{flag}`" if flag else "all", found.vouched), (f"not `{flag}`", ~found.vouched)):
            if chosen.any():
                rows.append((model, f"`{by or output}`", where, str(chosen.sum()), _range(values[chosen], unit)))
    return rows


if __name__ == "__main__":
    print("\n".join(" | ".join(row) for row in table()))
