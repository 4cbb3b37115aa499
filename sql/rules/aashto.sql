-- AASHTO M 145. The group is the first that fits, so an undecided group stops the search.

CREATE MACRO fits_a_1_a(g, s, p) AS
s.whole_p2_at_most_50 AND s.whole_p425_at_most_30 AND g.whole_fines_at_most_15 AND p.whole_pi_at_most_6;

CREATE MACRO fits_a_1_b(g, s, p) AS s.whole_p425_at_most_50 AND g.whole_fines_at_most_25 AND p.whole_pi_at_most_6;

CREATE MACRO fits_a_3(g, s, p) AS NOT s.whole_p425_at_most_50 AND g.whole_fines_at_most_10 AND p.whole_pi_is_0;

-- The last digit of A-2-4 to A-2-7, and of A-4 to A-7.
CREATE MACRO aashto_plasticity_digit(p) AS CASE
    WHEN p.whole_pi_at_most_10 AND p.whole_ll_at_most_40 THEN '4'
    WHEN p.whole_pi_at_most_10 AND NOT p.whole_ll_at_most_40 THEN '5'
    WHEN NOT p.whole_pi_at_most_10 AND p.whole_ll_at_most_40 THEN '6'
    WHEN NOT p.whole_pi_at_most_10 AND NOT p.whole_ll_at_most_40 THEN '7'
END;

CREATE MACRO aashto_group_rule(g, s, p) AS CASE
    WHEN p.is_peat THEN 'A-8'
    WHEN fits_a_1_a(g, s, p) IS NOT false THEN CASE WHEN fits_a_1_a(g, s, p) THEN 'A-1-a' END
    WHEN fits_a_1_b(g, s, p) IS NOT false THEN CASE WHEN fits_a_1_b(g, s, p) THEN 'A-1-b' END
    WHEN fits_a_3(g, s, p) IS NOT false THEN CASE WHEN fits_a_3(g, s, p) THEN 'A-3' END
    WHEN g.whole_fines_at_most_35 THEN 'A-2-' || aashto_plasticity_digit(p)
    WHEN NOT g.whole_fines_at_most_35 AND aashto_plasticity_digit(p) = '7'
        THEN CASE p.whole_pi_at_most_ll_less_30 WHEN true THEN 'A-7-5' WHEN false THEN 'A-7-6' END
    WHEN NOT g.whole_fines_at_most_35 THEN 'A-' || aashto_plasticity_digit(p)
END;

CREATE MACRO aashto_rating_rule(g, p) AS CASE
    WHEN p.is_peat THEN 'unsuitable'
    WHEN g.whole_fines_at_most_35 THEN 'excellent to good'
    WHEN NOT g.whole_fines_at_most_35 THEN 'fair to poor'
END;

-- The indices take whole numbers. A-2-6 and A-2-7 use the second term alone; the other granular groups have 0.
CREATE MACRO aashto_index_rule(fines, ll, pi) AS clamp(whole(exact(CASE
    WHEN fines <= 15 OR (fines <= 35 AND pi <= 10) THEN 0
    ELSE if(fines <= 35, 0, (fines - 35) * (0.2 + 0.005 * (ll - 40))) + 0.01 * (fines - 15) * (pi - 10)
END)), 0, 1e6)::INTEGER;

-- The older index, 0.2 a + 0.005 a c + 0.01 b d, runs from 0 to 20.
CREATE MACRO aashto_capped_index_rule(fines, ll, pi) AS whole(exact(
    if(fines <= 35, 0, clamp(fines - 35, 0, 40) * (0.2 + 0.005 * clamp(ll - 40, 0, 20)))
    + if(fines <= 15, 0, 0.01 * clamp(fines - 15, 0, 40) * clamp(pi - 10, 0, 20))
))::INTEGER;

CREATE MACRO aashto_both_indices(fines, ll, pi) AS struct_pack(
    current_index := aashto_index_rule(whole(fines), whole(ll), whole(pi)),
    capped_index := aashto_capped_index_rule(whole(fines), whole(ll), whole(pi))
);

CREATE MACRO aashto_symbol(aashto_group, group_index) AS
if(aashto_group = 'A-8', aashto_group, aashto_group || '(' || group_index || ')');
