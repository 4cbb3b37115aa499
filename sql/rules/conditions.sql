-- Every comparison that USCS, IS 1498 and AASHTO make, each under a name. The CASE logic of the three systems
-- reads these names alone: `g` is the grading, `s` the shape of the curve and `p` the plasticity.
-- A condition is NULL when a value that it needs is unknown. Names that start with `whole_` compare the value
-- rounded to a whole number, as AASHTO does.

CREATE MACRO grading_conditions(gravel, sand, fines, cobbles, boulders) AS struct_pack(
    fines_under_5 := fines < 5,
    fines_over_12 := fines > 12,
    fines_at_least_50 := fines >= 50,
    fines_over_50 := fines > 50,
    gravel_over_sand := exact(gravel - sand) > 0,
    gravel_at_least_sand := exact(gravel - sand) >= 0,
    gravel_at_least_15 := gravel >= 15,
    sand_at_least_15 := sand >= 15,
    coarse_at_least_15 := exact(coalesce(gravel + sand, 100 - fines)) >= 15,
    coarse_at_least_30 := exact(coalesce(gravel + sand, 100 - fines)) >= 30,
    whole_fines_at_most_10 := whole(fines) <= 10,
    whole_fines_at_most_15 := whole(fines) <= 15,
    whole_fines_at_most_25 := whole(fines) <= 25,
    whole_fines_at_most_35 := whole(fines) <= 35,
    has_cobbles := cobbles,
    has_boulders := boulders
);

-- The percentages passing 2 mm and 0.425 mm come as ranges, because the neighbouring sieves often settle them.
CREATE MACRO shape_conditions(cu, cc, p2_min, p2_max, p425_min, p425_max) AS struct_pack(
    cu_at_least_4 := cu >= 4,
    cu_over_4 := cu > 4,
    cu_at_least_6 := cu >= 6,
    cu_over_6 := cu > 6,
    cc_from_1_to_3 := cc BETWEEN 1 AND 3,
    whole_p2_at_most_50 := range_at_most(whole(p2_min), whole(p2_max), 50),
    whole_p425_at_most_30 := range_at_most(whole(p425_min), whole(p425_max), 30),
    whole_p425_at_most_50 := range_at_most(whole(p425_min), whole(p425_max), 50)
);

CREATE MACRO plasticity_conditions(ll, pi, organic, peat, tolerance) AS struct_pack(
    pi_at_least_4 := pi >= 4,
    pi_over_7 := pi > 7,
    on_or_above_a_line := above_a_line(ll, pi) >= 0,
    on_a_line := is_on_line(above_a_line(ll, pi), tolerance),
    ll_at_least_35 := ll >= 35,
    ll_at_least_50 := ll >= 50,
    ll_over_50 := ll > 50,
    on_ll_35 := is_on_line(exact(ll - 35), tolerance),
    on_ll_50 := is_on_line(exact(ll - 50), tolerance),
    whole_pi_is_0 := whole(pi) = 0,
    whole_pi_at_most_6 := whole(pi) <= 6,
    whole_pi_at_most_10 := whole(pi) <= 10,
    whole_ll_at_most_40 := whole(ll) <= 40 AND coalesce(whole(pi) <= 40, true),
    whole_pi_at_most_ll_less_30 := whole(pi) <= whole(ll) - 30,
    is_organic := organic,
    is_peat := peat
);

-- Two assumptions, made before the conditions are read.

-- A clean soil is seldom tested for its limits.
CREATE MACRO is_taken_as_non_plastic(fines, ll, pi) AS coalesce(fines < 5 AND ll IS null AND pi IS null, false);

-- A non-plastic soil with no liquid limit falls in the lowest band of every system.
CREATE MACRO charted_ll(ll, pi) AS CASE WHEN ll > 0 THEN ll WHEN pi = 0 THEN 0 END;

-- IS 1498 clause 3.5.3.1. USCS has the same test.
CREATE MACRO dries_like_organic_soil(oven_dried_ll_ratio) AS coalesce(oven_dried_ll_ratio < 0.75, false);
