"""Our results against those that laboratories and surveys recorded in their own files."""

import csv
import re

import fastexcel
import polars as pl
import pytest

import soilbatch
from soilbatch import sql
from support import REAL, Results, needs_real_files

pytestmark = needs_real_files


@pytest.fixture(scope="module")
def survey(tmp_path_factory):
    store = tmp_path_factory.mktemp("ssurgo")
    soilbatch.run(REAL / "ssurgo", store, dashboard=False)
    with soilbatch.connect(store) as database:
        yield database


def test_ssurgo_uscs_agreement(survey):
    query = """
        SELECT count(*) FILTER (uscs_verdict = 'agrees'), count(*) FROM samples
        WHERE fines_pct > 12 AND uscs_verdict IS NOT null
    """
    assert survey.sql(query).fetchall() == [(618, 631)]


def test_ssurgo_aashto_agreement(survey):
    query = "SELECT count(*) FILTER (starts_with(computed, recorded)), count(*) FROM audit WHERE system = 'aashto'"
    assert survey.sql(query).fetchall() == [(641, 644)]


def test_ssurgo_usda_agreement(survey):
    """Two horizons list two textures. The published count takes either as a match."""
    query = """
        SELECT count(*) FILTER (list_contains(recorded_parts(system, recorded), computed)), count(*)
        FROM audit WHERE system = 'usda' AND computed IS NOT null
    """
    survey.execute(sql.scripts(*sql.FOR_RECORDS))
    assert survey.sql(query).fetchall() == [(629, 642)]


def test_ssurgo_departures_in_uscs_and_aashto_lie_on_limits(survey):
    query = """
        SELECT system, verdict, cause, if(cause = 'an LL limit', liquid_limit, plasticity_index), count(*)
        FROM audit INNER JOIN samples USING (project, sample_id)
        WHERE system != 'usda' AND verdict != 'agrees' AND recorded != 'A-7' GROUP BY ALL ORDER BY ALL
    """
    assert survey.sql(query).fetchall() == [
        ("aashto", "borderline", "a PI limit", 11, 2),
        ("aashto", "borderline", "an LL limit", 40.5, 1),
        ("uscs", "partly", "a PI limit", 4, 13),
    ]


def test_washington_textures():
    """The two others are recorded as a clay loam with 25 % clay, and a clay with 34 %."""
    samples = soilbatch.classify(REAL / "tables" / "washington-texture.csv")
    assert samples.height == 100
    others = samples.filter(pl.col("usda_verdict").ne_missing("agrees")).sort("usda_clay_pct")
    assert others.select("usda_clay_pct", "usda_verdict").rows() == [(25, "differs"), (34, "differs")]


def test_cup_and_thread_masses_give_the_published_limits():
    folder = REAL / "cup-trials"
    columns = {"expt_mix_num": "sample_id", "tin_w_wet_sample": "wet_g", "tin_w_OD_sample": "dry_g"}
    results = Results([folder / "liquid-limit.csv", folder / "plastic-limit.csv"], columns=columns)
    published = pl.read_csv(folder / "published.csv", infer_schema=False).select(
        "sample_name", "test_type", 100 * pl.col("water_content").cast(pl.Float64, strict=False)
    )
    tried = published.filter(pl.col("sample_name").is_in(results.ids)).drop_nulls()
    for test, column in (("LL", "liquid_limit_fitted"), ("PL", "plastic_limit_mean")):
        limits = {name: limit for name, _, limit in tried.filter(test_type=test).rows()}
        assert len(limits) >= 25
        assert {name: results[name][column] for name in limits} == pytest.approx(limits, abs=0.001)


def ags_rows(path, wanted):
    group, headings = "", []
    for kind, *cells in filter(None, csv.reader(path.read_text("latin-1").splitlines())):
        if kind == "GROUP":
            group = cells[0]
        elif kind == "HEADING":
            headings = cells
        elif kind == "DATA" and group == wanted:
            row = dict(zip(headings, cells, strict=True))
            key = [row["LOCA_ID"], f"{float(row['SAMP_TOP']):g}", row["SAMP_REF"], row["SAMP_TYPE"], row["SAMP_ID"]]
            yield (path.name, ":".join(filter(None, key))), row


def laboratory_fractions(path):
    """The gravel, sand and fines in GRAG, for the samples that also have a curve."""
    curves = dict(ags_rows(path, "GRAT"))
    for key, row in ags_rows(path, "GRAG"):
        fractions = [row.get(f"GRAG_{name}") for name in ("GRAV", "SAND", "FINE")]
        if key in curves and all(fractions):
            yield key, [float(fraction) for fraction in fractions]


def test_iso_fractions_match_the_laboratories_own():
    samples = soilbatch.classify(REAL / "ags4")
    columns = samples.select("source_file", "sample_id", "iso_gravel_pct", "iso_sand_pct", "iso_fines_pct")
    ours = {(file, sample): fractions for file, sample, *fractions in columns.rows()}
    theirs = [pair for path in sorted((REAL / "ags4").glob("*.ags")) for pair in laboratory_fractions(path)]
    close = sum(ours.get(key) == pytest.approx(fractions, abs=1.000001) for key, fractions in theirs)
    assert len(theirs) > 150
    assert close >= 0.95 * len(theirs)


@pytest.mark.parametrize(("name", "count"), [("600304.xml", 13), ("600339.xml", 9)])
def test_ohio_groups_and_capped_indices(name, count):
    path = REAL / "diggs" / name
    recorded = re.findall(r",(A-\d(?:-\d)?)[ab]?,(\d+)</dataValues>", path.read_text("utf-8"))
    classified = soilbatch.classify(path).drop_nulls("recorded_aashto")
    assert classified["aashto_verdict"].to_list() == ["agrees"] * count
    ours = classified.select("aashto_group", pl.col("aashto_group_index_capped").cast(pl.String))
    assert sorted(ours.rows()) == sorted(recorded)


def test_ngi_d_values_by_linear_interpolation():
    """The curves are given without the workbook's D-values, which would otherwise win."""
    sheet = fastexcel.read_excel(REAL / "tables" / "ngi-sieve-tests.xlsx").load_sheet(0, header_row=None).to_polars()
    rows = sheet.rows()
    curves = {f"passing_{size}mm": passing for size, *passing in rows[2:15]}
    ours = soilbatch.classify(pl.DataFrame({"sample_id": rows[1][1:]} | curves), interpolation="linear")
    theirs = {name: values for name, *values in rows}
    for name, column in {"d10": "d10_mm", "d30": "d30_mm", "d60": "d60_mm", "Cu": "cu", "Cc": "cc"}.items():
        assert ours[column].to_list() == pytest.approx([float(value) for value in theirs[name]], abs=1e-5)
