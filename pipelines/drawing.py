"""Writes a store's dashboard, one of its charts, or the sheet of one sample."""

from pathlib import Path

from ..dashboards import document, page, panels, survey
from ..dashboards.easel import Easel
from ..schema.errors import UsageError
from .output import PathLike, suffix_of, writing
from .query import connect, sql_errors
from .store import DASHBOARD


def _chart_file(name: str, easel: Easel, suffix: str) -> bytes:
    chart = panels.standalone(name, easel)
    if suffix == ".png":
        return document.as_png(chart)
    return (document.as_svg(chart) if suffix == ".svg" else document.as_html(chart, name)).encode()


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
    if chart:
        panels.find(chart)
    target = Path(output or Path(store, f"{chart}.html" if chart else DASHBOARD))
    suffix = suffix_of(target, ".html", ".htm", ".png", ".svg")
    if not chart and suffix in (".png", ".svg"):
        raise UsageError(f"A {suffix} file holds one chart. Add --chart with one of {', '.join(panels.PANELS)}.")
    with connect(store) as database, sql_errors(f"--where {where!r}" if where else "Reading the store"):
        chosen = survey.read(database, where, by)
    if chart:
        content = _chart_file(chart, Easel(chosen, system), suffix)
    else:
        content = page.page(chosen, system, Path(store).expanduser().resolve().name, where).encode()
    with writing(target, store) as path:
        path.write_bytes(content)
    return target
