"""Writes an explanation to print: a sample's sheet, or the report of a location."""

from ... import sql
from ...dashboards.document import Origin
from ...dashboards.paper import printed
from ...dashboards.sheet import sheet_html
from ..store.folder import PathLike
from .explain import Explanation, LocationExplanation
from .files import suffix_of
from .pages import name_of, save_page
from .report import report


def write_sheet(explanation: Explanation | LocationExplanation, output: PathLike, store: PathLike) -> None:
    if isinstance(explanation, LocationExplanation):
        where = f"location_id = {sql.literal(explanation.location_id)} AND project = {sql.literal(explanation.project)}"
        report(output, store, where=where.removesuffix(" AND project = ''"), title=explanation.title)
        return
    suffix_of(output, ".html", ".htm")
    origin = Origin(name_of(store), explanation.rules.non_default())
    save_page(printed(origin, [sheet_html(explanation)]), output, store)
