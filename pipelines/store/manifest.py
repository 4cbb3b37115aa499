"""The manifest: the one file that says which parts are the store's present state."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from pathlib import PurePosixPath
from typing import Any

from ...schema.options import Assignment, ReadOptions, Rules
from ..layouts.layout import Column, Layout

FORMAT = 3
_QUERIED_IN_FORMAT_2 = ("Access", "DuckDB", "GeoPackage", "PostgreSQL", "SQLite")


@dataclass
class Blob:
    """A Parquet file, named by the hash of its bytes. It is hashed again only when its size or time has changed."""

    name: str
    size: int
    modified_ns: int = field(compare=False)


@dataclass
class RawPart:
    """One chunk of a raw table. `carry` has the last earlier value of each key that is written only once per group."""

    blob: Blob
    rows: int
    carry: dict[str, str]


@dataclass
class RawTable:
    layout: Layout
    parts: list[RawPart]


@dataclass
class Source:
    """One input of the store, with its raw tables.

    `relative` is its path from the store, so that it is still found after both have moved. `problems` are messages
    about sheets that could not be read. `copies` are other paths with the same content. `is_outdated` is true until
    this version has read the file. `plan` is the TOML of its sheets' plans, and `size` is in bytes, if known.

    `reading` has all the options that it was read with. `options` are those given to `run`, which it keeps. The rest
    come from `soilbatch.toml` files above its path, and above the `link` through which it was found, if any.
    """

    path: str
    relative: str
    hash: str
    format: str
    reading: ReadOptions
    tables: list[RawTable]
    rest: Blob | None
    problems: tuple[str, ...] = ()
    copies: tuple[str, ...] = ()
    is_outdated: bool = False
    plan: str = ""
    options: ReadOptions = field(default_factory=ReadOptions)
    link: str = ""
    size: int | None = None

    @property
    def rows(self) -> int:
        """The number of rows in its tables, without the sites and strata of an exchange format."""
        tables = (table for table in self.tables if table.layout.has_tests or not table.layout.is_exchange)
        return sum(part.rows for table in tables for part in table.parts)

    def blobs(self) -> Iterator[Blob]:
        yield from (part.blob for table in self.tables for part in table.parts)
        if self.rest:
            yield self.rest


@dataclass
class ResultPart:
    """The result tables of one batch. `recipe` is a hash of the batch's inputs. `set_aside` counts rows by source."""

    recipe: str
    tables: dict[str, Blob]
    set_aside: dict[str, int]


@dataclass
class Run:
    """A row of the table `runs`, with its parts of the history. The counts are None if the old results were lost."""

    run: int
    time: str
    version: str
    cause: str
    detail: str
    rule_options: str
    samples_added: int | None = None
    samples_removed: int | None = None
    samples_reclassified: int | None = None
    classes_changed: int | None = None
    changes: Blob | None = None
    removed_samples: Blob | None = None
    moved_samples: Blob | None = None

    def tables(self) -> dict[str, Blob]:
        return {name: blob for name, blob in vars(self).items() if isinstance(blob, Blob)}


@dataclass
class Manifest:
    """The state of a store.

    `retired` sources were replaced or removed. `superseded` result parts are kept for a while, for readers that are
    still connected. `decisions` is the copy of the decisions with their present ids. `unread` lists the inputs that
    could not be read, which no output may overwrite.
    """

    rules: Rules = field(default_factory=Rules)
    engine: str = ""
    sources: list[Source] = field(default_factory=list)
    results: list[ResultPart] = field(default_factory=list)
    retired: list[Source] = field(default_factory=list)
    superseded: dict[str, float] = field(default_factory=dict)
    history: list[Run] = field(default_factory=list)
    decisions: Blob | None = None
    unread: list[str] = field(default_factory=list)

    def copy(self) -> "Manifest":
        """A copy that a run can change without changing this one."""
        sources, history = [replace(source) for source in self.sources], [replace(run) for run in self.history]
        return replace(self, sources=sources, results=[*self.results], retired=[*self.retired], history=history)

    def result_blobs(self, table: str | None = None) -> list[Blob]:
        """The result and history parts of one table, or of all tables."""
        tables = [*(part.tables for part in self.results), *(run.tables() for run in self.history)]
        return [blob for blobs in tables for name, blob in blobs.items() if table in (None, name)]

    def blobs(self) -> list[Blob]:
        raw = (blob for source in (*self.sources, *self.retired) for blob in source.blobs())
        return [*self.result_blobs(), *raw, *filter(None, [self.decisions])]

    def source_names(self) -> list[str]:
        """Each source's file name, with as many of its folders as make it unique."""
        paths = [PurePosixPath(source.path).parts for source in self.sources]
        endings = Counter(parts[-depth:] for parts in paths for depth in range(1, len(parts) + 1))
        depths = [next((d for d in range(1, len(parts)) if endings[parts[-d:]] == 1), len(parts)) for parts in paths]
        return [str(PurePosixPath(*parts[-depth:])) for parts, depth in zip(paths, depths, strict=True)]

    def retire(self, source: Source, successor: Source | None = None) -> None:
        """Removes a source, or replaces it with `successor`. Its raw parts are kept."""
        place = next(place for place, other in enumerate(self.sources) if other is source)
        self.sources[place : place + 1] = [successor] if successor else []
        if successor is None or list(source.blobs()) != list(successor.blobs()):
            self.retired.append(source)

    def to_text(self) -> str:
        """The manifest as JSON.

        Each distinct layout, plan and set of options is written once, and referred to by index.
        """
        layouts: dict[Layout, int] = {}
        readings: dict[str, int] = {}
        plans: dict[str, int] = {}

        def encode(value: object) -> object:
            if isinstance(value, Layout):
                return layouts.setdefault(value, len(layouts))
            if isinstance(value, ReadOptions):
                return readings.setdefault(json.dumps(value, default=vars), len(readings))
            if isinstance(value, Source):
                return vars(value) | {"plan": plans.setdefault(value.plan, len(plans))}
            return vars(value)

        entries = {name: _lines(value, encode) for name, value in {"format": FORMAT, **vars(self)}.items()}
        entries["layouts"] = _lines([*layouts], _without_defaults)
        entries["readings"] = _lines([*map(json.loads, readings)], vars)
        entries["plans"] = _lines([*plans], vars)
        return "{\n" + ",\n".join(f'"{name}": {text}' for name, text in entries.items()) + "\n}\n"

    @staticmethod
    def from_json(data: dict[str, Any]) -> "Manifest":
        data = _from_format_1(data) if data["format"] == 1 else data
        data = _from_format_2(data) if data["format"] < 3 else data
        layouts, readings = [*map(Layout.from_json, data["layouts"])], [*map(_options, data["readings"])]
        return Manifest(
            Rules(**data["rules"]),
            data["engine"],
            [_source(source, layouts, readings, data["plans"]) for source in data["sources"]],
            [_result(part) for part in data["results"]],
            [_source(source, layouts, readings, data["plans"]) for source in data["retired"]],
            dict(data["superseded"]),
            [_run(run) for run in data["history"]],
            data["decisions"] and Blob(**data["decisions"]),
            data["unread"],
        )


def _lines(value: object, encode: Any) -> str:
    """JSON with a line for each item of a list."""
    if isinstance(value, list) and value:
        return "[\n" + ",\n".join(json.dumps(item, default=encode) for item in value) + "\n]"
    return json.dumps(value, default=encode)


_COLUMN_DEFAULTS = {attribute.name: attribute.default for attribute in fields(Column) if attribute.name != "missing"}


def _without_defaults(value: Layout | Column) -> dict[str, Any]:
    defaults = _COLUMN_DEFAULTS if isinstance(value, Column) else {}
    return {name: given for name, given in vars(value).items() if name not in defaults or given != defaults[name]}


def _from_format_1(data: dict[str, Any]) -> dict[str, Any]:
    """Migrates format 1, which has no history and repeats the layouts and options in each source."""
    layouts, readings = [], []
    for source in (*data["sources"], *data["retired"]):
        readings.append(source["reading"])
        source |= {"reading": len(readings) - 1, "problems": [], "copies": []}
        for table in source["tables"]:
            layouts.append(table["layout"])
            table["layout"] = len(layouts) - 1
    return data | {"layouts": layouts, "readings": readings, "history": []}


def _from_format_2(data: dict[str, Any]) -> dict[str, Any]:
    """Migrates format 2, which has no plans and no folder options. A source gets its plan when it is next read.

    Format 2 stored a query for any source, but ran it only on databases. The queries that it ignored are dropped.
    """
    readings = data["readings"]
    for source in (*data["sources"], *data["retired"]):
        if readings[source["reading"]].get("query") and source["format"] not in _QUERIED_IN_FORMAT_2:
            readings.append(readings[source["reading"]] | {"query": None})
            source["reading"] = len(readings) - 1
        source |= {"plan": 0, "options": source["reading"]}
    return data | {"plans": [""], "decisions": None, "unread": []}


def _result(data: dict[str, Any]) -> ResultPart:
    return ResultPart(data["recipe"], {name: Blob(**blob) for name, blob in data["tables"].items()}, data["set_aside"])


def _run(data: dict[str, Any]) -> Run:
    values: dict[str, Any] = {name: Blob(**value) if isinstance(value, dict) else value for name, value in data.items()}
    return Run(**values)


def _options(data: dict[str, Any]) -> ReadOptions:
    columns = {name: Assignment(**a | {"missing": tuple(a["missing"])}) for name, a in data["columns"].items()}
    tuples = {name: tuple(value) for name, value in data.items() if isinstance(value, list)}
    values: dict[str, Any] = data | tuples | {"columns": columns}
    return ReadOptions(**values)


def _source(data: dict[str, Any], layouts: list[Layout], readings: list[ReadOptions], plans: list[str]) -> Source:
    tables = [
        RawTable(layouts[table["layout"]], [RawPart(Blob(**p["blob"]), p["rows"], p["carry"]) for p in table["parts"]])
        for table in data["tables"]
    ]
    values: dict[str, Any] = data | {name: tuple(data[name]) for name in ("problems", "copies")}
    values |= {"reading": readings[data["reading"]], "tables": tables, "rest": data["rest"] and Blob(**data["rest"])}
    return Source(**values | {"plan": plans[data["plan"]], "options": readings[data["options"]]})
