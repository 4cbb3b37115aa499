"""The counts are those published with the files."""

import polars as pl
import pytest

from soilbatch.schema.errors import InputError
from support import REAL, Results, needs_real_files

pytestmark = needs_real_files

# Samples with a curve, with limits, and with both.
AGS_COUNTS = {
    "ags4/19-1316": (4, 4, 4),
    "ags4/lcrp1": (32, 14, 14),
    "ags4/a112794-47": (75, 71, 71),
    "ags4/dlr-woolwich": (64, 42, 4),
    "ags4/541241c": (33, 59, 2),
    "ags4/hindley": (4, 11, 0),
    "ags4/lpt-phase2": (54, 0, 0),
    "ags3/19684": (7, 5, 5),
    "ags3/101145": (254, 475, 136),
    "ags3/pe141176": (20, 5, 2),
    "ags3/f4004": (33, 32, 1),
    "ags3/testos": (50, 118, 28),
    "ags3/a1077": (50, 57, 7),
}


@pytest.mark.parametrize("name", AGS_COUNTS)
def test_samples_of_an_ags_file(name, tables_of):
    """A limit that is written counts, readable or not: one sample of 101145 has `+` for both."""

    def samples_with(*fields):
        cells = (zip(t["sample_id"], t[field], strict=True) for t in tables for field in fields if field in t)
        return {sample for pairs in cells for sample, value in pairs if value is not None}

    tables = tables_of(REAL / f"{name}.ags")
    curves, limits = samples_with("passing_pct"), samples_with("liquid_limit", "plastic_limit", "plasticity_index")
    assert (len(curves), len(limits), len(curves & limits)) == AGS_COUNTS[name]


def test_the_public_files_run_with_no_options():
    folders = [REAL / name for name in ("ags3", "ags4", "diggs", "ssurgo", "tables")]
    results = Results(folders, project_per_file=True)
    assert results.summary.problems == results.summary.skipped == []
    counts = dict(results.samples["source_file"].value_counts().rows())
    assert {f"{name.partition('/')[2]}.ags" for name in AGS_COUNTS} <= counts.keys()
    tables = ("chorizon.txt", "washington-texture.csv", "mtrd-standard-tests.xlsx", "ngi-sieve-tests.xlsx")
    assert [counts[name] for name in tables] == [662, 100, 495, 10]
    ohio = results.samples.filter(pl.col("source_file").str.ends_with(".xml"), pl.col("recorded_aashto").is_not_null())
    assert sorted(ohio["source_file"].value_counts()["count"]) == [9, 13]


@pytest.mark.parametrize("name", ["liquid-limit.csv", "plastic-limit.csv"])
def test_the_cup_trials_ask_for_the_columns_that_they_need(name, tables_of):
    with pytest.raises(InputError, match="--map expt_mix_num=sample_id"):
        tables_of(REAL / "cup-trials" / name)
    [table] = tables_of(REAL / "cup-trials" / name, columns={"expt_mix_num": "sample_id"})
    assert table.layout.kind == "trials"
    assert [table.layout.column(field).name for field in ("wet_g", "dry_g")] == ["tin_w_wet_sample", "tin_w_OD_sample"]


def test_ssurgo_reads_the_same_without_its_headers(save, tables_of):
    paths = {p.name: save(p.read_bytes().partition(b"\n")[2], p.name) for p in (REAL / "ssurgo").iterdir()}
    [bare] = tables_of(paths["chorizon.txt"])
    assert [bare] == tables_of(REAL / "ssurgo" / "chorizon.txt")
    assert bare.raw["_row"][0] == 1
