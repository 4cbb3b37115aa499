-- The phrases that each system's explain.sql is made of. There, `throughout` is the code of the conditions that hold at
-- both ends of the range of the fines.

-- Unlike `if`, this gives NULL where the condition is unknown.
CREATE MACRO either(holds, if_so, if_not) AS CASE holds WHEN true THEN if_so WHEN false THEN if_not END;

CREATE MACRO assumed_non_plastic() AS 'no limits on a clean soil: taken as non-plastic';

-- Two decimals, or more where two would make a value look as if it were on a limit: 49.996 is not 50.
CREATE MACRO shown(x) AS invoke(
    lambda value: regexp_replace(format(if(round(value, 2) % 0.25 = 0, '{:.6f}', '{:.2f}'), value), '\.?0+$', ''),
    x::DOUBLE
);

CREATE MACRO span(low, high) AS if(low = high, shown(low), shown(low) || ' to ' || shown(high));

CREATE MACRO graded(symbol) AS coalesce(either(symbol[2] = 'W', ': well-graded', ': poorly graded'), '');

CREATE MACRO fitting(fits) AS coalesce(either(fits, 'fits', 'does not fit'), 'open');

CREATE MACRO rounded(label, x) AS CASE WHEN x != whole(x) THEN label || ' ' || shown(x) || ' → ' || shown(whole(x)) END;

-- For USCS and IS 1498.
CREATE MACRO symbol_phrases(decided) AS TABLE
WITH valued AS (
    SELECT
        *,
        if(has_grading, 'fines ' || span(fines_min, fines_max) || ' %', 'no grading') AS fines,
        'gravel ' || shown(gravel_pct) || ' %' AS gravel,
        'sand ' || shown(sand_pct) || ' %' AS sand,
        'Cu ' || shown(cu) AS uniformity,
        coalesce('Cc ' || shown(cc) || either(cc_from_1_to_3, ' from 1 to 3', ' outside 1 to 3'), 'Cc is not known')
            AS curvature,
        'PI ' || shown(pi) AS index,
        'LL ' || shown(liquid_limit) AS liquid,
        ' the A-line at ' || shown(0.73 * (liquid_limit - 20)) AS line
    FROM query_table(decided)
)

SELECT
    *,
    'gravel ' || span(gravel_min, gravel_max) || ' %, only bounded' || coalesce('; ' || sand, '') AS open_gravel,
    CASE
        WHEN clean THEN fines || ' < 5: clean'
        WHEN dirty THEN fines || ' > 12: the fines name the soil'
        WHEN NOT clean AND NOT dirty THEN fines || ' from 5 to 12: a dual symbol'
    END AS cleanness,
    CASE
        WHEN is_assumed_non_plastic THEN assumed_non_plastic()
        WHEN pi = 0 THEN 'non-plastic: silt'
        WHEN pi IS null THEN 'PI is not known'
        WHEN NOT pi_at_least_4 THEN index || ' < 4: silt'
        WHEN liquid_limit IS null THEN index || ', but LL is not known'
    END AS off_the_chart,
    CASE
        WHEN organic THEN 'flagged as organic'
        WHEN oven_dried_ll_ratio IS NOT null THEN 'oven-dried LL / LL is ' || shown(oven_dried_ll_ratio)
            || if(is_organic, ' < 0.75: organic', ' ≥ 0.75: inorganic')
        WHEN has_organic_test AND NOT organic THEN 'flagged as inorganic'
    END AS organic_matter
FROM valued;
