"""Infers the fields of ambiguous headers from the columns beside them: `Time`, `Tare`, `Sample mass`, `Moisture`."""

import re

from ....schema.errors import Choice, map_option
from ....schema.fields import CONSTANTS, DIAL, GRADING_FIELDS, ROW_FIELDS, STAGE_MASSES, WITH_TARE
from ....schema.units import FACTORS
from ....schema.vocabulary import pattern
from ....transforms.clock import TIME_PATTERN
from ..assignments import IGNORE
from ..headers.meanings import Match, match_header, match_text
from ..headers.sieve_names import plain
from ..layout import Column
from .draft import Draft, most

# In a summary, these could be of any test: `Temperature`, `Start time`, `Dry mass`.
_OF_ANY_TEST = {"temperature_c", "start_time", "dry_mass_g", *STAGE_MASSES} - {"dry_or_moist_mass_g"}
_WASHED_MASSES = ("washed_mass_g", "washed_and_tare_g")
_SIEVED_MASSES = ("retained_g", "cumulative_retained_g", "sieve_and_soil_g", *_WASHED_MASSES)
# How far a cone may fall in a liquid limit test, in mm.
_CONE_FALLS = (4, 40)
_ONE_POINT_FACTORS = (0.85, 1.2)
# A header of this length or less, such as `Cd` or `Ct`, is an abbreviation that may mean other things.
_LONGEST_ABBREVIATION = 6


def header_mentions(column: Column, *topics: str) -> bool:
    return bool(re.search(pattern(*topics), plain(column.name).replace("_", " ")))


def matched_by_header(draft: Draft, *fields: str) -> list[Column]:
    """The columns whose field comes from an ordinary header, and not from the user or the field's own name."""
    return [column for column in draft.of(*fields) if column.name not in draft.certain]


def _rename(draft: Draft, column: Column, field: str) -> None:
    if column.field is None:
        draft.claim(column.name, Match(field))
    draft.change(column, field=field, remark="")


def _name_times(draft: Draft) -> None:
    """Reads a `Time` that holds 09:02 as a clock's, and an `Elapsed time` that holds 0:02:00 as a stopwatch's."""
    for header in draft.headers:
        column, found = draft.columns[header.name], match_header(header)
        is_time = column.field in (None, "elapsed_min") and any(match.field == "elapsed_min" for match in found)
        if is_time and most(draft.texts(column).str.contains(TIME_PATTERN)):
            is_elapsed = column.name in draft.mapped or not any(match.is_weak for match in found)
            if column.field or column.name not in draft.mapped:
                _rename(draft, column, "stopwatch_time" if is_elapsed else "clock_time")
                draft.change(column, unit=None)
    dates = [column for column in draft.unmatched() if re.fullmatch(pattern("date"), plain(column.name))]
    if dates and draft.of("clock_time") and not draft.of("reading_date"):
        _rename(draft, dates[0], "reading_date")


def _name_sedimentation(draft: Draft) -> None:
    """Corrects the fields of a hydrometer or pipette table: its times, its depth and its unrelated masses."""
    _name_times(draft)
    if draft.of("residue_g", "pipette_volume_cm3"):
        for column in matched_by_header(draft, "depth_m"):
            if column.unit in ("cm", "mm") and not draft.of("effective_depth_cm"):
                _rename(draft, column, "effective_depth_cm")
    elif not draft.of(*GRADING_FIELDS):
        # Beside a hydrometer, these are a moisture tin's masses, and sizes that the sheet has worked out.
        for column in draft.of("tare_g", "dry_g", "size_mm"):
            draft.release(column)


def _name_weighed_sieves(draft: Draft) -> None:
    """Beside a column of sizes, reads a tare as the empty sieve and a dry mass as the sieve with its soil."""
    if draft.of("sieve_and_soil_g") or (draft.of("dry_g") and not draft.of("wet_g", *GRADING_FIELDS)):
        for name, field in (("tare_g", "sieve_mass_g"), ("dry_g", "sieve_and_soil_g")):
            for column in [] if draft.of(field) else draft.of(name):
                _rename(draft, column, field)


def _name_weighed_sieve_columns(draft: Draft) -> None:
    """Finds columns such as `Sieve + soil No. 4 (g)`, and then reads `Sieve No. 4 (g)` as the empty sieve."""
    with_soil = pattern("sieve_and_soil")
    for column in draft.unmatched():
        text = plain(column.name)
        found = match_text(re.sub(with_soil, " ", text)) if re.search(with_soil, text) else ()
        if found and found[0].size_mm is not None:
            _rename(draft, column, "sieve_and_soil_g")
            draft.change(column, size_mm=found[0].size_mm, unit=found[0].unit)
            draft.sieve_columns.append(column.name)
    sizes = {column.size_mm for column in draft.of("sieve_and_soil_g")} - {None}
    for column in matched_by_header(draft, "retained_g"):
        if column.size_mm in sizes and not header_mentions(column, "retained"):
            _rename(draft, column, "sieve_mass_g")


def claim_dry_mass(draft: Draft) -> None:
    """Reads a `Dry mass` as the total of a sieving, in a table that has sieve masses and no hydrometer."""
    if not draft.of(*_SIEVED_MASSES) or draft.of("total_mass_g", "total_and_tare_g", "dry_or_moist_mass_g", "reading"):
        return
    if not any(header_mentions(column, "washing", "before") for column in draft.columns.values() if not column.field):
        for column in draft.of("dry_mass_g"):
            _rename(draft, column, "total_mass_g")
            draft.assume(f"{column.name!r} is taken as the dry mass before sieving.")


def _name_wash_tare(draft: Draft) -> None:
    """Reads a lone tare as that of the total or washed mass, or asks if those do not say that they include it."""
    tares = draft.of("wash_tare_g") or ([] if draft.of("wet_g", "dry_g") else draft.of("tare_g"))
    if len(tares) != 1:
        return
    if draft.of(*WITH_TARE):
        _rename(draft, tares[0], "wash_tare_g")
        return
    masses = [column for column in draft.of(*WITH_TARE.values()) if column.name not in draft.exact]
    is_washed_or_wide = draft.of("washed_mass_g") or (draft.sieve_columns and draft.of("retained_g"))
    if masses and is_washed_or_wide and all(most(draft.numbers(c) >= draft.numbers(tares[0])) for c in masses):
        gross = {c.name: field for field, net in WITH_TARE.items() for c in masses if c.field == net}
        draft.ask(
            tares[0].name,
            f"nothing says whether {tares[0].name!r} is part of {' and '.join(map(repr, gross))}.",
            Choice(gross, "if it is"),
            Choice({tares[0].name: IGNORE}, "if the soil was weighed alone"),
        )


def _name_moisture(draft: Draft) -> None:
    """Reads a moisture as that of the air-dry mass beside it, or marks a total that is not called dry as doubtful."""
    moistures = [column for column in draft.of("water_content_pct") if not header_mentions(column, "natural_water")]
    if draft.of("air_dry_mass_g") and not draft.of("hygroscopic_moisture_pct"):
        for column in (column for column in moistures if column in matched_by_header(draft, "water_content_pct")):
            _rename(draft, column, "hygroscopic_moisture_pct")
            draft.assume(f"{column.name!r} is taken as the moisture of the air-dry mass, not the natural one.")
    elif moistures or draft.of("hygroscopic_moisture_pct"):
        for column in matched_by_header(draft, "total_mass_g"):
            if not header_mentions(column, "dry"):
                _rename(draft, column, "dry_or_moist_mass_g")


def _name_factor(draft: Draft) -> None:
    """Reads a `Factor` near 1 beside cup or cone trials as the one-point factor."""
    if draft.of("blows", "penetration_mm", *DIAL) and not draft.of("one_point_factor"):
        for column in draft.unmatched():
            if header_mentions(column, "factor") and most(draft.numbers(column).is_between(*_ONE_POINT_FACTORS)):
                _rename(draft, column, "one_point_factor")
                draft.assume(f"{column.name!r} is taken as the one-point factor, which multiplies the water content.")
                return


def _check_dial(draft: Draft) -> None:
    """Releases dial readings, as of a swell test, unless they give several trials with the falls of a cone."""
    if not (dials := matched_by_header(draft, *DIAL)):
        return
    dial = [draft.numbers(c) * FACTORS["mm"][c.unit or "mm"] for field in DIAL for c in draft.of(field)[:1]]
    has_trials = draft.of("one_point_factor") or draft.sample_numbers().is_duplicated().any()
    if len(dial) < len(DIAL) or not has_trials or not most((dial[1] - dial[0]).is_between(*_CONE_FALLS)):
        for column in dials:
            draft.release(column, f"If it is the dial of a cone, give {map_option(column.name, column.field or '')}")


def name_by_neighbours(draft: Draft) -> None:
    """Corrects the fields that depend on the other columns. It runs before the kind of the table is chosen."""
    if (
        draft.of("residue_g")
        and not draft.of("pipette_volume_cm3")
        and not draft.sample_numbers().is_duplicated().any()
    ):
        # With one row for each sample, a `Residue` could be of any test.
        for column in matched_by_header(draft, "residue_g"):
            draft.release(column)
    is_sedimentation = bool(draft.of("reading", "residue_g", "pipette_volume_cm3"))
    if is_sedimentation and not draft.sieve_columns:
        _name_sedimentation(draft)
    elif draft.sieve_columns:
        _name_weighed_sieve_columns(draft)
    elif draft.of("size_mm", "sieve"):
        _name_weighed_sieves(draft)
    claim_dry_mass(draft)
    _name_wash_tare(draft)
    if draft.of(*_SIEVED_MASSES) or (is_sedimentation and draft.of("air_dry_mass_g")):
        _name_moisture(draft)
    for column in matched_by_header(draft, "composite_correction"):
        _rename(draft, column, "correction_of_either_sign")
    _name_factor(draft)
    _check_dial(draft)


def _is_plainly_a_constant(draft: Draft, column: Column) -> bool:
    """Whether a header surely names a constant of a test. Short ones, such as `Cd`, mean other things in a summary."""
    is_named = column.name in draft.certain
    return is_named or (column.field not in _OF_ANY_TEST and len(column.name) > _LONGEST_ABBREVIATION)


def is_for_a_test(draft: Draft, column: Column) -> bool:
    """Whether a constant in a table of samples is of a sieving in this table, or plainly of a test in another."""
    plain_ones = {c.field for c in draft.of(*ROW_FIELDS["samples"]) if _is_plainly_a_constant(draft, c)}
    if column.field in plain_ones:
        return True
    if column.field in CONSTANTS["curve"]:
        is_total = header_mentions(column, "total_dry") and column.unit != "kg"
        is_of_a_sieving = header_mentions(column, "washing", "sieving") or plain_ones & {*_WASHED_MASSES}
        if draft.sieve_columns or is_total or is_of_a_sieving:
            return True
    of_sedimentation = {*CONSTANTS["hydrometer"]} - {*CONSTANTS["curve"]}
    if column.field == "air_dry_mass_g" and "hygroscopic_moisture_pct" in plain_ones:
        return True
    return column.field in CONSTANTS["hydrometer"] and bool(plain_ones & of_sedimentation)
