"""Notices a new file that has the headers of a stored one, and lacks the options that the stored one was given."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ...schema.options import ReadOptions
from ..layouts.assignments import written_assignment
from ..layouts.content import Content
from ..layouts.layout import FROM_TITLE, Layout
from ..layouts.plan_text import part_lines, toml_pairs
from ..layouts.propose.header_rows import HEADER_SEARCH_ROWS
from ..store.manifest import Source
from .folder_options import PLAIN_KEYS


@dataclass(frozen=True)
class MissingOptions:
    """The `lines` of a `soilbatch.toml` that would give `file` the options of the source `like`."""

    file: str
    like: Source
    lines: tuple[str, ...]


def _headers(layouts: Iterable[Layout]) -> frozenset[str]:
    names = (column.name for layout in layouts if not layout.is_exchange for column in layout.columns)
    return frozenset(name for name in names if not name.endswith(FROM_TITLE) and not name.startswith("column "))


def headers_of_source(source: Source) -> frozenset[str]:
    return _headers(table.layout for table in source.tables)


def texts_of_refused(content: Content) -> frozenset[str]:
    """The texts that could be the headers of a file that was not read."""
    rows = (row for sheet in content.sheets if sheet.grid for row in sheet.grid.rows(0, HEADER_SEARCH_ROWS))
    known = _headers(table.layout for sheet in content.sheets for table in sheet.tables)
    return known | {cell for row in rows for cell in row if cell}


def _lines(given: ReadOptions, own: ReadOptions) -> tuple[str, ...]:
    """The options of `given` that `own` does not have, as TOML."""
    has_project = bool(own.project or own.project_per_file)
    keys = (key for key in (*PLAIN_KEYS, "missing") if not (key.startswith("project") and has_project))
    lines = toml_pairs({key: getattr(given, key) for key in keys if getattr(given, key) and not getattr(own, key)})
    tables: dict[str, dict[str, Any]] = {
        "columns": {name: written_assignment(one) for name, one in given.columns.items() if name not in own.columns},
        "classes": {code: meaning for code, meaning in given.classes.items() if code not in own.classes},
    }
    lines += [line for name, entries in tables.items() if entries for line in (f"[{name}]", *toml_pairs(entries))]
    if not any(plans["table"] or plans["form"] for plans in own.folder_plans):
        lines += [line for written in given.table_plans for line in part_lines("table", written)]
        lines += [line for written in given.forms for line in part_lines("form", written)]
    return tuple(lines)


class SourcesWithOptions:
    """The stored sources that were given options, by their headers. Of several alike, the latest counts."""

    def __init__(self, sources: Iterable[Source]) -> None:
        self.by_headers = {headers_of_source(source): source for source in sources if source.options != ReadOptions()}
        self.by_headers.pop(frozenset(), None)

    def missed_by(self, file: str, texts: frozenset[str], own: ReadOptions, is_read: bool) -> MissingOptions | None:
        """The options that a file lacks, if a stored source with its headers was given some.

        A file that was read must have the same headers. One that was refused must hold them among its `texts`.
        """
        held = (source for headers, source in self.by_headers.items() if headers <= texts)
        like = self.by_headers.get(texts) if is_read else next(held, None)
        lines = _lines(like.options, own) if like else ()
        return MissingOptions(file, like, lines) if like and lines else None
