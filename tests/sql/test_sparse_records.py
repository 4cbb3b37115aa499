"""Records with few tests: a silt's expansion, a sand that stands alone, and the hand tests."""

from .answered import Answered

SOILS = Answered(
    """
sample_id,fines_pct,gravel_pct,liquid_limit,plastic_limit,free_swell_pct | expansion_degree,aashto_material
pi-under-12,90,0,72,60.1,    | low,clayey soils
pi-on-12,90,0,72,60,         | very high
swell-under-50,90,0,55,50,49.9 | low,silty soils
swell-on-50,90,0,55,50,50    | high
no-pi,90,0,55,,              | high,null
granular,30,0,30,15,         | null,silty or clayey gravel and sand
""",
    """
sample_id,gravel_pct,sand_pct,liquid_limit,plastic_limit | aashto_candidates
sand-15,,15,NP,NP      | A-1-a;A-1-b;A-2-4;A-4
sand-40,,40,NP,NP      | A-1-a;A-1-b;A-2-4;A-4
sand-41,,41,NP,NP      | A-1-a;A-1-b;A-2-4;A-3;A-4
""",
    """
sample_id,crumbling,hand_plasticity,feel,shine,acid_reaction,dry_strength,toughness | field_soil_type,field_symbols
falls,falls off,,,,,,            | sand,null
dusts,dusts off,some,,,,,        | silt
sticks,,plastic,smooth,,,,       | clay
at-odds,sticks,none,,,,,         | null
shiny,,,,shiny,,,                | null,CH;OH
dull,,,,dull,,very high,         | ,CH
cemented,,,,,strong,very high,none | ,MI;ML
not-cemented,,,,,weak,very high,none | ,null
""",
)


@SOILS.each
def test_expansion_lone_sand_and_hand_tests(sample):
    SOILS.check(sample)
