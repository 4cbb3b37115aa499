-- The decisions of IS 1498 for each sample, in words. Each step is chosen by a condition, and compares no value itself.
WITH decided AS (
    SELECT
        *,
        is1498_meets(throughout, 'fines_at_least_50') AS half,
        is1498_meets(throughout, 'fines_under_5') AS clean,
        is1498_meets(throughout, 'fines_over_12') AS dirty,
        is1498_meets(throughout, 'fines_over_50') AS over_half,
        gravel_at_least_sand AND NOT gravel_over_sand AS is_tied
    FROM is1498_decisions(soils)
)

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
    ) || ', ' || curvature || graded(clean_symbol) END,
    CASE WHEN is_tied AND clean THEN 'as a sand, '
        || coalesce(uniformity || either(cu_over_6, ' > 6', ' ≤ 6'), 'Cu is not known')
        || ', ' || curvature || graded(clean_sand) END,
    CASE WHEN clean IS NOT true THEN coalesce(off_the_chart, index || CASE
        WHEN is1498_fines_type = 'silt' THEN ' below' || line || ': silt'
        WHEN is1498_fines_type = 'clay' THEN ' above' || line || ', and > 7: clay'
        WHEN on_a_line
            THEN ' within ' || shown(boundary_tolerance()) || ' of' || line || ': between silt and clay'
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
FROM symbol_phrases(decided);
