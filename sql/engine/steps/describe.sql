-- The descriptive classes.
WITH rated AS (
    SELECT
        *,
        CASE WHEN fines_max > 50 AND is_peat IS NOT true AND NOT may_be_organic
            THEN expansion_degree(liquid_limit, pi, shrinkage_range, free_swell_pct) END AS expansion_degree
    FROM soils
)

SELECT
    row,
    grading_shape(has_gap, uscs_is_well_graded, cu) AS grading_shape,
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
        AND CASE WHEN fines_min > 50 THEN true WHEN fines_max <= 50 THEN false END
    END AS may_be_black_cotton
FROM rated;
