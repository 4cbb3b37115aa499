"""A printable sheet for one sample. It has no script: its charts are SVG."""

from collections.abc import Iterable, Mapping
from html import escape

from .chart_context import THEME, Chart
from .document import as_svg, document


def _section(title: str, content: str) -> str:
    return f"<section><h2>{escape(title)}</h2>{content}</section>" if content else ""


def charts(*drawn: Chart | None) -> str:
    """Side by side."""
    figures = "".join(as_svg(chart.configure(**THEME)) for chart in drawn if chart is not None)
    return figures and f'<div class="charts">{figures}</div>'


def outcomes(by_system: Mapping[str, str]) -> str:
    tiles = (f"<div><span>{escape(name)}</span><b>{escape(outcome)}</b></div>" for name, outcome in by_system.items())
    return f'<div class="outcomes">{"".join(tiles)}</div>'


def decisions(by_system: Mapping[str, list[str]]) -> str:
    columns = (
        f"<div><h3>{escape(name)}</h3><ol>{''.join(f'<li>{escape(step)}</li>' for step in steps)}</ol></div>"
        for name, steps in by_system.items()
    )
    return _section("Decisions", f'<div class="decisions">{"".join(columns)}</div>')


def table(title: str, rows: Iterable[tuple[str, str]], in_columns: bool = False) -> str:
    """Left out if it has no rows."""
    cells = "".join(f"<div><dt>{escape(name)}</dt><dd>{escape(value)}</dd></div>" for name, value in rows)
    return _section(title, cells and f'<dl class="{"columns" if in_columns else "rows"}">{cells}</dl>')


def sheet(title: str, *parts: str) -> str:
    """`parts` come from the functions above."""
    heading = f'<p class="kicker">Soil classification</p><h1>{escape(title)}</h1>'
    return document(title, f"<article>{heading}{''.join(parts)}</article>", style="sheet.css")
