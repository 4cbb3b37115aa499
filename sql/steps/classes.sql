-- The classes of each sample, with what remains open and what would settle it.
WITH indexed AS (
    SELECT
        sample,
        has_grading,
        has_gap,
        ll,
        pi,
        CASE WHEN NOT peat AND has_grading THEN aashto_both_indices(fines_min, ll, pi) END AS at_least,
        CASE WHEN fines_min = fines_max THEN at_least ELSE aashto_both_indices(fines_max, ll, pi) END AS at_most
    FROM measured
)

SELECT
    sample,
    uscs_symbol,
    uscs_name,
    uscs_fines_symbol,
    is1498_symbol,
    is1498_group,
    is1498_name,
    is1498_fines_symbol,
    is1498_subdivision(is1498_group, ll, pi) AS is1498_subdivision,
    aashto_group,
    CASE WHEN at_least.current_index = at_most.current_index THEN at_least.current_index END AS aashto_group_index,
    CASE WHEN at_least.capped_index = at_most.capped_index THEN at_least.capped_index END AS aashto_group_index_capped,
    aashto_symbol(aashto_group, aashto_group_index) AS aashto_symbol,
    aashto_rating,
    usda_texture,
    bpr_texture,
    if(has_gap, 'gap-graded', ungapped_shape) AS grading_shape,
    CASE WHEN uscs_symbol IS NOT null THEN coalesce(uscs_is_borderline, len(near.uscs_symbols) > 1) END AS uscs_is_borderline,
    CASE WHEN is1498_symbol IS NOT null THEN coalesce(is1498_is_borderline, len(near.is1498_symbols) > 1) END AS is1498_is_borderline,
    CASE WHEN aashto_group IS NOT null THEN coalesce(aashto_is_borderline, len(near.aashto_groups) > 1) END AS aashto_is_borderline,
    CASE WHEN has_grading AND uscs_symbol IS null THEN settled.uscs_symbols END AS uscs_candidates,
    CASE WHEN has_grading AND (is1498_symbol IS null OR is1498_group IS null) THEN settled.is1498_groups END AS is1498_candidates,
    CASE WHEN has_grading AND aashto_group IS null THEN settled.aashto_groups END AS aashto_candidates,
    CASE WHEN uscs_symbol IS null THEN list_filter([
        CASE WHEN settled.needs_limits THEN 'atterberg_limits' END,
        CASE WHEN settled.needs_grading THEN 'grading' END,
        CASE WHEN settled.needs_curve AND has_grading THEN 'grading_curve' END
    ], lambda test: test IS NOT null) END AS missing_tests
FROM settled
INNER JOIN indexed USING (sample)
LEFT JOIN textures USING (sample)
LEFT JOIN (SELECT * FROM possible WHERE reach = 1) AS near USING (sample);
