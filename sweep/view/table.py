"""A listing as the page shows it: one page of its table, two linked plots, and the controls of both."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from sweep._words import counted
from sweep.charts import decimate, noise, text
from sweep.charts.catalog import Variable
from sweep.view import controls
from sweep.view.design import DIGITS
from sweep.view.groups import short_name
from sweep.view.listing import MOST_ROWS, Listing, Rows
from sweep.view.literals import rounded
from sweep.view.scatter import scatter
from sweep.view.traces import Json

_PAGE = 50
_MOST_DOTS = 1500


def table(listing: Listing, asked: Mapping[str, Any]) -> Json:
    """Of what the page has `asked` for, `page`, `plots` and `colour` count here."""
    pages, columns = math.ceil(len(listing.rows) / _PAGE), list(listing.columns.values())
    page = max(min(int(asked.get("page", 0)), pages - 1), 0)
    rows, (pairs, colour) = listing.rows[page * _PAGE : (page + 1) * _PAGE], _plotted(listing, asked)
    inside, outside = (_some(listing.all[chosen]) for chosen in (listing.passing, ~listing.passing))
    plots = []
    for number, pair in enumerate(pairs):
        roles = [(v, listing.values(v, inside), listing.values(v, outside)) for v in filter(None, [*pair, colour])]
        menus = [controls.choice(f"plot:{number}:{k}", "xy"[k], v, {"quantities": columns}) for k, v in enumerate(pair)]
        plots.append(scatter(roles, inside) | {"menus": menus})
    settled = {"group": listing.group.title, "held": listing.held, "filters": listing.filters, "page": page}
    if plots:
        settled |= {"plots": [[v.name for v in pair] for pair in pairs], "colour": colour.name if colour else ""}
    return {
        "asked": {**asked, **settled},
        "controls": _controls(listing, colour, bool(plots)),
        "summary": _summary(listing),
        "thinned": f"The plots show {len(inside):,} of them, evenly spaced." * (len(inside) < len(listing.rows)),
        "plots": plots,
        "columns": [[v.name, short_name(v), text.unit(v), text.typed(text.name(v))] for v in columns],
        "cells": list(zip(*(_cells(listing, variable, rows) for variable in columns), strict=True)),
        "rows": rows.tolist(),
        "pages": pages,
        "free": list(listing.free.items()),
    }


def _plotted(listing: Listing, asked: Mapping[str, Any]) -> tuple[list[list[Variable]], Variable | None]:
    """By default the objectives, or else the first result, with the first inputs that vary."""
    if len(listing.all) < 2:
        return [], None
    columns = listing.columns
    varied = [v for v in columns.values() if v.dims and v.kind != "flag" and v.name != "sample"] or [*columns.values()]
    goals = listing.goals or [next((v for v in varied if not v.given), varied[0])]
    rest = sorted((v for v in varied if v not in goals), key=lambda v: bool(v.labels)) or goals
    one, two = rest[0], rest[1 % len(rest)]
    if goals[1:]:
        usual = [goals[:2], [goals[0], goals[2] if goals[2:] else one]]
    else:
        usual = [[one, goals[0]], [one, two] if listing.goals else [two, goals[0]]]
    pairs = [[columns.get(name) for name in pair] for pair in asked.get("plots", ())]
    colour = next((v for v in rest if v.labels), one if goals[1:] else None)
    chosen = [[v for v in pair if v] for pair in pairs if all(pair)]
    return chosen if len(chosen) == 2 else usual, columns.get(asked["colour"]) if "colour" in asked else colour


def _controls(listing: Listing, colour: Variable | None, plotted: bool) -> dict[str, list[Json]]:
    options = {"quantities": list(listing.columns.values())}
    group = controls.menu("group", "of", listing.group.title, [[each.title] * 2 for each in listing.groups])
    filters = [_filter(listing, f"filter:{number}", each) for number, each in enumerate(listing.filters)]
    return {
        "Designs": [group, *[controls.choice("colour", "colour", colour, options, "none")] * plotted],
        "Slice": [controls.slider(listing.source, axis, index) for axis, index in listing.held.items()],
        "Filters": [*filters, controls.choice("filter", "add", None, options, "a quantity…")],
    }


def _filter(listing: Listing, key: str, each: Json) -> Json:
    variable = listing.columns[each["name"]]
    control = {"type": "filter", "key": key, "label": short_name(variable), "unit": text.unit(variable)}
    if variable.labels:
        options = [[code, text.value(variable, code)] for code in range(len(variable.labels))]
        return control | {"value": each["is"], "options": options}
    values = variable.shown(listing.values(variable, listing.all))
    ends = [rounded(pick.reduce(values, initial=np.nan), 5).replace("nan", "") for pick in (np.fmin, np.fmax)]
    return control | {"value": [each[end].partition(" ")[0] for end in ("from", "to")], "ends": ends}


def _cells(listing: Listing, variable: Variable, rows: Rows) -> list[str]:
    return [
        text.value(variable, si, DIGITS, bare=True) for si in noise.cleaned(variable, listing.values(variable, rows))
    ]


def _summary(listing: Listing) -> str:
    words = f"{len(listing.rows):,} of " * bool(listing.filters) + counted(len(listing.all), "design")
    whole = math.prod(listing.source.catalog.lengths[axis] for axis in listing.free)
    return words + f", the first of {whole:,}" * (whole > MOST_ROWS)


def _some(rows: Rows) -> Rows:
    return rows[decimate.spread(len(rows), _MOST_DOTS, log=False)]
