"""Which sample each row of an AGS group is about."""

import polars as pl

from ...schema.units import FACTORS
from ..layouts.layout import ROW
from .ags_groups import Group

# Specimens that lie further apart than this are different samples. The standard sets no such limit.
MOST_SPECIMEN_GAP_M = 0.5
_KEY_HEADINGS = ("LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE")


def location(group: Group) -> pl.Expr:
    return group.text("LOCA_ID", "HOLE_ID")


def metres(group: Group, heading: str) -> pl.Expr:
    factor = FACTORS["m"].get(group.unit(heading) or "", 1)
    return (group.text(heading).cast(pl.Float64, strict=False) * factor).round(6)


def _as_text(number: pl.Expr) -> pl.Expr:
    return number.cast(pl.String).str.strip_suffix(".0")


def sample_key(group: Group) -> pl.Expr:
    """The parts of the sample key, joined by colons. Depths are compared as numbers, so 1.50 is 1.5."""
    top = group.text("SAMP_TOP")
    depth = pl.coalesce(_as_text(top.cast(pl.Float64, strict=False)), top)
    parts = [location(group), depth, *map(group.text, ("SAMP_REF", "SAMP_TYPE", "SAMP_ID"))]
    return pl.concat_str([part.fill_null("") for part in parts], separator=":").str.strip_chars_end(":")


def own_depth(group: Group) -> pl.Expr:
    """The depth in metres of a specimen that is a sample of its own. Null for any other."""
    if not group.own_depths:
        return pl.lit(None, pl.Float64)
    return pl.col(ROW).replace_strict(group.own_depths, default=None, return_dtype=pl.Float64)


def depth(group: Group) -> pl.Expr:
    return pl.coalesce(own_depth(group), metres(group, "SAMP_TOP"))


def sample_id(group: Group) -> pl.Expr:
    """The sample key, with the place added for a specimen that is a sample of its own."""
    if not group.own_depths:
        return sample_key(group)
    return sample_key(group) + pl.format("@{}:{}", location(group), _as_text(own_depth(group))).fill_null("")


def complete_keys(groups: list[Group]) -> None:
    """Gives each row that names its sample by SAMP_ID alone the rest of the key, if SAMP has that id just once."""
    listed: dict[str, list[dict[str, str]]] = {}
    for group in (group for group in groups if group.name == "SAMP" and "SAMP_ID" in group.headings):
        for row in (dict(zip(group.headings, cells, strict=False)) for cells in group.rows.values()):
            listed.setdefault(row.get("SAMP_ID", "").strip(), []).append(row)
    keys = {name: rows[0] for name, rows in listed.items() if name and len(rows) == 1}
    for group in (group for group in groups if keys and {"SAMP_ID", *_KEY_HEADINGS} <= set(group.headings)):
        places = {heading: group.headings.index(heading) for heading in ("SAMP_ID", *_KEY_HEADINGS)}
        for cells in (cells for cells in group.rows.values() if len(cells) >= len(group.headings)):
            if not (cells[places["LOCA_ID"]] and cells[places["SAMP_TOP"]]):
                whole = keys.get(cells[places["SAMP_ID"]].strip(), {})
                for heading in _KEY_HEADINGS:
                    cells[places[heading]] = cells[places[heading]] or whole.get(heading, "")


def _specimens(groups: list[Group]) -> pl.DataFrame:
    """A depth above its own sample is none: some files give 0, or the distance from the sample's top."""
    frames = []
    for number, group in enumerate(groups):
        top, given = metres(group, "SAMP_TOP"), metres(group, "SPEC_DPTH")
        stated = pl.when(given >= top - MOST_SPECIMEN_GAP_M).then(given)
        frames.append(
            group.select(group=pl.lit(number), row=pl.col(ROW), key=sample_key(group), top=top, stated=stated)
        )
    return pl.concat(frames)


def part_distant_specimens(groups: list[Group]) -> int:
    """Fills in `own_depths`, and returns how many samples it adds. The shallowest specimens keep the sample's id."""
    if not any("SPEC_DPTH" in group.headings for group in groups):
        return 0
    stated, own = pl.col("stated"), pl.col("depth")
    is_spread = (stated.max() - stated.min()).over("key").round(6) > MOST_SPECIMEN_GAP_M
    left = _specimens(groups).filter(is_spread).with_columns(depth=pl.coalesce(stated, "top")).drop_nulls("depth")
    added, is_first = 0, True
    while left.height:
        left = left.with_columns(shallowest=own.min().over("key"))
        is_near = (own - pl.col("shallowest")).round(6) <= MOST_SPECIMEN_GAP_M
        near, left = left.filter(is_near), left.filter(~is_near)
        if not is_first:
            added += near["key"].n_unique()
            for (number,), rows in near.group_by("group"):
                groups[number].own_depths |= dict(rows.select("row", "shallowest").rows())
        is_first = False
    return added
