"""Whatever stands in the cells of a sheet or a `[[form]]`, the answer is tables or one of our messages."""

import csv
import random
from contextlib import suppress

import polars as pl
import pytest
from generated_forms import FORMS, SEVERAL

from soilbatch.pipelines.layouts.apply import cell_of
from soilbatch.pipelines.outputs.inspecting.inspection import inspect
from soilbatch.pipelines.readers import read_file
from soilbatch.pipelines.runs.options import split_options
from soilbatch.schema.errors import SoilbatchError
from soilbatch.schema.options import ReadOptions

EXPORTS = [
    "Sample,Parameter,Result,Unit // A,LL,40,% // A,PL,20,%",
    "ID,A size,A passing,B size,B passing // A,2,90,1,8",
]
SHEETS = [[line.split(",") for line in text.split(" // ")] for text, _ in (*FORMS.values(), *SEVERAL.values())]
SHEETS += [[line.split(",") for line in text.split(" // ")] for text in EXPORTS] * 3
CELLS = [
    *sorted({cell for rows in SHEETS for row in rows for cell in row}),
    "1.",
    "a) ",
    "=",
    "*",
    "^x$",
    "_row",
    "x\ny",
]
FIELDS = ["sample_id", "depth_m", "size_mm", "sieve", "retained_g", "passing_pct", "blows", "wet_g", "dry_g", "tare_g"]
FIELDS += ["test", "water_content_pct", "liquid_limit", "total_mass_g", "passing_2mm", "ignore", "washed", "reading"]
ROUNDS = 25


def shaken(rng):
    rows = [list(row) for _ in range(rng.randint(1, 2)) for row in rng.choice(SHEETS)]
    for _ in range(rng.randint(0, 6)):
        row = rng.choice(rows)
        place = rng.randint(0, len(row))
        row[place : place + rng.randint(0, 1)] = rng.choices(CELLS, k=rng.randint(0, 2))
        if rng.random() < 0.3:
            rows.insert(rng.randrange(len(rows)), rows.pop(rng.randrange(len(rows))))
    width = max(map(len, rows))
    full = [row + [""] * (width - len(row)) for row in rows]
    return rng.choice([rows, full, full, list(zip(*full, strict=True))])


def write_sheet(path, rng):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(shaken(rng))
    return path


def check_tables(path, options):
    with suppress(SoilbatchError):
        for table in read_file(path, options).checked().tables:
            rows = pl.concat(table.chunks)
            assert rows["_row"].is_sorted()
            assert {column.name for column in table.layout.columns} <= set(rows.columns)
            assert all(cell_of(table.layout, name, row) for name, _ in table.layout.cells for row in rows["_row"])


@pytest.mark.parametrize("seed", range(4))
def test_the_block_finder_and_its_drafts(seed, tmp_path):
    rng = random.Random(seed)
    for _ in range(ROUNDS):
        path = write_sheet(tmp_path / "lab.csv", rng)
        check_tables(path, ReadOptions())
        if mapping := inspect(path, ReadOptions(), tmp_path / "m.toml").mapping:
            check_tables(path, split_options({"mapping": mapping})[0])


def entries(rng, length):
    def address():
        column, row = rng.randrange(5), rng.randint(1, 9)
        first = f"{'ABCDEFGHIJ'[column]}{row}"
        down, along = f'"{first}:{first[0]}{row + length - 1}"', f'"{first}:{"ABCDEFGHIJ"[column + length - 1]}{row}"'
        odd = rng.choice(['"ZZ99"', '"X!A1"', "[]", '{ value = "PL" }', '{ value = [1, ""] }', '["A1", "B2"]', "3"])
        return rng.choices([down, along, f'"{first}"', odd], [5, 5, 2, 1])[0]

    return ", ".join(f"{name} = {address()}" for name in rng.sample(FIELDS, rng.randint(0, 5)))


@pytest.mark.parametrize("seed", range(4))
def test_the_form_mapping(seed, tmp_path):
    rng = random.Random(seed)
    for _ in range(ROUNDS):
        tables = ", ".join(f"{{ {entries(rng, rng.randint(1, 5))} }}" for _ in range(rng.randint(0, 2)))
        (tmp_path / "m.toml").write_text(f"[[form]]\ncells = {{ {entries(rng, 1)} }}\ntables = [{tables}]")
        with suppress(SoilbatchError):
            check_tables(write_sheet(tmp_path / "lab.csv", rng), split_options({"mapping": tmp_path / "m.toml"})[0])
