"""Recorded classes that are written as names or codes."""

import polars as pl
import pytest

import soilbatch
from soilbatch import sql

READ = """
uscs | Fat clay | CH
uscs | SANDY LEAN CLAY with GRAVEL | CL
uscs | Silt | ML
uscs | Gravelly elastic silt with sand | MH
uscs | Silty clay | CL,ML
uscs | Silty, clayey sand with gravel | SC,SM
uscs | Silty sand with organic fines | SM
uscs | Well-graded gravel with sand | GW
uscs | Poorly graded gravel with silt, sand and cobbles | GM,GP
uscs | Well graded sand with silty clay | SC,SW
uscs | Lean clay / fat clay | CH,CL
uscs | Lean clay (CH) | CH
uscs | Peat | PT
uscs | Poorly graded sand with trace silt |
uscs | Sandy clay |
uscs | Brown silty sand |
uscs | Clay of medium compressibility |
is1498 | Clay of medium compressibility | CI
is1498 | Inorganic silts of high plasticity | MH
is1498 | Organic soil of low compressibility | OL
is1498 | Well-graded gravel to silty gravel | GM,GW
is1498 | Lean clay |
usda | sicl | silty clay loam
usda | GR-FSL | sandy loam
usda | CBV-L | loam
usda | CL | clay loam
usda | LVFS | loamy sand
usda | very channery silt loam | silt loam
usda | SL/L | loam,sandy loam
usda | S-L | loam,sand
usda | SP-SC |
usda | SM |
aashto | Fat clay |
"""
CASES = [[cell.strip() for cell in line.split("|")] for line in READ.strip().splitlines()]


@pytest.fixture(scope="module")
def parts():
    with sql.cursor_with(*sql.FOR_RECORDS) as database:
        sql.register(database, "written", pl.DataFrame(CASES, ["system", "text", "parts"], orient="row"))
        read = database.sql("SELECT system, text, recorded_parts(system, text) FROM written").fetchall()
    return {(system, text): ",".join(parts or []) for system, text, parts in read}


@pytest.mark.parametrize(("system", "text", "wanted"), CASES)
def test_a_name_or_code_is_read_as_its_class(parts, system, text, wanted):
    assert parts[system, text] == wanted


def test_the_meaning_of_a_code_is_judged_and_the_code_is_kept(tmp_path):
    (tmp_path / "old.csv").write_text(
        "sample_id,gravel_pct,fines_pct,liquid_limit,plastic_limit,recorded_uscs\nA,0,30,40,20,SF\nB,0,30,40,20,XX\n"
    )
    (tmp_path / "map.toml").write_text('[classes]\n"SF" = "SC"\n')
    soilbatch.run(tmp_path / "old.csv", tmp_path / "store", mapping=tmp_path / "map.toml", dashboard=False)
    with soilbatch.connect(tmp_path / "store") as database:
        judged = database.sql("SELECT recorded, verdict FROM audit ORDER BY sample_id").fetchall()
    assert judged == [("SF", "agrees"), ("XX", "unreadable")]
