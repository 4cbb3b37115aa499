-- The decisions for one sample, in words. Each step is chosen by a named condition of rules/conditions.sql, and no
-- value is compared here.
CREATE TEMP MACRO shown(x) AS regexp_replace(format('{:.4f}', x::DOUBLE), '\.?0+$', '');

CREATE TEMP MACRO span(low, high) AS if(low = high, shown(low), shown(low) || ' to ' || shown(high));

CREATE TEMP MACRO either(holds, if_so, if_not) AS CASE holds WHEN true THEN if_so WHEN false THEN if_not END;

WITH bounds AS (
    SELECT
        measured.*,
        g,
        s,
        p,
        grading_conditions(null, null, fines_min, false, false) AS least_g,
        grading_conditions(null, null, fines_max, false, false) AS most_g
    FROM measured
    INNER JOIN conditions USING (sample)
),

-- Where the curve only bounds the fines, a condition holds if it does at both ends.
worded AS (
    SELECT
        *,
        CASE WHEN least_g.fines_at_least_50 = most_g.fines_at_least_50 THEN most_g.fines_at_least_50 END AS half,
        CASE WHEN least_g.fines_over_50 = most_g.fines_over_50 THEN most_g.fines_over_50 END AS over_half,
        if(has_grading, 'fines ' || span(fines_min, fines_max) || ' %', 'no grading') AS fines,
        'gravel ' || shown(gravel_pct) || ' %' AS gravel,
        'sand ' || shown(sand_pct) || ' %' AS sand,
        'gravel ' || span(gravel_min, gravel_max) || ' %, only bounded' || coalesce('; ' || sand, '') AS open_gravel,
        'Cu ' || shown(cu) AS uniformity,
        'PI ' || shown(pi) AS index,
        'LL ' || shown(liquid_limit) AS liquid,
        ' the A-line at ' || shown(a_line(liquid_limit)) AS line,
        CASE
            WHEN most_g.fines_under_5 THEN fines || ' < 5: clean'
            WHEN least_g.fines_over_12 THEN fines || ' > 12: the fines name the soil'
            WHEN NOT least_g.fines_under_5 AND NOT most_g.fines_over_12 THEN fines || ' from 5 to 12: a dual symbol'
        END AS cleanness,
        coalesce(
            'Cc ' || shown(cc) || either(s.cc_from_1_to_3, ' from 1 to 3', ' outside 1 to 3'), 'Cc is not known'
        ) AS curvature,
        CASE
            WHEN is_assumed_non_plastic THEN 'no limits on a clean soil: taken as non-plastic'
            WHEN pi = 0 THEN 'non-plastic: silt'
            WHEN pi IS null THEN 'PI is not known'
            WHEN NOT p.pi_at_least_4 THEN index || ' < 4: silt'
            WHEN liquid_limit IS null THEN index || ', but LL is not known'
        END AS off_the_chart,
        CASE
            WHEN organic THEN 'flagged as organic'
            WHEN is_organic THEN 'oven-dried LL / LL is ' || shown(oven_dried_ll_ratio) || ' < 0.75: organic'
        END AS organic_matter
    FROM bounds
),

uscs AS (
    SELECT [
        fines || coalesce(either(half, ' ≥ 50: fine-grained', ' < 50: coarse-grained'), ': coarse or fine is open'),
        CASE WHEN NOT half THEN coalesce(
            gravel || either(g.gravel_over_sand, ' > ' || sand || ': gravel', ' ≤ ' || sand || ': sand'), open_gravel
        ) END,
        CASE WHEN NOT half THEN cleanness END,
        CASE WHEN NOT most_g.fines_over_12 THEN coalesce(
            uniformity || either(
                g.gravel_over_sand, either(s.cu_at_least_4, ' ≥ 4', ' < 4'), either(s.cu_at_least_6, ' ≥ 6', ' < 6')
            ), uniformity, 'Cu is not known'
        ) || ', ' || curvature
        || coalesce(either(uscs_is_well_graded(g, s), ': well-graded', ': poorly graded'), '') END,
        CASE WHEN NOT most_g.fines_under_5 THEN coalesce(off_the_chart, index || CASE uscs_fines_type(p)
            WHEN 'silt' THEN ' below' || line || ': silt'
            WHEN 'clay' THEN ' on or above' || line || ', and > 7: clay'
            WHEN 'silty clay' THEN ' on or above' || line || ', and from 4 to 7: silty clay'
        END) END,
        CASE WHEN half IS NOT false
            THEN liquid || either(p.ll_at_least_50, ' ≥ 50: high plasticity', ' < 50: low plasticity') END,
        CASE WHEN most_g.fines_over_12 THEN organic_matter END,
        CASE WHEN half THEN 'sand and gravel ' || shown(100 - fines_pct) || ' %' || either(
            g.coarse_at_least_30, ' ≥ 30: sandy or gravelly',
            either(g.coarse_at_least_15, ' from 15 to 30: named after "with"', ' < 15: not named')
        ) END,
        CASE WHEN uscs_coarse_addition(g) != '' AND NOT (half AND NOT g.coarse_at_least_30)
            THEN if(g.gravel_over_sand, sand, gravel) || ' ≥ 15: with ' || uscs_coarse_addition(g) END,
        CASE WHEN g.has_cobbles OR g.has_boulders THEN shown(oversize_pct) || ' % is over 75 mm, and is named apart' END
    ] AS steps
    FROM worded
),

is1498 AS (
    SELECT [
        fines || CASE
            WHEN over_half THEN ' > 50: fine-grained'
            WHEN half AND NOT over_half THEN ', exactly half: a boundary class'
            WHEN NOT half THEN ' < 50: coarse-grained'
            ELSE ': coarse or fine is open'
        END,
        CASE WHEN NOT over_half THEN coalesce(gravel || CASE
            WHEN g.gravel_over_sand THEN ' > ' || sand || ': gravel'
            WHEN g.gravel_at_least_sand THEN ' = ' || sand || ': between gravel and sand'
            ELSE ' < ' || sand || ': sand'
        END, open_gravel) END,
        CASE WHEN NOT half THEN cleanness END,
        CASE WHEN NOT most_g.fines_over_12 THEN coalesce(
            uniformity || either(
                g.gravel_at_least_sand, either(s.cu_over_4, ' > 4', ' ≤ 4'), either(s.cu_over_6, ' > 6', ' ≤ 6')
            ), uniformity, 'Cu is not known'
        ) || ', ' || curvature
        || coalesce(either(is1498_clean_symbol(g, s)[2] = 'W', ': well-graded', ': poorly graded'), '') END,
        CASE WHEN NOT most_g.fines_under_5 THEN coalesce(off_the_chart, index || CASE
            WHEN is1498_fines_type(p) = 'silt' THEN ' below' || line || ': silt'
            WHEN is1498_fines_type(p) = 'clay' THEN ' above' || line || ', and > 7: clay'
            WHEN p.on_a_line THEN ' within ' || shown(tolerance) || ' of' || line || ': between silt and clay'
            ELSE ' above' || line || ', and from 4 to 7: between silt and clay'
        END) END,
        CASE WHEN half IS NOT false THEN liquid || CASE
            WHEN p.on_ll_35 THEN ' is on 35: between low and medium compressibility'
            WHEN p.on_ll_50 THEN ' is on 50: between medium and high compressibility'
            WHEN p.ll_over_50 THEN ' > 50: high compressibility'
            WHEN p.ll_at_least_35 THEN ' from 35 to 50: medium compressibility'
            ELSE ' < 35: low compressibility'
        END END,
        CASE WHEN half IS NOT false THEN organic_matter END
    ] AS steps
    FROM worded
),

aashto AS (
    SELECT [
        if(has_grading, 'fines ' || span(whole(fines_min), whole(fines_max)) || ' %', fines) || CASE
            WHEN most_g.whole_fines_at_most_35 THEN ' ≤ 35: granular'
            WHEN NOT least_g.whole_fines_at_most_35 THEN ' > 35: silt-clay'
            ELSE ': granular or not is open'
        END,
        CASE WHEN most_g.whole_fines_at_most_35 THEN span(whole(p2_min), whole(p2_max)) || ' % passes 2 mm, and '
            || span(whole(p425_min), whole(p425_max)) || ' % passes 0.425 mm' END,
        CASE WHEN most_g.whole_fines_at_most_35 THEN 'A-1-a (≤ 50 % passes 2 mm, ≤ 30 % 0.425 mm, fines ≤ 15, PI ≤ 6): '
            || coalesce(either(fits_a_1_a(g, s, p), 'fits', 'does not fit'), 'open') END,
        CASE WHEN most_g.whole_fines_at_most_35 AND fits_a_1_a(g, s, p) IS NOT true
            THEN 'A-1-b (≤ 50 % passes 0.425 mm, fines ≤ 25, PI ≤ 6): '
            || coalesce(either(fits_a_1_b(g, s, p), 'fits', 'does not fit'), 'open') END,
        CASE WHEN most_g.whole_fines_at_most_35 AND fits_a_1_b(g, s, p) IS NOT true
            THEN 'A-3 (> 50 % passes 0.425 mm, fines ≤ 10, non-plastic): '
            || coalesce(either(fits_a_3(g, s, p), 'fits', 'does not fit'), 'open') END,
        CASE WHEN (fits_a_1_b(g, s, p) OR fits_a_3(g, s, p)) IS NOT true THEN coalesce(
            'PI ' || shown(whole(pi)) || either(p.whole_pi_at_most_10, ' ≤ 10: silty', ' > 10: clayey'),
            'PI is not known'
        ) || '; ' || coalesce(
            'LL ' || shown(whole(liquid_limit)) || either(p.whole_ll_at_most_40, ' ≤ 40', ' > 40'),
            if(p.whole_ll_at_most_40, 'no LL counts as ≤ 40', 'LL is not known')
        ) END,
        CASE WHEN NOT least_g.whole_fines_at_most_35 AND aashto_plasticity_digit(p) = '7' THEN 'PI ' || shown(whole(pi))
            || either(p.whole_pi_at_most_ll_less_30, ' ≤ ', ' > ') || 'LL − 30 = ' || shown(whole(liquid_limit) - 30)
            || either(p.whole_pi_at_most_ll_less_30, ': A-7-5', ': A-7-6') END
    ] AS steps
    FROM worded
),

listed AS (
    SELECT 1 AS place, 'is1498' AS system, steps FROM is1498
    UNION ALL
    SELECT 2, 'uscs', steps FROM uscs
    UNION ALL
    SELECT 3, 'aashto', steps FROM aashto
)

SELECT system, unnest(if(peat, ['flagged as peat'], list_filter(steps, lambda step: step IS NOT null))) AS step
FROM (SELECT listed.*, peat FROM listed CROSS JOIN measured ORDER BY place);
