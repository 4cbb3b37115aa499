"""Charts of data quality: recorded classes against computed ones, and findings by kind."""

import altair as alt
import polars as pl

from ...schema.findings import CODES
from ..survey import UNCLASSIFIED
from .bars import count_axis
from .chart_context import WIDTH, Chart, ChartContext, count_tooltip, dimmed, inline, tooltips

_VERDICTS = {
    "agrees": "#c5d9ea",
    "partly": "#dcd3ec",
    "borderline": "#f8e3a3",
    "differs": "#f2968a",
    "unverifiable": "#e4e8ec",
    "unreadable": "#b4bcc4",
}
_SEVERITIES = {"error": "#b3372f", "warning": "#e0a030", "note": "#9aa9b8"}


def _colour(field: str, colours: dict[str, str], title: str | None = None) -> alt.Color:
    legend = alt.Legend(title=title, orient="bottom", symbolType="square", columnPadding=8)
    return alt.Color(f"{field}:N", scale=alt.Scale(domain=list(colours), range=list(colours.values())), legend=legend)


def matrix(context: ChartContext) -> Chart | None:
    record, column, verdict = (f"{context.system}_{part}" for part in ("record", "computed", "verdict"))
    written = context.values(record) if context.declared.has("recorded") else None
    if not written:
        return None
    order = list(context.declared.hues)
    rows = [name for name in order if name in written]
    rows += sorted(written - set(order), key=lambda name: (name.islower(), name))
    computed = set(context.survey.cube.drop_nulls(record)[column].unique())
    columns = alt.Scale(domain=[name for name in (*order, UNCLASSIFIED) if name in computed])
    # Where the samples of one cell have different verdicts, the cell shows the commonest.
    base = (
        alt.Chart(context.counts(record, column, verdict))
        .transform_calculate(differing=f"datum.{verdict} == 'differs' ? datum.samples : 0")
        .transform_window(rank="row_number()", sort=[alt.SortField("samples", "descending")], groupby=[record, column])
        .transform_joinaggregate(total="sum(samples)", differ="sum(differing)", groupby=[record, column])
        .transform_filter("datum.rank == 1")
        .transform_calculate(samples="datum.total")
        .encode(
            x=alt.X(f"{column}:N", title="Computed", scale=columns, axis=alt.Axis(labelAngle=-60, grid=True, zindex=0)),
            y=alt.Y(f"{record}:N", title="Recorded", scale=alt.Scale(domain=rows), axis=alt.Axis(grid=True, zindex=0)),
            opacity=dimmed(record, column),
            tooltip=[
                *tooltips(**{record: "Recorded", column: "Computed"}),
                count_tooltip(),
                *tooltips(differ="That differ"),
            ],
        )
    )
    cells = base.mark_rect(stroke="white", cursor="pointer").encode(color=_colour(verdict, _VERDICTS))
    short = "datum.samples < 1000 ? datum.samples : format(datum.samples, datum.samples < 1e5 ? '.2~s' : '.3~s')"
    numbers = (
        base.transform_calculate(short=short).mark_text(fontSize=10, cursor="pointer").encode(text=alt.Text("short:N"))
    )
    height = max(15 * len(rows), min(30 * len(rows), 340))
    return alt.layer(cells.properties(name="cells"), numbers, width=WIDTH, height=height)


def findings(context: ChartContext) -> Chart | None:
    counts = context.survey.cube.group_by("findings").agg(pl.col("samples").sum()).drop_nulls()
    if counts.is_empty():
        return None
    kinds = (
        counts.select("samples", code=pl.col("findings").str.split(";"))
        .explode("code")
        .group_by("code")
        .sum()
        .join(pl.DataFrame([{"code": code, **known._asdict()} for code, known in CODES.items()]), on="code")
        .sort(pl.col("severity").cast(pl.Enum(list(_SEVERITIES))), "samples", "code", descending=[False, True, False])
    )
    rows = alt.Scale(domain=kinds["code"].to_list())
    axis = alt.Axis(ticks=False, labelPadding=5, labelExpr="replace(datum.value, /_/g, ' ')")
    base = (
        alt.Chart(context.counts("findings"))
        .transform_calculate(code="split(datum.findings, ';')")
        .transform_flatten(["code"])
        .transform_joinaggregate(total="sum(samples)", groupby=["code"])
        .transform_window(rank="row_number()", groupby=["code"])
        .transform_filter("datum.rank == 1")
        .transform_calculate(samples="datum.total")
        .transform_lookup("code", alt.LookupData(inline(kinds.drop("samples")), "code", ["severity", "meaning"]))
        .encode(
            x=count_axis(),
            y=alt.Y("code:N", title=None, scale=rows, axis=axis),
            opacity=dimmed("code"),
            tooltip=[*tooltips(code="Finding", meaning="Meaning"), count_tooltip()],
        )
    )
    bars = base.mark_bar(cursor="pointer").encode(color=_colour("severity", _SEVERITIES)).properties(name="bars")
    numbers = base.mark_text(align="left", dx=4, cursor="pointer").encode(text=alt.Text("samples:Q", format=","))
    return alt.layer(bars, numbers, width=WIDTH, height=max(18 * kinds.height, min(32 * kinds.height, 360)))
