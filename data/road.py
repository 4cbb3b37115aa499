"""Makes the workbook of the road tutorial. It is generated from a seed, and describes no real road."""

from io import BytesIO

import numpy as np
import polars as pl
import xlsxwriter

from .. import classify
from .generate import SEED, true_soils

_PITS = 16
_STRETCHES = ("red loam", "old clay", "black soil", "flood silt")
_SIEVES = {"20 mm": 20, "4.75 mm": 4.75, "2 mm": 2, "425 µ": 0.425, "75 µ": 0.075}
# The upper row of the header, and the columns under each of its cells.
_HEADER = {
    "S. No.": (),
    "Chainage (km)": (),
    "Side": (),
    "Depth (m)": (),
    "Sieve analysis (% passing)": tuple(_SIEVES),
    "Atterberg limits (%)": ("LL", "PL", "PI"),
    "Free swell index (%)": (),
    "Modified Proctor": ("MDD (g/cc)", "OMC (%)"),
    "Soaked CBR (%)": (),
    "IS classification": (),
}
# What the laboratory wrote in place of the basic group, by row of the table. The first three are wrong on purpose.
_MISRECORDED = {1: "CL", 9: "CI", 13: "CH", 14: "ML-CL", 15: "ML-CL"}
_WITHOUT_LIMITS = 3


def _results(rng: np.random.Generator) -> pl.DataFrame:
    """A row for each pit, with the columns of the sheet in order."""
    pit = np.arange(_PITS)
    soils = true_soils(pl.DataFrame({"stratum": np.array(_STRETCHES)[pit * len(_STRETCHES) // _PITS]}), rng)
    tests = soils.select(*(f"passing_{size}mm" for size in _SIEVES.values()), "liquid_limit", "plastic_limit")
    recorded = classify(tests)["is1498_group"].scatter(list(_MISRECORDED), list(_MISRECORDED.values()))
    liquid, fines, metres = pl.col("liquid_limit"), pl.col("passing_0.075mm"), 42_000 + 500 * pit
    index = liquid - pl.col("plastic_limit")
    optimum = 5 + 0.2 * liquid + 0.04 * fines
    is_tested = pl.lit(pit != _WITHOUT_LIMITS)
    return tests.select(
        pl.Series("number", pit + 1),
        pl.Series("chainage", [f"{at // 1000}+{at % 1000:03}" for at in metres]),
        pl.Series("side", np.array(["LHS", "RHS"])[pit % 2]),
        pl.Series("depth", np.full(_PITS, "0.5-1.0")),
        pl.col("^passing_.*$"),
        pl.when(is_tested).then(pl.col("liquid_limit", "plastic_limit")).name.keep(),
        index=pl.when(is_tested).then(index),
        swell=(index * fines / 45).round(),
        density=(2.42 - 0.034 * optimum).round(2),
        optimum=optimum.round(1),
        bearing=(75 / (1 + 0.00728 * index * fines)).round(1),
        recorded=recorded,
    )


def workbook() -> bytes:
    """A subgrade survey as a laboratory in India lays it out: a title, a merged header and a row for each pit."""
    content = BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Subgrade")
        heading = book.add_format({"bold": True, "align": "center", "valign": "vcenter", "text_wrap": True})
        results = _results(np.random.default_rng(SEED))
        sheet.merge_range(0, 0, 0, results.width - 1, "Summary of subgrade tests (generated data)", heading)
        column = 0
        for upper, lower in _HEADER.items():
            width = len(lower) or 1
            sheet.merge_range(2, column, 2 if lower else 3, column + width - 1, upper, heading)
            sheet.write_row(3, column, lower, heading)
            column += width
        for column, values in enumerate(results):
            sheet.write_column(4, column, values.to_list())
        sheet.set_column(0, results.width - 1, 12)
    return content.getvalue()
