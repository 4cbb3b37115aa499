import pytest

from soilbatch.schema.errors import InputError

AGS4 = """"GROUP","PROJ"
"HEADING","PROJ_ID"
"DATA","P1"

"GROUP","GEOL"
"HEADING","LOCA_ID","GEOL_DESC"
"DATA","BH1","a 2" pebble, and a quote that is never closed

"GROUP","LOCA"
"HEADING","LOCA_ID","LOCA_LON"
"DATA","BH1","-3:30:00"

"GROUP","LLPL"
"HEADING","LOCA_ID","SAMP_TOP","SAMP_REF","SAMP_TYPE","SAMP_ID","SPEC_REF","LLPL_LL","LLPL_PL"
"UNIT","","m","","","","","%","%"
"TYPE","ID","2DP","X","PA","ID","X","0DP","X"
"DATA","BH1","1.50","","B","","1","40","NP"
"DATA","BH1","2.50","","B"

"GROUP","GRAT"
"HEADING","LOCA_ID","SAMP_TOP","SAMP_REF","SAMP_TYPE","SAMP_ID","SPEC_REF","GRAT_SIZE","GRAT_PERP"
"UNIT","","m","","","","","um","%"
"DATA","BH1","1.5","","B","","2","63","60"
"""
AGS3 = """"**PROJ"
"*PROJ_ID"
"P1"

"**CLSS"
"*HOLE_ID","*SAMP_TOP",
"*CLSS_LL","*?CLSS_PL","*CLSS_SLIM","*CLSS_PD"
"<UNITS>","m",
"%","%","%",""
"BH1","1.50","4","20","0","#2.65"
"<CONT>","","0","","",""
"BH1","2.50","","","0",""

"**GRAD"
"*HOLE_ID","*SAMP_TOP","*GRAD_SIZE","*GRAD_PERP"
"BH1","1.5","0.063","60"
"BH1","1.5","0.000","0"

"**GRAD"
"*HOLE_ID","*SAMP_TOP","*GRAD_SIZE","*GRAD_PERP"
"BH2","1.5","2","90"
"""
DIGGS = """<?xml version="1.0" encoding="UTF-8"?>
<Diggs xmlns:gml="g" xmlns:xlink="x"><Project gml:id="p"><gml:name>Cañón</gml:name></Project>
<Borehole gml:id="b"><gml:name>B-1</gml:name><totalMeasuredDepth uom="ft">20</totalMeasuredDepth></Borehole>
<Test gml:id="t1"><samplingFeatureRef xlink:href="#b"/><location><gml:posList>10 11.5</gml:posList></location>
<Property><propertyClass>liquid_limit</propertyClass></Property>
<Property><propertyClass>plastic_limit</propertyClass></Property><dataValues cs=",">40 20</dataValues></Test>
<Test gml:id="t2"><samplingFeatureRef xlink:href="#b"/><location><gml:posList>10.0 11.5</gml:posList></location>
<Grading><particleSize uom="um">75</particleSize><percentPassing>60</percentPassing></Grading></Test>
</Diggs>"""


def first(table, *fields):
    return [table[field][0] for field in fields]


@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_ags4_joins_on_the_sample_key_past_broken_rows(newline, save, tables_of):
    limits, curve = tables_of(save(AGS4.replace("\n", newline), "any.txt"))
    assert first(limits, "project", "longitude", "liquid_limit", "plastic_limit") == ["P1", -3.5, 40, "NP"]
    assert limits.set_aside == {18: "broken_row"}
    assert first(curve, "size_mm", "passing_pct") == [0.063, 60]
    assert limits["sample_id"] == curve["sample_id"] == ["BH1:1.5::B"]


def test_ags3_has_continued_lines_filler_rows_and_repeated_groups(save, tables_of):
    limits, curve, more = tables_of(save(AGS3, "lab.ags"))
    fields = ("liquid_limit", "plastic_limit", "shrinkage_limit", "specific_gravity")
    assert first(limits, *fields) == [40, 20, None, 2.65]
    assert limits["sample_id"] == curve["sample_id"] == ["BH1:1.5"]
    assert more["passing_pct"] == [90]


def test_ags3_that_a_spreadsheet_saved_without_quotes(read):
    text = "**CLSS,,, // *HOLE_ID,*SAMP_TOP,*CLSS_LL,*CLSS_PD // <UNITS>,m,%, // BH1,1.5,40,"
    assert read(text)["liquid_limit"] == [40]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "iso-8859-1"])
def test_diggs_joins_by_borehole_and_top_depth(encoding, save, tables_of):
    limits, curve = tables_of(save(DIGGS.replace("UTF-8", encoding).encode(encoding), "lab.xml"))
    assert first(limits, "project", "depth_m", "liquid_limit", "plastic_limit") == ["Cañón", 3.048, 40, 20]
    assert first(curve, "size_mm", "passing_pct") == [0.075, 60]
    assert limits["sample_id"] == curve["sample_id"]


def test_diggs_values_that_do_not_match_their_properties_are_faults(read):
    assert first(read(DIGGS.replace("40 20", "40")), "liquid_limit", "plastic_limit") == ["fault", "fault"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (DIGGS[:-3], "its XML is broken"),
        (DIGGS.replace("<Diggs", '<!DOCTYPE d [<!ENTITY a "b">]><Diggs'), "DOCTYPE"),
        ("<html></html>", "not DIGGS"),
        (AGS4.partition('"GROUP","LOCA"')[0], "AGS4 file with no positions, no logs and none of the groups"),
    ],
    ids=["cut short", "entities", "other XML", "no tests"],
)
def test_a_file_that_cannot_be_used_says_why(text, message, read):
    with pytest.raises(InputError, match=message):
        read(text)


def test_ssurgo_takes_the_representative_classes(save, read):
    save('"CL"|"Yes"|1|10 // "CH"|"No "|1|11', "chunifie.txt")
    save('"L"|"No"|"Yes"|"Loam"|1|20', "chtexgrp.txt")
    save('"Loam"|""|20|30', "chtextur.txt")
    table = read("hzdept_r|ll_l|ll_r|chkey // 25|30|40|1", "chorizon.txt")
    assert first(table, "depth_m", "liquid_limit", "recorded_uscs", "recorded_usda") == [0.25, 40, "CL", "Loam"]


def test_ssurgo_with_no_header_must_have_all_its_columns(read):
    with pytest.raises(InputError, match="no header and 3 columns"):
        read('"A"|0|25', "chorizon.txt")
