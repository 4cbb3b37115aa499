"""The options that several commands share."""

from collections.abc import Callable, Mapping
from enum import StrEnum
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, cast

from typer import Option

from ..schema import systems
from ..schema.errors import UsageError

if TYPE_CHECKING:
    from ..pipelines.runs.options import Options

DEFAULT_STORE = "soilbatch-store"
_READING, _RULES = "Reading options", "Rule options (a store remembers them)"

Store = Annotated[str, Option("--store", metavar="DIR", help="The store's folder.")]
Format = Annotated[Literal["table", "csv", "json"], Option(help="How to print the result.")]
Output = Annotated[
    Path | None, Option("--output", "-o", metavar="FILE", help="Write this file. Its extension sets the format.")
]
System = StrEnum("System", list(systems.ALL))  # type: ignore[misc]
Strict = Annotated[bool, Option("--strict", help="Exit with status 1 if any finding is an error.")]


def _reading(kind: Any, help: str, metavar: str | None = None, flag: str | None = None) -> Any:
    return Annotated[kind, Option(*filter(None, [flag]), help=help, metavar=metavar, rich_help_panel=_READING)]


def _rule(kind: Any, help: str, metavar: str | None = None) -> Any:
    return Annotated[kind, Option(help=help, metavar=metavar, show_default=False, rich_help_panel=_RULES)]


# The options that the commands pass on to the library, in the order of `--help`.
_LIBRARY_OPTIONS = {
    "map": _reading(list[str] | None, "Read a column as a field, as Tiefe=depth_m:ft. Repeatable.", "COLUMN=FIELD"),
    "mapping": _reading(Path | None, "A mapping file from `inspect`.", "FILE"),
    "sheet": _reading(list[str] | None, "Read only this sheet. Repeatable.", "NAME"),
    "table": _reading(list[str] | None, "Read only this table of a database. Repeatable.", "NAME"),
    "query": _reading(str | None, "Read the result of this query on a database or a file.", "SQL"),
    "encoding": _reading(str | None, "The encoding of text files, such as cp1250.", "NAME"),
    "depth_unit": _reading(Literal["m", "cm", "ft"] | None, "The unit of depths whose header gives none."),
    "date_order": _reading(Literal["dmy", "mdy"] | None, "The order of day and month in dates such as 03/04/2020."),
    "crs": _reading(str | None, "The coordinate system of eastings and northings, such as EPSG:27700.", "CODE"),
    "fractions": _reading(Literal["astm", "iso", "usda"] | None, "The size limits of gravel, sand, silt and clay."),
    "project": _reading(str | None, "The project that these inputs belong to.", "NAME"),
    "project_per_file": _reading(bool, "Treat each file as a separate project.", flag="--project-per-file"),
    "interpolation": _rule(Literal["log", "linear"] | None, "The size scale between two sieves. Default: log."),
    "cone_fit": _rule(Literal["log", "linear"] | None, "The penetration scale of the cone's line. Default: log."),
    "boundary_tolerance": _rule(
        float | None, "The distance from a line of the IS 1498 chart that counts as on the line. Default: 0.5.", "X"
    ),
    "blank_limits": _rule(
        Literal["unknown", "np"] | None, "Whether blank limits mean not tested or non-plastic. Default: unknown."
    ),
    "pair_by_depth": _rule(bool | None, "Take missing limits from a sample at the same location and depth."),
    "split_size": _rule(float | None, "The sieve that hydrometer specimens passed, if the file does not say.", "MM"),
}


def takes_library_options(*names: str) -> Callable[[Any], Any]:
    """A decorator that gives a command these options, or all of them. They arrive as its `**options`."""

    def with_options(command: Any) -> Any:
        own = [one for one in signature(command).parameters.values() if one.kind != Parameter.VAR_KEYWORD]
        for name in names or _LIBRARY_OPTIONS:
            default = False if name == "project_per_file" else None
            own.append(Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=_LIBRARY_OPTIONS[name]))
        command.__signature__ = Signature(own)
        return command

    return with_options


def library_options(options: Mapping[str, Any]) -> "Options":
    """A command's `**options` as the library takes them: the `--map` pairs become `columns`."""
    columns = {}
    for pair in options["map"] or ():
        column, _, field = pair.rpartition("=")
        if not column.strip():
            raise UsageError(f"--map {pair!r} needs the form COLUMN=FIELD, as in --map Wl=liquid_limit.")
        columns[column.strip()] = field
    return cast("Options", {name: value for name, value in options.items() if name != "map"} | {"columns": columns})
