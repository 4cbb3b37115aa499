-- AASHTO M 145. The group is the first that fits, so an undecided group stops the search.

CREATE MACRO fits_a_1_a(whole_p2_at_most_50, whole_p425_at_most_30, whole_fines_at_most_15, whole_pi_at_most_6) AS
whole_p2_at_most_50 AND whole_p425_at_most_30 AND whole_fines_at_most_15 AND whole_pi_at_most_6;

CREATE MACRO fits_a_1_b(whole_p425_at_most_50, whole_fines_at_most_25, whole_pi_at_most_6) AS
whole_p425_at_most_50 AND whole_fines_at_most_25 AND whole_pi_at_most_6;

CREATE MACRO fits_a_3(whole_p425_at_most_50, whole_fines_at_most_10, whole_pi_is_0) AS
NOT whole_p425_at_most_50 AND whole_fines_at_most_10 AND whole_pi_is_0;

-- The last digit of A-2-4 to A-2-7, and of A-4 to A-7.
CREATE MACRO aashto_digit(whole_pi_at_most_10, whole_ll_at_most_40) AS CASE
    WHEN whole_pi_at_most_10 THEN either(whole_ll_at_most_40, '4', '5')
    WHEN NOT whole_pi_at_most_10 THEN either(whole_ll_at_most_40, '6', '7')
END;

CREATE MACRO aashto_group_rule(
    is_peat, fits_a_1_a, fits_a_1_b, fits_a_3, whole_fines_at_most_35, digit, whole_pi_at_most_ll_less_30
) AS CASE
    WHEN is_peat THEN 'A-8'
    WHEN fits_a_1_a IS NOT false THEN CASE WHEN fits_a_1_a THEN 'A-1-a' END
    WHEN fits_a_1_b IS NOT false THEN CASE WHEN fits_a_1_b THEN 'A-1-b' END
    WHEN fits_a_3 IS NOT false THEN CASE WHEN fits_a_3 THEN 'A-3' END
    WHEN whole_fines_at_most_35 THEN 'A-2-' || digit
    WHEN NOT whole_fines_at_most_35
        THEN if(digit = '7', either(whole_pi_at_most_ll_less_30, 'A-7-5', 'A-7-6'), 'A-' || digit)
END;

CREATE MACRO aashto_rating_rule(is_peat, whole_fines_at_most_35) AS
if(is_peat, 'unsuitable', either(whole_fines_at_most_35, 'excellent to good', 'fair to poor'));

CREATE MACRO aashto_material(aashto_group) AS CASE
    WHEN aashto_group LIKE 'A-1%' THEN 'stone fragments, gravel and sand'
    WHEN aashto_group LIKE 'A-2%' THEN 'silty or clayey gravel and sand'
    WHEN aashto_group = 'A-3' THEN 'fine sand'
    WHEN aashto_group IN ('A-4', 'A-5') THEN 'silty soils'
    WHEN aashto_group IN ('A-6', 'A-7-5', 'A-7-6') THEN 'clayey soils'
    WHEN aashto_group = 'A-8' THEN 'peat'
END;

-- The indices take whole numbers. A-2-6 and A-2-7 use the second term alone; the other granular groups have 0.
CREATE MACRO aashto_index_sum(fines, ll, pi) AS exact(CASE
    WHEN fines <= 15 OR (fines <= 35 AND pi <= 10) THEN 0
    ELSE if(fines <= 35, 0, (fines - 35) * (0.2 + 0.005 * (ll - 40))) + 0.01 * (fines - 15) * (pi - 10)
END);

CREATE MACRO aashto_index_rule(fines, ll, pi) AS
invoke(lambda total: if(total < 0, 0, whole(total)::INTEGER), aashto_index_sum(fines, ll, pi));

-- The older index, 0.2 a + 0.005 a c + 0.01 b d, runs from 0 to 20.
CREATE MACRO aashto_capped_index_rule(fines, ll, pi) AS whole(exact(
    if(fines <= 35, 0, clamp(fines - 35, 0, 40) * (0.2 + 0.005 * clamp(ll - 40, 0, 20)))
    + if(fines <= 15, 0, 0.01 * clamp(fines - 15, 0, 40) * clamp(pi - 10, 0, 20))
))::INTEGER;

CREATE MACRO aashto_symbol(aashto_group, group_index) AS
if(aashto_group = 'A-8', aashto_group, aashto_group || '(' || group_index || ')');
