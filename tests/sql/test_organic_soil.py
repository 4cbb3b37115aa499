"""Peat, soil that may be organic, and the verdicts on recorded organic classes. The limits are the manual's."""

import polars as pl

import soilbatch

from .answered import Answered

SOILS = Answered(
    """
sample_id,description,stratum_description,fines_pct,gravel_pct,LL,PL,water_content_pct | \
uscs_symbol,aashto_rating,expansion_degree,may_be_organic,codes
own,Spongy PEAT,,90,0,210,150,           | PT,unsuitable,null,false,taken_as_peat
wet-stratum,,PEAT,90,0,90,60,150.1       | PT,unsuitable,null,false,taken_as_peat
high-ll-stratum,,PEAT,90,0,151,100,      | PT,unsuitable,null,false,taken_as_peat
on-150-stratum,,PEAT,90,0,150,100,150    | MH,null,null,true,may_be_organic
untested-stratum,,PEAT,90,0,42,20,       | CL,null,null,true,may_be_organic
peaty-stratum,,Peaty CLAY,90,0,42,20,    | CL,fair to poor,medium,false,null
peaty,Peaty CLAY,,90,0,70,30,            | CH,null,null,true,may_be_organic
under-150,,,90,0,42,20,149.9             | CL,fair to poor,medium,false
on-150,,,90,0,42,20,150                  | CL,fair to poor,medium,false
over-150,,,90,0,42,20,150.1              | CL,null,null,true
ll-on-150,,,90,0,150,100,                | MH,fair to poor,very high,false
ll-over-150,,,90,0,151,100,              | MH,null,null,true,may_be_organic
bentonite,,,98,0,400,50,                 | CH,fair to poor,very high,false
""",
    """
sample_id,description,fines_pct,gravel_pct,liquid_limit,plastic_limit,liquid_limit_oven_dried,organic,peat | \
uscs_symbol,aashto_rating,may_be_organic
flagged-no,Peaty CLAY,90,0,45,20,,no,     | CL,fair to poor,false
flagged-yes,Peaty CLAY,90,0,45,20,,yes,   | OL,fair to poor,false
dried-same,Peaty CLAY,90,0,45,20,44,,     | CL,fair to poor,false
dried-less,Peaty CLAY,90,0,45,20,30,,     | OL,fair to poor,false
no-peat,Organic CLAY,90,0,45,20,,,no      | CL,null,true
""",
    """
sample_id,fines_pct,gravel_pct,liquid_limit,plastic_limit,liquid_limit_oven_dried,peat,\
recorded_uscs,recorded_is1498,recorded_aashto | uscs_verdict,is1498_verdict,aashto_verdict,may_be_organic
pt,95,0,120,80,,,Pt,Pt,A-8         | unverifiable,unverifiable,unverifiable,true
pt-denied,95,0,120,80,,no,Pt,Pt,A-8 | differs,differs,differs,false
oh,95,0,95,45,,,OH,OH,             | unverifiable,unverifiable,,true
oh-denied,95,0,95,45,90,,OH,OH,    | differs,differs,,false
oh-shown,95,0,95,45,60,,OH,OH,     | agrees,agrees,,false
oh-dual,95,0,95,45,,,MH/OH,MH-OH,  | unverifiable,unverifiable
oi,95,0,40,30,,,OL,OI,             | unverifiable,unverifiable
other-band,95,0,95,45,,,OL,OL,     | differs,differs
near-band,95,0,49,35,,,OH,OL,      | borderline,differs
coarse,20,0,95,45,,,OH,OH,         | differs,differs
by-name,95,0,95,45,60,,Organic silt,organic clay, | agrees,agrees
""",
)


@SOILS.each
def test_organic_soil(sample):
    SOILS.check(sample)


def test_guidance_is_withheld_and_explain_says_why(tmp_path):
    source = tmp_path / "logs.csv"
    source.write_text(
        "sample_id,description,gravel_pct,fines_pct,liquid_limit,plastic_limit,recorded_uscs\n"
        "clay,Firm CLAY,0,90,30,15,\npeaty,Peaty CLAY,0,90,30,15,\npeat,PEAT,0,90,30,15,CL\n"
    )
    soilbatch.run(source, tmp_path / "store", dashboard=False)
    with soilbatch.connect(tmp_path / "store") as database:
        use = "SELECT sample_id, suits_impervious_core, cbr_max, canal_lining_rank FROM engineering_use ORDER BY 1"
        clay, _, peaty = database.sql(use).fetchall()
        assert database.sql("SELECT verdict, cause FROM audit").fetchall() == [("differs", "organic matter")]
    assert clay[1] is True
    assert peaty == ("peaty", None, None, None)
    for sample, words in (("peaty", "described as peaty or organic"), ("peat", "its own description is of peat")):
        steps = soilbatch.explain(sample, tmp_path / "store").steps
        assert all(any(words in step for step in steps[system]) for system in ("uscs", "is1498", "aashto"))


def test_peat_has_no_consistency():
    soils = {
        "sample_id": ["peat", "clay"],
        "description": ["PEAT", "CLAY"],
        "liquid_limit": [600, 60],
        "plastic_limit": [500, 25],
        "water_content_pct": [468, 20],
    }
    results = soilbatch.classify(pl.DataFrame(soils)).select("consistency_state", "consistency_class")
    assert results.rows() == [(None, None), ("semi-solid or solid", "very stiff")]
