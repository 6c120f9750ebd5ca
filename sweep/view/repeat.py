"""The line that computes a design again, and whatever else that takes."""

import math
import shlex
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import sweep
from sweep import _limits
from sweep._errors import InputError
from sweep._messages import listed
from sweep.charts.catalog import Variable
from sweep.study import source
from sweep.view.follow import Snapshot
from sweep.view.literals import literal
from sweep.view.origin import Origin
from sweep.view.traces import Json

_MOST_NAMED = 12


def repeat(snapshot: Snapshot, inputs: Mapping[str, tuple[Variable, float]], results: Sequence[Variable]) -> Json:
    """The `line`, the `notes` on it, and whether the `study` must first be saved."""
    if not all(math.isfinite(si) for _, si in inputs.values()):
        return {"line": "", "notes": ["There is no design here: none is feasible, or it is not computed yet."]}
    origin = Origin(snapshot.manifest)
    typed = {name: literal(variable, si) for name, (variable, si) in inputs.items()}
    notes = _cautions(snapshot, origin, typed)
    if origin.in_python and "model" in origin.keys and not origin.model and not origin.files:
        needs = f"'{origin.model_name}' was defined in Python, where sweep eval cannot see it. Run this line there"
        also = f", adding the study's {listed(origin.tables)}" if origin.tables else ""
        return {"line": _call(origin.model_name, typed), "notes": [f"{needs}{also}.", *notes]}
    outputs = [variable.attrs.get("quantity", variable.name) for variable in results if _is_of_the_model(variable)]
    outputs = outputs if origin.keys.get("outputs") or len(outputs) <= _MOST_NAMED else []
    if (words := origin.words_for(typed)) is not None:
        return {"line": _command(origin.model_name, {w: typed[n] for n, w in words.items()}, outputs), "notes": notes}
    path = Path(f"{str(Path(snapshot.store.name)).removesuffix('.zarr')}.toml")
    files = f"{listed(origin.files)}, unchanged since the run" if origin.files else ""
    if _holds(path, origin.text):
        notes += [f"It also reads {files}."] * bool(files)
        notes += ["Run it in the folder where the viewer was started."] * (not path.is_absolute())
        return {"line": _command(str(path), typed, outputs), "notes": notes}
    needs = f"It needs the study, which the cube holds. Save that{f' beside {files}' * bool(files)}, and run it there."
    return {"line": _command(snapshot.study_name, typed, outputs), "notes": [needs, *notes], "study": True}


def _cautions(snapshot: Snapshot, origin: Origin, typed: Mapping[str, Any]) -> list[str]:
    notes = []
    if (made := snapshot.manifest.part("versions").get("rotorsweep")) != sweep.__version__:
        notes.append(f"The cube was made by rotorsweep {made}; a result that has been corrected since will differ.")
    if added := origin.rows_added_in_python(typed):
        notes.append(
            f"The cube does not hold {listed(added)}, added in Python: define that in a study, and evaluate it."
        )
    if origin.lacks_stations:
        notes.append("The cube does not hold the stations, which were given in Python: add them to the study.")
    return notes


def _is_of_the_model(variable: Variable) -> bool:
    """Unlike a statistic, a search's own marks, and an objective that is an expression."""
    marks = (variable.attrs.get("best"), "feasible", "on_edge")
    return "statistic" not in variable.attrs and variable.attrs.get("quantity", "") not in marks


def _holds(path: Path, study: str) -> bool:
    with suppress(InputError, OSError):
        return path.is_file() and source.decode(source.read_bytes(path, _limits.STUDY_BYTES)) == study
    return False


def _call(model: str, typed: Mapping[str, Any]) -> str:
    keywords = [f"{name}={value!r}" if name.isidentifier() else f"**{ {name: value} }" for name, value in typed.items()]
    return f"sweep.evaluate({', '.join([model if model.isidentifier() else 'model', *keywords])})"


def _command(model: str, typed: Mapping[str, Any], outputs: Sequence[str]) -> str:
    words = [
        f"{_quoted(name)}={_quoted(str(v).lower() if isinstance(v, bool) else str(v))}" for name, v in typed.items()
    ]
    named = ["--outputs", _quoted(",".join(dict.fromkeys(outputs)))] if outputs else []
    return " ".join(["sweep eval", _quoted(f"./{model}" if model.startswith("-") else model), *words, *named])


def _quoted(word: str) -> str:
    """In double quotes where those are safe, since every shell takes them."""
    quoted = shlex.quote(word)
    return f'"{word}"' if quoted != word and word.isprintable() and not set(word) & set('"$`\\!%') else quoted
