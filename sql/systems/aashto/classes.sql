-- The AASHTO group is the first that fits, so a group that is undecided stops the CASE.
WITH decisions AS (
    SELECT
        *,
        p2_at_most_50 AND p425_at_most_30 AND fines_at_most_15 AND pi_at_most_6 AS fits_a_1_a,
        p425_at_most_50 AND fines_at_most_25 AND pi_at_most_6 AS fits_a_1_b,
        NOT p425_at_most_50 AND fines_at_most_10 AND pi_is_0 AS fits_a_3,
        -- The last digit of A-2-4 to A-2-7, and of A-4 to A-7.
        CASE
            WHEN pi_at_most_10 AND ll_at_most_40 THEN '4'
            WHEN pi_at_most_10 AND NOT ll_at_most_40 THEN '5'
            WHEN NOT pi_at_most_10 AND ll_at_most_40 THEN '6'
            WHEN NOT pi_at_most_10 AND NOT ll_at_most_40 THEN '7'
        END AS digit
    FROM conditions
)

SELECT
    *,
    CASE
        WHEN peat_soil THEN 'A-8'
        WHEN fits_a_1_a IS NOT false THEN CASE WHEN fits_a_1_a THEN 'A-1-a' END
        WHEN fits_a_1_b IS NOT false THEN CASE WHEN fits_a_1_b THEN 'A-1-b' END
        WHEN fits_a_3 IS NOT false THEN CASE WHEN fits_a_3 THEN 'A-3' END
        WHEN fines_at_most_35 THEN 'A-2-' || digit
        WHEN NOT fines_at_most_35 AND digit != '7' THEN 'A-' || digit
        WHEN NOT fines_at_most_35 AND digit = '7'
            THEN CASE WHEN pi_at_most_ll_less_30 THEN 'A-7-5' WHEN NOT pi_at_most_ll_less_30 THEN 'A-7-6' END
    END AS aashto_group,
    CASE
        WHEN peat_soil THEN 'unsuitable'
        WHEN fines_at_most_35 THEN 'excellent to good'
        WHEN NOT fines_at_most_35 THEN 'fair to poor'
    END AS aashto_rating
FROM decisions;
