"""Times a folder of many files, as `measure.py` times large tables.

python benchmarks/archives.py [FOLDER]

FOLDER holds AGS files of your own. The 500 workbooks are generated.
"""

import os
import random
import sys
import tempfile
from pathlib import Path

import xlsxwriter
from measure import run, timed

WORKBOOKS = 500
SIEVES = (20, 10, 4.75, 2, 1, 0.425, 0.15, 0.075)
FOR_EACH_FILE = """
import csv, pathlib, sys, duckdb, fastexcel, polars
for path in filter(pathlib.Path.is_file, pathlib.Path(sys.argv[1]).rglob("*")):
"""
PASS_THROUGH_CSV = FOR_EACH_FILE + "    for _ in csv.reader(path.open(encoding='latin1', newline='')): pass"
LOAD_WITH_CALAMINE = FOR_EACH_FILE + "    fastexcel.read_excel(path).load_sheet(0, header_row=None).to_polars()"


def write_forms(folder):
    """One laboratory form, filled in for each sample: its keys, its sieve masses and its limits."""
    folder.mkdir()
    rng = random.Random(1498)
    for number in range(WORKBOOKS):
        rows = [
            ["Grain size analysis and Atterberg limits"],
            [],
            ["Sample No.", f"S{number}"],
            ["Borehole", f"BH{number // 10}"],
            ["Depth (m)", 1.5 * (number % 10 + 1)],
            ["Total dry mass (g)", 1000],
            [],
            ["Sieve size (mm)", "Mass retained (g)"],
            *([size, round(rng.uniform(5, 110), 1)] for size in SIEVES),
            [],
            ["Liquid limit", rng.randint(35, 70)],
            ["Plastic limit", rng.randint(18, 30)],
        ]
        with xlsxwriter.Workbook(folder / f"{number:03}.xlsx") as book:
            sheet = book.add_worksheet()
            for place, row in enumerate(rows):
                sheet.write_row(place, 0, row)


def works(name, folder, floor_name, floor):
    return [
        (floor_name, [sys.executable, "-c", floor, folder], None),
        (name, run(folder), floor_name),
        (f"{name}, in one process", run(folder, "--workers", "1"), floor_name),
    ]


if __name__ == "__main__":
    archives, start = [Path(given).resolve() for given in sys.argv[1:]], Path.cwd()
    with tempfile.TemporaryDirectory(prefix="soilbatch-benchmark-") as folder:
        os.chdir(folder)
        write_forms(Path("forms"))
        timed(works(f"{WORKBOOKS} workbooks", "forms", "calamine", LOAD_WITH_CALAMINE), rounds=5)
        for archive in archives:
            timed(works("AGS files", archive, "`csv.reader`", PASS_THROUGH_CSV), rounds=5)
        os.chdir(start)
