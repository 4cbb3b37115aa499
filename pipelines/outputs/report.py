"""Writes a store's report."""

from pathlib import Path
from typing import NamedTuple

from ... import sql
from ...dashboards.document import Origin
from ...schema.errors import SoilbatchError
from ...schema.progress import Progress, quiet
from ..store.connection import open_state
from ..store.folder import PathLike, Store
from .explain import explanations
from .files import suffix_of
from .pages import name_of, read_survey, save_page

_SAMPLES_IN_ORDER = "SELECT samples.* FROM samples JOIN reported USING (project, sample_id) ORDER BY reported.number"


class Report(NamedTuple):
    """`notice` says what a report of very many samples leaves out, and is empty if it is whole."""

    path: Path
    samples: int
    pages: int
    notice: str


def report(
    output: PathLike,
    store: PathLike,
    *,
    where: str | None = None,
    title: str | None = None,
    system: str = "",
    progress: Progress = quiet,
) -> Report:
    """Write an HTML document to print: a summary table, the charts, the logs, and one page for each sample.

    `where` is a SQL condition on `samples`, and `system` colours the charts. Over 1,000 samples give the summary alone.
    """
    from ...dashboards import report as layout

    suffix_of(output, ".html", ".htm")
    opened = Store(store)
    manifest = opened.read()
    with open_state(opened, manifest) as database:
        progress("Reading the samples")
        chosen = read_survey(database, where)
        if not chosen.samples:
            lack = f"No sample meets --where {where!r}" if where else f"The store {opened.shown} has no samples"
            raise SoilbatchError(f"{lack}, so there is nothing to report.")
        sheets = []
        if chosen.samples <= layout.MOST_SHEETS:
            sql.lend(database, "reported", chosen.keys.with_row_index("number"))
            sheets = explanations(database, opened, manifest, sql.fetch(database, _SAMPLES_IN_ORDER))
    progress("Drawing the pages")
    origin = Origin(title or name_of(store), manifest.rules.non_default(), where)
    content, pages = layout.report(chosen, system, origin, sheets)
    save_page(content, output, store)
    return Report(Path(output), chosen.samples, pages, layout.notice(chosen))
