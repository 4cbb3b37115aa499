"""Every word that is looked for in a user's file. The TOML files in this folder are merged, so a language is a file.

Each table of a file gives lists of words:

- `headers`: for each field, its headers. Case, accents, spacing and punctuation do not matter.
- `weak_headers`: the same, but they give way when another column claims the field. `class` is any recorded class.
- `terse_headers`: the same, but they count only where the values bear them out.
- `ground_headers`: the same, but they count only in a column that nothing else reads. The first of a list wins.
- `words`: for each meaning, the words and terms that have it, in lower case and without accents or punctuation.
- `phrases`: for each field, the meanings that make a header for it, in any order. Only `en.toml` needs them.
- `header_units`: for each unit, the headers whose values are in it.
- `units`: for each unit, its spellings, in lower case and without spaces, accents or full stops.
- `values`: for each meaning, the whole cells that have it, in lower case.
- `synonyms`: for each word that a field takes, the others that mean it.
- `patterns`: for each topic, the regular expressions that show it, in lower case and without accents.
- `absorbed`: see `absorbed.toml`.
- `survey_mappings`: for a header that only one survey uses, what other headers mean beside it.
"""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Literal

Table = Literal[
    "headers",
    "weak_headers",
    "header_units",
    "units",
    "values",
    "synonyms",
    "patterns",
    "survey_mappings",
    "terse_headers",
    "ground_headers",
    "words",
    "phrases",
    "absorbed",
]


@cache
def _documents() -> list[dict[str, dict[str, list[str]]]]:
    paths = sorted((path for path in files(__name__).iterdir() if path.name.endswith(".toml")), key=str)
    return [tomllib.loads(path.read_text(encoding="utf-8")) for path in paths]


@cache
def table(name: Table) -> dict[str, list[str]]:
    """One table, with the words of every file."""
    merged: dict[str, list[str]] = {}
    for document in _documents():
        for key, words in document.get(name, {}).items():
            merged[key] = list(dict.fromkeys([*merged.get(key, []), *words]))
    return merged


@cache
def by_word(name: Table) -> dict[str, str]:
    """One table turned round: `by_word("units")["feet"]` is `ft`."""
    return {word: key for key, words in table(name).items() for word in words}


def cell_texts(meaning: str) -> list[str]:
    return table("values")[meaning]


@cache
def pattern(*topics: str) -> str:
    """A regular expression for any word of the topics. The longest come first, so `finer than` is taken whole."""
    words = [word for topic in topics for word in table("patterns")[topic]]
    return f"(?:{'|'.join(sorted(words, key=len, reverse=True))})"
