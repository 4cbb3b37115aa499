"""Takes the SELECTs of a system's files apart, so that a run, the macros and the functions are all made from them.

Such a file is a chain of SELECTs, each of which adds named columns to the one before. Each is a layer.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

# The expression of each column, by its name.
Layer = dict[str, str]

_TEXT = r"'(?:[^']|'')*'"
# A name that is no function, and no field of a struct.
_NAME = re.compile(rf"{_TEXT}|(?<![\w.])([a-z_]\w*)\b(?!\()")


def _items(select_list: str) -> Iterator[str]:
    """The parts between the commas that are in no text and no bracket."""
    depth = start = 0
    for sign in re.finditer(rf"{_TEXT}|[][(),]", select_list + ","):
        depth += (sign[0] in "([") - (sign[0] in ")]")
        if sign[0] == "," and depth == 0:
            yield select_list[start : sign.start()].strip()
            start = sign.end()


@cache
def read(file: Path) -> tuple[Layer, ...]:
    """The layers of a file. One that is not there has none."""
    text = file.read_text(encoding="utf-8") if file.is_file() else ""
    bare = re.sub(rf"({_TEXT})|--.*", lambda found: found[1] or "", text)
    layers = []
    for select_list in re.findall(rf"\bSELECT\b((?:{_TEXT}|[^'])*?)\bFROM \w+\s*[);]", bare):
        columns = (item.rsplit(None, 2) for item in _items(select_list) if item != "*")
        layers.append({name: re.sub(r"\s*\n\s*", " ", expression) for expression, _, name in columns})
    return tuple(layers)


def names_in(expression: str) -> set[str]:
    return set(_NAME.findall(expression)) - {""}


def with_prefix(expression: str, prefix: str, names: Iterable[str]) -> str:
    chosen = set(names)
    return _NAME.sub(lambda found: prefix + found[0] if found[1] in chosen else found[0], expression)


def needed(layers: Iterable[Layer], wanted: Iterable[str]) -> tuple[list[Layer], set[str]]:
    """The layers with only the columns that the wanted ones are made from, and the other names that those read."""
    kept: list[Layer] = []
    open_names = set(wanted)
    for layer in reversed(list(layers)):
        if used := {name: expression for name, expression in layer.items() if name in open_names}:
            open_names = (open_names - used.keys()).union(*map(names_in, used.values()))
            kept.insert(0, used)
    return kept, open_names


def select_list(layer: Layer) -> str:
    return ",\n    ".join(f"{expression} AS {name}" for name, expression in layer.items())


def as_select(layers: Iterable[Layer], source: str, fence: str = "") -> str:
    """A query that adds the layers' columns to those of `source`, which is anything that may follow FROM."""
    query = f"SELECT * FROM {source}"
    for number, layer in enumerate(layers):
        query = f"SELECT *,\n    {select_list(layer)}\nFROM ({query}{fence}) AS layer_{number}"
    return query


def as_expression(layers: list[Layer], result: str) -> str:
    """One DuckDB expression for a column. Each layer is a struct that is worked out once and handed to the next.

    A subquery would be simpler, but DuckDB joins it back, which can change the order of the rows.
    """
    expression, known = "", set[str]()
    for number, layer in enumerate(layers):
        still_read = needed(layers[number + 1 :], [result])[1] & (known - layer.keys())
        columns = {name: name for name in sorted(still_read)} | layer
        values = {name: with_prefix(value, "soil.", known) for name, value in columns.items()}
        fields = ",\n    ".join(f"{name} := {value}" for name, value in values.items())
        made = values[result] if number == len(layers) - 1 else f"struct_pack(\n    {fields}\n)"
        expression, known = f"invoke(lambda soil: {made}, {expression})" if expression else made, set(columns)
    return expression
