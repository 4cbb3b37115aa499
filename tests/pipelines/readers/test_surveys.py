"""The tables of soil surveys. Textures are by the USDA triangle."""

import polars as pl
import pytest

import soilbatch
from soilbatch import InputError
from support import REAL, Results, classify_text, needs_real_files, write


def test_ssurgo_under_its_database_names_gives_peat_cobbles_and_boulders(tmp_path):
    horizons = """
        chkey,frag3to10_r,fraggt10_r,sieveno4_r,sieveno10_r,sieveno40_r,sieveno200_r,ll_r,pi_r
        1,0,0,100,100,100,100,,0
        2,35,0,45,40,32,25,35,15
        3,10,5,100,100,95,90,40,18
        4,0,0,100,100,95,90,40,18
    """
    write(tmp_path, "chorizon.csv", horizons)
    write(tmp_path, "CHUNIFIED.csv", "unifiedcl,rvindicator,chkey\nPT,Yes,1\nGC,Yes,2\nGM,No ,2")
    write(tmp_path, "chtexturegrp.csv", "rvindicator,chkey,chtgkey\nYes,1,11\nYes,4,14\nNo ,3,13")
    write(tmp_path, "chtexture.csv", "texcl,lieutex,chtgkey\n,Muck,11\n,Muck,13\n,Peat,14\nSilt loam,,14")
    assert soilbatch.classify(tmp_path).select("uscs_name", "oversize_pct", "recorded_uscs").rows() == [
        ("Peat", 0, "PT"),
        ("Clayey gravel with sand and cobbles", 35, "GC"),
        ("Lean clay with cobbles and boulders", 15, None),
        ("Lean clay", 0, None),
    ]


def test_a_table_of_classes_without_its_key_is_named(save, read):
    save("unifiedcl,rvindicator,cokey // CL,Yes,1", "chunified.csv")
    with pytest.raises(InputError, match=r"chunified\.csv beside it should have the columns chkey"):
        read("chkey,ll_r // 1,40", "chorizon.csv")


def test_a_joined_class_that_is_not_representative_is_set_aside():
    results = classify_text("chkey,ll_r,pi_r,unifiedcl,rvindicator\n1,40,18,ML,No \n1,40,18,CL,Yes")
    assert results.samples["sample_id", "recorded_uscs"].rows() == [("1", "CL")]


def test_the_lab_mart_is_read_at_its_standard_preparation():
    properties = """
        layer_key,labsampnum,prep_code,texture_lab,clay_total,silt_total,sand_total,atterberg_liquid_limit,plastic_limit
        1,99X1,M,c,45,45,10,70,30
        1,99X1,S,sicl,32,58,10,41,21
        2,99X2,S,ls,5,12,83,NDNP,NDNP
    """
    results = classify_text(properties, "layer_key,labsampnum,pedon_key,hzn_top\n1,99X1,7,25\n2,99X2,7,60")
    assert results.samples["sample_id", "location_id", "depth_m", "usda_texture", "plasticity_index"].rows() == [
        ("99X1", "7", 0.25, "silty clay loam", 20),
        ("99X2", "7", 0.6, "loamy sand", 0),
    ]
    assert results.findings.filter(pl.col("message").str.contains("preparation M"))["source_row"].to_list() == [2]


def test_isric_and_wosis():
    isric = "SOURCEID,LONWGS84,LATWGS84,UHDICM,LHDICM,SNDPPT,SLTPPT,CLYPPT\nKE1,36.8,-1.3,15,30,40,42,18"
    wosis = [
        f"profile_id,profile_layer_id,upper_depth,{name}_value,{name}_value_avg\n5,51,20,{{1:{share}.00}},{share}"
        for name, share in (("sand", 20), ("silt", 35), ("clay", 45))
    ]
    samples = classify_text(isric, *wosis).samples
    assert samples["location_id", "depth_m", "latitude", "usda_texture", "status"].rows() == [
        ("KE1", 0.15, -1.3, "loam", "ok"),
        ("5", 0.2, None, "clay", "ok"),
    ]


def test_nasis_volumes_are_no_fractions_unless_the_user_says_so(read):
    table = "phiid,labsampnum,hzdept,sandtotest,claytotest,gravel,lieutex // 1,NA,10,40,18,5,NA // 2,NA,0,NA,NA,0,hpm"
    horizons = read(table)
    assert (horizons["sample_id"], horizons["depth_m"], horizons["peat"]) == (["1", "2"], [0.1, 0], [None, 1])
    assert "gravel_pct" not in horizons
    assert read(table, columns={"labsampnum": "sample_id"}).layout.column("sample_id").name == "labsampnum"


@needs_real_files
def test_nasis_horizons_give_textures_and_readable_classes():
    recorded = pl.read_csv(REAL / "tables" / "nasis-horizons.csv", null_values="NA", infer_schema_length=None)
    samples = Results(REAL / "tables" / "nasis-horizons.csv").samples
    assert samples.height == recorded["phiid"].n_unique()
    estimated = recorded.drop_nulls(["sandtotest", "claytotest"])
    is_possible = pl.sum_horizontal("sandtotest", "silttotest", "claytotest") <= 110
    assert samples["usda_texture"].count() == estimated.filter(is_possible).height
    assert "unreadable" not in samples["usda_verdict"]
    assert samples["gravel_pct"].count() == 0


def test_several_terms_in_lieu_sieves_in_words_and_a_property_in_the_files_name(read):
    horizons = read('chkey,sieveno200_r,lieutex // 1,90,"Muck, Peat" // 2,90,"mpm,gravel"')
    assert horizons["peat"] == [True, None]
    sieves = read("sample_id,ONE_AND_HALF_PASSING,THREE_EIGHTHS_PASSING,NO_4_PASSING,NO_200_PASSING // A,100,55,41,4")
    assert (sieves["passing_37.5mm"], sieves["passing_9.5mm"]) == ([100], [55])
    layers = read("profile_id,layer_id,upper_depth,value,value_avg // 7,501,20,{30},30", "wosis_202312_clay.csv")
    assert (layers["sample_id"], layers["depth_m"], layers["usda_clay_pct"]) == (["501"], [0.2], [30])
