"""The keyword options of the public functions, checked and sorted into how to read and how to classify."""

import codecs
from collections.abc import Iterable, Mapping
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, TypedDict

from ...schema.errors import UsageError
from ...schema.options import ReadOptions, Rules
from ...transforms.grids import check_crs
from ..layouts import mapping
from ..store.folder import PathLike


class Options(TypedDict, total=False):
    """The options of the command line. `columns` is `--map`, as `{"Wl": "liquid_limit"}`."""

    columns: Mapping[str, str] | None
    mapping: PathLike | None
    sheet: str | Iterable[str] | None
    table: str | Iterable[str] | None
    query: str | None
    encoding: str | None
    depth_unit: str | None
    date_order: str | None
    crs: str | None
    fractions: str | None
    project: str | None
    project_per_file: bool | None
    interpolation: str | None
    cone_fit: str | None
    boundary_tolerance: float | None
    blank_limits: str | None
    pair_by_depth: bool | None
    split_size: float | None


def encoding_name(given: str) -> str:
    """The standard name of a text encoding."""
    try:
        "a".encode(given)
        return codecs.lookup(given).name
    except (LookupError, ValueError):
        raise UsageError(f"{given!r} is no encoding. Try utf-8, utf-16, cp1252 or cp1251.") from None


def split_options(options: Options) -> tuple[ReadOptions, dict[str, Any]]:
    """How to read the inputs, and the rules that are to change."""
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    if unknown := given.keys() - Options.__annotations__.keys():
        raise UsageError(f"There is no option {min(unknown)!r}. The options are {', '.join(Options.__annotations__)}.")
    rule_changes = {rule.name: given.pop(rule.name) for rule in fields(Rules) if rule.name in given}
    Rules(**rule_changes)
    in_file = mapping.from_file(Path(given.pop("mapping"))) if "mapping" in given else ReadOptions()
    mapped = {name: mapping.option(name, field) for name, field in given.get("columns", {}).items()}
    given["columns"] = in_file.columns | mapped
    for name in ("sheet", "table"):
        names = given.pop(name, ())
        given[f"{name}s"] = (names,) if isinstance(names, str) else tuple(names)
    check_crs(given.get("crs"))
    if "encoding" in given:
        given["encoding"] = encoding_name(given["encoding"])
    return replace(in_file, **given), rule_changes
