"""Writes columns.md and findings.md from the registry. `make docs` runs it, and a test checks that they are current."""

from pathlib import Path

from soilbatch.schema import vocabulary
from soilbatch.schema.fields import KEYS, READINGS, SAMPLE_FIELDS
from soilbatch.schema.findings import CODES
from soilbatch.schema.results import ENGINEERING_USE, TABLES
from soilbatch.schema.units import FACTORS

MADE = "`make docs` writes this page from `schema/`."
ROWS = {
    "samples": "One row is a sample. Other columns of the input follow these, under their own names.",
    "curves": "One row is a point of a grading curve.",
    "findings": "One row is a doubt or a fault. The key is null for a note on a whole file, and for a row set aside.",
    "audit": "One row is a recorded class.",
    "source_rows": "One row is a row of an input, with its sample. The key is null for a row that was set aside.",
    "sample_locations": "One row is a borehole, pit or profile. The site table's own columns follow these.",
    "logged_strata": "One row is a logged stratum. The log's own columns follow these.",
    "sample_intervals": "One row is a span of depth that a sample [stands for](ground.md#means-and-thicknesses).",
    "runs": "One row is a run that changed the store.",
    "changes": "One row is a class that a run changed, on a sample that was there before.",
    "sources": "One row is an input file. Rows used and rows set aside add up to rows read.",
}


def table(headings, rows):
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join("| " + " | ".join(line) + " |" for line in lines)


def input_fields(fields):
    def takes(field):
        if field.kind == "number":
            others = [unit for unit in FACTORS[field.unit] if field.unit and unit != field.unit]
            span = f"{field.low:,.10g} to {field.high:,.10g} {field.unit}".strip()
            return span + (f"; also in {', '.join(others)}" if others else "")
        return {"flag": "yes, no", "text": "text"}.get(field.kind) or ", ".join(field.words)

    def headers(field):
        return ", ".join(
            word for name in ("headers", "weak_headers") for word in vocabulary.table(name).get(field.name, ())
        )

    rows = [(f"`{f.name}`", f.description, takes(f), headers(f)) for f in fields.values()]
    return table(("Field", "Meaning", "Takes", "Other headers"), rows)


def columns_page():
    parts = [
        f"# Columns\n\n{MADE} [Inputs](inputs.md) says how headers are matched.",
        "## Result tables",
        *(
            f"### `{name}`\n\n{ROWS[name]}\n\n"
            + table(("Column", "Type", "Meaning"), [(f"`{n}`", c.type, c.meaning) for n, c in columns.items()])
            for name, columns in TABLES.items()
        ),
        "### `engineering_use`\n\nOne row is a sample: its key, place and IS 1498 class, `may_be_black_cotton`, and "
        "the [guidance](engineering-use.md) for its group.",
        table(("Column", "Meaning"), [(f"`{name}`", meaning) for name, meaning in ENGINEERING_USE.items()]),
        "## Input fields",
        f"### In any table\n\n{input_fields(KEYS)}",
        "### Of a sample\n\nA sieve is `passing_<size>mm` in percent, "
        "or `retained_<size>mm` with `retained_pan` in grams.",
        input_fields(SAMPLE_FIELDS),
        f"### Of a reading\n\n{input_fields(READINGS)}",
    ]
    return "\n\n".join(parts) + "\n"


def findings_page():
    meanings = {
        "error": "A value cannot be used. Only the results that depend on it are withheld.",
        "warning": "A value is used, but is doubtful.",
        "note": "Something was assumed. The sample's `status` stays `ok`.",
    }
    parts = [
        f"# Findings\n\n{MADE}",
        "Each finding is a row of the `findings` table, with its file, row, column and the cell's text. "
        "`--strict` makes a run exit 1 if there is an error.",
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
