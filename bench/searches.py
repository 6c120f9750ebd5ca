"""Searches for the least mass under a cheap and a costly condition, and fronts of three objectives.

As a script, it times one of them on one worker with whichever release is installed, and prints what it found.
"""

import json
import sys
import time
from collections.abc import Callable
from typing import Any

import sweep


def _span(start: str, stop: str, num: int, scale: float) -> dict[str, Any]:
    return {"from": start, "to": stop, "num": max(round(num * scale), 2)}


def _search(model: str, inputs: dict[str, Any], formulas: dict[str, str] | None = None, **best: Any) -> sweep.Study:
    return sweep.Study(model, inputs, outputs=[], formulas=formulas, best={"found": {"report": [], **best}})


def _drums(scale: float, **more: Any) -> dict[str, Any]:
    sizes = {
        "radius": ("50 mm", "300 mm", 400),
        "length": ("200 mm", "2 m", 500),
        "thickness": ("0.5 mm", "10 mm", 500),
    }
    materials = ["steel-4340", "aluminium-7075-t6", "titanium-6al-4v"]
    return {"material": materials, **{name: _span(*size, scale) for name, size in sizes.items()}, **more}


def _shells(scale: float) -> dict[str, Any]:
    return {
        "inner_radius": _span("50 mm", "200 mm", 100, scale),
        "length": _span("300 mm", "1.5 m", 100, scale),
        "liner_thickness": _span("0.5 mm", "5 mm", 70, scale),
        "wrap_thickness": _span("0 mm", "5 mm", 100, scale),
        "material": "aluminium-7075-t6",
        "wrap_material": "carbon-epoxy",
    }


_VOLUME = {"volume": "pi * radius^2 * length"}


def drum(scale: float) -> sweep.Study:
    where = ["volume >= 50 dm^3", "limit_speed >= 12000 rpm", "critical_speed >= 9000 rpm"]
    return _search("drum", _drums(scale), _VOLUME, minimize="mass", where=where)


def shell(scale: float) -> sweep.Study:
    where = ["pi * inner_radius^2 * length >= 30 dm^3", "lowest_frequency >= 300 Hz"]
    return _search("shell", _shells(scale), minimize="mass", where=where)


def disc(scale: float) -> sweep.Study:
    inputs = {
        "inner_radius": _span("20 mm", "100 mm", 50, scale),
        "outer_radius": _span("150 mm", "400 mm", 50, scale),
        "inner_thickness": _span("10 mm", "60 mm", 50, scale),
        "outer_thickness": _span("5 mm", "60 mm", 48, scale),
        "material": "steel-4340",
        "speed": "9000 rpm",
    }
    return _search("disc", inputs, minimize="mass", where=["polar_inertia >= 1 kg*m^2", "max_mises_stress <= 500 MPa"])


def unprunable(scale: float) -> sweep.Study:
    """No drum meets the condition, so every one must be tried."""
    return _search("drum", _drums(scale / 2), minimize="mass", where="limit_speed >= 1e6 rpm")


def _front(model: str, inputs: dict[str, Any], formulas: dict[str, str], most: list[str], alone: bool) -> sweep.Study:
    """`alone` finds each objective's own best instead, which takes the kernels' time and next to nothing more."""
    if not alone:
        return _search(model, inputs, formulas, minimize="mass", maximize=most)
    best = {f"found{k}": {"minimize": name, "report": []} for k, name in enumerate(["mass", *most])}
    return sweep.Study(model, inputs, outputs=[], formulas=formulas, best=best)


def drum_front(scale: float, alone: bool = False) -> sweep.Study:
    return _front("drum", _drums(scale / 2, material="steel-4340"), _VOLUME, ["limit_speed", "volume"], alone)


def shell_front(scale: float, alone: bool = False) -> sweep.Study:
    return _front("shell", _shells(scale / 2), {}, ["lowest_frequency", "polar_inertia"], alone)


def wide_front(scale: float, alone: bool = False) -> sweep.Study:
    """A twelfth of its grid is on the front."""
    return _front("drum", _drums(scale / 4, material="steel-4340"), _VOLUME, ["critical_speed", "volume"], alone)


def _timed(study: sweep.Study) -> tuple[float, Any]:
    start = time.process_time()
    ds = sweep.evaluate(study, workers=1)
    return time.process_time() - start, ds


def main(name: str, rounds: str) -> None:
    build: Callable[..., sweep.Study] = globals()[name]
    studies = {"seconds": build(1)} | ({"kernels": build(1, alone=True)} if name.endswith("front") else {})
    _timed(build(0.25))  # compiles
    found: dict[str, Any] = {}
    for _ in range(int(rounds)):
        for key, study in reversed(studies.items()):
            took, ds = _timed(study)
            found[key] = min(took, found.get(key, took))
    designs = {variable: ds[variable].values.tolist() for variable in ds.data_vars}
    print(json.dumps(found | {"designs": designs, "pruned": "found_pruned" in ds.attrs}))


if __name__ == "__main__":
    main(*sys.argv[1:])
