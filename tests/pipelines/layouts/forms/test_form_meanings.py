"""What stands around a value changes its meaning: a stage's mass, a title, a qualifying column or another sheet."""

import sqlite3
from contextlib import closing

import openpyxl
import polars as pl
import pytest

from soilbatch.schema.errors import InputError
from support import Results, classify_text, command

COARSE = "Total dry mass (g):,5000 // Sieve (mm),Mass retained (g) // 37.5,0 // 19,500 // 4.75,1500"
FINE = "2,50 // 0.425,100 // 0.075,90"
HEADER = "Sieve (mm),Mass retained (g)"
NO_TOTAL = f"{HEADER} // 4.75,0 // 0.425,40 // 0.075,66 // Pan,2"
CURVE = "Sample: X // Sieve,% passing // No. 4,94 // No. 40,66 // No. 200,42"
# 60 % passes 4.75 mm, and 60 g of the 300 g that were taken from it pass 0.075 mm.
STAGED = {
    "taken": f"{COARSE} //  // Mass taken for fine sieving (g):,300 // {HEADER} // {FINE}",
    "in one cell": f"{COARSE} //  // Prise d'essai 0/5: 300 g // {HEADER} // {FINE}",
    "in the stack": f"{COARSE} // Riffled mass (g),300 // {FINE}",
    "side by side": f"Dry mass (g),5000,,Dry mass (g),300 // {HEADER},,{HEADER} // "
    "37.5,0,,2,50 // 19,500,,0.425,100 // 4.75,1500,,0.075,90",
}


def test_a_later_stage_is_of_its_own_mass():
    results = classify_text(*(f"Sample No:,S{n} // {t}".replace(" // ", "\n") for n, t in enumerate(STAGED.values())))
    assert [results[f"S{n}"]["fines_pct"] for n in range(len(STAGED))] == pytest.approx([12] * len(STAGED))


@pytest.mark.parametrize("line", ["Portion,300", "Wet mass of portion (g),330", "Factor,10", "A (g),3000 // B (g),300"])
def test_a_doubtful_number_by_a_later_stage_is_asked_about_and_each_cure_works(line, save, tables_of):
    path = save(f"{COARSE} //  // {line} // {HEADER} // {FINE}")
    with pytest.raises(InputError) as refusal:
        tables_of(path)
    [question] = refusal.value.questions
    for choice in question.choices:
        stage = tables_of(path, columns=choice.columns)[1]
        assert ("subsample_mass_g" in stage) == ("subsample_mass_g" in choice.columns.values())


@pytest.mark.parametrize(
    "text",
    [f"Mass of tray (g):,150 // Mass of tray + dry sample (g):,350 // {NO_TOTAL}", f"{NO_TOTAL} // Original,200"],
)
def test_a_number_that_may_be_the_total_is_asked_about_and_each_cure_works(text, save, read):
    with pytest.raises(InputError) as refusal:
        read(f"Sample No:,A // {text}")
    for choice in refusal.value.questions[0].choices:
        total = read(f"Sample No:,A // {text}", columns=choice.columns).get("total_mass_g", [None])[0]
        assert total == (200 if "total_mass_g" in choice.columns.values() else None)


def test_a_number_that_is_no_mass_is_not_asked_about(read):
    assert "retained_g" in read(f"Sample No:,A // Report No:,4512 // Level (m):,320 // Oven:,3 // {NO_TOTAL}")


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("Especificación, // Límite líquido,25 // Índice de plasticidad,6", {}),
        ("LL,44 //  // Specification //  // LL,25", {"liquid_limit": 44}),
        ("Specification:,Base course // Liquid limit,44", {"liquid_limit": 44}),
        (",Specification,Result // Liquid limit,25,38", {"liquid_limit": 38}),
        (",Result,Specification // Liquid limit,38,25", {"liquid_limit": 38}),
        (",Result,Specification // Liquid limit,,25", {}),
        ("LL,44 //  // Compaction // Maximum dry density,1.85 // Moisture content,14", {"liquid_limit": 44}),
        ("Compaction // OMC,12 //  // LL,44 // Moisture content,14", {"liquid_limit": 44, "water_content_pct": 14}),
        ("Liquid limit,AASHTO T 89,44 // Moisture content,ASTM D698,14", {"liquid_limit": 44}),
        ("Liquid limit,35 max,44", {"liquid_limit": 44}),
        ("LL = 44 PL = 20", {"liquid_limit": 44, "plastic_limit": 20}),
        ("LL/PL,44/20", {"liquid_limit": 44, "plastic_limit": 20}),
        ("LL/PL: 44/NP", {"liquid_limit": 44, "plastic_limit": "NP"}),
    ],
)
def test_a_form_gives_only_the_soils_own_results(lines, expected, save, tables_of):
    tables = tables_of(save(f"{CURVE} //  // {lines}"))
    names = ("liquid_limit", "plastic_limit", "plasticity_index", "water_content_pct")
    assert {name: table[name][0] for table in tables for name in names if name in table} == expected


@pytest.mark.parametrize("line", ["Liquid limit,by the old cup,44", "Liquid limit by the old cup: 44"])
def test_a_single_limit_that_is_not_read_is_said(line, read):
    assert "A7 names the liquid limit" in read(f"{CURVE} //  // {line}").notes


@pytest.mark.parametrize("header", ["% passing A,% passing B", "% finer (Soil 1),% finer (Soil 2)"])
def test_headers_that_differ_by_a_mark_name_samples(header, read):
    table = read(f"Sieve (mm),{header} // 4.75,100,95 // 0.425,92,60 // 0.075,79,33 // LL,42,30")
    assert (table["passing_0.075mm"], table["liquid_limit"]) == ([79, 33], [42, 30])


def test_a_result_is_read_with_its_test_and_its_sign():
    results = classify_text("""
        Sample,Test,Parameter,Qualifier,Result,Unit
        A,Cumulative retained,4.75 mm,,10,%
        A,Cumulative retained,0.075 mm,,11,%
        A,D4318,Liquid limit,,47,%
        A,D4318 oven dried,Liquid limit,,40,%
        A,Oven,Moisture content,,28,%
        B,Compaction,Moisture content,,14,%
        B,T 89,Liquid limit,>,100,%
        C,T 89,Liquid limit,,47,%
        C,T 89,Liquid limit,,58,%
        C,T 90,Plastic limit,,22,%
    """)
    names = ("fines_pct", "liquid_limit", "liquid_limit_oven_dried", "water_content_pct", "plastic_limit")
    assert [results["A"][name] for name in names] == [89, 47, 40, 28, None]
    assert [results["B"][name] for name in names] == [None] * 5
    assert [results["C"][name] for name in names] == [None, None, None, None, 22]


def test_parquet_may_have_one_row_for_each_result(tmp_path):
    rows = pl.DataFrame({"Sample": "A", "Parameter": ["Fines", "LL", "PL"], "Result": [72.0, 47.0, 22.0]})
    rows.write_parquet(tmp_path / "lab.parquet")
    assert Results([tmp_path / "lab.parquet"])["A"]["uscs_symbol"] == "CL"


def test_the_draft_holds_the_questions_of_a_refused_database_table(tmp_path):
    with closing(sqlite3.connect(tmp_path / "lab.sqlite")) as database:
        database.executescript("""
            CREATE TABLE good AS SELECT 'A' AS sample, 40 AS LL, 20 AS PL;
            CREATE TABLE doubtful AS SELECT 'B' AS sample, 40 AS LL, 50 AS wL, 20 AS PL;
        """)
    command("inspect", "lab.sqlite", cwd=tmp_path)
    assert '"wL" = "ignore"' in (tmp_path / "lab.mapping.toml").read_text(encoding="utf-8")


@pytest.fixture
def workbook(tmp_path):
    def make(**sheets):
        book = openpyxl.Workbook()
        for name, text in sheets.items():
            sheet = book.create_sheet(name)
            for line in text.split(" // "):
                sheet.append(line.split(","))
        book.save(tmp_path / "lab.xlsx")
        return tmp_path / "lab.xlsx"

    return make


@pytest.mark.parametrize("more", ["Description:,Brown clayey sand", "Client:,County"])
def test_a_cover_names_the_sample_of_the_other_sheets(more, workbook, tables_of):
    path = workbook(Cover=f"Project:,Road // Sample No:,R-4 // {more}", Sieve=COARSE, Limits="LL,40 // PL,20")
    tables = tables_of(path)
    assert {table["sample_id"][0] for table in tables} == {"R-4"}
    assert len({table.get("project", [None])[0] for table in tables}) == 1
    assert "sample_id" not in tables_of(path, columns={"sample_id (Cover)": "ignore"})[-1]


def test_sheets_with_the_same_test_are_not_joined(workbook, tables_of):
    assert "sample_id" not in tables_of(workbook(One=f"Sample No:,R-4 // {COARSE}", Two=COARSE))[-1]
