"""Writes a store's report."""

from pathlib import Path
from typing import NamedTuple

from .... import sql
from ....dashboards.document import PageInfo
from ....dashboards.printing.report_details import Details
from ....schema.errors import SoilbatchError
from ....schema.progress import Progress, quiet
from ...store.connection import open_state
from ...store.folder import PathLike, Store
from ..explaining.explain import explanations
from ..files import suffix_of
from ..specifications.check import results_of
from ..specifications.specification_file import read_specification
from . import pdf
from .details_file import read_details
from .pages import read_survey, save_page, store_name

_SAMPLES = "SELECT samples.* FROM samples JOIN reported USING (project, sample_id) ORDER BY _place"
_REGISTER = """
    SELECT audit.*, _place FROM audit JOIN reported USING (project, sample_id)
    WHERE verdict != 'agrees' OR decision IS NOT null ORDER BY _place, list_position(system_names(), system)
"""


class Report(NamedTuple):
    """A report that was written. `notice` says what a report of very many samples leaves out, and is usually empty."""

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
    details: PathLike | None = None,
    spec: PathLike | None = None,
    progress: Progress = quiet,
) -> Report:
    """Write a report as .html or .pdf: the summary table, the register, the charts, the logs and each sample's sheet.

    `where` is a SQL condition on `samples`, and `system` colours the charts. `details` is a TOML file that names the
    firm, the client and the job. `spec` is a specification, as for `check`. Over 1,000 samples give no logs or sheets.
    """
    from ....dashboards.printing import report as layout

    browser = pdf.find_browser() if suffix_of(output, ".html", ".htm", ".pdf") == ".pdf" else None
    opened = Store(store)
    manifest = opened.read()
    with open_state(opened, manifest) as database:
        progress("Reading the samples")
        columns = database.table("samples").columns
        about = read_details(details, columns) if details else Details()
        specification = read_specification(spec, columns) if spec else None
        chosen = read_survey(database, where, depth_unit=about.depth_unit)
        if not chosen.samples:
            lack = f"No sample meets --where {where!r}" if where else f"The store {opened.shown} has no samples"
            raise SoilbatchError(f"{lack}, so there is nothing to report.")
        keys = chosen.keys if chosen.lists_all else chosen.keys.clear()
        sql.register(database, "reported", keys.with_row_index("_place"))
        samples = sql.fetch(database, _SAMPLES)
        has_sheets = chosen.samples <= layout.MOST_SHEETS
        contents = layout.Contents(
            survey=chosen,
            samples=samples,
            in_store=database.table("samples").shape[0],
            register=sql.fetch(database, _REGISTER),
            sheets=explanations(database, opened, manifest, samples, about.depth_unit) if has_sheets else [],
            rules=manifest.rules,
            specification=specification,
            results=results_of(database, specification, where) if specification else None,
        )
    progress("Drawing the pages")
    info = PageInfo(title or about.job or store_name(store), manifest.rules.non_default(), where)
    html, pages = layout.report(contents, system, info, about)
    progress("Printing")
    save_page(pdf.as_pdf(html, browser) if browser else html, output, store)
    return Report(Path(output), chosen.samples, pages, layout.notice(chosen))
