"""Finds the values that hold for a whole table: in a title, in the sheet's name, or in a row across the table."""

from dataclasses import replace

import polars as pl

from ....schema.fields import MASSES, WHEREABOUTS
from ....schema.options import ReadOptions
from ..grid import Sheet
from ..headers.label_words import mentions, tests_named
from ..layout import FROM_TITLE, Layout
from ..plan import Entry, TablePlan
from ..reading_kinds import SAMPLE_KEYS
from ..reshapes import row_locations
from ..table import Table, sample_count
from .forms.unread_cells import unread_limits
from .labels import HOLE, entry_of_tests, find_labels, sheet_label
from .tables import FoundTable

LOCATION_OF_ROWS = Entry("Borehole" + FROM_TITLE, "location_id", values=("",), label=("Borehole",))


def title_keys(titles: Sheet, options: ReadOptions, above: dict[str, Entry]) -> dict[str, Entry]:
    """The keys to which the titles give exactly one value. A location from a table `above` still holds."""
    labels = [one for one in find_labels(titles, set(), options) if not one.match.is_weak and not one.is_one_of_several]
    keys = {name: entry for name, entry in above.items() if name == "location_id"}
    for name in SAMPLE_KEYS:
        same = [label for label in (*labels, *sheet_label(titles.name)) if label.field == name]
        same = [label for label in same if label.address.row] or same
        if len({label.value for label in same}) == 1:
            keys[name] = same[0].entry()
        elif same:
            keys.pop(name, None)
    return keys


def _test(layout: Layout, title: str) -> Entry | None:
    """The entry that says which test some bare water contents are of, if the sheet's name or title gives it."""
    fields = {column.field for column in layout.columns} - {None, *WHEREABOUTS}
    named = tests_named(layout.sheet or "") or tests_named(title)
    is_mixed = (
        mentions("other_water", f"{layout.sheet} {title}")
        or "LL" in named
        or ("PL" in named and mentions("natural_water", title))
    )
    if not fields or not fields <= {"water_content_pct", *MASSES} or is_mixed or not named:
        return None
    return entry_of_tests(named[:1]) if named[0] == "PL" or layout.kind == "trials" else None


def _has_location_rows(head: pl.DataFrame) -> bool:
    """Whether some rows only name a borehole. If records start with `BH-2` too, a lone `BH-1` is an empty record."""
    locations = row_locations(head)
    return locations.count() > 0 and not head.to_series(0).filter(locations.is_null()).str.contains(f"^{HOLE}$").any()


def titles_may_add_cells(table: FoundTable, keys: dict[str, Entry], titles: Sheet) -> bool:
    """False where `with_titles` is sure to add nothing, which spares most tables a second reading."""
    first = table.body.rows[0] if table.body.rows else [None]
    is_location_row = bool(first[0]) and not any(first[1:])
    return bool(keys or is_location_row or tests_named(" ".join([titles.name or "", *titles.cells.values()])))


def with_titles(plan: TablePlan, table: Table, keys: dict[str, Entry], titles: Sheet) -> TablePlan:
    """The plan with the keys and test that its titles add. Only a table of one sample takes an id or a depth."""
    layout, head = table.layout, table.head()
    keys, test = dict(keys), _test(layout, " ".join(titles.cells.values()))
    starts_with_location = bool(head.height and row_locations(head.head(1))[0])
    location_rows = (starts_with_location or "location_id" in keys) and _has_location_rows(head)
    if location_rows and starts_with_location:
        keys["location_id"] = LOCATION_OF_ROWS
    has_keys = any(map(layout.column, SAMPLE_KEYS))
    is_one_sample = not has_keys and (layout.kind != "samples" or test or head.height == 1)
    if not is_one_sample:
        keys = {name: entry for name, entry in keys.items() if name == "location_id"}
    elif not keys.keys() & {"sample_id", "depth_m"}:
        keys = {}
    cells = tuple(entry for entry in (*keys.values(), test) if entry and not layout.column(entry.field or ""))
    location_rows = location_rows and any(entry.field == "location_id" for entry in cells)
    lacks_limits = sample_count(table) == 1 and not layout.column("blows") and not layout.column("penetration_mm")
    unread = unread_limits(titles, set(), {c.field or "" for c in layout.columns}) if lacks_limits else ()
    return replace(plan, cells=cells, location_rows=location_rows, unread=tuple(unread))
