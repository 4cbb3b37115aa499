"""The SQL that gives the pages their columns for each system, whichever systems there are."""

import polars as pl

from ..schema import systems
from ..schema.systems import System

UNCLASSIFIED = "none"
_IS_COARSE = "coalesce(coalesce(fines_pct, fines_max_pct) < 50, false)"


def _group(system: System) -> str:
    """A basic group with no symbol is not yet a class, here as in the summary of a run."""
    own = system.class_column
    return f"CASE WHEN {own} IS NOT null THEN coalesce({system.group_column}, left({own}, 2)) END"


def _group_of_fines(system: System) -> str:
    has_basic_groups = system.group_column != system.class_column
    group = f"left({system.fines_column}, 2)" if has_basic_groups else system.fines_column or "null"
    return f"CASE WHEN NOT {_IS_COARSE} THEN {group} END"


def groups() -> str:
    """Each system's group and `_shade`. With no group, a soil that is not coarse has the shade of its fines."""
    columns = {}
    for name, system in systems.ALL.items():
        columns[name] = f"coalesce({_group(system)}, '{UNCLASSIFIED}')"
        columns[f"{name}_shade"] = f"coalesce({_group(system)}, {_group_of_fines(system)}, '{UNCLASSIFIED}')"
    verdicts = ", ".join(f"{system.name}_verdict" for system in systems.WITH_RECORDS)
    columns["is_coarse"] = _IS_COARSE
    columns["differs"] = f"coalesce('differs' IN ({verdicts}), false)"
    columns["is_classified"] = " AND ".join(f"{one.class_column} IS NOT null" for one in systems.WITH_CONDITIONS)
    return ", ".join(f"{value} AS {name}" for name, value in columns.items())


def placed_macro() -> str:
    """`placed` adds each system's recorded class, in its usual spelling, to the dimensions of a table of samples."""
    names = [system.name for system in systems.WITH_RECORDS]
    labels = ", ".join(f"{name}_spelling.label AS {name}_record" for name in names)
    joins = " ".join(
        f"LEFT JOIN (FROM spellings WHERE system = '{name}') AS {name}_spelling "
        f"ON recorded_{name} = {name}_spelling.recorded"
        for name in names
    )
    return f"CREATE TEMP MACRO placed(t) AS TABLE SELECT own.*, {labels} FROM with_dimensions(t) AS own {joins}"


def class_order() -> pl.DataFrame:
    rows = [(name, group) for name, system in systems.ALL.items() for group in system.hues]
    return pl.DataFrame(rows, ["system", "class"], orient="row")
