-- The decisions for each sample, in words. Each step is chosen by a named condition or a decision of sql/rules/, and
-- no value is compared with a limit here.
WITH conditions AS (FROM all_conditions(soils)),

-- Where the curve only bounds the fines, a condition holds if it does at both ends.
decided AS (
    SELECT
        *,
        at_both_ends(fines_at_least_50(fines_min), fines_at_least_50(fines_max)) AS half,
        at_both_ends(fines_over_50(fines_min), fines_over_50(fines_max)) AS over_half,
        at_both_ends(fines_under_5(fines_min), fines_under_5(fines_max)) AS clean,
        at_both_ends(fines_over_12(fines_min), fines_over_12(fines_max)) AS dirty,
        at_both_ends(whole_fines_at_most_35(fines_min), whole_fines_at_most_35(fines_max)) AS granular,
        gravel_at_least_sand AND NOT gravel_over_sand AS is_tied,
        uscs_coarse_addition(
            fines_at_least_50, gravel_over_sand, gravel_at_least_15, sand_at_least_15,
            coarse_at_least_15, coarse_at_least_30
        ) AS addition,
        whole(fines_pct) AS whole_fines,
        whole(ll) AS whole_ll,
        whole(pi) AS whole_pi
    FROM classes_of(conditions)
),

valued AS (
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
        ' the A-line at ' || shown(a_line(liquid_limit)) AS line
    FROM decided
),

worded AS (
    SELECT
        *,
        'gravel ' || span(gravel_min, gravel_max) || ' %, only bounded' || coalesce('; ' || sand, '') AS open_gravel,
        CASE
            WHEN clean THEN fines || ' < 5: clean'
            WHEN dirty THEN fines || ' > 12: the fines name the soil'
            WHEN NOT clean AND NOT dirty THEN fines || ' from 5 to 12: a dual symbol'
        END AS cleanness,
        CASE
            WHEN is_assumed_non_plastic THEN 'no limits on a clean soil: taken as non-plastic'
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
    FROM valued
),

uscs AS (
    SELECT sample, [
        fines || coalesce(either(half, ' ≥ 50: fine-grained', ' < 50: coarse-grained'), ': coarse or fine is open'),
        CASE WHEN NOT half THEN coalesce(
            gravel || either(gravel_over_sand, ' > ' || sand || ': gravel', ' ≤ ' || sand || ': sand'), open_gravel
        ) END,
        CASE WHEN NOT half THEN cleanness END,
        CASE WHEN NOT dirty THEN coalesce(
            uniformity || either(
                gravel_over_sand, either(cu_at_least_4, ' ≥ 4', ' < 4'), either(cu_at_least_6, ' ≥ 6', ' < 6')
            ), uniformity, 'Cu is not known'
        ) || ', ' || curvature || coalesce(either(uscs_is_well_graded, ': well-graded', ': poorly graded'), '') END,
        CASE WHEN clean IS NOT true THEN coalesce(off_the_chart, index || CASE uscs_fines_type
            WHEN 'silt' THEN ' below' || line || ': silt'
            WHEN 'clay' THEN ' on or above' || line || ', and > 7: clay'
            WHEN 'silty clay' THEN ' on or above' || line || ', and from 4 to 7: silty clay'
        END) END,
        CASE WHEN NOT clean AND NOT dirty AND uscs_fines_type = 'silty clay'
            THEN 'in a dual symbol, silty clay counts as clay: C' END,
        CASE WHEN half IS NOT false
            THEN liquid || either(ll_at_least_50, ' ≥ 50: high plasticity', ' < 50: low plasticity') END,
        CASE WHEN dirty IS NOT false THEN organic_matter END,
        CASE WHEN half THEN 'sand and gravel ' || shown(100 - fines_pct) || ' %' || either(
            coarse_at_least_30, ' ≥ 30: sandy or gravelly',
            either(coarse_at_least_15, ' from 15 to 30: named after "with"', ' < 15: not named')
        ) END,
        CASE WHEN half AND coarse_at_least_15
            THEN gravel || either(gravel_over_sand, ' > ' || sand || ': gravel', ' ≤ ' || sand || ': sand') END,
        CASE WHEN addition != '' AND NOT (half AND NOT coarse_at_least_30)
            THEN if(gravel_over_sand, sand, gravel) || ' ≥ 15: with' || ltrim(addition, ',') END,
        CASE WHEN has_cobbles OR has_boulders THEN shown(oversize_pct) || ' % is over 75 mm, and is named apart' END
    ] AS steps
    FROM worded
),

is1498 AS (
    SELECT sample, [
        fines || CASE
            WHEN over_half THEN ' > 50: fine-grained'
            WHEN half AND NOT over_half THEN ', exactly half: a boundary class'
            WHEN NOT half THEN ' < 50: coarse-grained'
            ELSE ': coarse or fine is open'
        END,
        CASE WHEN NOT over_half THEN coalesce(gravel || CASE
            WHEN gravel_over_sand THEN ' > ' || sand || ': gravel'
            WHEN gravel_at_least_sand THEN ' = ' || sand || ': between gravel and sand'
            ELSE ' < ' || sand || ': sand'
        END, open_gravel) END,
        CASE WHEN NOT half THEN cleanness END,
        CASE WHEN is_tied AND NOT over_half AND (half OR NOT (clean OR dirty))
            THEN 'a symbol has at most two parts, so between gravel and sand falls to the coarser side: G' END,
        CASE WHEN NOT dirty THEN if(is_tied AND clean, 'as a gravel, ', '') || coalesce(
            uniformity || either(
                gravel_at_least_sand, either(cu_over_4, ' > 4', ' ≤ 4'), either(cu_over_6, ' > 6', ' ≤ 6')
            ), uniformity, 'Cu is not known'
        ) || ', ' || curvature || graded(either(gravel_at_least_sand, clean_gravel, clean_sand)) END,
        CASE WHEN is_tied AND clean THEN 'as a sand, '
            || coalesce(uniformity || either(cu_over_6, ' > 6', ' ≤ 6'), 'Cu is not known')
            || ', ' || curvature || graded(clean_sand) END,
        CASE WHEN clean IS NOT true THEN coalesce(off_the_chart, index || CASE
            WHEN is1498_fines_type = 'silt' THEN ' below' || line || ': silt'
            WHEN is1498_fines_type = 'clay' THEN ' above' || line || ', and > 7: clay'
            WHEN on_a_line
                THEN ' within ' || shown(getvariable('tolerance')) || ' of' || line || ': between silt and clay'
            ELSE ' above' || line || ', and from 4 to 7: between silt and clay'
        END) END,
        CASE WHEN half IS NOT false THEN liquid || CASE
            WHEN on_ll_35 THEN ' is on 35: between low and medium compressibility'
            WHEN on_ll_50 THEN ' is on 50: between medium and high compressibility'
            WHEN ll_over_50 THEN ' > 50: high compressibility'
            WHEN ll_at_least_35 THEN ' from 35 to 50: medium compressibility'
            ELSE ' < 35: low compressibility'
        END END,
        CASE WHEN half IS NOT false AND liquid_limit IS null AND ll = 0 THEN 'no LL counts as low compressibility' END,
        CASE WHEN half AND NOT over_half AND (on_ll_35 OR on_ll_50)
            THEN 'a symbol has at most two parts, so the compressibility falls to the lower side' END,
        CASE WHEN is1498_fines_type = 'between' AND contains(is1498_symbol, 'M') AND NOT contains(is1498_symbol, 'C')
            THEN 'a symbol has at most two parts, so between silt and clay falls to the non-plastic side: M' END,
        CASE WHEN half IS NOT false THEN organic_matter END
    ] AS steps
    FROM worded
),

aashto AS (
    SELECT sample, [
        'rounded to whole numbers: ' || nullif(concat_ws(
            ', ', rounded('fines', fines_pct), rounded('passing 2 mm', p2_pct), rounded('passing 0.425 mm', p425_pct),
            rounded('LL', liquid_limit), rounded('PI', pi)
        ), ''),
        if(has_grading, 'fines ' || span(whole(fines_min), whole(fines_max)) || ' %', fines)
        || coalesce(either(granular, ' ≤ 35: granular', ' > 35: silt-clay'), ': granular or not is open'),
        CASE WHEN granular THEN span(whole(p2_min), whole(p2_max)) || ' % passes 2 mm, and '
            || span(whole(p425_min), whole(p425_max)) || ' % passes 0.425 mm' END,
        CASE WHEN is_assumed_non_plastic THEN off_the_chart END,
        CASE WHEN granular
            THEN 'A-1-a (≤ 50 % passes 2 mm, ≤ 30 % 0.425 mm, fines ≤ 15, PI ≤ 6): ' || fitting(fits_a_1_a) END,
        CASE WHEN granular AND fits_a_1_a IS NOT true
            THEN 'A-1-b (≤ 50 % passes 0.425 mm, fines ≤ 25, PI ≤ 6): ' || fitting(fits_a_1_b) END,
        CASE WHEN granular AND fits_a_1_b IS NOT true
            THEN 'A-3 (> 50 % passes 0.425 mm, fines ≤ 10, non-plastic): ' || fitting(fits_a_3) END,
        CASE WHEN (fits_a_1_b OR fits_a_3) IS NOT true THEN coalesce(
            'PI ' || shown(whole_pi) || either(whole_pi_at_most_10, ' ≤ 10: silty', ' > 10: clayey'), 'PI is not known'
        ) || '; ' || coalesce(
            'LL ' || shown(whole(liquid_limit)) || either(whole_ll_at_most_40, ' ≤ 40', ' > 40'),
            if(whole_ll_at_most_40, 'no LL counts as ≤ 40', 'LL is not known')
        ) END,
        CASE WHEN NOT granular AND aashto_digit = '7' THEN 'PI ' || shown(whole_pi)
            || either(whole_pi_at_most_ll_less_30, ' ≤ ', ' > ') || 'LL − 30 = ' || shown(whole_ll - 30)
            || either(whole_pi_at_most_ll_less_30, ': A-7-5', ': A-7-6') END,
        CASE
            WHEN aashto_group IS null THEN null
            WHEN granular AND aashto_group NOT IN ('A-2-6', 'A-2-7') THEN 'the index of ' || aashto_group || ' is 0'
            WHEN ll = 0 THEN 'the index of a non-plastic soil with no LL is 0'
            ELSE index_sum(granular, whole_fines, whole_ll, whole_pi)
        END
    ] AS steps
    FROM worded
),

listed AS (
    SELECT 1 AS place, 'is1498' AS system, * FROM is1498
    UNION ALL
    SELECT 2, 'uscs', * FROM uscs
    UNION ALL
    SELECT 3, 'aashto', * FROM aashto
)

SELECT sample, system, unnest(CASE
    WHEN is_peat THEN [coalesce(peat_reason || ': peat', 'flagged as peat') || ', whatever its grading and limits']
    ELSE [
        step FOR step IN steps || [organic_sign || ', but with no test of organic matter it is classed as inorganic']
        IF step IS NOT null
    ]
END) AS step
FROM (
    SELECT listed.*, is_peat, peat_reason, organic_sign
    FROM listed
    INNER JOIN soils USING (sample)
    ORDER BY sample, place
);
