"""Each limit of USCS, IS 1498 and AASHTO: below it, on it, above it, and with the value unknown."""

import pytest

from .answered import Answered

# The A-line is at PI 7.3 for LL 30, 14.6 for LL 40, 21.9 for LL 50 and 29.2 for LL 60.
CHART = """
sample_id,fines_pct,liquid_limit,plasticity_index,organic | uscs_symbol,is1498_symbol,is1498_group,bs5930_symbol
pi-3.9,90,22,3.9,          | ML,ML,ML,CL
pi-4,90,22,4,              | CL-ML,ML-CL,ML,CL
pi-7,90,22,7,              | CL-ML,ML-CL,ML,CL
pi-7.1,90,22,7.1,          | CL,CL,CL,CL
pi-unknown,90,22,,         | null,null,null,null
hatched-but-below,90,30,5, | ML,ML,ML,ML
hatched-near-line,90,29,6.2, | ML,ML-CL,ML,ML
a-less-0.5,90,40,14.1,     | ML,MI,MI,MI
a-less-0.4,90,40,14.2,     | ML,CI-MI,MI,MI
a-on,90,40,14.6,           | CL,CI-MI,CI,CI
a-plus-0.4,90,40,15,       | CL,CI-MI,CI,CI
a-plus-0.5,90,40,15.1,     | CL,CI,CI,CI
a-on-low,90,30,7.3,        | CL,ML-CL,CL,CL
a-on-high,90,60,29.2,      | CH,MH-CH,CH,CH
a-below-high,90,60,28,     | MH,MH,MH,MH
ll-34.5,90,34.5,20,        | CL,CL,CL,CL
ll-34.6,90,34.6,20,        | CL,CL-CI,CL,CL
ll-35,90,35,20,            | CL,CL-CI,CI,CI
ll-35.5,90,35.5,20,        | CL,CI,CI,CI
ll-35-silt,90,35,5,        | ML,ML-MI,MI,MI
ll-35-on-a,90,35,11,       | CL,ML-MI,MI,CI
ll-49.5,90,49.5,30,        | CL,CI,CI,CI
ll-49.9,90,49.9,30,        | CL,CI-CH,CI,CI
ll-50,90,50,30,            | CH,CI-CH,CI,CH
ll-50.4,90,50.4,30,        | CH,CI-CH,CH,CH
ll-50.5,90,50.5,30,        | CH,CH,CH,CH
ll-50-silt,90,50,10,       | MH,MI-MH,MI,MH
ll-69.9,90,69.9,45,        | CH,CH,CH,CH
ll-70,90,70,45,            | CH,CH,CH,CV
ll-89.9,90,89.9,30,        | MH,MH,MH,MV
ll-90,90,90,30,            | MH,MH,MH,ME
ll-unknown,90,,20,         | null,null,null,null
np-no-ll,90,NP,NP,         | ML,ML,ML,null
np-high-ll,90,60,NP,       | MH,MH,MH,null
organic-low,90,30,15,yes   | OL,OL,OL
organic-35,90,35,15,yes    | OL,OL-OI,OI
organic-on-a,90,40,14.6,yes | OL,OI,OI
organic-50,90,50,15,yes    | OH,OI-OH,OI
organic-high,90,60,15,yes  | OH,OH,OH
organic-unreadable,90,60,15,perhaps | null,null,null
"""

COARSE = """
sample_id,gravel_pct,sand_pct,fines_pct,cu,cc,liquid_limit,plasticity_index | uscs_symbol,is1498_symbol,is1498_group
f-4.9,10,85.1,4.9,8,2,40,20    | SW,SW,SW
f-5,10,85,5,8,2,40,20          | SW-SC,SW-SC,SW
f-12,10,78,12,8,2,40,5         | SW-SM,SW-SM,SW
f-12.1,10,77.9,12.1,8,2,40,5   | SM,SM,SM
f-49.9,10,40.1,49.9,,,40,20    | SC,SC,SC
f-50,10,40,50,,,40,20          | CL,SC-CI,SC
f-50.1,10,39.9,50.1,,,40,20    | CL,CI,CI
f-50-gravel,30,20,50,,,NP,NP   | ML,GM-ML,GM
f-50-tie,25,25,50,,,60,40      | CH,GC-CH,GC
f-50-ll-50,0,50,50,,,50,30     | CH,SC-CI,SC
f-50-hatched,0,50,50,,,22,6    | CL-ML,SM-ML,SM
f-unknown,10,,,8,2,40,20       | null,null,null
g-under-s,39.9,40.1,20,,,40,20 | SC,SC,SC
g-is-s,40,40,20,,,40,20        | SC,GC-SC,GC
g-over-s,40.1,39.9,20,,,40,20  | GC,GC,GC
g-is-s-clean,49,49,2,5,2,,     | SP,GW-SP,GW
g-is-s-dual,46,46,8,5,2,40,20  | SP-SC,GW-GC,GW
g-is-s-hatched,40,40,20,,,22,6 | SC-SM,GM-SM,GM
g-unknown,,,20,,,40,20         | null,null,null
gravel-cu-3.9,70,28,2,3.9,2,,  | GP,GP,GP
gravel-cu-4,70,28,2,4,2,,      | GW,GP,GP
gravel-cu-4.1,70,28,2,4.1,2,,  | GW,GW,GW
sand-cu-5.9,10,88,2,5.9,2,,    | SP,SP,SP
sand-cu-6,10,88,2,6,2,,        | SW,SP,SP
sand-cu-6.1,10,88,2,6.1,2,,    | SW,SW,SW
cc-0.99,10,88,2,8,0.99,,       | SP,SP,SP
cc-1,10,88,2,8,1,,             | SW,SW,SW
cc-3,10,88,2,8,3,,             | SW,SW,SW
cc-3.01,10,88,2,8,3.01,,       | SP,SP,SP
cc-unknown,10,88,2,8,,,        | null,null,null
cu-unknown,10,88,2,,2,,        | null,null,null
cu-rules-out-w,10,88,2,3,,,    | SP,SP,SP
cc-rules-out-w,10,88,2,,0.5,,  | SP,SP,SP
clause-3.5.2,60,30,10,20,2,22,6 | GW-GC,GW-GM,GW
dirty-hatched-gravel,50,30,20,,,22,6 | GC-GM,GM-GC,GM
dirty-hatched-sand,10,70,20,,,22,6   | SC-SM,SM-SC,SM
dirty-on-a-line,10,70,20,,,40,14.6   | SC,SM-SC,SC
dirty-low-pi-no-ll,10,70,20,,,,3     | SM,SM,SM
dual-no-limits,10,82,8,8,2,,   | null,null,SW
"""

NAMES = """
sample_id,gravel_pct,sand_pct,fines_pct,cu,cc,liquid_limit,plasticity_index,liquid_limit_oven_dried,peat | \
uscs_name,is1498_name
coarse-14.9,0,14.9,85.1,,,40,20,,  | Lean clay,Clay of medium compressibility
coarse-15,0,15,85,,,40,20,,        | Lean clay with sand
coarse-29.9,20,9.9,70.1,,,60,40,,  | Fat clay with gravel,Clay of high compressibility
coarse-tie,10,10,80,,,60,10,,      | Elastic silt with sand,Silt of high compressibility
coarse-30,0,30,70,,,22,6,,         | Sandy silty clay
sandy-gravel-14.9,14.9,25.1,60,,,NP,NP,, | Sandy silt,Silt of low compressibility
sandy-gravel-15,15,25,60,,,NP,NP,, | Sandy silt with gravel
gravelly-sand-15,25,15,60,,,40,20,, | Gravelly lean clay with sand
coarse-unsplit,,,80,,,40,20,,      | null
sand-14.9,65.1,14.9,20,,,40,20,,   | Clayey gravel,Clayey gravel
sand-15,65,15,20,,,40,5,,          | Silty gravel with sand,Silty gravel
gravel-15,15,65,20,,,22,6,,        | "Silty, clayey sand with gravel",Silty sand to clayey sand
dual-silty-clay,15,77,8,8,2,22,6,, | Well-graded sand with silty clay and gravel
dual-silt,80,12,8,3,1,NP,NP,,      | Poorly graded gravel with silt
dried-0.74,0,5,95,,,100,70,74,     | Organic clay,Organic soil of high compressibility
dried-0.75,0,5,95,,,100,70,75,     | Fat clay
dried-silt,0,35,65,,,40,5,20,      | Sandy organic silt
organic-fines,20,50,30,,,40,5,20,  | Silty sand with gravel and organic fines
organic-dual,0,88,12,3,1,40,5,20,  | Poorly graded sand with silt
peat,,,,,,,,,yes                   | Peat,Peat
"""

AASHTO = """
sample_id,passing_2mm,passing_0.425mm,passing_0.075mm,liquid_limit,plasticity_index,peat | \
aashto_group,aashto_group_index,aashto_group_index_capped,aashto_rating,aashto_symbol
a1a-on-all,50.4,30.4,15.4,25,6.4, | A-1-a,0,0,excellent to good,A-1-a(0)
p2-50.5,50.5,30,15,25,6,      | A-1-b
p425-30.5,50,30.5,15,25,6,    | A-1-b
f-15.5,50,30,15.5,25,6,       | A-1-b
pi-6.5,50,30,15,25,6.5,       | A-2-4
a1b-on-all,90,50.4,25.4,25,6, | A-1-b
p425-50.5,90,50.5,25,25,6,    | A-2-4
f-25.5,90,50,25.5,25,6,       | A-2-4
a3-on-all,100,50.5,10.4,NP,NP, | A-3,0,0
a3-p425-50,100,50,10,NP,NP,   | A-1-b
a3-f-10.5,100,80,10.5,NP,NP,  | A-2-4
a3-pi-0.4,100,80,8,20,0.4,    | A-3
a3-pi-0.5,100,80,8,20,0.5,    | A-2-4
p425-unknown,100,,8,NP,NP,    | null,0,0,excellent to good,null
a24,100,80,35.4,40.4,10.4,    | A-2-4,0,0,excellent to good
a25,100,80,35,40.5,10,        | A-2-5,0,0
a26,100,80,35,40,10.5,        | A-2-6,0,0
a26-second-term,100,80,25,40,25, | A-2-6,2,2
a27,100,80,35,70,45,          | A-2-7,7,4,,A-2-7(7)
a4,100,90,35.5,40,10,         | A-4,0,0,fair to poor
a4-negative,100,90,55,20,2,   | A-4,0,4
a4-np,100,90,75,NP,NP,        | A-4,0,8
a5,100,90,75,41,10,           | A-5,8,8
a6,100,90,75,40,11,           | A-6,9,8
a75-on,100,90,75,60,30,       | A-7-5,24,20
a76,100,90,75,60,31,          | A-7-6,25,20,,A-7-6(25)
a75-rounded,100,90,75,59.5,30.4, | A-7-5
aashto-ll-unknown,100,90,75,,15, | null,null,null,fair to poor
aashto-pi-unknown,100,90,75,30,, | null,null,null,fair to poor
aashto-f-unknown,100,90,,30,15,  | null,null,null,null
a8,100,90,75,300,100,yes      | A-8,null,null,unsuitable,A-8
"""

EXACT = """
sample_id,gravel_pct,sand_pct,fines_pct,d10_mm,d30_mm,d60_mm,liquid_limit,plastic_limit | uscs_symbol
difference-is-7,0,10,90,,,,20.1,13.1  | CL-ML
difference-is-4,0,10,90,,,,16.4,12.4  | CL-ML
ratio-is-6,0,98,2,0.1,0.3,0.6,,       | SW
exactly-on-a-line,0,10,90,,,,41,25.67 | CL
"""

OVERSIZE = """
sample_id,passing_500mm,passing_300mm,passing_75mm,passing_4.75mm,passing_0.075mm,cu,cc,liquid_limit,\
plastic_limit | uscs_name
cobbles,,100,50,15,4,30,5,NP,NP    | "Poorly graded gravel with silt, sand and cobbles"
boulders,100,90,50,10,10,,,40,20   | Clayey gravel with cobbles and boulders
"""

LIMITS = Answered(CHART, COARSE, NAMES, AASHTO, EXACT, OVERSIZE)

TOLERANCES = {
    0: {"on-a": "CI-MI", "near-a": "CI", "on-50": "CI-CH", "near-50": "CH", "far-50": "CH"},
    2: {"on-a": "CI-MI", "near-a": "CI-MI", "on-50": "CI-CH", "near-50": "CI-CH", "far-50": "CH"},
}


@LIMITS.each
def test_class_at_a_limit(sample):
    LIMITS.check(sample)


@pytest.mark.parametrize("tolerance", TOLERANCES)
def test_boundary_tolerance_sets_how_near_is_on_a_line(tolerance):
    table = """
    sample_id,fines_pct,liquid_limit,plasticity_index
    on-a,90,40,14.6
    near-a,90,40,14.7
    on-50,90,50,35
    near-50,90,50.1,35
    far-50,90,52,35
    """
    results = Answered(table, boundary_tolerance=tolerance).results
    assert {sample: results[sample]["is1498_symbol"] for sample in results.ids} == TOLERANCES[tolerance]
