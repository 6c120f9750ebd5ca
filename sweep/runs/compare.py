"""Decide whether a stored cube is that of a study, though another release may have begun it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import sweep
from sweep._errors import InputError
from sweep._messages import listed
from sweep.compile.code_hash import is_built_in
from sweep.compile.first_hash import first_hash
from sweep.cube.manifest import Manifest
from sweep.runs import identity as parts
from sweep.runs.description import versions
from sweep.runs.identity import CODE, EXPRESSION, GOALS, INPUT, REPORTING, REVISION, SCHEME, VALUE, WIRING
from sweep.runs.study_text import entry_of, same_expressions, tables_of
from sweep.study.problem import Best, Problem
from sweep.study.values import Spaced, Values

_MOST_SHOWN = 6
Identity = dict[str, str]


def as_begun(old: Manifest, problem: Problem, cube: str) -> Problem:
    """The problem as the cube's own release understood it. Raises InputError if the cube is of another study."""
    stored = old.part("identity")
    first_release = SCHEME not in stored
    other_release = first_release or old.part("versions")["rotorsweep"] != sweep.__version__
    if first_release:
        problem = replace(problem, given=_old_ranges(problem.given), indexes=_old_ranges(problem.indexes))
    if other_release:
        problem = _with_old_defaults(old, problem)
    wanted, now = parts.wanted_by(problem), parts.identity(problem)
    then = _translated(old, problem, now) if first_release else stored
    changed = [key for key in {**then, **now} if then.get(key) != now.get(key)]
    # The rest is left to a spot check of the stored numbers. In one release it must be able to see all that changed.
    plain = not all(formula.compiled for formula in problem.graph.formulas(wanted))
    if other_release or not (plain or (WIRING in now and (problem.best or problem.statistics))):
        same_text = other_release and bool(changed) and same_expressions(old, problem)
        changed = [key for key in changed if not _may_differ(key, then, now, same_text)]
    corrected = [key for key in changed if _is(key, REVISION)]
    if others := [key for key in changed if key not in corrected]:
        raise InputError(
            f"{cube} holds another study: {_in_words(others, then, now)}{_made_with(old, others)}. "
            "Use --overwrite to replace it, or choose another path"
        )
    if corrected:
        raise InputError(_correction(cube, old, problem, {key: int(then.get(key, 1)) for key in corrected}, now))
    refuse_untrusted(problem, cube)
    return problem


def refuse_untrusted(problem: Problem, cube: str) -> None:
    for each in filter(None, (problem, problem.over_statistics)):
        if reason := parts.untrusted(each, parts.wanted_by(each)):
            raise InputError(f"{cube} cannot be kept: {reason}. Use --overwrite to replace it, or choose another path")


def same_formulas(old: Manifest, problem: Problem, name: str) -> bool:
    """Whether one of a cube's outputs came by the formulas that the problem has for it, as far as its identity says."""
    then, now = old.part("identity"), parts.definitions(problem, [name])
    computed = {key for key in problem.graph.uses([name]) if key in problem.graph.steps}
    patterns = [INPUT, VALUE, CODE, EXPRESSION]
    if SCHEME not in then:  # it knew no expression by its operations, so their texts must be the same
        texts = [entry_of(tables_of(text), "formulas") or {} for text in (old.attrs["study"], problem.text)]
        if any(texts[0].get(key) != texts[1].get(key) for key in computed):
            return False
        then, patterns = _translated(old, problem, parts.identity(problem)), patterns[:-1]
    keys = [pattern.format(key) for pattern in patterns for key in computed]
    keys += [REVISION.format(name), "the parts", *(key for key in now if _is(key, CODE))]
    kernels = any(is_built_in(f) and not parts.is_expression(f) for f in problem.graph.formulas([name]))
    same_model = then["the model"] == problem.model.name or not kernels
    return same_model and all(then.get(key) == now.get(key) for key in keys) and not parts.untrusted(problem, [name])


def _is(key: str, pattern: str) -> bool:
    return key.startswith(pattern.partition("{")[0])


def _name_in(key: str) -> str:
    return key.partition("'")[2][:-1]


def _may_differ(key: str, then: Identity, now: Identity, same_text: bool) -> bool:
    """A model may gain defaults and material properties, and an expression may be worked out by other steps."""
    if _is(key, VALUE):
        return key not in then or key not in now
    return key == WIRING or (same_text and (key == GOALS or _is(key, EXPRESSION)))


def _old_ranges(sources: Mapping[str, Values]) -> dict[str, Values]:
    return {name: values.as_format_1() if isinstance(values, Spaced) else values for name, values in sources.items()}


def _translated(old: Manifest, problem: Problem, now: Identity) -> Identity:
    """An identity of release 1.0.0 in today's terms. It knew all code by bytecode, and every revision was the first."""
    then, codes = {SCHEME: now[SCHEME]}, {}
    for key, text in old.part("identity").items():
        name = _name_in(key)
        if _is(key, CODE):
            codes[parts.plain_name(name)] = text
        elif _is(key, INPUT) and name not in old.arrays and key not in now:
            then[VALUE.format(name)] = text
        else:
            then[key] = text
    for formula in problem.graph.formulas(parts.wanted_by(problem)):
        name = parts.plain_name(formula.outputs[0])
        if not is_built_in(formula) and name in codes:
            units = [problem.quantities[output].unit for output in formula.outputs if output in problem.quantities]
            code = parts.short_hash([first_hash(formula.function), formula.inputs, units, formula.block])
            same = code == codes[name] and formula.revision == 1
            then[CODE.format(name)] = now[CODE.format(name)] if same else codes[name]
    if not same_expressions(old, problem):
        then[GOALS] = "changed"
    return then


def _with_old_defaults(old: Manifest, problem: Problem) -> Problem:
    """Where both studies leave the outputs or a search's report to the model, the cube's own stand."""
    stored, then, now = old.part("identity"), tables_of(old.attrs["study"]), tables_of(problem.text)
    if problem.default_outputs and entry_of(then, "outputs") is None:
        problem = replace(problem, outputs=_old_list(stored["the outputs"], problem.outputs, list(old.arrays), problem))

    def with_old_report(best: Best) -> Best:
        entries = [(entry_of(tables, "best") or {}).get(best.name) for tables in (then, now)]
        if f"best.{best.name}" not in stored or any(entry_of(entry, "report") is not None for entry in entries):
            return best
        order = [name.removeprefix(f"{best.name}_") for name in old.arrays if name.startswith(f"{best.name}_")]
        text = stored[f"best.{best.name}"].rpartition(REPORTING)[2]
        return replace(best, report=_old_list(text, best.report, order, problem))

    return replace(problem, best=tuple(map(with_old_report, problem.best)))


def _old_list(text: str, new: tuple[str, ...], order: Sequence[str], problem: Problem) -> tuple[str, ...]:
    """The names in `text`, if they differ from the new ones only by quantities of a built-in model."""
    names, steps = [name for name in text.split(", ") if name], problem.graph.steps
    added = [steps[name] for name in new if name not in names and name in steps]
    if any(not is_built_in(formula) or parts.is_expression(formula) for formula in added):
        return new
    if not all(problem.graph.determines(name) and name not in problem.given for name in names):
        return new
    return tuple(sorted(names, key=lambda name: order.index(name) if name in order else len(order)))


def _in_words(keys: Sequence[str], then: Identity, now: Identity) -> str:
    hashed = [key for key in keys if key in (GOALS, WIRING) or _is(key, CODE) or _is(key, EXPRESSION) or "'_" in key]
    stated = [key for key in keys if key not in hashed]
    lines = [f"{key} was {then.get(key) or 'absent'} and is now {now.get(key) or 'absent'}" for key in stated]
    # Formulas come and go with the outputs, so those are named only where nothing else has changed.
    for key in (key for key in hashed if not stated or (key in then and key in now)):
        if key == GOALS or (_is(key, EXPRESSION) and key not in then):
            key = "an expression"
        lines.append("an intermediate formula or value has changed" if "'_" in key else f"{key} has changed")
    return _first(dict.fromkeys(lines))


def _first(lines: Iterable[str]) -> str:
    lines = list(lines)
    more = len(lines) - _MOST_SHOWN
    return "; ".join(lines[:_MOST_SHOWN]) + (f"; and {more} more" if more > 0 else "")


def _made_with(old: Manifest, keys: Sequence[str]) -> str:
    then, now = old.part("versions"), versions()
    moved = [f"{name} {then[name]}" for name in ("rotorsweep", "python") if then[name] != now[name]]
    return f" (it was made with {' and '.join(moved)})" if moved and any(_is(key, CODE) for key in keys) else ""


def _correction(cube: str, old: Manifest, problem: Problem, then: Mapping[str, int], now: Identity) -> str:
    names, release = list(map(_name_in, then)), old.part("versions")["rotorsweep"]
    numbers = sorted({n for key, first in then.items() for n in range(first + 1, int(now.get(key, 1)) + 1)})
    if not numbers:
        return f"{cube} has {listed(names)} from rotorsweep {release}, which is later; upgrade, or use --overwrite"
    notes = [problem.model.corrections[n].strip().rstrip(".") for n in numbers if n in problem.model.corrections]
    return (
        f"{cube} was stored by rotorsweep {release}, and {listed(names)} {'have' if names[1:] else 'has'} since been "
        f"corrected{': ' * bool(notes)}{'. '.join(notes)}. The cube still opens, with its old values. Use --overwrite "
        "to compute it anew, or choose another path to keep both"
    )
