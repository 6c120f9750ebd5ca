"""The results that belong to one design: those of the grid, of one search, or of the statistics."""

from collections.abc import Collection
from dataclasses import dataclass

from sweep.charts import text
from sweep.charts.catalog import Catalog, Variable
from sweep.charts.defaults import FACTOR
from sweep.charts.spec import Chart

SURFACES = ("map", "contour")


@dataclass(frozen=True)
class Group:
    title: str
    best: str | None
    outputs: tuple[Variable, ...]
    axes: tuple[str, ...]
    """Those along which its designs lie."""

    @property
    def is_front(self) -> bool:
        return self.best in self.axes


def groups(catalog: Catalog) -> list[Group]:
    members: dict[str, list[Variable]] = {}
    for variable in catalog.variables.values():
        if not variable.given:
            members.setdefault(_title(variable), []).append(variable)
    found = []
    for title, outputs in members.items():
        best, dims = outputs[0].attrs.get("best"), {dim for output in outputs for dim in output.dims}
        if not best and "statistic" not in outputs[0].attrs:  # a design of the grid has a value of every input
            dims |= {dim for v in catalog.variables.values() if is_input(v) for dim in v.dims}
        axes = sorted((axis for axis in catalog.lengths if axis in dims - {FACTOR}), key=lambda axis: axis == best)
        found.append(Group(title, best, tuple(outputs), tuple(axes)))
    return found


def _title(variable: Variable) -> str:
    if best := variable.attrs.get("best"):
        return f"best.{best}"
    return "statistics" if "statistic" in variable.attrs else "outputs"


def is_input(variable: Variable) -> bool:
    """Whether the model is given it, unlike the label of a case or the number of a draw."""
    return variable.given and "kind" in variable.attrs and "long_name" in variable.attrs


def short_name(variable: Variable) -> str:
    """Without the name of its search in front."""
    return text.plain(variable.attrs.get("quantity", variable.name))


def inputs(catalog: Catalog, axes: Collection[str]) -> list[Variable]:
    """The axes themselves, and then the other inputs that vary along them alone."""
    found = [v for v in catalog.variables.values() if v.given and v.dims and set(axes).issuperset(v.dims)]
    return sorted(found, key=lambda variable: variable.name not in axes)


def leading_role(kind: str) -> str:
    """The key that names what a chart is about. The others say what it is drawn against."""
    return "z" if kind in SURFACES else "x" if kind == "histogram" else "y"


def subject(chart: Chart) -> Variable:
    return {"x": chart.x, "y": next(iter(chart.ys), None), "z": chart.z}[leading_role(chart.kind)] or chart.x


def group_of(chart: Chart, catalog: Catalog) -> Group:
    """That of the first result that it draws; for a chart of inputs alone, the first that has their axes."""
    drawn, found = [subject(chart), *chart.drawn], groups(catalog)
    for variable in drawn:
        if not variable.given:
            return next(group for group in found if variable in group.outputs)
    dims = tuple(dict.fromkeys(dim for variable in drawn for dim in variable.dims))
    return next((group for group in found if set(group.axes).issuperset(dims)), Group("inputs", None, (), dims))
