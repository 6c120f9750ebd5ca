"""One design from words on a command line: of a model, or of a study file with some of its inputs replaced."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from sweep import _limits
from sweep._errors import InputError
from sweep._messages import find, within
from sweep.study import source
from sweep.study.keys import entry, load_model
from sweep.study.problem import Problem
from sweep.study.resolve import resolve

_OF_THE_GRID = ("cases", "sample", "statistics", "best", "chart", "storage")


def read_design(name: str, words: Mapping[str, str], outputs: Sequence[str] | None) -> Problem:
    """`words` may hold `parts` and `stations`, as paths, and a part's inputs as PART.KEY."""
    asked = {} if outputs is None else {"outputs": outputs}
    if not name.lower().endswith(".toml"):
        return resolve(_of_model(name, dict(words)) | asked, Path(), "")
    with within(name):
        typed = source.parse(source.decode(source.read_bytes(Path(name), _limits.STUDY_BYTES)))
        keys = {key: value for key, value in typed.items() if not find(key, _OF_THE_GRID)}
        if asked or not entry(keys, "outputs"):
            keys = {key: value for key, value in keys.items() if not find(key, ["outputs"])} | asked
        searched = [entry(typed, key) for key in ("best", "statistics")]
        replaced = {key.replace(".", "_"): value for key, value in words.items()}
        return resolve(keys, Path(name).parent, "", replaced, searched)


def _of_model(name: str, words: dict[str, str]) -> dict[str, Any]:
    model = load_model({"model": name}, Path())
    keys: dict[str, Any] = {"model": model}
    for key, taken in (("parts", model.repeated), ("stations", model.station_columns)):
        if taken and (typed := find(key, words)):
            keys[key] = words.pop(typed)
    for typed in [typed for typed in words if "." in typed and model.repeated]:
        part, _, key = typed.rpartition(".")
        if isinstance(keys.get("parts"), str):
            words[f"{part}_{key}"] = words.pop(typed)
        else:
            keys.setdefault("parts", {}).setdefault(part, {})[key] = words.pop(typed)
    if model.repeated and "parts" not in keys:
        raise InputError(f"'{model.name}' needs parts: give parts=FILE, or each in its order as PART.KEY=VALUE")
    return keys | {"inputs": words}
