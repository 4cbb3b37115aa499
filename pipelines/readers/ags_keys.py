"""Works out which sample each row of an AGS file is about."""

from collections.abc import Container

import polars as pl

from ...schema.units import FACTORS
from ..layouts.layout import ROW
from .ags_groups import Group, Rows, trimmed

# Specimens that lie further apart than this are different samples. The standard sets no such limit.
MOST_SPECIMEN_GAP_M = 0.5
KEY_HEADINGS = ("LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID")
LOCATION = ("LOCA_ID", "HOLE_ID")


def _as_text(number: pl.Expr) -> pl.Expr:
    return number.cast(pl.String).str.strip_suffix(".0")


def _metres(rows: Rows, heading: str, text: pl.Expr) -> pl.Expr:
    factor = rows.by_group(lambda group: float(FACTORS["m"].get(group.unit(heading) or "", 1)), pl.Float64)
    return (text.cast(pl.Float64, strict=False) * factor).round(6)


def _with_keys_completed(rows: Rows, tests: Container[Group]) -> pl.DataFrame:
    """Gives each row that names its sample by SAMP_ID alone the rest of the key, if SAMP has that id just once."""

    def has_all_headings(group: Group) -> bool:
        return (group.name == "SAMP" or group in tests) and set(KEY_HEADINGS) <= set(group.headings)

    is_whole = pl.col("cells").list.len() >= rows.by_group(lambda group: len(group.headings), pl.Int64)
    lacks_place = (pl.col("LOCA_ID") == "") | (pl.col("SAMP_TOP") == "")
    is_incomplete = rows.by_group(has_all_headings, pl.Boolean) & is_whole & lacks_place
    if not any(map(has_all_headings, rows.groups)) or not rows.frame.select(is_incomplete.any()).item():
        return rows.frame
    name = trimmed(pl.col("SAMP_ID")).alias("name")
    listed = rows.of(group for group in rows.groups if group.name == "SAMP").frame.select(name, *KEY_HEADINGS[:-1])
    keys = rows.frame.select(name).join(listed.unique("name", keep="none"), "name", "left", maintain_order="left")
    return rows.frame.with_columns(
        pl.when(is_incomplete, pl.col(key.name) == "").then(key.fill_null("")).otherwise(key.name).alias(key.name)
        for key in keys.drop("name")
    )


def with_sample_keys(rows: Rows, tests: Container[Group]) -> Rows:
    """Adds a column for each of `KEY_HEADINGS`, and `location_id`, `top_m` and `key`.

    `key` has the parts of the sample key, joined by colons. Depths are compared as numbers, so 1.50 is 1.5.
    """
    cells = {heading: rows.cell(heading) for heading in KEY_HEADINGS} | {"LOCA_ID": rows.cell(*LOCATION)}
    frame = _with_keys_completed(Rows(rows.groups, rows.frame.with_columns(**cells)), tests)
    location, top, *others = pl.col("location_id"), pl.col("top"), *(trimmed(pl.col(name)) for name in KEY_HEADINGS[2:])
    frame = frame.with_columns(location_id=trimmed(pl.col("LOCA_ID")), top=trimmed(pl.col("SAMP_TOP")))
    parts = [location, pl.coalesce(_as_text(top.cast(pl.Float64, strict=False)), top), *others]
    key = pl.concat_str([part.fill_null("") for part in parts], separator=":").str.strip_chars_end(":")
    return Rows(rows.groups, frame.with_columns(top_m=_metres(rows, "SAMP_TOP", top), key=key))


def _distant_specimens(tests: Rows) -> dict[int, float]:
    """The depth of each row whose specimen is a sample of its own. The shallowest specimens of a sample are not."""
    if not any("SPEC_DPTH" in group.headings for group in tests.groups):
        return {}
    stated, depth = _metres(tests, "SPEC_DPTH", tests.text("SPEC_DPTH")), pl.col("depth")
    # A depth above the sample's own top is no depth: some files give 0, or the distance from that top.
    specimens = tests.select(key=pl.col("key"), top_m=pl.col("top_m"), depth=stated).with_columns(
        pl.when(depth >= pl.col("top_m") - MOST_SPECIMEN_GAP_M).then(depth)
    )
    is_spread = (depth.max() - depth.min()).over("key").round(6) > MOST_SPECIMEN_GAP_M
    left = specimens.filter(is_spread)
    if left.height:
        left = left.with_columns(depth.fill_null(pl.col("top_m"))).drop_nulls("depth")
    clusters = []
    while left.height:
        left = left.with_columns(shallowest=depth.min().over("key"))
        is_near = (depth - pl.col("shallowest")).round(6) <= MOST_SPECIMEN_GAP_M
        clusters.append(left.filter(is_near).select(ROW, "shallowest"))
        left = left.filter(~is_near)
    return {row: shallowest for cluster in clusters[1:] for row, shallowest in cluster.rows()}


def with_sample_ids(rows: Rows, tests: list[Group]) -> Rows:
    """Adds `own_depth_m`, for a specimen that is a sample of its own, and `sample_id`: the key, with that depth."""
    depths, own = _distant_specimens(rows.of(tests)), pl.col("own_depth_m")
    if not depths:
        return Rows(rows.groups, rows.frame.with_columns(own_depth_m=pl.lit(None, pl.Float64), sample_id="key"))
    frame = rows.frame.with_columns(
        own_depth_m=pl.col(ROW).replace_strict(depths, default=None, return_dtype=pl.Float64)
    )
    place = pl.format("@{}:{}", "location_id", _as_text(own)).fill_null("")
    return Rows(rows.groups, frame.with_columns(sample_id=pl.col("key") + place))
