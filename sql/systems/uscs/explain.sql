-- The decisions of USCS for each sample, in words. Each step is chosen by a condition, and compares no value itself.
WITH decided AS (
    SELECT
        *,
        uscs_meets(throughout, 'fines_at_least_50') AS half,
        uscs_meets(throughout, 'fines_under_5') AS clean,
        uscs_meets(throughout, 'fines_over_12') AS dirty
    FROM uscs_decisions(soils)
)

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
    CASE WHEN clean IS NOT true THEN coalesce(off_the_chart, index || CASE fines_type
        WHEN 'silt' THEN ' below' || line || ': silt'
        WHEN 'clay' THEN ' on or above' || line || ', and > 7: clay'
        WHEN 'silty clay' THEN ' on or above' || line || ', and from 4 to 7: silty clay'
    END) END,
    CASE WHEN NOT clean AND NOT dirty AND fines_type = 'silty clay'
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
    CASE WHEN coarse_addition != '' AND NOT (half AND NOT coarse_at_least_30)
        THEN if(gravel_over_sand, sand, gravel) || ' ≥ 15: with' || ltrim(coarse_addition, ',') END,
    CASE WHEN has_cobbles OR has_boulders THEN shown(oversize_pct) || ' % is over 75 mm, and is named apart' END
] AS steps
FROM symbol_phrases(decided);
