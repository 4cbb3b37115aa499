"""A SSURGO folder: the horizons of `chorizon`, with the representative class from each table of classes."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import polars as pl

from ...schema.errors import InputError
from ..layouts.layout import Column
from ..layouts.table import Content
from .delimited import split_records

HORIZONS = "chorizon"
# For each file: the columns that it has when it comes with no header, as it does from the Web Soil Survey.
COMPANIONS = {
    "chunifie": ("unifiedcl", "rvindicator", "chkey", "chunifiedkey"),
    "chaashto": ("aashtocl", "rvindicator", "chkey", "chaashtokey"),
    "chtexgrp": ("texture", "stratextsflag", "rvindicator", "texdesc", "chkey", "chtgkey"),
    "chtextur": ("texcl", "lieutex", "chtgkey", "chtkey"),
}
_HORIZON_COLUMNS = 171
# The places, from 1, of those that are read.
# fmt: off
_HORIZON_PLACES = {
    1: "hzname", 7: "hzdept_r", 10: "hzdepb_r", 22: "sieveno4_r", 25: "sieveno10_r", 28: "sieveno40_r",
    31: "sieveno200_r", 34: "sandtotal_r", 52: "silttotal_r", 61: "claytotal_r", 104: "ll_r", 107: "pi_r",
    170: "cokey", 171: "chkey",
}
# fmt: on
_RECORDED = {"unifiedcl": "recorded_uscs", "aashtocl": "recorded_aashto", "texcl": "recorded_usda"}


def companions(path: Path) -> list[Path]:
    """The tables of classes beside a `chorizon` file."""
    if path.stem.lower() != HORIZONS:
        return []
    return sorted(
        other for other in path.parent.iterdir() if other.stem.lower() in COMPANIONS and other.suffix == path.suffix
    )


def missing_header(path: Path, start: str) -> bytes:
    """The header line for a `chorizon` file that has none, as the Web Soil Survey ships it."""
    line = start.partition("\n")[0]
    if path.stem.lower() != HORIZONS or "|" not in line or re.search(r"(?i)chkey|_r\b", line):
        return b""
    if (width := len(split_records(line, "|")[0])) != _HORIZON_COLUMNS:
        raise InputError(
            f"it has no header and {width} columns, where SSURGO's {HORIZONS} has {_HORIZON_COLUMNS}. "
            "Add a line that names the columns."
        )
    return "|".join(_HORIZON_PLACES.get(place, "") for place in range(1, width + 1)).encode() + b"\n"


def _read(path: Path, content: Content) -> pl.DataFrame:
    names, data = COMPANIONS[path.stem.lower()], path.read_bytes()
    if not data.strip():
        return pl.DataFrame(schema=dict.fromkeys(names, pl.String))
    first = data.partition(b"\n")[0]
    has_header = names[0].encode() in first.lower()
    separator = max("|,\t;", key=lambda mark: first.count(mark.encode()))
    try:
        frame = pl.read_csv(data, separator=separator, has_header=has_header, infer_schema=False, encoding="utf8-lossy")
        frame.columns = [name.lower() for name in frame.columns] if has_header else list(names)
        frame = frame.select(pl.col(*names).str.strip_chars().replace("", None))
    except pl.exceptions.PolarsError:
        raise InputError(
            f"{path.name} beside it should have the columns {', '.join(names)}. Export it again."
        ) from None
    content.rest += [(path.name, row, list(cells)) for row, cells in enumerate(frame.iter_rows(), 1 + has_header)]
    return frame


def add_classes(content: Content, paths: list[Path]) -> Content:
    """`content` is `chorizon`, read as any other table."""
    table = content.tables[0]
    key = table.layout.column("sample_id")
    if key is None:
        return content
    frames = {path.stem.lower(): _read(path, content) for path in paths}
    if "chtexgrp" in frames and "chtextur" in frames:
        frames["chtexgrp"] = frames["chtexgrp"].join(frames["chtextur"], on="chtgkey", maintain_order="left")
    present = {column.field for column in table.layout.columns} | {column.name for column in table.layout.columns}
    classes = {
        name: frame.filter(pl.col("rvindicator").str.to_lowercase() == "yes")
        .drop_nulls(name)
        .group_by("chkey")
        .agg(pl.col(name).unique().sort().str.join("/"))
        for frame in frames.values()
        for name, field in _RECORDED.items()
        if {name, "rvindicator"} <= set(frame.columns) and not {name, field} & present
    }

    def joined(chunks: Iterator[pl.DataFrame]) -> Iterator[pl.DataFrame]:
        for chunk in chunks:
            keys = pl.col(key.name).cast(pl.String).str.strip_chars()
            yield chunk.with_columns(
                keys.replace_strict(found["chkey"], found[name], default=None, return_dtype=pl.String).alias(name)
                for name, found in classes.items()
            )

    columns = (*table.layout.columns, *(Column(name, _RECORDED[name]) for name in classes))
    table.layout, table.chunks = replace(table.layout, columns=columns), joined(table.chunks)
    content.format = "SSURGO"
    return content
