"""Writes a store's dashboard, or one of its charts."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from ....dashboards import survey
from ....dashboards.document import PageInfo
from ....schema.errors import UsageError
from ...store.folder import DASHBOARD, PathLike, Store, user_path
from ..files import suffix_of, writing
from ..query import sql_errors


def store_name(store: PathLike) -> str:
    return user_path(store).resolve().name


def read_survey(
    source: survey.Source, where: str | None, by: str | None = None, depth_unit: str = "m"
) -> survey.Survey:
    with sql_errors(f"--where {where!r}" if where else "Reading the store"):
        return survey.read(source, where, by, depth_unit=depth_unit)


def save_page(content: str | bytes, target: PathLike, store: PathLike) -> None:
    with writing(target, store) as path:
        # A name from the command line may hold bytes that are not valid UTF-8.
        path.write_bytes(content.encode(errors="replace") if isinstance(content, str) else content)


def _one_chart(name: str, chosen: survey.Survey, system: str, info: PageInfo, suffix: str) -> str | bytes:
    from ....dashboards.charts import panels, pictures
    from ....dashboards.charts.chart_context import ChartContext

    chart = panels.standalone(name, ChartContext(chosen, system), info.options if info.rules else "")
    if suffix == ".png":
        return pictures.as_png(chart)
    return pictures.as_svg(chart) if suffix == ".svg" else pictures.as_html(chart, name)


def write_dashboard(
    store: PathLike,
    output: PathLike | None = None,
    *,
    where: str | None = None,
    by: str | None = None,
    system: str = "",
    chart: str | None = None,
) -> Path:
    """Writes the dashboard as .html, or one `chart` as .html, .png or .svg. Returns the file's path."""
    # Import altair while DuckDB counts: at a million samples, they take about the same time.
    with ThreadPoolExecutor(1) as beside:
        coming = beside.submit(read_survey, store, where, by)
        from ....dashboards.charts import panels
        from ....dashboards.interactive import page
    if chart:
        panels.find(chart)
    target = Path(output or Path(store, f"{chart}.html" if chart else DASHBOARD))
    suffix = suffix_of(target, ".html", ".htm", ".png", ".svg")
    if not chart and suffix in (".png", ".svg"):
        raise UsageError(f"A {suffix} file holds one chart. Add --chart with one of {', '.join(panels.PANELS)}.")
    chosen, info = coming.result(), PageInfo(store_name(store), Store(store).read().rules.non_default(), where)
    content = _one_chart(chart, chosen, system, info, suffix) if chart else page.page(chosen, system, info)
    save_page(content, target, store)
    return target
