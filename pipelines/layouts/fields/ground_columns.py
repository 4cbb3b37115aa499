"""Finds the columns of `GROUND`, and positions under rarer headers, among those that nothing else reads."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import polars as pl

from ....schema import vocabulary
from ....schema.errors import map_option
from ....schema.fields import FRACTIONS, PLACE, RESULTS, USDA_FRACTIONS
from ....schema.units import FACTORS
from ....schema.vocabulary import pattern
from ..caching import cache_by_text
from ..headers.meanings import Match, key, unit_of, without_unit
from ..headers.sieve_names import plain
from ..layout import Column
from ..reading_kinds import NUMBER_FIELDS
from ..values.cells import read_text
from ..values.places import read_dates, shown_date_orders, written_chainages
from .draft import Draft, most
from .value_checks import has_one_value_for_each_sample

_KM = r"(?:\bin )?(?<![a-z])kms?\b"
# A bare chainage with decimals may be in km, unless it is too large for that.
_MOST_KM = 1000
_LEAST_GRID_COORDINATE = 1000
# No soil survey digs so deep.
_DEEPEST_PROFILE_M = 20


@cache
def _ranks(meaning: str) -> dict[str, int]:
    return {key(header): rank for rank, header in enumerate(vocabulary.table("ground_headers")[meaning])}


@cache_by_text
def _words_and_unit(name: str) -> tuple[str, str | None]:
    text = plain(name)
    if re.search(_KM, text):
        return key(re.sub(_KM, "", text)) or "km", "km"
    words, unit = without_unit(text)
    return (key(words), unit) if unit in (*FACTORS["m"], "°") else (key(text), None)


def _free(draft: Draft) -> Iterator[Column]:
    """The unmatched columns that have one value for each sample."""
    return (c for c in draft.unmatched() if draft.kind == "samples" or has_one_value_for_each_sample(draft, c))


def _named(draft: Draft, meaning: str) -> list[Column]:
    """The free columns under a header of this meaning, the likeliest first, each with its header's unit."""
    ranks, lowest = _ranks(meaning), {header.name: header.parts[-1] for header in draft.headers if header.parts}
    found = []
    for column in draft.unmatched():
        for text in (column.name, lowest.get(column.name, "")):
            words, unit = _words_and_unit(text)
            if rank := [ranks[spelling] for spelling in (key(text), words) if spelling in ranks]:
                found.append((rank[0], replace(column, unit=unit)))
                break
    free = {column.name for column in _free(draft)} if found else set()
    return [column for _, column in sorted(found, key=lambda pair: pair[0]) if column.name in free]


def _claim(draft: Draft, column: Column, field: str) -> None:
    unit = column.unit if field in NUMBER_FIELDS else None
    draft.matches[column.name] = Match(field, unit)
    draft.change(column, field=field, unit=unit, missing=draft.options.missing, remark="")


def _claim_first(draft: Draft, field: str, columns: list[Column]) -> None:
    if columns and not draft.of(field):
        _claim(draft, columns[0], field)


def _signed_numbers(draft: Draft, column: Column) -> pl.Series:
    return draft.numbers(column).fill_null(draft.cells(column).cast(pl.Float64, strict=False))


def _has_numbers(draft: Draft, column: Column) -> bool:
    return 2 * _signed_numbers(draft, column).count() > read_text(draft.cells(column), column).count()


def _depth_unit(draft: Draft) -> str | None:
    return next((column.unit for column in draft.of("depth_m")), None) or draft.options.depth_unit


@cache_by_text
def _layer_words(name: str, end: str) -> tuple[frozenset[str], bool, str | None]:
    """A header's other words, whether it names this `end` of a layer, and its unit."""
    text, unit = without_unit(plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)))
    words = re.findall(r"[^\W_]+", text)
    own = [word for word in words if re.fullmatch(pattern(end), word)]
    return frozenset(word for word in words if word not in own and not unit_of(word)), bool(own), unit


def _claim_base(draft: Draft, top: Column) -> None:
    """Claims the column of the layer's base. A header that mirrors the top's, as `Layer lower limit`, comes first."""
    of_top, bases = _layer_words(top.name, "layer_top")[0], _named(draft, "base_depth_m")
    for column in draft.unmatched():
        words, is_base, unit = _layer_words(column.name, "layer_base")
        if is_base and words == of_top:
            bases.insert(0, replace(column, unit=unit))
        elif is_base and all(re.fullmatch(pattern("layer_filler"), word) for word in words):
            bases.append(replace(column, unit=unit))
    free = {column.name for column in _free(draft)} if bases else set()
    _claim_first(draft, "base_depth_m", [c for c in bases if c.name in free and _has_numbers(draft, c)])
    for base in (base for base in draft.of("base_depth_m") if not base.unit and base.name not in draft.exact):
        draft.change(base, unit=top.unit)


def _is_written_as_chainage(draft: Draft, column: Column) -> bool:
    return most(written_chainages(draft.texts(column).head(100)).is_not_null())


def _claim_chainage(draft: Draft) -> None:
    named = _named(draft, "chainage_m")
    written = [c for c in (*named, *_named(draft, "station")) if _is_written_as_chainage(draft, c)]
    # A bare `CH` or `PK` over plain numbers may be anything.
    plain_numbers = [c for c in named if (c.unit or len(key(c.name)) > len("chn")) and _has_numbers(draft, c)]
    _claim_first(draft, "chainage_m", written or plain_numbers)
    for column in (c for c in draft.of("chainage_m") if not c.unit and c.name not in draft.exact):
        numbers = draft.numbers(column).drop_nulls()
        if _depth_unit(draft) == "ft":
            draft.change(column, unit="ft")
        elif column.name not in draft.mapped and (numbers % 1 != 0).any() and (numbers < _MOST_KM).all():
            advice = f"Give {map_option(column.name, 'chainage_m:km')}, or :m"
            draft.change(column, field=None, missing=(), remark=advice)
            draft.assume(f"{column.name!r} may be in km or in metres, and is not read as the chainage. {advice}.")
        elif numbers.len():
            in_km = map_option(column.name, "chainage_m:km")
            draft.assume(f"{column.name!r} has no unit, and is read as metres. {in_km} sets km.")


def _holds_dates(draft: Draft, column: Column) -> bool:
    return most(
        read_dates(read_text(draft.texts(column), column).drop_nulls(), Column("", unit="dmy")).values.is_not_null()
    )


def _claim_date(draft: Draft) -> None:
    """Claims the column of sampling dates. Its own dates give the order of day and month, or else the option does."""
    _claim_first(draft, "sampled_on", [c for c in _named(draft, "sampled_on") if _holds_dates(draft, c)])
    for column in (column for column in draft.of("sampled_on") if not column.unit):
        shown = shown_date_orders(read_text(draft.head[column.name], column))
        draft.change(column, unit=shown.pop() if len(shown) == 1 else draft.options.date_order)


def _claim_position(draft: Draft) -> None:
    for pair, least in ((("latitude", "longitude"), 0), (("easting_m", "northing_m"), _LEAST_GRID_COORDINATE)):
        columns = [[c for c in _named(draft, name) if most(_signed_numbers(draft, c).abs() >= least)] for name in pair]
        if all(columns) and not draft.of(*pair):
            for name, found in zip(pair, columns, strict=True):
                _claim_first(draft, name, found)


def _check_depth_of_textures(draft: Draft, top: Column) -> None:
    """Adds a note if a soil survey's depths have no unit, and are too large to be metres."""
    tests = {column.field for column in draft.of(*RESULTS) if column.field in NUMBER_FIELDS}
    is_survey = tests and tests <= {*FRACTIONS, *USDA_FRACTIONS} - {"fines_pct"} and not draft.sieve_columns
    if is_survey and not top.unit and top.name not in draft.exact:
        deepest = draft.cells(top).str.extract(r"^(\d+)[\d.,\s–-]*$").cast(float).max()
        if isinstance(deepest, float) and deepest >= _DEEPEST_PROFILE_M:
            found = f"Read as metres, {top.name!r} puts textures {deepest:g} m deep."
            draft.assume(f"{found} If it is in cm, give --depth-unit cm.", "depth_doubtful")


def claim_ground_columns(draft: Draft) -> None:
    for top in draft.of("depth_m"):
        _claim_base(draft, top)
        _check_depth_of_textures(draft, top)
    _claim_chainage(draft)
    _claim_date(draft)
    _claim_position(draft)
    _claim_first(draft, "road_side", _named(draft, "road_side") if draft.of("chainage_m") else [])
    if not draft.of("location_id"):
        _claim_first(draft, "site_id", [c for c in _named(draft, "site_id") if not draft.texts(c).is_empty()])
    has_sites = not draft.of("depth_m", *RESULTS) or (draft.of(*PLACE) and not draft.of("sample_id", *RESULTS))
    levels = _named(draft, "ground_level_m") + (_named(draft, "level_of_a_site") if has_sites else [])
    _claim_first(draft, "ground_level_m", [column for column in levels if _has_numbers(draft, column)])
    for column in draft.of("ground_level_m"):
        if not column.unit and column.name not in draft.exact and _depth_unit(draft) == "ft":
            draft.change(column, unit="ft")


def claim_geology(draft: Draft) -> None:
    """Claims the geology column of a table that may be a log, before it can be taken as a description."""
    _claim_first(draft, "stratum_geology", _named(draft, "stratum_geology"))
