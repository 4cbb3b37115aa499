"""Writes columns.md and findings.md from the registry. `make docs` runs it, and a test checks that they are current."""

from pathlib import Path

from soilbatch.schema.fields import PATS, RESULTS, SEDIMENTATION, SIEVING, TRIALS, WHEREABOUTS
from soilbatch.schema.findings import CODES
from soilbatch.schema.results import ENGINEERING_USE, SYSTEMS, TABLES
from soilbatch.schema.units import FACTORS

MADE = "`make docs` generates this page from `schema/`."
# The columns that say which sample and place a row is about. The page describes them once, for all the tables.
COMMON = {name: TABLES["samples"][name] for name in WHEREABOUTS if name in TABLES["samples"]}
ROWS = {
    "samples": "One row for each sample. The input's [other columns](samples.md#other-columns) come last.",
    "curves": "One row for each point of a grading curve.",
    "findings": "One row for each [finding](findings.md). `sample_id` is null for a whole file or a skipped row.",
    "audit": "One row for each [recorded class](audit.md).",
    "source_rows": "One row for each input row. `project` and `sample_id` are null if the row was skipped.",
    "sample_locations": "One row for each borehole, pit or profile. The site table's other columns come last.",
    "logged_strata": "One row for each logged stratum. The log's other columns come last.",
    "sample_intervals": "One row for each range of depths that a sample [represents](ground.md#means-and-thicknesses).",
    "runs": "One row for each run that changed the store.",
    "changes": "One row for each class of an existing sample that a run changed.",
    "sources": "One row for each input file or database.",
}


def table(headings, rows):
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join("| " + " | ".join(line) + " |" for line in lines)


def listed(names):
    return ", ".join(f"`{name}`" for name in names)


def column_table(columns):
    """A table of result columns. Those that differ only in their classification system share a row."""
    groups = {}
    for name, column in columns.items():
        system = next((system for system in SYSTEMS if system in name.split("_")), None)
        key = (name.replace(system, ""), column.meaning.replace(f"{SYSTEMS[system]} ", "")) if system else (name, "")
        groups.setdefault(key, []).append(name)
    rows = []
    for (_, shared), names in groups.items():
        first = columns[names[0]]
        rows.append((listed(names), first.type, shared[0].upper() + shared[1:] if len(names) > 1 else first.meaning))
    return table(("Column", "Type", "Meaning"), rows)


def result_table(name):
    columns = TABLES[name]
    own = {column: details for column, details in columns.items() if column not in COMMON}
    shared = [column for column in columns if column in COMMON]
    also = f" Common columns: {'all' if len(shared) == len(COMMON) else listed(shared)}." if shared else ""
    return f"### `{name}`\n\n{ROWS[name]}{also}\n\n{column_table(own)}"


def accepted_values(field):
    if field.kind == "number":
        return f"{field.low:,.10g} to {field.high:,.10g} {field.unit}".strip()
    return ", ".join(field.words) or {"flag": "yes, no"}.get(field.kind, field.kind)


def field_table(fields):
    rows = [(f"`{field.name}`", field.description, accepted_values(field)) for field in fields.values()]
    return table(("Field", "Meaning", "Accepts"), rows)


def columns_page():
    units = [(unit, ", ".join(other for other in known if other != unit)) for unit, known in FACTORS.items() if unit]
    parts = [
        f"# Columns\n\nThis page lists the columns of the results, and the [input fields](#input-fields). {MADE}",
        "## Result tables",
        f"### Common columns\n\nThese columns have the same meaning in every table.\n\n{column_table(COMMON)}",
        *map(result_table, TABLES),
        "### `engineering_use`\n\nOne row for each sample, with its key, place, IS 1498 class and "
        "`may_be_black_cotton`. The other columns are the [guidance](engineering-use.md) for its group.",
        table(("Column", "Meaning"), [(f"`{name}`", meaning) for name, meaning in ENGINEERING_USE.items()]),
        "## Input fields",
        "A column is read as a field if its header is the field's name or a [recognised header](headers.md). "
        "The files in [`schema/vocabulary/`](../schema/vocabulary) list every header. "
        "Values in these other units are converted:",
        table(("Unit of the field", "Other units"), [(unit, others) for unit, others in units if others]),
        f"### Ids and places\n\n{field_table(WHEREABOUTS)}",
        "### Test results\n\nA sieve is the field `passing_<size>mm`, in percent, or `retained_<size>mm`, in grams. "
        "The pan is `retained_pan`.",
        field_table(RESULTS),
        f"### Sieving\n\n{field_table(SIEVING)}",
        f"### Hydrometer and pipette\n\n{field_table(SEDIMENTATION)}",
        f"### Limits and water content\n\n{field_table(TRIALS)}",
        f"### Shrinkage\n\n{field_table(PATS)}",
    ]
    return "\n\n".join(parts) + "\n"


def findings_page():
    meanings = {
        "error": "An error means that a value cannot be used. The results that depend on it are null.",
        "warning": "A warning means that a value is doubtful.",
        "note": "A note records an assumption, and does not affect the sample's `status`.",
    }
    parts = [
        "# Findings",
        "A *finding* is an error, warning or note about the input. The table `findings` gives the file, row and column "
        f"of each. With `--strict`, a run exits with code 1 if there is an error. {MADE}",
        "```sql\nSELECT sample_id, source_file, source_row, source_column, original_text, message\n"
        "FROM findings\nWHERE severity = 'error'\n```",
        *(
            f"## {severity.capitalize()}s\n\n{meaning}\n\n"
            + table(("Code", "Meaning"), [(f"`{n}`", c.meaning) for n, c in CODES.items() if c.severity == severity])
            for severity, meaning in meanings.items()
        ),
    ]
    return "\n\n".join(parts) + "\n"


PAGES = {"columns.md": columns_page, "findings.md": findings_page}

if __name__ == "__main__":
    for name, page in PAGES.items():
        Path(__file__).with_name(name).write_text(page(), encoding="utf-8")
