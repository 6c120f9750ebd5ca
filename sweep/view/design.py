"""One whole design: every input and result that the cube holds for a point."""

import math
from collections.abc import Mapping, Sequence

from sweep._errors import InputError
from sweep._messages import listed
from sweep.charts import noise, text
from sweep.charts.catalog import Variable
from sweep.charts.roles import UNORDERED
from sweep.charts.source import Source
from sweep.view import validity
from sweep.view.follow import Snapshot
from sweep.view.groups import Group, is_input, short_name
from sweep.view.origin import Origin
from sweep.view.repeat import repeat
from sweep.view.traces import Json

DIGITS = 6


def rows(source: Source, variables: Sequence[Variable], point: Mapping[str, int]) -> list[Json]:
    values = [(variable, float(source.read(variable, point))) for variable in variables]
    return [_row(variable, float(noise.cleaned(variable, si))) for variable, si in values]


def _row(variable: Variable, si: float) -> Json:
    failed = si == 0 and "failure" in variable.attrs
    return {
        "name": short_name(variable),
        "value": "undefined" if math.isnan(si) else text.value(variable, si, DIGITS, bare=True),
        "unit": "" if math.isnan(si) else text.unit(variable),
        "hint": text.typed(text.name(variable)),
        "failure": text.plain(variable.attrs["failure"]) if failed else "",
    }


def whole(snapshot: Snapshot, source: Source, group: Group, point: Mapping[str, int]) -> Json:
    catalog = source.catalog
    point = {axis: 0 for axis, length in catalog.lengths.items() if length == 1} | dict(point)
    if not all(0 <= point.get(axis, -1) < catalog.lengths.get(axis, 0) for axis in (*point, *group.axes)):
        raise InputError("this design is no longer in the cube")
    every = [variable for variable in catalog.variables.values() if variable.given]
    known = [v for v in (*every, *group.outputs) if "long_name" in v.attrs and point.keys() >= set(v.dims)]
    # A search stores the inputs that it has chosen among its results. A very long axis is known only from there.
    chosen = {v.attrs["quantity"]: v for v in known if "best" in v.attrs and "goal" not in v.attrs}
    given = {v.name: found for v in every if (found := v if v in known else chosen.get(v.name))}
    bare = [axis for axis in snapshot.manifest.part("axes") if axis not in given and axis in chosen]
    given |= {axis: chosen[axis] for axis in bare}
    results = [variable for variable in known if not variable.given and variable not in given.values()]
    names = [v.name for v in every if is_input(v)]
    names += [axis for axis in bare if axis not in UNORDERED and Origin(snapshot.manifest).has_input(axis)]
    if lacking := [name for name in names if name not in given]:
        line: Json = {"line": "", "notes": [f"This is not one design: it stands for all values of {listed(lacking)}."]}
    else:
        line = repeat(
            snapshot, {name: (given[name], float(source.read(given[name], point))) for name in names}, results
        )
    shown = rows(source, results, point)
    failed = [row["failure"] for row in shown if row["failure"]]
    failed += validity.failures(snapshot.manifest, group, point, catalog.lengths)
    return line | {
        "title": "Design" if group.title == "outputs" else text.plain(group.title),
        "inputs": rows(source, sorted(given.values(), key=lambda v: v.given and not v.dims), point),
        "results": shown,
        "failures": list(dict.fromkeys(failed)),
    }
