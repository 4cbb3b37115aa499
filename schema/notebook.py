"""HTML tables for notebooks. All text is escaped."""

from collections.abc import Iterable
from html import escape
from itertools import islice

MOST_ROWS = 20


def _row(tag: str, cells: Iterable[object]) -> str:
    texts = ("" if cell is None else escape(str(cell)) for cell in cells)
    return "<tr>" + "".join(f'<{tag} style="text-align: left">{text}</{tag}>' for text in texts) + "</tr>"


def html_table(title: str, rows: Iterable[Iterable[object]], header: Iterable[str] = ()) -> str:
    """A heading and a table of the first `MOST_ROWS` rows. Empty if there are no rows."""
    first = list(islice(rows, MOST_ROWS + 1))
    body = "".join(_row("td", row) for row in first[:MOST_ROWS])
    more = f"<p>These are the first {MOST_ROWS} rows.</p>" if len(first) > MOST_ROWS else ""
    return f"<h4>{escape(title)}</h4><table>{_row('th', header)}{body}</table>{more}" if first else ""
