"""Writes an explanation to print: a sample's sheet, or the report of a location."""

from .... import sql
from ....dashboards.document import PageInfo
from ....dashboards.printing.paper import printed
from ....dashboards.printing.sheet import sheet_html
from ...store.folder import PathLike
from ..documents.pages import save_page, store_name
from ..documents.report import report
from ..files import suffix_of
from .explain import Explanation, LocationExplanation


def write_sheet(explanation: Explanation | LocationExplanation, output: PathLike, store: PathLike) -> None:
    if isinstance(explanation, LocationExplanation):
        where = f"location_id = {sql.literal(explanation.location_id)} AND project = {sql.literal(explanation.project)}"
        report(output, store, where=where, title=explanation.title)
        return
    suffix_of(output, ".html", ".htm")
    info = PageInfo(store_name(store), explanation.rules.non_default())
    save_page(printed(info, [sheet_html(explanation)]), output, store)
