"""The manifest: the one file that says which parts are the store's present state."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from pathlib import PurePosixPath
from typing import Any

from ...schema.options import Assignment, Reading, Rules
from ..layouts.layout import Layout

FORMAT = 1


@dataclass
class Blob:
    """A Parquet file, named by the hash of its bytes. It is hashed again only when its size or time has changed."""

    name: str
    size: int
    modified_ns: int


@dataclass
class RawPart:
    """`carry` has the last value before this part of each key that is written once for a group."""

    blob: Blob
    rows: int
    carry: dict[str, str]


@dataclass
class RawTable:
    layout: Layout
    parts: list[RawPart]


@dataclass
class Source:
    """`relative` is the path from the store, so that a file is still known after both have moved."""

    path: str
    relative: str
    hash: str
    format: str
    reading: Reading
    tables: list[RawTable]
    rest: Blob | None

    @property
    def rows(self) -> int:
        return sum(part.rows for table in self.tables for part in table.parts)

    def blobs(self) -> Iterator[Blob]:
        yield from (part.blob for table in self.tables for part in table.parts)
        if self.rest:
            yield self.rest


@dataclass
class ResultPart:
    """`recipe` is a digest of all that the part was computed from. `set_aside` counts rows by source hash."""

    recipe: str
    tables: dict[str, Blob]
    set_aside: dict[str, int]


@dataclass
class Manifest:
    """`retired` sources were replaced or removed. `superseded` results stay a while, for readers that are connected."""

    rules: Rules = field(default_factory=Rules)
    engine: str = ""
    sources: list[Source] = field(default_factory=list)
    results: list[ResultPart] = field(default_factory=list)
    retired: list[Source] = field(default_factory=list)
    superseded: dict[str, float] = field(default_factory=dict)

    def result_blobs(self, table: str | None = None) -> list[Blob]:
        return [blob for part in self.results for name, blob in part.tables.items() if table in (None, name)]

    def source_names(self) -> list[str]:
        """Each source's file name, with as many of its folders as make it unique."""
        paths = [PurePosixPath(source.path).parts for source in self.sources]
        endings = Counter(parts[-depth:] for parts in paths for depth in range(1, len(parts) + 1))
        depths = [next((d for d in range(1, len(parts)) if endings[parts[-d:]] == 1), len(parts)) for parts in paths]
        return [str(PurePosixPath(*parts[-depth:])) for parts, depth in zip(paths, depths, strict=True)]

    def to_text(self) -> str:
        return json.dumps({"format": FORMAT, **asdict(self)}, indent=1)

    @staticmethod
    def from_json(data: dict[str, Any]) -> "Manifest":
        return Manifest(
            Rules(**data["rules"]),
            data["engine"],
            [_source(source) for source in data["sources"]],
            [
                ResultPart(
                    part["recipe"], {name: Blob(**blob) for name, blob in part["tables"].items()}, part["set_aside"]
                )
                for part in data["results"]
            ],
            [_source(source) for source in data["retired"]],
            dict(data["superseded"]),
        )


def _source(data: dict[str, Any]) -> Source:
    given = data["reading"]
    columns = {name: Assignment(**a | {"missing": tuple(a["missing"])}) for name, a in given["columns"].items()}
    tuples = {name: tuple(value) for name, value in given.items() if isinstance(value, list)}
    reading = Reading(**given | tuples | {"columns": columns})
    tables = [
        RawTable(
            Layout.from_json(table["layout"]),
            [RawPart(Blob(**p["blob"]), p["rows"], p["carry"]) for p in table["parts"]],
        )
        for table in data["tables"]
    ]
    rest = Blob(**data["rest"]) if data["rest"] else None
    return Source(data["path"], data["relative"], data["hash"], data["format"], reading, tables, rest)
