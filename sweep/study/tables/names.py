"""Find the quantity, and the unit, that a header names."""

import difflib
import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import lru_cache

from sweep._errors import InputError, suggest
from sweep._limits import VALUE_LENGTH
from sweep.model import Quantity
from sweep.study.tables.pages import Row, is_number
from sweep.units.convert import fits, parse_unit
from sweep.units.text import clean, spelling
from sweep.units.words import everyday

_BRACKETED = re.compile(r"([^[({]*?)[ ,_]*(?:\[(.*)\]|\((.*)\)|\{(.*)\})")
_SYNONYMS = {
    word: tuple(meaning.split())
    for meaning, words in {
        "diameter": "ø dia diam durchmesser диаметр",
        "outer": "outside external ext aussen наружный",
        "inner": "inside internal int innen внутренний",
        "outer diameter": "od aussendurchmesser",
        "inner diameter": "id innendurchmesser",
    }.items()
    for word in words.split()
}
_OPPOSITES = ({"inner", "outer"}, {"radius", "diameter"})


@dataclass(frozen=True)
class Heading:
    name: str
    unit: str
    may_be_label: bool = False
    """`ID` heads an inner diameter in one table and the labels in the next."""


class Names:
    """`own` are names that no quantity is declared for, so that any unit fits them.

    >>> names = Names({"outer_diameter": Quantity("outer_diameter", "m")})
    >>> names.read("O.D. (in)")
    Heading(name='outer_diameter', unit='in', may_be_label=False)
    """

    def __init__(self, quantities: Mapping[str, Quantity], own: Collection[str] = (), texts: Collection[str] = ()):
        self.quantities = quantities
        self.all = list(dict.fromkeys([*quantities, *own, *texts]))
        self.texts = set(texts)
        by_description, by_name = defaultdict[str, list[str]](list), defaultdict[str, list[str]](list)
        self._by_words = defaultdict[frozenset[str], list[str]](list)
        for name, quantity in quantities.items():
            for words in {quantity.description, f"{name} {quantity.symbol}".strip()} - {"", name}:
                by_description[spelling(words)].append(name)
        for name in self.all:
            by_name[spelling(name)].append(name)
            self._by_words[words_of(name)].append(name)
        self._spelled = {**by_description, **by_name}
        self.read = lru_cache(maxsize=4096)(self._read)

    def is_numeric(self, name: str) -> bool:
        quantity = self.quantities.get(name)
        return name not in self.texts and (quantity is None or quantity.kind in ("real", "integer"))

    def fits(self, name: str, unit: str) -> bool:
        return fits(unit, self.quantities[name].unit) if name in self.quantities else is_unit(unit)

    def count(self, row: Row) -> int:
        """How many cells of a row surely name a quantity."""
        headings = (self.read(cell) for cell in row if cell and not is_number(cell))
        return sum(heading is not None and not heading.may_be_label for heading in headings)

    def nearest(self, header: str, cutoff: float) -> str | None:
        """The name that a header may be a misspelling of. It is never the other side, nor a radius for a diameter."""
        stem = split_header(header)[0]
        words = words_of(stem)
        barred = {word for pair in _OPPOSITES if words & pair for word in pair - words}
        names = {name.lower(): name for name in self.all if not words_of(name) & barred}
        near = difflib.get_close_matches(spelling(stem), names, 1, cutoff)
        return names[near[0]] if near else None

    def hint(self, header: str) -> str:
        """What to write for a header that names nothing. Its unit is kept, lest the numbers be read as SI.

        >>> Names({"radius": Quantity("radius", "m")}).hint("radius_in")
        "did you mean 'radius [in]'?"
        """
        words = words_of(split_header(header)[0])
        if "diameter" in words and not self.nearest(header, 0.8):
            if diameters := [name for name in self.all if "diameter" in words_of(name)]:
                meanings = (getattr(self.quantities.get(name), "description", "") or name for name in diameters)
                return "the diameters are " + ", ".join(map("'{}' ({})".format, diameters, meanings))
            if radii := [name for name in self.all if "radius" in words_of(name)]:
                return f"the model takes radii, so halve the values; choose from {', '.join(radii)}"
        if not (near := self.nearest(header, 0.6)):
            return suggest("", self.all)
        endings = split_header(header)[1], re.split(r"[ ,_]", header)[-1]
        unit = next((f" [{unit}]" for unit in endings if is_lone_unit(unit) and self.fits(near, unit)), "")
        return f"did you mean '{near}{unit}'?"

    def _named(self, words: str, unit: str) -> Heading | None:
        exact = [words] if words in self.all else self._spelled.get(spelling(words))
        found = exact or self._by_words.get(words_of(words), [])
        if len(found) != 1:
            return None
        return Heading(found[0], unit, not exact and not unit and "id" in spelling(words).split("_"))

    def _read(self, header: str) -> Heading | None:
        header = clean(header[:VALUE_LENGTH]).lstrip("# ").rstrip(":* ")
        stem, unit = split_header(header)
        if not stem:
            return None
        if heading := self._named(stem, unit) if stem != header and is_unit(unit) else self._named(header, ""):
            return heading
        if stem != header and (heading := self._named(header, "") or self._named(stem, unit)):
            return heading
        # Without brackets, only a fitting everyday unit counts. "radius_in" may well be an inner radius.
        for gap in reversed(list(re.finditer(r"[ ,_/:]+", header[:60]))):
            unit = unit_text(header[gap.end() :])
            heading = self._named(header[: gap.start()], unit)
            plain = unit and everyday(unit) and header[gap.start() :].lower() != "_in"
            if heading and plain and self.fits(heading.name, unit):
                return heading
        return None


def words_of(text: str) -> frozenset[str]:
    """The words of a name in any order, with the usual ones for their synonyms.

    >>> sorted(words_of("Outside Ø")), sorted(words_of("bore"))
    (['diameter', 'outer'], ['bore'])
    """
    text = re.sub(r"\b([io])[./] ?d\b", r"\1d", re.sub("[ø⌀∅]", " ø ", spelling(text).replace("_", " ")))
    return frozenset(meant for word in re.findall(r"[^\s.,:()]+", text) for meant in _SYNONYMS.get(word, (word,)))


def split_header(header: str) -> tuple[str, str]:
    """A header without the brackets that it ends in, and what they hold.

    >>> split_header("Radius (in mm)")
    ('Radius', 'mm')
    """
    header = clean(header[:VALUE_LENGTH])
    match = _BRACKETED.fullmatch(header)
    return (match[1], unit_text(match[match.lastindex or 0])) if match else (header, "")


def unit_text(cell: str) -> str:
    """The unit in a cell that holds nothing else; empty for a dash."""
    text = re.sub(r"(?i)^[#\s]*(?:units?:\s*)?", "", clean(cell[:VALUE_LENGTH]))
    text = text[1:-1].strip() if text[:1] + text[-1:] in ("[]", "()", "{}") else text
    text = re.sub(r"^in (?=\w)", "", text)
    return "" if text in ("-", "--", "1") else text


def is_unit(text: str) -> bool:
    try:
        return bool(text and parse_unit(text))
    except InputError:
        return False


def is_lone_unit(cell: str) -> bool:
    """Whether a cell holds an everyday unit and nothing else."""
    text = unit_text(cell)
    return everyday(text) and is_unit(text)
