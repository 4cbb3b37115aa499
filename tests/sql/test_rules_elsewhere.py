"""The script of `soilbatch rules` on a plain DuckDB and on PostgreSQL, against the cases at every class limit."""

import duckdb
import pytest

import soilbatch
from support import command, from_csv, write

from .test_class_limits import AASHTO, CHART, COARSE, LIMITS, NAMES

UNIFIED = ("gravel_pct", "sand_pct", "fines_pct", "cu", "cc", "liquid_limit", "plasticity_index")
SIEVES = ("passing_2mm", "passing_0.425mm", "passing_0.075mm", "liquid_limit", "plasticity_index")
ARGUMENTS = {
    **dict.fromkeys(("uscs_symbol", "uscs_name", "is1498_symbol"), UNIFIED),
    **dict.fromkeys(("aashto_group", "aashto_group_index", "aashto_group_index_capped"), SIEVES),
}


def call(function, row):
    """None where the case needs more than a function does: an oven-dried LL, or a flag that cannot be read."""
    if row.get("liquid_limit_oven_dried") or row.get("organic") == "perhaps":
        return None
    cells = {name: row.get(name) or "null" for name in ARGUMENTS[function]}
    cells |= {name: "null" if name == "liquid_limit" else "0" for name, cell in cells.items() if cell == "NP"}
    flags = [f"{flag} => true" for flag in ("organic", "peat") if row.get(flag) == "yes"]
    return f"{function}({', '.join([*cells.values(), *flags])})"


def cases():
    for table in (CHART, COARSE, NAMES, AASHTO):
        given = from_csv("\n".join(line.partition("|")[0].strip() for line in table.strip().splitlines()))
        for row in given.iter_rows(named=True):
            for function, answer in LIMITS.answers[row["sample_id"]].items():
                if function in ARGUMENTS and (text := call(function, row)):
                    yield text, answer


ANSWERS = dict(cases()) | {
    "usda_texture(40, 42, 18)": "loam",
    "ka5_texture(0, 65, 35)": "Tu3",
    "is1498_symbol(0, 10, 90, null, null, 50.4, 30)": "CI-CH",
    "is1498_symbol(0, 10, 90, null, null, 50.4, 30, tolerance => null)": "CI-CH",
    "is1498_symbol(0, 10, 90, null, null, 50.4, 30, tolerance => 0)": "CH",
    "uscs_symbol(0, 10, 90, null, null, 20.1, plasticity_index(20.1, 13.1))": "CL-ML",
    "uscs_symbol(0, 10, 90, null, null, 'NaN', 30)": "null",
}
QUERIES = [f"SELECT coalesce({text}::text, 'null');" for text in ANSWERS]


def test_a_plain_duckdb_gives_every_class_at_its_limits():
    assert len(ANSWERS) > 200
    with duckdb.connect() as database:
        database.execute(command("rules").stdout * 2)
        assert dict(zip(ANSWERS, (database.sql(query).fetchall()[0][0] for query in QUERIES), strict=True)) == ANSWERS


def test_postgresql_gives_every_class_at_its_limits(db):
    db.run_script(command("rules", "--dialect", "postgresql").stdout * 2)
    assert dict(zip(ANSWERS, db.run_script("\n".join(QUERIES)), strict=True)) == ANSWERS
    assert db.sql("SELECT uscs_symbol(0, 70, 30, null, null, as_number(''), as_pi('', 'N.P.'))") == ["SM"]


def test_an_export_lets_a_survey_classify_its_own_table_in_a_view(db, tmp_path):
    pytest.importorskip("adbc_driver_postgresql.dbapi", reason="the extra `postgres` is not installed")
    soilbatch.run(write(tmp_path, "a.csv", "sample_id,LL,PL\nS1,40,20"), tmp_path / "store", dashboard=False)
    soilbatch.export(db.address, tmp_path / "store")
    db.sql("""
        CREATE TABLE lab AS SELECT 60::numeric AS ll, 25::real AS pl, 90 AS fines;
        CREATE VIEW classes AS SELECT soilbatch.uscs_symbol(null, null, fines, null, null, ll, ll - pl) FROM lab
    """)
    soilbatch.export(db.address, tmp_path / "store")
    assert db.sql("SELECT * FROM classes") == ["CH"]
