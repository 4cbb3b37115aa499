"""The documented macros of DuckDB and functions of PostgreSQL, made from each system's own files."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ..schema import systems
from . import layers
from .layers import Layer

_ENGINE = Path(__file__).with_name("engine")
# For each file of `engine/arguments/`: the arguments that every call gives.
_ARGUMENTS = {
    "fractions": ("gravel", "sand", "fines", "cu", "cc", "ll", "pi"),
    "sieves": ("p2", "p425", "fines", "ll", "pi"),
    "shares": ("sand", "silt", "clay"),
}
_FLAGS = {"organic": "is_organic", "peat": "is_peat", "cobbles": "has_cobbles", "boulders": "has_boulders"}
_TOLERANCE = 0.5
_PURE = "LANGUAGE sql IMMUTABLE PARALLEL SAFE"


class Function(NamedTuple):
    """A function that returns the column of its own name.

    `steps` lead to it from the arguments, which are `given_ll` and the like.
    """

    name: str
    arguments: tuple[str, ...]
    options: list[str]
    steps: list[Layer]

    def with_given(self, given: Layer) -> list[Layer]:
        """All its layers, where `given` has the expression of each argument in one dialect."""
        numbers = {f"given_{name}": given[name] for name in self.arguments}
        flags = {column: given.get(flag, "false") for flag, column in _FLAGS.items()}
        tolerance = f"coalesce({given.get('tolerance', 'null')}, {_TOLERANCE})"
        return layers.needed([numbers | flags | {"tolerance": tolerance}, *self.steps], [self.name])[0]

    def signature(self, number_type: str, flag_type: str, takes: str) -> str:
        required = [f"{name}{number_type}" for name in self.arguments]
        optional = [
            f"{name}{flag_type} {takes} false" if name in _FLAGS else f"{name}{number_type} {takes} {_TOLERANCE}"
            for name in self.options
        ]
        return f"{self.name}({', '.join(required + optional)})"


def functions() -> Iterator[Function]:
    def read(folder: Path, *files: str) -> list[Layer]:
        return [layer for file in files for layer in layers.read(folder / f"{file}.sql")]

    for system in systems.WITH_CONDITIONS:
        steps = read(_ENGINE / "arguments", system.arguments, "limits")
        steps += read(system.folder, "conditions", "classes", "details")
        yield from (
            Function(name, _ARGUMENTS[system.arguments], more, steps) for name, more in system.functions.items()
        )
    for name in systems.TEXTURES.triangles:
        steps = read(_ENGINE / "arguments", "shares") + read(systems.TEXTURES.folder, name)
        yield Function(f"{name}_texture", _ARGUMENTS["shares"], [], steps)


def _macro(function: Function) -> str:
    names = (*function.arguments, *function.options)
    given = {name: f"as_flag({name})" if name in _FLAGS else f"as_number({name})" for name in names}
    body = layers.as_expression(function.with_given(given | {"pi": "as_pi(ll, pi)"}), function.name)
    return f"CREATE MACRO {function.signature('', '', ':=')} AS\n{body};"


def _postgresql_function(function: Function) -> str:
    """The CREATE FUNCTION statement. OFFSET 0 keeps PostgreSQL from copying each layer's expressions into the next."""
    names = (*function.arguments, *function.options)
    given = {name: f"{name} IS true" if name in _FLAGS else f"nullif({name}, 'NaN')" for name in names}
    first, *steps = function.with_given(given)
    query = layers.as_select(steps, f"(SELECT\n    {layers.select_list(first)}\n) AS given", fence=" OFFSET 0")
    result = "integer" if steps[-1][function.name].endswith("::INTEGER") else "text"
    head = f"CREATE OR REPLACE FUNCTION {function.signature(' double precision', ' boolean', 'DEFAULT')}"
    return f"{head}\nRETURNS {result} {_PURE}\nRETURN (SELECT result.{function.name} FROM ({query}) AS result);"


def _helper_for_postgresql(macro: re.Match[str]) -> str:
    arguments = ", ".join(f"{name} double precision" for name in macro[2].split(", "))
    return f"CREATE OR REPLACE FUNCTION {macro[1]}({arguments})\nRETURNS double precision {_PURE}\nRETURN "


@cache
def macros() -> str:
    """The script of DuckDB's macros. It needs `engine/numbers.sql` and `engine/cells.sql`."""
    return "\n\n".join(map(_macro, functions())) + "\n"


def postgresql_statements() -> list[str]:
    """The statements that create the functions in PostgreSQL 14 or later, in the first schema of the search path."""
    numbers, cells = ((_ENGINE / f"{name}.sql").read_text(encoding="utf-8") for name in ("numbers", "cells_postgresql"))
    helpers = re.sub(r"CREATE MACRO (\w+)\((.*?)\) AS ", _helper_for_postgresql, numbers) + cells.partition("\n")[2]
    return [*(text.strip() + ";" for text in helpers.split(";\n")[:-1]), *map(_postgresql_function, functions())]
