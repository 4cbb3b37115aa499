"""Writes an explanation to print: a sample's sheet, or the report of a location."""

from .... import sql
from ....dashboards.document import Origin
from ....dashboards.printing.paper import printed
from ....dashboards.printing.sheet import sheet_html
from ...store.folder import PathLike
from ..documents.pages import name_of, save_page
from ..documents.report import report
from ..files import suffix_of
from .explain import Explanation, LocationExplanation


def write_sheet(explanation: Explanation | LocationExplanation, output: PathLike, store: PathLike) -> None:
    if isinstance(explanation, LocationExplanation):
        where = f"location_id = {sql.literal(explanation.location_id)} AND project = {sql.literal(explanation.project)}"
        report(output, store, where=where.removesuffix(" AND project = ''"), title=explanation.title)
        return
    suffix_of(output, ".html", ".htm")
    origin = Origin(name_of(store), explanation.rules.non_default())
    save_page(printed(origin, [sheet_html(explanation)]), output, store)
