"""Headers that mean something only in one survey's tables: in NASIS, `gravel` is a volume and no fraction."""

from dataclasses import replace

from ....schema import vocabulary
from ....schema.options import Assignment, Reading
from ..assignments import IGNORE, assignment
from ..headers.meanings import Header, key


def with_defaults(reading: Reading, defaults: dict[str, Assignment]) -> Reading:
    """The user's own mapping wins, both for a column that it names and for a field that it gives."""
    named = {key(name) for name in reading.columns}
    given = {stated.field for stated in reading.columns.values()} - {IGNORE}
    free = {
        name: default for name, default in defaults.items() if key(name) not in named and default.field not in given
    }
    return replace(reading, columns=reading.columns | free)


def with_survey_names(headers: list[Header], reading: Reading) -> Reading:
    """Adds the mapping of each survey that a header shows the table to be from."""
    names = {key(header.name): header.name for header in headers}
    mapping = [
        entry.split("=")
        for telling_header, entries in vocabulary.table("survey_mappings").items()
        if key(telling_header) in names
        for entry in entries
    ]
    defaults = {names[key(header)]: assignment(header, field) for header, field in mapping if key(header) in names}
    return with_defaults(reading, defaults)
