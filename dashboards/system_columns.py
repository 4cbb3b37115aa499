"""Builds the SQL for the columns that the pages need for each classification system."""

import polars as pl

from ..schema import systems
from ..schema.classes import NOT_SPELLING, spelling_key
from ..schema.systems import System

UNCLASSIFIED = "none"
_IS_COARSE = "coalesce(coalesce(fines_pct, fines_max_pct) < 50, false)"


REVIEWED = ("cause", "decision", "note", "reviewer")


def _computed_group(system: System) -> str:
    """SQL for the computed group. It is null for a sample with a basic group and no symbol, as in a run's summary."""
    own = system.class_column
    return f"CASE WHEN {own} IS NOT null THEN coalesce({system.group_column}, left({own}, 2)) END"


def _group(system: System) -> str:
    """SQL for the group of a reviewer's class, if it is spelt as one, or else the computed group."""
    final, names = f"{system.name}_final", list(system.hues)
    key = f"regexp_replace(lower({final}), '{NOT_SPELLING}', '', 'g')"
    key = f"left({key}, 2)" if system.group_column != system.class_column else key
    decided = f"{names}[list_position({[spelling_key(name) for name in names]}, {key})]"
    is_own = f"{final} IS NOT null AND {final} IS DISTINCT FROM {system.class_column}"
    return f"coalesce(CASE WHEN {is_own} THEN {decided} END, {_computed_group(system)})"


def _group_of_fines(system: System) -> str:
    has_basic_groups = system.group_column != system.class_column
    group = f"left({system.fines_column}, 2)" if has_basic_groups else system.fines_column or "null"
    return f"CASE WHEN NOT {_IS_COARSE} THEN {group} END"


def groups() -> str:
    """A SELECT list of each system's group and `_shade`. A fine soil with no group has the shade of its fines."""
    columns = {}
    for name, system in systems.ALL.items():
        columns[name] = f"coalesce({_group(system)}, '{UNCLASSIFIED}')"
        columns[f"{name}_shade"] = f"coalesce({_group(system)}, {_group_of_fines(system)}, '{UNCLASSIFIED}')"
    for system in systems.WITH_RECORDS:
        computed = f"coalesce({_computed_group(system)}, '{UNCLASSIFIED}')"
        columns[f"{system.name}_computed"] = f"CASE WHEN {system.name}_verdict IS NOT null THEN {computed} END"
    verdicts = ", ".join(f"{system.name}_verdict" for system in systems.WITH_RECORDS)
    columns["differs"] = f"coalesce('differs' IN ({verdicts}), false)"
    columns["is_classified"] = " AND ".join(f"{one.class_column} IS NOT null" for one in systems.WITH_CONDITIONS)
    return ", ".join(f"{value} AS {name}" for name, value in columns.items())


def placed_macro() -> str:
    """SQL for the macro `placed`, which adds the dimensions and the recorded classes to a table of samples."""
    names = [system.name for system in systems.WITH_RECORDS]
    labels = ", ".join(f"{name}_spelling.label AS {name}_record" for name in names)
    joins = " ".join(
        f"LEFT JOIN (FROM spellings WHERE system = '{name}') AS {name}_spelling "
        f"ON recorded_{name} = {name}_spelling.recorded"
        for name in names
    )
    return f"CREATE TEMP MACRO placed(t) AS TABLE SELECT own.*, {labels} FROM with_dimensions(t) AS own {joins}"


def reviews_view() -> str:
    """SQL for the view `reviews`, which has each listed sample's rows of `audit` side by side."""
    parts = (f"max({part}) FILTER (system = '{name}') AS {name}_{part}" for name in systems.ALL for part in REVIEWED)
    rows = "(FROM audit UNION ALL BY NAME SELECT null::VARCHAR AS reviewer WHERE false)"
    listed = f"{rows} SEMI JOIN listed USING (project, sample_id)"
    return f"CREATE TEMP VIEW reviews AS SELECT project, sample_id, {', '.join(parts)} FROM {listed} GROUP BY ALL"


def class_order() -> pl.DataFrame:
    rows = [(name, group) for name, system in systems.ALL.items() for group in system.hues]
    return pl.DataFrame(rows, ["system", "class"], orient="row")
