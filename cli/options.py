"""The options that several commands share."""

from collections.abc import Mapping
from enum import StrEnum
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
    Path | None, Option("--output", "-o", metavar="FILE", help="Write here, in the format that the name ends in.")
]
System = StrEnum("System", list(systems.ALL))  # type: ignore[misc]
Strict = Annotated[bool, Option("--strict", help="Exit 1 if there is an error finding.")]

Map = Annotated[
    list[str] | None,
    Option(
        "--map",
        metavar="COLUMN=FIELD",
        help="What a column holds, as Tiefe=depth_m:ft. Repeatable.",
        rich_help_panel=_READING,
    ),
]
MappingFile = Annotated[
    Path | None, Option(metavar="FILE", help="A mapping file from `inspect`.", rich_help_panel=_READING)
]
Sheet = Annotated[
    list[str] | None, Option(metavar="NAME", help="Read only this sheet. Repeatable.", rich_help_panel=_READING)
]
Table = Annotated[
    list[str] | None,
    Option("--table", metavar="NAME", help="Read only this table of a database. Repeatable.", rich_help_panel=_READING),
]
Query = Annotated[
    str | None, Option(metavar="SQL", help="Read this query's result from a database.", rich_help_panel=_READING)
]
DepthUnit = Annotated[
    Literal["m", "cm", "ft"] | None, Option(help="Of depths whose header has no unit.", rich_help_panel=_READING)
]
DateOrder = Annotated[
    Literal["dmy", "mdy"] | None, Option(help="Of dates such as 03/04/2020.", rich_help_panel=_READING)
]
Crs = Annotated[
    str | None,
    Option(metavar="CODE", help="The grid of eastings and northings, as EPSG:27700.", rich_help_panel=_READING),
]
Encoding = Annotated[str | None, Option(metavar="NAME", help="Of text files, as cp1250.", rich_help_panel=_READING)]
Fractions = Annotated[
    Literal["astm", "iso", "usda"] | None,
    Option(help="Where gravel, sand, silt and clay are cut.", rich_help_panel=_READING),
]
Project = Annotated[str | None, Option(metavar="NAME", help="The project of these inputs.", rich_help_panel=_READING)]
ProjectPerFile = Annotated[
    bool, Option("--project-per-file", help="Each file is its own project.", rich_help_panel=_READING)
]

Interpolation = Annotated[
    Literal["log", "linear"] | None, Option(help="Between sieves. Default: log.", rich_help_panel=_RULES)
]
ConeFit = Annotated[
    Literal["log", "linear"] | None, Option(help="Of the cone's penetration. Default: log.", rich_help_panel=_RULES)
]
Tolerance = Annotated[
    float | None,
    Option(metavar="X", help="How near a line of the IS 1498 chart is on it. Default: 0.5.", rich_help_panel=_RULES),
]
BlankLimits = Annotated[
    Literal["unknown", "np"] | None, Option(help="What blank limits mean. Default: unknown.", rich_help_panel=_RULES)
]
SplitSize = Annotated[
    float | None,
    Option(
        metavar="MM", help="The sieve that hydrometer specimens passed, where no file says.", rich_help_panel=_RULES
    ),
]
PairByDepth = Annotated[
    bool | None,
    Option(
        "--pair-by-depth/--no-pair-by-depth",
        help="Take missing limits from the same place and depth.",
        show_default=False,
        rich_help_panel=_RULES,
    ),
]


def library_options(arguments: Mapping[str, Any]) -> "Options":
    """Those of a command's arguments that the library takes as options."""
    from ..pipelines.runs.options import Options

    columns = {}
    for pair in arguments["map"] or ():
        column, _, field = pair.rpartition("=")
        if not column.strip():
            raise UsageError(f"--map {pair!r} needs the form COLUMN=FIELD, as in --map Wl=liquid_limit.")
        columns[column.strip()] = field
    return cast(Options, {name: arguments.get(name) for name in Options.__annotations__} | {"columns": columns})
