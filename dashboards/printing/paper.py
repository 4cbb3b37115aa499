"""Numbered A4 pages, and the same content as a notebook's output."""

from collections.abc import Sequence
from html import escape

from ..document import PageInfo, asset, document
from ..labels import printable
from .report_details import NO_DETAILS, Details

# In pixels. A phone shows the whole width of a page, as it does a PDF's.
_PAPER_WIDTH = "820"
_STYLES = ("printing/paper.css", "printing/sheet.css")


def printed(info: PageInfo, pages: Sequence[str], details: Details = NO_DETAILS) -> str:
    """An HTML document of numbered A4 pages. They are cut here, since only some browsers can number their own."""
    head = f"<header><b>{escape(info.title)}</b><span>{escape(details.firm or 'Soil classification')}</span></header>"
    about = (details.revision and f"Revision {details.revision}", info.options if info.rules else "")
    foot = f"<span>{escape(info.made)}</span><span>{escape('. '.join(filter(None, about)))}</span>"
    body = "\n".join(
        f'<section class="page" id="page-{number}">{head}<article class="soilbatch">{content}</article>'
        f"<footer>{foot}<span>Page {number} of {len(pages)}</span></footer></section>"
        for number, content in enumerate(pages, 1)
    )
    return document(info.title, body, asset("printing/paper.js"), styles=_STYLES, width=_PAPER_WIDTH)


def in_notebook(content: str, rules: list[str]) -> str:
    """The content as a notebook's output, with styles that affect nothing outside it."""
    options = f"<p>Rule options: {escape(' '.join(rules))}</p>" if rules else ""
    style = asset("printing/sheet.css")
    return printable(f'<style>{style}</style><div class="soilbatch notebook">{content}{options}</div>')
