"""The limits, reported or from trials, the shrinkage test and the indices, with the findings that they raise."""

import pytest

from ..sql.answered import Answered

REPORTED = """
sample_id,liquid_limit,plastic_limit,plasticity_index | liquid_limit,plastic_limit,plasticity_index,is_non_plastic,codes
difference,40,18,    | 40,18,22,false,null
from-pi,40,,22       | 40,18,22,false,null
ll-from-both,,18,22  | 40,18,22,false,null
pi-off-by-1,40,18,23 | 40,18,22,,null
pi-off-by-2,40,18,24 | 40,18,22,,pi_differs
pi-repeats-ll,40,18,40 | 40,18,22,,pi_differs
np-contradicted,40,18,NP | 40,18,22,false,pi_differs
np-in-pl,25,NP,      | 25,null,0,true,null
pi-0,,,0             | null,null,0,true,null
pl-above-ll,20,22,   | 20,22,0,true,null
pl-0,30,0,30         | 30,null,0,true,plastic_limit_zero
pi-is-ll,30,,30      | 30,null,0,true,plastic_limit_zero
ll-0,0,,             | null,null,null,null,null
ll-alone,40,,        | 40,null,null,null,null
on-u-line,38,11,     | ,,27,,null
above-u-line,38,10.9, | ,,27.1,,above_u_line
pi-above-ll,20,,40   | 20,null,null,null,pi_exceeds_ll
as-fractions,0.4,0.18,0.22 | null,null,null,null,limits_as_fractions
faulty-ll,4O,18,22   | null,18,22,false,unreadable_value
"""

# Water content falls by 10 for each tenfold rise in blows, and is 40 at 25 blows.
CUP = """
sample_id,blows,tare_g,wet_g,dry_g | liquid_limit_fitted,liquid_limit,flow_index,codes
line,10,10,153.9794,110     | 40~0.001,40,10~0.001,null
line,40,10,147.9588,110
one-trial-faulty,10,10,153.9794,110 | 40~0.001,40,10~0.001,masses_impossible
one-trial-faulty,20,10,100,110
one-trial-faulty,40,10,147.9588,110
one-side,10,10,153.9794,110 | 40~0.001,40,10~0.001,trials_do_not_span
one-side,20,10,150.9691,110
wrong-way,10,10,140,110     | ,,null,flow_curve_slope
wrong-way,40,10,150,110
one-point-20,20,10,160,110  | 48.67~0.01,49,null,null
one-point-30,30,10,160,110  | 51.12~0.01,51,null,null
one-point-31,31,10,160,110  | null,null,null,no_liquid_limit
half-goes-up,25,10,150.5,110 | 40.5,41
no-dry-mass,25,10,150,      | null,null,,incomplete_reading
ll-reported,25,10,150,110   | 40,45,,reported_differs
"""

CONE = """
sample_id,penetration_mm,water_content_pct | liquid_limit_fitted,flow_index,codes
cone,10,40       | 50,null,null
cone,40,60
cone-falls,10,60 | 50,null,flow_curve_slope
cone-falls,40,40
cone-mistyped,10,40 | 60,,trials_scatter
cone-mistyped,20,80
cone-mistyped,40,60
cone-once,18,50  | null,null,no_liquid_limit
"""

WATER = """
sample_id,test,tare_g,wet_g,dry_g | plastic_limit_mean,plastic_limit,water_content_pct,codes
threads,PL,10,22.0,20     | 20.5,21,35,null
threads,PL,10,22.1,20
threads,natural,10,23.5,20
threads-a-tenth-off,PL,10,21.8,20 | 20,20,,null
threads-a-tenth-off,PL,10,22.2,20
threads-apart,PL,10,21.79,20 | 20,20,,trials_scatter
threads-apart,PL,10,22.21,20
threads-too-low,PL,10,20.02,20 | ,null,,limits_as_fractions
dry-is-tare,PL,10,22,10   | null,null,,masses_impossible
"""

MIXED = """
sample_id,test,blows,water_content_pct | liquid_limit,plastic_limit,codes
blows-filled-down,LL,25,40 | 40,20,null
blows-filled-down,PL,25,20
"""

OTHER_LIMITS = """
sample_id,liquid_limit,liquid_limit_oven_dried,shrinkage_limit | is_organic,shrinkage_range,codes
dried-as-fraction,60,0.55,15 | null,45,limits_as_fractions
sl-as-fraction,60,55,0.15    | false,null,limits_as_fractions
"""

SHRINKAGE = """
sample_id,tare_g,wet_g,dry_g,wet_volume_cm3,dry_volume_cm3,mercury_g | \
shrinkage_limit,shrinkage_ratio,degree_of_shrinkage_pct,volumetric_shrinkage_pct,shrinkage_index,shrinkage_range,codes
pat,10,40,30,16,10,        | 20,2,37.5,60,5,25,null
by-mercury,10,40,30,16,,136 | 20,2,37.5,60,null,null,null
grew,10,40,30,16,17,       | null,null,null,null,,,shrinkage_impossible
lost-too-much,10,40,30,21,10, | null,null,null,null,,,shrinkage_impossible
no-dry-volume,10,40,30,16,, | null,null,null,null,,,incomplete_reading
"""

INDICES = """
sample_id,liquid_limit,plastic_limit,water_content_pct,clay_pct,flow_index,ucs_undisturbed_kpa,ucs_remoulded_kpa,\
swell_water_cm3,swell_kerosene_cm3 | liquidity_index,consistency_index,activity,toughness_index,sensitivity,\
free_swell_pct
indices,45,20,30,20,10,90,30,16,10 | 0.4,0.6,1.25,2.5,3,60
zero-divisors,20,20,30,0,0,90,0,16,0 | null,null,null,null,null,null
pat,45,25,,,,,,,
ll-reported,45,,,,,,,,
"""

REDUCED = Answered(REPORTED, CUP, CONE, WATER, SHRINKAGE, INDICES, MIXED, OTHER_LIMITS)


@REDUCED.each
def test_reduced(sample):
    REDUCED.check(sample)


def test_thread_trials_that_round_to_0_are_not_taken_as_non_plastic():
    assert REDUCED.results["threads-too-low"]["is_non_plastic"] is None


def test_a_bad_reading_names_its_row_and_cell():
    finding = REDUCED.results.finding("one-trial-faulty", "masses_impossible")
    assert [finding[name] for name in ("source_file", "source_row", "source_column")] == ["table-2.csv", 5, "dry_g"]


def test_the_trial_that_strays_most_is_named():
    finding = REDUCED.results.finding("cone-mistyped", "trials_scatter")
    assert finding["source_row"] == 7
    assert "water content of 80, but the line through the trials gives 60" in finding["message"]


def test_cone_fit_can_be_linear():
    results = Answered(CONE, cone_fit="linear").results
    assert results["cone"]["liquid_limit_fitted"] == pytest.approx(40 + 20 / 3)
