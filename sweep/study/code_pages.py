"""Guess the code page of a text that is not UTF-8.

A study or a table has few words beyond ASCII, too few for a detector to go by alone. So a code page is first asked to
give words that some language could have, and charset-normalizer chooses among those that do.
"""

import re
from contextlib import suppress

WESTERN = "cp1252"
_GERMAN_FRENCH_SPANISH = ("äöüß", "àâæçéèêëîïôœùûü", "áéíóúñü")
_CYRILLIC = ("абвгдеёжзийклмнопрстуфхцчшщъыьэюя", "абвгґдеєжзиіїйклмнопрстуфхцчшщьюя")
_RUSSIAN_CAPITALS = set(_CYRILLIC[0].upper())
_ALPHABETS = {
    WESTERN: (*_GERMAN_FRENCH_SPANISH, "áâãàçéêíóôõú", "àèéìòù", "æøåé", "åäöé"),
    "cp1250": ("ąćęłńóśźż", "áäčďéěíĺľňóôŕřšťúůýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1251": _CYRILLIC,
    "cp1253": ("αβγδεζηθικλμνξοπρστυφχψωάέήίόύώϊϋ",),
    "cp1254": ("çğıöşüi̇",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"),
    "cp850": _GERMAN_FRENCH_SPANISH,
    "mac_roman": _GERMAN_FRENCH_SPANISH,
    "cp866": _CYRILLIC,
}
"""The letters beyond ASCII of the languages that each code page serves, the likeliest code page first."""
_COMMON_CHARACTERS = {
    "gbk": rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x88-\x98].",
    "cp949": rb"[\xa1-\xa3\xb0-\xc8][\xa1-\xfe]",
    "big5": rb"[\xa1-\xc6].",
}
_SIGNS = re.compile(r"(?<![^\W\d])[µØø](?=[A-Za-z]{0,3}(?![^\W\d]))|[²³¹º](?![^\W\d])|[¼½¾](?![^\W\d])(?<![A-Za-z].)")
"""Letters and numerals where they serve as signs: µm, Ø 20, m³, 1½."""
_PUNCTUATION = re.compile(r"[°±×·–—’…€£§©®™‰•№\xa0\xad]|(?<![A-Za-z])[‘“”„«»]|[‘“”„«»](?![a-z])")
_WORDS_OF_ACCENTS = ("à", "À", "é", "è", "å", "İç", "iç", "üç")
_UNLIKELY = re.compile(r"^È\w|õ(?![ehijrtu])|[^\0-\x7f]{4}|[a-z][À-Þ]")
"""What no Latin spelling has, but other code pages look like: È for a Czech Č, õ for a Hungarian ő."""
_SAMPLE = 20_000


def guess(data: bytes) -> str:
    """Windows-1252 wherever it gives Western words, and otherwise the likeliest other code page.

    >>> guess("Gehäuse, 80 µm".encode("cp1252")), guess("Wał główny".encode("cp1250"))
    ('cp1252', 'cp1250')
    """
    lines = (match[0] for match in re.finditer(rb"(?m)^[\0-\t\x0b-\x7f]*+[\x80-\xff].*", data))
    sample = b"\n".join(line[:_SAMPLE] for line, _ in zip(lines, range(200), strict=False))
    return WESTERN if is_plausible(sample, WESTERN) else _detect(sample)


def _detect(sample: bytes) -> str:
    from charset_normalizer import from_bytes

    known = [*_ALPHABETS, *_COMMON_CHARACTERS]
    plausible = [code_page for code_page in known if is_plausible(sample, code_page)]
    if len(plausible) == 1:
        return plausible[0]
    words = b" ".join(re.findall(rb"[^\s,;|]*[\x80-\xff][^\s,;|]*", sample))
    matches = from_bytes(words, cp_isolation=plausible or known, threshold=1.0, preemptive_behaviour=False)
    # Of equally good matches, the code page that more people use.
    ranked = sorted(
        (round(match.chaos - match.coherence, 1), known.index(match.encoding))
        for match in matches
        if match.encoding in known
    )
    return known[ranked[0][1]] if ranked else next(iter(plausible), WESTERN)


def is_plausible(sample: bytes, code_page: str) -> bool:
    with suppress(UnicodeError):
        text = sample.decode(code_page)
        if code_page in _COMMON_CHARACTERS:
            foreign = "".join(letter for letter in text if not letter.isascii())
            return bool(re.fullmatch(b"(?s:%s)*" % _COMMON_CHARACTERS[code_page], foreign.encode(code_page)))
        words = re.findall("[A-Za-z\x80-\uffff]+", _PUNCTUATION.sub(" ", _SIGNS.sub(" ", text)))
        return all(_is_word(word, _ALPHABETS[code_page]) for word in set(words) if not word.isascii())
    return False


def _is_word(word: str, alphabets: tuple[str, ...]) -> bool:
    foreign = "".join(letter for letter in word if not letter.isascii())
    if not any(set(foreign.lower().replace("ς", "σ")) <= set(alphabet) for alphabet in alphabets):
        return False
    if "α" <= alphabets[0][0] <= "я":  # a script of its own, in which units such as кН mix their cases
        return foreign == word and (len(word) < 4 or word[1:].islower() or set(word) <= _RUSSIAN_CAPITALS)
    return word in _WORDS_OF_ACCENTS if foreign == word else not _UNLIKELY.search(word)
