"""The demo's table gives the same results however it is saved."""

import csv
import io

import polars as pl
from polars.testing import assert_frame_equal

from support import DEMO, Results

HEADERS = {
    "sample_id": "Sample No.",
    "location_id": "Borehole",
    "depth_m": "Depth (m)",
    "passing_4.75mm": "No. 4",
    "passing_2mm": "Nº 10",
    "passing_0.425mm": "425 µ",
    "passing_0.075mm": "#200",
    "liquid_limit": "wL (%)",
    "plastic_limit": "Límite plástico",
    "water_content_pct": "NMC",
}


def text(rows, separator=",", **options):
    lines = io.StringIO()
    csv.writer(lines, delimiter=separator, **options).writerows(rows)
    return lines.getvalue()


def test_the_demo_table_saved_in_other_ways(save, tmp_path):
    with (DEMO / "borehole-samples.csv").open(encoding="utf-8", newline="") as file:
        header, *rows = list(csv.reader(file))[:201]
    plain, worded = [header, *rows], [[HEADERS.get(name, name) for name in header], *rows]
    commas = [header, *([row[0], *(cell.replace(".", ",") for cell in row[1:])] for row in rows)]
    titled = [["Soil laboratory"], [], header, *rows[:50], [], *rows[50:]]
    grouped = [
        [row[0], "" if row[1] == above[1] else row[1], *row[2:]] for above, row in zip(plain, rows, strict=False)
    ]
    forms = {
        "plain.csv": text(plain),
        "marked.csv": text(plain, quoting=csv.QUOTE_ALL).encode("utf-8-sig"),
        "unicode.txt": text(worded, "\t").encode("utf-16"),
        "windows.csv": text(worded, "|").encode("cp1252"),
        "commas.csv": "sep=;\n" + text(commas, ";"),
        "upper.csv": text([[name.upper() for name in header], *rows]),
        "reversed.csv": text(row[::-1] for row in plain),
        "dashes.csv": text([cell or "-" for cell in row[:5]] + row[5:7] + [c or "-" for c in row[7:]] for row in plain),
        "grouped.csv": text([header, *grouped]),
        "titled.csv": text(titled),
        "transposed.csv": text(zip(*plain, strict=True)),
        "titled.xlsx": text(titled),
        "transposed.xlsx": text(zip(*worded, strict=True)),
        "worded.xls": text(worded),
        "plain.ods": text(plain),
    }
    results = Results([save(content, name) for name, content in forms.items()], project_per_file=True)
    assert results.summary.problems == []
    samples = results.samples.rename(str.lower).partition_by("source_file", as_dict=True)
    compared = pl.exclude("project", "^source_.*$")
    assert samples["plain.csv",]["uscs_symbol"].count() > 100
    for name in forms:
        assert_frame_equal(samples[name,].select(compared), samples["plain.csv",].select(compared))
