"""Textures, descriptive classes, expansion (IS 1498 Table 8) and field identification (Table 2)."""

import pytest

import soilbatch

from .answered import Answered

# For each macro, pairs of a value and its class.
BANDS = {
    "plasticity_class(?)": "0 non-plastic, 0.1 low, 6.9 low, 7 medium, 17 medium, 17.1 high",
    "consistency_state(?)": "-0.01 semi-solid or solid, 0 plastic, 1 plastic, 1.01 liquid",
    "consistency_class(?)": "0.24 very soft, 0.25 soft, 0.49 soft, 0.5 firm, 0.74 firm, 0.75 stiff, 0.99 stiff, "
    "1 very stiff",
    "activity_class(?)": "0.74 inactive, 0.75 normal, 1.25 normal, 1.26 active",
    "sensitivity_class(?)": "1 insensitive, 1.1 little sensitive, 2 little sensitive, 2.1 normal, 4 normal, "
    "4.1 sensitive, 8 sensitive, 8.1 extra sensitive, 16 extra sensitive, 16.1 quick",
    "shrinkage_quality(?)": "4.9 good, 5 medium good, 9.9 medium good, 10 poor, 15 poor, 15.1 very poor",
    "is_friable(?)::VARCHAR": "0.99 true, 1 false",
    "expansion_degree(?, null, null, null)": "15 low, 34.9 low, 35 medium, 49.9 medium, 50 high, 69.9 high, "
    "70 very high, 120 very high",
    "expansion_degree(null, ?, null, null)": "11.9 low, 12 medium, 22.9 medium, 23 high, 32 high, 32.1 very high",
    "expansion_degree(null, null, ?, null)": "14.9 low, 15 medium, 29.9 medium, 30 high, 60 high, 60.1 very high",
    "expansion_degree(null, null, null, ?)": "49 low, 50 medium, 99 medium, 100 high, 200 high, 201 very high",
}

USDA = """
sample_id,usda_sand_pct,usda_silt_pct,usda_clay_pct | usda_texture
sand,88.1,5.9,6        | sand
sand-line,88,6,6       | loamy sand
loamy-sand,80.1,9.9,10 | loamy sand
loamy-line,80,10,10    | sandy loam
clay-34.9,50,15.1,34.9 | sandy clay loam
clay-35,50,15,35       | sandy clay
sand-45,45,20,35       | clay loam
sand-45.1,45.1,19.9,35 | sandy clay
clay-39.9,30,30.1,39.9 | clay loam
clay-40,30,30,40       | clay
silt-39.9,15,39.9,45.1 | clay
silt-40,15,40,45       | silty clay
clay-19.9,60,20.1,19.9 | sandy loam
clay-20,60,20,20       | sandy clay loam
silt-27.9,50,27.9,22.1 | sandy clay loam
silt-28,50,28,22       | loam
clay-26.9,35,38.1,26.9 | loam
clay-27,35,38,27       | clay loam
sand-20,20,50,30       | silty clay loam
sand-20.1,20.1,49.9,30 | clay loam
silt-79.9,15,79.9,5.1  | silt loam
silt-80,15,80,5        | silt
clay-11.9,3,85.1,11.9  | silt
clay-12,3,85,12        | silt loam
silt-49.9,35,49.9,15.1 | loam
silt-50,35,50,15       | silt loam
clay-6.9,48,45.1,6.9   | sandy loam
clay-7,48,45,7         | loam
sand-52,52,36,12       | loam
sand-52.1,52.1,35.9,12 | sandy loam
scaled-to-100,29.4,29.4,39.2 | clay
one-share-left,30,,40  | clay
clay-decides,,,65      | clay
clay-leaves-open,,,30  | null
"""

BPR = """
sample_id,passing_2mm,passing_0.05mm,passing_0.005mm | bpr_texture
bpr-sand-80,100,20,5      | sand
bpr-sand-79.9,100,20.1,5  | sandy loam
bpr-sand-50,100,50,19.9   | sandy loam
bpr-sand-49.9,100,50.1,10 | loam
bpr-silt-49.9,100,59.9,10 | loam
bpr-silt-50,100,60,10     | silty loam
bpr-clay-20,100,50,20     | sandy clay loam
bpr-clay-loam,100,60,29.9 | clay loam
bpr-silty-clay-loam,100,75,25 | silty clay loam
bpr-clay-30,100,60,30     | clay
bpr-sandy-clay,100,50,35  | sandy clay
bpr-silty-clay,100,85,35  | silty clay
bpr-under-2mm,50,30,15    | clay
bpr-unknown,100,60,       | null
"""

SHAPE = """
sample_id,passing_19mm,passing_4.75mm,passing_2mm,passing_0.425mm,passing_0.15mm,passing_0.075mm | grading_shape
gap,100,50,48,46,10,2          | gap-graded
gap-holds-5,100,50,45,30,10,2  | poorly graded
gap-at-the-edge,100,19,18,17,8,2 | poorly graded
well,100,80,60,22,10,2         | well-graded
uniform,100,100,100,70,10,2    | uniform
no-d10,100,100,90,70,50,40     | null
"""

EXPANSION = """
sample_id,fines_pct,liquid_limit,plastic_limit,shrinkage_limit,free_swell_pct,organic | \
expansion_degree,expansion_severity,may_be_black_cotton,codes
calm,80,30,20,,,          | low,non-critical,false,null
by-pi,80,30,18,,,         | medium,marginal,false,null
by-range,80,45,30,15,,    | high,critical,true,black_cotton
by-swell,80,30,20,,120,   | high,critical,true,black_cotton
below-a-line,80,75,45,,,  | very high,severe,true,black_cotton
organic,80,75,45,,,yes    | very high,severe,false,null
coarse,50,75,45,,,        | null,null,,null
not-graded,,75,45,,,      | very high,severe,null,null
untested,80,,,,,          | null,null,,null
"""

FIELD = """
sample_id,dry_strength,dilatancy,toughness,particles_visible,feel,fines_pct,liquid_limit,plastic_limit | \
field_symbols,field_soil_type,codes
ml,none,quick,none,,,,,          | ML,null,null
ml-or-mi,low,quick,none,,,,,     | MI;ML
mi,low,slow,none,,,,,            | MI
lean,medium,very slow,medium,,,,, | CL;MH;OH
medium,medium,none,medium,,,,,   | CI;CL;MH;OH,clay
ci,high,none,medium,,,,,         | CI;OH
ch,very high,none,high,,,,,      | CH
organics,low,slow,low,,,,,       | MH;OI;OL
oi,medium,slow,low,,,,,          | MH;OI
one-test,,,high,,,,,             | CH,null
no-group,very high,quick,none,,,,, | null,,field_fits_no_group
hand-sand,,quick,,all,gritty,,,  | ,sand
hand-silt,,slow,,some,rough,,,   | ,silt
hand-clay,,,,none,smooth,,,      | null,clay,null
hand-mixed,,,,all,smooth,,,      | null,null
bears-out,medium,none,medium,none,smooth,80,40,20 | ,clay,null
symbol-conflict,none,quick,none,,,80,40,20 | ML,,field_conflict
type-conflict,,,,all,gritty,80,40,20 | ,sand,field_conflict
"""

DESCRIBED = Answered(USDA, BPR, SHAPE, EXPANSION, FIELD)


@pytest.fixture(scope="module")
def database():
    with soilbatch.connect() as connection:
        yield connection


@pytest.mark.parametrize("macro", BANDS)
def test_bands(database, macro):
    pairs = [pair.split(" ", 1) for pair in BANDS[macro].split(", ")]
    wanted = {float(value): name for value, name in pairs} | {None: None}
    query = f"SELECT x, {macro.replace('?', 'x')} FROM unnest(?::DOUBLE[]) AS tried (x)"
    assert dict(database.execute(query, [list(wanted)]).fetchall()) == wanted


@DESCRIBED.each
def test_described(sample):
    DESCRIBED.check(sample)
