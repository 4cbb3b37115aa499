"""Fractions that a file gives in place of a curve. They are points on it, cut where their scheme says."""

from collections.abc import Iterator

import polars as pl

from ..schema.fields import FRACTIONS, OVERSIZE
from ..schema.units import FRACTION_CUTS
from .checks import Check, Checked, find, gather, say, shown
from .curve import Curves
from .frames import filled
from .numbers import exact, is_faulty
from .points import METHOD, POINT_SCHEMA

ISO_TOP_MM = 63.0
SUM_DOUBTFUL, SUM_WRONG = 2, 5

_gravel, _sand, _fines, _silt, _clay = (pl.col(name) for name in ("gravel", "sand", "fines", "silt", "clay"))
_scheme, _total = pl.col("fraction_scheme"), pl.col("total")


def sum_checks(total: pl.Expr, label: str) -> tuple[Check, Check]:
    """The checks that a total misses 100 by much, and by a little."""
    miss = exact((total - 100).abs())
    return (
        Check(
            "fractions_do_not_sum",
            miss > SUM_WRONG,
            say(f"{label} sum to {{}} %, so they are not used. Check them.", total),
            text=shown(total),
            origin="grading_origin",
        ),
        Check(
            "fractions_sum_doubtful",
            (miss > SUM_DOUBTFUL) & (miss <= SUM_WRONG),
            say(f"{label} sum to {{}} %. Check them.", total),
            text=shown(total),
            origin="grading_origin",
        ),
    )


def _what_is_left(name: str, *others: pl.Expr) -> pl.Expr:
    """A fraction, or where it is blank, what the other two leave of 100."""
    return pl.coalesce(name, exact(100 - others[0] - others[1]).clip(0)).alias(name)


def _without_oversize(given: pl.DataFrame, names: tuple[str, ...]) -> Checked:
    """Rebases fractions that sum to 100 only with cobbles and boulders.

    In a scheme that cuts at 63 mm, the oversize is added to the gravel instead, since its sizes are unknown.
    """
    oversize, is_astm, is_of_whole = pl.col("oversize"), _scheme == "astm", pl.col("is_of_whole")
    alone = _gravel + _sand + pl.coalesce(_fines, _silt + _clay, _clay)
    marked = given.with_columns(
        is_of_whole=(oversize > 0) & ((alone + oversize - 100).abs() < (alone - 100).abs()).fill_null(True)
    )
    findings = find(
        marked,
        Check(
            "fractions_sum_doubtful",
            is_of_whole & alone.is_null(),
            say(
                "With a fraction blank, the sum does not show whether it takes in the {} % oversize. It is taken to.",
                oversize,
            ),
            "cobbles_pct",
        ),
    )
    rebased = marked.with_columns(
        pl.when(is_of_whole & is_astm).then(exact(100 * pl.col(name) / (100 - oversize))).otherwise(name).alias(name)
        for name in names
    ).with_columns(over_top=pl.when(is_of_whole & ~is_astm).then(oversize).otherwise(0))
    return rebased.with_columns(_gravel + pl.col("over_top")), findings


def without_zeros_for_no_value(samples: pl.DataFrame) -> Checked:
    """Blanks sand, silt and clay where two of them are 0 and the third is blank: databases write that for no value."""
    findings = []
    for prefix in ("", "usda_"):
        names = [f"{prefix}{name}_pct" for name in ("sand", "silt", "clay")]
        if len(filled(samples, names)) < 2:
            continue
        shares = pl.col(names)
        is_unmeasured = (pl.sum_horizontal(shares == 0) == 2) & pl.any_horizontal(shares.is_null())
        if not prefix:
            is_unmeasured &= (pl.sum_horizontal("gravel_pct", "fines_pct") == 0).fill_null(False)
        message = "Two of sand, silt and clay are 0 and the third is blank, so they are taken as not measured."
        found = find(samples, Check("zeros_for_no_value", is_unmeasured, pl.lit(message), origin="grading_origin"))
        if not found.is_empty():
            findings.append(found)
            blanked = names if prefix else list(FRACTIONS)
            samples = samples.with_columns(pl.when(~is_unmeasured).then(name).alias(name) for name in blanked)
    return samples, gather(findings)


def complete(samples: pl.DataFrame) -> Checked:
    """For each sample with fractions: `gravel`, `sand`, `fines` and `clay`, of the whole sample, and their scheme.

    Sand, silt and clay in the `usda` scheme that sum to 100 by themselves are shares of the part under 2 mm. They
    come out as `share_sand`, `share_silt` and `share_clay`, and are fractions too only where the gravel is given.
    A set with a faulty value is left out, since that casts doubt on the unit of the others.
    """
    if not filled(samples, FRACTIONS):
        return pl.DataFrame(), gather([])
    names = ("gravel", "sand", "fines", "silt", "clay")
    oversize = pl.sum_horizontal("cobbles_pct", "boulders_pct")
    has_fractions = pl.any_horizontal(pl.col(*FRACTIONS).is_not_null())
    given = samples.filter(has_fractions, ~is_faulty(*FRACTIONS, *OVERSIZE)).select(
        "sample", "origin", "grading_origin", _scheme.fill_null("astm"), *(f"{name}_pct" for name in names),
        *(pl.col(f"{name}_pct").alias(name) for name in names),
        boulders="boulders_pct",
        oversize=pl.when(oversize < 100, pl.coalesce("cobbles_pct", "boulders_pct").is_not_null()).then(oversize),
    )  # fmt: skip
    given, oversize_findings = _without_oversize(given, names)
    fine_earth = _sand + _silt + _clay
    are_shares = (_scheme == "usda") & (
        pl.col("gravel_pct").is_null() | ((fine_earth - 100).abs() <= (fine_earth + _gravel - 100).abs())
    ).fill_null(False)
    of_whole = (100 - _gravel) / 100
    given = given.with_columns(
        *(pl.when(are_shares).then(pl.col(f"{name}_pct")).alias(f"share_{name}") for name in ("sand", "silt", "clay")),
        *(pl.when(are_shares).then(exact(pl.col(name) * of_whole)).otherwise(name).alias(name) for name in names[1:]),
        are_shares=are_shares,
        clay_is_fines=pl.all_horizontal(pl.col("silt_pct", "fines_pct").is_null())
        & ((_gravel + _sand + _clay - 100).abs() <= SUM_DOUBTFUL).fill_null(False),
    )
    clay_is_fines, least_fines = pl.col("clay_is_fines"), pl.coalesce(_fines, _silt)
    summed = given.with_columns(
        fines=pl.coalesce(_fines, exact(_silt + _clay), pl.when(clay_is_fines).then(_clay)),
        clay=pl.when(~clay_is_fines).then(pl.coalesce(_clay, pl.when(_fines >= _silt).then(exact(_fines - _silt)))),
        parts=pl.when(_fines.is_not_null()).then(pl.coalesce(_silt + _clay, _silt.clip(_fines))),
    ).with_columns(
        # An incomplete set can be wrong only by being too much.
        total=pl.when(~pl.col("are_shares")).then(
            pl.coalesce(_gravel + _sand + _fines, pl.sum_horizontal(_gravel, _sand, least_fines).clip(100))
        )
    )
    findings = find(
        summed,
        *sum_checks(_total, "Gravel, sand and fines"),
        Check(
            "fractions_sum_doubtful",
            exact((pl.col("parts") - _fines).abs()) > SUM_DOUBTFUL,
            say("Silt and clay sum to {} %, but the fines are {} %. The fines are used.", "parts", _fines),
            "fines_pct",
            shown(_fines),
            origin="grading_origin",
        ),
        Check(
            "fraction_misnamed",
            clay_is_fines & (pl.col("clay_pct") > 0),
            pl.lit("Gravel, sand and clay sum to 100 with no silt, so the clay column is taken as all the fines."),
            "clay_pct",
            shown("clay_pct"),
            origin="grading_origin",
        ),
    )
    completed = summed.filter(exact((_total.fill_null(100) - 100).abs()) <= SUM_WRONG).with_columns(
        _what_is_left("gravel", _sand, _fines),
        _what_is_left("sand", _gravel, _fines),
        _what_is_left("fines", _gravel, _sand),
    )
    return completed, gather([oversize_findings, findings])


def lone_bands(fractions: pl.DataFrame) -> Iterator[tuple[tuple[float, float], pl.DataFrame]]:
    """Yields each pair of sizes with the samples whose only known fraction there is the `band` between them.

    Sand or silt with both its neighbours blank gives no point of the curve, but it does give the drop between two
    sizes.
    """
    sound = fractions.filter(_fines.is_null())
    for scheme, (under_gravel, under_sand, under_silt) in FRACTION_CUTS.items():
        for sizes, band, neighbour in (
            ((under_sand, under_silt), _silt, _clay),
            ((under_gravel, under_sand), _sand, _gravel),
        ):
            lone = sound.filter(_scheme == scheme, band.is_not_null(), neighbour.is_null())
            if not lone.is_empty():
                yield sizes, lone.select("sample", band=band)


def as_points(fractions: pl.DataFrame) -> pl.DataFrame:
    """The points of the curve that the fractions give, each with the `field` that it came from."""
    if fractions.is_empty():
        return pl.DataFrame(schema=POINT_SCHEMA | {"field": pl.String()})
    cuts = [
        _scheme.replace_strict({name: float(sizes[place]) for name, sizes in FRACTION_CUTS.items()})
        for place in range(3)
    ]
    # Where the set sums to a little over 100, the fines keep their value.
    under_gravel = pl.when(_gravel.is_not_null()).then(pl.max_horizontal(exact(100 - _gravel), _fines.clip(0, 100)))
    under_top = exact(100 - pl.col("over_top"))
    points = (
        ("gravel_pct", pl.lit(ISO_TOP_MM), pl.when((_scheme != "astm") & _gravel.is_not_null()).then(under_top)),
        ("gravel_pct", cuts[0], under_gravel),
        ("fines_pct", cuts[1], _fines.clip(0, 100)),
        ("clay_pct", cuts[2], _clay),
    )
    return pl.concat(
        fractions.select(
            "sample",
            origin=pl.coalesce("grading_origin", "origin"),
            size_mm=size.cast(pl.Float64),
            passing_pct=passing,
            method=pl.lit("fractions", METHOD),
            field=pl.lit(field),
        ).drop_nulls("passing_pct")
        for field, size, passing in points
    )


def beyond_curve(points: pl.DataFrame, measured: Curves) -> Checked:
    """Keeps the points of fractions that the measured curve neither gives nor rules out."""
    compared = measured.passing_for(points)
    if compared.is_empty():
        return points.select(POINT_SCHEMA.names()), gather([])
    at_2mm = measured.passing_for(compared.with_columns(size_mm=2.0).drop("low", "high"))
    passing, low, high, field = pl.col("passing_pct"), pl.col("low"), pl.col("high"), pl.col("field")
    nearest = passing.clip(low, high)
    compared = compared.with_columns(
        differs=(exact((passing - nearest).abs()) > 1) & (pl.col("size_mm") < ISO_TOP_MM),
        is_cut_at_2mm=(field == "gravel_pct")
        & at_2mm.select((low == high) & (exact((passing - low).abs()) <= 1)).to_series(),
    )
    differs, is_cut_at_2mm = pl.col("differs"), pl.col("is_cut_at_2mm")
    message = say(
        "The fractions have {} % passing {} mm, but the curve gives {}. The curve is used.", passing, "size_mm", nearest
    )
    findings = find(
        compared,
        *(
            Check("fractions_differ_from_curve", differs & ~is_cut_at_2mm & (field == name), message, name)
            for name in ("gravel_pct", "fines_pct", "clay_pct")
        ),
        Check(
            "fraction_misnamed",
            differs & is_cut_at_2mm,
            pl.lit("The reported gravel is what the 2 mm sieve retains. The curve is used, cut at 4.75 mm."),
            "gravel_pct",
        ),
    )
    kept = compared.filter(low < high, ~differs, pl.col("size_mm") < ISO_TOP_MM).with_columns(passing_pct=nearest)
    unopposed = points.join(measured.heads, on="sample", how="anti")
    return pl.concat([frame.select(POINT_SCHEMA.names()) for frame in (unopposed, kept)]), findings
