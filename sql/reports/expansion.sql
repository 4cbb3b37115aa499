-- For each sample of `explained`: the indicators of IS 1498 Table 8 that give its degree of expansion by themselves.
SELECT project, sample_id, concat_ws(
    ', ',
    if(expansion_degree(liquid_limit, null, null, null) = expansion_degree, 'LL', null),
    if(expansion_degree(null, plasticity_index, null, null) = expansion_degree, 'PI', null),
    if(expansion_degree(null, null, shrinkage_range, null) = expansion_degree, 'LL − SL', null),
    if(expansion_degree(null, null, null, free_swell_pct) = expansion_degree, 'free swell', null)
) AS indicators
FROM samples
WHERE sample_id IN (SELECT sample_id FROM explained);
