"""Writes a store's dashboard, or one of its charts."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from ...dashboards import survey
from ...schema.errors import UsageError
from ..store.connection import connect
from ..store.folder import DASHBOARD, PathLike
from .files import suffix_of, writing
from .query import sql_errors


def _read(store: PathLike, where: str | None, by: str | None) -> survey.Survey:
    with connect(store) as database, sql_errors(f"--where {where!r}" if where else "Reading the store"):
        return survey.read(database, where, by)


def write_dashboard(
    store: PathLike,
    output: PathLike | None = None,
    *,
    where: str | None = None,
    by: str | None = None,
    system: str = "is1498",
    chart: str | None = None,
) -> Path:
    """The whole page as .html; or with `chart`, that chart alone as .html, .png or .svg."""
    # altair takes about as long to load as DuckDB takes to count a million samples.
    with ThreadPoolExecutor(1) as beside:
        reading = beside.submit(_read, store, where, by)
        from ...dashboards import document, page, panels
        from ...dashboards.chart_context import ChartContext
    if chart:
        panels.find(chart)
    target = Path(output or Path(store, f"{chart}.html" if chart else DASHBOARD))
    suffix = suffix_of(target, ".html", ".htm", ".png", ".svg")
    if not chart and suffix in (".png", ".svg"):
        raise UsageError(f"A {suffix} file holds one chart. Add --chart with one of {', '.join(panels.PANELS)}.")
    if not chart:
        content = page.page(reading.result(), system, Path(store).expanduser().resolve().name, where).encode()
    elif suffix == ".png":
        content = document.as_png(panels.standalone(chart, ChartContext(reading.result(), system)))
    else:
        drawn = panels.standalone(chart, ChartContext(reading.result(), system))
        content = (document.as_svg(drawn) if suffix == ".svg" else document.as_html(drawn, chart)).encode()
    with writing(target, store) as path:
        path.write_bytes(content)
    return target
