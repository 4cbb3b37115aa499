"""D10, D30, D50 and D60, and the coefficients of uniformity and curvature."""

from dataclasses import replace
from itertools import combinations

import polars as pl

from ..schema.fields import CURVE_SHAPE
from .checks import Check, Checked, find, reported_differs, say, shown
from .curve import Curves
from .frames import align, filled
from .gradation import D_VALUES
from .numbers import exact


def uniformity(d10: pl.Expr, d60: pl.Expr) -> pl.Expr:
    """Cu = D60 / D10."""
    return exact(d60 / d10)


def curvature(d10: pl.Expr, d30: pl.Expr, d60: pl.Expr) -> pl.Expr:
    """Cc = D30² / (D10 · D60)."""
    return exact(d30 * d30 / (d10 * d60))


def _from_curves(samples: pl.DataFrame, curves: Curves) -> pl.DataFrame:
    """The reported values, with the curve's beside them."""
    from_curve = curves.heads.select("sample", "under_75").hstack(
        [
            *(curves.size_at(percent).alias(f"curve_{name}") for name, percent in D_VALUES.items()),
            curves.extended_d10().alias("extended"),
            curves.has_gap().alias("has_gap"),
        ]
    )
    given = samples.select("sample", "origin", "grading_origin", *CURVE_SHAPE)
    given = given.with_columns(pl.col(filled(given, CURVE_SHAPE)).replace(0, None))
    return align(given, from_curve.filter(pl.col("under_75").ne_missing(0))).with_columns(
        curve_d10_mm=pl.coalesce("curve_d10_mm", "extended")
    )


def _check_reported(names: list[str]) -> list[Check]:
    """Only reported values can be out of order, or give a Cc that no curve has."""
    cu, cc = pl.col("used_cu"), pl.col("used_cc")
    order = "D10 {}, D30 {}, D50 {} and D60 {} do not rise, so they are not used. Check them."
    checks = [
        Check("d_values_out_of_order", pl.col("disorder"), say(order, *(f"used_{name}" for name in D_VALUES))),
        Check(
            "cc_outside_range",
            (cc > cu * (1 + 1e-5)) | (cc * cu < 1 - 1e-5),
            say("Cc is {} and Cu is {}, but Cc must lie between 1/Cu and Cu. Check both.", cc, cu),
            "cc",
            shown(cc),
        ),
        *(reported_differs(name, name[:3].capitalize(), pl.col(f"curve_{name}"), relative=True) for name in names),
    ]
    return [replace(check, origin="grading_origin") for check in checks]


def read_d_values(samples: pl.DataFrame, curves: Curves) -> Checked:
    """The D-values in mm, with Cu, Cc and `has_gap`.

    A reported value wins over the curve's, and 0 is no value. All are null where the D-values do not rise.
    """
    frame = _from_curves(samples, curves)
    reported = filled(frame, CURVE_SHAPE)

    def best(name: str) -> pl.Expr:
        value = pl.coalesce(name, f"curve_{name}").fill_nan(None) if name in reported else pl.col(f"curve_{name}")
        return value.alias(f"used_{name}")

    def if_in_order(value: pl.Expr) -> pl.Expr:
        return pl.when(~pl.col("disorder")).then(value) if reported else value

    used = d10, d30, _, d60 = [pl.col(f"used_{name}") for name in D_VALUES]
    frame = frame.with_columns(map(best, D_VALUES))
    if reported:
        rises = (finer > coarser for finer, coarser in combinations(used, 2))
        frame = frame.with_columns(disorder=pl.any_horizontal(rises).fill_null(False))
    frame = frame.with_columns(
        curve_cu=if_in_order(uniformity(d10, d60)), curve_cc=if_in_order(curvature(d10, d30, d60))
    ).with_columns(best("cu"), best("cc"))
    extension = Check(
        "d10_extended",
        pl.col("extended").is_not_null() & pl.col("d10_mm").is_null(),
        say("D10 of {} mm lies below the finest point, on the last segment extended.", "extended"),
        origin="grading_origin",
    )
    values = frame.select(
        *(if_in_order(exact(value)).alias(name) for name, value in zip(D_VALUES, used, strict=True)),
        cu=exact(pl.col("used_cu")),
        cc=exact(pl.col("used_cc")),
        has_gap=pl.col("has_gap").fill_null(False),
    )
    return values, find(frame, extension, *(_check_reported(reported) if reported else ()))
