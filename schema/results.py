"""The result tables: each column's SQL type, unit and meaning, in the order in which they are written."""

from typing import NamedTuple

from . import systems
from .fields import FIELDS


class Column(NamedTuple):
    type: str
    description: str
    unit: str = ""

    @property
    def meaning(self) -> str:
        return f"{self.description} ({self.unit})" if self.unit else self.description


def _text(description: str) -> Column:
    return Column("VARCHAR", description)


def _number(description: str, unit: str = "") -> Column:
    return Column("DOUBLE", description, unit)


def _flag(description: str) -> Column:
    return Column("BOOLEAN", description)


def _list(description: str) -> Column:
    return Column("VARCHAR[]", description)


def _as_read(names: str) -> dict[str, Column]:
    fields = [FIELDS[name] for name in names.split()]
    types = {"number": "DOUBLE", "date": "DATE"}
    return {f.name: Column(types.get(f.kind, "VARCHAR"), f.description, f.unit) for f in fields}


SYSTEMS = {name: system.title for name, system in systems.ALL.items()}
CLASS_COLUMNS = {name: system.class_column for name, system in systems.ALL.items()}
# The final class where no reviewer has decided, in SQL that DuckDB and polars both run.
UNDECIDED_FINALS = {
    f"{one.name}_final": f"CASE WHEN coalesce({one.name}_verdict, 'agrees') = 'agrees' THEN {one.class_column} END"
    if one in systems.WITH_RECORDS
    else one.class_column
    for one in systems.ALL.values()
}
VERDICTS = ("agrees", "partly", "borderline", "differs", "unverifiable", "unreadable")

_KEY = _as_read("project sample_id")

SAMPLES: dict[str, Column] = {
    **_KEY,
    **_as_read("location_id depth_m latitude longitude easting_m northing_m crs"),
    **_as_read("base_depth_m ground_level_m chainage_m road_side sampled_on"),
    "description": _text("The sample's description, or else the description of its logged stratum"),
    "status": _text("The severity of the worst finding: `error`, `warning`, or else `ok`"),
    **{
        f"{name}_final": _text(
            f"The {title} class to use: the reviewer's, or else the computed one. Null while a review is needed"
        )
        for name, title in SYSTEMS.items()
    },
    "is1498_symbol": _text("IS 1498 symbol, with its boundary classes"),
    "is1498_group": _text("One of the 18 basic groups of IS 1498"),
    "is1498_name": _text("The IS 1498 symbol in words"),
    "uscs_symbol": _text("USCS group symbol"),
    "uscs_name": _text("USCS group name"),
    "aashto_symbol": _text("AASHTO group with its index, as `A-7-6(13)`"),
    "aashto_group": _text("AASHTO group"),
    "aashto_group_index": Column("INTEGER", "AASHTO group index"),
    "aashto_group_index_capped": Column("INTEGER", "The older group index, from 0 to 20"),
    "aashto_rating": _text("Rating as subgrade"),
    "aashto_material": _text("The usual material of the AASHTO group"),
    "usda_texture": _text("USDA texture"),
    "bpr_texture": _text("US Bureau of Public Roads texture"),
    "is1498_fines_symbol": _text("IS 1498 symbol of the fines alone"),
    "is1498_subdivision": _text("`d` or `u`, for GM and SM in IS 1498 Table 5"),
    "uscs_fines_symbol": _text("USCS symbol of the fines alone"),
    "bs5930_symbol": _text("BS 5930 plasticity class"),
    "is1498_candidates": _list("The possible basic groups of an unclassified sample"),
    "uscs_candidates": _list("The possible USCS symbols of an unclassified sample"),
    "aashto_candidates": _list("The possible AASHTO groups of an unclassified sample"),
    "missing_tests": _list("Tests needed for a USCS symbol: `atterberg_limits`, `grading`, `grading_curve`"),
    "is1498_is_borderline": _flag("Changing one value by 1 would change the IS 1498 class"),
    "uscs_is_borderline": _flag("Changing one value by 1 would change the USCS class"),
    "aashto_is_borderline": _flag("Changing one value by 1 would change the AASHTO class"),
    **_as_read(" ".join(f"recorded_{system.name}" for system in systems.WITH_RECORDS)),
    **{f"{one.name}_verdict": _text(f"The verdict on the recorded {one.title} class") for one in systems.WITH_RECORDS},
    "oversize_pct": _number("Retained on a sieve of 75 mm or more, of the whole sample", "%"),
    "gravel_pct": _number("Gravel, 75 to 4.75 mm", "%"),
    "sand_pct": _number("Sand, 4.75 to 0.075 mm", "%"),
    "fines_pct": _number("Fines, under 0.075 mm", "%"),
    "silt_pct": _number("Silt, 0.075 to 0.002 mm", "%"),
    "clay_pct": _number("Clay, under 0.002 mm", "%"),
    "coarse_gravel_pct": _number("75 to 20 mm", "%"),
    "fine_gravel_pct": _number("20 to 4.75 mm", "%"),
    "coarse_sand_pct": _number("4.75 to 2 mm", "%"),
    "medium_sand_pct": _number("2 to 0.425 mm", "%"),
    "fine_sand_pct": _number("0.425 to 0.075 mm", "%"),
    "coarse_silt_pct": _number("0.075 to 0.0075 mm", "%"),
    "fine_silt_pct": _number("0.0075 to 0.002 mm", "%"),
    "iso_gravel_pct": _number("63 to 2 mm, of the whole sample", "%"),
    "iso_sand_pct": _number("2 to 0.063 mm, of the whole sample", "%"),
    "iso_fines_pct": _number("Under 0.063 mm, of the whole sample", "%"),
    **_as_read("usda_sand_pct usda_silt_pct usda_clay_pct"),
    "p2_pct": _number("Passing 2 mm", "%"),
    "p425_pct": _number("Passing 0.425 mm", "%"),
    "gravel_min_pct": _number("Minimum gravel, if only a range is known", "%"),
    "gravel_max_pct": _number("Maximum gravel, if only a range is known", "%"),
    "fines_min_pct": _number("Minimum fines, if only a range is known", "%"),
    "fines_max_pct": _number("Maximum fines, if only a range is known", "%"),
    **_as_read("d10_mm d30_mm d50_mm d60_mm cu cc"),
    "grading_shape": _text("`gap-graded`, `well-graded`, `uniform` or `poorly graded`"),
    **_as_read("liquid_limit plastic_limit plasticity_index"),
    "is_non_plastic": _flag("The soil is non-plastic"),
    "plasticity_class": _text("By PI: `non-plastic`, `low`, `medium`, `high`"),
    "liquid_limit_fitted": _number("Liquid limit from the trials, not rounded", "%"),
    "plastic_limit_mean": _number("Mean of the thread trials, not rounded", "%"),
    **_as_read("flow_index liquid_limit_oven_dried"),
    "is_organic": _flag("Flagged as organic, or the oven-dried LL is under three quarters of LL"),
    "is_peat": _flag("Flagged or described as peat"),
    "may_be_organic": _flag("There is a sign of organic matter, but no test for it"),
    **_as_read("water_content_pct specific_gravity"),
    "liquidity_index": _number("(w − PL) / PI"),
    "consistency_index": _number("(LL − w) / PI"),
    "consistency_state": _text("By liquidity index: `semi-solid or solid`, `plastic`, `liquid`"),
    "consistency_class": _text("By consistency index: `very soft` to `very stiff`"),
    "toughness_index": _number("PI / flow index"),
    "is_friable": _flag("The toughness index is under 1"),
    "activity": _number("PI / clay percent"),
    "activity_class": _text("`inactive`, `normal` or `active`"),
    **_as_read("ucs_undisturbed_kpa ucs_remoulded_kpa"),
    "sensitivity": _number("Undisturbed / remoulded strength"),
    "sensitivity_class": _text("`insensitive` to `quick`"),
    **_as_read("shrinkage_limit"),
    "shrinkage_ratio": _number("Dry mass / dry volume"),
    "degree_of_shrinkage_pct": _number("Volume lost / wet volume", "%"),
    "volumetric_shrinkage_pct": _number("Volume lost / dry volume", "%"),
    "shrinkage_index": _number("PL − SL", "%"),
    "shrinkage_range": _number("LL − SL", "%"),
    "shrinkage_quality": _text("By degree of shrinkage: `good` to `very poor`"),
    **_as_read("free_swell_pct"),
    "expansion_degree": _text("IS 1498 Table 8: `low`, `medium`, `high`, `very high`"),
    "expansion_severity": _text("IS 1498 Table 8: `non-critical`, `marginal`, `critical`, `severe`"),
    "may_be_black_cotton": _flag("An inorganic fine soil of high or very high expansion"),
    **_as_read("dry_strength dilatancy toughness particles_visible feel crumbling hand_plasticity shine acid_reaction"),
    "field_symbols": _list("The groups of IS 1498 Table 2 that fit the hand tests"),
    "field_soil_type": _text("`sand`, `silt` or `clay`, by the hand tests"),
    "source_file": _text("The file of the sample's first input row"),
    "source_sheet": _text("The sheet or group"),
    "source_row": Column("BIGINT", "The row number, or the column number if samples are in columns"),
}
# A system that is added as a folder needs no line above.
for _system in systems.WITH_CONDITIONS:
    SAMPLES |= {
        name: column
        for name, column in {
            **dict.fromkeys(_system.searched, _text(f"{_system.title} class")),
            f"{_system.name}_candidates": _list(f"The possible {_system.title} classes of an unclassified sample"),
            f"{_system.name}_is_borderline": _flag(f"Changing one value by 1 would change the {_system.title} class"),
        }.items()
        if name not in SAMPLES
    }

CURVES: dict[str, Column] = {
    **_KEY,
    "size_mm": _number("Particle size", "mm"),
    "passing_pct": _number("Passing, of the whole sample", "%"),
    "method": _text("`sieve`, `hydrometer`, `fractions`, or `reported` where the file does not say"),
    "is_used": _flag("False if an error excludes the point from the results"),
}

FINDINGS: dict[str, Column] = {
    **_KEY,
    "severity": _text("`note`, `warning` or `error`"),
    "code": _text("The kind of finding"),
    "message": _text("What was found, and what to do"),
    "source_file": _text("The file"),
    "source_sheet": _text("The sheet or group"),
    "source_row": Column("BIGINT", "The row, counted from 1 as a spreadsheet does"),
    "source_column": _text("The column's header"),
    "original_text": _text("What the cell held"),
}

AUDIT: dict[str, Column] = {
    **_KEY,
    "system": _text(", ".join(f"`{name}`" for name in SYSTEMS)),
    "recorded": _text("The class as written in the input. Null for a row that a reviewer added"),
    "computed": _text("The class that the tests give"),
    "verdict": _text(", ".join(f"`{verdict}`" for verdict in VERDICTS)),
    "cause": _text("The step at which the recorded and computed classes diverge"),
    "source_file": _text("The file that records the class"),
    "source_sheet": _text("The sheet or group"),
    "source_row": Column("BIGINT", "The row number"),
    "decision": _text("The reviewer's choice: `recorded`, `computed`, `retest` or a class"),
    "note": _text("The reviewer's note"),
    "accepted": _text("The accepted class. Null while a review is needed"),
    "reviewer": _text("Who decided"),
    "decided_at": Column("TIMESTAMP", "When the decision was saved, in UTC"),
}

SOURCES: dict[str, Column] = {
    "source_file": _text("The file's name, with enough of its folders to be unique"),
    "path": _text("Where it was read from"),
    "format": _text("What kind of file it is"),
    "hash": _text("SHA-256 of its content"),
    "rows_read": Column("BIGINT", "Rows of data"),
    "rows_used": Column("BIGINT", "Rows that belong to a sample"),
    "rows_set_aside": Column("BIGINT", "Rows that were skipped, each with a finding"),
    "plan": _text("How its sheets were read, as the TOML of a mapping file"),
    "title": _text("Title, from `[about]` in `soilbatch.toml`"),
    "licence": _text("Licence, from `[about]`"),
    "citation": _text("Citation, from `[about]`"),
}

SOURCE_ROWS: dict[str, Column] = {
    "source_file": _text("The file"),
    "source_sheet": _text("The sheet, group or table"),
    "source_row": Column("BIGINT", "The row number, or the column number if samples are in columns"),
    "project": _text("The project of the row's sample; null for a row set aside"),
    "sample_id": _text("The id of the row's sample; null for a row set aside"),
}

RUNS: dict[str, Column] = {
    "run": Column("INTEGER", "The run's number, from 1"),
    "time": Column("TIMESTAMP", "When it ended, in UTC"),
    "version": _text("The version of soilbatch"),
    "cause": _text("`files`, `options` or `upgrade`; several are joined by commas"),
    "detail": _text("The files and options that changed"),
    "rule_options": _text("The rule options that were not the default, as they are typed"),
    "samples_added": Column("BIGINT", "Number of samples added"),
    "samples_removed": Column("BIGINT", "Number of samples removed"),
    "samples_reclassified": Column("BIGINT", "Number of samples whose class changed"),
    "classes_changed": Column("BIGINT", "Number of rows in `changes`"),
}

CHANGES: dict[str, Column] = {
    "run": Column("INTEGER", "The run that changed the class"),
    **_KEY,
    "system": AUDIT["system"],
    "old_class": _text("The class before the run; null if it had none. For AASHTO, the group"),
    "new_class": _text("The class after the run; null if it has none"),
}

_LOCATION = _as_read("project location_id")
_ITS_ROW = {"source_file": _text("The file"), "source_row": Column("BIGINT", "The row number")}

SAMPLE_LOCATIONS: dict[str, Column] = {
    **_LOCATION,
    **_as_read("latitude longitude easting_m northing_m crs ground_level_m chainage_m road_side"),
    "source_file": _text("The file of the site table. Null if no site table lists the location"),
    "source_row": Column("BIGINT", "The row number"),
}

LOGGED_STRATA: dict[str, Column] = {
    **_LOCATION,
    "top_m": _number("Depth to the top of the stratum", "m"),
    "base_m": _number("Depth to the base of the stratum, or else to the next stratum", "m"),
    "description": _text("Description of the stratum"),
    "geology": _text("Geological unit"),
    **_ITS_ROW,
}

SAMPLE_INTERVALS: dict[str, Column] = {
    **_KEY,
    **_as_read("location_id"),
    "top_m": _number("Depth to the top of the interval", "m"),
    "base_m": _number("Depth to the base of the interval", "m"),
}

TABLES = {
    "samples": SAMPLES,
    "curves": CURVES,
    "findings": FINDINGS,
    "audit": AUDIT,
    "sources": SOURCES,
    "source_rows": SOURCE_ROWS,
    "runs": RUNS,
    "changes": CHANGES,
    "sample_locations": SAMPLE_LOCATIONS,
    "logged_strata": LOGGED_STRATA,
    "sample_intervals": SAMPLE_INTERVALS,
}

# The rows of `source_rows` that are no sample's first, as the store keeps them.
ROW_RANGES: dict[str, Column] = {
    **{name: column for name, column in SOURCE_ROWS.items() if name != "source_row"},
    "first_row": Column("BIGINT", "The first row of the range"),
    "last_row": Column("BIGINT", "Its last row"),
}

REMOVED_SAMPLES: dict[str, Column] = {
    "run": Column("INTEGER", "The run that took the sample out"),
    **{name: SAMPLES[name] for name in (*_KEY, *CLASS_COLUMNS.values(), "location_id", "depth_m", "source_file")},
    "has_made_id": _flag("The id was made from the name of its file"),
}

_OF_A_DECISION = ("decision", "note", "accepted", "reviewer", "decided_at")
_VIEWS = ("source_rows", "sample_locations", "sample_intervals")
# What the Parquet parts hold. The views add the decisions to `audit`, and the samples' own locations to `sites`.
# `removed_samples` has the last classes of each sample that a run took out, for the net changes.
STORED_TABLES = {name: columns for name, columns in TABLES.items() if name not in _VIEWS} | {
    "samples": {name: column for name, column in SAMPLES.items() if name not in UNDECIDED_FINALS},
    "audit": {name: column for name, column in AUDIT.items() if name not in _OF_A_DECISION},
    "sites": SAMPLE_LOCATIONS,
    "row_ranges": ROW_RANGES,
    "removed_samples": REMOVED_SAMPLES,
}

ENGINEERING_USE: dict[str, str] = {
    "subgrade_value": "Value as subgrade, where there is no frost",
    "subbase_value": "Value as sub-base",
    "base_value": "Value as base",
    "frost_action": "Liability to frost action",
    "compressibility_and_expansion": "Compressibility and expansion",
    "drainage": "Drainage",
    "road_compaction_plant": "Plant that compacts it for roads",
    "heavy_dry_density_min_g_cm3": "Least dry density, heavy compaction (g/cm³)",
    "heavy_dry_density_max_g_cm3": "Greatest dry density, heavy compaction (g/cm³)",
    "cbr_min": 'Least CBR (%); null for "or less"',
    "cbr_max": "Greatest CBR (%)",
    "subgrade_modulus_min_kg_cm3": "Least subgrade modulus (kg/cm³)",
    "subgrade_modulus_max_kg_cm3": "Greatest subgrade modulus (kg/cm³)",
    "embankment_use": "Stability and use in an embankment",
    "suits_impervious_core": "Table 6 allows it in the core of a rolled-fill dam or dike",
    "permeability_min_cm_s": "Least permeability (cm/s)",
    "permeability_max_cm_s": 'Greatest permeability (cm/s); null for "or more"',
    "embankment_compaction": "How well it compacts, and with what",
    "light_dry_density_min_g_cm3": "Least dry density, light compaction (g/cm³)",
    "light_dry_density_max_g_cm3": "Greatest dry density, light compaction (g/cm³)",
    "foundation_value": "Bearing value as a foundation",
    "seepage_control": "Seepage control that a foundation needs",
    "canal_erosion_rank": "Resistance to erosion in a canal (1 is the best)",
    "canal_lining_rank": "Rank as a compacted lining (1 is the best)",
    "canal_caution": "What limits those ranks",
    "compacted_compressibility": "Compressibility, compacted and saturated",
    "workability": "Workability in construction",
    "compacted_shear_strength": "Shear strength, compacted and saturated",
}
