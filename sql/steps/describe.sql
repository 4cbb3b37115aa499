-- The group indices and the descriptive classes. Where the fines are only bounded, both ends must give one index.
WITH rounded AS (
    SELECT
        *,
        CASE WHEN NOT is_peat AND has_grading THEN whole(fines_min) END AS least_fines,
        whole(fines_max) AS most_fines,
        whole(ll) AS whole_ll,
        whole(pi) AS whole_pi
    FROM soils
),

lowest AS (
    SELECT
        *,
        aashto_index_rule(least_fines, whole_ll, whole_pi) AS least_index,
        aashto_capped_index_rule(least_fines, whole_ll, whole_pi) AS least_capped
    FROM rounded
),

indexed AS (
    SELECT
        *,
        CASE WHEN least_fines = most_fines OR least_index = aashto_index_rule(most_fines, whole_ll, whole_pi)
            THEN least_index END AS aashto_group_index,
        CASE WHEN least_fines = most_fines OR least_capped = aashto_capped_index_rule(most_fines, whole_ll, whole_pi)
            THEN least_capped END AS aashto_group_index_capped,
        CASE WHEN fines_over_50(fines_max) AND is_peat IS NOT true AND NOT may_be_organic
            THEN expansion_degree(liquid_limit, pi, shrinkage_range, free_swell_pct) END AS expansion_degree
    FROM lowest
)

SELECT
    row,
    aashto_group_index,
    aashto_group_index_capped,
    aashto_symbol(aashto_group, aashto_group_index) AS aashto_symbol,
    is1498_subdivision(is1498_group, ll, pi) AS is1498_subdivision,
    pi = 0 AS is_non_plastic,
    plasticity_class(pi) AS plasticity_class,
    bs5930_symbol(liquid_limit, pi) AS bs5930_symbol,
    -- The limits of peat say nothing of how firm it is.
    if(is_peat, null, consistency_state(liquidity_index)) AS consistency_state,
    if(is_peat, null, consistency_class(consistency_index)) AS consistency_class,
    activity_class(activity) AS activity_class,
    sensitivity_class(sensitivity) AS sensitivity_class,
    shrinkage_quality(degree_of_shrinkage_pct) AS shrinkage_quality,
    is_friable(toughness_index) AS is_friable,
    expansion_degree,
    expansion_severity(expansion_degree) AS expansion_severity,
    CASE WHEN NOT may_be_organic THEN expansion_degree IN ('high', 'very high') AND NOT is_organic AND NOT is_peat
        AND CASE WHEN fines_over_50(fines_min) THEN true WHEN NOT fines_over_50(fines_max) THEN false END
    END AS may_be_black_cotton
FROM indexed;
