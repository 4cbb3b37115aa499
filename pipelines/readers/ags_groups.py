"""Finds the groups among the records of an AGS file, and reads their cells by heading."""

from bisect import bisect_left
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache

import polars as pl

from ..layouts.caching import cache_by_text
from ..layouts.grid import check_width
from ..layouts.headers.meanings import unit_of
from ..layouts.layout import BROKEN, ROW
from .ags_records import as_lists, split_records

_cells = pl.col("cells")
_first = _cells.list.first()
NO_TEXT = pl.lit(None, pl.String)


@dataclass(eq=False)
class Group:
    """`number` is the group's place in the file, and `first_row` the number of the line that names it."""

    number: int
    name: str
    first_row: int
    headings: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)

    def unit(self, heading: str) -> str | None:
        return unit_of(dict(zip(self.headings, self.units, strict=False)).get(heading, ""))

    def place(self, *headings: str) -> int | None:
        """The index of the first of these headings that the group has. `{}` in a heading stands for its name."""
        named = (heading.format(self.name) for heading in headings)
        return next((self.headings.index(heading) for heading in named if heading in self.headings), None)


def trimmed(cell: pl.Expr) -> pl.Expr:
    """The text without spaces around it, and null where it is blank."""
    return cell if cell is NO_TEXT else cell.str.strip_chars().replace("", None)


@cache
def cell_at(place: int) -> pl.Expr:
    return _cells.list.get(place, null_on_oob=True)


@dataclass
class Rows:
    """The data rows of some groups. `frame` has each row's `group` number, `_row`, `cells` and `_broken`.

    The rows of many groups are read in one pass, because a call to polars costs more than a small group does.
    """

    groups: list[Group]
    frame: pl.DataFrame

    def by_group(self, value: Callable[[Group], object], dtype: type[pl.DataType]) -> pl.Expr:
        """For each row, the value that this function gives for its group."""
        values = {group.number: value(group) for group in self.groups}
        if len(set(values.values())) < 2:
            return pl.lit(next(iter(values.values()), None), dtype)
        return pl.lit(pl.Series(list(map(values.get, range(max(values) + 1))), dtype=dtype)).gather(pl.col("group"))

    def cell(self, *headings: str) -> pl.Expr:
        """Each row's cell under the first of these headings that its group has. Null where it has none."""
        first, *others = {group.place(*headings) for group in self.groups} or {None}
        if not others:
            return NO_TEXT if first is None else cell_at(first)
        return _cells.list.get(self.by_group(lambda group: group.place(*headings), pl.Int64), null_on_oob=True)

    def text(self, *headings: str) -> pl.Expr:
        return trimmed(self.cell(*headings))

    def of(self, groups: Iterable[Group]) -> "Rows":
        """The rows of these groups alone, which must be in the file's order."""
        chosen = list(groups)
        # Each group's rows stand together, and a slice copies nothing.
        numbers = self.frame["group"]
        spans = ((bisect_left(numbers, group.number), bisect_left(numbers, group.number + 1)) for group in chosen)
        slices = [self.frame.slice(start, stop - start) for start, stop in spans]
        return Rows(chosen, pl.concat(slices) if slices else self.frame.clear())

    def select(self, **columns: pl.Expr) -> pl.DataFrame:
        """These columns and `_row`, for each row that is not broken."""
        selected = self.frame.select(**columns, **{ROW: pl.col(ROW)})
        return selected.filter(self.frame[BROKEN].is_null()) if self.frame[BROKEN].count() else selected


@dataclass
class AgsFile:
    """`records` are all the records as written. Those that are data rows have a `group` number.

    `groups` are those that have headings and rows. `names` has the name of every group, by its number.
    """

    version: int
    records: pl.DataFrame
    groups: list[Group]
    names: pl.Series

    def rows(self, groups: list[Group]) -> Rows:
        """The data rows of these groups. `_broken` has the surplus cells of a row that does not fit its headings."""
        check_width(max((len(group.headings) for group in groups), default=0))
        is_wanted = pl.col("of_group").is_in([group.number for group in groups]) & pl.col("is_data")
        frame = self.records[["of_group", "is_data", "is_continuation", "tag", "group", ROW, "cells"]].filter(is_wanted)
        if self.version == 4:
            # A line with no tag gets no cells, and so counts as broken.
            frame = frame.with_columns(_cells.list.slice(1, (pl.col("tag") == "DATA") * _cells.list.len()))
        elif frame["is_continuation"].any():
            frame = _with_continuations_joined(frame)
        rows = Rows(groups, frame[["group", ROW, "cells"]])
        width = rows.by_group(lambda group: len(group.headings), pl.Int64)
        surplus = _cells.list.slice(width).list.join
        is_broken = (_cells.list.len() < width) | (surplus("") != "")
        is_even = rows.frame.select((_cells.list.len() == width).all()).item()
        broken = NO_TEXT if is_even else pl.when(is_broken).then(surplus(","))
        return Rows(groups, rows.frame.with_columns(broken.alias(BROKEN)))

    def other_records(self, landed: pl.Series) -> pl.DataFrame:
        """The `_sheet`, `_row` and `cells` of each record whose row is not among those that `landed` in a table."""
        is_other = ~pl.col(ROW).is_in(landed.implode())
        if self.version == 4:
            # A line with no tag lands as a broken row without its cells, so it is kept here too.
            is_other |= _first != "DATA"
        others = self.records[["group", ROW, "cells"]]
        others = others.filter(is_other) if landed.len() else others
        return others[[ROW, "cells"]].insert_column(0, self.names.gather(others["group"]).alias("_sheet"))


def _with_continuations_joined(frame: pl.DataFrame) -> pl.DataFrame:
    """Appends the cells of each AGS3 `<CONT>` line to those of the row above, and drops the line."""
    is_continuation = pl.col("is_continuation")
    is_involved = is_continuation | is_continuation.shift(-1, fill_value=False)
    involved, joined = frame.filter(is_involved), list[list[str]]()
    for cells, continues in involved[["cells", "is_continuation"]].iter_rows():
        if continues:
            for place, cell in enumerate(cells[1 : len(joined[-1])], 1):
                joined[-1][place] += cell
        else:
            joined.append(cells)
    longer = involved.filter(~is_continuation).with_columns(as_lists(joined))
    return pl.concat([frame.filter(~is_involved), longer]).sort(ROW)


@cache_by_text
def _name(cell: str) -> str:
    """A group's or heading's name. AGS3 puts `*` before a name, and `?` before one of the user's own."""
    return cell.strip().lstrip("*?").upper()


def _groups_4(records: pl.DataFrame) -> tuple[list[Group], list[int]]:
    """The groups, and the rows of the records that describe them."""
    groups, tag = [Group(0, "", 0)], pl.col("tag")
    headers = records.filter(tag.is_in(["HEADING", "UNIT", "TYPE"]) | ((tag == "GROUP") & (_cells.list.len() > 1)))
    for row, kind, (_, *cells) in headers[[ROW, "tag", "cells"]].iter_rows():
        if kind == "GROUP":
            groups.append(Group(len(groups), _name(cells[0]), row))
        elif kind == "HEADING":
            groups[-1].headings = [_name(cell) for cell in cells if cell]
        elif kind == "UNIT":
            groups[-1].units = cells
    return groups, headers[ROW].to_list()


def _groups_3(records: pl.DataFrame) -> tuple[list[Group], list[int]]:
    """As `_groups_4`. A line of headings or units that ends in a comma goes on in the next line."""
    tag = pl.col("tag")
    follows_header = (tag.str.starts_with("**") | pl.col("ends_in_comma")).shift(1, fill_value=True)
    candidates = records.with_row_index().filter(tag.str.starts_with("*") | (tag == "<UNITS>") | follows_header)
    groups, header_rows = [Group(0, "", 0)], []
    last_header, has_rows, units_go_on = -1, False, False
    for index, row, cells, ends_in_comma in candidates[["index", ROW, "cells", "ends_in_comma"]].iter_rows():
        if index > last_header + 1:
            has_rows, units_go_on = True, False
        group, first = groups[-1], cells[0]
        if first.startswith("**"):
            groups.append(Group(len(groups), _name(first), row))
            has_rows = units_go_on = False
        elif not has_rows and not group.units and (first.startswith("*") or not group.headings):
            group.headings += [_name(cell) for cell in cells if cell]
        elif first == "<UNITS>" or (units_go_on and len(group.units) < len(group.headings)):
            group.units += cells[:-1] if ends_in_comma else cells
            units_go_on = ends_in_comma
        else:
            continue
        last_header = index
        header_rows.append(row)
    return groups, header_rows


def split_groups(text: str, version: int) -> AgsFile:
    tag = _first.str.strip_chars().str.strip_chars_start("*?").str.to_uppercase() if version == 4 else _first
    records = split_records(text, version).with_columns(tag=tag)
    groups, header_rows = (_groups_4 if version == 4 else _groups_3)(records)
    starts = pl.Series([group.first_row for group in groups], dtype=pl.Int64)
    records = records.with_columns(
        of_group=pl.lit(starts).search_sorted(pl.col(ROW), side="right") - 1, is_data=~pl.col(ROW).is_in(header_rows)
    )
    # A `<CONT>` line with no row above it in its group continues nothing.
    first_group_row = pl.when("is_data").then("of_group").forward_fill().shift(1).ne_missing(pl.col("of_group"))
    is_continuation = pl.col("is_data") & (pl.col("tag") == "<CONT>") & ~first_group_row
    records = records.with_columns(is_continuation=is_continuation if version == 3 else False)
    records = records.with_columns(group=pl.when(pl.col("is_data") & ~pl.col("is_continuation")).then("of_group"))
    with_rows = set(records["group"].unique())
    filled = [group for group in groups if group.headings and group.number in with_rows]
    return AgsFile(version, records, filled, pl.Series([group.name for group in groups]))
