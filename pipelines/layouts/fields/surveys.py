"""Headers that mean something only in one survey's tables: in NASIS, `gravel` is a volume and no fraction."""

import re
from dataclasses import replace

from ....schema import vocabulary
from ....schema.fields import FIELDS
from ....schema.options import Assignment, ReadOptions
from ....schema.results import SAMPLES
from ..assignments import IGNORE, assignment
from ..headers.meanings import Header, key


def with_defaults(options: ReadOptions, defaults: dict[str, Assignment]) -> ReadOptions:
    """The options with these assignments added, except where the user has mapped that column or that field."""
    named = {key(name) for name in options.columns}
    given = {stated.field for stated in options.columns.values()} - {IGNORE}
    free = {
        name: default for name, default in defaults.items() if key(name) not in named and default.field not in given
    }
    return replace(options, columns=options.columns | free)


def with_survey_file(name: str, options: ReadOptions) -> ReadOptions:
    """Adds the mapping of a survey's file or table whose name alone says what it holds."""
    files = vocabulary.table("survey_files").items()
    mapping = [entry.split("=") for pattern, entries in files if re.search(pattern, name.lower()) for entry in entries]
    return (
        with_defaults(options, {header: assignment(header, field) for header, field in mapping}) if mapping else options
    )


def _in_own_export(names: dict[str, str]) -> dict[str, Assignment]:
    """The assignments for a table that was exported from `samples`. Its computed columns are ignored."""
    if not {key("is1498_symbol"), key("source_row")} <= names.keys() and key("missing_tests") not in names:
        return {}
    meanings = {name: Assignment(IGNORE) for name in SAMPLES if name not in FIELDS}
    # An exported false means only that nothing showed the soil to be organic or peat, so it is read as blank.
    meanings |= {f"is_{flag}": Assignment(flag, missing=("false", "0")) for flag in ("organic", "peat")}
    return {names[key(name)]: meaning for name, meaning in meanings.items() if key(name) in names}


def with_survey_names(headers: list[Header], options: ReadOptions) -> ReadOptions:
    """Adds the mapping of each survey that a header shows the table to be from."""
    names = {key(header.name): header.name for header in headers}
    mapping = [
        entry.split("=")
        for distinctive_header, entries in vocabulary.table("survey_mappings").items()
        if key(distinctive_header) in names
        for entry in entries
    ]
    defaults = {names[key(header)]: assignment(header, field) for header, field in mapping if key(header) in names}
    return with_defaults(options, defaults | _in_own_export(names))
