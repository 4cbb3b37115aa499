"""Incomplete records, and the flags for classes that a move of 1 would change."""

from .answered import Answered

OPEN = """
sample_id,passing_4.75mm,passing_2mm,passing_0.425mm,passing_0.075mm,cu,cc,liquid_limit,plastic_limit,\
plasticity_index,organic | uscs_symbol,uscs_candidates,is1498_candidates,aashto_candidates,missing_tests
complete,100,95,80,60,,,40,20,,    | CL,null,null,null,null
no-limits,50,45,40,30,,,,,,        | null,GC;GC-GM;GM,GC;GM,A-2-4;A-2-5;A-2-6;A-2-7,atterberg_limits
ll-20,100,100,95,80,,,20,,,        | null,CL;CL-ML;ML,CL;ML,A-4;A-6,atterberg_limits
ll-45,100,100,95,80,,,45,,,        | null,CL;ML,CI;MI,A-5;A-7-5;A-7-6,atterberg_limits
pl-35,100,100,95,80,,,,35,,        | null,CH;MH;ML,CH;MH;MI;ML,A-4;A-5;A-7-5,atterberg_limits
pi-25,100,100,95,80,,,,,25,        | null,CH;CL;MH,CH;CI;CL;MH,A-6;A-7-5;A-7-6,atterberg_limits
pi-2-coarse,100,100,95,30,,,,,2,   | SM,null,null,A-2-4;A-2-5,null
organic,100,100,95,80,,,,,,yes     | null,OH;OL,OH;OI;OL,,atterberg_limits
no-d10,100,,,3,,,,,,               | null,SP;SW,SP;SW,A-1-a;A-1-b;A-3,grading_curve
dual-bare,100,,,8,,,,,,            | null,SP-SC;SP-SM;SW-SC;SW-SM,SP;SW,,atterberg_limits;grading_curve
fines-only,,,,3,5,2,,,,            | null,GW;SP,GW;SP,,grading
gravel-at-most-10,,90,70,30,,,45,20,, | SC,null,null,null,null
gravel-at-most-40,,60,50,30,,,45,20,, | null,GC;SC,GC;SC,null,grading
fines-at-most-10,30,10,,,,,NP,NP,, | null,GP;GP-GM;GW;GW-GM,GP;GW,null,grading;grading_curve
no-grading,,,,,,,45,20,,           | null,null,null,null,grading
nothing-decisive,,,,,,,45,,,       | null,null,null,null,atterberg_limits;grading
"""

SETTLED = """
sample_id,passing_2mm,passing_0.425mm,passing_0.075mm,passing_0.063mm,liquid_limit,plastic_limit | \
uscs_symbol,uscs_name,uscs_fines_symbol,is1498_fines_symbol,aashto_group,codes
name-too,90,70,30,,45,20      | SC,Clayey sand,CL,CI,A-2-7
symbol-only,80,70,30,,45,20   | SC,null
fines-at-least-90,,,,90,38,20 | CL,Lean clay,,,A-6
limits-only,,,,,60,45         | null,null,MH,MH,null
clean-untested,100,70,4.9,,,  | SP,,ML,,A-3,assumed_non_plastic
dirty-untested,100,70,5,,,    | null,,null,null,null,null
"""

LONE_FRACTIONS = """
sample_id,gravel_pct,sand_pct,silt_pct,clay_pct,passing_0.075mm,liquid_limit,plastic_limit | \
fines_min_pct,fines_max_pct,gravel_pct,uscs_symbol,uscs_candidates,uscs_is_borderline
sand-60,,60,,,,40,20            | 0,40,null,null,SC;SP;SP-SC;SW;SW-SC
sand-60-silt-20,,60,20,,,40,20  | 20,40,null,SC,null,false
sand-60-clay-20,,60,,20,,40,20  | 20,40,null,SC,null,false
sand-51-clay-20,,51,,20,,40,20  | 20,49,null,SC,null,true
sand-50-clay-20,,50,,20,,40,20  | 20,50,null,null,CL;SC
sand-40-clay-20,,40,,20,,40,20  | 20,60,null,null,CL;SC
sand-39-clay-20,,39,,20,,40,20  | 20,61,null,null,CL;GC;SC
silt-60,,,60,,,40,20            | 60,100,null,CL,null,false
gravel-10-silt-60,10,,60,,,40,20 | 60,90,10,CL,null
sand-and-one-sieve,,60,,,30,40,20 | null,null,10,SC,null
sand-ruled-out,,80,,,30,40,20   | null,null,null,null,GC;SC
faulty-gravel,1O,60,,,30,40,20  | null,null,null,null,GC;SC
"""

BORDERLINE = """
sample_id,passing_4.75mm,passing_2mm,passing_0.425mm,passing_0.075mm,cu,cc,liquid_limit,plasticity_index | \
uscs_is_borderline,is1498_is_borderline,aashto_is_borderline
far,100,100,95,80,,,45,25          | false,false,false
f-48.9,100,100,95,48.9,,,45,25     | false,false,false
f-49,100,100,95,49,,,45,25         | true,true,false
f-51,100,100,95,51,,,45,25         | false,true,false
f-51.1,100,100,95,51.1,,,45,25     | false,false,false
f-13,100,100,95,13,,,45,25         | true,true,false
f-13.1,100,100,95,13.1,,,45,25     | false,false,false
f-36,100,100,95,36,,,45,25         | false,false,true
f-37,100,100,95,37,,,45,25         | false,false,false
ll-48.5,100,100,95,80,,,48.5,30    | false,false,false
ll-48.9,100,100,95,80,,,48.9,30    | false,true,false
ll-49,100,100,95,80,,,49,30        | true,true,false
ll-41,100,100,95,80,,,41,25        | false,false,true
pi-8,100,100,95,80,,,22,8          | true,true,false
pi-8.1,100,100,95,80,,,22,8.1      | false,false,false
near-a-line,100,100,95,80,,,60,28.5 | true,true,false
gravel-39,61,55,45,20,,,45,25      | false,true,false
gravel-39.5,60.5,55,45,20,,,45,25  | true,true,false
p2-50,90,50,25,2,3,1,NP,NP         | false,false,true
p425-51,100,90,51,2,3,1,NP,NP      | false,false,true
cu-is-not-moved,100,90,70,2,6.1,2,NP,NP | false,false,false
bounded-gravel,,90,70,49.5,,,45,25 | true,true,false
no-class,100,100,95,80,,,,         | null,null,null
"""

RECORDS = Answered(OPEN, SETTLED, LONE_FRACTIONS, BORDERLINE)
BLANK_IS_NP = Answered(
    """
    sample_id,gravel_pct,sand_pct,fines_pct,liquid_limit,plastic_limit | uscs_symbol,codes
    blank,0,70,30,,       | SM,assumed_non_plastic
    tested,0,70,30,40,20  | SC,null
    faulty,0,70,30,40,2O  | null,unreadable_value
    bounded,0,70,30,40,<20 | null,bound_not_value
    twice,,,,65,20
    twice,,,,63,21
    """,
    """
    sample_id,passing_4.75mm,passing_0.075mm | uscs_symbol
    twice,100,80
    sieved-only,100,80 | ML
    """,
    blank_limits="np",
)


@RECORDS.each
def test_what_a_record_decides(sample):
    RECORDS.check(sample)


@BLANK_IS_NP.each
def test_blank_limits_as_non_plastic(sample):
    BLANK_IS_NP.check(sample)


def test_limits_that_are_in_dispute_are_not_blank():
    graded = BLANK_IS_NP.results["twice#3"]
    assert (graded["fines_pct"], graded["uscs_symbol"]) == (80, None)
