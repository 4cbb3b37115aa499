"""A chart as a specification, a picture or a page of its own."""

import json
from typing import Any

import vl_convert

from ..bundle import VEGA_LITE, vega_script
from ..document import document
from .chart_context import Chart


def as_script(value: object) -> str:
    """The value as JSON that is safe inside a script element: `<` is escaped."""
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False).replace("<", "\\u003c")


def specification(chart: Chart) -> dict[str, Any]:
    # Validation takes longer than all the rest. The tests validate every chart.
    return chart.to_dict(validate=False)


def as_svg(chart: Chart) -> str:
    return vl_convert.vegalite_to_svg(specification(chart), vl_version=VEGA_LITE)


def as_png(chart: Chart) -> bytes:
    return vl_convert.vegalite_to_png(specification(chart), vl_version=VEGA_LITE, scale=2)


def as_html(chart: Chart, title: str) -> str:
    embed = f'vegaEmbed("#chart", {as_script(specification(chart))}, {{actions: false, renderer: "svg"}});'
    return document(title, '<main><div class="panel" id="chart"></div></main>', vega_script(), embed)
