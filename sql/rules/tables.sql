-- The conditions and the rules, applied to every row of a table. Each macro takes a table's name and adds columns.
-- A key stands for the conditions beside it: rows that share their three keys have the same classes.

CREATE MACRO grading_conditions(soils) AS TABLE
SELECT *, hash(
    fines_under_5, fines_over_12, fines_at_least_50, fines_over_50, gravel_over_sand, gravel_at_least_sand,
    gravel_at_least_15, sand_at_least_15, coarse_at_least_15, coarse_at_least_30, whole_fines_at_most_10,
    whole_fines_at_most_15, whole_fines_at_most_25, whole_fines_at_most_35, has_cobbles, has_boulders
) AS grading_key
FROM (
    SELECT
        *,
        fines_under_5(fines_pct) AS fines_under_5,
        fines_over_12(fines_pct) AS fines_over_12,
        fines_at_least_50(fines_pct) AS fines_at_least_50,
        fines_over_50(fines_pct) AS fines_over_50,
        gravel_over_sand(gravel_pct, sand_pct) AS gravel_over_sand,
        gravel_at_least_sand(gravel_pct, sand_pct) AS gravel_at_least_sand,
        at_least_15(gravel_pct) AS gravel_at_least_15,
        at_least_15(sand_pct) AS sand_at_least_15,
        coarse_at_least_15(gravel_pct, sand_pct, fines_pct) AS coarse_at_least_15,
        coarse_at_least_30(gravel_pct, sand_pct, fines_pct) AS coarse_at_least_30,
        whole_fines_at_most_10(fines_pct) AS whole_fines_at_most_10,
        whole_fines_at_most_15(fines_pct) AS whole_fines_at_most_15,
        whole_fines_at_most_25(fines_pct) AS whole_fines_at_most_25,
        whole_fines_at_most_35(fines_pct) AS whole_fines_at_most_35
    FROM query_table(soils)
);

CREATE MACRO shape_conditions(soils) AS TABLE
SELECT *, hash(
    cu_at_least_4, cu_over_4, cu_at_least_6, cu_over_6, cc_from_1_to_3,
    whole_p2_at_most_50, whole_p425_at_most_30, whole_p425_at_most_50
) AS shape_key
FROM (
    SELECT
        *,
        cu_at_least_4(cu) AS cu_at_least_4,
        cu_over_4(cu) AS cu_over_4,
        cu_at_least_6(cu) AS cu_at_least_6,
        cu_over_6(cu) AS cu_over_6,
        cc_from_1_to_3(cc) AS cc_from_1_to_3,
        whole_passing_at_most_50(p2_min, p2_max) AS whole_p2_at_most_50,
        whole_passing_at_most_30(p425_min, p425_max) AS whole_p425_at_most_30,
        whole_passing_at_most_50(p425_min, p425_max) AS whole_p425_at_most_50
    FROM query_table(soils)
);

CREATE MACRO plasticity_conditions(soils) AS TABLE
SELECT *, hash(
    pi_at_least_4, pi_over_7, on_or_above_a_line, on_a_line, ll_at_least_35, ll_at_least_50, ll_over_50, on_ll_35,
    on_ll_50, whole_pi_is_0, whole_pi_at_most_6, whole_pi_at_most_10, whole_ll_at_most_40, whole_pi_at_most_ll_less_30,
    is_organic, is_peat
) AS plasticity_key
FROM (
    SELECT
        *,
        pi_at_least_4(pi) AS pi_at_least_4,
        pi_over_7(pi) AS pi_over_7,
        on_or_above_a_line(ll, pi) AS on_or_above_a_line,
        on_a_line(ll, pi, getvariable('tolerance')) AS on_a_line,
        ll_at_least_35(ll) AS ll_at_least_35,
        ll_at_least_50(ll) AS ll_at_least_50,
        ll_over_50(ll) AS ll_over_50,
        on_ll_35(ll, getvariable('tolerance')) AS on_ll_35,
        on_ll_50(ll, getvariable('tolerance')) AS on_ll_50,
        whole_pi_is_0(pi) AS whole_pi_is_0,
        whole_pi_at_most_6(pi) AS whole_pi_at_most_6,
        whole_pi_at_most_10(pi) AS whole_pi_at_most_10,
        whole_ll_at_most_40(ll, pi) AS whole_ll_at_most_40,
        whole_pi_at_most_ll_less_30(ll, pi) AS whole_pi_at_most_ll_less_30
    FROM query_table(soils)
);

CREATE MACRO all_conditions(soils) AS TABLE
WITH graded AS (FROM grading_conditions(soils)), shaped AS (FROM shape_conditions(graded))

FROM plasticity_conditions(shaped);

-- The classes that a table of conditions decides, with the decisions that lead to them.
CREATE MACRO classes_of(conditions) AS TABLE
WITH decisions AS (
    SELECT
        *,
        uscs_fines_type(pi_at_least_4, pi_over_7, on_or_above_a_line) AS uscs_fines_type,
        uscs_is_well_graded(gravel_over_sand, cu_at_least_4, cu_at_least_6, cc_from_1_to_3) AS uscs_is_well_graded,
        is1498_fines_type(pi_at_least_4, pi_over_7, on_or_above_a_line, on_a_line) AS is1498_fines_type,
        is1498_band(ll_at_least_35, ll_over_50) AS is1498_band,
        is1498_clean_gravel(cu_over_4, cc_from_1_to_3) AS clean_gravel,
        is1498_clean_sand(cu_over_6, cc_from_1_to_3) AS clean_sand,
        fits_a_1_a(whole_p2_at_most_50, whole_p425_at_most_30, whole_fines_at_most_15, whole_pi_at_most_6)
            AS fits_a_1_a,
        fits_a_1_b(whole_p425_at_most_50, whole_fines_at_most_25, whole_pi_at_most_6) AS fits_a_1_b,
        fits_a_3(whole_p425_at_most_50, whole_fines_at_most_10, whole_pi_is_0) AS fits_a_3,
        aashto_digit(whole_pi_at_most_10, whole_ll_at_most_40) AS aashto_digit
    FROM query_table(conditions)
),

symbols AS (
    SELECT
        *,
        uscs_symbol_rule(
            is_peat, is_organic, fines_under_5, fines_over_12, fines_at_least_50, gravel_over_sand,
            uscs_is_well_graded, uscs_fines_type, ll_at_least_50
        ) AS uscs_symbol,
        is1498_symbol_rule(
            is_peat, is_organic, fines_under_5, fines_over_12, fines_at_least_50, fines_over_50, gravel_over_sand,
            gravel_at_least_sand, clean_gravel, clean_sand, is1498_fines_type, is1498_band, on_ll_35, on_ll_50
        ) AS is1498_symbol
    FROM decisions
)

SELECT
    *,
    uscs_name_rule(
        uscs_symbol, is_organic, fines_under_5, fines_over_12, fines_at_least_50, gravel_over_sand, gravel_at_least_15,
        sand_at_least_15, coarse_at_least_15, coarse_at_least_30, uscs_fines_type, has_cobbles, has_boulders
    ) AS uscs_name,
    is1498_group_rule(
        is1498_symbol, is_peat, is_organic, fines_over_12, fines_over_50, gravel_at_least_sand, clean_gravel,
        clean_sand, pi_over_7, on_or_above_a_line, is1498_band
    ) AS is1498_group,
    aashto_group_rule(
        is_peat, fits_a_1_a, fits_a_1_b, fits_a_3, whole_fines_at_most_35, aashto_digit, whole_pi_at_most_ll_less_30
    ) AS aashto_group,
    aashto_rating_rule(is_peat, whole_fines_at_most_35) AS aashto_rating
FROM symbols;
