"""Tables that are loaded and parsed together give what each gives alone."""

import polars as pl
import pytest

import soilbatch
from soilbatch.pipelines.layouts import grid
from soilbatch.pipelines.layouts.propose import table_cuts
from soilbatch.pipelines.samples import raw_slices, stacks
from support import Results, write


def together_and_apart(files, monkeypatch):
    together = Results(files)
    for module in (raw_slices, stacks):
        monkeypatch.setattr(module, "MOST_STACKED_ROWS", 0)
    apart = Results(files)
    assert together.samples.rows() == apart.samples.rows()
    assert together.findings.rows() == apart.findings.rows()
    return together


def test_files_with_the_same_columns_may_differ_in_their_types(tmp_path, monkeypatch):
    files = [write(tmp_path, f"{n}.csv", f"sample_id,LL,PL\nT{n},{40 + n},20") for n in range(3)]
    pl.DataFrame({"sample_id": "P", "LL": 60.5, "PL": 20}).write_parquet(tmp_path / "typed.parquet")
    results = together_and_apart([*files, tmp_path / "typed.parquet"], monkeypatch)
    assert results.samples["plasticity_index"].to_list() == [20, 21, 22, 40.5]


def test_a_time_keeps_its_zone_beside_files_that_have_none(tmp_path, monkeypatch):
    for n, zone in enumerate((None, None, "UTC")):
        tested = pl.datetime(2020, 6, 14, 9, time_zone=zone)
        pl.select(sample_id=pl.lit(f"S{n}"), LL=40, PL=20, Stamp=tested).write_parquet(tmp_path / f"{n}.parquet")
    stamps = together_and_apart(tmp_path, monkeypatch).samples["Stamp"]
    assert [stamp.endswith("+00:00") for stamp in stamps] == [False, False, True]


def test_a_broken_row_is_found_in_any_of_the_files(tmp_path, monkeypatch):
    rows = "".join(f"{{0}}-{n},40,20\n" for n in range(130))
    tables = [f"sample_id,LL,PL\n{rows.format(n)}" for n in range(4)]
    files = [write(tmp_path, f"{n}.csv", table) for n, table in enumerate(tables)]
    files[2].write_text(tables[2] + "cut,4")
    results = together_and_apart(files, monkeypatch)
    assert results.findings.filter(code="broken_row").select("source_file", "source_row").rows() == [("2.csv", 132)]
    assert len(results.ids) == 520


def ags(name, heading="SAMP_REM", unit="", value=""):
    return f"""
        "GROUP","SAMP"
        "HEADING","LOCA_ID","SAMP_TOP","{heading}"
        "UNIT","","m","{unit}"
        "DATA","{name}","1.0","{value}"
        "GROUP","LLPL"
        "HEADING","LOCA_ID","SAMP_TOP","LLPL_LL","LLPL_PL"
        "UNIT","","m","%","%"
        "DATA","{name}","1.0","45","20"
    """


def test_ags_files_keep_their_own_optional_columns_and_units(tmp_path, monkeypatch):
    texts = [
        ags("A"),
        ags("B", "SAMP_BASE", "m", "2"),
        ags("C", "SAMP_BASE", "ft", "10"),
        ags("D", "SAMP_DESC", "", "Firm CLAY"),
        ags("E", "SAMP_DTIM", "yyyy-mm-dd", "2020-06-14"),
    ]
    files = [write(tmp_path, f"{n}.ags", text) for n, text in enumerate(texts)]
    samples = together_and_apart(files, monkeypatch).samples
    assert samples["base_depth_m"].to_list() == [None, 2, 3.048, None, None]
    assert samples["description"].to_list() == [None, None, None, "Firm CLAY", None]
    assert samples["sampled_on"].cast(pl.String).to_list() == [None, None, None, None, "2020-06-14"]


def test_an_ags_location_named_like_a_statistic_is_a_location(tmp_path):
    site = '"GROUP","LOCA"\n"HEADING","LOCA_ID","LOCA_GL"\n"UNIT","","m"\n"DATA","MAX","12.5"'
    samples = soilbatch.classify(write(tmp_path, "site.ags", site + ags("MAX")))
    assert samples.select("location_id", "ground_level_m").rows() == [("MAX", 12.5)]


@pytest.mark.parametrize("few_rows", [0, 50])
def test_short_and_long_grids_are_searched_alike(few_rows, monkeypatch):
    for module in (grid, table_cuts):
        monkeypatch.setattr(module, "FEW_ROWS", few_rows)
    cells = pl.Series("1", ["12", None, " \t", "NP", "Liquid limit", "<5", "inf", "-", " LL ", "Liquid limit"])
    assert table_cuts._rows_with_words(cells) == [4, 8, 9]
    chunk = pl.DataFrame({"1": [None, " ", "", "a"], "2": ["x", "\u00a0", None, None], "_row": [1, 2, 3, 4]})
    assert grid.without_blank_rows(chunk)["_row"].to_list() == [1, 4]
