"""Values that must not be taken on trust, and the bounds that known values put on unknown ones."""

from ..sql.answered import Answered

FAULTY_SETS = """
sample_id,usda_sand_pct,usda_silt_pct,usda_clay_pct | usda_texture,usda_clay_pct
grams-per-kg,780,140,80 | null,null
one-unreadable,4O,20,40 | null,null
one-blank,,20,50        | clay,50
sound-1,40,40,20
sound-2,40,40,20
"""

FAULTY_FRACTIONS = """
sample_id,gravel_pct,sand_pct,fines_pct,liquid_limit,plastic_limit | fines_pct,uscs_symbol,uscs_fines_symbol
sand-over,20,900,80,40,20 | null,null,CL
sound-3,20,20,60,40,20
sound-4,20,20,60,40,20
"""

FAULTY_CURVES = """
sample_id,passing_4.75mm,passing_0.425mm,passing_0.075mm | fines_pct
most-over,1000,600,80 | null
one-over,1000,90,80   | 80
sound-5,100,90,80
sound-6,100,90,80
"""

SWAPPED = """
sample_id,liquid_limit,plastic_limit,plasticity_index | liquid_limit,is_non_plastic,codes
swapped,24,51,      | null,null,limits_swapped
by-5,24,29,         | 24,true,null
by-5.1,24,29.1,     | null,null,limits_swapped
np-by-formula,24,51,NP | null,null,limits_swapped
no-ll,,51,          | null,null,null
against-trials,,60, | null,null,limits_swapped
"""

CUP = """
sample_id,blows,water_content_pct,one_point_factor | liquid_limit_fitted,flow_index,codes
against-trials,25,40,
two-apart,24,41,   | 40.49~0.01,null,null
two-apart,26,40,
three-apart,24,41, | 40.65~0.01,19.55~0.01,null
three-apart,27,40,
from-19,19,41,     | 38.26~0.01,23.01~0.01,trials_do_not_span
from-19,21,40,
cup-factor,18,50,0.96 | 48,null,null
line-wins,10,43.9794,0.9 | 40~0.001,10~0.001,null
line-wins,25,40,1
line-wins,40,37.9588,1.06
"""

CONE = """
sample_id,penetration_mm,water_content_pct,cone_reference_mm,one_point_factor | liquid_limit_fitted,codes
short,5,40,,       | null,no_liquid_limit
short,14.9,60,,
reaches-15,7.5,40,, | 54.15~0.01,trials_do_not_span
reaches-15,15,50,,
read-at-10,5,40,10, | 50,null
read-at-10,20,60,,
said-20,5,40,20,   | 60,trials_do_not_span
said-20,10,50,,
by-factor,18,45,,1.04 | 46.8,null
factor-alone,,45,,1.04 | 46.8,null
"""

DIAL = """
Sample,Initial reading (mm),Final reading (mm),Water content (%) | liquid_limit_fitted,codes
dial,2,12,40      | 50,null
dial,1,41,60
backwards,2,12,40 | 50,out_of_range
backwards,20,2,55
backwards,0,40,60
"""

SWELL_DIAL = """
Sample,Initial reading (mm),Final reading (mm),Water content (%) | water_content_pct,liquid_limit,codes
swell,2,2.6,18 | 18,null,null
"""

# The coated pat displaces 15 cm³, of which 4.5 g of wax is 5.
WAX = """
sample_id,tare_g,wet_g,dry_g,wet_volume_cm3,coated_in_air_g,coated_in_water_g,wax_g,wax_density | shrinkage_limit,codes
wax,10,40,30,16,24.5,9.5,4.5,0.9      | 20,null
by-difference,10,40,30,16,24.5,9.5,,0.9 | 20,null
no-density,10,40,30,16,24.5,9.5,4.5,  | null,incomplete_reading
lighter-coated,10,40,30,16,19,9.5,,0.9 | null,shrinkage_impossible
"""

D_VALUES = """
sample_id,gravel_pct,fines_pct,d10_mm,d30_mm,d60_mm,plasticity_index | aashto_group,uscs_symbol,fines_max_pct
fine-sand,0,4,0.09,0.14,0.21,0  | A-3,SP
on-the-sieve,0,4,0.09,0.2,0.425,0 | A-3,SP
undecided,0,4,0.09,0.2,0.43,0   | null,SP
ruled-out,0,4,0.01,0.14,0.21,0  | null,
bounds-fines,,,0.2,0.3,0.5,0    | ,null,10
"""

COBBLES = """
sample_id,cobbles_pct,passing_4.75mm,passing_0.075mm,liquid_limit,plastic_limit | uscs_name,oversize_pct,fines_pct
beside,35,45,25,35,20     | Clayey gravel with sand and cobbles,35,25
no-gravel,10,100,90,35,20 | Lean clay with cobbles,10,90
no-cobbles,0,45,25,35,20  | Clayey gravel with sand,,25
"""

CHECKED = Answered(
    FAULTY_SETS, FAULTY_FRACTIONS, FAULTY_CURVES, SWAPPED, CUP, CONE, DIAL, SWELL_DIAL, WAX, D_VALUES, COBBLES
)


@CHECKED.each
def test_value(sample):
    CHECKED.check(sample)
