"""Numbered A4 pages, and the same content as a notebook's output."""

from collections.abc import Sequence
from html import escape

from ..document import Origin, asset, document
from ..labels import printable
from .report_details import NO_DETAILS, Details

# In pixels. A phone shows the whole width of a page, as it does a PDF's.
_PAPER_WIDTH = "820"
_STYLES = ("printing/paper.css", "printing/sheet.css")


def printed(origin: Origin, pages: Sequence[str], details: Details = NO_DETAILS) -> str:
    """We cut the pages ourselves, because only some browsers can number theirs."""
    head = f"<header><b>{escape(origin.title)}</b><span>{escape(details.firm or 'Soil classification')}</span></header>"
    about = (details.revision and f"Revision {details.revision}", origin.options if origin.rules else "")
    foot = f"<span>{escape(origin.made)}</span><span>{escape('. '.join(filter(None, about)))}</span>"
    body = "\n".join(
        f'<section class="page" id="page-{number}">{head}<article class="soilbatch">{content}</article>'
        f"<footer>{foot}<span>Page {number} of {len(pages)}</span></footer></section>"
        for number, content in enumerate(pages, 1)
    )
    return document(origin.title, body, asset("printing/paper.js"), styles=_STYLES, width=_PAPER_WIDTH)


def in_notebook(content: str, rules: list[str]) -> str:
    """Its styles reach nothing outside it."""
    options = f"<p>Rule options: {escape(' '.join(rules))}</p>" if rules else ""
    style = asset("printing/sheet.css")
    return printable(f'<style>{style}</style><div class="soilbatch notebook">{content}{options}</div>')
