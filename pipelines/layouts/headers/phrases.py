"""Reads a header word by word, in any order and language: `Wt. of can + wet soil, W2` is mass, container, wet, soil."""

import re
from functools import cache
from itertools import product

from ....schema import vocabulary
from ....schema.fields import READINGS
from ....schema.units import FACTORS
from ..caching import cache_by_text

# What a form calls a quantity in its formulas: `A`, `W2`, `Mcs`.
_SYMBOL = re.compile(r"[a-z]\d?|[wm](?:[cdswt]|[cdmw]s|c[dmw]s)")
# A line's number or its symbol before the words, and a formula after them.
_NO_WORDS = re.compile(r"^\(?\d{1,2}[.)] |^\w{1,4} ?=|=.*|\(\w{1,3}( ?[-+] ?\w{1,3})+\)")
_TAKE_SYMBOLS = {*READINGS, "water_content_pct"}
_FILLER, _SOME_SYMBOL, _UNKNOWN = "filler", "<symbol>", "<unknown>"
_LONGEST_TERM = 4


@cache
def _fields_by_meanings() -> dict[frozenset[str], list[str]]:
    """The fields for each set of word meanings. In a phrase, `soil|sample` is either word, and `soil?` is optional."""
    index: dict[frozenset[str], list[str]] = {}
    for field, phrases in vocabulary.table("phrases").items():
        for phrase in phrases:
            places = [place.replace("?", "|").split("|") for place in phrase.split()]
            places += [["", _SOME_SYMBOL]] if field in _TAKE_SYMBOLS else []
            for meanings in product(*places):
                index.setdefault(frozenset(meanings) - {""}, []).append(field)
    return index


@cache_by_text
def meanings_in(text: str) -> frozenset[str]:
    """The meaning of each word of a plain text. The longest term wins, so `test pit` is one."""
    words, terms, found = re.findall(r"[^\W_]+|[#+&]", text), vocabulary.by_word("words"), set()
    while words:
        length = next((n for n in range(_LONGEST_TERM, 1, -1) if " ".join(words[:n]) in terms), 1)
        term, words = " ".join(words[:length]), words[length:]
        found.add(terms.get(term) or (_SOME_SYMBOL if _SYMBOL.fullmatch(term) else _UNKNOWN))
    return frozenset(found - {_FILLER})


def fields_named(text: str, unit: str | None) -> list[str]:
    """The fields that have a phrase of exactly these words. A unit of mass counts as `mass`, and `%` as `content`."""
    meanings = meanings_in(_NO_WORDS.sub("", text)) | ({"mass"} if unit in FACTORS["g"] else set())
    fields = _fields_by_meanings().get(meanings)
    if fields is None and unit == "%":
        fields = _fields_by_meanings().get(meanings | {"content"})
    return list(dict.fromkeys(fields or ()))
