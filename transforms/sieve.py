"""Percent passing from the masses retained on sieves, and from a washing alone."""

import polars as pl

from .checks import Check, Checked, find, gather, say, shown
from .constants import oven_dry, shared
from .frames import filled
from .numbers import exact, is_faulty, usable
from .points import FINES_MM
from .stages import PAN, with_stage_totals

# A stated mass up to this many times what the sieves hold is only their sum.
MERE_SUM = 1.01
# A sieve may weigh this much less with its soil than empty, in grams.
BALANCE_DRIFT_G = 0.1
_NAN = float("nan")

_size, _mass, _cumulative, _total = (pl.col(name) for name in ("size_mm", "retained", "cumulative", "total"))


def _percent(part: pl.Expr, whole: pl.Expr) -> pl.Expr:
    return exact(100 * part / whole).fill_nan(None)


def _moist_total(fails: pl.Expr) -> Check:
    message = (
        "The total of {} g is not called dry, and a moisture of {} % stands beside it. If it is dry, give "
        "--map COLUMN=total_mass_g for its column. If it holds that moisture, give --map COLUMN=air_dry_mass_g."
    )
    return Check("total_may_be_moist", fails, say(message, "dry_or_moist_mass_g", "moisture"), "dry_or_moist_mass_g")


def _net_masses(masses: pl.DataFrame) -> Checked:
    """Retained = the sieve with its soil − the empty sieve, where it is not given."""
    if not filled(masses, ["sieve_and_soil_g"]):
        return masses, gather([])
    gross, empty = pl.col("sieve_and_soil_g"), pl.col("sieve_mass_g")
    net, is_needed = exact(gross - empty), _mass.is_null() & gross.is_not_null()
    findings = find(
        masses,
        Check(
            "masses_impossible",
            is_needed & (net < -BALANCE_DRIFT_G),
            say("The sieve weighs {} g with its soil, and {} g empty. Check both.", gross, empty),
            "sieve_and_soil_g",
            size=_size,
        ),
        Check(
            "incomplete_reading",
            is_needed & empty.is_null(),
            pl.lit("The mass of a sieve with its soil needs sieve_mass_g, that of the empty sieve."),
            "sieve_and_soil_g",
            size=_size,
        ),
        Check(
            "reported_differs",
            exact((_mass - net).abs()).fill_nan(None) > 1,
            say("{} g is given as retained, and is used, but the weighings differ by {} g.", _mass, net),
            "retained_g",
            size=_size,
        ),
    )
    retained = pl.when(net >= -BALANCE_DRIFT_G).then(net.clip(0)).otherwise(_NAN)
    return masses.with_columns(retained=pl.when(is_needed).then(retained).otherwise(_mass)), findings


def _stacked(masses: pl.DataFrame) -> Checked:
    """The masses from coarse to fine, with the number of each `stage`, and the `cumulative` mass within it."""
    ordered = (
        masses.drop_nulls(["retained", "size_mm"])
        .with_columns(top_mm=usable("size_mm").max().over("sample", "total"))
        .sort("sample", "top_mm", "total", "size_mm", descending=[False, True, True, True], maintain_order=True)
        .with_columns(stage=pl.struct("sample", "total").rle_id())
    )
    is_again = ((pl.col("stage") == pl.col("stage").shift(1)) & (_size == _size.shift(1))).fill_null(False)
    findings = gather([])
    if ordered.select(is_again.any()).item():
        ordered, findings = _without_repeats(ordered)
    single = pl.when(is_faulty("size_mm")).then(_NAN).otherwise(_mass)
    cumulative = pl.when("is_cumulative").then(single).otherwise(single.cum_sum().over("stage"))
    return ordered.with_columns(cumulative=cumulative), findings


def _without_repeats(ordered: pl.DataFrame) -> Checked:
    """Counts a sieve that is listed twice in a stage once if its masses agree, and marks it faulty if they do not.

    Two pans with different sieves are two stages in no known order, so all their sieves are faulty.
    """
    sieve, weighing = pl.struct("stage", _size), pl.struct("stage", _size, _mass)
    once = ordered.with_columns(is_twice=weighing.is_duplicated()).filter(weighing.is_first_distinct())
    is_twice, is_again = pl.col("is_twice"), ~sieve.is_first_distinct() & ~is_faulty("size_mm")
    has_lone_sieve = (~is_twice & ~sieve.is_duplicated()).any()
    once = once.with_columns(is_staged=(((_size == PAN).sum() > 1) & has_lone_sieve).over("stage"))
    is_staged = pl.col("is_staged")
    findings = find(
        once,
        Check(
            "repeated_record",
            is_twice & (_mass > 0) & ~is_twice.all().over("stage"),
            say(
                "The {} mm sieve is listed twice with one mass, which counts once. If it had two lots, add them.", _size
            ),
            "retained_g",
            size=_size,
        ),
        Check(
            "conflicting_points",
            is_again,
            pl.when(_size > PAN)
            .then(say("The {} mm sieve has two different masses. Keep one.", _size))
            .otherwise(pl.lit("There are two pans. Keep one, or give each stage its dry mass as total_mass_g.")),
            "retained_g",
            size=_size,
        ),
    )
    return once.with_columns(retained=pl.when(sieve.is_duplicated() | is_staged).then(_NAN).otherwise(_mass)), findings


def _by_stage(stacked: pl.DataFrame) -> pl.DataFrame:
    """A row for each stage.

    `on_finest` is what the sieves hold, and is NaN after a faulty mass. `on_sieves` counts up to that fault.
    """
    return stacked.group_by("stage", maintain_order=True).agg(
        pl.col("sample", "origin", "total", "top_mm").first(),
        pl.col("washed", "washed_mass_g", "row_total", "dry_or_moist_mass_g", "moisture").first(ignore_nulls=True),
        finest_mm=pl.when(_size > PAN).then(_size).min(),
        coarsest_held_mm=pl.when(_mass > 0).then(_size).max(),
        on_finest=pl.when(_size > PAN).then(_cumulative).last(ignore_nulls=True),
        on_sieves=pl.when(_size > PAN).then(_cumulative).max(),
        with_pan=pl.when(_size == PAN).then(_cumulative).max(),
        held=_cumulative.max(),
    )


def _with_totals(stages: pl.DataFrame) -> Checked:
    """Adds each stage's `total`, which is null where it is unknown or cannot be right."""
    on_sieves, with_pan, held = usable("on_sieves"), pl.col("with_pan"), usable("held")
    is_dry = (pl.col("washed").fill_null(0) == 0) & pl.col("washed_mass_g").is_null()
    recovered = pl.when(((with_pan >= on_sieves) & (with_pan > 0)) | with_pan.is_nan()).then(with_pan)
    beyond_sum = pl.when(pl.col("row_total") > MERE_SUM * held).then("row_total")
    stages = stages.with_columns(total=pl.coalesce(_total, beyond_sum, pl.when(is_dry).then(recovered)))
    is_overfull = (_percent(on_sieves, _total) > 101).fill_null(False)
    may_be_moist = (
        (pl.col("dry_or_moist_mass_g") == _total) & (pl.col("moisture") > 0) & (_percent(held, _total) < 99)
    ).fill_null(False)
    sieved = pl.when(is_dry).then(_total).otherwise("washed_mass_g")
    change = _percent(recovered - sieved, sieved)
    findings = find(
        stages,
        Check(
            "fines_unknown",
            _total.is_null(),
            pl.when(is_dry)
            .then(pl.lit("The sieving has no mass in the pan and no total, so the fines are unknown. Add either."))
            .otherwise(pl.lit("The sieving was washed and has no total, so the fines are unknown. Add total_mass_g.")),
        ),
        _moist_total(may_be_moist),
        Check(
            "mass_exceeds_total",
            is_overfull,
            say("The sieves hold {}, more than the total of {}. Check the masses.", on_sieves, _total),
            "total_mass_g",
            shown(_total),
        ),
        Check(
            "mass_loss",
            ~is_overfull & ~may_be_moist & (change.abs() > 1) & (_percent(recovered - _total, _total).abs() > 1),
            say("The sieves and pan hold {} of the {} that was sieved: a change of {} %.", recovered, sieved, change)
            + pl.when(is_dry).then(pl.lit(" Was it washed?")).otherwise(pl.lit("")),
            "total_mass_g",
            shown(_total),
        ),
    )
    return stages.with_columns(total=pl.when(~is_overfull & ~may_be_moist).then(_total)), findings


def _chain_stages(stages: pl.DataFrame) -> Checked:
    """Adds `start_pct`, the percent that passes `start_mm`, the last sieve of the stage before.

    A stage `is_unlinked` if it does not go on from that sieve: it is more likely a slip in the total.
    """
    is_later = (pl.col("sample") == pl.col("sample").shift(1)).fill_null(False)
    if not stages.select(is_later.any()).item():
        return stages.with_columns(start_pct=100.0, start_mm=float("inf"), unlinked_mm=0.0), gather([])
    start_mm, available, is_unlinked = pl.col("start_mm"), pl.col("available"), pl.col("is_unlinked")
    linked = stages.with_columns(
        start_mm=pl.when(is_later).then(pl.col("finest_mm").shift(1)).otherwise(float("inf")),
        available=pl.when(is_later).then((_total - pl.col("on_finest")).shift(1)),
    ).with_columns(is_unlinked=(pl.col("finest_mm") >= start_mm) | (pl.col("coarsest_held_mm") > start_mm))
    is_too_much = (exact(_total - MERE_SUM * available).fill_nan(None) > 0).fill_null(False)
    findings = find(
        linked,
        Check(
            "conflicting_points",
            is_unlinked & ~is_faulty("total"),
            say(
                "The total changes to {} g at {} mm, but the sieves of another total go on to {} mm. Check the totals.",
                _total,
                "top_mm",
                start_mm,
            ),
            "total_mass_g",
        ),
        Check(
            "mass_exceeds_total",
            is_too_much & ~is_unlinked,
            say("This stage is of {} g, but only {} g passed {} mm. Check the masses.", _total, available, start_mm),
            "total_mass_g",
            shown(_total),
        ),
    )
    passed = (1 - pl.col("on_finest") / _total).clip(0).fill_null(_NAN)
    return linked.with_columns(total=pl.when(~is_too_much).then(_total)).with_columns(
        start_pct=100 * passed.cum_prod().shift(1, fill_value=1).over("sample"),
        unlinked_mm=pl.when(is_unlinked).then("top_mm").otherwise(0.0).max().over("sample"),
    ), findings


def _check_cumulative(stacked: pl.DataFrame) -> pl.DataFrame:
    """A finding at the first sieve where the given cumulative mass departs from the sum of the single ones."""
    if not filled(stacked, ["cumulative_retained_g"]):
        return gather([])
    stated = usable("cumulative_retained_g")
    departs = (_percent((stated - _cumulative).abs(), _total) > 1).fill_null(False)
    message = "The cumulative mass is given as {}, but the single ones sum to {}, which is used."
    is_first = departs & (departs.cum_sum().over("sample") == 1)
    return find(
        stacked,
        Check("reported_differs", is_first, say(message, stated, _cumulative), "cumulative_retained_g", shown(stated)),
    )


def passing_from_masses(masses: pl.DataFrame, split_size: float | None) -> Checked:
    """P = P0 (1 − c / m), in percent: m is the stage's total, c the mass retained so far in it, and P0 the percent
    that passes the last sieve of the stage before, or 100.

    The total is as given, else a `row_total` that is more than the sum, else the sum with the pan. There are no
    points where none is known. A faulty single mass leaves every finer sieve faulty too.
    """
    masses, net_findings = _net_masses(masses.with_columns(map(shared, filled(masses, ["washed"]))))
    masses, total_findings = with_stage_totals(masses, split_size)
    stacked, repeats = _stacked(masses)
    stages, weighing_findings = _with_totals(_by_stage(stacked))
    stages, chain_findings = _chain_stages(stages)
    stacked = stacked.with_columns(stages.select("total", "start_pct", "start_mm", "unlinked_mm")[stacked["stage"]])
    passing = exact(pl.col("start_pct") * (1 - _cumulative / _total)).clip(0)
    points = stacked.filter(_size > PAN, _size < pl.col("start_mm"), _total.is_not_null()).select(
        "sample", "origin", "size_mm", passing_pct=pl.when(_size > pl.col("unlinked_mm")).then(passing).otherwise(_NAN)
    )
    findings = [net_findings, total_findings, repeats, weighing_findings, chain_findings, _check_cumulative(stacked)]
    return points, gather(findings)


def fines_from_washing(washings: pl.DataFrame) -> Checked:
    """Fines = 100 (dry mass before washing − after) / before, as the point at 0.075 mm."""
    before, after = pl.col("before"), pl.col("washed_mass_g")
    unsaid, moisture = pl.col("dry_or_moist_mass_g"), pl.col("moisture")
    may_be_moist = (unsaid.is_not_null() & (moisture > 0)).fill_null(False)
    dried = oven_dry(pl.col("air_dry_mass_g"), pl.col("hygroscopic_moisture_pct"))
    washings = washings.with_columns(before=pl.coalesce("total_mass_g", pl.when(~may_be_moist).then(unsaid), dried))
    gained = (_percent(after, before) > 101).fill_null(False)
    findings = find(
        washings,
        Check(
            "fines_unknown",
            before.is_null() & ~may_be_moist,
            pl.lit("The mass after washing needs the dry mass before it. Add total_mass_g."),
            "washed_mass_g",
        ),
        _moist_total(before.is_null() & may_be_moist),
        Check(
            "mass_exceeds_total",
            gained,
            say("The soil weighs {} g after washing, and {} g before. Check the masses.", after, before),
            "washed_mass_g",
        ),
    )
    points = washings.filter(before.is_not_null(), ~gained).select(
        "sample", "origin", size_mm=FINES_MM, passing_pct=exact(100 * (before - after) / before).clip(0)
    )
    return points, findings
