-- The decisions of AASHTO for each sample, in words. Each step is chosen by a condition, and compares no value itself.
WITH decided AS (
    SELECT
        *,
        aashto_meets(throughout, 'fines_at_most_35') AS granular
    FROM aashto_decisions(soils)
)

SELECT sample, [
    'rounded to whole numbers: ' || nullif(concat_ws(
        ', ', rounded('fines', fines_pct), rounded('passing 2 mm', p2_pct), rounded('passing 0.425 mm', p425_pct),
        rounded('LL', liquid_limit), rounded('PI', pi)
    ), ''),
    if(has_grading, 'fines ' || span(whole(fines_min), whole(fines_max)) || ' %', 'no grading')
    || coalesce(either(granular, ' ≤ 35: granular', ' > 35: silt-clay'), ': granular or not is open'),
    CASE WHEN granular THEN span(whole(p2_min), whole(p2_max)) || ' % passes 2 mm, and '
        || span(whole(p425_min), whole(p425_max)) || ' % passes 0.425 mm' END,
    CASE WHEN is_assumed_non_plastic THEN assumed_non_plastic() END,
    CASE WHEN granular
        THEN 'A-1-a (≤ 50 % passes 2 mm, ≤ 30 % 0.425 mm, fines ≤ 15, PI ≤ 6): ' || fitting(fits_a_1_a) END,
    CASE WHEN granular AND fits_a_1_a IS NOT true
        THEN 'A-1-b (≤ 50 % passes 0.425 mm, fines ≤ 25, PI ≤ 6): ' || fitting(fits_a_1_b) END,
    CASE WHEN granular AND fits_a_1_b IS NOT true
        THEN 'A-3 (> 50 % passes 0.425 mm, fines ≤ 10, non-plastic): ' || fitting(fits_a_3) END,
    CASE WHEN (fits_a_1_b OR fits_a_3) IS NOT true THEN coalesce(
        'PI ' || shown(whole_pi) || either(pi_at_most_10, ' ≤ 10: silty', ' > 10: clayey'), 'PI is not known'
    ) || '; ' || coalesce(
        'LL ' || shown(whole(liquid_limit)) || either(ll_at_most_40, ' ≤ 40', ' > 40'),
        if(ll_at_most_40, 'no LL counts as ≤ 40', 'LL is not known')
    ) END,
    CASE WHEN NOT granular AND digit = '7' THEN 'PI ' || shown(whole_pi)
        || either(pi_at_most_ll_less_30, ' ≤ ', ' > ') || 'LL − 30 = ' || shown(whole_ll - 30)
        || either(pi_at_most_ll_less_30, ': A-7-5', ': A-7-6') END,
    CASE
        WHEN aashto_group IS null THEN null
        WHEN granular AND aashto_group NOT IN ('A-2-6', 'A-2-7') THEN 'the index of ' || aashto_group || ' is 0'
        WHEN ll = 0 THEN 'the index of a non-plastic soil with no LL is 0'
        -- The granular groups that have an index use the second term alone.
        ELSE 'the index is '
            || if(granular, '', format('({} − 35)(0.2 + 0.005 ({} − 40)) + ', shown(f), shown(whole_ll)))
            || format('0.01 ({} − 15)({} − 10)', shown(f), shown(whole_pi)) || CASE
                WHEN granular AND index_sum = 0 THEN ', which counts as 0'
                WHEN index_sum < 0 THEN ' = ' || shown(index_sum) || ', which counts as 0'
                WHEN index_sum != whole(index_sum)
                    THEN ' = ' || shown(index_sum) || ', rounded to ' || shown(whole(index_sum))
                ELSE ' = ' || shown(index_sum)
            END
    END
] AS steps
FROM decided;
