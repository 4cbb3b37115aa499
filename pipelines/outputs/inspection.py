"""How the columns of a file are understood, and a mapping file that says so."""

from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from ...schema.errors import InputError, NotLabDataError
from ...schema.fields import FIELDS
from ...schema.options import Reading
from ...schema.units import FACTORS
from ..layouts import mapping
from ..layouts.cells import as_text
from ..layouts.layout import Column, Layout
from ..readers import read_file
from ..runs.discovery import discover
from ..runs.landing import reading_errors
from ..store.folder import PathLike
from .files import refuse_input, writing


@dataclass
class InspectedTable:
    title: str
    columns: pl.DataFrame
    notes: list[str]


@dataclass
class Inspection:
    """`mapping` is the file that was written, and `kept` one that was in the way and was left as it is."""

    tables: list[InspectedTable] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    mapping: Path | None = None
    kept: Path | None = None


def field_list() -> pl.DataFrame:
    sized = [
        ("passing_<size>mm", "%", "Percent passing one sieve"),
        ("retained_<size>mm", "g", "Mass on one sieve; also retained_pan"),
        ("cumulative_retained_<size>mm", "g", "Mass on one sieve and those above it"),
        ("retained_pct_<size>mm", "%", "Percent retained on one sieve; also retained_pct_pan"),
        ("cumulative_retained_pct_<size>mm", "%", "Percent retained on one sieve and those above it"),
    ]
    rows = [(f.name, f.unit, f.description.replace("`", "")) for f in FIELDS.values()] + sized
    return pl.DataFrame(
        [(name, ", ".join(FACTORS[unit]) if unit else "", text) for name, unit, text in rows],
        ["field", "units", "meaning"],
        orient="row",
    )


def _described(title: str, layout: Layout, head: pl.DataFrame) -> InspectedTable:
    def row(column: Column) -> tuple[str, str, str, str, str]:
        read_as = mapping.field_name(column) if column.field else "(kept)" if column.kept_as else "(not used)"
        unit = column.unit or (FIELDS[column.field].unit if column.field in FIELDS else "")
        examples = as_text(head[column.name].drop_nulls().head(50)).drop_nulls().unique(maintain_order=True).head(3)
        return column.name, read_as, unit, ", ".join(examples.str.slice(0, 16)), column.remark

    columns = pl.DataFrame(
        list(map(row, layout.columns)), ["column", "read as", "unit", "values", "remark"], orient="row"
    )
    return InspectedTable(title, columns, [message for _, message in layout.notes])


def inspect(path: PathLike, reading: Reading, output: PathLike | None = None) -> Inspection:
    """Without `output`, the mapping file is named after the input, in the working folder, and replaces nothing."""
    inputs, problems = discover([path])
    inspection, layouts = Inspection(problems=problems), []
    for found in (found for found in inputs if not found.is_no_table):
        try:
            with reading_errors():
                content = read_file(found.path, reading)
                tables = [
                    (t.layout, next(t.chunks), f"{content.format}, a table of {t.layout.kind}") for t in content.tables
                ]
        except InputError as error:
            if isinstance(error, NotLabDataError) and not found.is_named:
                continue
            inspection.problems.append(f"{found.shown}: {error}")
            tables = [(*error.so_far, "as far as it is understood")] if error.so_far else []
        for layout, head, kind in tables:
            layouts.append(layout)
            inspection.tables.append(
                _described(f"{', '.join(filter(None, (found.shown, layout.sheet)))}: {kind}", layout, head)
            )
    columns = [column for layout in layouts if not layout.is_exchange for column in layout.columns]
    target = Path(output or f"{Path(path).resolve().stem}.mapping.toml")
    if any(target.resolve() == found.path for found in inputs):
        raise refuse_input(target)
    if columns and not output and target.exists():
        inspection.kept = target
    elif columns:
        with writing(target, None) as unfinished:
            unfinished.write_text(mapping.to_text(columns, reading), encoding="utf-8")
        inspection.mapping = target
    return inspection
