"""Curves, sieve masses, fractions and D-values, with the findings that they raise."""

from ..sql.answered import Answered

POINTS = """
sample_id,size_mm,passing_pct | gravel_pct,fines_pct,oversize_pct,d10_mm,d30_mm,codes
log,4.75,100     | 0,30,0,null,0.075,null
log,0.15,40
log,0.0375,20
old-sieves,4.76,90 | 10,20,null,,,null
old-sieves,0.074,20
ratio-15,4.75,100 | ,20
ratio-15,0.29,30
ratio-15,0.0193965517,10
far-apart,4.75,100 | 0,null,,null,null,null
far-apart,0.3,40
far-apart,0.019,5
near-a-point,2,100 | 0,22.0~0.05
near-a-point,0.063,17.9
no-extrapolation,4.75,100 | 0,null,,null,0.15
no-extrapolation,0.15,30
nothing-finer,4.75,100 | ,0
nothing-finer,0.15,0
flat,4.75,100    | ,,,0.075,0.15
flat,0.425,30
flat,0.15,30
flat,0.075,10
extended,0.3,100 | ,12,,0.0714~0.0001,,d10_extended
extended,0.15,40
extended,0.075,12
not-extended,0.3,100 | ,12.1,,null,,null
not-extended,0.15,40
not-extended,0.075,12.1
rebased,80,50    | 60,10,50,0.075
rebased,4.75,20
rebased,0.075,5
all-oversize,150,100 | null,null,,,,nothing_under_75mm
all-oversize,75,0
rise-2,4.75,100  | ,30,,,,curve_rises_slightly
rise-2,0.15,30
rise-2,0.075,32
rise-2.1,4.75,100 | null,null,,,,curve_rises
rise-2.1,0.15,30
rise-2.1,0.075,32.1
twice,4.75,100   | 0,null,,,,conflicting_points
twice,0.075,30
twice,0.074,40
"""

BANDS = """
sample_id,passing_125mm,passing_75mm,passing_63mm,passing_20mm,passing_4.75mm,passing_2mm,passing_0.425mm,\
passing_0.075mm,passing_0.063mm,passing_0.0075mm,passing_0.002mm | \
coarse_gravel_pct,fine_gravel_pct,coarse_sand_pct,medium_sand_pct,fine_sand_pct,coarse_silt_pct,fine_silt_pct,\
silt_pct,clay_pct,iso_gravel_pct,iso_sand_pct,iso_fines_pct,codes
bands,,100,100,95,85,70,50,25,24,14,6    | 5,10,15,20,25,11,8,19,6,30,46,24,null
of-the-whole,100,50,48,45,40,35,25,20,18,10,5 | 10,10,10,20,10,20,10,30,10,13,17,18,null
fine-end-rises,,100,100,95,85,70,50,25,24,14,17 | 5,10,15,20,25,null,null,null,null,30,46,24,fine_end_rises
"""

MASSES = """
sample_id,sieve,retained_g,total_mass_g,washed | gravel_pct,fines_pct,codes
by-pan,No. 4,20,,      | 10,15,null
by-pan,No. 200,150,,
by-pan,pan,30,,
loss-1,No. 4,20,200,   | 10,15,null
loss-1,No. 200,150,,
loss-1,pan,28,,
loss-1.5,No. 4,20,200, | 10,15,mass_loss
loss-1.5,No. 200,150,,
loss-1.5,pan,27,,
washed,No. 4,20,200,yes | 10,15,null
washed,No. 200,150,,
washed,pan,2,,
washed-no-total,No. 4,20,,yes | null,null,fines_unknown
washed-no-total,No. 200,150,,
washed-no-total,pan,2,,
no-pan,No. 4,20,,      | null,null,fines_unknown
no-pan,No. 200,150,,
overfull,No. 4,20,100, | null,null,mass_exceeds_total
overfull,No. 200,150,,
unreadable,No. 4,20,200, | 10,null,unreadable_value
unreadable,No. 40,5O,,
unreadable,No. 200,100,,
"""

CUMULATIVE = """
sample_id,sieve,cumulative_retained_g | gravel_pct,fines_pct,codes
cumulative,No. 4,20     | 10,15,null
cumulative,No. 200,170
cumulative,pan,200
pan-not-added,No. 4,20  | null,null,fines_unknown
pan-not-added,No. 200,170
pan-not-added,pan,30
"""

FRACTIONS = """
sample_id,gravel_pct,sand_pct,silt_pct,clay_pct,fines_pct,passing_2mm,passing_4.75mm,passing_0.075mm | \
gravel_pct,sand_pct,fines_pct,clay_pct,d30_mm,codes
silt-and-clay,10,30,40,20,,,,  | 10,30,60,20,null,null
one-left,10,,,,60,,,           | 10,30,60,null,null,null
misses-2,10,30,,,58,,,         | 10,30,58,,,null
misses-5,10,30,,,55,,,         | 10,30,55,,,fractions_sum_doubtful
misses-5.1,10,30,,,54.9,,,     | null,null,null,,,fractions_do_not_sum
too-much-silt,10,30,70,,,,,    | null,null,null,,,fractions_do_not_sum
silt-over-fines,10,30,70,,60,,, | 10,30,60,null,,fractions_sum_doubtful
faulty-fines,10,30,,,6O,,,     | null,null,null,,,unreadable_value
clay-is-fines,10,30,,60,,,,    | 10,30,60,null,,fraction_misnamed
gravel-at-2mm,30,,,,,70,90,40  | 10,50,40,,,fraction_misnamed
curve-wins,10,30,,,60,,90,40   | 10,50,40,,,fractions_differ_from_curve
"""

D_VALUES = """
sample_id,passing_0.6mm,passing_0.3mm,passing_0.1mm,d10_mm,d30_mm,d60_mm,cu,cc | d10_mm,cu,cc,codes
from-curve,60,30,10,,,,,          | 0.1,6,1.5,null
reported-near,60,30,10,0.12,,,,   | 0.12,5,1.25,null
reported-far,60,30,10,0.15,,,,    | 0.15,4,1,reported_differs
out-of-order,,,,0.4,0.3,0.6,,     | null,null,null,d_values_out_of_order
cc-over-cu,,,,,,,2,2.1            | null,2,2.1,cc_outside_range
cc-under-inverse,,,,,,,2,0.49     | null,2,0.49,cc_outside_range
"""

OVERSIZE = """
sample_id,boulders_pct,cobbles_pct,gravel_pct,sand_pct,fines_pct,liquid_limit,plastic_limit | \
oversize_pct,gravel_pct,fines_pct,uscs_name,codes
of-whole,,20,28,12,40,40,20   | 20,35,50,Gravelly lean clay with sand and cobbles,null
of-the-rest,,20,35,15,50,40,20 | 20,35,50,Gravelly lean clay with sand and cobbles,null
both-kinds,5,15,48,8,24,40,20 | 20,60,30,Clayey gravel with cobbles and boulders,null
no-cobbles,0,0,60,10,30,40,20 | 0,60,30,Clayey gravel,null
one-blank,,20,,12,40,40,20    | 20,35,50,,fractions_sum_doubtful
"""

TINY = """
sample_id,passing_4.75mm,passing_0.425mm,passing_0.075mm,liquid_limit,plastic_limit | codes
in-percent,100,90,80,30,20 | null
as-fractions,1,0.9,0.8,30,20 | curve_as_fractions
zeros-for-blanks,0,0,0,30,20 | curve_as_fractions
just-over-1,1.1,0.9,0.8,30,20 | null
fines-alone,,,0.8,30,20    | null
"""

GRADED = Answered(POINTS, BANDS, MASSES, CUMULATIVE, FRACTIONS, D_VALUES, OVERSIZE, TINY)
BY_OPTION = Answered(
    """
    sample_id,cobbles_pct,gravel_pct,sand_pct,fines_pct | iso_gravel_pct,iso_sand_pct,iso_fines_pct,oversize_pct,codes
    iso-cobbles,20,30,35,15 | 30,35,15,null,null
    """,
    """
    sample_id,gravel_pct,sand_pct,silt_pct,clay_pct | iso_gravel_pct,iso_fines_pct,fines_pct,gravel_pct
    iso,20,40,30,10 | 20,40,40.248~0.001,null
    """,
    """
    sample_id,passing_1mm,passing_0.5mm,passing_0.1mm | d30_mm
    linear,100,50,10 | 0.3
    """,
    fractions="iso",
    interpolation="linear",
)


@GRADED.each
def test_grading(sample):
    GRADED.check(sample)


@BY_OPTION.each
def test_iso_fractions_and_linear_interpolation(sample):
    BY_OPTION.check(sample)
