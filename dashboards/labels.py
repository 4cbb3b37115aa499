"""Formats result columns and their values for people to read."""

import re
from typing import Any

import polars as pl

from ..schema import systems
from ..schema.precision import PRECISION
from ..schema.results import SAMPLES, SYSTEMS
from ..schema.units import FACTORS

# SVG cannot hold these, so a replacement mark stands in their place.
CONTROL = "[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]"

# These follow a final class that is not the computed one, and a computed class that is not yet final.
DECIDED, OPEN = "†", "‡"
MARKS = (
    f"{DECIDED} A reviewer's class, in place of the computed one. {OPEN} Not final: it awaits a decision or a retest."
)
LENGTHS = ("depth_m", "base_depth_m", "ground_level_m")
_MOST_CANDIDATES = 4

_INITIALS = SYSTEMS | {"iso": "ISO", "bpr": "BPR", "ucs": "UCS", "bs5930": "BS 5930"}
_LABELS = {
    "sample_id": "Sample",
    "location_id": "Location",
    "crs": "Grid",
    "road_side": "Side",
    "p2_pct": "Passing 2 mm",
    "p425_pct": "Passing 0.425 mm",
    "liquid_limit_fitted": "LL from trials",
    "plastic_limit_mean": "PL from trials",
    "liquid_limit_oven_dried": "LL, oven-dried",
    "is_non_plastic": "Non-plastic",
}


def printable(text: str) -> str:
    return re.sub(CONTROL, "�", text)


def label(column: str) -> str:
    """A column's heading: "D10 (mm)" for `d10_mm`, and "USCS name" for `uscs_name`."""
    words = " ".join(_INITIALS.get(word, word) for word in re.sub(r"^is_|_(pct|mm|m|kpa)$", "", column).split("_"))
    unit = SAMPLES[column].unit if column in SAMPLES else ""
    return _LABELS.get(column, words[0].upper() + words[1:]) + (f" ({unit})" if unit else "")


def shown(column: str, value: Any) -> str:
    """A value as text. A number has a laboratory's precision, and null is blank."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if column in PRECISION:
        return PRECISION[column].text(value)
    if isinstance(value, float):
        return f"{value:.10g}"
    return ", ".join(value) if isinstance(value, list) else str(value)


def chainage_text(unit: str = "m") -> pl.Expr:
    """The chainage as text: `12+500` in metres, or the station `12+50` in feet."""
    digits, length = (2 if unit == "ft" else 3), (pl.col("chainage_m") / FACTORS["m"][unit]).round(1)
    rest = (length.abs() % 10**digits).round(1).cast(pl.String).str.zfill(digits + 2).str.strip_suffix(".0")
    sign = pl.when(length < 0).then(pl.lit("-")).otherwise(pl.lit(""))
    return pl.format("{}{}+{}", sign, (length.abs() // 10**digits).cast(pl.Int64), rest)


def _name(unit: str) -> pl.Expr:
    """The sample's id, or its place if the id was made from a file's name, as `road.csv:12` is."""
    has_made_id = pl.col("sample_id").str.starts_with(pl.col("source_file") + ":").fill_null(False)
    depth = (pl.col("depth_m") / FACTORS["m"][unit]).round(2).cast(pl.String).str.strip_suffix(".0") + f" {unit}"
    on_road = pl.when(pl.col("chainage_m").is_not_null()).then(
        pl.concat_str(chainage_text(unit), "road_side", separator=" ", ignore_nulls=True)
    )
    where = pl.coalesce(on_road, "location_id")
    place = pl.concat_str(where, depth, separator=", ", ignore_nulls=True)
    return pl.when(has_made_id, where.is_not_null()).then(place).otherwise("sample_id")


def _class(system: systems.System, columns: list[str]) -> pl.Expr:
    """The class as pages show it, with its review mark.

    With no class, a coarse soil shows its candidates, and any other soil the symbol of its fines in brackets.
    """

    def text(name: str) -> pl.Expr:
        return pl.col(name).cast(pl.String) if name in columns else pl.lit(None, pl.String)

    final, computed, known = text(f"{system.name}_final"), text(system.class_column), pl.lit(None, pl.String)
    if f"{system.name}_candidates" in columns:
        candidates = pl.col(f"{system.name}_candidates").list
        few = pl.when(candidates.len() <= _MOST_CANDIDATES).then(candidates.join(" or "))
        is_coarse = pl.coalesce("fines_pct", "fines_max_pct") < 50
        known = pl.when(is_coarse).then(few).otherwise("(" + text(f"{system.name}_fines_symbol") + ")")
    own = pl.coalesce(text(system.symbol_column), computed, known)
    return (
        pl.when(final.is_not_null(), final.str.to_uppercase().ne_missing(computed.str.to_uppercase()))
        .then(final + f" {DECIDED}")
        .when(final.is_null(), pl.coalesce(computed, text(f"recorded_{system.name}")).is_not_null())
        .then(pl.concat_str(own, pl.lit(OPEN), separator=" ", ignore_nulls=True))
        .otherwise(own)
    )


def as_on_pages(samples: pl.DataFrame, unit: str = "m") -> pl.DataFrame:
    """Adds `shown_name`, `shown_chainage` and each system's `_shown` class, and converts `LENGTHS` to `unit`."""
    return samples.with_columns(
        *(_class(system, samples.columns).alias(f"{name}_shown") for name, system in systems.ALL.items()),
        pl.col(LENGTHS) / FACTORS["m"][unit],
        shown_name=_name(unit),
        shown_chainage=chainage_text(unit),
    )
