"""Which dry mass each sieve's share is of. A sieving has a stage for each such mass."""

import polars as pl

from ..schema.fields import STAGE_MASSES
from .checks import Check, Checked, find, gather, say
from .constants import oven_dry, shared
from .frames import filled

PAN = 0.0
# An air-dry mass that is further than this under the total is a sub-sample's.
_SAME_MASS = 0.9
_NAN = float("nan")

_size, _whole, _part = pl.col("size_mm"), pl.col("whole"), pl.col("part")


def _carried(value: pl.Expr) -> pl.Expr:
    return value.forward_fill().over("sample")


def _with_air_dry_masses(masses: pl.DataFrame) -> Checked:
    """An air-dry mass stands for the total where none is given, and for a sub-sample where it is much less."""
    air_dry, moisture, dried = pl.col("air_dry_mass_g"), pl.col("hygroscopic_moisture_pct"), pl.col("dried")
    is_whole, is_part = pl.col("is_whole"), pl.col("is_part")
    marked = (
        masses.with_columns(weighing=_carried(air_dry), is_whole=_carried(_whole).is_null())
        .with_columns(dried=oven_dry(air_dry, moisture.first(ignore_nulls=True).over("sample", "weighing")))
        .with_columns(is_part=_part.is_null() & (pl.coalesce(dried, air_dry) < _SAME_MASS * _carried(_whole)))
    )
    lacks_moisture = air_dry.is_not_null() & dried.is_null() & (is_whole | is_part)
    message = say(
        "The air-dry mass of {} g needs its moisture: map that to hygroscopic_moisture_pct. To use the mass as it is, "
        "map it to total_mass_g.",
        air_dry,
    )
    is_first = pl.struct("sample", air_dry).is_first_distinct()
    findings = find(marked, Check("incomplete_reading", lacks_moisture & is_first, message, "air_dry_mass_g"))
    dry = pl.when(air_dry.is_not_null()).then(dried.fill_null(_NAN))
    return marked.with_columns(
        whole=pl.when(is_whole).then(dry).otherwise(_whole), part=pl.when(is_part).then(dry).otherwise(_part)
    ), findings


def _with_subsamples_placed(masses: pl.DataFrame, split_size: float | None) -> Checked:
    """A sub-sample's mass that stands beside the total from the first row on needs the sieve that it passed."""
    is_first, split = pl.col("sample").is_first_distinct(), pl.col("split")
    marked = masses.with_columns(
        is_unplaced=(_part.first().is_not_null() & _whole.first().is_not_null()).over("sample"),
        split=shared("split_size_mm").fill_null(pl.lit(split_size, pl.Float64)),
    )
    is_unplaced = pl.col("is_unplaced")
    findings = find(
        marked,
        Check(
            "split_size_unknown",
            is_unplaced & is_first & split.is_null(),
            say(
                "Nothing says which sieve the sub-sample of {} g passed. Give split_size_mm or --split-size MM. "
                "If all the sieves are of the sub-sample, map it to total_mass_g.",
                _part,
            ),
            "subsample_mass_g",
        ),
        Check(
            "reading_assumed",
            is_unplaced & is_first & shared("split_size_mm").is_null() & split.is_not_null(),
            say("By --split-size, the sub-sample of {} g passed {} mm.", _part, split),
            "subsample_mass_g",
        ),
    )
    # 4.76 mm is 4.75 mm.
    is_split_sieve = (_size / split - 1).abs() < 0.02
    is_finer = pl.when(is_split_sieve).then(~pl.struct("sample", _size).is_first_distinct()).otherwise(_size < split)
    placed = pl.when(split.fill_nan(None).is_null()).then(_NAN).when(is_finer).then(_carried(_part)).otherwise(_whole)
    return marked.with_columns(part=pl.when(is_unplaced).then(placed).otherwise(_part)), findings


def _follows_a_pan() -> pl.Expr:
    """The first sieve under a pan that stands in the middle of a stack. A later stage starts there."""
    last_size, last_sieve = (_carried(size).shift(1) for size in (_size, pl.when(_size > PAN).then(_size)))
    is_later = ~pl.col("sample").is_first_distinct()
    return (is_later & (last_size == PAN) & (_size > PAN) & (_size <= last_sieve)).fill_null(False)


def _without_unweighed_stages(masses: pl.DataFrame) -> Checked:
    """A stage that starts under a pan needs a mass of its own. Its total is NaN until one is given."""
    total = pl.col("total")
    is_unweighed = pl.col("is_unweighed")
    total_above = pl.when(_size > PAN).then(total.fill_null(0)).forward_fill().shift(1)
    masses = masses.with_columns(is_unweighed=pl.col("follows_pan") & (total.fill_null(0) == total_above))
    message = (
        "The sieves from {} mm stand under a pan, so they are a later stage. Give the dry mass that went onto them "
        "as subsample_mass_g, on this row."
    )
    findings = find(masses, Check("fines_unknown", is_unweighed, say(message, _size), "retained_g", size=_size))
    is_withheld = is_unweighed.cum_max().over(pl.struct("sample", total).rle_id())
    return masses.with_columns(total=pl.when(is_withheld).then(_NAN).otherwise(total)), findings


def with_stage_totals(masses: pl.DataFrame, split_size: float | None) -> Checked:
    """Adds `total`, in grams: null where none is given, and NaN where it cannot be used.

    The rows are in the order of their sheet. A mass holds from the row where it is written until another is.
    """
    findings = []
    masses = masses.with_columns(whole=pl.coalesce(STAGE_MASSES[:2]), part="subsample_mass_g")
    has_inner_pan = masses.select(((_size == PAN) & ~pl.col("sample").is_last_distinct()).any()).item()
    masses = masses.with_columns(follows_pan=_follows_a_pan() if has_inner_pan else False)
    if filled(masses, ["air_dry_mass_g"]):
        masses, found = _with_air_dry_masses(masses)
        findings.append(found)
    if masses["whole"].has_nulls():
        stack = ("sample", pl.col("follows_pan").cum_sum()) if has_inner_pan else "sample"
        masses = masses.with_columns(_carried(_whole)).with_columns(_whole.backward_fill().over(stack))
    total = _whole
    if filled(masses, ["part"]):
        masses, found = _with_subsamples_placed(masses, split_size)
        findings.append(found)
        new_part, new_whole = (pl.when(mass.ne_missing(mass.shift(1))).then(mass) for mass in (_part, _whole))
        total = _carried(pl.coalesce(new_part, new_whole))
    # A pan belongs to the sieves above it, even where the next stage's mass is written beside it.
    is_under_sieves = (_size == PAN) & (pl.col("sample") == pl.col("sample").shift(1))
    of_stage = pl.when(is_under_sieves).then(pl.col("total").shift(1)).otherwise("total")
    masses = masses.with_columns(total=total).with_columns(total=of_stage)
    if has_inner_pan:
        masses, found = _without_unweighed_stages(masses)
        findings.append(found)
    return masses, gather(findings)
