"""A check is a code and an expression. The rows that fail it become findings."""

from collections.abc import Iterable
from dataclasses import dataclass

import polars as pl

from .numbers import exact

FINDING_SCHEMA = pl.Schema(
    {
        "sample": pl.UInt32,
        "origin": pl.Int64,
        "code": pl.String,
        "message": pl.String,
        "field": pl.String,
        "size_mm": pl.Float64,
        "text": pl.String,
    }
)
_NO_FINDINGS = FINDING_SCHEMA.to_frame()

# A frame, and the findings made on the way to it.
Checked = tuple[pl.DataFrame, pl.DataFrame]


@dataclass(frozen=True)
class Check:
    """`field`, and `size` for a sieve, say which cell is meant. `origin` names the column that holds its row."""

    code: str
    fails: pl.Expr
    message: pl.Expr
    field: str | None = None
    text: pl.Expr | None = None
    size: pl.Expr | None = None
    origin: str = "origin"


def shown(value: pl.Expr | str) -> pl.Expr:
    """A number as a message shows it: 40, 0.075, 12.35."""
    number = pl.col(value) if isinstance(value, str) else value
    rounded = pl.when(number.abs() < 1).then(number.round_sig_figs(3)).otherwise(number.round(2))
    return rounded.cast(pl.String).str.strip_suffix(".0")


def say(template: str, *numbers: pl.Expr | str) -> pl.Expr:
    """A message with each of the numbers in place of a `{}`."""
    return pl.format(template, *(shown(number).fill_null("unknown") for number in numbers))


def find(frame: pl.DataFrame, *checks: Check) -> pl.DataFrame:
    """Runs the checks on a frame, and returns a finding for each row that fails one."""
    if frame.is_empty() or not checks:
        return gather([])
    failures = frame.select(check.fails.fill_null(False).alias(str(place)) for place, check in enumerate(checks))
    return gather(
        frame.lazy()
        .filter(failing)
        .select(
            "sample",
            origin=pl.coalesce(check.origin, "origin"),
            code=pl.lit(check.code),
            message=check.message,
            field=pl.lit(check.field),
            size_mm=pl.lit(None) if check.size is None else check.size,
            text=pl.lit(None) if check.text is None else check.text,
        )
        .cast(FINDING_SCHEMA)
        .collect()
        for check, failing in zip(checks, failures, strict=True)
        if failing.any()
    )


def gather(findings: Iterable[pl.DataFrame]) -> pl.DataFrame:
    """Joins frames of findings into one."""
    found = [frame for frame in findings if not frame.is_empty()]
    return pl.concat([_NO_FINDINGS, *found]) if found else _NO_FINDINGS.clone()


def reported_differs(
    field: str, label: str, derived: pl.Expr, *, relative: bool = False, origin: str = "origin"
) -> Check:
    """A check that a reported value is within 1 point of the derived one, or 20 % if `relative`.

    The reported value is used in any case.
    """
    reported = pl.col(field).fill_nan(None)
    gap = (reported - derived).abs()
    return Check(
        "reported_differs",
        exact(gap / derived) > 0.2 if relative else exact(gap) > 1,
        say(
            f"{label} is reported as {{}}, but the other values give {{}}. The reported one is used.", reported, derived
        ),
        field,
        shown(reported),
        origin=origin,
    )
