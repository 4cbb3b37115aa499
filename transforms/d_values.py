"""D10, D30, D50 and D60, and the coefficients of uniformity and curvature."""

from itertools import combinations

import polars as pl

from .checks import Check, Checked, find, reported_differs, say, shown
from .curve import Curves
from .gradation import D_PERCENTS, align
from .numbers import exact, is_faulty, usable

_NAMES = [f"d{percent}_mm" for percent in D_PERCENTS]


def uniformity(d10: pl.Expr, d60: pl.Expr) -> pl.Expr:
    """Cu = D60 / D10."""
    return exact(d60 / d10)


def curvature(d10: pl.Expr, d30: pl.Expr, d60: pl.Expr) -> pl.Expr:
    """Cc = D30² / (D10 · D60)."""
    return exact(d30 * d30 / (d10 * d60))


def read_d_values(samples: pl.DataFrame, curves: Curves) -> Checked:
    """In mm. A reported value wins over the curve's, and 0 is no value. All are null where they do not rise."""
    from_curve = curves.heads.select(
        "sample",
        "under_75",
        *(pl.lit(curves.size_at(percent)).alias(f"curve_d{percent}_mm") for percent in D_PERCENTS),
        extended=curves.extended_d10(),
        has_gap=curves.has_gap(),
    )
    from_curve = from_curve.filter(pl.col("under_75").ne_missing(0))
    frame = (
        align(
            samples.select("sample", "origin", "grading_origin", pl.col(*_NAMES, "cu", "cc").replace(0, None)),
            from_curve,
        )
        .with_columns(curve_d10_mm=pl.coalesce("curve_d10_mm", "extended"))
        .with_columns(pl.coalesce(name, f"curve_{name}").fill_nan(None).alias(f"used_{name}") for name in _NAMES)
    )
    used = d10, d30, _, d60 = [pl.col(f"used_{name}") for name in _NAMES]
    disorder = pl.any_horizontal((finer > coarser).fill_null(False) for finer, coarser in combinations(used, 2))
    frame = frame.with_columns(disorder=disorder).with_columns(
        derived_cu=pl.when(~pl.col("disorder")).then(uniformity(d10, d60)),
        derived_cc=pl.when(~pl.col("disorder")).then(curvature(d10, d30, d60)),
    )
    cu, cc = (pl.when(~is_faulty(name)).then(pl.coalesce(usable(name), f"derived_{name}")) for name in ("cu", "cc"))
    findings = find(
        frame,
        Check(
            "d_values_out_of_order",
            pl.col("disorder"),
            say("D10 {}, D30 {}, D50 {} and D60 {} do not rise, so they are not used. Check them.", *used),
            origin="grading_origin",
        ),
        Check(
            "cc_outside_range",
            (cc > cu * (1 + 1e-5)) | (cc * cu < 1 - 1e-5),
            say("Cc is {} and Cu is {}, but Cc must lie between 1/Cu and Cu. Check both.", cc, cu),
            "cc",
            shown(cc),
            origin="grading_origin",
        ),
        Check(
            "d10_extended",
            pl.col("extended").is_not_null() & pl.col("d10_mm").is_null(),
            say("D10 of {} mm lies below the finest point, on the last segment extended.", "extended"),
            origin="grading_origin",
        ),
        *(
            reported_differs(name, name[:3].upper(), pl.col(f"curve_{name}"), relative=True, origin="grading_origin")
            for name in _NAMES
        ),
        reported_differs("cu", "Cu", pl.col("derived_cu"), relative=True, origin="grading_origin"),
        reported_differs("cc", "Cc", pl.col("derived_cc"), relative=True, origin="grading_origin"),
    )
    values = frame.select(
        *(
            pl.when(~pl.col("disorder")).then(exact(value)).alias(name)
            for name, value in zip(_NAMES, used, strict=True)
        ),
        cu=exact(cu),
        cc=exact(cc),
        has_gap=pl.col("has_gap").fill_null(False),
    )
    return values, findings
